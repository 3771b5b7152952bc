"""Checks the user's word that the sky is clear against the rig's own readings.

If the sky is taken to be clear, each moment implies a gain. A cloud makes that gain
too high. So a moment was not clear if the rig has often implied a much lower gain.
"""

from collections.abc import Sequence
from dataclasses import replace
from math import inf

import numpy as np

from ..physics.sun import DAY_S
from .arrays import Floats
from .calibration import Calibration
from .known_constants import KnownConstants
from .summary import HistorySummary, SummaryEntry
from .summary_columns import SummaryColumns

# Sunshine between bright clouds exceeds a clear sky by up to this factor.
_ENHANCEMENT = 1.3
# A refusal also allows for a lull in the wind, as it turns the user away.
_ENHANCEMENT_AND_LULL = 1.5
_RECENT_S = 3 * DAY_S  # Older readings may be from before a change of the rig.
BRIGHT_FOR_S = 600
"""How long the rig must have been brighter. Two summary entries."""
_LEAST_CLEAR_W_M2 = 150  # With a lower sun, the implied gain is too uncertain.
_LEAST_WARMING_K = 0.1  # Prevents a division by zero.

HIGHEST_GAIN_W_M2K = 140
"""A tenth more than 126, the highest gain that is known of a real rig."""


def implied_gain(
    moment: SummaryEntry, calibration: Calibration, known: KnownConstants
) -> float:
    """Return the gain in W/(m²·K) that the rig has, if the sky is clear."""
    columns = SummaryColumns.of([moment], known.longitude)
    return float(_implied_gains(columns, calibration, known)[0])


def was_brighter(
    moment: SummaryEntry,
    earlier: Sequence[SummaryEntry],
    calibration: Calibration,
    known: KnownConstants,
) -> bool:
    """Tell if the rig's known gain or its recent past shows that a moment is cloudy."""
    gain_w_m2k = implied_gain(moment, calibration, known)
    if calibration.gain_is_known and gain_w_m2k > _ENHANCEMENT * calibration.gain_w_m2k:
        return True
    recent = [each for each in earlier if each.time_s > moment.time_s - _RECENT_S]
    return gain_w_m2k > _ENHANCEMENT_AND_LULL * _lowest_gain(recent, calibration, known)


def is_too_bright(
    moment: SummaryEntry, calibration: Calibration, known: KnownConstants
) -> bool:
    """Tell if a moment is brighter than the calibration allows for any sky."""
    return (
        moment.clear_ghi > _LEAST_CLEAR_W_M2
        and calibration.gain_w_m2k
        > _ENHANCEMENT * implied_gain(moment, calibration, known)
    )


def without_disproved(
    summary: HistorySummary, calibration: Calibration, known: KnownConstants
) -> tuple[HistorySummary, Calibration]:
    """Drop a confirmation that later sun has disproved, and the gain that it gave."""
    if (confirmed := summary.confirmed) is None:
        return summary, calibration
    later = [each for each in summary.entries if each.time_s > confirmed.time_s]
    highest_w_m2k = _ENHANCEMENT * _lowest_gain(later, calibration, known)
    if implied_gain(confirmed, calibration, known) <= highest_w_m2k:
        return summary, calibration
    return (
        summary._replace(confirmed=None),
        replace(calibration, gain_w_m2k=min(calibration.gain_w_m2k, highest_w_m2k)),
    )


def _lowest_gain(
    entries: Sequence[SummaryEntry], calibration: Calibration, known: KnownConstants
) -> float:
    """Return the gain that the brightest minutes imply, or infinity without any."""
    columns = SummaryColumns.of(entries, known.longitude)
    columns = columns.where(columns.clear_ghi > _LEAST_CLEAR_W_M2)
    gains = _implied_gains(columns, calibration, known)
    order = np.argsort(gains)
    lasting = np.cumsum(columns.duration_s[order]) >= BRIGHT_FOR_S
    return float(gains[order][lasting][0]) if lasting.any() else inf


def _implied_gains(
    columns: SummaryColumns, calibration: Calibration, known: KnownConstants
) -> Floats:
    exposure = columns.clear_exposure(calibration, known.absorber)
    warming_k = np.maximum(columns.sunlit_k(calibration, exposure), _LEAST_WARMING_K)
    gains: Floats = exposure / warming_k
    return gains
