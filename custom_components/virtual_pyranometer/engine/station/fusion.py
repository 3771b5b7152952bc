"""Combines the absorbers with a light sensor, and lets each check the other."""

from math import exp, inf, sqrt

from ..intake.status import FAULTS, Status
from ..methods.confidence import from_uncertainty
from ..methods.light import BRIGHTEST_INDEX
from ..physics.sun import HOUR_S
from .estimate import Estimate

# An error grows with the estimate, so plain inverse variances would favour the darker
# witness. Each error is taken relative to its estimate, plus these two.
_CLEAR_SHARE, _DIM_W_M2 = 0.3, 20

_BRIGHT_W_M2 = 120  # The two are compared under a brighter clear sky than this.
_LONGEST_STEP_S = HOUR_S
# The time constant of the two means, and the ratio of the lower one to the higher one
# at which a verdict begins and ends. Wind moves an absorber by up to 30 % for hours.
_COVERED_S, _COVERED_RATIO, _UNCOVERED_RATIO = HOUR_S, 0.4, 0.6
_DRIFTED_S, _DRIFTED_RATIO, _UNDRIFTED_RATIO = 12 * HOUR_S, 0.75, 0.85
_BRIGHTEST_MEAN_INDEX = 1.1  # No sky is brighter for a day, so such a witness is wrong.
# Haze dims both alike. A larger difference of `Calibration.drift` is dirt or ageing.
_DRIFT_GAP = 0.15

_RIG_WORKS = (Status.OK, Status.LEARNING)
_LIGHT_COMPARED = (Status.OK, Status.LIGHT_COVERED)


class _Means:
    """Moving means of the rig's GHI, the light's GHI, and the clear sky."""

    def __init__(self, time_constant_s: float, begins: float, ends: float) -> None:
        self.rig = self.light = self.clear = 0.0
        self.disagree = False
        self._time_constant_s, self._begins, self._ends = time_constant_s, begins, ends
        self._compared_s = 0.0

    def add(self, rig: float, light: float, clear: float, elapsed_s: float) -> None:
        weight = 1 - exp(-elapsed_s / self._time_constant_s)
        self.rig += weight * (rig - self.rig)
        self.light += weight * (light - self.light)
        self.clear += weight * (clear - self.clear)
        self._compared_s += elapsed_s
        low, high = sorted((self.rig, self.light))
        ratio = self._ends if self.disagree else self._begins
        self.disagree = (
            self._compared_s >= self._time_constant_s
            and low + _DIM_W_M2 < ratio * (high + _DIM_W_M2)
        )


