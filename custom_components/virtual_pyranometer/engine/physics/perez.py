"""The Perez model of diffuse light on a plane, and of luminous efficacy.

The model is empirical. It covers all skies from overcast to clear, with the sun above
the horizon.

References
----------
Perez, R., Ineichen, P., Seals, R., Michalsky, J. and Stewart, R. (1990). Modeling
    daylight availability and irradiance components from direct and global irradiance.
    Solar Energy 44(5), 271-289.
"""

from bisect import bisect_right
from math import cos, log, radians
from typing import NamedTuple

from .clear_sky import Irradiance
from .sun import SunPosition, relative_air_mass

# The limits between the eight bins of sky clearness in Perez et al.
_CLEARNESS_EDGES = (1.065, 1.23, 1.5, 1.95, 2.8, 4.5, 6.2)
# Each table has one row per bin, from overcast to clear. The coefficients of F₁ and F₂
# are from table 6 of the paper, and those of the luminous efficacy from table 4.
_CIRCUMSOLAR = (
    (-0.008, 0.588, -0.062),
    (0.130, 0.683, -0.151),
    (0.330, 0.487, -0.221),
    (0.568, 0.187, -0.295),
    (0.873, -0.392, -0.362),
    (1.132, -1.237, -0.412),
    (1.060, -1.600, -0.359),
    (0.678, -0.327, -0.250),
)
_HORIZON = (
    (-0.060, 0.072, -0.022),
    (-0.019, 0.066, -0.029),
    (0.055, -0.064, -0.026),
    (0.109, -0.152, -0.014),
    (0.226, -0.462, 0.001),
    (0.288, -0.823, 0.056),
    (0.264, -1.127, 0.131),
    (0.156, -1.377, 0.251),
)
_GLOBAL_EFFICACY = (
    (96.63, -0.47, 11.50, -9.16),
    (107.54, 0.79, 1.79, -1.19),
    (98.73, 0.70, 4.40, -6.95),
    (92.72, 0.56, 8.36, -8.31),
    (86.73, 0.98, 7.10, -10.94),
    (88.34, 1.39, 6.06, -7.60),
    (78.63, 1.47, 4.93, -11.37),
    (99.65, 1.86, -4.46, -3.15),
)
# These floors avoid the logarithm of zero and a division by zero.
_LEAST_BRIGHTNESS = 0.01
_LEAST_DHI_W_M2 = 1e-6


class PerezSky(NamedTuple):
    """The three parameters that describe a sky in the Perez model."""

    clearness_bin: int
    brightness: float
    zenith_rad: float

    def brightening(self) -> tuple[float, float]:
        """Return the circumsolar (F₁) and horizon (F₂) brightening coefficients."""
        a, b, c = _CIRCUMSOLAR[self.clearness_bin]
        d, e, f = _HORIZON[self.clearness_bin]
        return (
            max(0.0, a + b * self.brightness + c * self.zenith_rad),
            d + e * self.brightness + f * self.zenith_rad,
        )

    def luminous_efficacy(self, water_cm: float) -> float:
        """Return lux per W/m² of GHI, for the precipitable water in cm."""
        a, b, c, d = _GLOBAL_EFFICACY[self.clearness_bin]
        brightness = max(self.brightness, _LEAST_BRIGHTNESS)
        return a + b * water_cm + c * cos(self.zenith_rad) + d * log(brightness)


def perez_sky(light: Irradiance, sun: SunPosition) -> PerezSky:
    """Return the sky parameters for this irradiance, with the sun above the horizon."""
    zenith_rad = radians(90 - sun.elevation_deg)
    zenith_term = 1.041 * zenith_rad**3
    clearness = (1 + light.dni / max(light.dhi, _LEAST_DHI_W_M2) + zenith_term) / (
        1 + zenith_term
    )
    air_mass = relative_air_mass(sun.elevation_deg)
    return PerezSky(
        bisect_right(_CLEARNESS_EDGES, clearness),
        light.dhi * air_mass / sun.extraterrestrial_w_m2,
        zenith_rad,
    )
