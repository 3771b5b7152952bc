"""Buffers a fast sensor's readings, because a batch takes less CPU time."""

from math import inf

from ..engine import Witness

LONGEST_WAIT_S = 5
"""The first reading after this time empties the buffer."""


class ReadingBuffer:
    """Passes every reading to the estimator, in order and with its original time."""

    def __init__(self, estimator: Witness) -> None:
        self._estimator = estimator
        self._waiting: list[tuple[float, str, float | None]] = []
        self._emptied_s = -inf

    def add(self, field: str, time_s: float, value: float | None) -> bool:
        """Add a reading, and tell if processing it can wait."""
        self._waiting.append((time_s, field, value))
        is_early = 0 <= time_s - self._emptied_s < LONGEST_WAIT_S
        return is_early and self._estimator.is_expected(field, time_s, value)

    def empty(self, now_s: float) -> bool:
        """Process the readings, and tell if a fault may have begun or ended."""
        self._emptied_s, fault_may_have_changed = now_s, False
        for time_s, field, value in self._waiting:
            fault_may_have_changed |= self._estimator.take(field, time_s, value)
        self._waiting.clear()
        return fault_may_have_changed
