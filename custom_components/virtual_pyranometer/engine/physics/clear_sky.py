"""Irradiance under a cloudless sky."""

from math import cos, exp, log, radians, sin
from typing import NamedTuple

from .moist_air import SEA_LEVEL_PRESSURE_HPA, ZERO_CELSIUS_K, pressure_at_altitude
from .sun import SunPosition, relative_air_mass

TYPICAL_LINKE_TURBIDITY = 3.0
TYPICAL_AEROSOL_DEPTH = 0.07
"""Optical depth at 700 nm of a clear day outside deserts and smog."""
_HAZE_HEIGHT_M = 2500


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


def simplified_solis(
    sun: SunPosition,
    altitude_m: float,
    water_cm: float,
    aerosol_depth: float = TYPICAL_AEROSOL_DEPTH,
) -> Irradiance:
    """Return the clear sky of Ineichen's (2008) simplified Solis model.

    The diffuse light is what the model's beam leaves of its global irradiance.
    """
    if sun.elevation_deg <= 0:
        return DARK
    water_cm = max(0.2, min(10.0, water_cm))
    haze, wet = aerosol_depth, log(water_cm)
    thin = log(pressure_at_altitude(min(altitude_m, 7000)) / SEA_LEVEL_PRESSURE_HPA)
    top_w_m2 = sun.extraterrestrial_w_m2 * (
        0.12 * water_cm**0.56 * haze**2
        + 0.97 * water_cm**0.032 * haze
        + 1.08 * water_cm**0.0051
        + 0.071 * thin
    )
    global_depth = (
        (1.24 + 0.047 * wet + 0.0061 * wet**2) * haze
        + (0.27 + 0.043 * wet + 0.0090 * wet**2)
        + (0.0079 * water_cm + 0.1) * thin
    )
    beam_depth = (
        (1.82 + 0.056 * wet + 0.0071 * wet**2) * haze
        + (0.33 + 0.045 * wet + 0.0096 * wet**2)
        + (0.0089 * water_cm + 0.13) * thin
    )
    global_power = 0.3798 + 0.2846 * haze - 0.3079 * haze**2 - 0.0147 * wet
    beam_power = (0.4557 + 0.5057 * haze - 0.7565 * haze**2) + wet * (
        0.00925 * haze**2 + 0.0148 * haze - 0.0172
    )
    height = sin(radians(sun.elevation_deg))
    ghi = top_w_m2 * height * exp(-global_depth / height**global_power)
    dni = min(top_w_m2 * exp(-beam_depth / height**beam_power), ghi / height)
    return Irradiance(ghi, dni, max(0.0, ghi - dni * height))


def precipitable_water(temperature_c: float, vapour_hpa: float) -> float:
    """Return the water in the air column in cm, after Gueymard (1994)."""
    temperature_k = temperature_c + ZERO_CELSIUS_K
    warmth = temperature_k / ZERO_CELSIUS_K
    depth_km = 0.4976 + 1.5265 * warmth + exp(13.6897 * warmth - 14.9188 * warmth**3)
    return 0.1 * depth_km * 216.7 * vapour_hpa / temperature_k


def typical_precipitable_water(latitude: float, altitude_m: float) -> float:
    """Return a rough yearly mean in cm: 4.5 at the equator, 1.5 at 45°."""
    return (0.5 + 4 * cos(radians(latitude)) ** 4) * exp(-altitude_m / 2200)


def typical_aerosol_depth(altitude_m: float) -> float:
    """Return a clear day's optical depth at 700 nm. Haze lies in the lowest air."""
    return TYPICAL_AEROSOL_DEPTH * exp(-max(0.0, altitude_m) / _HAZE_HEIGHT_M)


def physical_limit(sun: SunPosition) -> float:
    """Return the highest GHI in W/m² that clouds can focus on the ground.

    This is the "extremely rare" limit of Long and Shi's (2008) quality control.
    """
    if sun.elevation_deg <= 0:
        return 0.0
    height: float = sin(radians(sun.elevation_deg)) ** 1.2
    return 1.2 * sun.extraterrestrial_w_m2 * height + 50
