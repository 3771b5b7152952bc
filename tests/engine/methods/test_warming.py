"""A new rig that lies indoors, is swapped, or is sound."""

from dataclasses import replace

import pytest

from custom_components.virtual_pyranometer.engine import (
    Defect,
    Estimator,
    Settings,
    Status,
)
from devtools.simulator import BARE_PLATE, DOME, JAR, Climate, Day, simulate
from tests.common import MIDNIGHT, NOON, SITE, estimator, feed

ALARMS = {Status.SENSORS_SWAPPED, Status.ABSORBER_NOT_WARMING}


def play(station, rig, day, start_s, duration_s, swap=False, interval_s=60):
    names = ("flux", "reference") if swap else ("reference", "flux")
    return [
        feed(
            station,
            each.time_s,
            **dict(zip(names, each.readings.values(), strict=False)),
        )
        for each in simulate(
            SITE,
            start_s,
            duration_s,
            interval_s=interval_s,
            rig=rig,
            climate=Climate((day,)),
        )
    ]


@pytest.mark.parametrize("settings", [{}, {"gain": 40}])
@pytest.mark.parametrize("offset_k", [-1, 0, 1])
def test_sensors_on_a_desk_are_never_sure(offset_k, settings):
    station = estimator(**settings)
    for step in range(288):
        air_c = 21 + 0.05 * (step % 7)
        estimate = feed(
            station, NOON + 300 * step, reference=air_c, flux=air_c + offset_k
        )
        if estimate.sun_elevation_deg > 0:
            assert estimate.confidence < 0.25
        if estimate.sun_elevation_deg > 15:
            assert estimate.status in {
                Status.WAITING_FOR_SUN,
                Status.ABSORBER_NOT_WARMING,
            }


def test_a_hand_on_the_sensor_proves_nothing():
    station = estimator()
    for minute in range(30):
        warmth_k = 6 if 5 <= minute < 9 else 0
        estimate = feed(station, NOON + 60 * minute, reference=21, flux=21 + warmth_k)
    assert estimate.status is Status.WAITING_FOR_SUN


def test_a_sound_rig_is_surer_than_a_desk_from_its_first_reading():
    desk = feed(estimator(), NOON, reference=21, flux=21)
    hour = play(estimator(), DOME, Day.CLEAR, NOON, 3600)
    assert {each.status for each in hour} <= {Status.LEARNING, Status.OK}
    assert min(each.confidence for each in hour) > desk.confidence


def test_warmth_is_remembered_across_a_restart():
    station = estimator()
    play(station, DOME, Day.CLEAR, NOON, 1500)
    restarted = Estimator(SITE, Settings(), station.learned_state())
    assert (
        feed(restarted, NOON + 1800, reference=20, flux=20.5).status is Status.LEARNING
    )


@pytest.mark.parametrize("interval_s", [2, 60, 600])
@pytest.mark.parametrize("rig", [DOME, BARE_PLATE, JAR], ids=["dome", "bare", "jar"])
def test_a_swap_is_named_within_15_minutes(rig, interval_s):
    estimates = play(estimator(), rig, Day.FAIR, NOON, 900, True, interval_s)
    assert estimates[-1].status is Status.SENSORS_SWAPPED
    assert max(each.confidence for each in estimates) < 0.25


def test_a_faint_swap_is_named_after_three_hours():
    station = estimator(offset=0)
    statuses = [
        feed(
            station, NOON + 600 * step, reference=20 + step / 50, flux=18 + step / 50
        ).status
        for step in range(22)
    ]
    assert Status.SENSORS_SWAPPED not in statuses[:17]
    assert statuses[-1] is Status.SENSORS_SWAPPED


def test_a_swap_stays_named_across_a_restart_until_it_is_mended():
    station = estimator()
    play(station, DOME, Day.CLEAR, NOON, 720, swap=True)
    restarted = Estimator(SITE, Settings(), station.learned_state())
    cloudy = feed(restarted, NOON + 900, reference=20.5, flux=20)
    assert cloudy.status is Status.SENSORS_SWAPPED
    play(restarted, DOME, Day.CLEAR, NOON + 1800, 3600)
    assert restarted.defect is None


def test_a_rig_that_has_worked_and_is_then_swapped():
    station = estimator()
    play(station, DOME, Day.CLEAR, MIDNIGHT, 86400, interval_s=180)
    assert station.calibration.gain_is_known
    play(station, DOME, Day.CLEAR, NOON + 86400, 900, swap=True)
    assert station.defect is Defect.SENSORS_SWAPPED


@pytest.mark.parametrize("offset_k", [-1, 1])
@pytest.mark.parametrize(
    ("day", "obstacle"), [(Day.OVERCAST, None), (Day.CLEAR, (0, 360, 90))]
)
def test_no_false_alarm_under_overcast_or_in_the_shade(day, obstacle, offset_k):
    rig = replace(BARE_PLATE, offset_k=offset_k, obstacle=obstacle)
    estimates = play(estimator(), rig, day, NOON - 3600, 86400, interval_s=180)
    assert not {each.status for each in estimates} & ALARMS
