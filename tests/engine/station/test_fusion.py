"""An absorber and a light sensor together."""

from functools import cache

import pytest

from custom_components.virtual_pyranometer.engine import (
    Fusion,
    LightEstimator,
    LightSettings,
    Status,
)
from devtools.simulator import BARE_PLATE, Day
from tests.common import MIDNIGHT, NOON, SITE, estimator
from tests.engine.learning.weeks import DAY_S, NO_WIND, Run, error_percent

from .lights import misled_percent

SKIES = (Day.CLEAR, Day.FAIR, Day.BROKEN)


@cache
def rig_rows(share=1.0):
    """From day 4 on, the absorber warms by this share of what it did."""

    def tamper(day, readings):
        air_c, flux_c, *_ = readings.values()
        if day > 4:
            readings[NO_WIND[1]] = air_c + share * (flux_c - air_c)
        return readings

    return Run(
        7, SKIES, BARE_PLATE, interval_s=300, channels=NO_WIND, tamper=tamper
    ).rows


def fused(rig_share=1.0, light_share=1.0, ceiling=1e9):
    light, fusion = LightEstimator(SITE, LightSettings()), Fusion()
    rows, suspects = [], set()
    for day, estimate, truth in rig_rows(rig_share):
        time_s = MIDNIGHT + day * DAY_S
        light.observe(
            time_s, min(ceiling, 110 * truth * (light_share if day > 4 else 1))
        )
        result = fusion.combine(estimate, light.estimate(time_s))
        suspects.add(fusion.suspect)
        if day > 4.4 and estimate.sun_elevation_deg > 5:
            rows.append((result, truth))
    return rows, suspects - {None}


def rig_error():
    rows = [(e, t) for day, e, t in rig_rows() if day > 4.4 and e.sun_elevation_deg > 5]
    return error_percent(rows)


@pytest.mark.parametrize(("ceiling", "share"), [(1e9, 0.6), (54612, 0.95)])
def test_a_light_sensor_improves_a_bare_plate(ceiling, share):
    rows, suspects = fused(ceiling=ceiling)
    assert error_percent(rows) < share * rig_error()
    assert not suspects


@pytest.mark.parametrize(
    ("shares", "verdict"),
    [
        ((1, 0.1), Status.LIGHT_COVERED),
        ((1, 0), Status.LIGHT_COVERED),
        ((0.1, 1), Status.ABSORBER_COVERED),
    ],
)
def test_a_covered_witness_is_named_and_left_out(shares, verdict):
    rows, suspects = fused(*shares)
    assert suspects == {verdict}
    assert error_percent(rows) < 1.2 * rig_error()
    assert misled_percent(rows) < 2


@pytest.mark.parametrize(
    ("shares", "verdict"),
    [
        ((1, 0.6), Status.LIGHT_DRIFTED),
        ((0.6, 1), Status.ABSORBER_DRIFTED),
        ((1, 1.6), Status.LIGHT_DRIFTED),
    ],
)
def test_a_witness_that_has_drifted_is_named(shares, verdict):
    assert fused(*shares)[1] == {verdict}


def witnesses(**light):
    rig = (
        estimator()
        .estimate(NOON)
        ._replace(
            status=Status.OK, ghi=500, reactive=500, uncertainty=100, confidence=0.8
        )
    )
    return rig, rig._replace(**light)


def test_equal_witnesses_are_no_surer_than_one():
    result = Fusion().combine(*witnesses())
    assert (result.ghi, result.uncertainty) == pytest.approx((500, 100))


def test_failed_thermometers_are_named_while_the_light_measures():
    light = witnesses()[1]
    result = Fusion().combine(estimator().estimate(NOON), light)
    assert (result.status, result.ghi) == (Status.INSUFFICIENT_SENSORS, 500)


def test_a_limited_reading_is_a_lower_bound():
    limited = {"status": Status.LIGHT_LIMITED, "ghi": 900, "uncertainty": 200}
    assert Fusion().combine(*witnesses(reactive=700, **limited)).ghi == 700
    assert Fusion().combine(*witnesses(reactive=400, **limited)).ghi == 500
