"""A Home Assistant in this process, with its clock set by the simulator."""

import asyncio
from collections.abc import AsyncIterator, Iterable
from contextlib import asynccontextmanager
from datetime import UTC, datetime
from tempfile import TemporaryDirectory
from typing import Any
from unittest.mock import patch

from homeassistant import bootstrap, config_entries, loader
from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, ServiceCall, callback
from homeassistant.data_entry_flow import FlowResultType
from homeassistant.helpers.config_validation import ensure_list
from homeassistant.setup import async_setup_component

from custom_components.virtual_pyranometer.const import DOMAIN
from custom_components.virtual_pyranometer.engine import TEMPERATURES, Channel
from devtools.simulator import Sample

from .figures import SITE

_UNITS = dict(zip(Channel, ("°C", "°C", "%", "hPa", "m/s"), strict=True))
_DEVICES: dict[str, tuple[str, dict[str, Any]]] = {
    "weather.home": (
        "partlycloudy",
        {
            "cloud_coverage": 50,
            "humidity": 60,
            "wind_speed": 9,
            "wind_speed_unit": "km/h",
        },
    ),
    "cover.blind": ("open", {"current_position": 100, "supported_features": 15}),
    "climate.room": ("heat", {"temperature": 21, "supported_features": 1}),
}
FURTHER_PAIRS = [f"pair_{number}_" for number in range(2, 9)]
"""The prefixes of the sensors of a large station's further pairs."""
_COMMANDS = (("cover", "set_cover_position"), ("climate", "set_temperature"))
_SET = {"position": "current_position", "temperature": "temperature"}


