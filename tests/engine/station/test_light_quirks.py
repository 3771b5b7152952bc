"""Inverters and lux sensors as they really are: each quirk is cheap, or is named."""

from functools import cache
from random import Random
from statistics import fmean

import pytest

from custom_components.virtual_pyranometer.engine import (
    Defect,
    LightEstimator,
    LightSettings,
    Status,
)
from devtools.simulator import Day
from tests.common import NOON, SITE
from tests.engine.learning.weeks import error_percent

from .lights import LightRun, lux, misled_percent, watts

SOUTH = {"planes": ((35, 180),), "settings": {"tilt": 35, "azimuth": 180}}
CEILING = 54612


@cache
def sound_inverter():
    return LightRun(watts, **SOUTH)


@cache
def plain_ceiling():
    return LightRun(lambda moment: min(lux(moment), CEILING))


def spiky(moment):
    return 1e6 if Random(moment.day + 1).random() < 0.01 else watts(moment)


def overflowing(start):
    return lambda m: 65535 if start < m.day < start + 1 / 24 else watts(m)


@pytest.mark.parametrize(
    "read",
    [
        pytest.param(spiky, id="spikes"),
        pytest.param(overflowing(0.3), id="65535 on the first morning"),
        pytest.param(overflowing(3.5), id="65535 later"),
        pytest.param(lambda m: 2 - watts(m), id="negative"),
    ],
)
def test_an_inverters_glitch_costs_under_two_points(read):
    run = LightRun(read, **SOUTH)
    limit = error_percent(sound_inverter().daylight()) + 2
    rows = [row for row in run.daylight() if row[0].ghi is not None]

    assert len(rows) > 0.98 * len(run.daylight())
    assert error_percent(rows) < limit
    assert run.defects == {None}


@pytest.mark.parametrize(
    "instead", [-1, None, ...], ids=["-1", "unavailable", "silent"]
)
def test_a_lux_sensor_without_a_value_above_its_range_has_a_ceiling(instead):
    run = LightRun(lambda m: lux(m) if lux(m) < CEILING else instead)

    assert error_percent(run.daylight()) < error_percent(plain_ceiling().daylight()) + 2
    assert run.estimator.calibration.tilt_deg == 0
    assert Status.LIGHT_LIMITED in run.statuses()


def load_w(moment):
    return 350 + Random(int(moment.day * 48)).expovariate(1 / 300)


def with_battery(moment):
    """It charges until 11:00, and feeds the house until it is empty at 03:00."""
    hour = 24 * (moment.day % 1)
    if 3 < hour < 11:
        return min(watts(moment), load_w(moment))
    return max(watts(moment), load_w(moment))


@pytest.mark.parametrize(
    "read",
    [with_battery, lambda m: min(watts(m), load_w(m) * Random(m.day).gauss(1, 0.05))],
    ids=["battery", "no export"],
)
def test_an_inverter_that_follows_the_house_is_named(read):
    run = LightRun(read, **SOUTH)

    assert run.estimator.defect is Defect.POOR_LIGHT
    assert Status.OK not in run.statuses(since=5)
    assert misled_percent(run.daylight()) < 2


def test_an_exact_inverter_every_five_minutes_is_sure_of_strong_sun():
    run = LightRun(
        lambda m: ... if round(m.day * 576) % 2 else watts(m),
        skies=(Day.CLEAR, Day.FAIR, Day.FAIR),
        days=6,
        **SOUTH,
    )
    strong = [e for e, truth in run.daylight(4)[::2] if truth > 500 and e.ghi > 500]

    assert fmean(e.confidence < 0.25 for e in strong) < 0.1


@pytest.mark.parametrize(("reading", "w_m2_per_unit"), [(826, 1), (95_000, 1 / 115)])
def test_a_sensor_starts_from_its_unit(reading, w_m2_per_unit):
    light = LightEstimator(SITE, LightSettings(w_m2_per_unit=w_m2_per_unit))
    for minute, share in enumerate([1] * 3 + [0.25] * 12 + [1] * 10):
        light.observe(time_s := NOON + 60 * minute, share * reading)

        assert light.estimate(time_s).ghi == pytest.approx(share * 826, rel=0.1)


def test_an_inverters_first_minutes_follow_the_light():
    light, ghi = LightEstimator(SITE, LightSettings()), []
    for minute, power_w in enumerate([4000] * 2 + [1000] * 12 + [4000] * 10):
        light.observe(time_s := NOON + 60 * minute, power_w + minute)
        ghi.append((estimate := light.estimate(time_s)).ghi)

    assert ghi[2] < 0.5 * ghi[1]
    assert ghi[15] > 1.5 * ghi[13]
    assert max(ghi) < 1.25 * estimate.clear_sky


def test_a_change_of_the_unit_is_no_glitch_for_ever():
    run = LightRun(lambda m: watts(m) / (1000 if m.day < 2 else 1), days=7)
    assert run.estimator.learned_state().summary.entries[-40].signal > 100
