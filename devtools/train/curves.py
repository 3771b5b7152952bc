"""`Curve.at` for many rows at once, in numpy or in JAX. A test holds the two equal."""

from typing import Any

import numpy as np

from custom_components.virtual_pyranometer.engine.methods.curve import (
    FIRST_LEVEL,
    FIRST_WIDTH,
    KNOTS,
    LOWERINGS,
    SCALES,
)

type Array = Any

_KNOTS = np.array(KNOTS, np.float32)


def curves_at(xp: Any, outputs: Array, terms: Array) -> tuple[Array, Array]:  # noqa: ANN401
    """Return each row's index, and half the width of its interval."""
    values = xp.logaddexp(outputs, 0) * SCALES - LOWERINGS
    scale, shift, lead_up, lead_down, swing_up, swing_down, per_lead, per_swing = (
        values[:, :FIRST_LEVEL].T
    )
    index, lead, swing = terms.T
    index = index + lead * xp.where(lead > 0, lead_up, lead_down)
    index = index + swing * xp.where(swing > 0, swing_up, swing_down)
    passed = xp.clip(
        ((scale * index + shift)[:, None] - _KNOTS[:-1]) / np.diff(_KNOTS), 0, 1
    )
    rises, widths = values[:, FIRST_LEVEL + 1 : FIRST_WIDTH], values[:, FIRST_WIDTH:]
    width = widths[:, 0] + (passed * xp.diff(widths)).sum(axis=1)
    return (
        values[:, FIRST_LEVEL] + (passed * rises).sum(axis=1),
        width + per_lead * abs(lead) + per_swing * abs(swing),
    )


def identity_outputs() -> Array:
    """Return the outputs whose curve changes nothing, from which training starts."""
    values = np.r_[1, np.zeros(5), 0.1, 0.1, 0.01, np.diff(_KNOTS), [0.2] * len(KNOTS)]
    values[FIRST_LEVEL + 1] = 0.02  # There is no light below 0.
    return np.log(np.expm1((values + LOWERINGS) / SCALES))
