"""A motor, and what it takes to set up the integration that talks to it."""

from contextlib import ExitStack
import json
from pathlib import Path
from unittest.mock import patch

from homeassistant.const import Platform
from homeassistant.core import callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.event import async_call_later
from pytest_homeassistant_custom_component.common import MockConfigEntry

COVER = "cover.shade"
TRAVEL_S = 40
LEVEL, SHUT = 0, 75


class Bench:
    """The hardware as someone in the room sees it. A subclass adds its protocol."""

    domain = None
    out = 0
    """How far it hangs down or reaches out, in percent. At 0 it gives no shade."""
    slats = None
    """Their angle in degrees. Some can also shut the other way, at -SHUT."""
    travels = True
    travel_turns_slats = False
    is_awning = False
    is_one_way = False
    retracted_position = None
    """What its owner has to tell the form, because the integration cannot know."""
    error = None
    """What the transport raises while `is_broken`. If None, commands are lost."""

    def __init__(self, home, request):
        self.home, self.hass, self.request = home, home.hass, request
        self.commands = []
        self.is_broken = False
        self.target = None
        self._cancel_arrival = lambda: None
        self._patches = ExitStack()

    async def connect(self):
        """Fake the transport, and return the fields of the config entry."""
        raise NotImplementedError

    def report(self):
        """Tell Home Assistant what the device would tell it now."""

    def receive(self, out=None, slats=None):
        """Take a command from Home Assistant."""
        if not self.is_broken:
            self.commands.append((out, slats))
            self.drive(out, slats)
        elif self.error:
            raise self.error

    async def wall_switch(self, out=None, slats=None):
        """Start a move that does not come from Home Assistant."""
        self.drive(out, slats)
        await self.home.settle()

    def drive(self, out, slats):
        if out is not None and self.target is not None:
            self._cancel_arrival()
            self.out, self.target = (self.out + self.target) // 2, None
        if out is not None and out != self.out:
            self.target = out
            if slats is None and self.travel_turns_slats:
                slats = SHUT if out > self.out else LEVEL
            self._cancel_arrival = async_call_later(self.hass, TRAVEL_S, self.arrive)
        if slats is not None:
            self.slats = slats
        self.report()

    @callback
    def arrive(self, _now=None):
        self._cancel_arrival()
        self.out, self.target = self.target, None
        self.report()

    @property
    def motion(self):
        """Return "out", "in" or None."""
        if self.target is None:
            return None
        return "out" if self.target > self.out else "in"

    @property
    def is_shading(self):
        return self.out == 100 if self.travels else abs(self.slats) == SHUT

    def patch(self, target, *args, **kwargs):
        return self._patches.enter_context(patch(target, *args, **kwargs))

    def only_covers(self):
        self.patch(
            f"homeassistant.components.{self.domain}.PLATFORMS", [Platform.COVER]
        )

    def configure(self, **cover):
        """Write the cover to configuration.yaml."""
        config = {self.domain: {"cover": [cover]}}
        Path(self.hass.config.path("configuration.yaml")).write_text(json.dumps(config))

    async def start(self):
        self.entry = MockConfigEntry(domain=self.domain, **await self.connect())
        self.entry.add_to_hass(self.hass)
        assert await self.hass.config_entries.async_setup(self.entry.entry_id)
        await self.home.settle()
        (entity_id,) = self.hass.states.async_entity_ids("cover")
        entity = er.async_get(self.hass).async_update_entity(
            entity_id, new_entity_id=COVER, name="Shade"
        )
        assert entity.platform == self.domain
        await self._come_online()

    async def reload(self):
        await self.home.reload(self.entry)
        await self._come_online()

    async def stop(self):
        with self._patches:
            self._cancel_arrival()
            await self.hass.config_entries.async_unload(self.entry.entry_id)
            await self.home.settle()

    async def _come_online(self):
        await self.home.settle()
        self.report()
        await self.home.wait(30)
