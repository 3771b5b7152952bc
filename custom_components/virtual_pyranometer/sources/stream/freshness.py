"""Tells the new readings in a node's stream from the old values that it repeats.

A node begins every connection with a list of its sensors and their last values. If
a chip has died, its value in that list can be weeks old. But a node in deep sleep
often measures before anyone has connected, and then that value is its only reading.
So a listed value counts only if it is certain to be recent.
"""

import json
from math import inf

from .events import Event

# A waking node joins the network well within this time, and it is no more
# than the age that a reading reaches at ESPHome's default update interval.
_OLDEST_READING_S = 60


class Freshness:
    """Follows one node through all its connections. Times are monotonic."""

    def __init__(self) -> None:
        self._values: dict[str, float | None] = {}
        self._earlier_values: dict[str, float | None] = {}
        self._heard_s = self._lost_s = self._booted_s = -inf

    @property
    def uptime_s(self) -> float:
        """Return how long the node had been running when it was last heard."""
        return self._heard_s - self._booted_s if self._booted_s > -inf else inf

    def hear(self, now_s: float, event: Event, *, is_first: bool) -> None:
        """Take any event. The first one of a connection is a ping with the uptime."""
        if is_first:
            self._earlier_values, self._values = self._values, {}
            self._lost_s, self._booted_s = self._heard_s, now_s - _uptime_s(event)
        self._heard_s = now_s

    def is_new(self, name: str, value: float | None) -> bool:
        """Take the value in the latest event, and tell if it was measured just now."""
        is_update = name in self._values
        self._values[name] = value
        if is_update:
            return True
        # A node forgets its values when it boots, as it does after every deep sleep.
        measured_after_s = self._booted_s
        if self._earlier_values.get(name, value) != value:
            measured_after_s = max(measured_after_s, self._lost_s)
        return measured_after_s >= max(self._lost_s, self._heard_s - _OLDEST_READING_S)


def _uptime_s(ping: Event) -> float:
    """Return the uptime that a ping gives, or infinity."""
    if ping.kind != "ping":
        return inf
    try:
        uptime_s = float(json.loads(ping.data, parse_int=float)["uptime"])
    except KeyError, RecursionError, TypeError, ValueError:
        # Older firmware gives it only as the id, in milliseconds that wrap in 50 days.
        is_number = ping.id.isascii() and ping.id.isdigit()
        uptime_s = float(ping.id) / 1000 if is_number else inf
    return uptime_s if uptime_s >= 0 else inf
