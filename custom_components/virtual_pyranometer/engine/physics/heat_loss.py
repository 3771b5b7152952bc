"""How an absorber loses heat to the air."""

from math import cos, hypot, sqrt, tau

from .moist_air import SEA_LEVEL_DENSITY_KG_M3

STILL_AIR_CONVECTION_W_M2K = 5.7  # McAdams' value; see `convection_coefficient`.

# The air speed that free convection causes when there is no wind.
_BUOYANT_SPEED_M_S = 0.5
# Between the exponents for laminar flow (0.5) and turbulent flow (0.8).
_WIND_EXPONENT = 0.7

# The typical diurnal cycle of `breeze`, as a cosine.
_DIURNAL_AMPLITUDE = 0.4
_DIURNAL_PEAK_H = 14.5
_DAYTIME_MEAN_COSINE = 0.5  # The mean of that cosine from 6:00 to 18:00.


def density_factor(density_kg_m3: float) -> float:
    """Return the convection in air of this density, relative to that at sea level.

    In a laminar boundary layer, convection grows with the square root of the density.
    """
    return sqrt(density_kg_m3 / SEA_LEVEL_DENSITY_KG_M3)


def breeze(wind_m_s: float) -> float:
    """Return the wind term that forced convection is proportional to.

    It is about the wind speed to the power of 0.7. It never falls to zero, because
    buoyancy moves the air at about 0.5 m/s even when an anemometer shows no wind.
    """
    power: float = hypot(wind_m_s, _BUOYANT_SPEED_M_S) ** _WIND_EXPONENT
    return power


def daily_breeze(solar_days: float) -> float:
    """Return the typical relative deviation of `breeze` from its daytime mean.

    The argument is the solar time in days. Over land, the sun heats the ground and
    mixes the air, so the wind is strongest in the early afternoon.
    """
    return _DIURNAL_AMPLITUDE * (
        cos(tau * (solar_days - _DIURNAL_PEAK_H / 24)) - _DAYTIME_MEAN_COSINE
    )


def convection_coefficient(wind_m_s: float, density_kg_m3: float) -> float:
    """Return McAdams' convection coefficient for a plate in wind, in W/(m²·K).

    The formula is meant for wind speeds of up to about 5 m/s. Here it is also scaled
    for the density of the air.

    References
    ----------
    McAdams, W. H. (1954). Heat Transmission, 3rd edition. McGraw-Hill, New York.
    """
    return (STILL_AIR_CONVECTION_W_M2K + 3.8 * wind_m_s) * density_factor(density_kg_m3)
