"""Checks that the absorber gets warmer than the air, and not colder.

This is the only judge of swapped sensors, for a running rig and for the set-up form.
"""

from dataclasses import replace
from math import inf

from ..intake.clear_sky_model import ClearSky
from ..intake.frames import Frame
from ..intake.status import Status
from ..learning.calibration import Calibration, Defect
from ..learning.fits.defects import LARGEST_OFFSET_K, MELTING_K
from ..learning.summary import HistorySummary, SummaryEntry
from ..physics.sun import HOUR_S
from .baseline import baseline_alone
from .confidence import CONFIDENCE_ALONE
from .measurement import Measurement

# Longer than a hand warms a sensor or a new rig takes to cool to the outside
# air, and short enough for two readings that are ten minutes apart.
_LASTING_S = 480
_CLEAR_OF_OFFSET_K = 1.0  # More than an offset drifts.
_REVERSED_K = LARGEST_OFFSET_K + _CLEAR_OF_OFFSET_K
# The lowest gain that is known of a real rig. The sky cools such a rig the most.
_LOWEST_GAIN_W_M2K = 27
# A rig with a known gain must be reversed by this share of a clear sky's warming too,
# because a wet absorber in dry air is several kelvin colder than the air.
_REVERSED_INDEX = 0.3
# Under overcast, a swap shows less, and must add up to longer than a wet absorber stays
# cool in drying air.
_FAINT_K, _FAINT_S, _DRIZZLE_PERCENT = 1.5, 3 * HOUR_S, 90
_LOWEST_SUN_DEG = 5  # A lower sun hardly warms anything.
# Under a dimmer clear sky, a cool absorber is no news for the status.
_WARMING_DUE_W_M2 = 150

# An absorber that may lie indoors says nothing about the sky. The clear-sky index is
# then anything from 0.1 to 1, and the absorber shows the lower end of that.
_UNPROVEN_INDEX_ERROR = 0.5


class WarmingWatch:
    """Remembers if the absorber has ever warmed, and if the sensors are swapped."""

    def __init__(self, summary: HistorySummary, calibration: Calibration) -> None:
        self.is_swapped = calibration.defect is Defect.SENSORS_SWAPPED
        self._has_warmed, self._faint_s = False, 0.0
        self._warm_since_s = self._reversed_since_s = inf
        for entry in summary.entries:
            self._follow_warmth(entry, calibration)
            if self._has_warmed:
                break

    def advance(self, entry: SummaryEntry, calibration: Calibration) -> None:
        """Take the latest moment."""
        self._follow_warmth(entry, calibration)
        if entry.elevation_deg > 0 and entry.difference_k > _reversed_k(entry):
            self.is_swapped = False
        if _is_reversed(entry, calibration):
            self._reversed_since_s = min(self._reversed_since_s, entry.time_s)
            self.is_swapped |= entry.time_s - self._reversed_since_s >= _LASTING_S
        elif entry.difference_k > -_CLEAR_OF_OFFSET_K or entry.elevation_deg <= 0:
            self._reversed_since_s = inf
        if entry.elevation_deg >= _LOWEST_SUN_DEG:
            self._follow_faint_reversal(entry, calibration)

    def is_settled(self, frame: Frame, calibration: Calibration) -> bool:
        """Tell if `judge` would change nothing. This is the usual, fast case."""
        return frame.temperatures is None or (
            self._is_proven(calibration)
            and not self.is_swapped
            and frame.temperatures.difference_k > -_REVERSED_K
        )

    def judge(
        self,
        measured: Measurement,
        entry: SummaryEntry,
        calibration: Calibration,
        sky: ClearSky,
    ) -> Measurement:
        """Return a measurement as far as the rig can be trusted at its moment."""
        is_reversed = _is_reversed(entry, calibration)
        if self.is_swapped or (
            is_reversed and entry.time_s - self._reversed_since_s >= _LASTING_S
        ):
            alone = baseline_alone(sky, measured.baseline, calibration.baseline)
            return replace(alone, status=Status.SENSORS_SWAPPED)
        if not (self._is_proven(calibration) or _is_warm(entry, calibration)):
            is_due = sky.clear.ghi > _WARMING_DUE_W_M2
            if is_due and measured.status in (Status.OK, Status.LEARNING):
                measured = replace(measured, status=Status.WAITING_FOR_SUN)
        elif not is_reversed:
            return measured
        measured = measured.widened(_UNPROVEN_INDEX_ERROR * sky.clear.ghi)
        return replace(measured, confidence=min(measured.confidence, CONFIDENCE_ALONE))

    def _is_proven(self, calibration: Calibration) -> bool:
        return self._has_warmed or calibration.calibrated_s is not None

    def _follow_faint_reversal(self, entry: SummaryEntry, rig: Calibration) -> None:
        offset_k = -LARGEST_OFFSET_K if rig.offset_k is None else rig.offset_k
        is_dry = not entry.humidity_percent > _DRIZZLE_PERCENT
        is_thawed = entry.air_c + entry.difference_k > MELTING_K
        if entry.difference_k > offset_k:
            self._faint_s = 0
        elif (
            is_dry
            and is_thawed
            and entry.difference_k
            < offset_k - _FAINT_K - _cooling_k(entry, entry.clear_dhi)
        ):
            self._faint_s += entry.duration_s
            self.is_swapped |= self._faint_s >= _FAINT_S

    def _follow_warmth(self, entry: SummaryEntry, calibration: Calibration) -> None:
        if _is_warm(entry, calibration):
            self._warm_since_s = min(self._warm_since_s, entry.time_s)
            self._has_warmed |= entry.time_s - self._warm_since_s >= _LASTING_S
        else:
            self._warm_since_s = inf


def _is_warm(entry: SummaryEntry, calibration: Calibration) -> bool:
    """Tell if only sunlight on the absorber can explain the difference."""
    least_k = (
        LARGEST_OFFSET_K
        if calibration.offset_k is None
        else calibration.offset_k + _CLEAR_OF_OFFSET_K
    )
    # To a swapped pair, the cooling by a clear sky looks like warming.
    least_k += _cooling_k(entry, entry.clear_ghi)
    return entry.elevation_deg > 0 and entry.difference_k >= least_k


def _is_reversed(entry: SummaryEntry, calibration: Calibration) -> bool:
    """Tell if only sunlight on the reference thermometer can explain the difference."""
    flux_c = entry.air_c + entry.difference_k
    if entry.elevation_deg < _LOWEST_SUN_DEG or abs(flux_c) < MELTING_K:
        return False
    least_k = _reversed_k(entry)
    if flux_c < 0:  # Under snow, the absorber keeps the cold of the night.
        least_k *= 2
    if calibration.gain_is_known:
        least_k = max(
            least_k, _REVERSED_INDEX * entry.clear_ghi / calibration.gain_w_m2k
        )
    return entry.difference_k < (calibration.offset_k or 0.0) - least_k


def _reversed_k(entry: SummaryEntry) -> float:
    """Return how far a sound absorber in the shade can read below the air."""
    return _REVERSED_K + _cooling_k(entry, entry.clear_dhi)


def _cooling_k(entry: SummaryEntry, light_w_m2: float) -> float:
    """Return the most that a clear sky can cool an absorber that gets this light."""
    return max(0.0, entry.sky_loss_w_m2 - light_w_m2) / _LOWEST_GAIN_W_M2K
