"""A light sensor or an inverter alone: each way to misbehave is cheap, or is named."""

import json
from math import inf, nan
from random import Random

import pytest

from custom_components.virtual_pyranometer.engine import (
    Defect,
    LightEstimator,
    LightSettings,
    Status,
    Weather,
)
from custom_components.virtual_pyranometer.engine.learning.state import (
    from_json,
    to_json,
)
from devtools.simulator import Day
from tests.common import NOON, ROOT, SITE, aim
from tests.engine.learning.weeks import covered_percent, error_percent

from .lights import LightRun, lux, misled_percent, watts

SOUTH = {"planes": ((35, 180),), "settings": {"tilt": 35, "azimuth": 180}}
EAST = {"planes": ((35, 90),)}
DULL_END = (Day.CLEAR, Day.FAIR, Day.OVERCAST, Day.OVERCAST, Day.CLOUDY)


def sleepy(moment):
    power_w = watts(moment)
    return None if power_w < 20 else -5 if power_w < 80 else power_w


def after(day, fault, before=watts):
    return lambda moment: fault(moment) if moment.day > day else before(moment)


def house_load(moment):
    return min(watts(moment), 400 + Random(moment.day).uniform(0, 80))


@pytest.mark.parametrize(
    ("read", "where", "most_percent"),
    [
        pytest.param(lux, {}, 3, id="lux"),
        pytest.param(lambda m: min(lux(m), 54612), {}, 7, id="BH1750"),
        pytest.param(lambda m: lux(m) + 300 * (m.day % 1 > 0.8), {}, 3, id="lamp"),
        pytest.param(
            lambda m: 1e9 if 4.5 < m.day < 4.502 else lux(m), {}, 3, id="spike"
        ),
        pytest.param(sleepy, SOUTH, 4, id="asleep and negative"),
        pytest.param(lambda m: min(watts(m), 3000), SOUTH, 6, id="clipping"),
        pytest.param(
            lambda m: round(watts(m) / 1000, 1),
            SOUTH | {"skies": DULL_END},
            4,
            id="tenths of a kW",
        ),
        pytest.param(watts, {"planes": ((30, 90), (30, 270))}, 4, id="east and west"),
        pytest.param(lambda m: min(watts(m), 3000), EAST, 11, id="clipping, east"),
    ],
)
def test_a_usual_quirk_costs_little(read, where, most_percent):
    run = LightRun(read, **where)
    rows = run.daylight()
    assert covered_percent(rows) > 85
    assert misled_percent(rows) < 2
    assert run.statuses() <= {Status.OK, Status.SHADED, Status.LIGHT_LIMITED}
    assert {e.ghi for _, e, _ in run.rows if e.sun_elevation_deg < 0} == {0}
    if where.get("skies") is DULL_END:
        aim(error_percent(rows), target=most_percent, at_worst=6.5)
    assert error_percent(rows) < most_percent


def test_a_free_peak_is_no_ceiling():
    run = LightRun(lux, skies=(Day.CLEAR,), days=2)
    assert run.statuses(since=0) == {Status.LEARNING, Status.OK}


def test_the_direction_of_the_panels_is_learned():
    learned = LightRun(watts, **EAST).estimator.calibration
    assert learned.tilt_deg == pytest.approx(35, abs=10)
    assert learned.azimuth_deg == pytest.approx(90, abs=20)


@pytest.mark.parametrize(
    ("fault", "status"),
    [
        pytest.param(lambda m: min(watts(m), 1200), Status.LIGHT_LIMITED, id="capped"),
        pytest.param(lambda m: 0, Status.LIGHT_COVERED, id="switched off"),
        pytest.param(lambda m: watts(m) / 200, Status.LIGHT_COVERED, id="snow"),
        pytest.param(lambda m: 4000, Status.LIGHT_MISSING, id="frozen"),
        pytest.param(lambda m: None, Status.LIGHT_MISSING, id="unavailable"),
        pytest.param(lambda m: ..., Status.LIGHT_MISSING, id="silent"),
    ],
)
def test_a_fault_on_a_clear_day_is_named(fault, status):
    run = LightRun(after(6.4, fault), **SOUTH)
    assert status in run.statuses(since=6.4)
    assert misled_percent(run.daylight(since=6.42)) < 3


