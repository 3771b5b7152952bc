"""How an absorber sheds its heat."""

from math import sqrt

from .moist_air import SEA_LEVEL_DENSITY_KG_M3

STILL_AIR_CONVECTION_W_M2K = 5.7


def density_factor(density_kg_m3: float) -> float:
    """Return convection relative to sea level, for a laminar boundary layer."""
    return sqrt(density_kg_m3 / SEA_LEVEL_DENSITY_KG_M3)


def convection_coefficient(wind_m_s: float, density_kg_m3: float) -> float:
    """Return McAdams' coefficient for a plate in W/(m²·K), scaled for thin air."""
    return (STILL_AIR_CONVECTION_W_M2K + 3.8 * wind_m_s) * density_factor(density_kg_m3)
