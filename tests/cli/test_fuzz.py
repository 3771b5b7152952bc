"""Damaged files end in a result or in a message, never in a traceback."""

import io
import json
from math import isfinite
from zipfile import ZipFile

from hypothesis import HealthCheck, example, given, settings, strategies as st

from tests.common import ROOT

from .exports.record import FLUX, RECORD, REFERENCE, pair
from .exports.test_layouts import LAYOUTS
from .exports.test_long_form import FORMS
from .exports.test_several_files import SENSORS, workbook
from .test_saved_files import NAMES, ROWS, history, saved

SHORT = saved(["time", *NAMES[:4], "ghi"], rows=ROWS[:3])
FILES = [
    SHORT,
    saved(time=lambda t: f"{t:%d.%m.%Y %H:%M}", rows=ROWS[:3]),
    history([f"sensor.{n}" for n in NAMES[:2]])[:2900],
]
PIECES = st.binary(max_size=3) | st.sampled_from(
    [
        *(bytes([c]) for c in b'",;\t\r\n\0(-e9:/'),
        b"1e308",
        b"nan",
        b"(K)",
        b"_2",
        b"_value",
        b"light",
        "°F".encode(),
        "²٣".encode(),
        b"\x1f\x8b",
    ]
)
EDITS = st.lists(
    st.tuples(st.integers(0, 260), st.integers(0, 6), PIECES), min_size=1, max_size=3
)
WORKBOOK = workbook(
    A=[["time", REFERENCE, FLUX], *([r.local, r.air, r.hot] for r in RECORD)]
)
FUZZ = settings(
    max_examples=150, suppress_health_check=[HealthCheck.function_scoped_fixture]
)


def edited(content, edits):
    for at, length, piece in edits:
        content = content[:at] + piece + content[at + length :]
    return content


def check(rows, capsys):
    error = capsys.readouterr().err
    if rows is None:
        assert error.splitlines()[-1].startswith("virtual-pyranometer: ")
    for row in rows or ():
        assert all(
            isfinite(float(row.get(name) or 0))
            for name in ("ghi", "uncertainty", "heat_flux")
        )


@FUZZ
@given(st.sampled_from(FILES), EDITS)
@example(SHORT, [(65, 1, b"")])  # The header runs into the first row.
def test_readings(replay, capsys, text, edits):
    check(replay(edited(text.encode(), edits), "--timezone=Europe/Paris"), capsys)


@FUZZ
@given(st.sampled_from([*LAYOUTS.values(), *FORMS.values()]), EDITS, st.booleans())
@example(LAYOUTS["a code fence"], [(13, 0, b"\v")], False)  # The error had two lines.
def test_exports(replay, capsys, export, edits, has_flags):
    text, *names = export
    flags = pair(*names) * has_flags
    check(replay(edited(text.encode(), edits), "--timezone=UTC", *flags), capsys)


@settings(FUZZ, max_examples=50)
@given(EDITS)
def test_several_files(replay, capsys, edits):
    files = SENSORS | {"a.csv": edited(SENSORS["a.csv"].encode(), edits)}
    check(replay(files, *pair("a", "b")), capsys)


@settings(FUZZ, max_examples=30)
@given(st.sampled_from(["sheet1.xml", "workbook.xml"]), st.integers(0, 900), EDITS)
def test_workbooks(replay, capsys, part, start, edits):
    with (
        ZipFile(io.BytesIO(WORKBOOK)) as old,
        ZipFile(data := io.BytesIO(), "w") as new,
    ):
        for name in old.namelist():
            xml = old.read(name)
            if name.endswith(part):
                xml = xml[:start] + edited(xml[start:], edits)
            new.writestr(name, xml)
    check(replay(data.getvalue(), "--timezone=UTC"), capsys)


@settings(FUZZ, max_examples=20)
@given(st.integers(0, 5), st.sampled_from(["Black", "(K)", "°F", "light"]))
@example(0, "(K)")  # It was taken for the unit of every column.
@example(2, "Black")  # It made the humidity the absorber's.
def test_a_title_changes_nothing(replay, at, word):
    title = ["Roof", "", "", "", "", ""]
    title[at] = word
    assert replay(",".join(title) + "\n" + SHORT) == replay(SHORT)


def places(value):
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield value, key
            yield from places(value[key])


SENSOR_SAMPLE = ROOT / "tests/samples/calibration_sensor_1.json"
CURVE_AT = [key for _, key in places(json.loads(SENSOR_SAMPLE.read_text()))].index(
    "curve"
)


@FUZZ
@given(
    st.sampled_from(sorted((ROOT / "tests/samples").glob("calibration_*.json"))),
    st.integers(0, 99),
    st.sampled_from(
        [
            None,
            True,
            "",
            "x",
            [],
            {},
            [[]],
            [0],
            [1, 1],
            0,
            -1,
            1e308,
            -1e308,
            1e-320,
            10**400,
            float("nan"),
        ]
    ),
)
@example(SENSOR_SAMPLE, CURVE_AT, [[0, 0], [1, 1e308]])  # The output was infinite.
@example(SENSOR_SAMPLE, CURVE_AT, [[0, 0], [1e-320, 1]])
def test_calibration_files(replay, capsys, tmp_path, sample, at, value):
    data = json.loads(sample.read_text())
    found = list(places(data))
    holder, key = found[at % len(found)]
    holder[key] = value
    (path := tmp_path / "calibration.json").write_text(json.dumps(data))
    content = SHORT.replace("ghi", str(json.loads(sample.read_text()).get("column")))
    check(replay(content, f"--calibration={path}"), capsys)
