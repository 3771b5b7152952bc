"""A subentry's or an automation's wish to control a device."""

from collections.abc import Callable
from dataclasses import dataclass, field
from math import isfinite

from homeassistant.const import ATTR_ENTITY_ID, STATE_UNAVAILABLE
from homeassistant.core import HomeAssistant

from .options import Options


@dataclass(eq=False)
class Claim:
    """Several claims may name one device, such as a room with two windows."""

    kind: str
    """The type of the subentry. It is also the option that names the device."""
    options: Options
    read_light: Callable[[], tuple[float | None, float | None]]
    """Returns the irradiance in W/m², and the confidence in %."""
    is_active: Callable[[], bool | None]
    """Returns None while that is not known, such as during a reload."""
    unknown_since_s: float | None = None
    read_note: str | None = None
    """What its text helper held when it was last read."""
    members: dict[str, list[str]] = field(default_factory=dict)
    """What each group listed when it was last available."""

    @property
    def light_w_m2(self) -> float | None:
        """Return the irradiance, or None if it is not known or not trusted."""
        light_w_m2, confidence = self.read_light()
        is_trusted = (confidence or 0) >= self.options["minimum_confidence"]
        return light_w_m2 if is_trusted and confidence is not None else None

    @property
    def is_ready(self) -> bool:
        """Tell if it is switched off, or else knows its light."""
        is_active = self.is_active()
        return is_active is False or bool(is_active and self.light_w_m2 is not None)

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
