"""The stored form of the controls, and the notes that the first blueprints kept."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import fields, is_dataclass
from enum import StrEnum
from functools import cache
import json
from math import isfinite
from types import NoneType, UnionType
from typing import Any, TypeVar, get_args, get_origin, get_type_hints

from .blind import BlindControl
from .blind_motors import Blind
from .motor import Motor
from .move import OPEN, Move
from .set_points import Program
from .shift import Shift, Shows
from .thermostat import ThermostatControl, ThermostatReason

_Control = TypeVar("_Control", BlindControl, ThermostatControl)


def to_json(value: Any) -> Any:  # noqa: ANN401
    """Return a control, or a part of one, as plain data."""
    if value is None or isinstance(value, float | int | str):
        return value
    kind: type = type(value)
    if names := _stored_fields(kind):
        return {name: to_json(getattr(value, name)) for name in names}
    return [to_json(each) for each in value]


def from_json(kind: type[_Control], data: object) -> _Control:
    """Return what `to_json` wrote. Damage raises a Key-, Type- or ValueError."""
    control: _Control = _read(kind, data)
    shifts: list[Shift] = getattr(control, "shifts", [])
    for shift in shifts:
        all_three = (shift.original, shift.asked, shift.taken or shift.asked)
        if set(map(len, all_three)) not in ({1}, {2}):
            raise ValueError(f"The set points of {shift} do not match")
    return control


@cache
def _stored_fields(kind: type) -> dict[str, Any]:
    """Return the types of what a class is made from, by name."""
    if is_dataclass(kind):
        return {f.name: get_type_hints(kind)[f.name] for f in fields(kind) if f.init}
    return get_type_hints(kind) if hasattr(kind, "_fields") else {}


def _read(hint: Any, value: Any) -> Any:  # noqa: ANN401
    if isinstance(hint, UnionType):
        kind = next(each for each in get_args(hint) if each is not NoneType)
        return None if value is None else _read(kind, value)
    if (container := get_origin(hint)) and isinstance(value, list):
        return container(_read(get_args(hint)[0], each) for each in value)
    if not container and (hints := _stored_fields(hint)):
        return hint(**{name: _read(each, value[name]) for name, each in hints.items()})
    if hint is float and type(value) in (int, float):
        return _numbers([value])[0]
    if type(value) is hint or (not container and issubclass(hint, StrEnum)):
        return hint(value)
    raise TypeError(f"{value!r} is not of the type {hint}")


def blind_from_version_1(old: Mapping[str, Any]) -> dict[str, Any]:
    """Return a blind's data in today's form."""
    if (move := old["move"]) is not None:
        move = to_json(Move(move["start"], move["target"])) | move
    drive = {name: old[name] for name in ("home", "last_home", "rest")}
    blind = to_json(Blind()) | {
        "drive": to_json(Motor()) | drive | {"move": move},
        "has_feedback": old["has_feedback"],
        "is_shading": old["is_shading"],
        "told_s": old["manual_s"],
    }
    new: dict[str, Any] = to_json(BlindControl())
    times_s = {name: old[name] for name in ("moved_s", "manual_s", "gale_s")}
    return new | times_s | {"blind": blind}


def thermostat_from_version_1(old: Mapping[str, Any]) -> dict[str, Any]:
    """Return a thermostat's data in today's form."""
    new: dict[str, Any] = to_json(ThermostatControl())
    return new | {
        "is_sunny": old["is_sunny"],
        "outcome": ThermostatReason.SUN_ON_WINDOW if old["has_shifted"] else None,
        "shifts": list(map(_shift_from_version_1, old["shifts"])),
        "theirs": new["theirs"] | old["theirs"],
        "theirs_s": old["theirs_s"],
    }


def _shift_from_version_1(old: Mapping[str, Any]) -> dict[str, Any]:
    before = Program(old["mode_before"] or "", old["preset_before"])
    during = Program(old["mode"] or "", old["preset"])
    shows = Shows.NO_ANSWER if old["taken"] is None else Shows.OURS
    if old["is_undone"] or old["back_s"] is not None:
        is_back = old["is_undone"] or before == during
        shows = Shows.ORIGINAL if is_back else Shows.HALF_BACK
    new = to_json(
        Shift((), (), before, during, shows=shows, since_s=old["back_s"] or 0)
    )
    return {name: old.get(name, each) for name, each in new.items()}


def adopt_blind_note(
    control: BlindControl, note: str, closed: float, convert: Callable[[float], float]
) -> bool:
    """Take over from a text helper, and tell if it held a note.

    A note is "closed", "opened" or "manual", a Unix time, and the position before.
    `closed` is where the blind was sent. `convert` gives a position in our terms.
    """
    kind, *words = note.split() or [""]
    try:
        time_s, *before = _numbers(words)
    except ValueError:
        return False
    if kind == "manual":
        control.manual_s = control.blind.told_s = time_s
    elif kind == "opened":
        control.moved_s = time_s
    elif kind == "closed" and before and 0 <= before[0] <= OPEN:
        control.blind.drive = Motor(home=convert(before[0]), rest=convert(closed))
        control.blind.is_shading, control.moved_s = True, time_s
    else:
        return False
    return True


def adopt_thermostat_note(control: ThermostatControl, note: str) -> bool:
    """Take over from a text helper, and tell if it held a note.

    A note is the set points before and after, such as "[[21.0],[20.0]] shifted".
    """
    try:
        original, asked = map(_numbers, json.loads(note.removesuffix(" shifted")))
    except (TypeError, ValueError):
        return False
    if {len(original), len(asked)} not in ({1}, {2}):
        return False
    if not control.owed:
        unknown = Program("", None)
        control.shifts.append(Shift(original, asked, unknown, unknown, tries=1))
        control.is_sunny, control.outcome = True, ThermostatReason.SUN_ON_WINDOW
    return True


def _numbers(values: Iterable[Any]) -> tuple[float, ...]:
    numbers = tuple(map(float, values))
    if not all(map(isfinite, numbers)):
        raise ValueError(f"{values} are not finite")
    return numbers
