"""The report names what a simulated rig was built with."""

from dataclasses import replace

import pytest

from custom_components.virtual_pyranometer.engine import Defect
from custom_components.virtual_pyranometer.engine.station.report import (
    Advice,
    Need,
    Verdict,
    report,
)
from devtools.simulator import BARE_PLATE, DOME, Day
from tests.common import estimator
from tests.engine.learning.weeks import NO_WIND, Run, error_percent

from .lights import LightRun, lux

SKIES = (Day.CLEAR, Day.FAIR, Day.CLEAR, Day.BROKEN)


def report_on(rig):
    return report(rig.learned_state(), rig.calibration, rig.defect)


def test_a_new_rig_waits_for_sunshine():
    assert report_on(estimator()) == (0, Need.SUNSHINE, Verdict.LEARNING, None, None)


def test_learning_advances_with_the_weather():
    def after(days):
        return report_on(Run(days, SKIES, interval_s=60, channels=NO_WIND).estimator)

    noon, evening, later = after(0.5), after(1), after(4)
    assert noon.waiting_for is Need.CLEAR_AFTERNOON
    assert evening.waiting_for in (Need.PASSING_CLOUDS, Need.SUNNY_DAYS)
    assert 0.5 < noon.progress < evening.progress < later.progress == 1
    assert (later.verdict, later.advice) == (Verdict.GOOD, None)


@pytest.mark.parametrize(
    ("rig", "how", "advice"),
    [
        (BARE_PLATE, {"climate": {"wind_m_s": 4}}, Advice.WIND_COVER),
        (DOME, {"interval_s": 600}, Advice.FASTER_SENSOR),
        (replace(DOME, shield_error_k=20), {}, Advice.BETTER_SHIELD),
        (replace(DOME, obstacle=(70, 150, 65)), {}, Advice.MORNING_SHADE),
        (replace(DOME, tilt_deg=45, azimuth_deg=90), {}, Advice.LEVEL),
    ],
    ids=lambda value: value if isinstance(value, Advice) else "",
)
def test_the_advice_names_the_rig_s_weakness(rig, how, advice):
    run = Run(
        9, (*SKIES[:3], *SKIES, Day.CLOUDY, Day.BROKEN), rig, channels=NO_WIND, **how
    )
    result = report_on(run.estimator)
    assert result.advice is advice
    assert 100 * result.expected_error == pytest.approx(
        error_percent(run.daylight(5)), abs=8
    )


def test_a_clipped_light_sensor_needs_a_wider_range():
    result = report_on(LightRun(lambda moment: min(lux(moment), 54612)).estimator)
    assert (result.progress, result.advice) == (1, Advice.WIDER_RANGE)


def test_a_fault_comes_before_all_else():
    rig = estimator()
    result = report(rig.learned_state(), rig.calibration, Defect.SENSORS_SWAPPED)
    assert (result.verdict, result.advice) == (Verdict.FAULTY, Defect.SENSORS_SWAPPED)
