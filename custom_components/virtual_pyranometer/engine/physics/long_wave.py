"""Heat radiation between the ground and the sky."""

from .moist_air import ZERO_CELSIUS_K

STEFAN_BOLTZMANN_W_M2K4 = 5.670374e-8


def clear_sky_emissivity(dew_point_c: float) -> float:
    """Return Berdahl and Martin's (1984) emissivity of a cloudless sky."""
    dew = max(dew_point_c, -38.0) / 100  # Below this the parabola turns up again.
    return min(1.0, 0.711 + 0.56 * dew + 0.73 * dew**2)


def sky_temperature(air_c: float, dew_point_c: float) -> float:
    """Return the temperature in °C of a black body that radiates as a clear sky."""
    ratio: float = clear_sky_emissivity(dew_point_c) ** 0.25
    return (air_c + ZERO_CELSIUS_K) * ratio - ZERO_CELSIUS_K


def clear_sky_loss(air_c: float, dew_point_c: float) -> float:
    """Return what a black plate at air temperature loses to a clear sky, in W/m²."""
    sky_k = sky_temperature(air_c, dew_point_c) + ZERO_CELSIUS_K
    return STEFAN_BOLTZMANN_W_M2K4 * ((air_c + ZERO_CELSIUS_K) ** 4 - sky_k**4)
