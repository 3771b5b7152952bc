"""The energy balance of a black disc under glass.

The absorber, the cover and the sky exchange heat as in a flat-plate solar collector.
Heat flows are in W per m² of the disc. Temperatures are in kelvin, unless the name ends
in `_c`.
"""

from collections.abc import Callable
from enum import StrEnum
from math import cbrt, cos, pi, radians, sin, sqrt
from typing import NamedTuple

from .heat_loss import STILL_AIR_CONVECTION_W_M2K
from .long_wave import STEFAN_BOLTZMANN_W_M2K4
from .moist_air import ZERO_CELSIUS_K

_MM_PER_M = 1000
_GRAVITY_M_S2 = 9.81

# Handbook values for air at 300 K. The viscosity is the kinematic one.
_CONDUCTIVITY_W_MK = 0.0263
_VISCOSITY_M2_S = 15.89e-6
_PRANDTL = 0.707

# Typical values for black paint, window glass and the bare metal of the disc's back.
_PAINT_EMISSIVITY = 0.95
_GLASS_EMISSIVITY = 0.88
_BARE_EMISSIVITY = 0.1
_GLASS_TRANSMITTANCE = 0.88
_PAINT_ABSORPTANCE = 0.95
_ABSORBED_SHARE = _GLASS_TRANSMITTANCE * _PAINT_ABSORPTANCE

# The conductance of two thermocouple wires of 0.5 mm, as fins of infinite length.
_LEADS_W_K = 7e-4
# A typical temperature of an absorber above the air, in sunshine.
_PREDICTION_EXCESS_K = 10
# 40 halvings narrow a range of 100 K to less than 1e-10 K.
_BISECTION_STEPS = 40


class Material(StrEnum):
    """What the disc is made of."""

    ALUMINIUM = "aluminium"
    COPPER = "copper"
    STEEL = "steel"


# Handbook values: the density in kg/m³ times the specific heat in J/(kg·K).
_HEAT_CAPACITY_J_M3K = {
    Material.ALUMINIUM: 2700 * 900,
    Material.COPPER: 8930 * 385,
    Material.STEEL: 7850 * 470,
}


class Disc(NamedTuple):
    """A level disc under one sheet of glass. Lengths are in mm.

    `gap` is the distance from the disc to the glass. The default size and material are
    those of the published instrument in docs/covered-disc.md.
    """

    diameter: float = 20.0
    thickness: float = 0.1
    material: Material = Material.ALUMINIUM
    gap: float = 10.0


class Weather(NamedTuple):
    """The conditions around the disc. The defaults are a mild day with light wind."""

    air_c: float = 20.0
    sky_c: float = 20.0
    wind_m_s: float = 2.0


class Prediction(NamedTuple):
    """The gain and time constant of a disc that is 10 K warmer than the air."""

    gain_w_m2k: float
    time_constant_s: float


def sparrow_nusselt(reynolds: float) -> float:
    """Return the Nusselt number for wind over a plate.

    The characteristic length is 4 × area / perimeter, which is the diameter of a disc.
    The correlation was measured for Reynolds numbers of 20,000 to 90,000. A small disc
    in light wind is below that range, so the result is an extrapolation there.

    References
    ----------
    Sparrow, E. M., Ramsey, J. W. and Mass, E. A. (1979). Effect of finite width on heat
        transfer and fluid flow about an inclined rectangular plate. Journal of Heat
        Transfer 101, 199-204.
    """
    return 0.86 * sqrt(reynolds) * cbrt(_PRANDTL)


