"""Robust regression: least absolute deviations, by reweighted least squares."""

import numpy as np

from ..learning.arrays import Floats

_ROUNDS = 12
_SMOOTH_SHARE = 0.1  # Errors below this share of the mean one count by their square.
_INDEPENDENT_S = 1800  # This much time counts as one independent observation.

_LEAST_SCALE = 1e-9  # Prevents a division by zero.
_SINGULAR_CUTOFF = 1e-14  # The `rcond` of `lstsq`: a little above rounding error.


def independence(duration_s: Floats, correlation_s: float = _INDEPENDENT_S) -> Floats:
    """Return each row's weight, if errors are correlated over `correlation_s`."""
    return np.clip(duration_s / correlation_s, 0, 1)


def laplace_weights(errors: Floats, weights: Floats) -> Floats:
    """Return the weights under which least squares lowers the absolute error."""
    scale = max(float(np.average(np.abs(errors), weights=weights)), _LEAST_SCALE)
    smooth: Floats = np.hypot(errors, _SMOOTH_SHARE * scale)
    return weights / (scale * smooth)


def least_deviations(
    design: Floats, target: Floats, weights: Floats, sigmas: Floats | None = None
) -> Floats:
    """Return the coefficients with the least absolute error.

    `sigmas` holds the standard deviation of each coefficient's zero-mean prior.
    """
    prior = np.diag(np.zeros(design.shape[1]) if sigmas is None else sigmas**-2.0)
    errors = np.full_like(target, target.std() + 1)
    for _ in range(_ROUNDS):
        weighted = design.T * laplace_weights(errors, weights)
        fitted = np.linalg.lstsq(
            weighted @ design + prior, weighted @ target, _SINGULAR_CUTOFF
        )[0]
        errors = design @ fitted - target
    return np.asarray(fitted, dtype=float)
