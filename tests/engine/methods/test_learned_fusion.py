"""What must hold of the trained fusion, whatever its weights have learned."""

from functools import cache
from itertools import pairwise
from math import exp

from hypothesis import given, strategies as st
import numpy as np
import pytest

from custom_components.virtual_pyranometer.engine import (
    Estimator,
    LightEstimator,
    LightSettings,
    Settings,
    Site,
)
from custom_components.virtual_pyranometer.engine.methods.curve import SCALES, Curve
from custom_components.virtual_pyranometer.engine.model.network import WEIGHTS
from devtools.simulator import BARE_PLATE, DOME, JAR, Day, Rig
from tests.common import MIDNIGHT, NOON, SITE, feed
from tests.engine.learning.weeks import DAY_S, NO_WIND, Run
from tests.engine.station.lights import LightRun, lux

RIGS = {
    "dome": DOME,
    "bare": BARE_PLATE,
    "jar": JAR,
    "west roof": Rig(tilt_deg=45, azimuth_deg=270),
    "garden": Rig(obstacle=(70, 130, 60)),
}
SKIES = (Day.CLEAR, Day.FAIR, Day.CLEAR, Day.BROKEN)
LATER = 4 * DAY_S


@cache
def learned(name):
    return Run(4, SKIES, RIGS[name], channels=NO_WIND).estimator.learned_state()


def after_a_while(name, hour, excess_k, *, site=SITE, air_c=20, **settings):
    """Return the estimate for one more reading, after ten minutes of thin cloud."""
    rig = Estimator(site, Settings(RIGS[name].absorber, **settings), learned(name))
    time_s = MIDNIGHT + LATER + 3600 * hour
    usual_k = 0.6 + 0.5 * rig.estimate(time_s).clear_sky / rig.calibration.gain_w_m2k
    for minute in range(-10, 0):
        feed(
            rig,
            time_s + 60 * minute,
            reference=air_c,
            flux=air_c + usual_k,
            humidity=50,
        )
    return feed(rig, time_s, reference=air_c, flux=air_c + excess_k, humidity=50)


@pytest.mark.parametrize("hour", [5, 8, 12, 17])
@pytest.mark.parametrize("name", RIGS)
def test_more_warmth_never_gives_less_light_and_never_a_leap(name, hour):
    estimates = [after_a_while(name, hour, k) for k in np.arange(0, 30, 0.25).tolist()]
    rises = [b.ghi - a.ghi for a, b in pairwise(estimates)]

    assert min(rises) >= 0
    assert sum(rises) > 0.1 * estimates[0].clear_sky
    # A leap would be as large in a tenth of the steepest step.
    start_k = 0.25 * rises.index(max(rises))
    finer = [after_a_while(name, hour, start_k + k / 40).ghi for k in range(11)]
    assert max(b - a for a, b in pairwise(finer)) < 0.25 * max(rises)
    assert all(0 <= e.ghi <= e.sky.highest_ghi for e in estimates)


def test_a_brighter_reading_never_gives_less_light():
    memory = LightRun(lambda m: min(lux(m), 54612), days=4).estimator.learned_state()

    def ghi(reading):
        light = LightEstimator(SITE, LightSettings(), memory)
        light.observe(NOON + LATER - 60, 30_000)
        light.observe(NOON + LATER, reading)
        return light.estimate(NOON + LATER).ghi

    values = [ghi(reading) for reading in (*range(3000, 54612, 1500), 54612)]
    assert values == sorted(values)
    assert values[-1] > 10 * values[0]


@given(
    st.lists(st.floats(-30, 30), min_size=len(SCALES), max_size=len(SCALES)),
    st.floats(-2, 5),
    st.floats(0, 1),
)
def test_any_output_of_the_network_draws_a_rising_curve(outputs, index, rise):
    curve = Curve(np.array(outputs, np.float32))
    # A warmer reading raises the index and the swing, and the lead by a part of that.
    lower, width = curve.at(index, 0.1, -0.1)
    higher, _ = curve.at(index + rise, 0.1 + 0.9 * rise, rise - 0.1)

    assert 0 <= lower <= higher + 1e-5
    assert width >= 0


