"""The configuration of an estimator: its site and its settings."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from ..physics.absorber import Absorber
from ..physics.covered_disc import Disc

W_M2_PER_LX = 1 / 115
"""The luminous efficacy of daylight is 105 to 125 lm/W."""


class Method(StrEnum):
    """How the temperature difference becomes irradiance."""

    ADAPTIVE = "adaptive"
    FIXED = "fixed"


class Bounds(NamedTuple):
    """The lowest and highest allowed value."""

    low: float
    high: float


# Apart from the angles, these are wide enough for any real site, rig or
# surface, so that they reject only mistakes.
BOUNDS = {
    "latitude": Bounds(-90, 90),
    "longitude": Bounds(-180, 180),
    "elevation": Bounds(-500, 9000),
    "gain": Bounds(1, 1000),
    "time_constant": Bounds(0, 3600),
    "offset": Bounds(-20, 20),
    "sensitivity": Bounds(1, 100_000),
    "diameter": Bounds(5, 500),
    "thickness": Bounds(0.01, 10),
    "gap": Bounds(1, 100),
    "tilt": Bounds(0, 180),
    "azimuth": Bounds(0, 360),
    "area": Bounds(0.0001, 100_000),
    "efficiency": Bounds(1, 100),
    "overhang_depth": Bounds(0.01, 20),
    "overhang_gap": Bounds(0, 20),
    "overhang_left": Bounds(0, 100),
    "overhang_right": Bounds(0, 100),
    "window_height": Bounds(0.01, 20),
    "window_width": Bounds(0.01, 50),
    "from_azimuth": Bounds(0, 360),
    "to_azimuth": Bounds(0, 360),
    "obstacle_angle": Bounds(0, 90),
    "obstacle_height": Bounds(0, 9000),
    "obstacle_distance": Bounds(0.01, 100_000),
    "on_above": Bounds(1, 2000),
    "off_below": Bounds(1, 2000),  # No irradiance is below 0.
    "on_delay": Bounds(0, 120),
    "off_delay": Bounds(0, 120),
    "least_confidence": Bounds(0, 100),
    "w_m2_per_unit": Bounds(1e-9, 1e9),
}


def check_bounds(values: object) -> None:
    """Raise ValueError if an attribute that `BOUNDS` names is outside them."""
    for name, (low, high) in BOUNDS.items():
        value = getattr(values, name, None)
        if value is not None and not low <= value <= high:
            raise ValueError(f"{name} must be between {low} and {high}, not {value}")


@dataclass(frozen=True, slots=True)
class Site:
    """Where the rig stands."""

    latitude: float
    """Degrees north."""
    longitude: float
    """Degrees east."""
    elevation: float | None = None
    """Metres above sea level. None takes it from the pressure."""

    def __post_init__(self) -> None:
        check_bounds(self)


@dataclass(frozen=True, slots=True)
class Settings:
    """What the user knows about the rig. For None, the method supplies the value."""

    absorber: Absorber = Absorber.FLAT
    method: Method = Method.ADAPTIVE
    gain: float | None = None
    """W/m² of sunlight per kelvin that the absorber is warmer than the air."""
    time_constant: float | None = None
    """Seconds in which the absorber completes 63 % of its response to a step."""
    offset: float | None = None
    """Flux temperature minus reference temperature in the dark, in kelvin."""
    differential: bool = False
    """Whether the flux channel gives the temperature difference directly.

    The reference thermometer is then optional.
    """
    disc: Disc | None = None
    """The construction of a covered absorber. It gives learning its starting values."""
    tilt: float | None = None
    """Of the plane that the absorber is mounted on: 0 is level, and 90 is a wall."""
    azimuth: float | None = None
    """The direction that this plane faces, in degrees clockwise from north."""
    guide_build: bool = False
    """Whether the absorber is the disc under a dome of the build guide."""
    hazy: bool = False
    """Whether dust, smog or smoke often dims the cloudless sky."""

    def __post_init__(self) -> None:
        check_bounds(self)
        check_bounds(self.disc)


@dataclass(frozen=True, slots=True)
class LightSettings:
    """What the user knows about a light sensor, or about an inverter's panels."""

    tilt: float | None = None
    azimuth: float | None = None
    hazy: bool = False
    """See `Settings` for all three."""
    w_m2_per_unit: float | None = None
    """The daylight that a reading of 1 stands for, if its unit says so.

    It is 1 for W/m², and `W_M2_PER_LX` for lux. Learning starts from it.
    """

    def __post_init__(self) -> None:
        check_bounds(self)
