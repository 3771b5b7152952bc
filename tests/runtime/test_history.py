"""Learning from the recorder."""

import pytest
from pytest_homeassistant_custom_component.components.recorder.common import (
    async_wait_recording_done,
)

from custom_components.virtual_pyranometer.engine import (
    Channel,
    Estimator,
    LightEstimator,
    LightSettings,
    Settings,
    Weather,
)
from devtools.simulator import Climate, Day, simulate
from tests.common import NOON, SITE
from tests.home import ALL, LIGHT, UNITS, WEATHER


@pytest.fixture(autouse=True)
def recorder_first(recorder_mock):
    """The recorder must be set up before Home Assistant is."""


async def test_an_existing_rig_is_known_at_once(home, hass):
    replay = Estimator(SITE, Settings())
    climate = Climate((Day.FAIR,))
    for sample in simulate(SITE, NOON - 86400, 86400, interval_s=180, climate=climate):
        for channel, value in sample.readings.items():
            replay.observe(channel, sample.time_s, value)
            name = channel.name.lower()
            state, unit = value, UNITS[name]
            if channel is Channel.FLUX:
                state, unit = value * 1.8 + 32, "°F"
            attributes = {"unit_of_measurement": unit}
            hass.states.async_set(
                f"sensor.{name}", str(state), attributes, timestamp=sample.time_s
            )
    await async_wait_recording_done(hass)

    await home.add_station(ALL)
    assert home.state("status") == "ok"
    assert home.number("gain") == pytest.approx(replay.calibration.gain_w_m2k, rel=0.01)
    assert home.number("lag") == pytest.approx(replay.calibration.time_constant_s, 0.1)


async def test_an_empty_recorder_teaches_nothing(home):
    await home.report(reference=15, flux=30)
    await home.add_station()
    assert home.state("status") == "learning"


async def test_the_history_of_the_weather_and_the_light_is_learned(home, hass):
    rig, light = Estimator(SITE, Settings()), LightEstimator(SITE, LightSettings())
    climate = Climate((Day.CLEAR,))
    samples = simulate(SITE, NOON - 86400, 86400, interval_s=300, climate=climate)
    for count, (time_s, readings, ghi) in enumerate(samples):
        if not count % 12:  # Only an attribute changes.
            attributes = {"cloud_coverage": count // 12, "humidity": 50}
            hass.states.async_set(WEATHER, "sunny", attributes, timestamp=time_s)
            report = Weather(count // 12, False, humidity_percent=50)
            rig.observe_weather(time_s, report)
            light.observe_weather(time_s, report)
        for channel in (Channel.REFERENCE, Channel.FLUX):
            rig.observe(channel, time_s, readings[channel])
            hass.states.async_set(
                f"sensor.{channel.name.lower()}",
                str(readings[channel]),
                {"unit_of_measurement": "°C"},
                force_update=True,
                timestamp=time_s,
            )
        watts = round(4 * ghi) or None
        light.observe(time_s, watts)
        value, unit = (watts, "W") if count < 100 else (watts and watts / 1000, "kW")
        attributes = {"unit_of_measurement": unit}
        state = str(value or "unavailable")
        hass.states.async_set(
            LIGHT, state, attributes, force_update=True, timestamp=time_s
        )
    await async_wait_recording_done(hass)

    station = (await home.add_station(light=LIGHT, weather=WEATHER)).runtime_data
    for ours, replay in ((station.pairs[0], rig), (station.light_sensor, light)):
        learned, expected = (
            [(entry.time_s, entry.cloud_percent) for entry in state.summary.entries]
            for state in (ours.estimator.learned_state(), replay.learned_state())
        )
        assert learned == expected
        assert ours.estimator.calibration.gain_is_known
        assert len({cloud for _, cloud in learned}) > 10
        assert ours.estimator.calibration.gain_w_m2k == pytest.approx(
            replay.calibration.gain_w_m2k, rel=0.01
        )
