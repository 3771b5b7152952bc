"""Relates the GHI to the exposure, which is the light on the absorber."""

from dataclasses import dataclass

from ..intake.clear_sky_model import ClearSky
from ..learning.calibration import Calibration
from ..learning.envelope import yardstick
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

_BLIND_BEAM_SHARE = 0.55
_SHADED_INDEX = 0.75  # Above this clear-sky index, the absorber is not in the shade.
# Twice a clear sky is far beyond what bright clouds add. The rest allows for a plane
# that is not known yet, and for a lamp or a warm absorber at night.
_HIGHEST_INDEX, _STRAY_W_M2 = 2, 600


@dataclass(slots=True)
class Exposure:
    """Light on the absorber, in W/m²."""

    time_s: float
    """When it was read."""
    value: float
    net: float
    """The exposure minus the long-wave loss. This is what warms the absorber."""
    interval_s: float = 0.0
    lead: float = 0.0
    """The part of the value that the lag filter has added."""
    swing: float = 0.0
    """The change of the value since the previous reading."""


class ExposureModel:
    """The relation for one rig and one `ClearSky`. It is reused for many readings."""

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
        self.clear_ghi = clear_index * sky.clear.ghi
        self.yardstick_w_m2 = yardstick(self.clear_w_m2, self.clear_ghi, ON_FLOATS)
        self.highest_w_m2 = _HIGHEST_INDEX * self.yardstick_w_m2 + _STRAY_W_M2
        """No sky gives the absorber more light than this."""
        self.may_be_hidden = calibration.may_hide(
            sky.sun.azimuth_deg, sky.sun.elevation_deg
        )
        self.is_hidden = not sky.is_night and calibration.hides(
            sky.sun.azimuth_deg, sky.sun.elevation_deg
        )
        """Whether the sun is behind an obstacle of the learned horizon."""
        share = beam_share(absorber, cos_zenith, cos_incidence, ON_FLOATS)
        self._is_behind = not sky.is_night and share < _BLIND_BEAM_SHARE
        self.is_blind = self.is_hidden or self._is_behind
        """Whether an obstacle or the absorber's own plane should hide the beam."""

    def is_shaded(self, exposure: Exposure) -> bool:
        """Tell if the beam is hidden, unless the light says that it is not."""
        return self._is_behind or (
            self.is_hidden and exposure.value < _SHADED_INDEX * self.clear_w_m2
        )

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
