"""The settings of a blind and of a thermostat. The blueprints use the same names."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from homeassistant.const import (
    UnitOfIrradiance,
    UnitOfRatio,
    UnitOfSpeed,
    UnitOfTime,
)

from ..const import SUBENTRY_BLIND, SUBENTRY_THERMOSTAT

type Options = Mapping[str, Any]

MINUTE_S = 60


class Number(NamedTuple):
    """A numeric setting."""

    default: float
    low: float
    high: float
    step: float = 1
    unit: str | None = None


def _light(default: float) -> Number:
    return Number(default, 0, 1200, 10, UnitOfIrradiance.WATTS_PER_SQUARE_METER)


def _minutes(default: float, most: float = 120) -> Number:
    return Number(default, 0, most, 1, UnitOfTime.MINUTES)


# The defaults for the light and the delays ignore a passing cloud.
_CONFIDENCE = Number(25, 0, 100, 1, UnitOfRatio.PERCENTAGE)
NUMBERS = {
    SUBENTRY_BLIND: {
        "close_above": _light(300),
        "open_below": _light(150),
        "close_delay": _minutes(3),
        "open_delay": _minutes(15),
        "minimum_hold": _minutes(30, 240),
        "manual_pause": _minutes(180, 1440),
        "shade_position": Number(0, 0, 90, 1, UnitOfRatio.PERCENTAGE),
        "minimum_confidence": _CONFIDENCE,
        "minimum_temperature": Number(22, -20, 120, 0.5),
        # Force 5 on Beaufort's scale, which most awnings stand, ends at 38 km/h.
        "maximum_wind": Number(35, 5, 150, 1, UnitOfSpeed.KILOMETERS_PER_HOUR),
    },
    SUBENTRY_THERMOSTAT: {
        "shift": Number(-1, -10, 10, 0.5),
        "shift_above": _light(400),
        "restore_below": _light(200),
        "delay": _minutes(10),
        "minimum_confidence": _CONFIDENCE,
    },
}
_THRESHOLDS = {
    SUBENTRY_BLIND: ("open_below", "close_above"),
    SUBENTRY_THERMOSTAT: ("restore_below", "shift_above"),
}


def with_defaults(kind: str, given: Options) -> dict[str, Any]:
    """Return the settings of a blind or thermostat, with every number present."""
    return {name: number.default for name, number in NUMBERS[kind].items()} | dict(
        given
    )


def are_crossed(kind: str, options: Options) -> bool:
    """Tell if the lower threshold is above the upper one."""
    low, high = _THRESHOLDS[kind]
    return bool(options[low] > options[high])


def as_list(value: str | Sequence[str] | None) -> list[str]:
    """Return a setting that names no, one or several ids as a list."""
    return [value] if isinstance(value, str) else list(value or ())
