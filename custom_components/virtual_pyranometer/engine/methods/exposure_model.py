"""Relates the GHI to the exposure, which is the light on the absorber."""

from dataclasses import dataclass

from ..intake.clear_sky_model import ClearSky
from ..learning.calibration import Calibration
from ..physics.absorber import (
    Absorber,
    Response,
    beam_response,
    beam_share,
    clear_sky_exposure,
    diffuse_response,
    ghi_curve,
)
from ..physics.elementwise import ON_FLOATS
from ..physics.planes import direction


@dataclass(slots=True)
class Exposure:
    """Light on the absorber, in W/m²."""

    value: float
    error: float
    """Its standard deviation, for a known gain and a dry absorber."""
    net: float
    """The exposure minus the long-wave loss. This is what warms the absorber."""


class ExposureModel:
    """The relation for one rig and one `ClearSky`. It is reused for many readings."""

    __slots__ = (
        "_curve",
        "beam_share",
        "clear_w_m2",
        "is_hidden",
        "may_be_hidden",
        "seen",
        "sky",
    )

    def __init__(
        self,
        absorber: Absorber,
        calibration: Calibration,
        sky: ClearSky,
        clear_index: float,
    ) -> None:
        self.sky = sky
        lean = 1 + calibration.lean * sky.eastness
        tilt_deg, cover_loss = calibration.tilt_deg, calibration.cover_loss
        cos_incidence = cos_zenith = sky.cos_zenith
        if tilt_deg:
            sun = direction(90 - sky.sun.elevation_deg, sky.sun.azimuth_deg)
            cos_incidence = sum(
                a * b for a, b in zip(sun, calibration.normal, strict=True)
            )
        self.beam_share = beam_share(absorber, cos_zenith, cos_incidence, ON_FLOATS)
        """The beam on the absorber, divided by that on a level one."""
        self.seen = seen = Response(
            lean
            * beam_response(
                absorber, cos_zenith, cos_incidence, tilt_deg, cover_loss, ON_FLOATS
            ),
            diffuse_response(absorber, tilt_deg, cover_loss),
        )
        self._curve = ghi_curve(sky.clear, seen)
        self.clear_w_m2 = clear_index * clear_sky_exposure(sky.clear, seen)
        """The light on the absorber under a clear sky."""
        self.may_be_hidden = calibration.may_hide(
            sky.sun.azimuth_deg, sky.sun.elevation_deg
        )
        self.is_hidden = not sky.is_night and calibration.hides(
            sky.sun.azimuth_deg, sky.sun.elevation_deg
        )
        """Whether the sun is behind an obstacle of the learned horizon."""

    def ghi(self, exposure_w_m2: float) -> float:
        """Return the GHI that causes an exposure, limited to the physical range."""
        for until_w_m2, intercept_w_m2, slope in self._curve:
            if exposure_w_m2 < until_w_m2:
                ghi, highest = (
                    intercept_w_m2 + slope * exposure_w_m2,
                    self.sky.highest_ghi,
                )
                return 0.0 if ghi < 0 else min(highest, ghi)
        return self.sky.highest_ghi
