"""Splits global irradiance into its direct and diffuse parts."""

from bisect import bisect_right
from functools import lru_cache
from itertools import pairwise
from math import exp, radians, sin
from typing import NamedTuple

from .clear_sky import Irradiance
from .moist_air import SEA_LEVEL_PRESSURE_HPA, pressure_at_altitude
from .sun import SOLAR_CONSTANT_W_M2, SunPosition, relative_air_mass

# Both limits avoid dividing by a tiny cosine. They are pvlib's defaults.
_LOWEST_BEAM_DEG = 3
_LEAST_COS_ZENITH = 0.065
# Very clean air gives a stronger beam than the clear-sky model does.
_MAX_DNI_OVER_CLEAR = 1.08

# Maxwell fitted DISC with this solar constant, and up to this air mass.
_DISC_SOLAR_CONSTANT_W_M2 = 1370
_DISC_MAX_AIR_MASS = 12


def _middles(*edges: float) -> tuple[float, ...]:
    return tuple((low + high) / 2 for low, high in pairwise(edges))


# DIRINT's bins and its factors on DISC's beam, from Perez et al. (1992) as pvlib lists
# them. These are the factors for an unknown precipitable water. There is a block for
# each bin of kt', a row for each of the zenith angle, and a column for each of Δkt'.
# The seventh column is for an unknown Δkt'.
_KT_PRIME_BINS = _middles(0, 0.24, 0.4, 0.56, 0.7, 0.8, 1)
_ZENITH_BINS_DEG = _middles(0, 25, 40, 55, 70, 80, 90)
_CHANGE_BINS = _middles(0, 0.015, 0.035, 0.07, 0.15, 0.3, 1)
_DIRINT_FACTORS = (
    (
        (0.31744, 0.50365, 0.26944, 0.45737, 1.03637, 1.97654, 0.56995),
        (0.12794, 0.19394, 0.24461, 0.57944, 1.05227, 2.31692, 0.66497),
        (0.83249, 0.68164, 0.35047, 0.98379, 1.99263, 3.31082, 0.89873),
        (0.12697, 0.81082, 2.29144, 1.96557, 8.79239, 21.74424, 2.33162),
        (0.12697, 0.81082, 2.29144, 1.96557, 8.79239, 21.74424, 2.33162),
        (0.12697, 0.81082, 2.29144, 1.96557, 8.79239, 21.74424, 2.33162),
    ),
    (
        (1.11608, 0.62390, 0.90848, 1.28930, 1.85283, 2.11723, 1.47640),
        (0.79694, 0.64930, 0.68546, 0.78537, 1.33559, 2.51867, 0.98658),
        (0.66529, 0.58259, 0.61228, 0.80260, 1.29295, 2.17710, 0.95873),
        (0.60760, 0.50280, 0.49051, 0.68111, 0.97843, 2.39418, 0.73541),
        (0.41351, 0.44246, 0.46161, 0.67149, 1.02383, 2.13399, 0.80450),
        (0.80092, 0.23704, 0.58199, 0.89857, 3.40039, 2.50878, 1.40938),
    ),
    (
        (1.24221, 0.92516, 1.20530, 1.23334, 1.41184, 1.67160, 1.29467),
        (0.94583, 1.06662, 1.09731, 1.09611, 1.19806, 1.91159, 1.11933),
        (0.81360, 0.92884, 0.91100, 0.98809, 1.04238, 1.08295, 1.00458),
        (0.66574, 0.66914, 0.70904, 0.84435, 0.93691, 0.97513, 0.82922),
        (0.59718, 0.71855, 0.69430, 0.84767, 0.94702, 0.88858, 0.82388),
        (0.62979, 0.65814, 0.58278, 0.89826, 0.88561, 1.12039, 0.79613),
    ),
    (
        (1.17809, 1.13169, 1.11460, 1.12632, 1.01793, 1.13226, 1.12711),
        (1.09659, 1.04242, 1.05006, 1.01578, 0.96996, 0.89910, 1.03231),
        (1.00970, 1.03647, 1.00014, 0.95210, 0.89369, 0.91792, 0.97299),
        (0.98024, 1.03825, 0.99984, 0.91523, 0.85156, 0.64671, 0.94795),
        (0.93284, 1.03015, 1.04490, 0.94447, 0.81819, 0.66930, 0.97997),
        (0.85399, 0.95501, 1.04164, 0.96633, 0.72683, 0.49805, 0.96021),
    ),
    (
        (1.06922, 1.04620, 1.01274, 0.98444, 0.96218, 0.96155, 1.03780),
        (1.04562, 1.02206, 0.98177, 0.94656, 0.88342, 0.84513, 1.01724),
        (1.02424, 0.99961, 0.94971, 0.91310, 0.85346, 0.68905, 0.98790),
        (1.01745, 1.00725, 0.95273, 0.87153, 0.79589, 0.71566, 0.98164),
        (1.01116, 1.03484, 0.98987, 0.82105, 0.73855, 0.69651, 0.99149),
        (0.99847, 0.98856, 0.94726, 0.72523, 0.54863, 0.53994, 0.93768),
    ),
    (
        (1.04951, 0.99653, 0.97194, 0.95184, 0.92873, 0.77395, 1.03456),
        (1.03578, 0.97746, 0.95168, 0.88385, 0.83987, 0.78841, 1.01168),
        (1.03294, 0.97815, 0.93032, 0.86531, 0.82714, 0.65120, 1.00165),
        (1.03525, 0.98255, 0.91781, 0.86304, 0.78312, 0.71566, 0.99518),
        (1.00588, 0.98372, 0.92428, 0.84452, 0.73350, 0.62885, 0.94903),
        (0.95632, 0.95011, 0.85611, 0.69578, 0.56015, 0.52023, 0.79439),
    ),
)


