"""What all benches have in common."""

from typing import NamedTuple

from homeassistant.config_entries import ConfigEntryState
from pytest_homeassistant_custom_component.common import MockConfigEntry

STUDY = "climate.study"
DAY_C, NIGHT_C = 21, 16


class Truth(NamedTuple):
    """What a device does, whatever Home Assistant shows."""

    set_points_c: tuple
    mode: str = "heat"
    hold: str | None = None  # What keeps its schedule from running.
    other_room: tuple = ()


class Bench:
    """A thermostat in the study. A subclass has these members too.

    `connect(hass, monkeypatch)` sets its integration up, `truth` is a `Truth`,
    and `dial(celsius)` is a person at the device or in its maker's app.
    """

    domain = None

    def __init__(self):
        self.commands = []
        self.is_night = False

    @property
    def scheduled_c(self):
        return NIGHT_C if self.is_night else DAY_C

    def nightfall(self):
        """Let the schedule switch to its setback."""
        self.is_night = True

    async def add_entry(self, hass, data, **more):
        entry = MockConfigEntry(domain=self.domain, data=data, **more)
        entry.add_to_hass(hass)
        await hass.config_entries.async_setup(entry.entry_id)
        assert entry.state is ConfigEntryState.LOADED
        return entry


def to_halves(celsius):
    return round(2 * float(celsius)) / 2
