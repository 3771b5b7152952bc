"""Checks the range of every reading, and its jump from the previous one."""

from enum import Enum, auto
from math import inf
from typing import NamedTuple

from ..physics.sun import DAY_S, HOUR_S
from .channels import SAME_INSTANT_S, TEMPERATURES, Channel
from .clock import LATEST_READING_S
from .rhythm import Rhythm
from .status import Status

# A glitch rarely repeats, and a real change should be accepted soon.
_READINGS_THAT_CONFIRM_A_JUMP = 3
# After a bad reading, the last good one stays in use for this many intervals, within
# two limits. The sensor gets time for one more report.
_HOLD_INTERVALS = 1.5
_SHORTEST_HOLD_S, _LONGEST_HOLD_S = 30, 450
# A DS18B20 reports 85 °C until its first conversion. A real 85 °C is reached
# gradually, so it is accepted only within a margin of the last reading.
_POWER_ON_C = 85.0
_POWER_ON_TOLERANCE_K = 1e-3  # For rounding errors.
_POWER_ON_MARGIN_K = 2.0
# A level that ends with a jump was a glitch if it also began with a jump, or was the
# first level, and did not last longer than this.
_LONGEST_GLITCH_S = DAY_S
_LONGEST_FIRST_GLITCH_S = HOUR_S
_EPSILON = 1e-9  # Lets a strict comparison accept the lower limit itself.


class _Limits(NamedTuple):
    low: float
    high: float
    step_per_s: float
    """The largest change in one second."""
    step: float
    """The largest change between two reports, however slow the sensor."""
    drift_per_s: float
    """How `step` grows with the interval. After a long gap, any change is allowed."""


# Except for the wind, the ranges and `step_per_s` follow section 5.2 of the FiaPhy
# paper. That rate alone would let a sensor that reports once a minute jump by 300 K,
# so `step` and `drift_per_s` are added.
_LIMITS = {
    Channel.REFERENCE: _Limits(-100, 100, 5, 12, 0.01),
    Channel.FLUX: _Limits(-100, 100, 5, 30, 0.03),
    # A wet hygrometer reads a little over 100 %.
    Channel.HUMIDITY: _Limits(0, 103, 20, 70, 0.05),
    Channel.PRESSURE: _Limits(300, 1200, 10, 15, 0.005),
    Channel.WIND: _Limits(0, 75, inf, inf, 0),
}


def is_in_range(channel: Channel, value: float) -> bool:
    """Tell if a value is possible for a channel."""
    return _LIMITS[channel].low <= value <= _LIMITS[channel].high


class Verdict(Enum):
    """What to do with a reading."""

    ACCEPT = auto()
    RESTART = auto()
    """Accept it, but as the start of a new series."""
    RETRACT = auto()
    """Restart, and forget what was learned since `level_since_s`."""
    DROP = auto()


