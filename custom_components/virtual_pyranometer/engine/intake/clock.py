"""Detects jumps of the clock, such as on a computer without a clock battery."""

from collections import deque
from math import inf
from typing import NamedTuple

from ..physics.sun import DAY_S

LATEST_READING_S = 120
"""A reading that is older than the previous one by less than this arrived late.

If it is older by more, the clock went back. Deliveries are not that slow.
"""

# A step forwards may be a jump if it is this long, and this many times the last step.
_SHORTEST_GAP_S = 600
_SHORTEST_GAP_STEPS = 3
_STEPS_TO_TRUST = 30  # A jump back is reported only after this many normal steps.
_LONGEST_ERROR_S = 3 * DAY_S  # A jump older than this cannot be undone.
_JUMPS_KEPT = 16


class _Jump(NamedTuple):
    from_s: float
    to_s: float


class ClockWatch:
    """Watches the times of the readings for jumps.

    A jump forwards looks the same as an outage. It is detected only when the clock
    jumps back by the same amount.
    """

    def __init__(self) -> None:
        self._jumps: deque[_Jump] = deque(maxlen=_JUMPS_KEPT)
        self._steps = 0
        self._step_s = 0.0
        self._behind = (inf, inf)

    def is_behind(self, now_s: float) -> bool:
        """Tell if the clock went back and has not caught up. This ends after a day."""
        return self._behind[0] <= now_s < self._behind[1]

    def step(self, from_s: float, to_s: float) -> float | None:
        """Take the next time. If this step undoes a jump, return when that began."""
        step_s = to_s - from_s
        if (
            0 < step_s < _SHORTEST_GAP_S
            or 0 < step_s < _SHORTEST_GAP_STEPS * self._step_s
        ):
            self._steps += 1
            self._step_s = step_s
            return None
        tolerance_s = min(_SHORTEST_GAP_S, abs(step_s) / 2) + 2 * self._step_s
        for jump in reversed(self._jumps):
            size_s = jump.to_s - jump.from_s
            if (
                size_s * step_s < 0
                and abs(size_s + step_s) < tolerance_s
                and abs(from_s - jump.to_s) < _LONGEST_ERROR_S
            ):
                self._jumps.remove(jump)
                self._behind = (inf, inf)
                return jump.from_s
        self._jumps.append(_Jump(from_s, to_s))
        if step_s < 0 and self._steps >= _STEPS_TO_TRUST:
            self._behind = (to_s, min(from_s, to_s + DAY_S))
        return None