def hollands_nusselt(rayleigh: float, tilt_deg: float = 0.0) -> float:
    """Return the Nusselt number of a layer of air that is heated from below.

    The characteristic length is the thickness of the layer. The correlation is valid
    for tilts of 0 to 75°, and for layers at least 12 times as wide as they are thick.
    Below the critical Rayleigh number of 1708 the air only conducts heat, and the
    result is 1.

    References
    ----------
    Hollands, K. G. T., Unny, T. E., Raithby, G. D. and Konicek, L. (1976). Free
        convective heat transfer across inclined air layers. Journal of Heat Transfer
        98(2), 189-193.
    """
    tilted_rayleigh = rayleigh * cos(radians(tilt_deg))
    if tilted_rayleigh <= 1708:
        return 1.0
    tilt_factor: float = sin(radians(1.8 * tilt_deg)) ** 1.6
    cell_term = (
        1.44 * (1 - 1708 * tilt_factor / tilted_rayleigh) * (1 - 1708 / tilted_rayleigh)
    )
    return 1 + cell_term + max(0.0, cbrt(tilted_rayleigh / 5830) - 1)


def top_loss(disc: Disc, absorber_c: float, weather: Weather) -> float:
    """Return the heat in W/m² that the disc loses through the cover.

    The cover is in steady state: its temperature is such that it loses as much heat to
    the air and the sky as it receives from the disc.
    """
    absorber, air, sky = (
        each + ZERO_CELSIUS_K for each in (absorber_c, weather.air_c, weather.sky_c)
    )
    gap_m, diameter_m = disc.gap / _MM_PER_M, disc.diameter / _MM_PER_M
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
        loss = outside * (cover - air) + _radiation(_GLASS_EMISSIVITY, cover, sky)
        return to_cover(cover) - loss

    limits = (absorber, air, sky)
    return to_cover(_root(cover_surplus, min(limits), max(limits)))


def mount_loss(disc: Disc, absorber_c: float, air_c: float) -> float:
    """Return the heat in W/m² that the disc loses through its back, rim and wires.

    The back faces a base at air temperature. The base is as far below the disc as the
    glass is above it.
    """
    diameter_m = disc.diameter / _MM_PER_M
    area_m2 = pi * diameter_m**2 / 4
    # The conduction shape factor of a disc in open air is 4 diameters. This is half.
    rim_w_k = 2 * diameter_m * _CONDUCTIVITY_W_MK
    per_k = (
        _CONDUCTIVITY_W_MK / (disc.gap / _MM_PER_M) + (rim_w_k + _LEADS_W_K) / area_m2
    )
    return per_k * (absorber_c - air_c) + _radiation(
        _BARE_EMISSIVITY, absorber_c + ZERO_CELSIUS_K, air_c + ZERO_CELSIUS_K
    )


def warming_k_s(
    disc: Disc, absorber_c: float, ghi: float, weather: Weather, *, mounted: bool
) -> float:
    """Return how fast the disc warms, in K/s, at a GHI in W/m².

    If `mounted` is false, the disc loses heat only through the cover.
    """
    loss = top_loss(disc, absorber_c, weather)
    if mounted:
        loss += mount_loss(disc, absorber_c, weather.air_c)
    return (_ABSORBED_SHARE * ghi - loss) / _heat_capacity_j_m2k(disc)


def predict(disc: Disc) -> Prediction:
    """Return the gain and the time constant of a mounted disc in a light wind."""
    weather, excess_k = Weather(), _PREDICTION_EXCESS_K
    cooling_k_s = -warming_k_s(disc, weather.air_c + excess_k, 0, weather, mounted=True)
    lag_s = excess_k / cooling_k_s
    return Prediction(_heat_capacity_j_m2k(disc) / lag_s / _ABSORBED_SHARE, lag_s)


def _heat_capacity_j_m2k(disc: Disc) -> float:
    return _HEAT_CAPACITY_J_M3K[disc.material] * disc.thickness / _MM_PER_M


def _radiation(emissivity: float, source: float, sink: float) -> float:
    return emissivity * STEFAN_BOLTZMANN_W_M2K4 * (source**4 - sink**4)


def _root(function: Callable[[float], float], low: float, high: float) -> float:
    """Return the zero of a decreasing function, by bisection."""
    for _ in range(_BISECTION_STEPS):
        middle = (low + high) / 2
        low, high = (middle, high) if function(middle) > 0 else (low, middle)
    return low
