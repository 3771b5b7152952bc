"""What is special about the covers and thermostats of some integrations.

Each row comes from the integration's source. The first row that fits is used.
"""

from collections.abc import Mapping
from typing import NamedTuple

from homeassistant.core import HomeAssistant
from homeassistant.helpers import device_registry as dr, entity_registry as er


class CoverHabits(NamedTuple):
    """How a cover differs from what its state says."""

    retracted_position: int | None = None
    """The position at which an awning is in. None if that depends on the wiring."""
    open_tilt: int | None = None
    """The tilt with level slats, for when the entity names none but the default."""
    only_tilts: bool = False
    """Whether opening and closing it only turns its slats."""


class ThermostatHabits(NamedTuple):
    """What a set point does to a thermostat, and how it is taken back."""

    resume: str | None = None
    """A set point starts a hold, which only this action ends without side effects."""
    program_preset: str | None = None
    """The preset that shows while there is no hold."""
    program_attribute: str | None = None
    """Or the attribute that names that preset."""
    hold_presets: tuple[str, ...] = ()
    hold_modes: tuple[str, ...] = ()
    derived_presets: tuple[str, ...] = ()
    """These presets are only names for certain set points."""
    cools_from: tuple[str, ...] = ()
    """In these modes, a set point turns a device that can cool to `cool`."""
    answer_s: float = 0


_TWO_WAY = CoverHabits(open_tilt=50)
# By the integration, and a part of the device's model.
COVERS: Mapping[tuple[str, str], CoverHabits] = {
    ("lutron_caseta", ""): _TWO_WAY,
    ("overkiz", "Awning"): CoverHabits(retracted_position=0),
    ("overkiz", "BioclimaticPergola"): CoverHabits(100, only_tilts=True),
    ("overkiz", "Pergola"): CoverHabits(retracted_position=100),
    ("qbus", ""): _TWO_WAY,
    ("switchbot", ""): _TWO_WAY,
    ("velux", ""): CoverHabits(retracted_position=100, open_tilt=50),
    ("wmspro", ""): CoverHabits(retracted_position=100, open_tilt=50),
}
THERMOSTATS: Mapping[tuple[str, str], ThermostatHabits] = {
    ("ecobee", ""): ThermostatHabits(
        resume="ecobee.resume_program",
        program_attribute="climate_mode",
        hold_presets=("away_indefinitely", "temp", "vacation"),
    ),
    ("fritzbox", ""): ThermostatHabits(
        derived_presets=("comfort", "eco"), answer_s=16 * 60
    ),
    # Its preset `schedule` and its mode `auto` act on every room of the home.
    ("netatmo", ""): ThermostatHabits(
        resume="climate.turn_on", program_preset="schedule", hold_modes=("heat",)
    ),
    ("tado", ""): ThermostatHabits(cools_from=("auto", "heat_cool")),
}


def habits_of[T](
    hass: HomeAssistant, entity_id: str, table: Mapping[tuple[str, str], T], usual: T
) -> T:
    """Return an entity's row of a table."""
    if (entry := er.async_get(hass).async_get(entity_id)) is None:
        return usual
    for (platform, model), habits in table.items():
        if platform == entry.platform and (not model or model in _model(hass, entry)):
            return habits
    return usual


def _model(hass: HomeAssistant, entry: er.RegistryEntry) -> str:
    device = dr.async_get(hass).async_get(entry.device_id or "")
    return getattr(device, "model_id", None) or getattr(device, "model", None) or ""
