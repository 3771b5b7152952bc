"""Random numbers, in the words of the prior."""

from math import exp, log

import numpy as np

from custom_components.virtual_pyranometer.engine.learning.arrays import Floats


class Dice:
    """A seeded source of random values and series."""

    def __init__(self, *seed: int) -> None:
        self.numpy = np.random.default_rng(seed)

    def chance(self, share: float) -> bool:
        """Return True this often."""
        return self.numpy.random() < share

    def even(self, low: float, high: float) -> float:
        """Return a uniform value."""
        return self.numpy.uniform(low, high)

    def between(self, low: float, high: float) -> float:
        """Return a value whose logarithm is uniform."""
        return exp(self.even(log(low), log(high)))

    def normal(self, sigma: float) -> float:
        """Return a normal value around 0."""
        return sigma * self.numpy.standard_normal()

    def one_of[T](self, weights: dict[T, float]) -> T:
        """Return a key, as often as its weight says."""
        ends = np.cumsum(list(weights.values()))
        return list(weights)[np.searchsorted(ends, self.even(0, ends[-1]))]

    def drift(self, time_s: Floats, span_s: float) -> Floats:
        """Return a smooth series with a variance of 1, which changes in a span."""
        knots_s = np.arange(
            time_s[0] - self.even(0, span_s), time_s[-1] + span_s, span_s
        )
        values = 1.5**0.5 * self.numpy.standard_normal(len(knots_s))
        series: Floats = np.interp(time_s, knots_s, values)
        return series


def smoothed(values: Floats, count: int) -> Floats:
    """Return the centred moving average over a number of values."""
    total = np.cumsum(np.pad(values, (count // 2 + 1, (count - 1) // 2), "edge"))
    return (total[count:] - total[:-count]) / count
