"""Writes the simulated rig's states, past and present."""

import asyncio
from typing import NamedTuple

from homeassistant.core import HomeAssistant

from custom_components.virtual_pyranometer.engine import (
    Channel,
    Estimator,
    Settings,
    Site,
)
from simulator import Sample


class _Sensor(NamedTuple):
    entity_id: str
    name: str
    device_class: str
    unit: str

    def write(self, hass: HomeAssistant, time_s: float, value: float) -> None:
        attributes = {
            "friendly_name": self.name,
            "device_class": self.device_class,
            "unit_of_measurement": self.unit,
        }
        hass.states.async_set(self.entity_id, str(value), attributes, timestamp=time_s)


SOURCES = {
    Channel.REFERENCE: _Sensor("sensor.rig_shield", "Shield", "temperature", "°C"),
    Channel.FLUX: _Sensor("sensor.rig_absorber", "Absorber", "temperature", "°C"),
    Channel.HUMIDITY: _Sensor("sensor.rig_humidity", "Humidity", "humidity", "%"),
    Channel.PRESSURE: _Sensor("sensor.rig_pressure", "Pressure", "pressure", "hPa"),
    Channel.WIND: _Sensor("sensor.rig_wind", "Wind", "wind_speed", "m/s"),
}
_TRUTH = _Sensor("sensor.simulated_truth", "Simulated truth", "irradiance", "W/m²")
_ESTIMATE = _Sensor(
    "sensor.virtual_pyranometer_irradiance", "Irradiance", "irradiance", "W/m²"
)


def publish(hass: HomeAssistant, sample: Sample) -> None:
    """Write the readings and the truth of one sample."""
    for channel, value in sample.readings.items():
        SOURCES[channel].write(hass, sample.time_s, value)
    _TRUTH.write(hass, sample.time_s, sample.ghi)


async def record_past(
    hass: HomeAssistant, site: Site, older: list[Sample], charted: list[Sample]
) -> None:
    """Give the recorder what it would hold had the station been running all along."""
    estimates = await hass.async_add_executor_job(_estimates, site, older + charted)
    for sample in older:
        for channel, value in sample.readings.items():
            SOURCES[channel].write(hass, sample.time_s, value)
        await asyncio.sleep(0)
    for sample, ghi in zip(charted, estimates[len(older) :], strict=True):
        publish(hass, sample)
        _ESTIMATE.write(hass, sample.time_s, round(ghi or 0, 1))
        await asyncio.sleep(0)
    hass.states.async_remove(_ESTIMATE.entity_id)  # Frees the id for the real entity.


def _estimates(site: Site, samples: list[Sample]) -> list[float | None]:
    estimator = Estimator(site, Settings())
    estimates = []
    for sample in samples:
        for channel, value in sample.readings.items():
            estimator.observe(channel, sample.time_s, value)
        estimates.append(estimator.estimate(sample.time_s).ghi)
    return estimates
