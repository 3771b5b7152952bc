"""Replays runs on all cores, measures them, and checks what holds for any record."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
import os

from tqdm import tqdm

from .figures import NIGHT, Figures, measure
from .replay import Estimates, ReplayError, replay
from .runs import Run
from .truth import Truth, read_truth

tqdm.monitor_interval = 0  # Its thread would outlive the scoring.


@dataclass
class Scores:
    """The outcome of the runs. A run that failed has a fault and no figures."""

    truths: dict[str, Truth]
    """By the name of the record. The others are by the name of the run."""
    estimates: dict[str, Estimates] = field(default_factory=dict)
    figures: dict[str, Figures] = field(default_factory=dict)
    faults: list[str] = field(default_factory=list)


def score(runs: Sequence[Run], flags: Sequence[str] = ()) -> Scores:
    """Score the runs, passing `flags` to each replay."""
    # Reading comes first, so that a bad file is named before minutes of work.
    records = {run.record.name: run.record for run in runs}
    scores = Scores({name: read_truth(each) for name, each in records.items()})

    def length(run: Run) -> int:
        return len(scores.truths[run.record.name].time_s)

    shortest = min(runs, key=length)
    # Threads will do, as each only waits for its process.
    pool = ThreadPoolExecutor(os.process_cpu_count())
    try:
        # The longest go first, so that no core is left alone with one at the end.
        jobs = {
            run.name: pool.submit(replay, run, flags)
            for run in sorted(runs, key=length, reverse=True)
        }
        half = pool.submit(replay, shortest, flags, length(shortest) // 2)
        for job in tqdm([*jobs.values(), half], unit="run", leave=False, disable=None):
            job.exception()
    finally:
        pool.shutdown(cancel_futures=True)

    for run in runs:
        try:
            estimates = scores.estimates[run.name] = jobs[run.name].result()
        except ReplayError as error:
            scores.faults.append(f"{run.name}: {error}")
            continue
        figures = measure(scores.truths[run.record.name], estimates)
        scores.figures[run.name] = figures
        if figures[NIGHT]:
            scores.faults.append(f"{run.name}: {figures[NIGHT]:g} W/m² at night")
    if (whole := scores.estimates.get(shortest.name)) is not None:
        if (failure := half.exception()) is not None:
            scores.faults.append(f"{shortest.name}, first half: {failure}")
        elif not whole.begins_with(half.result()):
            scores.faults.append(f"{shortest.name}: later rows change earlier results")
    return scores
