"""A history download's hourly means count at the middle of their hours."""

from functools import cache
from statistics import fmean

import pandas as pd
import pvlib
import pytest

from custom_components.virtual_pyranometer.engine import Channel
from devtools.simulator import simulate
from tests.cli.files import download, iso, wide
from tests.common import MIDNIGHT, NOON, SITE, SITE_FLAGS, unix
from virtual_pyranometer_cli.main import main
from virtual_pyranometer_cli.reading.hints import Hints, Stamp
from virtual_pyranometer_cli.reading.reader import Reader
from virtual_pyranometer_cli.reading.text_file import open_text

HOUR = 3600
HOURS = 6 * 24
REFERENCE, FLUX = "reference_temperature", "flux_temperature"
STAMP_S = {"start": 0, "middle": HOUR / 2, "end": HOUR}
NO_LEARNING = "--method=fixed"  # It is faster.
either_stamp = pytest.mark.parametrize("stamp", ["start", "end"])


def hourly(values, stamp):
    """Average values that are five minutes apart."""
    return [
        (MIDNIGHT + hour * HOUR + STAMP_S[stamp], fmean(values[12 * hour :][:12]))
        for hour in range(HOURS)
    ]


@cache
def samples():
    return list(simulate(SITE, MIDNIGHT + 150, HOURS * HOUR, interval_s=300))


def means(stamp):
    return {
        REFERENCE: hourly([s.readings[Channel.REFERENCE] for s in samples()], stamp),
        FLUX: hourly([s.readings[Channel.FLUX] for s in samples()], stamp),
        "ghi": hourly([s.ghi for s in samples()], stamp),
    }


def estimates(rows):
    return [{**row, "time": None} for row in rows]


def read(tmp_path, content, stamp=None):
    (path := tmp_path / "history.csv").write_text(content)
    with open_text(path) as file:
        reader = Reader(file, SITE, Hints(hourly_means=stamp))
        reader.require_pairs()
        return list(reader)


@either_stamp
def test_means_count_at_the_middle_and_keep_their_stamps(replay, capsys, stamp):
    expected = replay(wide(**means("middle")))
    score = capsys.readouterr().out
    rows = replay(download(**means(stamp)))
    assert estimates(rows) == estimates(expected)
    assert [unix(row["time"]) for row in rows] == [t for t, _ in means(stamp)[FLUX]]
    out, error = capsys.readouterr()
    assert out == score
    assert f"432 hourly means, taken as stamped with the {stamp} of" in error
    assert "as sunrise and sunset show" in error


@either_stamp
@pytest.mark.parametrize(
    ("tilt", "azimuth"), [(0, 0), (40, 90), (40, 180), (40, 270), (90, 90), (90, 270)]
)
def test_a_tilt_does_not_hide_the_stamp(replay, capsys, stamp, tilt, azimuth):
    times = pd.date_range(iso(MIDNIGHT + 150), periods=12 * HOURS, freq="5min")
    place = pvlib.location.Location(SITE.latitude, SITE.longitude, altitude=0)
    sun = place.get_solarposition(times)
    sky = place.get_clearsky(times, solar_position=sun, linke_turbidity=3)
    light = pvlib.irradiance.get_total_irradiance(
        tilt, azimuth, sun.apparent_zenith, sun.azimuth, sky.dni, sky.ghi, sky.dhi
    )
    excess = hourly(list(light.poa_global.fillna(0) / 40), stamp)
    assert replay(download(temperature_difference=excess), NO_LEARNING)
    assert f"{stamp} of their hour, as sunrise" in capsys.readouterr().err


@either_stamp
def test_gaps_and_swapped_thermometers_do_not_hide_the_stamp(replay, capsys, stamp):
    air, flux, _ = means(stamp).values()
    assert replay(
        download(**{FLUX: air[:30] + air[41:], REFERENCE: flux[3:]}), NO_LEARNING
    )
    assert f"{stamp} of their hour, as sunrise" in capsys.readouterr().err


def test_the_end_is_assumed_and_the_pyranometer_has_no_say(replay, capsys):
    entities = means("start")
    entities[FLUX] = entities[REFERENCE]
    assert replay(download(**entities))
    error = capsys.readouterr().err
    assert "the end of their hour, which the readings do not confirm" in error
    assert "--hourly-means=start" in error


