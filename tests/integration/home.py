"""Drives a test instance of Home Assistant as a home with a rig would."""

from datetime import UTC, datetime

from pytest_homeassistant_custom_component.common import (
    MockConfigEntry,
    async_fire_time_changed,
)

from custom_components.virtual_pyranometer.const import DOMAIN
from custom_components.virtual_pyranometer.engine import Channel

UNITS = {
    "reference": "°C",
    "flux": "°C",
    "humidity": "%",
    "pressure": "hPa",
    "wind": "m/s",
}
ALL = {Channel[name.upper()].value: f"sensor.{name}" for name in UNITS}
PAIR = {"reference_temperature": "sensor.reference", "flux_temperature": "sensor.flux"}
# At 15 °C and sea level these give exactly 50 W/m² per kelvin.
PLAIN = {"method": "fixed", "gain": 50, "offset": 0, "time_constant": 0}


class Home:
    def __init__(self, hass, freezer):
        self.hass = hass
        self._freezer = freezer

    async def add_station(self, sensors=PAIR, options=None, **data):
        entry = MockConfigEntry(
            domain=DOMAIN,
            title="Virtual Pyranometer",
            data={"source": "entities", "absorber": "flat", **sensors, **data},
            options=options or {},
        )
        entry.add_to_hass(self.hass)
        await self.hass.config_entries.async_setup(entry.entry_id)
        await self.settle()
        return entry

    async def report(self, **readings):
        """Set sensors by name, to a value or to a (value, unit) tuple."""
        for name, reading in readings.items():
            value, unit = (
                reading if isinstance(reading, tuple) else (reading, UNITS[name])
            )
            self.hass.states.async_set(
                f"sensor.{name}", str(value), {"unit_of_measurement": unit}
            )
        await self.settle()

    async def play(self, sample):
        await self.move_to(sample.time_s)
        await self.report(**{c.name.lower(): v for c, v in sample.readings.items()})

    async def move_to(self, time_s):
        self._freezer.move_to(datetime.fromtimestamp(time_s, UTC))
        async_fire_time_changed(self.hass)
        await self.settle()

    async def wait(self, seconds):
        await self.move_to(datetime.now(UTC).timestamp() + seconds)

    async def settle(self):
        await self.hass.async_block_till_done(wait_background_tasks=True)

    def entity(self, key, domain="sensor"):
        return self.hass.states.get(f"{domain}.virtual_pyranometer_{key}")

    def state(self, key):
        return self.entity(key).state

    def number(self, key):
        return float(self.state(key))
