"""Says, for each of a station's witnesses, where its readings come from."""

from collections.abc import Mapping
from typing import NamedTuple

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant

from ..const import CONF_LIGHT
from ..engine import LightSettings, Settings, Site
from ..sources import Source
from ..sources.factory import SourceFactory
from ..sources.light import LightSource
from ..sources.pair_config import PairConfig, pair_configs
from .settings import light_settings, pair_settings


class Wiring(NamedTuple):
    """One witness, as it is set up."""

    key: str
    """The id in its file names and repair issues."""
    config: PairConfig
    """The entry or subentry that holds it."""
    source: Source
    settings: Settings | LightSettings
    label: str
    """Its name in the log."""
    placeholders: Mapping[str, str]
    """The names that the texts of its repair issues use."""


def light_key(entry: ConfigEntry) -> str:
    """Return the key of a station's light sensor."""
    return f"{entry.entry_id}.{CONF_LIGHT}"


def wirings(hass: HomeAssistant, entry: ConfigEntry, site: Site) -> list[Wiring]:
    """Return a station's pairs, and then its light sensor."""
    sources = SourceFactory(hass, site)
    found = [
        Wiring(
            pair.key,
            pair,
            sources.source_of(pair),
            pair_settings(pair),
            pair.title,
            {"title": pair.title},
        )
        for pair in pair_configs(entry)
    ]
    if CONF_LIGHT in entry.data:
        found.append(
            Wiring(
                light_key(entry),
                PairConfig(entry),
                LightSource(hass, entry),
                light_settings(hass, entry),
                f"The light sensor of {entry.title}",
                {"title": entry.title, "entity_id": entry.data[CONF_LIGHT]},
            )
        )
    return found
