"""One record, saved in many ways, must give one result."""

from datetime import UTC, datetime, timedelta
import os
from random import Random
from threading import Thread
from zoneinfo import ZoneInfo

import pytest

from devtools.simulator import simulate
from tests.common import NOON, SITE, SITE_FLAGS
from virtual_pyranometer_cli.main import main

NAMES = [
    "reference_temperature",
    "flux_temperature",
    "humidity",
    "pressure",
    "wind_speed",
]
ROWS = [
    (datetime.fromtimestamp(sample.time_s, UTC), list(sample.readings.values()))
    for sample in simulate(SITE, NOON + 1800, 3600)
]
PARIS = ZoneInfo("Europe/Paris")
IN_PARIS = "--timezone=Europe/Paris"


def saved(
    header=("time", *NAMES), time=datetime.isoformat, values=list, rows=ROWS, sep=","
):
    lines = [header, *([time(t), *values(readings)] for t, readings in rows)]
    return "".join(sep.join(map(str, line)) + "\n" for line in lines)


def history(entities, values=list):
    return (
        "entity_id,state,last_changed\nsun.sun,up,2026-06-21T12:00:07.000Z\n"
        + "".join(
            f"{entity},{values(readings)[at]},{time:%Y-%m-%dT%H:%M:%S}.0{at}0Z\n"
            for at, entity in reversed(list(enumerate(entities)))
            for time, readings in ROWS
        )
    )


def local(spelling):
    return lambda time: time.astimezone(PARIS).strftime(spelling)


def american(readings):
    air, flux, humidity, hpa, m_s = readings
    return [air * 1.8 + 32, flux * 1.8 + 32, humidity, hpa / 33.863886, m_s / 0.44704]


def result(rows):
    return [
        (
            datetime.fromisoformat(row["time"]),
            row["status"],
            row["enthalpy"],
            row["ghi"],
        )
        for row in rows
    ]


