"""A progress bar on standard error, drawn only on a terminal."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
import sys
from typing import TypeVar

_Item = TypeVar("_Item")

_FORMAT = "{percentage:3.0f}%|{bar}| {elapsed}<{remaining}"
# This fits any terminal. tqdm draws nothing on one that reports no size.
_WIDTH, _HEIGHT = 60, 20
_ROWS_PER_UPDATE = 100  # Asking for the position in a file takes time.


@contextmanager
def progress_bar() -> Iterator[Callable[[float], None]]:
    """Yield a function that shows the fraction done. Erase the bar at exit."""
    if not sys.stderr.isatty():
        yield lambda _: None
        return
    from tqdm import tqdm  # noqa: PLC0415 - It is slow to import.

    tqdm.monitor_interval = 0  # With miniters=0, its thread would have nothing to do.
    with tqdm(
        total=1,
        bar_format=_FORMAT,
        leave=False,
        miniters=0,
        ncols=_WIDTH,
        nrows=_HEIGHT,
    ) as bar:

        def draw(done: float) -> None:
            bar.update(done - bar.n)

        yield draw


@contextmanager
def progress(
    rows: Iterable[_Item], fraction_done: Callable[[], float]
) -> Iterator[Iterable[_Item]]:
    """Yield the rows as an iterable that updates the bar while it is read."""
    started = iter(rows)  # This may print notes, which must come before the bar.

    def drawing() -> Iterator[_Item]:
        for count, row in enumerate(started):
            if not count % _ROWS_PER_UPDATE:
                draw(fraction_done())
            yield row

    with progress_bar() as draw:
        yield drawing() if sys.stderr.isatty() else started
