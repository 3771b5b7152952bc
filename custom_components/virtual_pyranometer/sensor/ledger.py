"""Decides when a sum starts again, whatever the clock and the time zone do.

The recorder takes a fall of a sum for a negative change, and counts a sum once more
if its start changes. So a sum keeps its start for life, and is set aside whole.
"""

from collections import deque
from collections.abc import Mapping
from datetime import date, datetime, timedelta
from math import isfinite
from typing import Any, NamedTuple, Self

from homeassistant.util import dt as dt_util

from ..engine.daylight.total import Total

_STORED_VERSION = 2
_KEPT = 4  # Enough for a clock that is wrong in several ways in a row.
_LONGEST_STEP = timedelta(minutes=1)  # Between two updates, while the clock runs.
# A clock this far outside all sums is more likely wrong than the computer was off.
_FAR_BEHIND, _FAR_AHEAD = timedelta(days=7), timedelta(days=300)
# A doubtful clock is believed after this long. One that is behind the sum gets a whole
# day, because until then the sum may still be today's.
_PATIENCE, _PATIENCE_BEHIND = timedelta(hours=6), timedelta(days=1)


class Sum(NamedTuple):
    """What was added up from one start on."""

    value: float
    since: datetime
    until: datetime
    kind: str | None = None
    """What it is a sum of, if that can change and is known."""

    def as_dict(self) -> dict[str, object]:
        """Return it as it is stored."""
        times = {"since": self.since.isoformat(), "until": self.until.isoformat()}
        return self._asdict() | times

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """Read a stored sum."""
        if not isfinite(data["value"]):
            raise ValueError(data["value"])
        since, until = _time(data["since"]), _time(data["until"])
        return cls(data["value"], since, until, data.get("kind"))


class Ledger:
    """A running sum, and the latest ones before it, which can be taken up again."""

    def __init__(self, first: Sum) -> None:
        self.total = Total(first.value)
        _, self.since, self._until, self._kind = first
        self._earlier: deque[Sum] = deque(maxlen=_KEPT)
        self._clock = self._clock_set = first.until
        self.is_clock_far_off = False

    def as_dict(self) -> dict[str, object]:
        """Return it as it is stored."""
        return {
            "version": _STORED_VERSION,
            **self._running.as_dict(),
            "earlier": [each.as_dict() for each in self._earlier],
            "clock": self._clock.isoformat(),
            "clock_set": self._clock_set.isoformat(),
        }

    @classmethod
    def from_dict(
        cls, data: Mapping[str, Any], now: datetime, *, daily: bool
    ) -> Self | None:
        """Read a stored ledger of any version, or return None if it is damaged."""
        try:
            if "until" not in data:
                # Version 1. Noon is on the same date in most other time zones.
                until = _time(data["since"]) + timedelta(hours=12) if daily else now
                return cls(Sum.from_dict({**data, "until": until.isoformat()}))
            ledger = cls(Sum.from_dict(data))
            ledger._earlier.extend(map(Sum.from_dict, data["earlier"]))
            ledger._clock = _time(data["clock"])
            ledger._clock_set = _time(data["clock_set"])
        except KeyError, TypeError, ValueError:
            return None
        return ledger

    def follow_kind(self, now: datetime, kind: str | None) -> None:
        """Keep a sum of its own for each kind. One of no kind becomes the first."""
        if kind is None or self._kind in (None, kind):
            self._kind = kind or self._kind
            return
        same = (each for each in self._earlier if each.kind == kind)
        self._take_up(next(same, Sum(0.0, now, now, kind)), now)

    def follow_clock(self, now: datetime, *, daily: bool) -> None:
        """Take the time. A daily sum ends when the local date changes."""
        step, self._clock = now - self._clock, now
        if not -_LONGEST_STEP < step < _FAR_AHEAD:
            self._clock_set = now
        patience = _PATIENCE_BEHIND if now < self._until else _PATIENCE
        is_new_clock = now - self._clock_set < patience
        self.is_clock_far_off = is_new_clock and not any(
            each.since - _FAR_BEHIND < now < each.until + _FAR_AHEAD
            for each in self._sums
        )
        if self.is_clock_far_off:
            return
        # Both dates are those of the present time zone, so a new zone ends no day.
        if not daily or _date(now) == _date(self._until):
            self._until = max(self._until, now)
        elif not (is_new_clock and self._is_past(now)):
            midnight = dt_util.as_utc(dt_util.start_of_local_day(_date(now)))
            if now - step < midnight < now - step + _LONGEST_STEP:  # It ran to its end.
                self._until = max(self._until, midnight - timedelta.resolution)
            same = (
                each
                for each in self._earlier
                if each.until <= now and _date(each.until) == _date(now)
            )
            self._take_up(next(same, Sum(0.0, midnight, now)), midnight)
            self._until = now

    @property
    def _running(self) -> Sum:
        return Sum(self.total.value, self.since, self._until, self._kind)

    @property
    def _sums(self) -> list[Sum]:
        return [self._running, *self._earlier]

    def _is_past(self, now: datetime) -> bool:
        """Tell if a time lies before all sums, or has been counted already."""
        return all(now < each.since for each in self._sums) or any(
            each.since <= now < each.until for each in self._sums
        )

    def _take_up(self, other: Sum, as_of: datetime) -> None:
        if other in self._earlier:
            self._earlier.remove(other)
        self._earlier.appendleft(self._running)
        self.total.restart(as_of.timestamp())
        self.total.value, self.since, self._until, self._kind = other


def _date(time: datetime) -> date:
    return dt_util.as_local(time).date()


def _time(text: str) -> datetime:
    return dt_util.as_utc(datetime.fromisoformat(text))
