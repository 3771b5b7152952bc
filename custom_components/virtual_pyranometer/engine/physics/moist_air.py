"""Properties of moist air. Temperatures in °C, pressures in hPa, humidity in %."""

from math import exp, log

ZERO_CELSIUS_K = 273.15
SEA_LEVEL_PRESSURE_HPA = 1013.25
SEA_LEVEL_DENSITY_KG_M3 = 1.225

_GAS_CONSTANT_DRY_AIR = 287.058  # J/(kg·K)
_GAS_CONSTANT_VAPOUR = 461.495  # J/(kg·K)

# Magnus form with Bolton's (1980) coefficients.
_MAGNUS_HPA = 6.112
_MAGNUS_SLOPE = 17.67
_MAGNUS_C = 243.5

# Troposphere of the ISO 2533 standard atmosphere.
_SCALE_HEIGHT_M = 288.15 / 0.0065
_BAROMETRIC_EXPONENT = 5.25588


def saturation_vapour_pressure(temperature_c: float) -> float:
    """Return the saturation pressure in hPa, by the Magnus formula.

    It is over liquid water below 0 °C too, as humidity sensors assume.
    """
    return _MAGNUS_HPA * exp(
        _MAGNUS_SLOPE * temperature_c / (temperature_c + _MAGNUS_C)
    )


def vapour_pressure(temperature_c: float, humidity_percent: float) -> float:
    """Return the partial pressure of water vapour in hPa."""
    return humidity_percent / 100 * saturation_vapour_pressure(temperature_c)


def dew_point(vapour_hpa: float) -> float:
    """Return the dew point in °C. Bone-dry air gives about −95 °C."""
    exponent = log(max(vapour_hpa, 1e-4) / _MAGNUS_HPA)
    return _MAGNUS_C * exponent / (_MAGNUS_SLOPE - exponent)


def mixing_ratio(vapour_hpa: float, pressure_hpa: float) -> float:
    """Return kg of vapour per kg of dry air, for air below its boiling point."""
    molar_mass_ratio = _GAS_CONSTANT_DRY_AIR / _GAS_CONSTANT_VAPOUR
    return molar_mass_ratio * vapour_hpa / (pressure_hpa - vapour_hpa)


def density(temperature_c: float, vapour_hpa: float, pressure_hpa: float) -> float:
    """Return the density in kg/m³ of an ideal mixture of dry air and vapour."""
    dry = (pressure_hpa - vapour_hpa) / _GAS_CONSTANT_DRY_AIR
    vapour = vapour_hpa / _GAS_CONSTANT_VAPOUR
    return 100 * (dry + vapour) / (temperature_c + ZERO_CELSIUS_K)


def enthalpy(temperature_c: float, vapour_hpa: float, pressure_hpa: float) -> float:
    """Return the enthalpy in kJ per kg of dry air, zero for dry air at 0 °C."""
    vapour_kj_kg = 2501 + 1.86 * temperature_c
    return 1.006 * temperature_c + mixing_ratio(vapour_hpa, pressure_hpa) * vapour_kj_kg


def pressure_at_altitude(
    altitude_m: float, sea_level_hpa: float = SEA_LEVEL_PRESSURE_HPA
) -> float:
    """Return the pressure in hPa at an altitude, in the standard atmosphere."""
    ratio: float = (1 - altitude_m / _SCALE_HEIGHT_M) ** _BAROMETRIC_EXPONENT
    return sea_level_hpa * ratio


def altitude_from_pressure(pressure_hpa: float) -> float:
    """Return the altitude in m at which the standard atmosphere has this pressure."""
    ratio: float = (pressure_hpa / SEA_LEVEL_PRESSURE_HPA) ** (1 / _BAROMETRIC_EXPONENT)
    return _SCALE_HEIGHT_M * (1 - ratio)
