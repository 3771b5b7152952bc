"""A weather service's reports are evidence, and are trusted as far as they earn it."""

from functools import cache
from random import Random

import psychrolib
import pytest

from custom_components.virtual_pyranometer.engine import Channel, Site, Status, Weather
from devtools.simulator import BARE_PLATE, Day
from tests.common import NOON, estimator, feed

from .weeks import NO_WIND, PAIR_ONLY, Run, error_percent

SKIES = (Day.OVERCAST, Day.CLOUDY, Day.OVERCAST, Day.CLEAR, Day.BROKEN, Day.FAIR)
COVER = (100, 90, 100, 5, 60, 25)


@cache
def run(report=None, channels=tuple(NO_WIND)):
    return Run(8, SKIES, BARE_PLATE, interval_s=300, channels=channels, report=report)


def true_report(day, sample):
    """Hourly, and as rough as a forecast."""
    random = Random(int(day * 24))
    cloud = COVER[int(day) % 6] + random.gauss(0, 10)
    return Weather(min(100, max(0, cloud)))


def random_report(day, sample):
    random = Random(int(day * 24)).uniform
    return Weather(
        random(0, 100), random(0, 1) < 0.2, random(0, 10), random(30, 100), 1013
    )


def stuck_on_sun(day, sample):
    return Weather(0, False, 1, 30, 1030)


def stuck_on_rain(day, sample):
    return Weather(100, True, 12, 100, 980)


def other_place(day, sample):
    return true_report(day + 3, sample)


def test_true_reports_earn_trust():
    assert run(true_report).rig.forecast_trust > 0.95


@pytest.mark.parametrize("channels", [NO_WIND, PAIR_ONLY], ids=["humid", "pair"])
@pytest.mark.parametrize(
    "report", [random_report, stuck_on_sun, stuck_on_rain, other_place]
)
def test_useless_reports_cost_next_to_nothing(report, channels):
    misled, alone = run(report, tuple(channels)), run(None, tuple(channels))
    assert not misled.rig.trusts_forecast
    cost = error_percent(misled.daylight(3)) - error_percent(alone.daylight(3))
    assert cost <= 0.3


def test_reported_wind_helps_a_bare_plate():
    def report(day, sample):
        wind = round(1.5 * sample.readings[Channel.WIND])  # At 10 m, and rounded.
        return true_report(day, sample)._replace(wind_m_s=wind)

    with_wind, without = run(report), run(true_report)
    assert error_percent(with_wind.daylight(4)) < error_percent(without.daylight(4))


def test_two_plain_thermometers_get_the_air_from_the_weather():
    rig = estimator(Site(45, 0, 1500))
    rig.observe_weather(NOON, Weather(humidity_percent=60, pressure_hpa=1013.25))
    estimate = feed(rig, NOON, reference=20, flux=30)
    psychrolib.SetUnitSystem(psychrolib.SI)
    pressure_pa = psychrolib.GetStandardAtmPressure(1500)
    ratio = psychrolib.GetHumRatioFromRelHum(20, 0.6, pressure_pa)
    assert estimate.enthalpy_kj_kg == pytest.approx(
        psychrolib.GetMoistAirEnthalpy(20, ratio) / 1000, rel=0.005
    )
    assert estimate.air_density_kg_m3 == pytest.approx(
        psychrolib.GetMoistAirDensity(20, ratio, pressure_pa), rel=0.005
    )


def test_the_rig_s_own_sensors_come_first():
    readings = {"reference": 20, "flux": 30, "humidity": 40, "pressure": 990, "wind": 1}
    rig = estimator()
    rig.observe_weather(NOON, Weather(None, True, 9, 95, 1030))
    assert feed(rig, NOON, **readings) == feed(estimator(), NOON, **readings)


def test_reported_rain_wets_a_rig_without_a_hygrometer():
    rig = estimator(gain=30)
    rig.observe_weather(NOON, Weather(is_raining=True))
    assert feed(rig, NOON, reference=20, flux=23).status is Status.RAIN


def test_impossible_and_old_values_are_ignored():
    rig = estimator()
    rig.observe_weather(NOON, Weather(250, None, -1, 900, 29.9))
    assert feed(rig, NOON, reference=20, flux=30) == feed(
        estimator(), NOON, reference=20, flux=30
    )
    rig.observe_weather(NOON, Weather(humidity_percent=60))
    assert feed(rig, NOON + 7 * 3600, reference=20, flux=21).enthalpy_kj_kg is None
