from contextlib import suppress
from itertools import pairwise
import json
import re

from hypothesis import example, given, strategies as st
import pytest

from custom_components.virtual_pyranometer.sources.stream.events import (
    LONGEST_EVENT_BYTES,
    EndlessEventError,
    Event,
    EventParser,
)
from custom_components.virtual_pyranometer.sources.stream.sensors import Directory

STREAM = (
    ": comment\nretry: 30000\nid: 7\nevent: ping\ndata: \n\n"
    "event: log\ndata: \x1b[0;36m[D] one\ndata:two\n\n\n"
    'event: state\ndata: {"uom":"°C"}\n\n'
    "event: state\ndata: unfinished"
)
EVENTS = [("ping", ""), ("log", "\x1b[0;36m[D] one\ntwo"), ("state", '{"uom":"°C"}')]


@given(st.sampled_from(["\n", "\r\n", "\r"]), st.lists(st.integers(0, 170)))
@example("\r\n", list(range(170)))
def test_events_do_not_depend_on_the_chunks(newline, cuts):
    data, parser = STREAM.replace("\n", newline).encode(), EventParser()
    chunks = [data[a:b] for a, b in pairwise([0, *sorted(cuts), len(data)])]
    assert [event for chunk in chunks for event in parser.feed(chunk)] == [
        (*event, "7") for event in EVENTS
    ]


def by_the_standard(text):
    """Parse a whole stream. Unlike a browser, keep a named event that has no data."""
    events, last_id, kind, data = [], "", "", []
    for line in re.split("\r\n|\r|\n", text.removeprefix("\ufeff"))[:-1]:
        field, value = re.fullmatch("([^:]*):? ?(.*)", line).groups()
        if not line:
            events += [(kind, "\n".join(data), last_id)] * bool(kind or data)
            kind, data = "", []
        elif field == "data":
            data.append(value)
        elif field == "event":
            kind = value
        elif field == "id" and "\0" not in value:
            last_id = value
    return events


WORDS = ["data", "data:", "event:", "id:", "\n\n", *": x°\0\r\n\ufeff"]


@given(st.lists(st.sampled_from(WORDS), min_size=10).map("".join), st.integers(1, 9))
@example("\ufeffdata:x\n\n", 1)  # A byte order mark hid the first field.
@example("id:x\nid:\0\ndata\n\n", 9)  # An id with a null is to be ignored.
def test_any_text_is_parsed_as_the_standard_says(text, size):
    data, parser = text.encode(), EventParser()
    chunks = (data[at : at + size] for at in range(0, len(data), size))
    assert [e for chunk in chunks for e in parser.feed(chunk)] == by_the_standard(text)


@pytest.mark.parametrize("piece", [b"x" * 1000, b"data: x\n" * 125, b"data\n" * 200])
def test_an_endless_event_is_cut_off(piece):
    parser = EventParser()
    with pytest.raises(EndlessEventError):  # noqa: PT012
        for _ in range(2 * LONGEST_EVENT_BYTES // len(piece)):
            parser.feed(piece)


def read(*states):
    directory = Directory()
    return [directory.read(Event("state", text)) for text in states][-1]


@pytest.mark.parametrize(
    ("first", "later", "name"),
    [
        ('"id":"sensor-a_b","name":"A/B"', '"id":"sensor-a_b"', "A/B"),
        ('"id":"sensor-a_b","name_id":"sensor/A\\u2044B"', '"id":"sensor-a_b"', "A/B"),
        (
            '"id":"sensor/A\\u2044B","name":"A\\u2044B"',
            '"id":"sensor/A\\u2044B"',
            "A/B",
        ),
        ('"id":"sensor/Roof/A","name":"A"', '"id":"sensor/Roof/A"', "Roof/A"),
    ],
)
def test_a_name_outlives_its_id(first, later, name):
    reading = read(
        f'{{{first},"uom":"K"}}', f'{{{later},"value":21.37,"state":"21 K"}}'
    )
    assert reading == ((name, "K"), 21.37)


@pytest.mark.parametrize(
    "fields",
    [
        '"value":null,"state":"NA"',
        '"value":NaN,"state":"nan °C"',
        '"value":0,"state":"NA"',
        '"value":1e999',
        '"value":' + "9" * 5000,
        '"value":true',
    ],
    ids=lambda fields: fields[:30],
)
def test_a_failed_reading_has_no_value(fields):
    assert read(f'{{"id":"sensor/A","name":"A",{fields}}}') == (("A", None), None)


@pytest.mark.parametrize(
    "text",
    [
        '{"id":"sensor/A","value":1}',
        '{"id":"text_sensor/A","name":"A"}',
        "[",
        "[]",
        "[" * 60000,
    ],
    ids=lambda text: text[:30],
)
def test_what_is_no_known_sensor_is_ignored(text):
    assert read(text) is None


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ('"id":"sensor/A/B","device":"A","name":"B"',) * 2,
        (
            '"id":"sensor/A/B","device":"A","name":"B"',
            '"id":"sensor/A\\u2044B","name":"A\\u2044B"',
        ),
        ('"id":"sensor-a_b","name":"A/B"', '"id":"sensor-a_b","name":"A B"'),
    ],
)
def test_sensors_that_share_an_id_or_a_name_are_ambiguous(first, second):
    directory = Directory()
    directory.read(Event("state", f"{{{first}}}"))
    assert not directory.is_ambiguous("A/B")
    directory.read(Event("state", f"{{{second}}}"))
    assert directory.is_ambiguous("A/B")


def test_an_endless_list_of_sensors_is_cut_off():
    directory = Directory()
    for _ in range(1001):
        directory.read(Event("state", '{"id":"sensor-a","name":"A"}'))
    assert len(directory.sensors) == 1000


JSON = st.recursive(
    st.none()
    | st.booleans()
    | st.floats()
    | st.sampled_from(["sensor/A", "sensor-", "NA"]),
    lambda inner: (
        st.lists(inner, max_size=2)
        | st.dictionaries(
            st.sampled_from(["id", "name_id", "name", "uom", "value", "state"]), inner
        )
    ),
    max_leaves=6,
)
PIECES = st.binary(max_size=8) | JSON.map(
    lambda state: f"\nevent: state\ndata: {json.dumps(state)}\n\n".encode()
)


@given(st.lists(PIECES))
def test_any_stream_gives_only_names_and_finite_values(pieces):
    parser, directory = EventParser(), Directory()
    with suppress(EndlessEventError):
        for event in (event for piece in pieces for event in parser.feed(piece)):
            if reading := directory.read(event):
                (name, unit), value = reading
                assert isinstance(name, str)
                assert isinstance(unit, str | None)
                assert value is None or abs(value) < float("inf")
