"""Joins the rows of several files by time, as they are read."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from heapq import merge
from itertools import repeat
from typing import TypeAlias

from custom_components.virtual_pyranometer.engine import Channel
from custom_components.virtual_pyranometer.engine.intake.channels import SAME_INSTANT_S

from ..errors import CommandError
from .rows import Row
from .units import GHI, WITNESSES

OTHER = "other"

Key: TypeAlias = tuple[int, Channel] | str
"""A pair's index and a channel, or else `GHI`, `OTHER` or the name of a witness."""

# A series passes from one file to the next once, and back again if that fills a gap.
_HANDOVERS_PER_FILE = 2


def joined(
    files: Sequence[Iterator[Row]], rivalry: Callable[[Key, int, int], CommandError]
) -> Iterator[Row]:
    """Yield one row for each time. What several files repeat counts once.

    `rivalry` makes the error for two files that differ about one column and period.
    """
    owners: dict[Key, int] = {}
    handovers: Counter[Key] = Counter()
    for rows in _by_instant(files):
        values: dict[Key, float | None] = {}
        for index, row in rows.items():
            for key, value in _values(row):
                owner = owners.setdefault(key, index)
                if key not in values:
                    values[key], owners[key] = value, index
                    handovers[key] += owner != index
                elif values[key] is None:
                    values[key] = value
                elif value not in (None, values[key]):
                    handovers[key] += 2  # To the other file and back.
                if handovers[key] > _HANDOVERS_PER_FILE * len(files):
                    raise rivalry(key, owner, index)
        first = next(iter(rows.values()))
        yield Row(
            first.time,
            first.time_s,
            [(*key, value) for key, value in values.items() if isinstance(key, tuple)],
            values.get(GHI),
            values.get(OTHER),
            {name: values[name] for name in WITNESSES if name in values},
        )


def _by_instant(files: Sequence[Iterator[Row]]) -> Iterator[dict[int, Row]]:
    """Yield the rows that have nearly the same time, by the index of their file."""
    numbered = (zip(repeat(index), rows) for index, rows in enumerate(files))
    group: dict[int, Row] = {}
    start_s = 0.0
    for index, row in merge(*numbered, key=lambda item: item[1].time_s):
        if group and (index in group or abs(row.time_s - start_s) > SAME_INSTANT_S):
            yield group
            group = {}
        if not group:
            start_s = row.time_s
        group[index] = row
    if group:
        yield group


def _values(row: Row) -> Iterable[tuple[Key, float | None]]:
    yield from (((pair, channel), value) for pair, channel, value in row.readings)
    yield from row.witnesses.items()
    for key, value in ((GHI, row.true_ghi), (OTHER, row.other)):
        if value is not None:
            yield key, value
