"""How much of the light an absorber of a given shape takes in."""

from enum import StrEnum
from typing import NamedTuple

from .clear_sky import Irradiance

BLACK_PAINT_ABSORPTIVITY = 0.9
GROUND_ALBEDO = 0.2

# Under a sky darker than this share of the clear one, the sun's disc is hidden.
_BEAMLESS_CLEAR_SKY_INDEX = 0.4


class Absorber(StrEnum):
    """The shape of the black body around the flux sensor."""

    FLAT = "flat"
    ROUND = "round"


class Response(NamedTuple):
    """Light on the absorber per W/m² that falls on flat ground."""

    beam: float
    diffuse: float


def response(absorber: Absorber, cos_zenith: float) -> Response:
    """Return the response of a level plate, or of a sphere.

    A sphere takes a quarter of the normal beam, half of the sky's light and half of
    the ground's. Its figures are doubled here, so that both shapes see an overcast
    sky alike and one typical gain fits both.
    """
    if absorber is Absorber.FLAT:
        return Response(1.0, 1.0)
    return Response(0.5 / max(cos_zenith, 0.02) + GROUND_ALBEDO, 1 + GROUND_ALBEDO)


def clear_sky_exposure(clear: Irradiance, seen: Response) -> float:
    """Return the light on the absorber under a clear sky, in W/m²."""
    return seen.beam * (clear.ghi - clear.dhi) + seen.diffuse * clear.dhi


def ghi_from_exposure(exposure_w_m2: float, clear: Irradiance, seen: Response) -> float:
    """Return the GHI in W/m² that puts this much light on the absorber.

    Dim light is all diffuse. From there to the clear sky the beam grows in
    proportion, and what exceeds the clear sky comes from bright clouds, so it is
    diffuse again.
    """
    dim_ghi = max(_BEAMLESS_CLEAR_SKY_INDEX * clear.ghi, clear.dhi)
    dim_exposure = seen.diffuse * dim_ghi
    clear_exposure = clear_sky_exposure(clear, seen)
    if exposure_w_m2 <= dim_exposure or clear_exposure <= dim_exposure:
        return exposure_w_m2 / seen.diffuse
    if exposure_w_m2 >= clear_exposure:
        return clear.ghi + (exposure_w_m2 - clear_exposure) / seen.diffuse
    share = (exposure_w_m2 - dim_exposure) / (clear_exposure - dim_exposure)
    return dim_ghi + share * (clear.ghi - dim_ghi)
