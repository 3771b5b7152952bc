"""Irradiance under a cloudless sky."""

from math import cos, exp, log, radians, sin
from typing import NamedTuple

from .moist_air import SEA_LEVEL_PRESSURE_HPA, ZERO_CELSIUS_K, pressure_at_altitude
from .sun import SunPosition, relative_air_mass

TYPICAL_LINKE_TURBIDITY = 3.0
"""A usual value for a clear day at middle latitudes."""
TYPICAL_AEROSOL_DEPTH = 0.07
"""The optical depth at 700 nm on a clear day without desert dust or smog."""
_AEROSOL_SCALE_HEIGHT_M = 2500

# The range of inputs for which Ineichen derived the simplified Solis model.
_SOLIS_MIN_WATER_CM = 0.2
_SOLIS_MAX_WATER_CM = 10.0
_SOLIS_MAX_ALTITUDE_M = 7000

# A rough model of the yearly mean precipitable water.
_POLAR_WATER_CM = 0.5
_EQUATOR_EXCESS_WATER_CM = 4
_WATER_LATITUDE_EXPONENT = 4
_WATER_SCALE_HEIGHT_M = 2200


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
    """Return the clear-sky irradiance in W/m², by the Ineichen-Perez model.

    The Linke turbidity is for air mass 2; it is about 2 in very clean air and 6 in
    thick haze. The GHI is too low when the sun is below about 12°.

    References
    ----------
    Ineichen, P. and Perez, R. (2002). A new airmass independent formulation for the
        Linke turbidity coefficient. Solar Energy 73, 151-157.
    """
    if sun.elevation_deg <= 0:
        return DARK
    cos_zenith = sin(radians(sun.elevation_deg))
    pressure_ratio = pressure_at_altitude(altitude_m) / SEA_LEVEL_PRESSURE_HPA
    air_mass = relative_air_mass(sun.elevation_deg) * pressure_ratio
    rayleigh_factor = exp(-altitude_m / 8000)
    aerosol_factor = exp(-altitude_m / 1250)

    extinction = (3.92e-5 * altitude_m + 0.0387) * (
        rayleigh_factor + aerosol_factor * (linke_turbidity - 1)
    )
    transmittance = (5.09e-5 * altitude_m + 0.868) * exp(-extinction * air_mass)
    ghi = sun.extraterrestrial_w_m2 * cos_zenith * transmittance

    beam = (0.664 + 0.163 / rayleigh_factor) * exp(
        -0.09 * air_mass * (linke_turbidity - 1)
    )
    min_diffuse_share = (0.1 - 0.2 * exp(-linke_turbidity)) / (
        0.1 + 0.882 / rayleigh_factor
    )
    dni = min(
        sun.extraterrestrial_w_m2 * beam, ghi * (1 - min_diffuse_share) / cos_zenith
    )
    return Irradiance(ghi, dni, ghi - dni * cos_zenith)


