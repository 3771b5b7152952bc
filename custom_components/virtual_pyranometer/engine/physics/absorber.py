"""How much light an absorber of a given shape receives."""

from enum import StrEnum
from math import cos, exp, inf, radians
from typing import Generic, NamedTuple

from .clear_sky import Irradiance
from .elementwise import ON_FLOATS, Elementwise, Numbers

BLACK_PAINT_ABSORPTIVITY = 0.9  # A typical value for matt black paint.
GROUND_ALBEDO = 0.2  # The usual value for grass or soil without snow.
_LOWEST_COS_ZENITH = 0.05  # It keeps 1 / cos finite with the sun below 3°.
# A sphere leaves the shadow of its wall gradually, as it has a size.
_SPHERE_EDGE = 0.2

# The corners of `ghi_curve`: the GHI and the diffuse irradiance, each divided by the
# clear-sky GHI. They roughly follow the diffuse fraction in `decomposition.erbs`.
SKIES = ((0.4, 0.4), (0.7, 0.4), (1.0, 0.0))


class Absorber(StrEnum):
    """The shape of the black body around the flux thermometer."""

    FLAT = "flat"
    ROUND = "round"


class Response(NamedTuple):
    """The irradiance on the absorber per W/m² of horizontal irradiance."""

    beam: float
    diffuse: float


def response(
    absorber: Absorber, cos_zenith: float, cover_loss: float = 0, beam_gain: float = 1
) -> Response:
    """Return the response of a level plate or a sphere to beam and diffuse light.

    Averaged over its surface, a sphere receives a quarter of the direct normal
    irradiance, half of the diffuse irradiance and half of the light that the ground
    reflects. These shares are doubled here. Both shapes then respond about equally to
    an overcast sky, so one typical gain fits both.

    `cover_loss` is b₀ in Souka and Safwat's incidence angle modifier, 1 − b₀ (1 / cos θ
    − 1). The form used here, exp(−b₀ (1 / cos θ − 1)), stays positive at every angle. A
    plate receives diffuse light as if from θ = 60°. `beam_gain` scales only the beam,
    to correct for a rig that is not level.

    References
    ----------
    Souka, A. F. and Safwat, H. H. (1966). Determination of the optimum orientations for
        the double exposure flat-plate collector and its reflections. Solar Energy 10,
        170-174.
    """
    beam = beam_response(absorber, cos_zenith, cos_zenith, 0, cover_loss, ON_FLOATS)
    return Response(beam_gain * beam, diffuse_response(absorber, 0, cover_loss))


def beam_share(
    absorber: Absorber, cos_zenith: Numbers, cos_incidence: Numbers, ops: Elementwise
) -> Numbers:
    """Return the beam on a mounted absorber, divided by that on a level one.

    `cos_incidence` is that of the sun on the plane that the absorber is mounted on. A
    plate lies in that plane. A sphere stands in front of it, and loses the beam only
    when the sun is behind it.
    """
    share: Numbers = ops.maximum(
        0,
        1 + (cos_incidence - cos_zenith) / ops.maximum(cos_zenith, _LOWEST_COS_ZENITH),
    )
    if absorber is Absorber.ROUND:
        share = ops.minimum(1, share / _SPHERE_EDGE)
    return share


def beam_response(
    absorber: Absorber,
    cos_zenith: Numbers,
    cos_incidence: Numbers,
    tilt_deg: float,
    cover_loss: float,
    ops: Elementwise,
) -> Numbers:
    """Return the light on a mounted absorber per W/m² of beam on level ground.

    It includes what the ground reflects. See `response` and `beam_share`.
    """
    share = beam_share(absorber, cos_zenith, cos_incidence, ops)
    secant = 1 / ops.maximum(cos_zenith, _LOWEST_COS_ZENITH)
    if absorber is Absorber.FLAT:
        kept = ops.exp(
            -cover_loss * (1 / ops.maximum(cos_incidence, _LOWEST_COS_ZENITH) - 1)
        )
        seen = share * kept + GROUND_ALBEDO * (1 - _sky_view(tilt_deg))
    else:
        seen = ops.exp(-cover_loss * (secant - 1)) * (
            0.5 * share * secant + GROUND_ALBEDO
        )
    result: Numbers = seen
    return result