@pytest.mark.parametrize(
    ("flag", "stamp", "taken_at"),
    [("start", "start", "middle"), ("end", "end", "middle"), ("none", "end", "end")],
)
def test_the_flag_decides(replay, capsys, flag, stamp, taken_at):
    def morning(stamp):
        return {name: series[6:12] for name, series in means(stamp).items()}

    rows = replay(download(**morning(stamp)), f"--hourly-means={flag}")
    assert ("as --hourly-means says" in capsys.readouterr().err) == (flag != "none")
    assert estimates(rows) == estimates(replay(wide(**morning(taken_at))))


@pytest.mark.parametrize("minutes", [30, 120])
def test_the_flag_is_refused_for_other_intervals(replay, capsys, minutes):
    light = [(NOON + 60 * minutes * n, 500) for n in range(3)]
    assert replay(wide(light=light), "--hourly-means=start") is None
    assert "not an hour apart, so --hourly-means=start" in capsys.readouterr().err


def test_the_flag_moves_only_the_hourly_one_of_two_files(replay, capsys):
    files = {
        "a.csv": wide(light=[(NOON, 500), (NOON + HOUR, 500)]),
        "b.csv": wide(ghi=[(NOON + 600, 500), (NOON + 1200, 500)]),
    }
    rows = replay(files, "--hourly-means=start")
    assert [unix(row["time"]) - NOON for row in rows] == [600, 1200, 1800, 5400]
    assert "b.csv: its rows are not an hour apart" in capsys.readouterr().err


def test_a_download_of_states_says_that_the_flag_does_nothing(replay, capsys):
    assert replay(download(light=[(NOON + 1, 500)]), "--hourly-means=start")
    assert "only states, which --hourly-means does not" in capsys.readouterr().err


def test_states_on_whole_hours_are_no_means(tmp_path, capsys):
    times = [NOON, NOON + 61.5, NOON + HOUR, NOON + 2 * HOUR]
    series = [(time_s, 20) for time_s in times]
    rows = read(tmp_path, download(**{REFERENCE: series, FLUX: series}))
    assert [row.time_s for row in rows] == times
    assert "hourly" not in capsys.readouterr().err


def test_a_wide_file_and_an_unused_entity_have_no_means(replay, capsys):
    states = [(NOON + 1, 20)]
    assert replay(wide(**means("end")))
    assert replay(download(**{REFERENCE: states, FLUX: states}, x=means("end")[FLUX]))
    assert "hourly" not in capsys.readouterr().err


@pytest.mark.parametrize(
    ("stamp", "expected"),
    [
        # The minute after noon that a row shows, and the one that it counts at.
        ("end", [(0, -30), (60, 30), (70, 70), (90, 90), (100, 100), (130, 130)]),
        (
            "start",
            [(0, 30), (60, 60), (70, 70), (90, 90), (100, 100), (120, 120), (130, 130)],
        ),
    ],
)
def test_entities_that_change_over_at_different_moments(tmp_path, stamp, expected):
    def at(*minutes):
        return [(NOON + 60 * minute, 20) for minute in minutes]

    content = download(**{REFERENCE: at(0, 60, 70, 100), FLUX: at(0, 60, 120, 130)})
    rows = read(tmp_path, content, Stamp(stamp))
    assert [(unix(row.time), row.time_s) for row in rows] == [
        (NOON + 60 * shown, NOON + 60 * counted) for shown, counted in expected
    ]
    assert sum(len(row.readings) for row in rows) == 8


@either_stamp
@pytest.mark.parametrize("command", ["orientations", "rig", "sensor"])
def test_the_other_commands_read_means_too(tmp_path, capsys, command, stamp):
    source, output = tmp_path / "in.csv", f"--output={tmp_path / 'out.json'}"
    arguments = {
        "orientations": ["orientations", "--month=6", f"--clouds={source}"],
        "rig": ["calibrate", str(source), output],
        "sensor": ["calibrate", str(source), output, "--sensor=cheap"],
    }[command]

    def run(layout, stamp):
        entities = means(stamp)
        entities["cheap"] = [(t, 0.8 * ghi) for t, ghi in entities["ghi"]]
        source.write_text(layout(**entities))
        assert main([*arguments, *SITE_FLAGS]) == 0
        return capsys.readouterr().out

    assert run(download, stamp) == run(wide, "middle")
