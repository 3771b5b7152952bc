"""Measures the speed and the memory use of `replay`."""

from collections.abc import Callable, Iterator
from contextlib import nullcontext, redirect_stderr, redirect_stdout
import csv
from datetime import datetime
from functools import partial
import io
from pathlib import Path
from tempfile import TemporaryDirectory
import time
import tracemalloc
from unittest.mock import patch

from custom_components.virtual_pyranometer.engine import Method
from custom_components.virtual_pyranometer.engine.physics.sun import DAY_S, HOUR_S
from devtools.simulator import Climate, Day, simulate, write_csv
from virtual_pyranometer_cli.main import main

from .figures import MIDNIGHT_S, SITE, Figure

_ROUNDS = 3  # The fastest round is reported, because timings vary.
# The time of a replay over that of parsing and writing. It guards the present figure.
_SLOWDOWN_LIMIT = 20
# The summary holds two weeks and seven sunny days. The reader looks 1000 rows ahead.
_FULL_DAYS = 45
_MIXED = Climate((Day.FAIR, Day.CLOUDY, Day.CLEAR, Day.BROKEN, Day.OVERCAST))
_TIME_GROWTH_LIMIT = 11  # Time proportional to the rows, with a margin of 10 %.
_MEMORY_GROWTH_LIMIT = 1.1  # Constant memory, with a margin of 10 %.


def speed() -> Iterator[Figure]:
    """Compare replay of a day at 1 Hz with a loop that only parses and writes it."""
    with TemporaryDirectory() as folder:
        write_csv(
            path := Path(folder, "day.csv"),
            simulate(SITE, MIDNIGHT_S, DAY_S, interval_s=1),
        )
        ours_s, bare_s = _best_times(partial(_replay, path), partial(_copy, path))
    detail = f"{1e6 * ours_s / DAY_S:.0f} against {1e6 * bare_s / DAY_S:.1f} µs a row"
    yield Figure(
        "Replay at 1 Hz / parsing alone", ours_s / bare_s, _SLOWDOWN_LIMIT, detail
    )


def scaling() -> Iterator[Figure]:
    """Compare 450 days of hourly rows with 45, in which the summary fills up."""
    with TemporaryDirectory() as folder:
        short, long = Path(folder, "short.csv"), Path(folder, "long.csv")
        for path, days in ((short, _FULL_DAYS), (long, 10 * _FULL_DAYS)):
            samples = simulate(
                SITE, MIDNIGHT_S, days * DAY_S, interval_s=HOUR_S, climate=_MIXED
            )
            write_csv(path, samples)
        for method in Method:
            jobs = [partial(_replay, path, method) for path in (short, long)]
            short_s, long_s = _best_times(*jobs, rounds=1)
            yield Figure(
                f"Time for ten times the rows, {method}",
                long_s / short_s,
                _TIME_GROWTH_LIMIT,
            )
            small, large = map(_peak_bytes, jobs)
            detail = f"{large / 1e6:.2f} against {small / 1e6:.2f} MB"
            yield Figure(
                f"Memory for ten times the rows, {method}",
                large / small,
                _MEMORY_GROWTH_LIMIT,
                detail,
            )


def _best_times(*jobs: Callable[[], None], rounds: int = _ROUNDS) -> list[float]:
    """Return the shortest CPU time of each job, in seconds.

    The jobs run in turn, so that a busy machine slows them equally.
    """
    best_s = [float("inf")] * len(jobs)
    for _ in range(rounds):
        for at, job in enumerate(jobs):
            start_s = time.process_time()
            job()
            best_s[at] = min(best_s[at], time.process_time() - start_s)
    return best_s


def _peak_bytes(job: Callable[[], None]) -> int:
    tracemalloc.start()
    # The guard allocates a large block for a moment, which would hide any lower peak.
    with patch("virtual_pyranometer_cli.main.clean_memory_errors", nullcontext):
        job()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak


def _replay(path: Path, method: Method = Method.ADAPTIVE) -> None:
    site = [f"--latitude={SITE.latitude}", f"--longitude={SITE.longitude}"]
    with redirect_stdout(io.StringIO()), redirect_stderr(errors := io.StringIO()):
        if main(
            ["replay", str(path), *site, f"--method={method}", f"--output={path}.out"]
        ):
            raise RuntimeError(errors.getvalue())


def _copy(path: Path) -> None:
    with (
        path.open(newline="") as source,
        Path(f"{path}.out").open("w", newline="") as out,
    ):
        rows, writer = csv.reader(source), csv.writer(out)
        writer.writerow(next(rows))
        for text, *numbers in rows:
            writer.writerow(
                [datetime.fromisoformat(text).isoformat(), *map(float, numbers)]
            )
