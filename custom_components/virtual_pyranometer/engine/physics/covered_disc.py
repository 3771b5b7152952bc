"""The energy balance of a black disc under glass.

Absorber, cover and sky exchange heat as in a flat-plate collector. Heat flows are in
W/m² of the disc, and temperatures in kelvin unless named otherwise.
"""

from collections.abc import Callable
from enum import StrEnum
from math import cbrt, cos, pi, radians, sin, sqrt
from typing import NamedTuple

from .heat_loss import STILL_AIR_CONVECTION_W_M2K
from .long_wave import STEFAN_BOLTZMANN_W_M2K4
from .moist_air import ZERO_CELSIUS_K

# Air at 300 K.
_CONDUCTIVITY_W_MK, _VISCOSITY_M2_S, _PRANDTL = 0.0263, 15.89e-6, 0.707
_GRAVITY_M_S2 = 9.81
_PAINT_EMISSIVITY, _GLASS_EMISSIVITY, _BARE_EMISSIVITY = 0.95, 0.88, 0.1
_ABSORBED_SHARE = 0.88 * 0.95  # Through the glass, into the paint.
_LEADS_W_K = 7e-4  # Two thermocouple wires of 0.5 mm, as endless fins.


class Material(StrEnum):
    """What the disc is made of."""

    ALUMINIUM = "aluminium"
    COPPER = "copper"
    STEEL = "steel"


_HEAT_CAPACITY_J_M3K = {
    Material.ALUMINIUM: 2700 * 900,
    Material.COPPER: 8930 * 385,
    Material.STEEL: 7850 * 470,
}


class Disc(NamedTuple):
    """A level disc under one sheet of glass. Lengths are in mm."""

    diameter: float = 20.0
    thickness: float = 0.1
    material: Material = Material.ALUMINIUM
    gap: float = 10.0


class Weather(NamedTuple):
    """What the disc stands in."""

    air_c: float = 20.0
    sky_c: float = 20.0
    wind_m_s: float = 2.0


class Prediction(NamedTuple):
    """How a disc behaves 10 K above the air."""

    gain_w_m2k: float
    time_constant_s: float


def sparrow_nusselt(reynolds: float) -> float:
    """Return the Nusselt number of wind over a plate, on 4 × area / perimeter."""
    return 0.86 * sqrt(reynolds) * cbrt(_PRANDTL)


def hollands_nusselt(rayleigh: float, tilt_deg: float = 0.0) -> float:
    """Return the Nusselt number of air heated from below, at up to 75° of tilt."""
    lift = rayleigh * cos(radians(tilt_deg))
    if lift <= 1708:
        return 1.0
    slant: float = sin(radians(1.8 * tilt_deg)) ** 1.6
    cells = 1.44 * (1 - 1708 * slant / lift) * (1 - 1708 / lift)
    return 1 + cells + max(0.0, cbrt(lift / 5830) - 1)


def top_loss(disc: Disc, absorber_c: float, weather: Weather) -> float:
    """Return the heat that leaves through the cover."""
    absorber, air, sky = (
        each + ZERO_CELSIUS_K for each in (absorber_c, weather.air_c, weather.sky_c)
    )
    gap_m, diameter_m = disc.gap / 1000, disc.diameter / 1000
    reynolds = weather.wind_m_s * diameter_m / _VISCOSITY_M2_S
    outside = max(
        STILL_AIR_CONVECTION_W_M2K,
        sparrow_nusselt(reynolds) * _CONDUCTIVITY_W_MK / diameter_m,
    )

    def to_cover(cover: float) -> float:
        buoyancy = _GRAVITY_M_S2 * (absorber - cover) / ((absorber + cover) / 2)
        rayleigh = buoyancy * gap_m**3 * _PRANDTL / _VISCOSITY_M2_S**2
        inside = hollands_nusselt(rayleigh) * _CONDUCTIVITY_W_MK / gap_m
        exchange = 1 / (1 / _PAINT_EMISSIVITY + 1 / _GLASS_EMISSIVITY - 1)
        return inside * (absorber - cover) + _radiation(exchange, absorber, cover)

    def cover_surplus(cover: float) -> float:
        shed = outside * (cover - air) + _radiation(_GLASS_EMISSIVITY, cover, sky)
        return to_cover(cover) - shed

    limits = (absorber, air, sky)
    return to_cover(_root(cover_surplus, min(limits), max(limits)))


def mount_loss(disc: Disc, absorber_c: float, air_c: float) -> float:
    """Return the heat that leaves by the back, the rim and the wires.

    The back faces a base at the air's temperature, as far below as the glass is above.
    """
    diameter_m = disc.diameter / 1000
    area_m2 = pi * diameter_m**2 / 4
    rim_w_k = 2 * diameter_m * _CONDUCTIVITY_W_MK  # Half of a lone disc's shape factor.
    per_k = _CONDUCTIVITY_W_MK / (disc.gap / 1000) + (rim_w_k + _LEADS_W_K) / area_m2
    return per_k * (absorber_c - air_c) + _radiation(
        _BARE_EMISSIVITY, absorber_c + ZERO_CELSIUS_K, air_c + ZERO_CELSIUS_K
    )


def warming_k_s(
    disc: Disc, absorber_c: float, ghi: float, weather: Weather, *, mounted: bool
) -> float:
    """Return how fast the disc warms. Unmounted, it loses heat only upwards."""
    loss = top_loss(disc, absorber_c, weather)
    if mounted:
        loss += mount_loss(disc, absorber_c, weather.air_c)
    return (_ABSORBED_SHARE * ghi - loss) / _heat_capacity_j_m2k(disc)


def predict(disc: Disc) -> Prediction:
    """Return the gain and the lag of a mounted disc in a light wind."""
    weather, excess_k = Weather(), 10
    cooling_k_s = -warming_k_s(disc, weather.air_c + excess_k, 0, weather, mounted=True)
    lag_s = excess_k / cooling_k_s
    return Prediction(_heat_capacity_j_m2k(disc) / lag_s / _ABSORBED_SHARE, lag_s)


def _heat_capacity_j_m2k(disc: Disc) -> float:
    return _HEAT_CAPACITY_J_M3K[disc.material] * disc.thickness / 1000


def _radiation(emissivity: float, source: float, sink: float) -> float:
    return emissivity * STEFAN_BOLTZMANN_W_M2K4 * (source**4 - sink**4)


def _root(falling: Callable[[float], float], low: float, high: float) -> float:
    for _ in range(40):
        middle = (low + high) / 2
        low, high = (middle, high) if falling(middle) > 0 else (low, middle)
    return low
