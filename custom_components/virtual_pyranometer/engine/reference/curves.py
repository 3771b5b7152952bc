"""Correction curves: the eight families of Viswanath et al., and a hinge.

A curve turns a reading in any unit into GHI in W/m². Only the forms come from the
paper. The coefficients are fitted here, by least absolute error. A curve is valid for
the range of readings that it was fitted to, and continues as a straight line above it.

References
----------
A. Viswanath, Denesh Kumar M, Srihari B and Prabhu E, "Calibration of a Pyranometer
using Regression Analysis", Amrita School of Engineering, Coimbatore.

"""

from bisect import bisect_right
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..learning.arrays import Floats
from .robust import least_deviations

# How a fitted curve is turned into straight pieces. Shares are of the top reading.
_KNOTS = 40
_TOP_QUANTILE = 0.995  # Readings above this quantile are left out.
_FAINTEST_SHARE = 0.05  # The first knot lies at or above this share,
_FAINTEST_QUANTILE = 0.01  # and at or above this quantile of the readings.
_DIM_SHARE = 0.25  # Up to here, knots whose value is not positive are dropped.
_TAIL_KNOTS = 8  # The last pieces, whose mean slope continues the curve.

# The search for a family's shape parameter: its limits, and a grid that is refined.
_EXPONENTS = (0.4, 2.5)
_RATES = (0.5, 5)
_LOWEST_KNEE = 0.1
_GRID_POINTS = 9
_REFINEMENTS = 3


class Curve(NamedTuple):
    """A rising, piecewise linear curve from the origin. The last piece has no end."""

    readings: tuple[float, ...]
    values: tuple[float, ...]

    def at(self, reading: float) -> float:
        """Return the corrected reading."""
        xs, ys = self
        reading = max(0.0, reading)
        end = min(bisect_right(xs, reading), len(xs) - 1)
        slope = (ys[end] - ys[end - 1]) / (xs[end] - xs[end - 1])
        return ys[end - 1] + slope * (reading - xs[end - 1])

    @property
    def is_sound(self) -> bool:
        """Tell if it starts at the origin and rises all the way."""
        return len(self.readings) == len(self.values) > 1 and all(
            axis[0] == 0 and all(a < b for a, b in pairwise(axis)) for axis in self
        )


class Family(NamedTuple):
    """A weighted sum of terms in x (0 to 1), with at most one shape parameter."""

    name: str
    parameters: int
    terms: Callable[[Floats, float], list[Floats]]
    shapes: tuple[float, float] | None = None


def _polynomial(name: str, *powers: int) -> Family:
    return Family(name, len(powers), lambda x, _: [x**power for power in powers])


FAMILIES = (
    _polynomial("linear", 0, 1),
    Family("power", 2, lambda x, power: [x**power], _EXPONENTS),
    Family("exponential", 2, lambda x, rate: [np.exp(rate * x)], _RATES),
    _polynomial("quadratic", 0, 1, 2),
    Family("power with offset", 3, lambda x, power: [x**0, x**power], _EXPONENTS),
    Family(
        "hinge",
        3,
        lambda x, knee: [x, np.maximum(0, x - knee)],
        (_LOWEST_KNEE, 1 - _TAIL_KNOTS / _KNOTS),
    ),
    _polynomial("odd quintic", 0, 1, 3, 5),
    _polynomial("quartic", 0, 1, 2, 3, 4),
    _polynomial("quintic", 0, 1, 2, 3, 4, 5),
)
"""The families, with the simplest first."""
FAMILIES_BY_NAME = {family.name: family for family in FAMILIES}


def fit_curve(
    family: Family, readings: Floats, truth: Floats, weights: Floats
) -> Curve | None:
    """Return a family's best curve, or None if that does not rise."""
    top = float(np.quantile(readings, _TOP_QUANTILE))
    if top <= 0:
        return None
    inside = (readings > 0) & (readings <= top)
    x, truth, weights = readings[inside] / top, truth[inside], weights[inside]

    def fit(shape: float) -> tuple[float, float, Floats]:
        design = np.column_stack(family.terms(x, shape))
        factors = least_deviations(design, truth, weights)
        return float(weights @ np.abs(design @ factors - truth)), shape, factors

    low, high = family.shapes or (0, 0)
    for _ in range(_REFINEMENTS if family.shapes else 1):
        shapes_tried = np.unique(np.linspace(low, high, _GRID_POINTS))
        _, shape, factors = min(map(fit, shapes_tried), key=lambda each: each[0])
        step = (high - low) / (_GRID_POINTS - 1)
        low, high = max(low, shape - step), min(high, shape + step)
    knots = np.arange(_KNOTS + 1) / _KNOTS
    values = np.column_stack(family.terms(knots, shape)) @ factors
    # An offset would give light at night, so the first piece starts at the origin.
    kept = knots >= max(_FAINTEST_SHARE, float(np.quantile(x, _FAINTEST_QUANTILE)))
    kept &= (values > 0) | (knots > _DIM_SHARE)
    # A polynomial is least certain at its end, so average the slope of several pieces.
    slope = (values[-1] - values[-1 - _TAIL_KNOTS]) * _KNOTS / _TAIL_KNOTS
    curve = Curve(
        (0.0, *(float(f"{each:.6g}") for each in top * np.append(knots[kept], 2))),
        (0.0, *np.append(values[kept], values[-1] + slope).round(3).tolist()),
    )
    return curve if curve.is_sound else None
