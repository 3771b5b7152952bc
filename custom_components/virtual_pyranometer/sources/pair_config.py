"""Access to the stored configuration of a station's pairs."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from itertools import count
from typing import Any

from homeassistant.config_entries import ConfigEntry, ConfigSubentry
from homeassistant.const import (
    CONF_ELEVATION,
    CONF_LATITUDE,
    CONF_LOCATION,
    CONF_LONGITUDE,
    CONF_SOURCE,
)
from homeassistant.core import HomeAssistant, callback

from ..const import (
    CONF_COVERED,
    CONF_REVERSED,
    CONF_WEATHER,
    SOURCE_LIGHT,
    SUBENTRY_PAIR,
)
from ..engine import Channel, Site
from .followed import async_store
from .units import Signal


@dataclass(frozen=True)
class PairConfig:
    """A pair's configuration: the entry's data for the first pair, else a subentry.

    The repair issues also use it for the other kinds of subentry.
    """

    entry: ConfigEntry
    subentry: ConfigSubentry | None = None

    @property
    def key(self) -> str:
        """Return the id that is used in the pair's file names and repair issues."""
        return self.subentry_id or self.entry.entry_id

    @property
    def subentry_id(self) -> str | None:
        """Return its subentry's id, or None for the first pair."""
        return None if self.subentry is None else self.subentry.subentry_id

    @property
    def name(self) -> str:
        """Return its name within the station."""
        if self.subentry is not None:
            return self.subentry.title
        # A pair that was added to a light sensor alone may have the first name.
        further = self.entry.get_subentries_of_type(SUBENTRY_PAIR)
        return free_name(pair_name, (each.title for each in further))

    @property
    def title(self) -> str:
        """Return the pair's name for use in messages."""
        if self.subentry is None:
            return self.entry.title
        return f"{self.entry.title} {self.name}"

    @property
    def data(self) -> Mapping[str, Any]:
        """Return its source and sensors."""
        return (self.subentry or self.entry).data

    @property
    def was_removed(self) -> bool:
        """Tell if the user has deleted it from the station."""
        return self.subentry is not None and self.key not in self.entry.subentries

    @callback
    def async_update(self, hass: HomeAssistant, changes: Mapping[str, Any]) -> bool:
        """Store changes to its data, and tell if there were any."""
        return async_store(hass, self.entry, self.subentry, {**self.data, **changes})


def pair_name(number: int) -> str:
    """Return the default name of a pair."""
    return f"Pair {number}"


def free_name(name_of: Callable[[int], str], taken: Iterable[str]) -> str:
    """Return the first of the names for 1, 2, 3 and so on that is not taken."""
    names = set(taken)
    return next(name for name in map(name_of, count(1)) if name not in names)


def pair_configs(entry: ConfigEntry) -> list[PairConfig]:
    """Return a station's pairs, starting with the entry's own if it has one."""
    own = [] if entry.data.get(CONF_SOURCE) == SOURCE_LIGHT else [PairConfig(entry)]
    further = entry.get_subentries_of_type(SUBENTRY_PAIR)
    return [*own, *(PairConfig(entry, each) for each in further)]


def has_outdoor_temperature(entry: ConfigEntry) -> bool:
    """Tell if a station has a thermometer in the air, or a weather entity."""
    return CONF_WEATHER in entry.data or any(
        Signal.of(pair.data) is None or Channel.REFERENCE in pair.data
        for pair in pair_configs(entry)
    )


def swapped(data: Mapping[str, Any]) -> dict[str, Any]:
    """Return a pair's data with the thermometers swapped, or its signal reversed."""
    if signal := Signal.of(data):
        covered = data[CONF_COVERED] | {CONF_REVERSED: not signal.is_reversed}
        return {**data, CONF_COVERED: covered}
    return {
        **data,
        Channel.REFERENCE.value: data[Channel.FLUX],
        Channel.FLUX.value: data[Channel.REFERENCE],
    }


def site_of(hass: HomeAssistant, data: Mapping[str, Any]) -> Site:
    """Return the home's location, with whatever a station's data overrides.

    Raises ValueError for a location that is not on Earth.
    """
    location = data.get(CONF_LOCATION, {})
    return Site(
        location.get(CONF_LATITUDE, hass.config.latitude),
        location.get(CONF_LONGITUDE, hass.config.longitude),
        location.get(CONF_ELEVATION, hass.config.elevation),
    )
