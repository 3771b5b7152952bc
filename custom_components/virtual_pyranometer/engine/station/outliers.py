"""Finds the pairs of an array that keep disagreeing with the others."""

from collections.abc import Mapping
from itertools import combinations
from math import exp, inf
from statistics import median, median_low

# Pairs differ briefly at every cloud edge, so their gaps are averaged.
_AVERAGING_S = 600
_LONGEST_STEP_S = _AVERAGING_S / 4  # Limits the weight of one update after an outage.
_STEP_S = 9.5  # One update in ten seconds, with a margin for jitter.

# An outlier's gap exceeds a constant plus a share of the median GHI.
_GAP_W_M2 = 20
_GAP_SHARE = 0.15
_TIMES_THE_USUAL_GAP = 2  # It also exceeds this multiple of the smallest gap.
_LIMITS_FOR_TWO = 2  # A wider limit for two pairs, as the usual gap is unknown.
_RELEASE = 0.5  # Hysteresis: an outlier is used again below this share of the limit.


class OutlierFinder:
    """Averages each pair's GHI, and the absolute difference between every two pairs."""

    def __init__(self, size: int) -> None:
        self.outliers: set[int] = set()
        self._levels_w_m2 = [0.0] * size
        self._gaps_w_m2 = [[0.0] * size for _ in range(size)]
        self._updated_s = -inf

    def update(self, time_s: float, ghis_w_m2: Mapping[int, float]) -> None:
        """Take the GHI of the pairs to compare, by index."""
        if (elapsed_s := abs(time_s - self._updated_s)) < _STEP_S:
            return
        self._updated_s = time_s
        weight = 1 - exp(-min(elapsed_s, _LONGEST_STEP_S) / _AVERAGING_S)
        levels, gaps = self._levels_w_m2, self._gaps_w_m2
        for at, ghi in ghis_w_m2.items():
            levels[at] += weight * (ghi - levels[at])
        for one, other in combinations(ghis_w_m2, 2):
            gap = abs(ghis_w_m2[one] - ghis_w_m2[other])
            gaps[one][other] += weight * (gap - gaps[one][other])
            gaps[other][one] = gaps[one][other]
        self.outliers = self._find(list(ghis_w_m2)) if len(ghis_w_m2) > 1 else set()

    def _find(self, candidates: list[int]) -> set[int]:
        levels = self._levels_w_m2
        gaps = {
            at: median_low(
                self._gaps_w_m2[at][other] for other in candidates if other != at
            )
            for at in candidates
        }
        limit = _GAP_W_M2 + _GAP_SHARE * median(levels[at] for at in candidates)
        if len(candidates) == 2:
            # There is no majority. Suspect the lower one, as shade and dirt reduce GHI.
            candidates, limit = (
                [min(candidates, key=levels.__getitem__)],
                _LIMITS_FOR_TWO * limit,
            )
            floor = 0.0
        else:
            floor = _TIMES_THE_USUAL_GAP * min(gaps.values())
        return {
            at
            for at in candidates
            if gaps[at] > max(floor, limit * (_RELEASE if at in self.outliers else 1))
        }