class Fusion:
    """Weights both witnesses by their variance, and names one that has gone wrong."""

    def __init__(self) -> None:
        self.suspect: Status | None = None
        """Which witness is covered or has drifted. It stays at night."""
        self._hour = _Means(_COVERED_S, _COVERED_RATIO, _UNCOVERED_RATIO)
        self._day = _Means(_DRIFTED_S, _DRIFTED_RATIO, _UNDRIFTED_RATIO)
        self._time_s = -inf

    def combine(self, rig: Estimate, light: Estimate) -> Estimate:
        """Return the station's estimate, given both for the same moment."""
        elapsed_s, self._time_s = rig.time_s - self._time_s, rig.time_s
        if rig.sky.is_night:
            return rig
        if elapsed_s > 0 and rig.clear_sky > _BRIGHT_W_M2:
            self._compare(rig, light, min(elapsed_s, _LONGEST_STEP_S))
        share = self._share_of_light(rig, light)
        lead = light if share > 0.5 else rig
        status = lead.status
        if rig.status in FAULTS:
            status = rig.status
        elif self.suspect is not None:
            status = self.suspect
        elif light.status in FAULTS:
            status = light.status
        ghi, uncertainty, confidence = lead.ghi, lead.uncertainty, lead.confidence
        if light.status is Status.LIGHT_LIMITED and rig.status in _RIG_WORKS:
            status = self.suspect or rig.status
            ghi, uncertainty, confidence = _within_limits(rig, light)
        elif 0 < share < 1:
            ghi, uncertainty, confidence = _mixture(rig, light, share)
        return rig._replace(
            status=status, ghi=ghi, uncertainty=uncertainty, confidence=confidence
        )

    def _share_of_light(self, rig: Estimate, light: Estimate) -> float:
        if light.ghi is None or rig.ghi is None:
            return float(light.ghi is not None)
        if (rig.reactive is None) != (light.reactive is None):
            return float(rig.reactive is None)  # A guess adds nothing to a measurement.
        if self.suspect in (Status.LIGHT_COVERED, Status.ABSORBER_COVERED):
            is_light = self.suspect is Status.LIGHT_COVERED
            if (light.ghi < rig.ghi) is is_light:
                return float(not is_light)
        of_rig, of_light = _relative_variance(rig), _relative_variance(light)
        return of_rig / (of_rig + of_light)

    def _compare(self, rig: Estimate, light: Estimate, elapsed_s: float) -> None:
        if rig.status is not Status.OK or light.status not in _LIGHT_COMPARED:
            return
        # The fusion makes up for a dim sensor, so the reactive paths are compared.
        of_rig, seen = rig.reactive or 0.0, light.reactive or 0.0
        hour, day = self._hour, self._day
        hour.add(of_rig, seen, rig.clear_sky, elapsed_s)
        if hour.disagree:
            is_light = hour.light < hour.rig
            self.suspect = Status.LIGHT_COVERED if is_light else Status.ABSORBER_COVERED
            return
        day.add(of_rig, seen, rig.clear_sky, elapsed_s)
        if day.disagree:
            too_bright = max(day.rig, day.light) > _BRIGHTEST_MEAN_INDEX * day.clear
            is_light = (day.light < day.rig) is not too_bright
        elif abs(light.drift - rig.drift) > _DRIFT_GAP:
            is_light = light.drift > rig.drift
        else:
            self.suspect = None
            return
        self.suspect = Status.LIGHT_DRIFTED if is_light else Status.ABSORBER_DRIFTED


def _relative_variance(estimate: Estimate) -> float:
    scale = (estimate.ghi or 0.0) + _CLEAR_SHARE * estimate.clear_sky + _DIM_W_M2
    return (((estimate.uncertainty or 0.0) + 1) / scale) ** 2


def _within_limits(rig: Estimate, light: Estimate) -> tuple[float, float, float]:
    """Return the rig's result, kept in the range that a limited reading allows."""
    middle, half_width = light.ghi or 0.0, light.uncertainty or 0.0
    least = min(light.reactive or 0.0, middle - half_width)
    most = max(middle, BRIGHTEST_INDEX * light.clear_sky)
    ghi = min(max(rig.ghi or 0.0, least), most)
    uncertainty = half_width + abs(ghi - middle) / 2
    if ghi == rig.ghi and uncertainty > (rig.uncertainty or 0.0):
        return ghi, rig.uncertainty or 0.0, rig.confidence
    return ghi, uncertainty, min(light.confidence, from_uncertainty(uncertainty, ghi))


def _mixture(
    rig: Estimate, light: Estimate, share: float
) -> tuple[float, float, float]:
    """Return the GHI, its uncertainty and the confidence.

    Both witnesses take their scale from the same clear sky, so their errors do not
    average out. Where they differ, one is wrong, and the interval spans that.
    """
    of_rig, of_light = rig.ghi or 0.0, light.ghi or 0.0
    ghi = of_rig + share * (of_light - of_rig)
    variance = (1 - share) * (rig.uncertainty or 0.0) ** 2
    variance += share * (light.uncertainty or 0.0) ** 2
    variance += share * (1 - share) * (of_light - of_rig) ** 2
    uncertainty = sqrt(variance)
    confidence = from_uncertainty(uncertainty, ghi)
    return ghi, uncertainty, min(confidence, max(rig.confidence, light.confidence))
