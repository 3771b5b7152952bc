"""Sensors that sleep, skip a reading, report slowly, or die."""

from random import Random

import pytest

from custom_components.virtual_pyranometer.engine import Channel, Status
from devtools.simulator import Climate, Day, simulate
from tests.common import MIDNIGHT, NOON, SITE, aim, estimator, feed

STEADY = {"reference": 20, "flux": 30}
GONE = {"reference": None, "flux": None}


def wake(station, time_s, awake_s=25, every_s=30):
    for at_s in range(0, awake_s, every_s):
        estimate = feed(station, time_s + at_s, **STEADY)
    feed(station, time_s + awake_s, **GONE)
    return estimate


@pytest.mark.parametrize(
    ("cycle_s", "awake_s", "every_s"),
    [(60, 25, 30), (600, 25, 30), (600, 25, 5), (900, 600, 60), (7200, 25, 10)],
)
def test_a_sleeping_node_keeps_its_estimate(cycle_s, awake_s, every_s):
    station = estimator(gain=40)
    start_s = NOON - 2 * cycle_s
    wake(station, start_s, awake_s, every_s)
    for cycle in (1, 2, 3):
        awake = wake(station, start_s + cycle * cycle_s, awake_s, every_s)
        asleep = station.estimate(start_s + (cycle + 1) * cycle_s - 1)
        assert asleep.status is Status.OK
        assert asleep.ghi == pytest.approx(awake.ghi, rel=0.01)
        assert asleep.uncertainty > 0.99 * awake.uncertainty


def test_the_uncertainty_grows_during_a_sleep():
    station = estimator(gain=40)
    for cycle in range(20):
        wake(station, NOON + 600 * (cycle - 19))
    early, late = (station.estimate(NOON + age_s) for age_s in (30, 1200))
    assert late.uncertainty > 1.2 * early.uncertainty
    assert late.confidence < early.confidence


@pytest.mark.parametrize("sleeps", [False, True])
@pytest.mark.parametrize("gap_s", [30, 60, 600])
def test_a_dead_node_is_named_after_two_gaps_and_two_minutes(gap_s, sleeps):
    station = estimator(gain=40)
    for step in range(-9, 1):
        feed(station, NOON + step * gap_s, **STEADY)
        if sleeps or not step:
            feed(station, NOON + step * gap_s + 20, **GONE)
    overdue_s = NOON + 2 * gap_s + 120
    assert feed(station, overdue_s - 1, **GONE).status is Status.OK
    dead = station.estimate(overdue_s + 1)
    assert (dead.status, dead.ghi) == (Status.INSUFFICIENT_SENSORS, None)


def test_an_outage_is_not_taken_for_a_rhythm():
    station = estimator(gain=40)
    for minute in (*range(-400, -100), None, *range(-40, 1)):
        if minute is None:
            feed(station, NOON - 100 * 60, **GONE)
        else:
            feed(station, NOON + 60 * minute, **STEADY)
    feed(station, NOON + 60, flux=None)
    assert station.estimate(NOON + 241).faulty_channel is Channel.FLUX


def test_a_sensor_that_skips_repeats_may_blip_after_a_long_silence():
    station = estimator(gain=40)
    for minute in range(10):
        feed(station, NOON + 60 * minute, **STEADY)
    assert feed(station, NOON + 2400, reference=None).status is Status.OK


def test_a_missing_flux_reading_is_not_compared_with_newer_air():
    station = estimator(gain=40, time_constant=0)
    for minute in range(10):
        feed(station, NOON + 60 * minute, **STEADY)
    feed(station, NOON + 600, reference=21, flux=None)
    later = feed(station, NOON + 660, reference=22, flux=None)
    assert later.temperature_difference_k == pytest.approx(10)


def simulated(**climate):
    skies = (Day.FAIR, Day.BROKEN, Day.CLOUDY)
    return list(simulate(SITE, MIDNIGHT, 3 * 86400, climate=Climate(skies, **climate)))


@pytest.fixture(scope="module")
def days():
    return simulated()


def score(days, every=1, change=lambda value: value, sleeps=False):
    """Return the MAE in % and the interval's share, of each estimate until the next."""
    station, errors, truths, covered = estimator(), [], [], []
    for at, sample in enumerate(days):
        if at % every == 0:
            readings = {c.name: change(sample.readings[c]) for c in list(Channel)[:2]}
            estimate = feed(station, sample.time_s, **readings)
        elif sleeps:
            estimate = feed(station, sample.time_s, **GONE)
        if at > 1440 and estimate.sun_elevation_deg > 5:
            errors.append(abs((estimate.ghi or 0) - sample.ghi))
            truths.append(sample.ghi)
            covered.append(errors[-1] <= (estimate.uncertainty or 0))
    return 100 * sum(errors) / sum(truths), sum(covered) / len(covered)


def test_sleeping_costs_under_one_point(days):
    aim(score(days, 10, sleeps=True)[0] - score(days, 10)[0], target=1, at_worst=1.4)


def test_blips_cost_under_one_point(days):
    random = Random(0)
    blipped = score(days, change=lambda v: None if random.random() < 0.03 else v)
    assert blipped[0] < score(days)[0] + 1


@pytest.mark.parametrize("minutes", [5, 10, 30])
def test_the_interval_holds_for_slow_sensors(minutes):
    """Faster clouds make the light flip too often for any useful interval to hold."""
    days = simulated(cloud_passage_s=2400)
    assert 0.85 <= score(days, minutes)[1] <= 0.97


def uncertainty(gap_s):
    station = estimator(gain=40, offset=0)
    times_s = [NOON - gap_s * back for back in (3, 2, 1, 0)]
    return [feed(station, at_s, **STEADY) for at_s in times_s][-1].uncertainty


def test_an_hourly_mean_is_as_sure_as_a_fresh_reading():
    aim(abs(uncertainty(3600) / uncertainty(60) - 1), target=0.1, at_worst=0.15)


def test_a_reading_that_must_last_half_an_hour_is_less_sure():
    aim(uncertainty(1800) / uncertainty(60), target=2, at_worst=1.4)
