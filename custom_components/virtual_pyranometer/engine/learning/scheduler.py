"""Decides when to fit, and when a fit takes effect."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from math import inf
from typing import TypeAlias

from ..intake.inr import Trend
from ..physics.sun import DAY_S, HOUR_S
from . import confirmation
from .calibration import Calibration
from .envelope import with_envelope
from .fits.assessment import with_misfit
from .fits.light import calibrate_light
from .fits.self_calibration import calibrate, with_known
from .known_constants import KnownConstants
from .refusal import CannotCalibrateError, Refusal
from .state import LearnedState
from .summary import SummaryEntry
from .summary_builder import SummaryBuilder
from .summary_columns import SummaryColumns

# The time between fits. A fit can take seconds, so it runs less often once
# new entries change little.
_SHORTEST_WAIT_S = 1200
_LEARNING_WAIT_S = 2 * HOUR_S  # The longest wait while the gain is unknown.
_LONGEST_WAIT_S = 20 * HOUR_S  # Nights wait longer, so this is once a day.
_WAITS_PER_SPAN = 16  # Within those limits, the wait is the summary's span over this.
_NIGHT_WAIT_FACTOR = 4
# The search for the rig's shape takes most of a fit's time, and its result changes
# slowly. It is repeated when the summary has grown or been renewed by this share.
_NEW_SHARE_FOR_SHAPE = 0.2
_LONGEST_SHAPE_WAIT_S = 3 * DAY_S

# The results that `forget_since` can go back to.
_FITS_KEPT = 32
# A fit takes effect this long after it was due, so that the result is the same
# whether it ran at once or in another thread.
_GRACE_S = 30


@dataclass(frozen=True, slots=True, eq=False)
class Fit:
    """A fit that is due. Any thread may run it."""

    memory: LearnedState
    known: KnownConstants
    effective_s: float
    is_certified: bool = False
    searches_shape: bool = True
    w_m2_per_unit: float | None = None

    def run(self) -> Calibration:
        """Return the constants. This can take a second on a small computer."""
        fitted = self.unassessed()
        if self.is_certified or fitted.envelope is None:
            return fitted
        return with_misfit(fitted, self.memory.calibration, self.known)

    def unassessed(self) -> Calibration:
        """Return the constants that need no network, which training starts from."""
        summary, before = self.memory.summary, self.memory.calibration
        fit = (
            partial(calibrate_light, w_m2_per_unit=self.w_m2_per_unit)
            if self.known.is_light
            else partial(calibrate, is_certified=self.is_certified)
        )
        fitted = fit(summary, self.known, before, searches_shape=self.searches_shape)
        columns = SummaryColumns.of(summary.entries, self.known.longitude)
        return with_envelope(fitted, columns, self.known)


FitRunner: TypeAlias = Callable[[Fit], None]
"""Runs a fit, now or later, and passes its result to `FitScheduler.finish`."""


class FitScheduler:
    """Keeps the summary, and the calibration that was fitted to it."""

    def __init__(
        self,
        known: KnownConstants,
        state: LearnedState,
        runner: FitRunner | None,
        w_m2_per_unit: float | None = None,
    ) -> None:
        self._is_outdated = state.known is not None and state.known.given != known.given
        fitted = _of_site(state.calibration) if self._is_outdated else state.calibration
        self.calibration = with_known(fitted, known)
        self._known, self._w_m2_per_unit = known, w_m2_per_unit
        self._runner = runner
        self._is_certified = False
        self._summary_builder = SummaryBuilder(known.longitude, state.summary)
        # If the settings have changed since the last fit, a new fit is due at once.
        self._fitted_s = state.fitted_s if state.known == known else None
        self._earlier = deque([(-inf, self.calibration)], _FITS_KEPT)
        self._searched_s = -inf
        self._running: Fit | None = None
        self._finished: tuple[float, Calibration] | None = None
        if runner is None and (overdue := self.overdue_fit()):
            self.finish(overdue, overdue.run())
            self.adopt(overdue.effective_s)

    @property
    def has_confirmation(self) -> bool:
        """Tell if the gain rests on the user's word that the sky was clear."""
        return self._summary_builder.has_confirmation

    def learned_state(self) -> LearnedState:
        """Return the state to store."""
        latest = self.calibration if self._finished is None else self._finished[1]
        return LearnedState(
            self._known, latest, self._summary_builder.summary(), self._fitted_s
        )

    def set_certified(self, *, is_certified: bool) -> None:
        """Set whether a pyranometer has shown that the rig works.

        If it has, a long fog is not mistaken for a defect.
        """
        self._is_certified = is_certified
        if is_certified and self.calibration.defect is not None:
            self._fitted_s = None  # Check the defect again with the next entry.

    def add(self, moment: SummaryEntry, flux: Trend | None) -> None:
        """Add a moment, and its flux reading if that can be used to fit the lag."""
        if flux is not None:
            self._summary_builder.add_flux(flux)
        if self._summary_builder.add(moment) and self._is_due(moment):
            fit = self._start(moment.time_s, moment.time_s + _GRACE_S)
            if self._runner is None:
                self.finish(fit, fit.run())
            else:
                self._runner(fit)

    def overdue_fit(self) -> Fit | None:
        """Return the fit that a change of the given constants calls for, if any."""
        entries = self._summary_builder.summary().entries
        if self._is_outdated and self._fitted_s is None and entries:
            return self._start(entries[-1].time_s, -inf)
        return None

    def forget_since(self, time_s: float) -> None:
        """Drop moments that turned out to be wrong, and what was fitted to them."""
        self._summary_builder.forget_since(time_s)
        if self._fitted_s is not None and self._fitted_s >= time_s:
            self._fitted_s = self._running = self._finished = None
            while len(self._earlier) > 1 and self._earlier[-1][0] >= time_s:
                self._earlier.pop()
            self.calibration = self._earlier[-1][1]

    def confirm_clear(self, moment: SummaryEntry) -> Fit:
        """Note that the sky is clear, and return the fit that follows from it.

        Raises CannotCalibrateError if the readings say that it is not clear.
        """
        calibration, known = self.calibration, self._known
        earlier = self._summary_builder.moments()
        if confirmation.was_brighter(moment, earlier, calibration, known):
            raise CannotCalibrateError(Refusal.WAS_BRIGHTER)
        # A rig whose high gain has been learned is allowed to have it.
        if not calibration.gain_is_known and (
            confirmation.implied_gain(moment, calibration, known)
            > confirmation.HIGHEST_GAIN_W_M2K
        ):
            raise CannotCalibrateError(Refusal.TOO_DIM_FOR_A_RIG)
        self._summary_builder.confirm(moment)
        return self._start(moment.time_s, -inf)

    def finish(self, fit: Fit, result: Calibration) -> None:
        """Accept the result of a fit, unless a later fit has been started."""
        if fit is self._running:
            self._running, self._finished = None, (fit.effective_s, result)

    def adopt(self, now_s: float) -> bool:
        """Put a finished fit into effect if it is time, and tell if it was."""
        if self._finished is None or now_s < self._finished[0]:
            return False
        self.calibration, self._finished = self._finished[1], None
        self._earlier.append((self._fitted_s or -inf, self.calibration))
        self._summary_builder.prune(self.calibration.clear_days)
        return True

    def _start(self, now_s: float, effective_s: float) -> Fit:
        wait_s = min(
            _NEW_SHARE_FOR_SHAPE * self._summary_builder.span_s, _LONGEST_SHAPE_WAIT_S
        )
        searches_shape = (
            self._fitted_s is None or abs(now_s - self._searched_s) >= wait_s
        )
        if searches_shape:
            self._searched_s = now_s
        self._fitted_s = now_s
        self._running = Fit(
            self.learned_state(),
            self._known,
            effective_s,
            self._is_certified,
            searches_shape,
            self._w_m2_per_unit,
        )
        return self._running

    def _is_due(self, moment: SummaryEntry) -> bool:
        if self._fitted_s is None:
            return True
        longest_s = (
            _LONGEST_WAIT_S if self.calibration.gain_is_known else _LEARNING_WAIT_S
        )
        by_span_s = max(
            _SHORTEST_WAIT_S, self._summary_builder.span_s / _WAITS_PER_SPAN
        )
        wait_s = min(by_span_s, longest_s)
        if moment.elevation_deg <= 0:
            wait_s *= _NIGHT_WAIT_FACTOR
        elif self.has_confirmation and confirmation.is_too_bright(
            moment, self.calibration, self._known
        ):
            wait_s = confirmation.BRIGHT_FOR_S / 2  # The user may have been wrong.
        return abs(moment.time_s - self._fitted_s) >= wait_s


def _of_site(calibration: Calibration) -> Calibration:
    """Return the part of a calibration that holds whatever constants are given."""
    return Calibration(
        horizon_deg=calibration.horizon_deg,
        defect=calibration.defect,
        forecast_trust=calibration.forecast_trust,
        ceiling=calibration.ceiling,
    )
