"""Drives a test instance of Home Assistant as a home with a rig would."""

import asyncio
from datetime import UTC, datetime

from homeassistant.components.repairs import repairs_flow_manager
from homeassistant.helpers import entity_registry as er, issue_registry as ir
from homeassistant.setup import async_setup_component
from pytest_homeassistant_custom_component.common import (
    MockConfigEntry,
    async_fire_time_changed,
    flush_store,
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
LIGHT, WEATHER = "sensor.light", "weather.home"
ALONE = {"source": "light", "light": LIGHT}
# At 15 °C and sea level these give exactly 50 W/m² per kelvin.
PLAIN = {"method": "fixed", "gain": 50, "offset": 0, "time_constant": 0}


def labels(form, field):
    """Return what a form's list of choices shows."""
    return [o["label"] for o in form["data_schema"].schema[field].config["options"]]


def suggestions(form):
    """Return what a form is filled in with, outside its sections."""
    return {
        str(key): value
        for key in form["data_schema"].schema
        if (value := (key.description or {}).get("suggested_value"))
    }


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

    async def start_flow(self, source):
        """Add the integration, up to a source's first form."""
        flows = self.hass.config_entries.flow
        menu = await flows.async_init(DOMAIN, context={"source": "user"})
        assert list(menu["menu_options"]) == [
            "entities",
            "i2c",
            "esphome_stream",
            "light",
        ]
        return await self.submit(menu, {"next_step_id": source})

    async def start_pair_flow(self, entry, source=None, subentry_id=None):
        """Start to add a pair, or to change the one given."""
        menu = await self.start_subentry_flow(entry, "pair", subentry_id)
        return await self.submit(menu, {"next_step_id": source}) if source else menu

    async def submit(self, form, fields):
        entries = self.hass.config_entries
        flows = entries.flow if form["handler"] == DOMAIN else entries.subentries
        result = await flows.async_configure(form["flow_id"], fields)
        await self.settle()
        return result

    async def start_subentry_flow(self, entry, kind, subentry_id=None):
        context = {"source": "user"}
        if subentry_id is not None:
            context = {"source": "reconfigure", "subentry_id": subentry_id}
        flows = self.hass.config_entries.subentries
        return await flows.async_init((entry.entry_id, kind), context=context)

    async def save_surface(self, entry, subentry_id=None, **fields):
        """Add a surface through its flow, or change the one given."""
        form = await self.start_subentry_flow(entry, "surface", subentry_id)
        return await self.submit(form, fields)

    async def enable(self, entry):
        """Enable all of a station's entities."""
        registry = er.async_get(self.hass)
        for entity in er.async_entries_for_config_entry(registry, entry.entry_id):
            registry.async_update_entity(entity.entity_id, disabled_by=None)
        await self.hass.config_entries.async_reload(entry.entry_id)
        await self.settle()

    def register(self, name, unique_id=None):
        """Give `sensor.<name>` an entry in the entity registry."""
        return er.async_get(self.hass).async_get_or_create(
            "sensor", "test", unique_id or name, suggested_object_id=name
        )

    async def press(self, key):
        button = {"entity_id": f"button.virtual_pyranometer_{key}"}
        await self.hass.services.async_call("button", "press", button, blocking=True)
        await self.settle()

    async def reload(self, entry):
        await self.hass.config_entries.async_reload(entry.entry_id)
        await self.settle()

    async def restart(self, entry):
        """Start a station again, with the repairs that a restart reads from disk."""
        await self.hass.config_entries.async_unload(entry.entry_id)
        issues = ir.async_get(self.hass)
        await flush_store(issues._store)  # noqa: SLF001
        await issues._async_load()  # noqa: SLF001
        await self.hass.config_entries.async_setup(entry.entry_id)
        await self.settle()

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

    async def shine(self, value, unit="lx", entity_id=LIGHT, **attributes):
        """Set the light sensor. It keeps its unit while it is unavailable."""
        attributes["unit_of_measurement"] = unit
        self.hass.states.async_set(entity_id, str(value), attributes)
        await self.settle()

    async def forecast(self, condition="sunny", entity_id=WEATHER, **attributes):
        self.hass.states.async_set(entity_id, condition, attributes)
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

    async def hold(self, seconds, step_s=60, **readings):
        """Report the same readings again and again."""
        await self.report(**readings)
        for _ in range(int(seconds / step_s)):
            await self.wait(step_s)
            await self.report(**readings)

    async def tick(self, seconds):
        """Let time pass while an automation waits, which `settle` would wait for."""
        for step_s in (0, seconds):
            self._freezer.tick(step_s)
            async_fire_time_changed(self.hass)
            for _ in range(30):
                await asyncio.sleep(0)

    async def settle(self):
        await self.hass.async_block_till_done(wait_background_tasks=True)

    def repairs(self):
        issues = ir.async_get(self.hass).issues
        return {
            id_: issue
            for (domain, id_), issue in issues.items()
            if domain == DOMAIN and issue.active
        }

    async def open_repair(self, key):
        """Open the dialog of the one repair of this kind."""
        assert await async_setup_component(self.hass, "repairs", {})
        (id_,) = (k for k, v in self.repairs().items() if v.translation_key == key)
        flows = repairs_flow_manager(self.hass)
        return await flows.async_init(DOMAIN, context={"issue_id": id_})

    async def answer_repair(self, dialog, answer=None):
        flows = repairs_flow_manager(self.hass)
        result = await flows.async_configure(dialog["flow_id"], answer or {})
        await self.settle()
        return result

    def complaints(self):
        """Return the kind of each repair, by the sensor that it names."""
        return {
            issue.translation_placeholders["entity_id"]: issue.translation_key
            for issue in self.repairs().values()
        }

    def entity(self, key, domain="sensor"):
        return self.hass.states.get(f"{domain}.virtual_pyranometer_{key}")

    def state(self, key):
        return self.entity(key).state

    def number(self, key):
        return float(self.state(key))


def record(hass, samples, **renamed):
    """Write a simulated past to the recorder, with some sensors under other names."""
    for time_s, readings, _ in samples:
        for channel in (Channel.REFERENCE, Channel.FLUX):
            name = channel.name.lower()
            hass.states.async_set(
                f"sensor.{renamed.get(name, name)}",
                str(readings[channel]),
                {"unit_of_measurement": "°C"},
                timestamp=time_s,
            )