@pytest.mark.parametrize("name", ["dome", "bare", "jar"])
@pytest.mark.parametrize("index", [0.3, 1])
def test_steady_light_hardly_moves_with_a_new_curve_and_little_with_a_fit(name, index):
    rig = Estimator(SITE, Settings(RIGS[name].absorber), learned(name))
    constants, indices = rig.calibration, []
    for time_s in range(int(NOON + LATER) - 3600, int(NOON + LATER) + 3600, 10):
        warming_k = index * rig.estimate(time_s).clear_sky / constants.gain_w_m2k
        air_c = 20 + time_s % 70 / 7000
        flux_c = (
            air_c + constants.offset_k + warming_k * (0.65 if name == "jar" else 0.85)
        )
        estimate = feed(rig, time_s, reference=air_c, flux=flux_c, humidity=50)
        indices.append((estimate.ghi / estimate.clear_sky, rig.calibration))

    for (before, old), (after, new) in pairwise(indices[30:]):
        assert abs(after - before) < (0.03 if new is old else 0.1)


def test_steady_dim_light_is_not_taken_for_hidden_sunshine():
    rig = Estimator(SITE, Settings(), learned("dome"))
    for minute in range(30):
        estimate = feed(rig, NOON + LATER + 60 * minute, reference=20, flux=26)

    assert estimate.ghi < 1.6 * estimate.reactive + 0.15 * estimate.clear_sky


def test_a_learned_rig_shows_a_step_within_three_seconds():
    rig = Estimator(SITE, Settings(time_constant=30), learned("dome"))
    ghi = [
        feed(
            rig,
            NOON + LATER + second,
            reference=20,
            flux=round(26 + 10 * (1 - exp(-max(second, 0) / 30)), 2),
        ).ghi
        for second in range(-620, 300)
    ]
    before, after = ghi[619], ghi[-1]

    assert after - before > 8 * rig.calibration.gain_w_m2k
    assert ghi[623] > before + 0.95 * (after - before)
    assert max(ghi) < after + 0.05 * (after - before)


@pytest.mark.parametrize(
    "strange",
    [
        {"air_c": 65},
        {"air_c": -75},
        {"site": Site(45, 0, 8500)},
        {"time_constant": 3600},
    ],
    ids=["oven", "deep freeze", "summit", "an hour's lag"],
)
def test_inputs_beyond_the_training_give_a_wide_interval(strange):
    usual, novel = (after_a_while("dome", 12, 15, **x) for x in ({}, strange))

    assert novel.uncertainty > 1.5 * usual.uncertainty
    assert novel.uncertainty > 0.35 * novel.clear_sky
    assert novel.confidence < 0.35


def test_more_warmth_than_any_sky_gives_is_never_sure():
    estimate = after_a_while("dome", 5, 29)
    assert estimate.ghi <= estimate.sky.highest_ghi
    assert estimate.uncertainty > 0.5 * estimate.clear_sky


@pytest.mark.parametrize("gain", [20, 60])
def test_a_gain_that_the_user_has_set_rules(gain):
    rig = Estimator(SITE, Settings(gain=gain, offset=0), learned("dome"))
    estimate = feed(rig, NOON + LATER, reference=15, flux=25)
    cooling_k = estimate.sky.loss_w_m2 * rig.calibration.cooling_k_m2_w

    assert 10 * gain <= estimate.ghi <= (10 + cooling_k) * gain


def test_the_weights_are_small_and_hold_only_numbers():
    assert len(WEIGHTS.read_bytes()) < 500_000
    with WEIGHTS.open("rb") as file, np.load(file, allow_pickle=False) as arrays:
        assert all(np.isfinite(array).all() for array in arrays.values())
