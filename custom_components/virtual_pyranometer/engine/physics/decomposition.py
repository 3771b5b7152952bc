"""Splits global irradiance into its direct and diffuse parts."""

from math import radians, sin

from .clear_sky import Irradiance
from .sun import SunPosition

_LOWEST_BEAM_DEG = 3
_LEAST_COS_ZENITH = 0.065
_CLEANEST_AIR = 1.08


def erbs(ghi: float, sun: SunPosition) -> Irradiance:
    """Return the parts of a GHI in W/m², after Erbs, Klein and Duffie (1982)."""
    if sun.elevation_deg < _LOWEST_BEAM_DEG or ghi <= 0:
        return Irradiance(ghi, 0.0, ghi)
    cos_zenith = sin(radians(sun.elevation_deg))
    kt = ghi / (sun.extraterrestrial_w_m2 * max(cos_zenith, _LEAST_COS_ZENITH))
    if kt <= 0.22:
        diffuse_share = 1 - 0.09 * kt
    elif kt <= 0.8:
        diffuse_share = (
            0.9511 - 0.1604 * kt + 4.388 * kt**2 - 16.638 * kt**3 + 12.336 * kt**4
        )
    else:
        diffuse_share = 0.165
    dhi = diffuse_share * ghi
    return Irradiance(ghi, (ghi - dhi) / cos_zenith, dhi)


def split(ghi: float, sun: SunPosition, clear: Irradiance) -> Irradiance:
    """Return the parts of a GHI that stands for a minute or less.

    Erbs fitted hourly means, and takes a bright cloud edge for a stronger beam. As in
    Engerer's (2015) model, what a clear sky cannot give is counted as diffuse instead.
    That also keeps a small error at sunrise from becoming a huge beam.
    """
    light = erbs(ghi, sun)
    if light.dni <= (dni := _CLEANEST_AIR * clear.dni):
        return light
    return Irradiance(ghi, dni, ghi - dni * sin(radians(sun.elevation_deg)))
