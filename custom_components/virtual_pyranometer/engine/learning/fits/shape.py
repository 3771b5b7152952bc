"""Fits how much the wind cools the absorber, and how much its clear hours scatter.

With the right constants, the clear periods agree best with each other. So each is set
to the value on a grid that maximises the gain filter's evidence times a normal prior.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from math import log

from ...physics.absorber import Absorber
from ..calibration import Calibration
from ..known_constants import KnownConstants
from .gain import GainFilter

_SCATTERS = (0.02, 0.03, 0.045, 0.065, 0.09, 0.13, 0.18, 0.25)
HIGHEST_SCATTER = _SCATTERS[-1]
_LIGHT_SCATTERS = _SCATTERS[:3]  # Without wind, any more scatter is cloud.
# The prior is narrow, so that clouds are not mistaken for scatter.
_TYPICAL_SCATTER, _LOG_SCATTER_SIGMA = 0.06, 0.35

_WIND_SHARES = (0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9)
_TYPICAL_WIND_SHARE, _WIND_SHARE_SIGMA = 0.3, 0.2
_EXPOSED_WIND_SHARE = 0.8  # A second start, as the first can end on a local maximum.


def with_typical_shape(calibration: Calibration, known: KnownConstants) -> Calibration:
    """Return the calibration with the constants that only a pyranometer can fit.

    The envelope shows how a rig differs from them. A gain that the user has set
    applies all day.
    """
    if known.gain_w_m2k is not None:
        return calibration
    if known.is_light:
        # A PV cell loses 0.4 % per kelvin, and is 25 K warmer in full sun; a lux sensor
        # loses nothing. The usual b₀ of a module's glass is 0.05.
        return replace(calibration, cover_loss=0.05, growth_per_k=0.002)
    cover_loss = 0.1 if known.absorber is Absorber.FLAT else 0.0
    return replace(
        calibration, cover_loss=cover_loss, growth_per_k=0.006, daily_share=0.15
    )


def fit_shape(
    gains: GainFilter,
    calibration: Calibration,
    known: KnownConstants,
    *,
    has_wind: bool,
) -> Calibration:
    """Return the calibration with the wind's share, and then the scatter."""

    def of_wind(share: float) -> float:
        z_score = (share - _TYPICAL_WIND_SHARE) / _WIND_SHARE_SIGMA
        candidate = replace(calibration, wind_share=share)
        return gains.run(candidate).log_evidence - z_score**2 / 2

    def of_scatter(scatter: float) -> float:
        z_score = log(scatter / _TYPICAL_SCATTER) / _LOG_SCATTER_SIGMA
        candidate = replace(calibration, scatter=scatter)
        return gains.run(candidate).log_evidence - z_score**2 / 2

    if has_wind:
        start = max((calibration.wind_share, _EXPOSED_WIND_SHARE), key=of_wind)
        share = _climb(_WIND_SHARES, start, of_wind)
        calibration = replace(calibration, wind_share=share)
    scatters = _LIGHT_SCATTERS if known.is_light else _SCATTERS
    return replace(
        calibration, scatter=_climb(scatters, calibration.scatter, of_scatter)
    )


def _climb(
    grid: Sequence[float], start: float, score: Callable[[float], float]
) -> float:
    """Return the value of the nearest local maximum on a grid."""
    at = min(range(len(grid)), key=lambda each: abs(grid[each] - start))
    for step in (1, -1):
        while 0 <= at + step < len(grid) and score(grid[at + step]) > score(grid[at]):
            at += step
    return grid[at]
