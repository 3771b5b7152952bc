"""Guards the error and the interval of simulated rigs that are learned blind.

The seeds are fixed, so a figure moves only if the engine or the simulator does.
"""

from dataclasses import replace
from functools import cache
from statistics import fmean
from typing import NamedTuple

import pytest

from custom_components.virtual_pyranometer.engine import Site, Status
from devtools.simulator import BARE_PLATE, DOME, JAR
from tests.common import aim

from .weeks import NO_WIND, PAIR_ONLY, Run, bias_percent, covered_percent, error_percent

SEEDS = (3, 13, 23)  # Apart, as the simulator also draws from the next two.
HEAVY = replace(DOME, conduction_w_m2k=5, heat_capacity_j_m2k=5000, offset_k=-1.5)
LEAKY = replace(BARE_PLATE, conduction_w_m2k=80, offset_k=1.2, resolution_k=0.0625)
ROOF = replace(DOME, tilt_deg=35, azimuth_deg=200)
TROPICS = {"air_c": 28, "dew_point_c": 20, "linke_turbidity": 3.8}
WINTER = {"air_c": 6, "dew_point_c": -2}
# Each rig's present error in %, as the mean of the seeds, and its set-up.
RIGS = {
    "dome": (6.5, {}),
    "bare plate": (5.5, {"rig": BARE_PLATE, "interval_s": 60}),
    "bare plate, no anemometer": (7.8, {"rig": BARE_PLATE, "channels": NO_WIND}),
    "jar, two thermometers": (8.0, {"rig": JAR, "channels": PAIR_ONLY}),
    "heavy, every 5 minutes": (12.5, {"rig": HEAVY, "interval_s": 300}),
    "leaky, every 20 s": (4.6, {"rig": LEAKY, "interval_s": 20}),
    "tropical highland": (7.6, {"site": Site(-8, 0, 1500), "climate": TROPICS}),
    "southern winter": (10.5, {"site": Site(-42, 0, 0), "climate": WINTER}),
    "roof, tilt not told": (11.6, {"rig": ROOF, "channels": NO_WIND}),
}
each_rig = pytest.mark.parametrize("name", RIGS)


class Score(NamedTuple):
    error: float
    bias: float
    covered: float
    width: float
    """The mean half-interval over the mean error: 2.1 if errors are normal."""
    statuses: set[Status]


@cache
def score(name, seed):
    run = Run(5, **RIGS[name][1], seed=seed)
    rows = run.daylight(since=2)
    width = sum(e.uncertainty for e, _ in rows) / sum(abs(e.ghi - t) for e, t in rows)
    return Score(
        error_percent(rows),
        bias_percent(rows),
        covered_percent(rows),
        width,
        run.statuses(since=2),
    )


def mean(figure, *names):
    return fmean(getattr(score(name, seed), figure) for name in names for seed in SEEDS)


@each_rig
def test_a_rig_is_known_after_two_days(name):
    # The sun gets behind a roof.
    expected = {Status.OK, Status.SHADED} if name.startswith("roof") else {Status.OK}
    assert all(score(name, seed).statuses == expected for seed in SEEDS)


@each_rig
def test_no_rig_loses_a_point(name):
    assert mean("error", name) < RIGS[name][0] + 0.9
    assert abs(mean("bias", name)) < 8


def test_the_mean_error_is_the_recorded_one():
    # A gain fails too until it is written into RIGS, or it could be lost unnoticed.
    recorded = fmean(error for error, _ in RIGS.values())
    now = {name: round(mean("error", name), 1) for name in RIGS}
    assert mean("error", *RIGS) == pytest.approx(recorded, abs=0.4), str(now)


@each_rig
def test_no_rigs_interval_is_too_narrow(name):
    assert mean("covered", name) > 82
    assert min(score(name, seed).covered for seed in SEEDS) > 78


@each_rig
def test_no_rigs_interval_is_too_wide(name):
    aim(mean("width", name), target=3.8, at_worst=5)


def test_the_interval_holds_nine_times_in_ten():
    # These rigs have none of the troubles that the interval allows for.
    assert mean("covered", *RIGS) > 89
    aim(mean("covered", *RIGS), target=95, at_worst=98)


def test_the_interval_is_narrow_enough_to_be_of_use():
    aim(mean("width", *RIGS), target=2.9, at_worst=4)
