"""Fits how the gain depends on wind, absorber temperature and the sun's position.

With the right constants, the clear periods agree best with each other. So each constant
is set to the value that maximises the gain filter's evidence times a normal prior.
"""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ...physics.absorber import Absorber
from ..calibration import Calibration
from ..known_constants import KnownConstants
from .gain import GainFilter

# The values that the scatter can take, and its log-normal prior. Tuned.
_SCATTERS = (0.02, 0.03, 0.045, 0.065, 0.09, 0.13, 0.18, 0.25)
HIGHEST_SCATTER = _SCATTERS[-1]
_LIGHT_SCATTERS = _SCATTERS[:3]  # Without wind, any more scatter is cloud.
_SCATTERS_TRIED = 3  # Each fit tries only those nearest to the present value.
_TYPICAL_SCATTER = 0.06
_LOG_SCATTER_SIGMA = 0.35  # Narrow, so that clouds are not mistaken for scatter.

# A second starting value for the wind's share. For a rig that is exposed to the wind,
# a search from the typical value can stop at a local maximum. Tuned.
_EXPOSED_WIND_SHARE = 0.8


class Prior(NamedTuple):
    """The normal prior and the limits of one field of `Calibration`."""

    name: str
    typical: float
    sigma: float
    low: float
    high: float


# Tuned.
_WIND = Prior("wind_share", 0.3, 0.2, 0.0, 1.0)
_DAILY_WIND = Prior("daily_share", 0.05, 0.12, 0.0, 1.0)
_GROWTH = Prior("growth_per_k", 0.006, 0.003, 0.0, 0.02)
_LEAN = Prior("lean", 0.0, 0.04, -0.35, 0.35)
_COVER = {
    Absorber.FLAT: Prior("cover_loss", 0.08, 0.05, 0.0, 0.3),
    Absorber.ROUND: Prior("cover_loss", 0.0, 0.03, -0.05, 0.15),
}
# A PV cell loses 0.4 % per kelvin, and is 25 K warmer in full sun. That is a growth of
# 0.004, of which its better efficiency in bright light cancels some. A lux sensor has
# none. The usual b₀ of a module's glass is 0.05.
_LIGHT_PRIORS = [
    Prior("cover_loss", 0.05, 0.05, 0.0, 0.3),
    _LEAN,
    Prior("growth_per_k", 0.002, 0.002, 0.0, 0.01),
]


def priors(known: KnownConstants, *, has_wind: bool) -> list[Prior]:
    """Return the constants to fit. A gain that the user set applies all day."""
    if known.is_light:
        return _LIGHT_PRIORS
    if known.gain_w_m2k is not None:
        return [_WIND] if has_wind else []
    return [_WIND if has_wind else _DAILY_WIND, _COVER[known.absorber], _LEAN, _GROWTH]


def with_value(calibration: Calibration, prior: Prior, value: float) -> Calibration:
    """Return the calibration with one constant changed."""
    change: dict[str, Any] = {prior.name: value}
    return replace(calibration, **change)


def fit_shape(
    gains: GainFilter,
    calibration: Calibration,
    known: KnownConstants,
    free: list[Prior],
) -> Calibration:
    """Return the calibration after fitting each free constant, then the scatter."""
    for prior in free:
        calibration = _fit_constant(gains, calibration, prior)
    nearest = sorted(
        _LIGHT_SCATTERS if known.is_light else _SCATTERS,
        key=lambda scatter: abs(np.log(scatter / calibration.scatter)),
    )
    return max(
        (
            replace(calibration, scatter=scatter)
            for scatter in nearest[:_SCATTERS_TRIED]
        ),
        key=lambda candidate: (
            gains.run(candidate).log_evidence
            - 0.5
            * (np.log(candidate.scatter / _TYPICAL_SCATTER) / _LOG_SCATTER_SIGMA) ** 2
        ),
    )


def _fit_constant(
    gains: GainFilter, calibration: Calibration, prior: Prior
) -> Calibration:
    """Search uphill in steps of half the prior's sigma, then refine with a parabola."""
    step = prior.sigma / 2

    def score(value: float) -> float:
        evidence = gains.run(with_value(calibration, prior, value)).log_evidence
        return evidence - 0.5 * ((value - prior.typical) / prior.sigma) ** 2

    value: float = getattr(calibration, prior.name)
    if prior in (_WIND, _DAILY_WIND):
        value = max((value, _EXPOSED_WIND_SHARE), key=score)
    behind, here, ahead = (score(value + direction * step) for direction in (-1, 0, 1))
    if behind > ahead:
        step, behind, ahead = -step, ahead, behind
    while ahead > here and prior.low <= value + step <= prior.high:
        value += step
        behind, here, ahead = here, ahead, score(value + step)
    if (curvature := 2 * here - behind - ahead) > 0:
        value += step * min(1.0, (ahead - behind) / (2 * curvature))
    return with_value(calibration, prior, min(prior.high, max(prior.low, value)))
