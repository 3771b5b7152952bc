"""How the columns `light` and `cloud_coverage` are read."""

from math import pi, sin

import pytest

from tests.cli.files import download, iso, wide
from tests.common import MIDNIGHT, NOON, SITE
from virtual_pyranometer_cli.errors import CommandError
from virtual_pyranometer_cli.reading.hints import Hints
from virtual_pyranometer_cli.reading.reader import Reader
from virtual_pyranometer_cli.reading.text_file import open_text

HOUR, DAY = 3600, 86400
LIGHT, CLOUD = "light", "cloud_coverage"


@pytest.fixture
def read(tmp_path):
    def run(text, **hints):
        (path := tmp_path / "in.csv").write_text(text, encoding="utf-8")
        with open_text(path) as file:
            reader = Reader(file, SITE, Hints(**hints))
            reader.select_witnesses()
            return [dict(row.witnesses) for row in reader]

    return run


def watts(time_s):
    """Return an arch from 04:15 to 19:45, about the length of the day."""
    return round(4000 * max(0, sin(pi * (time_s % DAY / HOUR - 4.25) / 15.5)), 1)


def four_days(factor):
    times = range(int(MIDNIGHT) + 1, int(MIDNIGHT) + 4 * DAY, 600)
    return [(at, watts(at) * factor((at - MIDNIGHT) / DAY)) for at in times]


@pytest.mark.parametrize(
    "heading",
    ["light", "Light (lx)", "light [kW]", "light_kw", "Light W", "light (adc)"],
)
def test_the_unit_of_the_light_is_ignored(read, heading):
    text = f"Date,21 June\ntime,{heading}\n{NOON},2.5"
    assert read(text) == [{LIGHT: 2.5}]


@pytest.mark.parametrize("heading", ["light_ghi", "light_switch", "night", "Lamp (W)"])
def test_other_columns_are_no_light(read, heading):
    assert read(f"time,{heading}\n{NOON},on") == [{}]


@pytest.mark.parametrize("name", [LIGHT, CLOUD])
def test_an_empty_cell_is_silence_and_a_word_is_absence(read, name):
    cells = ["40", "", "unavailable", "nan", "inf", "-3", "0"]
    rows = read(wide(**{name: [(NOON + n, cell) for n, cell in enumerate(cells)]}))
    values = [row.get(name, "silent") for row in rows]
    assert values == [40, "silent", None, None, None, -3, 0]


@pytest.mark.parametrize("layout", [wide, download])
def test_other_names(read, layout):
    prefix = "sensor." * (layout is download)
    text = layout(pv=[(NOON, 900)], sky=[(NOON, 4)], light_lx=[(NOON, 1)])
    columns = {LIGHT: f"{prefix}pv", CLOUD: f"{prefix}sky"}
    rows = read(text, columns=columns, units={CLOUD: "okta", LIGHT: "kW"})
    assert rows == [{LIGHT: 900, CLOUD: 50}]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"time,light\n{NOON},bright", "row 2, column light: 'bright' is not a number"),
        (
            f"time,light_lx,light_w\n{NOON},1,2",
            "twice in the header; choose with --col",
        ),
        (f"time,cloud_coverage (m)\n{NOON},1", "'m' is none of %"),
        (
            wide(cloud_coverage=[(NOON + n, n / 30) for n in range(30)]),
            "look like fraction, not %",
        ),
        (download(cloud_coverage=[(NOON, "sunny")]), "'sunny' is not a number"),
    ],
)
def test_bad_columns(read, text, message):
    with pytest.raises(CommandError, match=message):
        read(text)


def test_a_clear_sky_is_not_taken_for_a_fraction(read):
    assert read(wide(cloud_coverage=[(NOON + n, n % 2) for n in range(30)]))


def test_a_likely_name_is_pointed_out(read, capsys):
    read(f"time,cloud_coverage,Roof lux,night,height\n{NOON},1,2,3,4")
    (note,) = capsys.readouterr().err.splitlines()
    assert "'Roof lux' is not read without --column=light=" in note


def with_units(*states):
    return "entity_id,state,last_changed,unit_of_measurement\n" + "".join(
        f"sensor.light,{state},{iso(NOON + 1 + n)},{unit}\n"
        for n, (state, unit) in enumerate(states)
    )


def test_stated_units_are_converted_to_the_first(read):
    text = with_units((900, "W"), ("unavailable", ""), (1.5, "kW"), (800, "W"))
    assert [row[LIGHT] for row in read(text)] == [900, None, 1500, 800]


def test_another_kind_of_unit_is_refused(read):
    with pytest.raises(CommandError, match=r"row 3, .* changes from 'W' to 'lx'"):
        read(with_units((900, "W"), (1.5, "lx")))


@pytest.mark.parametrize(("before", "after"), [(1, 1e-3), (1e-3, 1)])
def test_a_hidden_change_of_unit_is_refused(read, before, after):
    text = download(light=four_days(lambda day: before if day < 2.5 else after))
    with pytest.raises(CommandError, match="W and kW, around 2026-06-23 12:00 UTC"):
        read(text)
    assert read(text, units={LIGHT: "W"})


@pytest.mark.parametrize(
    "factor",
    [
        pytest.param(lambda day: 1e-3 if 1 < day < 3 else 1, id="snow in between"),
        pytest.param(lambda day: 0.03 if day > 2 else 1, id="dark days"),
        pytest.param(lambda day: 0 if day > 2 else 1, id="switched off"),
        pytest.param(lambda day: 1000 if 1.5 < day < 1.51 else 1, id="spike"),
    ],
)
def test_weather_and_faults_are_no_change_of_unit(read, factor):
    series = four_days(factor)
    assert [row[LIGHT] for row in read(download(light=series))] == [
        value for _, value in series
    ]


@pytest.mark.parametrize(("stamp", "shift_s"), [("start", 0), ("end", HOUR)])
def test_the_light_shows_how_hourly_means_are_stamped(read, capsys, stamp, shift_s):
    means = [
        (at + shift_s, sum(watts(at + 60 * minute) for minute in range(60)) / 60)
        for at in range(int(MIDNIGHT), int(MIDNIGHT) + 4 * DAY, HOUR)
    ]
    read(download(light=means))
    assert f"{stamp} of their hour, as sunrise" in capsys.readouterr().err
