"""The limits in a folder's `targets.json`, and the figures that miss them."""

from collections.abc import Iterator, Mapping, Sequence
from math import inf
from pathlib import Path
from typing import NamedTuple

from .errors import ScoreError
from .figures import NIGHT, SHOWN, Figures
from .index import is_number, read_objects
from .runs import Run

_EACH_RUN = "each run"


class Limit(NamedTuple):
    """The range that a figure must be in, ends included."""

    lowest: float
    highest: float

    def __str__(self) -> str:
        if self.lowest == -inf:
            return f"at most {self.highest}"
        return f"{self.lowest} to {self.highest}"


type Targets = dict[str, dict[str, Limit]]


def read_targets(folder: Path) -> Targets:
    """Return the folder's targets. It need not have any."""
    path = folder / "targets.json"
    if not path.exists():
        return {}
    return {
        name: {
            figure: _limit(f"{path}: {name}", figure, value)
            for figure, value in limits.items()
        }
        for name, limits in read_objects(path).items()
    }


def unused(targets: Targets, runs: Sequence[Run]) -> list[str]:
    """Return the names in the targets that are neither a run's nor a mean's."""
    known = {_EACH_RUN, *(run.name for run in runs), *(run.mean_name for run in runs)}
    return [name for name in targets if name not in known]


def misses(
    targets: Targets, results: Mapping[str, Figures], means: Mapping[str, Figures]
) -> Iterator[str]:
    """Yield a sentence for each figure that, as it is printed, is outside its limit."""
    for name, figures in {**results, **means}.items():
        common = targets.get(_EACH_RUN, {}) if name in results else {}
        for figure, limit in (common | targets.get(name, {})).items():
            if (
                not limit.lowest
                <= (value := round(figures[figure], 1))
                <= limit.highest
            ):
                yield f"{name}: {figure} is {value}, and should be {limit}"


def _limit(where: str, figure: str, value: object) -> Limit:
    if figure not in (*SHOWN, NIGHT):
        raise ScoreError(f"{where}: {figure!r} is none of {', '.join(SHOWN)}")
    if is_number(value):
        return Limit(-inf, value)
    match value:
        case [low, high] if is_number(low) and is_number(high) and low <= high:
            return Limit(low, high)
    raise ScoreError(
        f"{where}: {figure} must be a number or [lowest, highest], not {value!r}"
    )
