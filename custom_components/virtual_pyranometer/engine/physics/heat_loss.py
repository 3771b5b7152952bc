"""How an absorber sheds its heat."""

from math import cos, hypot, sqrt, tau

from .moist_air import SEA_LEVEL_DENSITY_KG_M3

STILL_AIR_CONVECTION_W_M2K = 5.7


def density_factor(density_kg_m3: float) -> float:
    """Return convection relative to sea level, for a laminar boundary layer."""
    return sqrt(density_kg_m3 / SEA_LEVEL_DENSITY_KG_M3)


def breeze(wind_m_s: float) -> float:
    """Return what forced convection is proportional to: about the speed to the 0.7.

    Buoyancy moves the air at some 0.5 m/s even when an anemometer stands still.
    """
    power: float = hypot(wind_m_s, 0.5) ** 0.7
    return power


def daily_breeze(solar_days: float) -> float:
    """Return the breeze over its daytime mean, less 1, at a solar time in days.

    Over land the sun stirs the air, so the wind peaks in the early afternoon.
    """
    return 0.4 * (cos(tau * (solar_days - 14.5 / 24)) - 0.5)


def convection_coefficient(wind_m_s: float, density_kg_m3: float) -> float:
    """Return McAdams' coefficient for a plate in W/(m²·K), scaled for thin air."""
    return (STILL_AIR_CONVECTION_W_M2K + 3.8 * wind_m_s) * density_factor(density_kg_m3)
