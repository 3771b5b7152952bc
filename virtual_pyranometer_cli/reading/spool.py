"""Keeps and sorts any number of rows in little memory."""

from collections.abc import Iterable, Iterator
from heapq import merge
from itertools import islice
from operator import itemgetter
import pickle
import tempfile
from typing import TypeAlias
import weakref

from ..errors import temporary_space

Timed: TypeAlias = tuple[float, str, int, list[str]]
"""A row's Unix time, its time in ISO 8601, its number and its cells."""

# A run is sorted in memory, where it takes about 20 MB. Merging holds a batch of each.
_CELLS_PER_RUN = 200_000
_BATCHES_PER_RUN = 500


class Spool:
    """Rows in time order, to read more than once. Equal times keep their order."""

    def __init__(self, rows: Iterable[Timed]) -> None:
        self._runs: list[list[int]] = []
        """Where each batch of each run starts in the temporary file."""
        self._rest: list[Timed] = []
        cells = 0
        for row in rows:
            self._rest.append(row)
            if (cells := cells + len(row[3])) >= _CELLS_PER_RUN:
                with temporary_space():
                    self._write(sorted(self._rest, key=itemgetter(0)))
                self._rest, cells = [], 0
        self._rest.sort(key=itemgetter(0))

    def __iter__(self) -> Iterator[Timed]:
        return iter(merge(*map(self._read, self._runs), self._rest, key=itemgetter(0)))

    def _write(self, run: list[Timed]) -> None:
        if not self._runs:
            self._file = tempfile.TemporaryFile()  # noqa: SIM115
            # Closing the raw file drops what a full disk has left in the buffer.
            weakref.finalize(self, self._file.raw.close)
        rows, places = iter(run), []
        while batch := list(islice(rows, 1 + len(run) // _BATCHES_PER_RUN)):
            places.append(self._file.tell())
            pickle.dump(batch, self._file)
        self._file.flush()
        self._runs.append(places)

    def _read(self, places: list[int]) -> Iterator[Timed]:
        for place in places:
            self._file.seek(place)
            yield from pickle.load(self._file)
