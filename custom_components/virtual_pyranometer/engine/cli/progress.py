"""A progress bar on standard error, drawn only on a terminal."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
import sys
import time
from typing import TypeVar

_Item = TypeVar("_Item")

_WIDTH = 30
_REDRAW_S = 0.1


@contextmanager
def progress(
    rows: Iterable[_Item], fraction_done: Callable[[], float | None]
) -> Iterator[Iterable[_Item]]:
    """Yield the rows, drawing a bar as they are taken and wiping it afterwards."""
    if not sys.stderr.isatty():
        yield rows
        return
    try:
        yield _drawing(rows, fraction_done)
    finally:
        print("\r" + " " * (2 * _WIDTH) + "\r", end="", file=sys.stderr, flush=True)


def _drawing(
    rows: Iterable[_Item], fraction_done: Callable[[], float | None]
) -> Iterator[_Item]:
    next_draw = 0.0
    for count, row in enumerate(rows):
        if (now := time.monotonic()) >= next_draw:
            next_draw = now + _REDRAW_S
            line = f"{count:,} rows"
            if (done := fraction_done()) is not None:
                line = f"[{'#' * round(done * _WIDTH):-<{_WIDTH}}] {done:4.0%} {line}"
            print(f"\r{line}", end="", file=sys.stderr, flush=True)
        yield row
