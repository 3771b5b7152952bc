"""Irradiance under a cloudless sky."""

from math import exp, radians, sin
from typing import NamedTuple

from .moist_air import SEA_LEVEL_PRESSURE_HPA, pressure_at_altitude
from .sun import SunPosition, relative_air_mass

TYPICAL_LINKE_TURBIDITY = 3.0


class Irradiance(NamedTuple):
    """Global horizontal, direct normal and diffuse horizontal irradiance in W/m²."""

    ghi: float
    dni: float
    dhi: float


DARK = Irradiance(0.0, 0.0, 0.0)


def ineichen_perez(
    sun: SunPosition,
    altitude_m: float,
    linke_turbidity: float = TYPICAL_LINKE_TURBIDITY,
) -> Irradiance:
    """Return the clear sky of Ineichen and Perez (2002)."""
    if sun.elevation_deg <= 0:
        return DARK
    cos_zenith = sin(radians(sun.elevation_deg))
    pressure_ratio = pressure_at_altitude(altitude_m) / SEA_LEVEL_PRESSURE_HPA
    air_mass = relative_air_mass(sun.elevation_deg) * pressure_ratio
    air_above = exp(-altitude_m / 8000)
    haze_above = exp(-altitude_m / 1250)

    extinction = (3.92e-5 * altitude_m + 0.0387) * (
        air_above + haze_above * (linke_turbidity - 1)
    )
    transmittance = (5.09e-5 * altitude_m + 0.868) * exp(-extinction * air_mass)
    ghi = sun.extraterrestrial_w_m2 * cos_zenith * transmittance

    beam = (0.664 + 0.163 / air_above) * exp(-0.09 * air_mass * (linke_turbidity - 1))
    least_diffuse = (0.1 - 0.2 * exp(-linke_turbidity)) / (0.1 + 0.882 / air_above)
    dni = min(sun.extraterrestrial_w_m2 * beam, ghi * (1 - least_diffuse) / cos_zenith)
    return Irradiance(ghi, dni, ghi - dni * cos_zenith)


def physical_limit(sun: SunPosition) -> float:
    """Return the highest GHI in W/m² that clouds can focus on the ground.

    This is the "extremely rare" limit of Long and Shi's (2008) quality control.
    """
    if sun.elevation_deg <= 0:
        return 0.0
    height: float = sin(radians(sun.elevation_deg)) ** 1.2
    return 1.2 * sun.extraterrestrial_w_m2 * height + 50
