from homeassistant.core import callback
import pytest

from custom_components.virtual_pyranometer.const import DOMAIN
from custom_components.virtual_pyranometer.controls.hub import HUB, async_setup_controls
from tests.home import PLAIN


class Room:
    """A station with a skylight, whose irradiance is 50 W/m² for each kelvin."""

    def __init__(self, home, entry, outdoor_c=15):
        self.outdoor_c = outdoor_c
        self.home, self.hass, self.entry = home, home.hass, entry
        (self.window,) = entry.subentries
        self.subentry_id = None

    async def form(self, kind, subentry_id=None):
        context = {"source": "user"}
        if subentry_id:
            context = {"source": "reconfigure", "subentry_id": subentry_id}
        flows = self.hass.config_entries.subentries
        return await flows.async_init((self.entry.entry_id, kind), context=context)

    async def control(self, kind, entity_id, awning=None, **fields):
        fields = {kind: entity_id, "window": self.window, **fields}
        result = await self.home.submit(await self.form(kind), fields)
        if result.get("step_id") == "awning":
            result = await self.home.submit(result, awning or {})
        self.subentry_id = list(self.entry.subentries)[-1]
        return result

    async def shine(self, w_m2, minutes):
        air_c = self.outdoor_c
        await self.home.hold(60 * minutes, reference=air_c, flux=air_c + w_m2 / 50)

    async def call(self, action, entity_id, **data):
        data["entity_id"] = entity_id
        await self.hass.services.async_call(*action.split("."), data, blocking=True)
        await self.home.settle()

    def reason(self, name):
        return self.hass.states.get(f"sensor.{name}_reason")

    async def restart(self, after_s=0):
        """Keep only what is on disk."""
        await self.hass.config_entries.async_unload(self.entry.entry_id)
        await self.home.settle()
        old = self.hass.data[HUB]
        old._claims, old._controllers = {}, []  # noqa: SLF001
        old._watch()  # noqa: SLF001
        await self.home.wait(after_s)
        await async_setup_controls(self.hass)
        await self.hass.config_entries.async_setup(self.entry.entry_id)
        await self.home.settle()

    async def fix(self, key, answer):
        """Go through the dialog of a repair."""
        return await self.home.answer_repair(await self.home.open_repair(key), answer)

    def repairs(self):
        return [issue.translation_key for issue in self.home.repairs().values()]


@pytest.fixture
async def room(home):
    await home.report(reference=15, flux=16)
    entry = await home.add_station(options=PLAIN)
    await home.save_surface(entry, name="Skylight", tilt=0, azimuth=180)
    return Room(home, entry)


@pytest.fixture
def logbook(home):
    messages = []
    home.hass.bus.async_listen(
        "logbook_entry", callback(lambda e: messages.append(e.data["message"]))
    )
    return messages


STORE = f"{DOMAIN}.controls"
