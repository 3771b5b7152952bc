"""Fits the rig's heat balance to a pyranometer."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import exp, log
from typing import Any, NamedTuple, Self

import numpy as np

from ..learning.arrays import Flags, Floats
from ..learning.calibration import (
    TYPICAL_TIME_CONSTANT_S,
    Calibration,
    clearness,
    delay_share,
)
from ..learning.fits.self_calibration import with_known
from ..learning.known_constants import KnownConstants
from ..learning.summary import SummaryEntry
from ..learning.summary_columns import SummaryColumns
from ..physics.absorber import (
    Absorber,
    ghi_from_exposure,
    ghi_stretches,
)
from ..physics.elementwise import ON_ARRAYS
from ..physics.sun import HOUR_S
from .robust import independence, laplace_weights


class Prior(NamedTuple):
    """The normal prior and the limits of one field of `Calibration`."""

    name: str
    typical: float
    sigma: float
    low: float
    high: float


# The fit.
_ROUNDS = 25
_STEADY_SUN_WEIGHT = 0.2
_INDEPENDENT_S = 2 * HOUR_S  # This much time counts as one independent observation.
_CERTIFIED_LOG_GAIN_SIGMA = 0.03

# The priors: standard deviations and limits. Where no mean is given, it is the
# self-calibrated value.
_LOG_GAIN_SIGMA = 1
_LOWEST_GAIN_W_M2K, _HIGHEST_GAIN_W_M2K = 2, 1000
_LOG_LAG_SIGMA = 1
_LONGEST_LAG_S = HOUR_S
_EMISSIVITY_SIGMA = 0.1  # Of cooling × gain.
_HIGHEST_COOLING_K_M2_W = 0.5
_OFFSET_SIGMA_K = 0.1
_LARGEST_OFFSET_K = 20
_NO_NIGHT_WIDENING = 5  # Widens the priors of cooling and offset if no night was seen.
_COVER_SIGMA = 0.04
_LOWEST_COVER_LOSS, _HIGHEST_COVER_LOSS = -0.1, 0.4
_LEAN_SIGMA = 0.04
_LARGEST_LEAN = 0.4
_GROWTH = Prior("growth_per_k", 0.005, 0.002, 0, 0.03)
_DELAY = Prior("delay", 1, 0.7, 0, 3)
_WIND = Prior("wind_share", 0.3, 0.3, 0, 1)
_DAILY_WIND = Prior("daily_share", 0.05, 0.15, 0, 1)

# Which rows are sunny, and the limits of what is derived from them.
_SUNNY_INDEX = 0.8
_BRIGHT_W_M2 = 200  # The lowest clear-sky GHI.
_STEADY_CHANGE = 0.03  # Of the clear-sky index, from one row to the next.
_FEWEST_SUNNY_ROWS = 10
_LOWEST_CLEAR_INDEX, _HIGHEST_CLEAR_INDEX = 0.8, 1.2
_LOWEST_SCATTER, _HIGHEST_SCATTER = 0.015, 0.3

# A normal distribution's standard deviation, over its median absolute deviation.
_SIGMAS_PER_MAD = 1.48
_DERIVATIVE_STEP = 1e-4  # For finite differences, in standard deviations of the prior.
# These prevent a division by zero and an overflow.
_SHORTEST_INTERVAL_S = 0.1
_SHORTEST_LAG_S = 1e-3
_LOWEST_EXPONENT, _HIGHEST_EXPONENT = 1e-6, 30

_LOGARITHMIC = ("gain_w_m2k", "time_constant_s")


@dataclass(frozen=True, slots=True)
class HeatBalance:
    """A rig's readings, with the pyranometer's GHI at the same times."""

    columns: SummaryColumns
    truth: Floats
    lag_terms: Floats
    absorber: Absorber

    @classmethod
    def of(
        cls,
        entries: Sequence[SummaryEntry],
        lag_terms: Floats,
        truth: Floats,
        known: KnownConstants,
    ) -> Self:
        """Return the balance of some rows."""
        return cls(
            SummaryColumns.of(entries, known.longitude),
            truth,
            lag_terms,
            known.absorber,
        )

    def where(self, chosen: Flags) -> Self:
        """Return the chosen rows."""
        columns = self.columns.where(chosen)
        return type(self)(
            columns, self.truth[chosen], self.lag_terms[chosen], self.absorber
        )

    def errors(self, calibration: Calibration) -> Floats:
        """Return how many W/m² of GHI the reactive path would read too high."""
        columns, loss = self.columns, self.columns.loss(calibration)
        (
            interval_s,
            reach,
            lead_k,
            projected_step_k,
            second_difference_k,
            clear_fraction,
        ) = self.lag_terms.T
        interval_s, lag_s = (
            np.maximum(interval_s, _SHORTEST_INTERVAL_S),
            calibration.time_constant_s or _SHORTEST_LAG_S,
        )
        extra_reach = (
            1
            / np.expm1(
                np.clip(interval_s * loss / lag_s, _LOWEST_EXPONENT, _HIGHEST_EXPONENT)
            )
            - reach
        )
        lead_k = lead_k + extra_reach * interval_s * columns.slope_k_s
        if calibration.decays_seen:
            share = delay_share(interval_s, lag_s, ON_ARRAYS)
            lead_k += (
                calibration.delay
                * share
                * (projected_step_k + extra_reach * second_difference_k)
            )
        excess_k = loss * (columns.difference_k + lead_k - (calibration.offset_k or 0))
        net = calibration.net_exposure(excess_k, ON_ARRAYS)
        cooling = calibration.cooling_w_m2(columns.sky_loss_w_m2)
        exposure = net + cooling * clearness(clear_fraction)
        beam, diffuse = columns.response(calibration, self.absorber)
        curve = ghi_stretches(
            columns.clear_ghi, columns.clear_dhi, beam, diffuse, ON_ARRAYS
        )
        return ghi_from_exposure(exposure, curve, ON_ARRAYS) - self.truth


def fit_constants(
    balance: HeatBalance, start: Calibration, known: KnownConstants
) -> Calibration:
    """Return the constants with the least absolute error, with `start` as the prior."""
    columns = balance.columns
    breezes = columns.breeze[~np.isnan(columns.breeze)]
    calibration = replace(
        start,
        time_constant_s=start.time_constant_s or TYPICAL_TIME_CONSTANT_S,
        offset_k=start.offset_k or 0.0,
        decays_seen=True,
        gain_doubt=_CERTIFIED_LOG_GAIN_SIGMA,
        calibrated_s=float(columns.time_s[-1]),
        clear_days=(),
        possible_horizon_deg=(),
        defect=None,
        envelope=None,
    )
    calibration = with_known(calibration, known)
    # Cooling and offset are best fitted at night. By day they are hard to tell from
    # the gain, so their priors are narrow.
    widening = 1 if start.cooling_k_m2_w else _NO_NIGHT_WIDENING
    free = [
        Prior(
            "gain_w_m2k",
            log(calibration.gain_w_m2k),
            _LOG_GAIN_SIGMA,
            log(_LOWEST_GAIN_W_M2K),
            log(_HIGHEST_GAIN_W_M2K),
        ),
        Prior(
            "cooling_k_m2_w",
            calibration.cooling_k_m2_w,
            _EMISSIVITY_SIGMA * widening / calibration.gain_w_m2k,
            0,
            _HIGHEST_COOLING_K_M2_W,
        ),
        _GROWTH,
        Prior(
            "cover_loss",
            calibration.cover_loss,
            _COVER_SIGMA,
            _LOWEST_COVER_LOSS,
            _HIGHEST_COVER_LOSS,
        ),
        Prior("lean", calibration.lean, _LEAN_SIGMA, -_LARGEST_LEAN, _LARGEST_LEAN),
    ]
    if known.time_constant_s is None:
        lag_s = calibration.time_constant_s or 1
        free.append(
            Prior("time_constant_s", log(lag_s), _LOG_LAG_SIGMA, 0, log(_LONGEST_LAG_S))
        )
        free.append(_DELAY)
    if known.offset_k is None:
        free.append(
            Prior(
                "offset_k",
                calibration.offset_k or 0,
                _OFFSET_SIGMA_K * widening,
                -_LARGEST_OFFSET_K,
                _LARGEST_OFFSET_K,
            )
        )
    if not len(breezes):
        return _with_scatter(
            balance, _descend(balance, calibration, [*free, _DAILY_WIND])
        )
    calibration = replace(calibration, usual_breeze=float(breezes.mean()))
    calibration = _descend(balance, calibration, [*free, _WIND])
    # Also fit the diurnal wind, which is used if the anemometer fails.
    without_wind = replace(
        balance, columns=replace(columns, breeze=np.full(len(columns), np.nan))
    )
    return _with_scatter(balance, _descend(without_wind, calibration, [_DAILY_WIND]))


def clear_index(balance: HeatBalance) -> float:
    """Return the median clear-sky index in steady sunshine."""
    index = balance.truth / balance.columns.clear_ghi
    steady = _steady_sunshine(balance)
    if steady.sum() < _FEWEST_SUNNY_ROWS:
        return 1.0
    return round(
        float(
            np.clip(np.median(index[steady]), _LOWEST_CLEAR_INDEX, _HIGHEST_CLEAR_INDEX)
        ),
        4,
    )


def _steady_sunshine(balance: HeatBalance) -> Flags:
    index = balance.truth / balance.columns.clear_ghi
    steady: Flags = np.abs(np.diff(index, prepend=0)) < _STEADY_CHANGE
    return _sunny(balance) & steady


def _sunny(balance: HeatBalance) -> Flags:
    clear = balance.columns.clear_ghi
    return (balance.truth > _SUNNY_INDEX * clear) & (clear > _BRIGHT_W_M2)


def _with_scatter(balance: HeatBalance, calibration: Calibration) -> Calibration:
    if (sunny := _sunny(balance)).sum() < _FEWEST_SUNNY_ROWS:
        return calibration
    shares = balance.errors(calibration)[sunny] / balance.truth[sunny]
    deviation = _SIGMAS_PER_MAD * float(np.median(np.abs(shares)))
    return replace(
        calibration, scatter=min(_HIGHEST_SCATTER, max(_LOWEST_SCATTER, deviation))
    )


def _descend(
    balance: HeatBalance, calibration: Calibration, free: list[Prior]
) -> Calibration:
    """Take damped Gauss-Newton steps, in units of each prior's standard deviation."""
    typical, sigma, low, high = np.array([prior[1:] for prior in free], dtype=float).T
    weights = independence(balance.columns.duration_s, _INDEPENDENT_S)
    # In steady sunshine the estimator mostly uses the clear sky, so errors matter less.
    weights[_steady_sunshine(balance)] *= _STEADY_SUN_WEIGHT

    def candidate(values: Floats) -> Calibration:
        changes: dict[str, Any] = {
            prior.name: exp(value) if prior.name in _LOGARITHMIC else value
            for prior, value in zip(free, values.tolist(), strict=True)
        }
        return replace(calibration, **changes)

    values = np.clip(typical, low, high)
    for _ in range(_ROUNDS):
        errors = balance.errors(candidate(values))
        nudged = [
            balance.errors(candidate(values + _DERIVATIVE_STEP * direction))
            for direction in np.diag(sigma)
        ]
        jacobian = (np.array(nudged) - errors) / _DERIVATIVE_STEP
        weighted = jacobian * laplace_weights(errors, weights)
        downhill = -weighted @ errors - (values - typical) / sigma
        moves = ~((values <= low) & (downhill < 0) | (values >= high) & (downhill > 0))
        hessian = weighted[moves] @ jacobian[moves].T + np.eye(moves.sum())
        step = np.zeros(len(free))
        step[moves] = np.linalg.solve(hessian, downhill[moves])
        step /= max(1.0, float(np.abs(step).max()))
        values = np.clip(values + step * sigma, low, high)
    return candidate(values)
