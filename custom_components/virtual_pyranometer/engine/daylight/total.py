"""Sums a rate over time."""

from math import inf

# Home Assistant updates at least twice a minute, so a longer gap is downtime.
_LONGEST_STEP_S = 900


class Total:
    """Holds each rate until the next, and adds nothing while it is not known."""

    def __init__(self, value: float = 0.0) -> None:
        self.value = value
        """In the rate's unit times hours."""
        self._time_s = -inf
        self._rate: float | None = None

    def update(self, time_s: float, rate: float | None) -> None:
        """Take the rate from this time on."""
        elapsed_s = time_s - self._time_s
        if self._rate and 0 < elapsed_s <= _LONGEST_STEP_S:
            self.value += self._rate * elapsed_s / 3600
        # A reading may be stamped a moment before the last update.
        if not -1 < elapsed_s < 0:
            self._time_s = time_s
        self._rate = rate

    def restart(self, time_s: float) -> None:
        """Go back to zero at a time that has just passed."""
        self.value = 0.0
        self._time_s = max(self._time_s, time_s) if self._rate is not None else -inf