US = [
    "Reference Temperature (°F)",
    "Flux temperature [℉]",
    "Humidity %",
    "pressure_inhg",
    "Wind speed (mph)",
]
US_UNITS = [
    f"--unit={n}={u}"
    for n, u in zip(NAMES, ["F", "°F", "%", "inHg", "mph"], strict=True)
]
OWN = ["When", "White (°F)", "Black °F", *US[2:]]
OWN_FLAGS = [
    f"--column={c}" for c in ("time=when", f"{NAMES[0]}=White", f"{NAMES[1]}=Black °F")
]
ENTITIES = [f"sensor.roof_{n}" for n in range(5)]
CASES = {
    "units": (saved(["time", *US], values=american),),
    "cp1252": (
        saved(
            ["time", US[0], "flux_temperature (°F)", *US[2:]], values=american
        ).encode("cp1252"),
    ),
    "cp850": (
        saved(
            ["time", US[0], "flux_temperature (°F)", *US[2:]], values=american
        ).encode("cp850"),
    ),
    "unit flags": (saved(values=american), *US_UNITS),
    "own names": (saved(OWN, values=american), *OWN_FLAGS),
    "grouped": (
        saved(
            values=lambda r: [
                f"{v:_.2f}".replace(".", ",").replace("_", ".") for v in r
            ],
            sep=";",
        ),
    ),
    "seconds": (saved(time=lambda t: int(t.timestamp())),),
    "milliseconds": (saved(time=lambda t: int(t.timestamp() * 1000)),),
    "compact": (saved(time=lambda t: f"{t:%Y%m%dT%H%M%SZ}"),),
    "digits": (saved(time=local("%Y%m%d%H%M%S")), IN_PARIS),
    "naive": (saved(time=local("%Y-%m-%d %H:%M")), "--timezone=+02:00"),
    "said UTC": (saved(["Time (UTC)", *NAMES], time=lambda t: f"{t:%Y/%m/%d %H:%M}"),),
    "suffix": (saved(time=lambda t: f"{t:%Y-%m-%d %H:%M:%S} UTC"),),
    "German": (saved(time=local("%d.%m.%Y %H:%M:%S")), IN_PARIS),
    "American": (saved(time=local("%m/%d/%y %I:%M %p")), IN_PARIS),
    "month first": (saved(time=local('"%b %d, %Y, %I:%M:%S %p"')), IN_PARIS),
    "mail": (saved(time=local('"%a, %d %B %Y %H:%M:%S %z"')),),
    "two columns": (
        saved(["Date,Time", *NAMES], time=local("%d/%m/%Y,%H:%M")),
        IN_PARIS,
    ),
    "serial": (
        saved(time=lambda t: round(t.timestamp() / 86400 + 25569, 8)),
        "--timezone=UTC",
    ),
    "newest first": (saved(rows=ROWS[::-1]),),
    "halves": (saved(rows=ROWS[30:] + ROWS[:30]),),
    "shuffled": (saved(rows=Random(0).sample(ROWS, len(ROWS))),),
    "history": (history([f"sensor.{name}" for name in NAMES]),),
    "named history": (
        history(ENTITIES, american),
        *(f"--column={n}={e}" for n, e in zip(NAMES, ENTITIES, strict=True)),
        *US_UNITS,
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_the_result_is_that_of_the_clean_file(replay, case):
    assert result(replay(*CASES[case])) == result(replay(saved()))


def test_an_ambiguous_date_is_asked_about(replay, capsys):
    content = saved(time=local("05/06/%Y %H:%M"))
    assert replay(content, IN_PARIS) is None
    assert "with the day or with the month?" in capsys.readouterr().err
    for order, date in (("dmy", "2026-06-05"), ("mdy", "2026-05-06")):
        assert (
            replay(content, IN_PARIS, f"--date-order={order}")[0]["time"][:10] == date
        )
    late = content + "05/13/2026 12:00,20,30,50,1000,1\n"
    assert replay(late, IN_PARIS)[0]["time"][:10] == "2026-05-06"
    assert replay(late, IN_PARIS, "--date-order=dmy") is None


@pytest.mark.parametrize("minutes", [20, 60])
@pytest.mark.parametrize("way", [1, -1])
def test_the_hour_that_autumn_repeats(replay, minutes, way):
    start = datetime(2026, 10, 24, 22, tzinfo=UTC)
    times = [start + timedelta(minutes=minutes * n) for n in range(15)]
    rows = [(time, ROWS[0][1]) for time in times][::way]
    read = result(replay(saved(time=local("%Y-%m-%d %H:%M"), rows=rows), IN_PARIS))
    assert [row[0] for row in read] == times


def test_the_hour_that_spring_skips(replay, capsys):
    assert replay(saved(time=lambda t: "2026-03-29 02:30"), IN_PARIS) is None
    assert "does not exist in Europe/Paris" in capsys.readouterr().err


def test_a_clock_that_went_back_is_not_sorted_into_the_past(replay, capsys):
    rows = ROWS[:40] + [(t - timedelta(minutes=30.5), r) for t, r in ROWS[40:]]
    read = result(replay(saved(rows=rows)))
    assert [row[0] for row in read] == [time for time, _ in rows]
    assert {row[1] for row in read[40:]} == {"clock_jump"}
    assert "its clock went back" in capsys.readouterr().err


def test_overlapping_exports_are_sorted(replay):
    read = result(replay(saved(rows=ROWS[:40] + ROWS[10:])))
    assert list(dict.fromkeys(read)) == result(replay(saved()))


@pytest.mark.parametrize(
    ("content", "flags", "message"),
    [
        (saved(values=american), [], "look like °F, not °C"),
        (saved(values=lambda r: [*r[:3], 100 * r[3], r[4]]), [], "--unit=pressure=Pa"),
        (saved(values=lambda r: [*r[:2], r[2] / 100, *r[3:]]), [], "like fraction"),
        (saved(), ["--column=humidity=RH"], "column 'RH': missing"),
        (saved(["time", *NAMES[:3], "a", "A"]), ["--column=pressure=a"], "twice"),
        (history(ENTITIES), [], "sensor.roof_0'; to use one of these, say --column="),
        (
            history([f"sensor.{n}" for n in NAMES], lambda r: ["on"] * 5),
            [],
            "'on' is not a",
        ),
        (history(ENTITIES) + "sensor.a\n", [], "row 303, column state: missing"),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_what_cannot_be_known_is_refused(replay, capsys, content, flags, message):
    assert replay(content, *flags) is None
    assert message in capsys.readouterr().err


def test_a_column_that_is_nearly_right_is_pointed_out(replay, capsys):
    assert replay(saved(["time", *NAMES[:2], "Outdoor humidity", "presure", "note"]))
    notes = capsys.readouterr().err.splitlines()
    assert [note.split("--column=")[1] for note in notes] == [
        "humidity='Outdoor humidity'",
        "pressure=presure",
    ]


@pytest.mark.parametrize(
    "flag",
    ["--timezone=Mars/Base", "--timezone=+25", "--column=sun=x", "--unit=pressure"],
)
def test_a_bad_flag(capsys, flag):
    with pytest.raises(SystemExit):
        main(["replay", "in.csv", *SITE_FLAGS, flag])
    assert flag.partition("=")[2] in capsys.readouterr().err


def test_the_input_may_be_a_pipe(replay, tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    (writer := Thread(target=pipe.write_text, args=[saved(rows=ROWS[::-1])])).start()
    assert result(replay(pipe)) == result(replay(saved()))
    writer.join()
