"""Properties of moist air. Temperatures in °C, pressures in hPa, humidity in %."""

from math import exp, log

ZERO_CELSIUS_K = 273.15

# The ISO 2533 standard atmosphere.
SEA_LEVEL_PRESSURE_HPA = 1013.25
SEA_LEVEL_DENSITY_KG_M3 = 1.225
SEA_LEVEL_TEMPERATURE_K = 288.15
_LAPSE_RATE_K_M = 0.0065
_SCALE_HEIGHT_M = SEA_LEVEL_TEMPERATURE_K / _LAPSE_RATE_K_M
_BAROMETRIC_EXPONENT = 5.25588  # Gravity / (gas constant of dry air × lapse rate).

# Specific gas constants: the molar gas constant divided by the molar mass.
_GAS_CONSTANT_DRY_AIR_J_KGK = 287.058
_GAS_CONSTANT_VAPOUR_J_KGK = 461.495

# Bolton's coefficients for the Magnus formula; see `saturation_vapour_pressure`.
_MAGNUS_HPA = 6.112
_MAGNUS_SLOPE = 17.67
_MAGNUS_C = 243.5

_PA_PER_HPA = 100
_LOWEST_VAPOUR_HPA = 1e-4  # It avoids the logarithm of zero.


def saturation_vapour_pressure(temperature_c: float) -> float:
    """Return the saturation vapour pressure in hPa, by the Magnus formula.

    Bolton fitted the coefficients from −30 to 35 °C. The result is for liquid water
    even below 0 °C, because humidity sensors assume the same.

    References
    ----------
    Bolton, D. (1980). The computation of equivalent potential temperature. Monthly
        Weather Review 108(7), 1046-1053.
    """
    return _MAGNUS_HPA * exp(
        _MAGNUS_SLOPE * temperature_c / (temperature_c + _MAGNUS_C)
    )


def vapour_pressure(temperature_c: float, humidity_percent: float) -> float:
    """Return the partial pressure of water vapour in hPa."""
    return humidity_percent / 100 * saturation_vapour_pressure(temperature_c)


def dew_point(vapour_hpa: float) -> float:
    """Return the dew point in °C, as the inverse of `saturation_vapour_pressure`.

    Completely dry air gives about −94 °C.
    """
    exponent = log(max(vapour_hpa, _LOWEST_VAPOUR_HPA) / _MAGNUS_HPA)
    return _MAGNUS_C * exponent / (_MAGNUS_SLOPE - exponent)


def mixing_ratio(vapour_hpa: float, pressure_hpa: float) -> float:
    """Return the mass of water vapour per mass of dry air, in kg/kg.

    The vapour pressure must be below the air pressure.

    References
    ----------
    ASHRAE (2017). ASHRAE Handbook: Fundamentals, chapter 1, equation 20.
    """
    molar_mass_ratio = _GAS_CONSTANT_DRY_AIR_J_KGK / _GAS_CONSTANT_VAPOUR_J_KGK
    return molar_mass_ratio * vapour_hpa / (pressure_hpa - vapour_hpa)


def density(temperature_c: float, vapour_hpa: float, pressure_hpa: float) -> float:
    """Return the density in kg/m³ of an ideal mixture of dry air and vapour."""
    dry = (pressure_hpa - vapour_hpa) / _GAS_CONSTANT_DRY_AIR_J_KGK
    vapour = vapour_hpa / _GAS_CONSTANT_VAPOUR_J_KGK
    return _PA_PER_HPA * (dry + vapour) / (temperature_c + ZERO_CELSIUS_K)


def enthalpy(temperature_c: float, vapour_hpa: float, pressure_hpa: float) -> float:
    """Return the enthalpy of moist air in kJ per kg of dry air.

    It is zero for dry air at 0 °C. Air and vapour are treated as ideal gases.

    References
    ----------
    ASHRAE (2017). ASHRAE Handbook: Fundamentals, chapter 1, equation 30.
    """
    vapour_kj_kg = 2501 + 1.86 * temperature_c
    return 1.006 * temperature_c + mixing_ratio(vapour_hpa, pressure_hpa) * vapour_kj_kg


def pressure_at_altitude(
    altitude_m: float, sea_level_hpa: float = SEA_LEVEL_PRESSURE_HPA
) -> float:
    """Return the pressure in hPa at an altitude, in the standard atmosphere.

    The formula is valid in the troposphere, up to 11,000 m.

    References
    ----------
    ISO 2533:1975. Standard Atmosphere.
    """
    ratio: float = (1 - altitude_m / _SCALE_HEIGHT_M) ** _BAROMETRIC_EXPONENT
    return sea_level_hpa * ratio


def altitude_from_pressure(pressure_hpa: float) -> float:
    """Return the altitude in m at which the standard atmosphere has this pressure."""
    ratio: float = (pressure_hpa / SEA_LEVEL_PRESSURE_HPA) ** (1 / _BAROMETRIC_EXPONENT)
    return _SCALE_HEIGHT_M * (1 - ratio)
