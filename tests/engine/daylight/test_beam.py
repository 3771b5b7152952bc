from itertools import pairwise
import pickle

from hypothesis import given, strategies as st
import numpy as np
import pytest

from custom_components.virtual_pyranometer.engine.daylight.beam import (
    BeamSplitter,
    split_alone,
)
from custom_components.virtual_pyranometer.engine.intake.clear_sky_model import (
    ClearSkyModel,
)
from custom_components.virtual_pyranometer.engine.physics.decomposition import (
    clearness_of,
    dirint,
)
from devtools.simulator import Climate, Day, simulate
from tests.common import MIDNIGHT, NOON, SITE

from .oracle import pvlib_parts, pvlib_sun

SKIES = ClearSkyModel(SITE)
NOON_SKY = SKIES.at(NOON, 0, None)


def dnis(series, sky=None):
    """Return the DNI for each (time, GHI), under one sky or the moving sun."""
    beam = BeamSplitter()
    parts = (beam.update(t, ghi, sky or SKIES.at(t, 0, None)) for t, ghi in series)
    return [part and part.dni for part in parts]


def after_change(before, ghi, known=1):
    """Return DIRINT's DNI at noon, for a GHI that was `before` in the last hour."""
    then, now = (clearness_of(value, NOON_SKY.sun, 0) for value in (before, ghi))
    return pytest.approx(dirint(now, abs(now.kt_prime - then.kt_prime), known))


def weather(days, interval_s, *kinds):
    samples = simulate(
        SITE, MIDNIGHT, days * 86400, interval_s=interval_s, climate=Climate(kinds)
    )
    return [(sample.time_s, sample.ghi) for sample in samples]


def test_hourly_values_agree_with_pvlib_looking_back():
    series = weather(4, 3600, Day.CLEAR, Day.BROKEN, Day.OVERCAST, Day.FAIR)
    times_s, ghis = zip(*series, strict=True)
    expected = pvlib_parts(pvlib_sun(SITE, times_s), ghis)["dni"]
    # What remains is the interpolation between pvlib's bins.
    assert abs(dnis(series) - expected).sum() < 0.04 * expected.sum()


@pytest.mark.parametrize("interval_s", [1, 7, 60, 450, 1800, 3600])
def test_the_same_hour_gives_the_same_beam_at_any_rate(interval_s):
    series = [(t, 600) for t in range(0, 7200, interval_s)]
    assert dnis([*series, (7200, 800)], NOON_SKY)[-1] == after_change(600, 800)


# One glimpse an hour misses most clouds, so its rows differ more than its sum.
@pytest.mark.parametrize(
    ("interval_s", "limit"), [(60, 0.02), (600, 0.06), (3600, 0.12)]
)
def test_broken_cloud_gives_a_like_beam_at_any_rate(interval_s, limit):
    series = weather(3, 10, Day.BROKEN)
    step = interval_s // 10
    fast, slow = np.array(dnis(series)[::step]), dnis(series[::step])
    assert abs(slow - fast).sum() < limit * fast.sum()
    assert sum(slow) == pytest.approx(fast.sum(), rel=limit / 2)


def test_repeats_between_reports_change_nothing():
    reports = [(600 * n, 300 + 170 * (n * n % 4)) for n in range(20)]
    repeated = [(t + later, ghi) for t, ghi in reports for later in range(0, 600, 30)]
    assert dnis(repeated, NOON_SKY)[::20] == pytest.approx(dnis(reports, NOON_SKY))


@pytest.mark.parametrize("ghi", [300, 550, 800])
def test_the_beam_glides_while_a_cloud_is_forgotten(ghi):
    series = [(t, 150 if 1000 < t < 2000 else ghi) for t in range(0, 7200, 10)]
    steady = dnis(series, NOON_SKY)[200:]
    assert max(abs(b - a) for a, b in pairwise(steady)) < 3
    assert steady[-1] == after_change(ghi, ghi)


def test_a_short_past_counts_by_its_share_of_the_hour():
    assert dnis([(0, 300), (900, 800)], NOON_SKY) == [
        split_alone(300, NOON_SKY).dni,
        after_change(300, 800, known=0.25),
    ]


@pytest.mark.parametrize(
    "past",
    [
        [(-5400, 200)],
        [(-4000, 200), (-3600, None)],
        [(86400, 200), (88000, 200)],
    ],
    ids=["silence", "unknown", "clock set back a day"],
)
def test_a_lost_past_is_like_a_start(past):
    assert dnis([*past, (0, 800)], NOON_SKY)[-1] == split_alone(800, NOON_SKY).dni


def test_a_small_step_back_keeps_the_past():
    assert dnis([(0, 600), (3600, 600), (3500, 800)], NOON_SKY)[-1] == after_change(
        600, 800
    )


def test_the_night_has_no_beam_and_is_no_cloud():
    beam, night = BeamSplitter(), SKIES.at(MIDNIGHT, 0, None)
    assert beam.update(0, 0, night) == split_alone(0, night) == (0, 0, 0)
    assert beam.update(3600, 800, NOON_SKY) == split_alone(800, NOON_SKY)


def test_the_memory_is_bounded():
    beam = BeamSplitter()
    for t in range(20000):
        beam.update(t, None if t % 2 else 500, NOON_SKY)
    assert len(pickle.dumps(beam)) < 2000


@given(st.lists(st.tuples(st.floats(-7200, 7200), st.none() | st.floats(0, 1))))
def test_any_series_is_physical(steps):
    beam, time_s = BeamSplitter(), NOON
    for step_s, share in steps:
        time_s += step_s
        sky = SKIES.at(time_s, 0, None)
        ghi = None if share is None else share * sky.highest_ghi
        parts = beam.update(time_s, ghi, sky)
        assert (parts is None) == (ghi is None)
        if parts:
            assert 0 <= parts.dni <= 1.08 * sky.clear.dni
            assert parts.dhi >= 0
            assert parts.dni * sky.cos_zenith + parts.dhi == pytest.approx(ghi)
