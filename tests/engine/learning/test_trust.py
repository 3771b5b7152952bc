"""Haze, and rigs that are no absorbers: what cannot be known is not called sure."""

from dataclasses import replace
from math import log

import pytest

from custom_components.virtual_pyranometer.engine import Calibration, Defect, Status
from custom_components.virtual_pyranometer.engine.learning.fits.drift import (
    follow_dimming,
)
from devtools.simulator import BARE_PLATE, DOME, Day
from tests.common import MIDNIGHT, aim, estimator

from .weeks import DAY_S, NO_WIND, Run, bias_percent, covered_percent

SUNNY = (Day.CLEAR, Day.FAIR)
DUSTY = {"linke_turbidity": 7}
SLOW = {"interval_s": 300, "channels": NO_WIND}


def dusty_days(memory=None, **settings):
    return Run(
        10,
        SUNNY,
        start_s=MIDNIGHT + 6 * DAY_S,
        climate=DUSTY,
        memory=memory,
        settings=settings,
        **SLOW,
    ).daylight(since=7)


def test_a_dusty_season_is_not_all_taken_for_dirt():
    memory = Run(6, SUNNY, **SLOW).estimator.learned_state()
    unaware, aware = dusty_days(), dusty_days(memory)
    told = dusty_days(memory, hazy=True)
    assert bias_percent(unaware) > 15
    assert 0 < bias_percent(aware) < bias_percent(unaware) - 4
    assert abs(bias_percent(told)) < 7
    assert covered_percent(told) > 80
    aim(covered_percent(aware) - covered_percent(unaware), target=20, at_worst=12)


def fitted(gain, day, doubt=0.03):
    return Calibration(gain, doubt, calibrated_s=day * DAY_S)


@pytest.mark.parametrize(
    ("later", "dimming"),
    [
        (fitted(36, 1), log(1.2)),
        (fitted(36, 1, doubt=0.1), 0),
        (fitted(45, 1), 0),
        (replace(fitted(36, 1), tilt_deg=30), 0),
        (fitted(28, 1), 0),
    ],
    ids=["haze", "unsure", "changed rig", "other plane", "clearer"],
)
def test_only_a_moderate_and_sure_rise_counts_as_dimming(later, dimming):
    first = follow_dimming(fitted(30, 0), Calibration())
    assert follow_dimming(later, first).dimming == pytest.approx(dimming)


def test_lasting_dimming_becomes_the_rig_s_own():
    hazy = follow_dimming(fitted(36, 1), follow_dimming(fitted(30, 0), Calibration()))
    aged = follow_dimming(fitted(36, 101), hazy)
    assert aged.dimming == pytest.approx(log(1.2) - 0.1)


def test_a_gain_that_the_user_has_set_is_not_corrected_for_haze():
    run = Run(2, SUNNY, settings={"gain": 30, "hazy": True}, **SLOW)
    assert run.rig.gain_w_m2k == 30


def test_a_grey_housing_in_the_wind_is_named_until_it_is_replaced():
    housing = replace(BARE_PLATE, absorptance=0.25, conduction_w_m2k=8, forced_w_m2k=25)
    run = Run(18, SUNNY, lambda day: housing if day < 10 else DOME, **SLOW)
    named = run.daylight(7, 10)
    assert run.constants[10].defect is Defect.POOR_ABSORBER
    assert {estimate.status for estimate, _ in named} == {Status.POOR_ABSORBER}
    assert max(estimate.confidence for estimate, _ in named) <= 0.2
    assert covered_percent(named) > 80
    assert run.statuses(since=17) == {Status.OK}


@pytest.mark.parametrize("channels", [NO_WIND, NO_WIND[:2]], ids=["humid", "pair"])
def test_an_overcast_week_is_no_poor_absorber(channels):
    run = Run(7, (Day.OVERCAST,), interval_s=300, channels=channels)
    assert Status.POOR_ABSORBER not in run.statuses()


def test_naming_the_guide_s_build_lowers_a_dark_start():
    plain, told = (
        Run(3, (Day.OVERCAST,), settings={"guide_build": is_told}, **SLOW)
        for is_told in (False, True)
    )
    assert estimator(guide_build=True).calibration.gain_w_m2k == 25
    assert told.rig.gain_w_m2k < 0.95 * plain.rig.gain_w_m2k