def diffuse_response(absorber: Absorber, tilt_deg: float, cover_loss: float) -> float:
    """Return the light on a mounted absorber per W/m² of isotropic diffuse light.

    What the absorber cannot see of the sky, it sees of the ground or of the plane
    behind it. Both reflect with the albedo of the ground.

    References
    ----------
    Liu, B. Y. H. and Jordan, R. C. (1963). The long-term average performance of
        flat-plate solar-energy collectors. Solar Energy 7, 53-74.
    """
    if absorber is Absorber.FLAT:
        sky = _sky_view(tilt_deg)
        return exp(-cover_loss) * (sky + GROUND_ALBEDO * (1 - sky))
    sky = 1 - tilt_deg / 180
    return sky + GROUND_ALBEDO * (2 - sky)


def _sky_view(tilt_deg: float) -> float:
    return (1 + cos(radians(tilt_deg))) / 2


def clear_sky_exposure(clear: Irradiance, seen: Response) -> float:
    """Return the irradiance on the absorber under a clear sky, in W/m²."""
    return seen.beam * (clear.ghi - clear.dhi) + seen.diffuse * clear.dhi


class Stretch(NamedTuple, Generic[Numbers]):
    """One linear segment of `ghi_curve`, for exposures below `until_w_m2`."""

    until_w_m2: Numbers
    intercept_w_m2: Numbers
    slope: Numbers


def ghi_curve(clear: Irradiance, seen: Response) -> list[Stretch[float]]:
    """Return the GHI as a piecewise linear function of the absorber's exposure.

    The exposure is the irradiance on the absorber. Dim light is taken to be all
    diffuse. Under thin or broken cloud, the beam grows while the diffuse part stays
    constant. Nearer to a clear sky, the diffuse part falls to its clear-sky value.
    Light above the clear-sky GHI comes from bright clouds, so it is diffuse again.
    """
    return ghi_stretches(clear.ghi, clear.dhi, seen.beam, seen.diffuse, ON_FLOATS)


def ghi_stretches(
    clear_ghi: Numbers,
    clear_dhi: Numbers,
    of_beam: Numbers,
    of_diffuse: float,
    ops: Elementwise,
) -> list[Stretch[Numbers]]:
    """Return the `ghi_curve` of one sky, or of an array of skies."""
    curve: list[Stretch[Numbers]] = []
    ghi = exposure = zero = 0 * clear_ghi
    for index, diffuse_index in SKIES:
        next_ghi = index * clear_ghi
        dhi = ops.minimum(next_ghi, ops.maximum(diffuse_index * clear_ghi, clear_dhi))
        next_exposure = of_beam * (next_ghi - dhi) + of_diffuse * dhi
        # With a very low sun the exposure may not rise. The segment is then empty.
        rises = next_exposure > exposure
        slope = (next_ghi - ghi) / ops.where(rises, next_exposure - exposure, 1)
        until = ops.where(rises, next_exposure, -inf)
        curve.append(Stretch(until, ghi - slope * exposure, slope))
        ghi = ops.where(rises, next_ghi, ghi)
        exposure = ops.maximum(next_exposure, exposure)
    intercept = ghi - exposure / of_diffuse
    curve.append(Stretch(zero + inf, intercept, zero + 1 / of_diffuse))
    return curve


def ghi_from_exposure(
    exposure_w_m2: Numbers, curve: list[Stretch[Numbers]], ops: Elementwise = ON_FLOATS
) -> Numbers:
    """Return the GHI in W/m² that gives this irradiance on the absorber."""
    ghi = curve[-1].until_w_m2
    for until_w_m2, intercept_w_m2, slope in reversed(curve):
        on_line = intercept_w_m2 + slope * exposure_w_m2
        ghi = ops.where(exposure_w_m2 < until_w_m2, on_line, ghi)
    return ghi