class Validator:
    """Keeps the last good reading of one channel."""

    def __init__(self, channel: Channel) -> None:
        self._limits = _LIMITS[channel]
        self._usual_step = self._limits.step
        self._is_thermometer = channel in TEMPERATURES
        self._level = (-inf, -inf)
        """When the present level began, and until when a jump marks it as a glitch."""
        self.level_since_s = -inf
        """When the level before the last jump began."""
        self._value: float | None = None
        self._is_healthy = False
        self.rhythm = Rhythm()
        self.is_missing = False
        """Whether the sensor has said that it has no value, since its last reading."""
        self._overdue_s = inf
        self._next_low = self._next_high = 0.0
        self._suspect = (-inf, 0.0)
        self._suspects = 0
        self._held_until_s = inf
        self.time_s = -inf
        """When the last good reading came."""
        self.fault: Status | None = None
        """Why the latest reading was dropped, if it was."""

    def is_routine(self, time_s: float, value: float) -> bool:
        """Tell if a reading is clearly good. Nearly all take this fast path."""
        return (
            self._is_healthy
            and time_s >= self.time_s
            and self._next_low < value < self._next_high
        )

    def check(self, time_s: float, value: float) -> Verdict:
        """Check a reading, and keep it if it is good."""
        if (  # This is `is_routine`, without the cost of a call for every reading.
            self._is_healthy
            and time_s >= self.time_s
            and self._next_low < value < self._next_high
        ):
            self.time_s, self._value = time_s, value
            self.rhythm.add(time_s)
            return Verdict.ACCEPT
        verdict = self._judge(time_s, value)
        self._is_healthy = self.fault is None and not self.is_missing
        return verdict

    def _judge(self, time_s: float, value: float) -> Verdict:
        limits, last = self._limits, self._value
        if (elapsed_s := time_s - self.time_s) < -SAME_INSTANT_S and (
            elapsed_s > -LATEST_READING_S
        ):
            return Verdict.DROP  # A newer reading has already arrived.
        if not limits.low <= value <= limits.high:
            return self._drop(time_s, Status.VALUE_OUT_OF_RANGE)
        if self._is_thermometer and abs(value - _POWER_ON_C) < _POWER_ON_TOLERANCE_K:
            if last is None:
                return self._drop(time_s, Status.VALUE_OUT_OF_RANGE)
            if abs(value - last) > _POWER_ON_MARGIN_K:
                return self._drop(time_s, Status.UNREALISTIC_JUMP)
        verdict = Verdict.RESTART if time_s > self._overdue_s else Verdict.ACCEPT
        if last is None:
            self._level = (time_s, time_s + _LONGEST_FIRST_GLITCH_S)
        elif self._jumps(elapsed_s, abs(value - last)):
            verdict = self._judge_jump(time_s, value)
            if verdict is Verdict.DROP:
                return verdict
        self.time_s, self._value = time_s, value
        # Readings in this band are in range, and no two of them differ by a jump.
        half_band = min(limits.step_per_s, limits.step) / 2
        high = _POWER_ON_C - _POWER_ON_MARGIN_K if self._is_thermometer else limits.high
        self._next_low = max(limits.low - _EPSILON, value - half_band)
        self._next_high = min(high, value + half_band)
        self.rhythm.add(time_s, after_pause=self.is_missing)
        self.is_missing, self._overdue_s, self._suspects = False, inf, 0
        self.fault, self._held_until_s = None, inf
        return verdict

    def start_anew(self) -> None:
        """Forget the last reading, so that the next one is not checked for a jump."""
        self._value, self._overdue_s, self._is_healthy = None, -inf, False

    def _judge_jump(self, time_s: float, value: float) -> Verdict:
        # If several readings after a jump agree, either the level has really changed,
        # or the last accepted reading was the glitch.
        suspect_s, suspect = self._suspect
        agrees = not self._jumps(time_s - suspect_s, abs(value - suspect))
        self._suspects = self._suspects + 1 if agrees else 1
        self._suspect = (time_s, value)
        if self._suspects < _READINGS_THAT_CONFIRM_A_JUMP:
            return self._drop(time_s, Status.UNREALISTIC_JUMP)
        self.level_since_s, glitch_until_s = self._level
        if self.level_since_s <= time_s < glitch_until_s:
            self._level = (time_s, time_s)
            return Verdict.RETRACT
        self._level = (time_s, time_s + _LONGEST_GLITCH_S)
        return Verdict.RESTART

    def widen_step(self, step: float) -> None:
        """Set the largest change between two reports, but not below the default."""
        step = max(step, self._usual_step)
        if step != self._limits.step:
            self._limits = self._limits._replace(step=step)

    def lose(self, time_s: float) -> None:
        """Note that the sensor has no value. The last is used until it is overdue."""
        if not self.is_missing:
            self._overdue_s = self.rhythm.overdue_s(time_s)
        self.is_missing, self._is_healthy = True, False
        self.fault = None

    def value(self, now_s: float) -> float | None:
        """Return the last good reading, or None if it is no longer valid."""
        if now_s > self._overdue_s or now_s > self._held_until_s:
            return None
        return self._value

    def _jumps(self, elapsed_s: float, change: float) -> bool:
        limits = self._limits
        elapsed_s = max(abs(elapsed_s), 1.0)
        return (
            change > limits.step_per_s * elapsed_s
            or change > limits.step + limits.drift_per_s * elapsed_s
        )

    def _drop(self, time_s: float, fault: Status) -> Verdict:
        if self.fault is None:
            hold_s = min(_HOLD_INTERVALS * (time_s - self.time_s), _LONGEST_HOLD_S)
            self._held_until_s = time_s + max(hold_s, _SHORTEST_HOLD_S)
        self.fault = fault
        return Verdict.DROP
