"""Extracts sensor values from a node's events, in old and new ESPHome formats."""

import json
from math import isfinite
import re
from typing import Any, NamedTuple

from .events import Event

_STATE_EVENTS = ("state", "state_detail_all")
_MOST_SENSORS = 1000  # It limits memory use, and is far above a real node.
_FAILED = re.compile(r"na|nan\b.*", re.IGNORECASE)


class Sensor(NamedTuple):
    """A numeric sensor of a node."""

    name: str
    """The name, after that of its sub-device and a slash if the node tells it."""
    unit: str | None


class Directory:
    """Stores each sensor's name and unit, which only its first event contains."""

    def __init__(self) -> None:
        self.sensors: list[Sensor] = []
        """Every sensor that the node has listed, even if two look the same."""
        self._by_id: dict[str, Sensor] = {}
        self._by_name: dict[str, list[Sensor]] = {}
        self._by_own_name: dict[str, list[Sensor]] = {}
        self._mixed: set[Sensor] = set()

    @property
    def names(self) -> list[str]:
        """Return the names of the sensors, in alphabetical order."""
        return sorted(self._by_name)

    def find(self, name: str) -> list[Sensor]:
        """Return the sensors that a stored name can mean.

        Before 2026.1, a node did not tell a sensor's sub-device. A name that was
        stored then still finds its sensor after a firmware update.
        """
        return self._by_name.get(name) or self._by_own_name.get(name, [])

    def is_ambiguous(self, name: str) -> bool:
        """Tell if a name can mean several sensors, or one that shares its id."""
        found = self.find(name)
        return len(found) > 1 or not self._mixed.isdisjoint(found)

    def read(self, event: Event) -> tuple[Sensor, float | None] | None:
        """Return a sensor's value, or None for an event about anything else."""
        if event.kind not in _STATE_EVENTS:
            return None
        try:
            state = json.loads(event.data, parse_int=float)  # It accepts NaN too.
        except ValueError, RecursionError:
            return None
        if not isinstance(state, dict):
            return None
        # ESPHome sends `sensor-object_id` until 2026.1, `sensor/Name` from 2026.8,
        # and both in the versions between.
        id_ = state.get("name_id", state.get("id"))
        if not isinstance(id_, str) or not id_.startswith(("sensor/", "sensor-")):
            return None
        known = self._by_id.get(id_)
        # Sensors on different sub-devices share an id if it lacks the sub-device, or
        # if the sub-devices have one name. Their readings then look exactly alike.
        can_be_shared = id_.startswith("sensor-") or "device" in state
        if {"name", "uom"} & state.keys() and (known is None or can_be_shared):
            if len(self.sensors) >= _MOST_SENSORS:
                return None
            known = self._add(id_, state)
        return None if known is None else (known, _value(state))

    def _add(self, id_: str, state: dict[str, Any]) -> Sensor:
        name = id_[len("sensor/") :]
        if not isinstance(own_name := state.get("name"), str):
            own_name = name
        if id_.startswith("sensor-"):
            name = own_name
        unit = state.get("uom")
        sensor = Sensor(_with_slashes(name), unit if isinstance(unit, str) else None)
        if id_ in self._by_id:
            self._mixed |= {sensor, self._by_id[id_]}
        self._by_id[id_] = sensor
        self._by_id.setdefault(str(state.get("id")), sensor)
        self._by_name.setdefault(sensor.name, []).append(sensor)
        self._by_own_name.setdefault(_with_slashes(own_name), []).append(sensor)
        self.sensors.append(sensor)
        return sensor


def _with_slashes(name: str) -> str:
    """Undo ESPHome's replacement of a slash in a name, where ids are paths."""
    return name.replace("\N{FRACTION SLASH}", "/")


def _value(state: dict[str, Any]) -> float | None:
    """Return the exact `value`; `state` is rounded for display."""
    value = state.get("value")
    if not isinstance(value, float) or _FAILED.fullmatch(str(state.get("state"))):
        return None
    return value if isfinite(value) else None
