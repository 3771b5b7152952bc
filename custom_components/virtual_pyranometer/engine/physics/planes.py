"""Irradiance on a tilted plane."""

from math import cos, radians, sin
from typing import NamedTuple

from .absorber import GROUND_ALBEDO
from .clear_sky import Irradiance
from .perez import perez_sky
from .sun import SunPosition, relative_air_mass

_LOWEST_CIRCUMSOLAR_DEG = 5
_MEINEL_SOLAR_CONSTANT_W_M2 = 1353
_MEINEL_DIFFUSE_SHARE = 0.1


class Direction(NamedTuple):
    """A unit vector."""

    east: float
    north: float
    up: float


def direction(zenith_deg: float, azimuth_deg: float) -> Direction:
    """Return the way to the sun, or the normal of a plane with this tilt."""
    zenith, azimuth = radians(zenith_deg), radians(azimuth_deg)
    return Direction(
        sin(zenith) * sin(azimuth), sin(zenith) * cos(azimuth), cos(zenith)
    )


class LightField(NamedTuple):
    """Where the light comes from, in W/m² on a plane that faces each part squarely."""

    sun: Direction
    beam: float = 0.0
    circumsolar: float = 0.0
    dome: float = 0.0
    horizon: float = 0.0
    ground: float = 0.0

    def facing(self, normal: Direction) -> float:
        """Return the cosine of the sun's angle on a plane; 0 from behind."""
        sun = self.sun
        return max(
            0.0, sun.east * normal.east + sun.north * normal.north + sun.up * normal.up
        )

    def on(self, normal: Direction) -> float:
        """Return the irradiance on a plane in W/m²."""
        facing, sky_view = self.facing(normal), (1 + normal.up) / 2
        upright: float = max(0.0, 1 - normal.up**2) ** 0.5
        sky = self.circumsolar * facing + self.dome * sky_view + self.horizon * upright
        return self.beam * facing + max(0.0, sky) + self.ground * (1 - sky_view)


def perez_field(light: Irradiance, sun: SunPosition) -> LightField:
    """Return the beam, Perez's sky, and the ground's reflection."""
    way = direction(90 - sun.elevation_deg, sun.azimuth_deg)
    if sun.elevation_deg <= 0:
        return LightField(way)
    around_sun, at_horizon = perez_sky(light, sun).brightening()
    height = max(way.up, sin(radians(_LOWEST_CIRCUMSOLAR_DEG)))
    return LightField(
        way,
        light.dni,
        light.dhi * around_sun / height,
        light.dhi * (1 - around_sun),
        light.dhi * at_horizon,
        light.ghi * GROUND_ALBEDO,
    )


def meinel_field(sun: SunPosition, ghi: float | None = None) -> LightField:
    """Return the simple sky of Choutka et al. (2024): Meinel's beam, plus a tenth.

    It is clear unless a GHI is given; clouds then dim all of it alike.
    """
    way = direction(90 - sun.elevation_deg, sun.azimuth_deg)
    if sun.elevation_deg <= 0:
        return LightField(way)
    air_mass = relative_air_mass(sun.elevation_deg)
    beam: float = _MEINEL_SOLAR_CONSTANT_W_M2 * 0.7 ** (air_mass**0.678)
    if ghi is not None:
        beam = ghi / (way.up + _MEINEL_DIFFUSE_SHARE)
    everywhere = _MEINEL_DIFFUSE_SHARE * beam
    return LightField(way, beam, dome=everywhere, ground=everywhere)
