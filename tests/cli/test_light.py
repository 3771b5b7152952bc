"""Replay with a light sensor or a forecast, with and without thermometers."""

from functools import cache
from statistics import fmean

import pandas as pd
import pvlib
import pytest

from custom_components.virtual_pyranometer.engine import (
    TEMPERATURES,
    Estimator,
    LightEstimator,
    LightSettings,
    Station,
    Weather,
)
from devtools.simulator import Climate, simulate
from tests.cli.files import download, wide
from tests.common import MIDNIGHT, NOON, ROOT, SITE, SITE_FLAGS
from tests.engine.learning.weeks import MIXED
from virtual_pyranometer_cli import replay as replay_module
from virtual_pyranometer_cli.main import main

DAY, STEP_S = 86400, 300
LEARNED = 3 * DAY // STEP_S
LUX_PER_W_M2 = 115
PAIR = f"time,reference_temperature,flux_temperature\n{NOON},15,25"
ALONE = f"time,light\n{NOON},90000"


@cache
def samples():
    # A second late, so that a download does not look like hourly means.
    return list(
        simulate(SITE, MIDNIGHT + 1, 5 * DAY, interval_s=STEP_S, climate=Climate(MIXED))
    )


def series(value):
    return [(sample.time_s, value(sample)) for sample in samples()]


def lux():
    return series(lambda sample: round(LUX_PER_W_M2 * sample.ghi))


def pair():
    return {c.value: series(lambda s, c=c: s.readings[c]) for c in TEMPERATURES}


def error(rows, column="ghi"):
    both = list(zip(rows, samples(), strict=True))[LEARNED:]
    mae = fmean(abs(float(row[column]) - sample.ghi) for row, sample in both)
    return mae / fmean(sample.ghi for _, sample in both)


def test_a_light_sensor_alone(replay, tmp_path, capsys):
    plot = tmp_path / "plot.png"
    text = wide(light=lux(), ghi=series(lambda sample: sample.ghi))
    rows = replay(text, "--surface=level:0:180", f"--plot={plot}")
    assert error(rows) < 0.1
    assert error(rows, "level") < 0.1
    assert all(row["ghi"] == row["light_ghi"] for row in rows)
    for name in ("enthalpy", "air_density", "heat_flux", "temperature_difference"):
        assert {row[name] for row in rows} == {""}
    assert "overall" in capsys.readouterr().out
    assert plot.read_bytes().startswith(b"\x89PNG")
    assert main(["orientations", *SITE_FLAGS, f"--clouds={tmp_path / 'out.csv'}"]) == 0
    assert "recorded clouds" in capsys.readouterr().out


def test_a_light_sensor_improves_a_pair(replay):
    plain, both = replay(wide(**pair())), replay(wide(**pair(), light=lux()))
    assert error(both) < error(plain)
    assert error(both, "light_ghi") < 0.1
    for name in ("heat_flux", "reactive", "temperature_difference"):
        assert [row[name] for row in both] == [row[name] for row in plain]


def test_neither_the_layout_nor_later_rows_change_an_estimate(replay):
    columns = {**pair(), "light": lux(), "cloud_coverage": series(lambda _: 30)}
    part = {name: values[:700] for name, values in columns.items()}
    assert replay(download(**part)) == replay(wide(**columns))[:700]


def test_the_new_column_comes_last(replay, capsys):
    surface = "--surface=south:90:180"
    (plain,), (alone,) = replay(PAIR, surface), replay(ALONE, surface)
    assert list(alone) == [*plain, "light_ghi"]
    two = (
        "time,temperature_difference_1,temperature_difference_2,{}\n" + f"{NOON},8,9,70"
    )
    (pairs,), (lit,) = (replay(two.format(n), surface) for n in ("x", "light"))
    assert list(lit) == [*pairs, "light_ghi"]
    assert list(replay(two.format("cloud_coverage"), surface)[0]) == list(pairs)
    assert replay(PAIR, "--surface=light_ghi:0:0")
    assert replay(ALONE, "--surface=light_ghi:0:0") is None
    assert "already is a column named 'light_ghi'" in capsys.readouterr().err


def test_every_estimator_gets_each_report_before_the_readings(replay, monkeypatch):
    calls = {}
    for kind in (Estimator, LightEstimator):
        for name in ("observe", "observe_weather"):
            monkeypatch.setattr(
                kind, name, lambda self, *a: calls.setdefault(self, []).append(a[-1])
            )
    replay(
        "time,temperature_difference_1,temperature_difference_2,light,cloud_coverage\n"
        f"{NOON},1,2,-3,40\n{NOON + 60},4,5,,\n{NOON + 120},7,8,unavailable,unavailable"
    )
    report, none = Weather(cloud_percent=40), Weather()
    assert list(calls.values()) == [
        [report, 1, 4, none, 7],
        [report, 2, 5, none, 8],
        [report, -3, none, None],
    ]


