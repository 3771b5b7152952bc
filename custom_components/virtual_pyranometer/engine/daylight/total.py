"""Sums a rate over time."""

from math import inf

from ..physics.sun import HOUR_S

# Updates come at least twice a minute, so a gap this long is downtime.
_LONGEST_STEP_S = 900
# A larger step back in time means that the clock was set back.
_TIMESTAMP_JITTER_S = 1


class Total:
    """The integral of a rate over time.

    Each rate applies until the next update. Nothing is added while the rate is unknown.
    """

    def __init__(self, value: float = 0.0) -> None:
        self.value = value
        """In the rate's unit times hours."""
        self._time_s = -inf
        self._rate: float | None = None

    def update(self, time_s: float, rate: float | None) -> None:
        """Set the rate that applies from this time on, or None if it is unknown."""
        elapsed_s = time_s - self._time_s
        if self._rate and 0 < elapsed_s <= _LONGEST_STEP_S:
            self.value += self._rate * elapsed_s / HOUR_S
        # A reading's timestamp may be slightly earlier than the last update.
        if not -_TIMESTAMP_JITTER_S < elapsed_s < 0:
            self._time_s = time_s
        self._rate = rate

    def restart(self, time_s: float) -> None:
        """Reset the total to zero, as of a time in the recent past."""
        self.value = 0.0
        self._time_s = max(self._time_s, time_s) if self._rate is not None else -inf
