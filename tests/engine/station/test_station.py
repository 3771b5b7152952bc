"""The station is its parts put together, and treats its witnesses alike."""

from math import isnan
import re

import pytest

from custom_components.virtual_pyranometer.engine import (
    Array,
    Channel,
    Estimator,
    Fusion,
    LightEstimator,
    LightSettings,
    Settings,
    Station,
    Status,
    Surface,
    Weather,
)
from devtools.simulator import simulate
from tests.common import NOON, ROOT, SITE


def test_it_gives_what_its_parts_give():
    station = Station(SITE, Settings(), Settings(gain=40), LightSettings())
    pairs = [Estimator(SITE, Settings()), Estimator(SITE, Settings(gain=40))]
    light, array, fusion = LightEstimator(SITE, LightSettings()), Array(2), Fusion()
    for time_s, readings, ghi in simulate(SITE, NOON - 7200, 14400):
        for each in (station, light, *pairs):
            each.observe_weather(time_s, Weather(cloud_percent=50))
        for index, pair in enumerate(pairs):
            for channel, value in readings.items():
                station.observe(channel, time_s, value, index)
                pair.observe(channel, time_s, value)
        station.observe_light(time_s, 110 * ghi)
        light.observe(time_s, 110 * ghi)
        rig = array.combine([pair.estimate(time_s) for pair in pairs]).estimate
        now = station.update(time_s)
        assert now.estimate == fusion.combine(rig, light.estimate(time_s))
    assert now.irradiance_on(Surface("Ground", 0, 0)) == pytest.approx(now.estimate.ghi)
    assert now.condition is not None


@pytest.mark.parametrize("settings", [(), (LightSettings(), Settings())])
def test_wrong_witnesses_are_refused(settings):
    with pytest.raises(ValueError, match="one light sensor after them"):
        Station(SITE, *settings)


def test_a_light_reading_needs_a_light_sensor():
    with pytest.raises(ValueError, match="no light sensor"):
        Station(SITE, Settings()).observe_light(NOON, 1)


@pytest.mark.parametrize(
    "settings", [Settings(), LightSettings()], ids=["pair", "light"]
)
def test_each_witness_notices_a_clock_that_goes_back(settings):
    station = Station(SITE, settings)
    for step, time_s in enumerate([*range(0, 3600, 60), 600, 660, 720]):
        if station.light:
            station.observe_light(NOON + time_s, 90_000 + step)
        else:
            station.observe(Channel.REFERENCE, NOON + time_s, 20 + step / 100)
            station.observe(Channel.FLUX, NOON + time_s, 40 + step / 100)
    estimate = station.update(NOON + 720).estimate
    assert (estimate.status, estimate.confidence <= 0.5) == (Status.CLOCK_JUMP, True)


def test_a_light_sets_a_stuck_humidity_aside():
    station = Station(SITE, LightSettings())
    for time_s in range(-8 * 3600, 0, 300):
        station.observe_weather(NOON + time_s, Weather(humidity_percent=60))
        station.observe_light(NOON + time_s, 30_000 + time_s)
    entries = station.light.learned_state().summary.entries
    assert entries[0].humidity_percent == 60
    assert isnan(entries[-1].humidity_percent)


def test_the_example_in_the_manual_runs(capsys):
    (code,) = re.findall(
        r"```python\n(.*?)```", (ROOT / "docs/development.md").read_text(), re.DOTALL
    )
    exec(
        code.replace(
            "virtual_pyranometer", "custom_components.virtual_pyranometer.engine"
        )
    )
    assert 300 < float(capsys.readouterr().out) < 1000