def test_following_the_house_s_load_loses_confidence():
    run = LightRun(after(6.4, house_load), **SOUTH)
    assert misled_percent(run.daylight(6.47, 6.7)) == 0


def test_cloud_edges_in_dim_light_cast_doubt_on_half_covered_panels():
    run = LightRun(after(5, lambda m: 0.3 * lux(m), lux))
    aim(misled_percent(run.daylight(since=5)), target=3, at_worst=4)


def test_a_forecast_of_sun_casts_doubt_on_half_covered_panels():
    def report(moment):
        return Weather([30, 0, 70, 0, 95, 30, 0, 0][int(moment.day)])

    run = LightRun(after(6, lambda m: 0.3 * lux(m), lux), report=report)
    assert misled_percent(run.daylight(since=6)) < 5


def test_a_value_that_is_renewed_every_twenty_minutes_is_no_limit():
    seen = {}
    run = LightRun(
        lambda m: seen.setdefault(int(m.day * 72), watts(m)), skies=DULL_END, **SOUTH
    )
    assert run.statuses() == {Status.OK, Status.SHADED}
    aim(misled_percent(run.daylight()), target=2, at_worst=3)


@pytest.mark.parametrize(
    "read",
    [
        pytest.param(lambda m: lux(m) / 50, id="indoors"),
        pytest.param(lambda m: lux(m) / 50 + 300 * (m.day % 1 > 0.8), id="with a lamp"),
        pytest.param(lambda m: Random(m.day).uniform(0, 900), id="the house's power"),
    ],
)
def test_a_sensor_that_does_not_see_the_sun_is_named(read):
    run = LightRun(read, diffuse_only=True)
    assert Defect.POOR_LIGHT in run.defects
    assert misled_percent(run.daylight()) < 2


def test_an_even_overcast_is_not_taken_for_sunshine():
    run = LightRun(lux, skies=(Day.OVERCAST,))
    assert Status.OK not in run.statuses(since=0)
    assert covered_percent(run.daylight()) > 85


def test_what_was_learned_is_stored_whole():
    def read(moment):
        return min(lux(moment), 54612)

    state = LightRun(read, days=4).estimator.learned_state()
    restored = from_json(json.loads(json.dumps(to_json(state))))
    assert restored.calibration == state.calibration
    estimator = LightEstimator(SITE, LightSettings(), restored)
    estimator.observe(later_s := NOON + 4 * 86400, 33000)
    assert estimator.estimate(later_s).ghi == pytest.approx(33000 / 110, rel=0.1)


@pytest.mark.parametrize("junk", [nan, inf, 1e300])
def test_junk_is_no_reading(junk):
    estimator = LightEstimator(SITE, LightSettings())
    estimator.observe(NOON, junk)
    assert estimator.estimate(NOON).status is Status.LIGHT_MISSING
    assert estimator.estimate(NOON).ghi is None


def test_a_forecast_stands_in_for_a_missing_sensor():
    estimator = LightEstimator(SITE, LightSettings())
    estimator.observe_weather(NOON, Weather(cloud_percent=100))
    estimate = estimator.estimate(NOON)
    assert estimate.ghi == pytest.approx(0.25 * estimate.clear_sky)  # Kasten-Czeplak.
    assert estimate.confidence <= 0.2
    assert estimator.estimate(NOON + 6.5 * 3600).ghi is None


def test_the_released_state_of_a_light_opens():
    data = json.loads((ROOT / "tests/samples/light_state_3.json").read_text())
    estimator = LightEstimator(SITE, LightSettings(), from_json(data))
    assert to_json(estimator.learned_state()) == data
    estimator.observe(later_s := NOON + 2 * 86400, 54612)
    assert estimator.estimate(later_s).status is Status.LIGHT_LIMITED
