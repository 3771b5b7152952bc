"""The usual figures for the error of an estimate against a pyranometer."""

from math import sqrt
from typing import NamedTuple

from ..learning.arrays import Floats

# The accuracy divides by the true GHI, so it is meaningless near zero.
_DIMMEST_JUDGED_W_M2 = 50


class Scores(NamedTuple):
    """Errors in W/m²."""

    mae: float
    rmse: float
    mbe: float
    r_squared: float | None
    standard_error: float
    accuracy_percent: float | None
    """100 minus the mean relative error in %, for a true GHI above 50 W/m².

    References
    ----------
    A. Viswanath, Denesh Kumar M, Srihari B and Prabhu E, "Calibration of a Pyranometer
    using Regression Analysis", Amrita School of Engineering, Coimbatore, equation 8.
    """


class ErrorMetrics:
    """Running sums of the error of an estimate, in W/m².

    The variance of the true values is updated by Welford's method.

    References
    ----------
    B. P. Welford (1962), "Note on a method for calculating corrected sums of squares
    and products", Technometrics 4(3), 419-420.

    """

    def __init__(self) -> None:
        self.count = 0
        self.mean_truth = 0.0
        self._truth_spread = 0.0
        self._sum = self._absolute_sum = self._square_sum = 0.0
        self._bright_count, self._relative_sum = 0, 0.0

    def add(self, estimate: float, truth: float) -> None:
        """Add one estimate and its true value."""
        error = estimate - truth
        self.count += 1
        self._sum += error
        self._absolute_sum += abs(error)
        self._square_sum += error * error
        deviation = truth - self.mean_truth
        self.mean_truth += deviation / self.count
        self._truth_spread += deviation * (truth - self.mean_truth)
        if truth > _DIMMEST_JUDGED_W_M2:
            self._bright_count += 1
            self._relative_sum += abs(error) / truth

    @property
    def mae(self) -> float:
        """Return the mean absolute error."""
        return self._absolute_sum / self.count

    @property
    def rmse(self) -> float:
        """Return the root mean square error."""
        return sqrt(self._square_sum / self.count)

    @property
    def mbe(self) -> float:
        """Return the mean bias error, positive for an estimate that is too high."""
        return self._sum / self.count

    @property
    def r_squared(self) -> float | None:
        """Return the coefficient of determination; None if the truth is constant."""
        return 1 - self._square_sum / self._truth_spread if self._truth_spread else None

    def scores(self, parameters: int) -> Scores:
        """Return all figures, for a model with this many fitted parameters."""
        bright = self._bright_count
        return Scores(
            self.mae,
            self.rmse,
            self.mbe,
            self.r_squared,
            sqrt(self._square_sum / max(1, self.count - parameters)),
            100 * (1 - self._relative_sum / bright) if bright else None,
        )


def scores(values: Floats, truth: Floats, parameters: int) -> Scores:
    """Return the errors of some values."""
    metrics = ErrorMetrics()
    for value, true_value in zip(values.tolist(), truth.tolist(), strict=True):
        metrics.add(value, true_value)
    return metrics.scores(parameters)
