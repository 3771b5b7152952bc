"""The result of a calibration against a pyranometer."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from math import copysign, exp, log
from typing import NamedTuple

from ..learning.calibration import Calibration
from ..learning.state import LearnedState
from ..physics.absorber import Absorber
from ..physics.sun import DAY_S
from .curves import Curve
from .fusion import Features, fused

# Changes of the gain's logarithm.
_HAZE = 0.1  # How far weeks of haze can move the self-calibrated gain.
_AGEING_PER_DAY = 0.005  # How fast dirt and ageing can move the true gain.

# Within this much latitude and longitude, the sun's path is nearly the same.
_SAME_PLACE_DEG = 1.0
_DAYS_FOR_A_HORIZON = 3  # The horizon fit needs this many clear days.


@dataclass(frozen=True, slots=True)
class Certificate:
    """A rig's calibration against a pyranometer."""

    model: str
    absorber: Absorber
    place: tuple[float, float]
    """Latitude and longitude."""
    rig: Calibration | None = None
    """None if self-calibration was as good."""
    has_wind: bool = False
    own_gain_w_m2k: float | None = None
    """The self-calibrated gain at the time of the calibration."""
    clear_index: float = 1.0
    """The site's clear-sky GHI divided by the model's."""
    error_scale: float = 1.0
    """The factor that makes the 90 % interval contain 90 % of the true values."""
    curve: Curve | None = None
    fusion: Mapping[str, float] = field(default_factory=dict)
    memory: LearnedState | None = None
    """If `rig` is None: the learned state, from which a replay can continue."""

    def correct(self, features: Features) -> float:
        """Return the corrected GHI in W/m²."""
        if self.curve is not None:
            return self.curve.at(features.ghi)
        return fused(self.fusion, features) if self.fusion else features.ghi

    def constants(self, own: Calibration) -> Calibration:
        """Return the constants to use, given what self-calibration has learned.

        The pyranometer is no longer there, so only self-calibration can detect that
        the rig ages. The gain follows the self-calibrated gain where that has changed
        by more than haze explains, and no faster than dirt can build up.
        """
        if (fitted := self.rig) is None:
            return own
        fitted = replace(fitted, defect=own.defect)
        if not self.has_wind:
            fitted = replace(
                fitted, wind_share=own.wind_share, usual_breeze=own.usual_breeze
            )
        if len(own.clear_days) >= _DAYS_FOR_A_HORIZON and own.gain_is_known:
            fitted = replace(
                fitted,
                horizon_deg=own.horizon_deg,
                possible_horizon_deg=own.possible_horizon_deg,
            )
            change = log(own.gain_w_m2k / (self.own_gain_w_m2k or own.gain_w_m2k))
            days = ((own.calibrated_s or 0) - (fitted.calibrated_s or 0)) / DAY_S
            # The larger a change, the less of it is attributed to haze.
            beyond_haze = 2 * (abs(change) - _HAZE - own.gain_doubt)
            aged = max(0.0, min(abs(change), beyond_haze, _AGEING_PER_DAY * days))
            fitted = replace(
                fitted, gain_w_m2k=fitted.gain_w_m2k * exp(copysign(aged, change))
            )
        return fitted

    def moved_to(self, latitude: float, longitude: float) -> "Certificate":
        """Return what is valid at a place. Far away, that is only the rig's part."""
        north, east = latitude - self.place[0], longitude - self.place[1]
        if max(abs(north), abs((east + 180) % 360 - 180)) < _SAME_PLACE_DEG:
            return self
        if self.rig is None:
            return replace(self, memory=None)
        fitted = replace(
            self.rig, horizon_deg=(), possible_horizon_deg=(), lean=0.0, tilt_deg=0.0
        )
        return replace(
            self, rig=fitted, own_gain_w_m2k=None, clear_index=1.0, fusion={}
        )


class SensorCertificate(NamedTuple):
    """A cheap irradiance sensor's calibration against a better one."""

    model: str
    column: str
    curve: Curve
