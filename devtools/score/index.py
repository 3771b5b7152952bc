"""Reads a folder's `index.json`, which says where and what each record is."""

from dataclasses import dataclass
import json
from math import inf, isfinite
from pathlib import Path
from typing import Any, TypeIs

from .errors import ScoreError

_RANGES = {
    "latitude": (-90, 90),
    "longitude": (-180, 180),
    "warm_up_hours": (0, inf),
    "elevation": (-inf, inf),
    "tilt": (-inf, inf),
    "azimuth": (-inf, inf),
    "light_tilt": (-inf, inf),
    "light_azimuth": (-inf, inf),
}  # Replay judges the ranges that scoring does not depend on.
_REQUIRED = ("latitude", "longitude", "warm_up_hours", "group")
_TEXTS = ("group", "kind", "absorber", "title")


@dataclass(frozen=True)
class Record:
    """A file of readings beside a pyranometer, and its entry in the index."""

    name: str
    path: Path
    group: str
    kind: str
    title: str | None
    latitude: float
    longitude: float
    warm_up_hours: float
    entry: dict[str, Any]


def read_index(folder: Path) -> list[Record]:
    """Return the folder's records, in the order of its index."""
    if not folder.is_dir():
        raise ScoreError(f"{folder} is not a folder")
    path = folder / "index.json"
    if not (entries := read_objects(path)):
        raise ScoreError(f"{path} lists no records")
    return [_record(folder, name, entry) for name, entry in entries.items()]


def read_objects(path: Path) -> dict[str, dict[str, Any]]:
    """Return a JSON file that holds one object under each name."""
    try:
        content = json.loads(path.read_text(encoding="utf-8-sig"))
    except OSError as error:
        raise ScoreError(f"cannot read {path}: {error.strerror}") from error
    except ValueError as error:
        raise ScoreError(f"{path} is not valid JSON: {error}") from error
    if not isinstance(content, dict):
        raise ScoreError(f"{path} must hold a JSON object")
    for name, value in content.items():
        if not isinstance(value, dict):
            raise ScoreError(f"{path}: {name} must be a JSON object, not {value!r}")
    return content


def is_number(value: object) -> TypeIs[int | float]:
    """Tell if a JSON value is a finite number."""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return False
    return isfinite(value)


def _record(folder: Path, name: str, entry: dict[str, Any]) -> Record:
    where = f"{folder / 'index.json'}: {name}"
    if missing := [key for key in _REQUIRED if key not in entry]:
        raise ScoreError(f"{where} has no {' and no '.join(missing)}")
    for key, value in entry.items():
        if key in _TEXTS and not isinstance(value, str):
            raise ScoreError(f"{where}: {key} must be text, not {value!r}")
        if key in _RANGES:
            low, high = _RANGES[key]
            if not is_number(value):
                raise ScoreError(f"{where}: {key} must be a number, not {value!r}")
            if not low <= value <= high:
                raise ScoreError(f"{where}: {key} {value} is outside {low} to {high}")
    paths = [folder / f"{name}{suffix}" for suffix in (".csv.gz", ".csv")]
    found = [path for path in paths if path.is_file()]
    if not found:
        raise ScoreError(f"{where} has no file {name}.csv.gz or {name}.csv")
    if len(found) > 1:
        raise ScoreError(f"{where} has both {name}.csv.gz and {name}.csv; keep one")
    return Record(
        name,
        found[0],
        entry["group"],
        entry.get("kind", "not stated"),
        entry.get("title"),
        entry["latitude"],
        entry["longitude"],
        entry["warm_up_hours"],
        entry,
    )
