"""What goes into a blind's state machine, and what comes out.

An awning is a blind whose position is 0 when it is extended. Slats are shut at a tilt
of 0.
"""

from enum import StrEnum
from typing import NamedTuple

from .comfort import Comfort
from .demand import Thresholds
from .move import OPEN


class BlindReason(StrEnum):
    """Why a blind is where it is."""

    SWITCHED_OFF = "switched_off"
    NO_SUN = "no_sun"
    LIGHT_UNKNOWN = "light_unknown"
    LEARNING = "learning"
    SUN_ON_WINDOW = "sun_on_window"
    GLARE = "glare"
    HEATING_SEASON = "heating_season"
    ROOM_COOL = "room_cool"
    ALREADY_CLOSED = "already_closed"
    CANNOT_PUT_BACK = "cannot_put_back"
    MOVED_BY_HAND = "moved_by_hand"
    MOVED_RECENTLY = "moved_recently"
    DOOR_OPEN = "door_open"
    TOO_COLD = "too_cold"
    HELD = "held"
    RETRACTED = "retracted"
    WIND = "wind"
    RAIN = "rain"
    FROST = "frost"
    DARK = "dark"
    NOT_RESPONDING = "not_responding"


class BlindState(NamedTuple):
    """What a blind reports. If it can only tilt, its tilt is its position."""

    position: float | None
    """None if it reports none, as with one-way radio."""
    motion: str | None = None
    """Such as "opening". None while it does not say that it moves."""
    has_positions: bool = True
    """False if it can only be opened and closed."""
    is_awning: bool = False
    only_tilts: bool = False
    level_tilt: float = OPEN
    """The tilt with level slats. Beyond it, they close the other way."""
    shut_deg: float = 90
    """The angle of the slats at a tilt of 0."""
    tilt: float | None = None
    """That of a blind that also travels, if it can be set."""
    assumed: float | None = None
    """The position that a one-way blind shows. It is only the last known command."""

    @property
    def clear(self) -> float:
        """Return the position that lets most sun in."""
        return self.level_tilt if self.only_tilts else OPEN


class BlindRequest(NamedTuple):
    """The user's settings, and what the other sensors say now."""

    thresholds: Thresholds
    shade_position: float
    minimum_hold_s: float
    manual_pause_s: float
    light_w_m2: float | None
    """None if it is not known or not trusted."""
    is_warm: bool = True
    """False keeps an open blind from closing."""
    is_door_open: bool = False
    is_gale: bool | None = False
    """None if there is a wind sensor, but it has no value."""
    comfort: Comfort | None = None
    """None if strong sun is always shaded."""
    glare_w_m2: float | None = None
    """The low beam on the window. None if the blind does not follow it."""
    slats_deg: float | None = None
    """The angle that cuts off the beam. None if the slats do not follow the sun."""
    must_retract: bool = False
    hold: BlindReason | None = None
    """Why the blind stays where it is."""
    ban: BlindReason | None = None
    """Why it may give no shade now."""


class Order(NamedTuple):
    """A command to a blind."""

    target: float
    is_for_slats: bool = False
