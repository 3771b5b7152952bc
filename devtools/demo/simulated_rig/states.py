"""Writes the past and the current states of the simulated sensors."""

from typing import NamedTuple

from homeassistant.const import STATE_UNAVAILABLE
from homeassistant.core import HomeAssistant, State
from homeassistant.helpers import restore_state
from homeassistant.helpers.recorder import get_instance
from homeassistant.util import dt as dt_util

from custom_components.virtual_pyranometer.engine import (
    Channel,
    Site,
    Weather,
)
from custom_components.virtual_pyranometer.engine.daylight.total import Total
from devtools.demo.inputs import Moment

from .estimates import STATIONS, past_estimates


class _Sensor(NamedTuple):
    entity_id: str
    name: str
    device_class: str
    unit: str

    def write(self, hass: HomeAssistant, time_s: float, value: float | None) -> None:
        attributes = {
            "friendly_name": self.name,
            "device_class": self.device_class,
            "unit_of_measurement": self.unit,
        }
        state = STATE_UNAVAILABLE if value is None else str(value)
        hass.states.async_set(self.entity_id, state, attributes, timestamp=time_s)


SOURCES = {
    Channel.REFERENCE: _Sensor("sensor.rig_shield", "Shield", "temperature", "°C"),
    Channel.FLUX: _Sensor("sensor.rig_absorber", "Absorber", "temperature", "°C"),
    Channel.HUMIDITY: _Sensor("sensor.rig_humidity", "Humidity", "humidity", "%"),
    Channel.PRESSURE: _Sensor("sensor.rig_pressure", "Pressure", "pressure", "hPa"),
    Channel.WIND: _Sensor("sensor.rig_wind", "Wind", "wind_speed", "m/s"),
}
PLATE = {
    Channel.REFERENCE: _Sensor(
        "sensor.plate_shield", "Plate shield", "temperature", "°C"
    ),
    Channel.FLUX: _Sensor("sensor.plate_absorber", "Plate", "temperature", "°C"),
}
LUX = _Sensor("sensor.garden_illuminance", "Garden light", "illuminance", "lx")
INVERTER = _Sensor("sensor.inverter_power", "Inverter", "power", "kW")
WEATHER, COLD_WEATHER = "weather.home", "weather.winter"
ROOM = _Sensor("sensor.winter_room", "Winter room", "temperature", "°C")
# Small, because the time for a commit grows with the square of its size.
_MOMENTS_PER_COMMIT = 10
_W_PER_KW = 1000
_CONDITIONS = {"sunny": 25, "partlycloudy": 75, "cloudy": 100}  # Up to this % of cloud.
_TRUTH = _Sensor("sensor.simulated_truth", "Simulated truth", "irradiance", "W/m²")
_ESTIMATES = [
    _Sensor(f"sensor.{station}_irradiance", "Irradiance", "irradiance", "W/m²")
    for station in STATIONS
]


def publish(hass: HomeAssistant, moment: Moment) -> None:
    """Write the readings and the true GHI of one moment."""
    time_s = moment.rig.time_s
    for sensors, readings in ((SOURCES, moment.rig.readings), (PLATE, moment.plate)):
        for channel, value in readings.items():
            sensors[channel].write(hass, time_s, value)
    LUX.write(hass, time_s, moment.illuminance_lx)
    INVERTER.write(hass, time_s, moment.power_kw)
    _write_weather(hass, time_s, moment.weather)
    _TRUTH.write(hass, time_s, moment.rig.ghi)
    # It says nothing of the clouds, so it changes no estimate.
    cold = {"friendly_name": "Winter", "temperature": -2, "temperature_unit": "°C"}
    hass.states.async_set(COLD_WEATHER, "windy", cold, timestamp=time_s)
    if slider := hass.states.get("input_number.winter_room"):
        ROOM.write(hass, time_s, float(slider.state))


def _write_weather(hass: HomeAssistant, time_s: float, report: Weather) -> None:
    cloud_percent = report.cloud_percent or 0
    condition = next(name for name, top in _CONDITIONS.items() if cloud_percent <= top)
    attributes = {
        "friendly_name": "Simulated forecast",
        "cloud_coverage": cloud_percent,
        "humidity": report.humidity_percent,
        "pressure": report.pressure_hpa,
        "pressure_unit": "hPa",
        "wind_speed": report.wind_m_s,
        "wind_speed_unit": "m/s",
    }
    hass.states.async_set(WEATHER, condition, attributes, timestamp=time_s)


async def record_past(
    hass: HomeAssistant, site: Site, older: list[Moment], charted: list[Moment]
) -> None:
    """Fill the recorder as if the stations had been running during these moments."""
    rows = await hass.async_add_executor_job(past_estimates, site, older + charted)
    for count, (moment, row) in enumerate(zip(older + charted, rows, strict=True)):
        publish(hass, moment)
        if count >= len(older):
            for sensor, ghi in zip(_ESTIMATES, row, strict=True):
                sensor.write(hass, moment.rig.time_s, round(ghi or 0, 1))
        if not count % _MOMENTS_PER_COMMIT:
            await get_instance(hass).async_block_till_done()
    await _restore_today(hass, charted, rows[len(older) :])
    for sensor in _ESTIMATES:
        hass.states.async_remove(sensor.entity_id)  # Frees the id for the real entity.


async def _restore_today(
    hass: HomeAssistant, moments: list[Moment], rows: list[list[float | None]]
) -> None:
    """Store today's irradiations as the states that their sensors restore at start."""
    midnight = dt_util.as_utc(dt_util.start_of_local_day())
    states = []
    for index, station in enumerate(STATIONS):
        total = Total()
        for moment, row in zip(moments, rows, strict=True):
            total.update(moment.rig.time_s, (row[index] or 0) / _W_PER_KW)
        stored = {"version": 1, "value": total.value, "since": midnight.isoformat()}
        state = restore_state.StoredState(
            State(f"sensor.{station}_irradiation_today", "0"),
            restore_state.RestoredExtraData(stored),
            dt_util.utcnow(),
        )
        states.append(state.as_dict())
    data = restore_state.async_get(hass)
    await data.store.async_save(states)
    await data.async_load()
