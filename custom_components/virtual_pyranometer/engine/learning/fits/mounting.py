"""Finds the tilt and the azimuth of the absorber, from the course of its sunny hours.

In sunshine, the absorber's warming is the clear sky's light on it, divided by the gain.
So with the right plane, the sunny entries all imply the same gain, and none implies a
much lower one. Clouds give no evidence either way, so a cloudy afternoon is no tilt.
"""

from dataclasses import replace
from functools import cache
from itertools import product

import numpy as np

from ...physics.absorber import Absorber
from ...physics.elementwise import ON_ARRAYS
from ..arrays import Floats
from ..calibration import LEVEL, Calibration
from ..known_constants import KnownConstants
from ..summary_columns import SummaryColumns
from .index_distributions import LOG_GAINS, SIZE, STEP
from .shape import with_typical_shape

# The planes of the first search. A second one tries those around the best.
# The envelope shows any smaller tilt.
_TILTS_DEG = (15, 30, 45, 60, 90)
_AZIMUTHS_DEG = tuple(range(0, 360, 30))
_FINER_TILTS_DEG = (-5, 0, 5)
_FINER_AZIMUTHS_DEG = (-10, 0, 10)

_OFFSETS = STEP * np.arange(
    1 - SIZE, SIZE
)  # A gain's log distance from an implied one.
_LEAST_WARMING_K = 0.1  # Keeps the logarithm finite.

# The rest was chosen on two measured and three simulated tilted rigs, and level ones.
_INDEPENDENT_S = 3600  # This much time counts as one observation.
_DIM_W_M2 = 300  # At this clear-sky GHI, an entry has half the weight.
_STEADY_BEND = 0.05  # Of the log warming, from one five minutes to the next.
_STEADY_INTERVAL_S = 300
_MOST_ENTRIES = 700  # Neighbours say nearly the same, so a long summary is thinned.
# A steady entry that matches the sunshine is this much likelier than a chance cloud.
_SUNNY_ODDS, _SUNNY_SIGMA = 6.0, 0.07
# With less of the beam than this, a match does not count: overcast can give it too.
_LEAST_SHARE = 0.3
# No sky is brighter than this times the sunshine, or than this clear-sky index of
# diffuse light. An entry that is loses these log odds, in full from that log excess on.
_ENHANCEMENT, _BRIGHTEST_CLOUD_INDEX = 1.25, 0.65
_TOO_BRIGHT_LOG_ODDS, _TOO_BRIGHT_EXCESS = 3.0, 0.2
# A tilt must beat a level rig by a share of its log odds, and by a margin that is
# smaller once it has been found. Another tilt must beat the present one by a margin.
_LEVEL_SHARE, _FIRST_MARGIN, _KEPT_MARGIN, _CHANGE_MARGIN = 0.1, 3.0, 0.5, 1.5

_MATCH = np.log1p(_SUNNY_ODDS * np.exp(-0.5 * (_OFFSETS / _SUNNY_SIGMA) ** 2))
_TOO_BRIGHT = -_TOO_BRIGHT_LOG_ODDS * np.clip(_OFFSETS / _TOO_BRIGHT_EXCESS, 0, 1)


def fit_mounting(
    columns: SummaryColumns, calibration: Calibration, known: KnownConstants
) -> Calibration:
    """Return the calibration with the likeliest plane, given the entries of daylight.

    For a sphere, a plane only makes shade, which the fit of the horizon finds.
    """
    is_untold_sphere = known.absorber is Absorber.ROUND and known.tilt_deg is None
    if known.plane is not None or is_untold_sphere or len(columns) < 3:
        return calibration
    log_odds = cache(_Search(columns, calibration, known).log_odds)
    tilts: tuple[float, ...] = (
        _TILTS_DEG if known.tilt_deg is None else (known.tilt_deg,)
    )
    azimuths: tuple[float, ...] = (
        _AZIMUTHS_DEG if known.azimuth_deg is None else (known.azimuth_deg,)
    )
    tilt_deg, azimuth_deg = max(product(tilts, azimuths), key=log_odds)
    if known.tilt_deg is None:
        tilts = tuple(min(90, tilt_deg + each) for each in _FINER_TILTS_DEG)
    if known.azimuth_deg is None:
        azimuths = tuple((azimuth_deg + each) % 360 for each in _FINER_AZIMUTHS_DEG)
    best = max(product(tilts, azimuths), key=log_odds)
    present = (calibration.tilt_deg, calibration.azimuth_deg)
    is_allowed = known.tilt_deg in (None, present[0]) and known.azimuth_deg in (
        None,
        present[1],
    )
    if (
        present[0]
        and is_allowed
        and log_odds(best) < log_odds(present) + _CHANGE_MARGIN
    ):
        best = present
    margin = _KEPT_MARGIN if present[0] else _FIRST_MARGIN
    if known.tilt_deg is None and (
        best[0] < _TILTS_DEG[0]
        or log_odds(best) < (1 + _LEVEL_SHARE) * log_odds(LEVEL) + margin
    ):
        best = LEVEL
    return replace(calibration, tilt_deg=float(best[0]), azimuth_deg=float(best[1]))