class Clearness(NamedTuple):
    """A GHI in the terms of the DISC and DIRINT models."""

    kt: float
    """The GHI over that above the atmosphere, from 0 to 1."""
    kt_prime: float
    """The same without its dependence on the sun's height, from 0 to 1."""
    air_mass: float
    """Corrected for the altitude, and at most 12."""
    zenith_deg: float
    extraterrestrial_w_m2: float


def erbs(ghi: float, sun: SunPosition) -> Irradiance:
    """Split a GHI in W/m² into direct and diffuse irradiance, by the Erbs model.

    The diffuse fraction is a function of the clearness index `kt`, fitted to hourly
    means. With the sun below 3°, all light counts as diffuse.

    References
    ----------
    Erbs, D. G., Klein, S. A. and Duffie, J. A. (1982). Estimation of the diffuse
        radiation fraction for hourly, daily and monthly-average global radiation. Solar
        Energy 28(4), 293-302. Equation 1.
    """
    if sun.elevation_deg < _LOWEST_BEAM_DEG or ghi <= 0:
        return Irradiance(ghi, 0.0, ghi)
    cos_zenith = sin(radians(sun.elevation_deg))
    kt = ghi / (sun.extraterrestrial_w_m2 * max(cos_zenith, _LEAST_COS_ZENITH))
    if kt <= 0.22:
        diffuse_share = 1 - 0.09 * kt
    elif kt <= 0.8:
        diffuse_share = (
            0.9511 - 0.1604 * kt + 4.388 * kt**2 - 16.638 * kt**3 + 12.336 * kt**4
        )
    else:
        diffuse_share = 0.165
    dhi = diffuse_share * ghi
    return Irradiance(ghi, (ghi - dhi) / cos_zenith, dhi)


def split(ghi: float, sun: SunPosition, clear: Irradiance) -> Irradiance:
    """Split a GHI in W/m² by the Erbs model, within the limits of `with_beam`."""
    light = erbs(ghi, sun)
    if light.dni <= _MAX_DNI_OVER_CLEAR * clear.dni:
        return light
    return with_beam(ghi, light.dni, sun, clear)


def with_beam(
    ghi: float, dni: float, sun: SunPosition, clear: Irradiance
) -> Irradiance:
    """Split a GHI by a model's DNI, both in W/m², with the sun above the horizon.

    A model that was fitted to hourly means mistakes the extra light from a bright
    cloud edge for a stronger beam. Here the beam is limited to slightly more than the
    clear-sky beam. The rest counts as diffuse, as in Engerer's model. The limit also
    keeps a small GHI error at sunrise from becoming a very large beam.

    References
    ----------
    Engerer, N. A. (2015). Minute resolution estimates of the diffuse fraction of global
        irradiance for southeastern Australia. Solar Energy 116, 215-237.
    """
    cos_zenith = sin(radians(sun.elevation_deg))
    dni = min(dni, _MAX_DNI_OVER_CLEAR * clear.dni)
    if dni * cos_zenith > ghi:
        return Irradiance(ghi, max(0.0, ghi) / cos_zenith, min(0.0, ghi))
    return Irradiance(ghi, dni, ghi - dni * cos_zenith)


def clearness_of(ghi: float, sun: SunPosition, altitude_m: float) -> Clearness | None:
    """Return the clearness indices of a GHI in W/m², or None with the sun below 3°.

    `kt_prime` is equation 1 of Perez et al.; `dirint` has the full reference.
    """
    if sun.elevation_deg < _LOWEST_BEAM_DEG:
        return None
    level_w_m2, highest_kt, air_mass, outside_w_m2 = _sun_terms(sun, altitude_m)
    kt = 0.0 if ghi < 0 else ghi / level_w_m2 if ghi < level_w_m2 else 1.0
    kt_prime = kt / highest_kt if kt < highest_kt else 1.0
    return Clearness(kt, kt_prime, air_mass, 90 - sun.elevation_deg, outside_w_m2)


