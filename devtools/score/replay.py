"""Runs `scripts/replay` on a copy of a record that lacks the pyranometer's column."""

from collections.abc import Sequence
import csv
from datetime import datetime
from itertools import islice
from pathlib import Path
import subprocess
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np

from .rows import read_rows
from .runs import Run
from .sun import Floats

_SCRIPT = Path(__file__).resolve().parents[2] / "scripts" / "replay"


class ReplayError(Exception):
    """Replay refused a run, or crashed."""


class Estimates(NamedTuple):
    """Replay's output, oldest first. An empty cell is 0, so silence is an error too."""

    time_s: Floats
    ghi: Floats
    uncertainty: Floats
    confidence: Floats

    def at(self, time_s: Floats) -> Estimates:
        """Return the latest estimate at each time, which is 0 before the first."""
        count = np.searchsorted(self.time_s, time_s, side="right")
        return Estimates(time_s, *(np.append(0.0, each)[count] for each in self[1:]))

    def begins_with(self, other: Estimates) -> bool:
        """Tell if the other estimates are the first rows of these."""
        return all(
            np.array_equal(whole[: len(part)], part)
            for whole, part in zip(self, other, strict=True)
        )


def replay(run: Run, flags: Sequence[str] = (), rows: int | None = None) -> Estimates:
    """Return the estimates for a run, or for only its first `rows`."""
    with TemporaryDirectory() as folder:
        readings, output = Path(folder, "readings.csv"), Path(folder, "estimates.csv")
        with readings.open("w", newline="", encoding="utf-8") as file:
            writer = csv.writer(file)
            writer.writerow(run.columns)
            for _, row in islice(read_rows(run.record.path), rows):
                writer.writerow([row[column] for column in run.columns])
        done = subprocess.run(
            [_SCRIPT, readings, *run.flags, *flags, f"--output={output}"],
            capture_output=True,
            text=True,
            check=False,
        )
        if done.returncode:
            cause = done.stderr.strip().rpartition("\n")[2]
            cause = cause.replace(str(readings), str(run.record.path))
            raise ReplayError(cause or f"replay ended with code {done.returncode}")
        return _read_estimates(output)


def _read_estimates(path: Path) -> Estimates:
    with path.open(newline="", encoding="utf-8") as file:
        table = [
            [
                datetime.fromisoformat(row["time"]).timestamp(),
                *(float(row[column] or 0) for column in Estimates._fields[1:]),
            ]
            for row in csv.DictReader(file)
        ]
    if not table:
        raise ReplayError("replay wrote no rows")
    return Estimates(*np.array(table).T)