def simplified_solis(
    sun: SunPosition,
    altitude_m: float,
    water_cm: float,
    aerosol_depth: float = TYPICAL_AEROSOL_DEPTH,
) -> Irradiance:
    """Return the clear-sky irradiance in W/m², by the simplified Solis model.

    `water_cm` is the precipitable water, and `aerosol_depth` is the aerosol optical
    depth at 700 nm. The model is valid for 0.2 to 10 cm of water, aerosol depths of 0
    to 0.45, and altitudes of 0 to 7000 m. The water is clamped to its range, and the
    altitude to its upper limit.

    The model's own formula for the diffuse irradiance is not used. Here it is the GHI
    minus the horizontal beam, so that the three components add up.

    References
    ----------
    Ineichen, P. (2008). A broadband simplified version of the Solis clear sky model.
        Solar Energy 82, 758-762.
    """
    if sun.elevation_deg <= 0:
        return DARK
    water_cm = max(_SOLIS_MIN_WATER_CM, min(_SOLIS_MAX_WATER_CM, water_cm))
    aod, log_water = aerosol_depth, log(water_cm)
    log_pressure = log(
        pressure_at_altitude(min(altitude_m, _SOLIS_MAX_ALTITUDE_M))
        / SEA_LEVEL_PRESSURE_HPA
    )
    modified_extra_w_m2 = sun.extraterrestrial_w_m2 * (
        0.12 * water_cm**0.56 * aod**2
        + 0.97 * water_cm**0.032 * aod
        + 1.08 * water_cm**0.0051
        + 0.071 * log_pressure
    )
    global_depth = (
        (1.24 + 0.047 * log_water + 0.0061 * log_water**2) * aod
        + (0.27 + 0.043 * log_water + 0.0090 * log_water**2)
        + (0.0079 * water_cm + 0.1) * log_pressure
    )
    beam_depth = (
        (1.82 + 0.056 * log_water + 0.0071 * log_water**2) * aod
        + (0.33 + 0.045 * log_water + 0.0096 * log_water**2)
        + (0.0089 * water_cm + 0.13) * log_pressure
    )
    global_exponent = 0.3798 + 0.2846 * aod - 0.3079 * aod**2 - 0.0147 * log_water
    beam_exponent = (0.4557 + 0.5057 * aod - 0.7565 * aod**2) + log_water * (
        0.00925 * aod**2 + 0.0148 * aod - 0.0172
    )
    cos_zenith = sin(radians(sun.elevation_deg))
    ghi = (
        modified_extra_w_m2
        * cos_zenith
        * exp(-global_depth / cos_zenith**global_exponent)
    )
    dni = min(
        modified_extra_w_m2 * exp(-beam_depth / cos_zenith**beam_exponent),
        ghi / cos_zenith,
    )
    return Irradiance(ghi, dni, max(0.0, ghi - dni * cos_zenith))


def precipitable_water(temperature_c: float, vapour_hpa: float) -> float:
    """Return the precipitable water in cm, from the air near the ground.

    The error is about 20 % between 1 and 3 cm, and larger outside that range.

    References
    ----------
    Gueymard, C. (1994). Analysis of monthly average atmospheric precipitable water and
        turbidity in Canada and northern United States. Solar Energy 53(1), 57-71.
        Equations 1, 2 and 4.
    """
    temperature_k = temperature_c + ZERO_CELSIUS_K
    ratio = temperature_k / ZERO_CELSIUS_K
    scale_height_km = (
        0.4976 + 1.5265 * ratio + exp(13.6897 * ratio - 14.9188 * ratio**3)
    )
    return 0.1 * scale_height_km * 216.7 * vapour_hpa / temperature_k


def typical_precipitable_water(latitude: float, altitude_m: float) -> float:
    """Return a rough yearly mean of the precipitable water in cm.

    At sea level it is 4.5 cm at the equator and 1.5 cm at a latitude of 45°.
    """
    return (
        _POLAR_WATER_CM
        + _EQUATOR_EXCESS_WATER_CM * cos(radians(latitude)) ** _WATER_LATITUDE_EXPONENT
    ) * exp(-altitude_m / _WATER_SCALE_HEIGHT_M)


def typical_aerosol_depth(altitude_m: float) -> float:
    """Return the aerosol optical depth at 700 nm on a typical clear day.

    It falls with altitude, because most aerosols are close to sea level.
    """
    return TYPICAL_AEROSOL_DEPTH * exp(-max(0.0, altitude_m) / _AEROSOL_SCALE_HEIGHT_M)


def physical_limit(sun: SunPosition) -> float:
    """Return the highest plausible GHI in W/m², with extra light from bright clouds.

    This is the "extremely rare" limit of Long and Shi's quality control. Unlike theirs,
    it is 0 when the sun is below the horizon.

    References
    ----------
    Long, C. N. and Shi, Y. (2008). An automated quality assessment and control
        algorithm for surface radiation measurements. The Open Atmospheric Science
        Journal 2, 23-37.
    """
    if sun.elevation_deg <= 0:
        return 0.0
    zenith_factor: float = sin(radians(sun.elevation_deg)) ** 1.2
    return 1.2 * sun.extraterrestrial_w_m2 * zenith_factor + 50