@lru_cache(maxsize=4)  # Many readings of a fast sensor share one position of the sun.
def _sun_terms(sun: SunPosition, altitude_m: float) -> tuple[float, ...]:
    outside = (
        sun.extraterrestrial_w_m2 * _DISC_SOLAR_CONSTANT_W_M2 / SOLAR_CONSTANT_W_M2
    )
    cos_zenith = max(sin(radians(sun.elevation_deg)), _LEAST_COS_ZENITH)
    thinning = pressure_at_altitude(altitude_m) / SEA_LEVEL_PRESSURE_HPA
    air_mass = min(_DISC_MAX_AIR_MASS, thinning * relative_air_mass(sun.elevation_deg))
    highest_kt = 0.1 + 1.031 * exp(-1.4 / (0.9 + 9.4 / air_mass))
    return outside * cos_zenith, highest_kt, air_mass, outside


def disc(clearness: Clearness) -> float:
    """Return the DNI in W/m² by the DISC model.

    The model takes the beam's transmittance under a clear sky, and subtracts a loss
    that depends on `kt` and the air mass. It was fitted to hourly means, for air masses
    up to 12.

    References
    ----------
    Maxwell, E. L. (1987). A quasi-physical model for converting hourly global
        horizontal to direct normal insolation. Report SERI/TR-215-3087, Solar Energy
        Research Institute, Golden, Colorado.
    """
    kt, m = clearness.kt, clearness.air_mass
    kt2, kt3 = kt * kt, kt * kt * kt
    if kt <= 0.6:
        a = 0.512 - 1.56 * kt + 2.286 * kt2 - 2.222 * kt3
        b = 0.37 + 0.962 * kt
        c = -0.28 + 0.932 * kt - 2.048 * kt2
    else:
        a = -5.743 + 21.77 * kt - 27.49 * kt2 + 11.56 * kt3
        b = 41.4 - 118.5 * kt + 66.05 * kt2 + 31.9 * kt3
        c = -47.01 + 184.2 * kt - 222.0 * kt2 + 73.81 * kt3
    clear = 0.866 - 0.122 * m + 0.0121 * m**2 - 0.000653 * m**3 + 0.000014 * m**4
    return max(0.0, clear - a - b * exp(c * m)) * clearness.extraterrestrial_w_m2


def dirint(clearness: Clearness, change: float = 0.0, known: float = 0.0) -> float:
    """Return the DNI in W/m² by the DIRINT model, without its water vapour input.

    The model corrects DISC by how steady the sky is: at the same GHI, broken cloud lets
    more beam through than an even veil if it is dull, and less if it is bright. It was
    fitted to hourly means.

    `change` is the stability index Δkt': how far `kt_prime` is from its value in the
    neighbouring hour, from 0 to 1. `known` is its weight, from 0 to 1. The rest of the
    weight goes to the model's factors for an unknown Δkt'.

    The paper has one factor for each bin, so its DNI jumps at their edges. Here a
    factor holds at the middle of its bin, and is interpolated linearly in between.

    References
    ----------
    Perez, R., Ineichen, P., Maxwell, E., Seals, R. and Zelenka, A. (1992). Dynamic
        global-to-direct irradiance conversion models. ASHRAE Transactions, Research
        Series, 354-369. Equations 1, 3 and 5.
    """
    if not (dni := disc(clearness)):
        return 0.0
    block, clearer = _locate(_KT_PRIME_BINS, clearness.kt_prime)
    row, lower = _locate(_ZENITH_BINS_DEG, clearness.zenith_deg)
    column, wilder = _locate(_CHANGE_BINS, change)
    dull, bright = _DIRINT_FACTORS[block], _DIRINT_FACTORS[block + 1]
    left, right, unknown = known * (1 - wilder), known * wilder, 1 - known
    factor = 0.0
    for weight, factors in (
        ((1 - clearer) * (1 - lower), dull[row]),
        ((1 - clearer) * lower, dull[row + 1]),
        (clearer * (1 - lower), bright[row]),
        (clearer * lower, bright[row + 1]),
    ):
        factor += weight * (
            left * factors[column] + right * factors[column + 1] + unknown * factors[-1]
        )
    return factor * dni


def _locate(middles: tuple[float, ...], value: float) -> tuple[int, float]:
    """Return the middle below a value, and the share of the way on to the next."""
    if value <= middles[0]:
        return 0, 0.0
    if value >= middles[-1]:
        return len(middles) - 2, 1.0
    index = bisect_right(middles, value) - 1
    return index, (value - middles[index]) / (middles[index + 1] - middles[index])
