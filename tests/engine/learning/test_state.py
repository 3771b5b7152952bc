"""Fits give the same result wherever they run, and what they learn can be stored."""

import json
from random import Random
from statistics import fmean, pstdev

import numpy as np
import pytest

from custom_components.virtual_pyranometer.engine import Estimator, Settings
from custom_components.virtual_pyranometer.engine.learning.arrays import quantile
from custom_components.virtual_pyranometer.engine.learning.state import (
    from_json,
    to_json,
)
from devtools.simulator import Climate, simulate
from tests.common import MIDNIGHT, NOON, SITE, estimator, feed

from .weeks import DAY_S, MIXED, NO_WIND, Run


@pytest.fixture(scope="module")
def memory():
    return Run(1, interval_s=300, channels=NO_WIND).estimator.learned_state()


def play(station, sample):
    for channel, value in sample.readings.items():
        station.observe(channel, sample.time_s, value)
    return station.estimate(sample.time_s)


def test_a_fit_that_ends_later_gives_the_same_estimates():
    waiting = []
    inline = Estimator(SITE, Settings())
    threaded = Estimator(SITE, Settings(), runner=waiting.append)
    for sample in simulate(
        SITE, MIDNIGHT, DAY_S / 2, interval_s=20, climate=Climate(MIXED)
    ):
        due, waiting[:] = waiting[:], []
        assert play(threaded, sample) == play(inline, sample)
        for fit in due:
            threaded.finish(fit, fit.run())
    assert inline.calibration.gain_is_known


def test_memory_survives_json_unchanged(memory):
    restored = from_json(json.loads(json.dumps(to_json(memory), allow_nan=False)))
    assert restored.calibration == memory.calibration
    assert repr(restored) == repr(memory)  # NaN equals nothing, but prints alike.


@pytest.mark.parametrize(
    "damage",
    [
        {"version": 99},
        {"entries": ["1,2,3"]},
        {"entries": None},
        {"decays": ["60,0,1"]},
        {"calibration": {}},
        {"fitted_s": "soon"},
        {"known": {"absorber": "square"}},
    ],
)
def test_damaged_memory_is_refused(memory, damage):
    with pytest.raises(ValueError, match=r"\w"):
        from_json(to_json(memory) | damage)


def test_an_impossible_gain_is_refused(memory):
    data = to_json(memory)
    data["calibration"]["gain_w_m2k"] = -3
    with pytest.raises(ValueError, match="gain_w_m2k is -3"):
        from_json(data)


def test_a_constant_set_later_replaces_the_learned_one_at_once(memory):
    assert Estimator(SITE, Settings(gain=77), memory).calibration.gain_w_m2k == 77


@pytest.mark.parametrize("noise_k", [0, 0.01])
def test_a_step_behind_a_lag_settles_in_three_seconds(noise_k):
    station, random, ghi = estimator(time_constant=30), Random(1), []
    for second in range(-300, 300):
        flux = 22 + 10 * (1 - 2.718281828 ** (-max(second, 0) / 30))
        reading = round(random.gauss(flux, noise_k), 2)
        ghi.append(feed(station, NOON + second, reference=20, flux=reading).ghi)
    before, after = fmean(ghi[200:300]), fmean(ghi[500:])
    assert ghi[303] > before + 0.95 * (after - before)
    assert max(ghi) < after + 0.05 * (after - before)
    assert pstdev(ghi[500:]) < 0.02 * (after - before)


@pytest.mark.parametrize("share", [0, 0.1, 0.5, 0.95, 1])
@pytest.mark.parametrize("size", [1, 2, 17])
def test_the_quick_quantile_is_numpy_s(size, share):
    values = np.random.default_rng(size).normal(size=size)
    assert quantile(values, share) == pytest.approx(np.quantile(values, share))
