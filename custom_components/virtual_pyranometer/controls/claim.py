"""A subentry's or an automation's wish to control a device."""

from collections.abc import Callable
from dataclasses import dataclass, field
from math import isfinite
from typing import NamedTuple

from homeassistant.const import ATTR_ENTITY_ID, STATE_UNAVAILABLE
from homeassistant.core import HomeAssistant

from ..engine import Surface
from ..engine.daylight.light import Light
from .options import Options


class Sunlight(NamedTuple):
    """The sun that a control follows. Only a station knows more than the first two."""

    w_m2: float | None
    confidence: float | None
    """In %."""
    is_learning: bool = False
    is_on_window: bool = True
    """False once the sun has gone round the corner, or behind an obstacle."""
    glare_w_m2: float = 0
    profile_deg: float | None = None
    kept_out_w_m2: float = 0
    """What blinds have taken from `w_m2`."""

    @classmethod
    def on(cls, window: Surface, light: Light, confidence: float) -> Sunlight:
        """Return the sun on the outside of a window."""
        return cls(
            window.irradiance(light),
            confidence,
            is_on_window=window.faces_sun(light),
            glare_w_m2=window.glare(light),
            profile_deg=window.profile_deg(light),
        )


class Outdoors(NamedTuple):
    """The season and the weather at a station."""

    is_warm_season: bool | None = None
    is_late: bool = False
    """Whether the season is about to be known."""
    is_hot_day: bool = False
    is_frosty: bool = False
    is_wet: bool = False
    blend_c: float | None = None
    is_incomplete: bool = False
    """Whether the forecast or the temperature is missing, and may only be late."""


@dataclass(eq=False)
class Claim:
    """Several claims may name one device, such as a room with two windows."""

    kind: str
    """The type of the subentry. It is also the option that names the device."""
    options: Options
    read_sun: Callable[[str], Sunlight]
    """It takes the entity id of the device."""
    is_active: Callable[[], bool | None]
    """Returns None while that is not known, such as during a reload."""
    read_outdoors: Callable[[], Outdoors] = Outdoors
    unknown_since_s: float | None = None
    read_note: str | None = None
    """What its text helper held when it was last read."""
    members: dict[str, list[str]] = field(default_factory=dict)
    """What each group listed when it was last available."""

    def sun_for(self, entity_id: str) -> Sunlight:
        """Return the sun for a device. It has no irradiance unless that is trusted."""
        sun = self.read_sun(entity_id)
        is_trusted = (
            sun.confidence is not None
            and sun.confidence >= self.options["minimum_confidence"]
        )
        return sun if is_trusted else sun._replace(w_m2=None)

    def devices(self, hass: HomeAssistant) -> list[str]:
        """Return the device's entity id, or those of a group's members."""
        return devices_of(hass, self.options[self.kind], self.members)


def devices_of(
    hass: HomeAssistant, first: str, members: dict[str, list[str]]
) -> list[str]:
    """Return an entity, or a group's members. `members` keeps what groups listed."""
    found: list[str] = []
    waiting, seen = [first], set[str]()
    while waiting:
        if (entity_id := waiting.pop(0)) in seen:
            continue
        seen.add(entity_id)
        # A group that is unavailable does not list its members.
        if (state := hass.states.get(entity_id)) and state.state != STATE_UNAVAILABLE:
            listed = state.attributes.get(ATTR_ENTITY_ID)
            members[entity_id] = [
                member
                for member in (listed if isinstance(listed, list | tuple) else ())
                if str(member).startswith(f"{state.domain}.")
            ]
        waiting += members.get(entity_id, [])
        found += [] if members.get(entity_id) else [entity_id]
    return found


def as_number(value: object) -> float | None:
    """Return a state or an attribute as a finite number, or else None."""
    try:
        number = float(str(value))
    except ValueError:
        return None
    return number if isfinite(number) else None


def number_of(hass: HomeAssistant, entity_id: str) -> float | None:
    """Return an entity's state as a number, or None."""
    return as_number(state.state) if (state := hass.states.get(entity_id)) else None
