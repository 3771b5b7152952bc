"""Connects a witness's source to it, and decides when to publish."""

from collections.abc import Callable
from math import inf

from homeassistant.core import callback

from ..engine import Channel, Estimate, Witness
from ..engine.intake.validation import is_in_range
from ..sources import Values
from .fault_log import FaultLog
from .manager import CalibrationManager
from .pacing import FAST_S, Pacing
from .reading_buffer import ReadingBuffer
from .wiring import Wiring


class WitnessRuntime[W: Witness]:
    """Feeds the readings of a pair or of a light sensor to its estimator."""

    def __init__(
        self, wiring: Wiring, estimator: W, manager: CalibrationManager
    ) -> None:
        self.config, self.source = wiring.config, wiring.source
        self.estimator, self.manager = estimator, manager
        self.pacing, self.buffer = Pacing(estimator), ReadingBuffer(estimator)
        self._fault_log = FaultLog(wiring.label, wiring.source)
        self._latest: dict[str, float | None] = {}

    def latest(self, channel: Channel) -> float | None:
        """Return a channel's latest reading, if it has a possible one."""
        value = self._latest.get(channel)
        return value if value is not None and is_in_range(channel, value) else None

    @callback
    def async_note_published(self, estimate: Estimate) -> None:
        """Take its own part of the result that is about to be published."""
        self._fault_log.update(estimate)
        self.manager.async_follow_defect(estimate)
        self.pacing.note_published(estimate.time_s)

    @callback
    def async_follow(self, publish: Callable[[float], None]) -> None:
        """Receive the source's readings until the entry is unloaded."""
        buffer, pacing, latest = self.buffer, self.pacing, self._latest
        reported_s: dict[str, float] = {}

        @callback
        def on_reading(time_s: float, values: Values) -> None:
            is_slow, can_wait = False, not pacing.forced_readings
            for field, value in values.items():
                latest[field] = value
                can_wait &= buffer.add(field, time_s, value)
                is_slow |= time_s - reported_s.get(field, -inf) > FAST_S
                reported_s[field] = time_s
            if can_wait and not is_slow:
                return
            if is_slow or buffer.empty(time_s) or pacing.is_due(time_s):
                publish(time_s)

        self.config.entry.async_on_unload(self.source.async_start(on_reading))
