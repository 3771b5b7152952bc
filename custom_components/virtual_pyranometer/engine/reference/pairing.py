"""Aligns a pyranometer's values with a sensor's, and refuses an unusable record."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from ..learning.arrays import Flags, Floats
from ..physics.sun import HOUR_S
from .judging import earlier_part
from .screening import Series, clock_shift, dead, shaded

LOWEST_SUN_DEG = 5
"""Readings with a lower sun are not used."""

# What a record needs. The messages in `_CAUSES` repeat the first three.
_FEWEST_HOURS = 6
_FEWEST_ROWS = 50
_NARROWEST_W_M2 = 150
_RANGE_QUANTILES = (0.02, 0.98)  # The range of the GHI is measured between these.
_LEAST_CORRELATION = 0.5

# A value is impossible above this multiple of the clear sky plus the margin, or below
# zero minus the margin.
_BRIGHTEST_INDEX = 2.0
_MARGIN_W_M2 = 150
_TOO_BRIGHT_DIVISOR = 4  # A record is refused if over a quarter of it is too bright.


class RecordProblem(StrEnum):
    """The reason why a record cannot be used for a calibration."""

    TOO_SHORT = "too_short"
    TOO_NARROW = "too_narrow"
    TOO_BRIGHT = "too_bright"
    UNRELATED = "unrelated"


_CAUSES = {
    RecordProblem.TOO_SHORT: (
        "the sensor and the reference share only {hours} hours of usable "
        "daylight in {rows} readings; it takes 6 hours and 50 readings"
    ),
    RecordProblem.TOO_NARROW: (
        "the reference spans only {low} to {high} W/m² in the first 70 % "
        "of the record; it takes a range of 150 W/m², so add hours of sun and of "
        "dim light"
    ),
    RecordProblem.TOO_BRIGHT: (
        "the reference reads far more than the sun can give; check that "
        "it is in W/m², and that the location is right"
    ),
    RecordProblem.UNRELATED: (
        "the sensor does not follow the reference (correlation "
        "{correlation}); check that both see the same sky"
    ),
}


class UnfitRecordError(ValueError):
    """A record cannot calibrate the sensor."""

    def __init__(self, problem: RecordProblem, **figures: str) -> None:
        super().__init__(_CAUSES[problem].format(**figures))
        self.problem, self.figures = problem, figures


@dataclass
class Pairing:
    """The pyranometer's value at each of the sensor's times."""

    time_s: Floats
    clear: Floats
    truth: Floats
    usable: Flags
    duration_s: Floats
    """The time that each row stands for."""
    clock_shift_s: float
    dead_hours: float = 0.0
    shaded_hours: float = 0.0

    def hours(self, rows: Flags) -> float:
        """Return the time that some rows stand for."""
        return float(self.duration_s[rows].sum()) / HOUR_S

    def drop_dead(self, own: Floats) -> None:
        """Leave out the hours in which the pyranometer was stuck.

        `own` is the sensor's rough GHI in the usable rows.
        """
        rows = self.usable
        self.dead_hours = self._drop(dead(self.time_s[rows], self.truth[rows], own))

    def drop_shaded(self, own: Floats) -> None:
        """Leave out the shaded hours, and check that the rest follows the sensor."""
        rows = self.usable
        flags = shaded(self.time_s[rows], self.truth[rows], own, self.clear[rows])
        self.shaded_hours = self._drop(flags)
        own, truth = own[~flags], self.truth[self.usable]
        correlation = float(np.corrcoef(own, truth)[0, 1]) if own.std() else 0.0
        if correlation < _LEAST_CORRELATION:
            raise UnfitRecordError(
                RecordProblem.UNRELATED, correlation=f"{correlation:.2f}"
            )

    def _drop(self, flags: Flags) -> float:
        dropped = np.zeros_like(self.usable)
        dropped[self.usable] = flags
        self.usable[dropped] = False
        self.check_length()
        truth = self.truth[self.usable]
        low, high = np.quantile(truth[earlier_part(len(truth))], _RANGE_QUANTILES)
        if high - low < _NARROWEST_W_M2:
            raise UnfitRecordError(
                RecordProblem.TOO_NARROW, low=f"{low:.0f}", high=f"{high:.0f}"
            )
        return self.hours(dropped)

    def check_length(self) -> None:
        """Refuse a record with too little usable daylight."""
        hours, rows = self.hours(self.usable), int(self.usable.sum())
        if hours < _FEWEST_HOURS or rows < _FEWEST_ROWS:
            raise UnfitRecordError(
                RecordProblem.TOO_SHORT, hours=f"{hours:.1f}", rows=str(rows)
            )


def pair_up(own: Series, pyranometer: Series, clear: Floats, sun_up: Flags) -> Pairing:
    """Return the daylight that both recorded, corrected for a clock difference."""
    if (rows := min(len(own.time_s), len(pyranometer.time_s))) < _FEWEST_ROWS:
        hours = rows * max(own.step_s, pyranometer.step_s) / HOUR_S
        raise UnfitRecordError(
            RecordProblem.TOO_SHORT, hours=f"{hours:.1f}", rows=str(rows)
        )
    shift_s = clock_shift(own, pyranometer)
    their_time_s, steps_s = own.time_s + shift_s, own.steps_around(own.time_s)
    truth = pyranometer.at(their_time_s, steps_s / 2)
    seen = sun_up & (truth > -_MARGIN_W_M2)
    possible = truth < _BRIGHTEST_INDEX * clear + _MARGIN_W_M2
    if (seen & ~possible).sum() > seen.sum() / _TOO_BRIGHT_DIVISOR:
        raise UnfitRecordError(RecordProblem.TOO_BRIGHT)
    duration_s = np.maximum(steps_s, pyranometer.steps_around(their_time_s))
    pairing = Pairing(
        own.time_s, clear, np.maximum(truth, 0), seen & possible, duration_s, shift_s
    )
    pairing.check_length()
    return pairing
