"""Reduces the error of the measured clear-sky index with a model of the clouds.

Under a cloudless sky, the clear-sky model is more accurate than a cheap absorber, so
variations of the measured index come from the wind. A hidden Markov model has three
states: clear sky, a gap (sunshine between clouds) and cloud. A Kalman filter estimates
the wind's effect during sunshine, and that correction stays in use under clouds.
"""

from math import exp, sqrt, tau
from typing import NamedTuple

from ..physics.sun import HOUR_S

# All constants in this module are tuned, unless a reason is given.

# In the states clear and gap, the index has a normal distribution. Clear has mean 1.
_CLEAR_VARIANCE = 0.025**2
_GAP_MEAN = 1.03
_GAP_VARIANCE = 0.15**2
# Under cloud, its probability density is uniform up to a soft (logistic) edge.
_CLOUD_DENSITY = 1.4
_CLOUD_EDGE = 0.92
# The edge's squared width is a constant plus a share of the measurement's variance.
_EDGE_VARIANCE = 0.001
_EDGE_VARIANCE_SHARE = 0.35
_LEAST_CLOUD_DENSITY = 0.01  # Keeps the sum of the three likelihoods above zero.
_LARGEST_EXPONENT = 30  # A choice: it prevents an overflow.

_PRIOR = (0.3, 0.25, 0.45)  # The starting probabilities of clear, gap and cloud.
# The mean time until each state ends.
_CLEAR_S = 5400
_GAP_S = 400
_CLOUD_S = 900
_INTO_CLEAR = 0.05  # The probability that the next state is clear.
_INDEPENDENT_S = 600  # Measurements this far apart count as independent.

_CORRECTION_DECAY_S = 2 * HOUR_S  # The time constant of the wind correction.
_SLOW_SHARE_OF_SCATTER = 0.5  # Its prior standard deviation, per `Calibration.scatter`.
_LARGEST_CORRECTION = 0.3  # The limit on the residual of one update.


class IndexEstimate(NamedTuple):
    """A clear-sky index with its variance."""

    value: float
    variance: float


class CloudStateFilter:
    """Tracks the probability of each state, and the correction for the wind."""

    def __init__(self) -> None:
        self._clear, self._gap, self._cloud = _PRIOR
        self.log_correction = 0.0
        """The logarithm of the factor that corrects the exposure for the wind."""
        self._correction_variance = 0.0

    @property
    def clouds_are_likely(self) -> bool:
        """Tell if clouds are more probable than a clear sky."""
        return self._clear < 0.5

    def filtered_index(self, value: float, variance: float) -> IndexEstimate:
        """Return the posterior mean and variance of the index, given a measured one."""
        clear, gap, _ = self._posterior(value, variance, 1.0)
        to_clear = variance / (variance + _CLEAR_VARIANCE)
        to_gap = variance / (variance + _GAP_VARIANCE)
        clear_shift, gap_shift = to_clear * (1 - value), to_gap * (_GAP_MEAN - value)
        shift = clear * clear_shift + gap * gap_shift
        spread = clear * clear_shift**2 + gap * gap_shift**2 - shift**2
        within = variance * (1 - clear * to_clear - gap * to_gap)
        return IndexEstimate(value + shift, max(0.0, within + spread))

    def observe(self, value: float, variance: float, elapsed_s: float) -> None:
        """Update the state with a measured index that covers `elapsed_s` seconds."""
        evidence = min(1.0, elapsed_s / _INDEPENDENT_S)
        self._clear, self._gap, self._cloud = self._posterior(
            value, variance + self._correction_variance, evidence
        )
        kalman_gain = (evidence * self._correction_variance) * (
            self._clear / (variance + _CLEAR_VARIANCE)
            + self._gap / (variance + _GAP_VARIANCE)
        )
        kalman_gain /= 1 + kalman_gain
        self.log_correction += kalman_gain * max(
            -_LARGEST_CORRECTION, min(_LARGEST_CORRECTION, 1 - value)
        )
        self._correction_variance *= 1 - kalman_gain

    def predict(self, elapsed_s: float, scatter: float) -> None:
        """Advance the state in time, without a measurement."""
        kept = exp(-elapsed_s / _CORRECTION_DECAY_S)
        self.log_correction *= kept
        usual = (_SLOW_SHARE_OF_SCATTER * scatter) ** 2
        self._correction_variance = usual + kept**2 * (
            self._correction_variance - usual
        )

        self._clear *= exp(-elapsed_s / _CLEAR_S)
        self._gap *= exp(-elapsed_s / _GAP_S)
        self._cloud *= exp(-elapsed_s / _CLOUD_S)
        changed = 1 - self._clear - self._gap - self._cloud
        self._clear += _INTO_CLEAR * changed
        self._gap += (1 - _INTO_CLEAR) / 2 * changed
        self._cloud += (1 - _INTO_CLEAR) / 2 * changed

    def _posterior(
        self, value: float, variance: float, evidence: float
    ) -> tuple[float, float, float]:
        beyond_edge = (value - _CLOUD_EDGE) / sqrt(
            _EDGE_VARIANCE + _EDGE_VARIANCE_SHARE * variance
        )
        cloud = (
            _CLOUD_DENSITY / (1 + exp(min(beyond_edge, _LARGEST_EXPONENT)))
            + _LEAST_CLOUD_DENSITY
        )
        cloud = self._cloud * cloud**evidence
        clear = self._clear * _normal(value - 1, variance + _CLEAR_VARIANCE) ** evidence
        gap = (
            self._gap * _normal(value - _GAP_MEAN, variance + _GAP_VARIANCE) ** evidence
        )
        total = clear + gap + cloud
        return clear / total, gap / total, cloud / total


def _normal(distance: float, variance: float) -> float:
    return exp(-0.5 * distance * distance / variance) / sqrt(tau * variance)
