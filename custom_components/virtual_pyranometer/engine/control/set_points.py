"""What a thermostat shows, and how it may round a set point."""

from math import ceil, floor
from typing import NamedTuple, TypeAlias

SetPoints: TypeAlias = tuple[float, ...]
"""One target temperature, or the low and the high end of a range."""

MODE_OFF = "off"
MODE_SCHEDULE = "auto"
NO_PRESET = (None, "none")
# No shift begins in these presets of Home Assistant. Many thermostats leave a preset
# when they get a set point, and would then keep its temperature for good.
PASSING_PRESETS = ("away", "boost", "eco", "sleep")
SAME = 0.051
"""Home Assistant shows set points to a tenth of a degree at best."""

_USUAL_STEPS = (0.5, 1.0)
_FAHRENHEIT_PER_K, _FAHRENHEIT_AT_0_C = 1.8, 32
_HIGHEST_FROST_C = 12.5  # Valves show a set point of 5 to 12 °C while a window is open.


class Command(NamedTuple):
    """What is sent to a thermostat. None leaves a setting as it is."""

    set_points: SetPoints | None = None
    mode: str | None = None
    preset: str | None = None
    resumes: bool = False
    """Whether it ends a hold, so that the thermostat's program runs again."""


class Program(NamedTuple):
    """A mode with a preset. Each can have a set point of its own."""

    mode: str
    preset: str | None


class ThermostatState(NamedTuple):
    """What a thermostat reports. Temperatures are in the unit that it shows."""

    mode: str
    preset: str | None
    set_points: SetPoints
    """Empty if it shows none."""
    lowest: float
    highest: float
    is_fahrenheit: bool = False
    is_held: bool | None = None
    """Whether a hold overrides its program. None if it has no holds that we can end."""
    hides_passing: bool = False
    """Whether it is in a passing preset that `preset` does not name."""
    is_unsafe: bool = False
    """Whether a set point would now do something that cannot be taken back."""
    answer_s: float = 0
    """How long it may take to answer, if it is known to be slow."""
    is_settled: bool = False
    """Whether it has shown this for so long that no part of a change is missing."""

    @property
    def program(self) -> Program:
        """Return the mode and the preset."""
        return Program(self.mode, self.preset)

    @property
    def is_passing(self) -> bool:
        """Tell if it is in a preset that is meant to end soon."""
        return self.hides_passing or self.preset in PASSING_PRESETS

    @property
    def shows_frost(self) -> bool:
        """Tell if the set point is only meant to keep the pipes from freezing."""
        limit = _HIGHEST_FROST_C
        return self.set_points[0] <= (_in_f(limit) if self.is_fahrenheit else limit)

    def shows(self, set_points: SetPoints | None, slack: float = SAME) -> bool:
        """Tell if it shows these set points."""
        return set_points is not None and are_same(self.set_points, set_points, slack)

    def shows_rounded(self, asked: SetPoints | None) -> bool:
        """Tell if it shows what a thermostat could make of these set points."""
        return (
            asked is not None
            and len(asked) == len(self.set_points)
            and all(map(self._is_rounded, self.set_points, asked))
        )

    def has_obeyed(self, command: Command) -> bool:
        """Tell if it shows everything that a command asks for."""
        return (
            command.mode in (None, self.mode)
            and command.preset in (None, self.preset)
            and (command.set_points is None or self.shows(command.set_points))
        )

    def _is_rounded(self, shown: float, asked: float) -> bool:
        if any(abs(shown - each) < SAME for each in (asked, *_roundings(asked))):
            return True
        # A device may work in °C while the home shows whole °F.
        return self.is_fahrenheit and any(
            abs(shown - _in_f(each)) < 0.5 + SAME for each in _roundings(_in_c(asked))
        )


def are_same(first: SetPoints, second: SetPoints, slack: float = SAME) -> bool:
    """Tell if two sets of set points are equal."""
    return len(first) == len(second) and all(
        abs(one - other) < slack for one, other in zip(first, second, strict=True)
    )


def converted(values: SetPoints, *, to_fahrenheit: bool) -> SetPoints:
    """Return set points in the other unit, to a tenth of a degree."""
    return tuple(round((_in_f if to_fahrenheit else _in_c)(each), 1) for each in values)


def _in_f(celsius: float) -> float:
    return celsius * _FAHRENHEIT_PER_K + _FAHRENHEIT_AT_0_C


def _in_c(fahrenheit: float) -> float:
    return (fahrenheit - _FAHRENHEIT_AT_0_C) / _FAHRENHEIT_PER_K


def _roundings(value: float) -> list[float]:
    return [
        step * direction(round(value / step, 2))
        for step in _USUAL_STEPS
        for direction in (floor, ceil)
    ]