class _Search:
    """Scores planes against one set of entries."""

    def __init__(
        self, columns: SummaryColumns, calibration: Calibration, known: KnownConstants
    ) -> None:
        self._absorber = known.absorber
        self._calibration = calibration = with_typical_shape(calibration, known)
        excess_k = columns.excess_k(calibration)
        warming_k = (
            calibration.net_exposure(excess_k, ON_ARRAYS) / calibration.gain_w_m2k
        )
        warming_k += calibration.cooling_k_m2_w * columns.sky_loss_w_m2
        log_warming = np.log(np.maximum(warming_k, _LEAST_WARMING_K))
        weight = np.minimum(1, columns.duration_s / _INDEPENDENT_S) / (
            1 + (_DIM_W_M2 / columns.clear_ghi) ** 2
        )
        # A reading at a light sensor's limit only shows that it was at least so bright.
        steadiness = _steadiness(columns, log_warming) * (columns.fouled < 0.5)
        stride = -(-len(columns) // _MOST_ENTRIES)
        used = np.arange(len(columns)) % stride == 0
        self._columns, self._log_warming = columns.where(used), log_warming[used]
        self._weight = stride * weight[used]
        self._steady_weight = self._weight * steadiness[used]

    def log_odds(self, plane: tuple[float, float]) -> float:
        """Return how well a tilt and an azimuth fit, with the best gain for them."""
        columns, absorber = self._columns, self._absorber
        candidate = replace(self._calibration, tilt_deg=plane[0], azimuth_deg=plane[1])
        beam, diffuse = columns.response(candidate, absorber)
        sunny = (
            beam * (columns.clear_ghi - columns.clear_dhi) + diffuse * columns.clear_dhi
        )
        brightest = np.maximum(
            np.where(columns.fouled < 0.5, _ENHANCEMENT, 1) * sunny,
            _BRIGHTEST_CLOUD_INDEX * diffuse * columns.clear_ghi,
        )
        is_lit = columns.beam_share(candidate, absorber) > _LEAST_SHARE
        by_gain = self._by_gain(sunny, is_lit * self._steady_weight, _MATCH)
        by_gain += self._by_gain(brightest, self._weight, _TOO_BRIGHT)
        return float(by_gain.max())

    def _by_gain(self, light_w_m2: Floats, weight: Floats, kernel: Floats) -> Floats:
        """For each gain, sum a function of its distance from each implied gain."""
        places = (np.log(light_w_m2) - self._log_warming - LOG_GAINS[0]) / STEP
        counts = np.bincount(
            np.clip(places.round(), 0, SIZE - 1).astype(int), weight, SIZE
        )
        return np.convolve(counts, kernel, "valid").astype(float)


def _steadiness(columns: SummaryColumns, log_warming: Floats) -> Floats:
    """Return about 1 where the warming lies on a line with its neighbours, else 0."""
    bend = np.full(len(columns), np.inf)
    gaps_s = np.diff(columns.time_s)
    allowed = _STEADY_BEND * np.sqrt(np.maximum(gaps_s[1:] / _STEADY_INTERVAL_S, 1))
    bend[1:-1] = np.abs(np.diff(log_warming, 2)) / allowed
    steadiness: Floats = 1 / (1 + bend**2)
    return steadiness