class Home:
    """Writes simulated samples to sensor entities."""

    def __init__(self, hass: HomeAssistant, start_s: float) -> None:
        self.hass = hass
        self.now_s = start_s

    async def add_station(self, channels: Iterable[Channel], **fields: str) -> None:
        """Add a station with its defaults."""
        flows = self.hass.config_entries.flow
        flow = await flows.async_init(DOMAIN, context={"source": "user"})
        await flows.async_configure(flow["flow_id"], {"next_step_id": "entities"})
        await flows.async_configure(
            flow["flow_id"], {c.value: f"sensor.{c}" for c in channels} | fields
        )
        await self.hass.async_block_till_done(wait_background_tasks=True)

    async def add_full_station(self, channels: Iterable[Channel]) -> None:
        """Add a station with a weather entity, four walls, a blind and a thermostat."""
        hass = self.hass
        for entity_id, (state, attributes) in _DEVICES.items():
            hass.states.async_set(entity_id, state, attributes)
        for domain, service in _COMMANDS:
            hass.services.async_register(domain, service, self._obey)
        await self.add_station(channels, weather="weather.home")
        (entry,) = hass.config_entries.async_entries(DOMAIN)
        for azimuth in (0, 90, 270, 180):
            wall = {"name": f"Wall {azimuth}", "tilt": 90, "azimuth": azimuth}
            await self._add(entry, "surface", wall | {"area": 2, "efficiency": 60})
        south = {"window": list(entry.subentries)[-1]}
        await self._add(entry, "blind", south | {"blind": "cover.blind"})
        await self._add(entry, "thermostat", south | {"thermostat": "climate.room"})

    async def add_mansion(self) -> None:
        """Add a station with 8 pairs, 40 windows, 30 blinds and 15 thermostats."""
        await self.add_full_station(Channel)
        (entry,) = self.hass.config_entries.async_entries(DOMAIN)
        for prefix in FURTHER_PAIRS:
            sensors = {c.value: f"sensor.{prefix}{c}" for c in TEMPERATURES}
            await self._add(entry, "pair", {"next_step_id": "entities"}, sensors)
        for number in range(36):
            await self.add_window(f"Window {number}", 10 * number)
        windows = entry.get_subentries_of_type("surface")[4:]
        for kind, model, count in (
            ("blind", "cover.blind", 29),
            ("thermostat", "climate.room", 14),
        ):
            for number in range(count):
                self.hass.states.async_set(
                    entity_id := f"{model}_{number}", *_DEVICES[model]
                )
                window = windows[number if kind == "blind" else -number - 1]
                await self._add(
                    entry, kind, {kind: entity_id, "window": window.subentry_id}
                )

    async def add_window(self, name: str, azimuth: float) -> None:
        """Add a window with a size and a neighbouring house."""
        (entry,) = self.hass.config_entries.async_entries(DOMAIN)
        house = {"from_azimuth": 60, "to_azimuth": 100, "obstacle_angle": 15}
        size = {"kind": "window", "area": 2, "efficiency": 60}
        plane = {"name": name, "tilt": 90, "azimuth": azimuth}
        await self._add(
            entry, "surface", plane | size | {"surroundings": {"obstacles": [house]}}
        )

    async def _add(self, entry: ConfigEntry, kind: str, *forms: dict[str, Any]) -> None:
        flows = self.hass.config_entries.subentries
        flow = await flows.async_init(
            (entry.entry_id, kind), context={"source": "user"}
        )
        for fields in forms:
            result = await flows.async_configure(flow["flow_id"], fields)
        if result["type"] is not FlowResultType.CREATE_ENTRY:
            raise RuntimeError(f"cannot add a {kind}: {result}")
        await self.hass.async_block_till_done(wait_background_tasks=True)

    @callback
    def _obey(self, call: ServiceCall) -> None:
        entity_id = ensure_list(call.data["entity_id"])[0]
        state, attributes = _DEVICES[entity_id.partition("_")[0]]
        changed = {
            name: call.data[key] for key, name in _SET.items() if key in call.data
        }
        self.hass.states.async_set(
            entity_id, state, attributes | changed, context=call.context
        )

    async def add_derivatives(self, channels: Iterable[Channel], prefix: str) -> None:
        """Add a `derivative` helper of Home Assistant for each sensor."""
        helpers: list[dict[str, Any]] = [
            {
                "platform": "derivative",
                "source": f"sensor.{prefix}{c}",
                "name": f"slope {c}",
            }
            for c in channels
        ]
        await async_setup_component(self.hass, "sensor", {"sensor": helpers})
        await self.hass.async_block_till_done()

    async def play_mansion(self, sample: Sample) -> None:
        """Write one sample to all the pairs of a large station."""
        await self.play(sample, Channel)
        for prefix in FURTHER_PAIRS:
            await self.play(sample, TEMPERATURES, prefix)
        await self.hass.async_block_till_done(wait_background_tasks=True)

    async def play(
        self, sample: Sample, channels: Iterable[Channel], prefix: str = ""
    ) -> None:
        """Write the states of one sample, and let the event loop process them."""
        self.now_s = sample.time_s
        for channel in channels:
            self.hass.states.async_set(
                f"sensor.{prefix}{channel}",
                str(sample.readings[channel]),
                {"unit_of_measurement": _UNITS[channel]},
            )
            await asyncio.sleep(0)


@asynccontextmanager
async def running_home(start_s: float) -> AsyncIterator[Home]:
    """Yield a home without recorder or network. Its timers use the simulated time."""
    with TemporaryDirectory() as folder:
        hass = HomeAssistant(folder)
        home, loop = Home(hass, start_s), asyncio.get_running_loop()
        real_time = loop.time
        with (
            patch("time.time", lambda: home.now_s),
            patch(
                "homeassistant.util.dt.utcnow",
                lambda: datetime.fromtimestamp(home.now_s, UTC),
            ),
            patch.object(loop, "time", lambda: real_time() + home.now_s - start_s),
        ):
            hass.config.skip_pip = True
            hass.config.latitude, hass.config.longitude = SITE.latitude, SITE.longitude
            loader.async_setup(hass)
            hass.config_entries = config_entries.ConfigEntries(hass, {})
            await bootstrap.async_load_base_functionality(hass)
            await hass.async_start()
            try:
                yield home
            finally:
                await hass.async_stop()