def test_the_flags_reach_the_light(replay, monkeypatch):
    given = []

    def station(site, *settings, **options):
        given.extend(settings)
        return Station(site, *settings, **options)

    monkeypatch.setattr(replay_module, "Station", station)
    assert replay(ALONE, "--light-tilt=35", "--light-azimuth=200", "--hazy")
    assert given == [LightSettings(tilt=35, azimuth=200, hazy=True)]


def test_a_learned_tilt_is_printed(replay, capsys):
    times_s = range(int(MIDNIGHT), int(MIDNIGHT) + 8 * DAY, STEP_S)
    times = pd.to_datetime(list(times_s), unit="s", utc=True)
    place = pvlib.location.Location(SITE.latitude, SITE.longitude, altitude=0)
    sun = place.get_solarposition(times)
    sky = place.get_clearsky(times, solar_position=sun, linke_turbidity=3)
    plane = pvlib.irradiance.get_total_irradiance(
        40, 250, sun.apparent_zenith, sun.azimuth, sky.dni, sky.ghi, sky.dhi
    )
    text = wide(light=list(zip(times_s, 5 * plane.poa_global.fillna(0), strict=True)))
    replay(text)
    said = capsys.readouterr().err.partition("The light sensor seems to have")[2]
    tilt, azimuth = (
        int(word[:-1]) for word in said.replace(";", " ").split() if "°" in word
    )
    assert (tilt, azimuth) == pytest.approx((40, 250), abs=20)
    assert "see --light-tilt and --light-azimuth" in said
    replay(text, "--light-tilt=40", "--light-azimuth=250")
    assert "seems to have" not in capsys.readouterr().err


@pytest.mark.parametrize("has_pair", [False, True])
def test_a_missing_light_is_counted(replay, capsys, has_pair):
    times = [NOON + 60 * n for n in range(3)]
    columns = {"light": [(at, "unavailable") for at in times]}
    if has_pair:
        columns["temperature_difference"] = [(at, 10) for at in times]
    rows = replay(wide(**columns))
    assert {row["light_ghi"] for row in rows} == {""}
    assert all(bool(row["ghi"]) == has_pair for row in rows)
    assert "Rows with status light_missing: 3" in capsys.readouterr().err


@pytest.mark.parametrize(
    "flag",
    [
        "--absorber=flat",
        "--pair=1",
        "--tilt=0",
        "--azimuth=180",
        "--guide-build",
        "--time-constant=0",
        "--offset=0",
        "--sensitivity=52",
        "--disc=20:0.1:aluminium:10",
        "--method=fixed",
        "--gain=50",
        f"--calibration={ROOT / 'tests/samples/calibration_rig_1.json'}",
    ],
    ids=lambda flag: flag.partition("=")[0],
)
def test_a_flag_for_an_absorber_needs_temperatures(replay, capsys, flag):
    assert replay(ALONE, flag) is None
    name = flag.partition("=")[0]
    assert f"has no temperatures, so {name} cannot be used" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        (PAIR, ["--light-tilt=0"], "has no light column, so --light-tilt cannot"),
        (PAIR, ["--light-azimuth=90"], "has no light column, so --light-azimuth"),
        (f"time,cloud_coverage\n{NOON},5", [], "reference_temperature: missing"),
        (f"time,light,reference_temperature\n{NOON},5,5", [], "flux_temperature: mis"),
    ],
)
def test_missing_columns(replay, capsys, text, flags, message):
    assert replay(text, *flags) is None
    assert message in capsys.readouterr().err


@pytest.fixture
def calibrate(tmp_path):
    def run(text, *flags):
        (source := tmp_path / "record.csv").write_text(text)
        output = tmp_path / "fit.json"
        code = main(
            ["calibrate", str(source), *SITE_FLAGS, f"--output={output}", *flags]
        )
        return None if code else output

    return run


def test_calibrate_ignores_the_new_columns(calibrate):
    columns = {**pair(), "ghi": series(lambda sample: sample.ghi)}
    plain = calibrate(wide(**columns)).read_text()
    words = series(lambda _: "words")
    text = wide(**columns, light=words, light_w=words, cloud_coverage=words)
    assert calibrate(text).read_text() == plain


def test_calibrate_needs_temperatures_or_a_sensor(calibrate, replay, capsys):
    truth = series(lambda sample: sample.ghi)
    text = wide(light_w=series(lambda _: 1), light_lx=lux(), ghi=truth)
    assert calibrate(text) is None
    assert "has no temperatures, so there is no rig" in capsys.readouterr().err
    flag = f"--calibration={calibrate(text, '--sensor=light_lx')}"
    assert error(replay(text, flag)) < 0.01
    assert replay(text, flag, "--light-tilt=10") is None
    assert "calibration takes no --light-tilt" in capsys.readouterr().err
