"""The `replay` command: runs the estimator over a file of readings."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
import sys
from typing import TextIO

from ..calibration.reference.certificate import Certificate
from ..daylight.surface import Surface
from ..estimator.array import Array
from ..estimator.estimator import Estimator
from ..estimator.inputs import Settings, Site
from ..estimator.outputs import Status
from . import columns
from .output import check_spared, report_to, whole_output
from .plots import Trace, check_plottable
from .progress import progress
from .reading.hints import Hints
from .reading.reader import Reader, Row
from .reading.text_file import open_text
from .scoring import Scorecard


def replay(
    source: Path,
    output: Path | None,
    site: Site,
    settings: Settings,
    surfaces: Sequence[Surface] = (),
    *,
    hints: Hints,
    certificate: Certificate | None = None,
    plot: Path | None = None,
    pair: int | None = None,
) -> None:
    """Write one row of estimates for each row of readings."""
    scorecard, trace = Scorecard(), None
    check_spared(source, output)
    if plot is not None:
        check_plottable(plot)
        trace = Trace()
    memory = None
    if certificate is not None:
        memory = certificate.moved_to(site.latitude, site.longitude).memory
    with open_text(source) as file:
        reader = Reader(file, hints)
        pairs = reader.require_pairs(pair)
        numbers = [each.number for each in pairs]
        header = columns.header(surfaces, numbers)
        # A calibration is of one rig.
        estimators = [
            Estimator(
                site,
                replace(settings, differential=each.is_differential),
                memory if each is pairs[0] else None,
            )
            for each in pairs
        ]
        estimators[0].certify(certificate)
        with whole_output(output) as out, progress(reader, file.fraction_read) as rows:
            out.write(header)
            notes = _run(estimators, numbers, rows, out, surfaces, scorecard, trace)
    for note, count in notes.items():
        print(f"Rows with {note}: {count}", file=sys.stderr)
    if reader.has_ghi:
        report_to(output, scorecard.report())
    if plot is not None and trace is not None:
        trace.plot(plot)


def _run(
    estimators: Sequence[Estimator],
    numbers: Sequence[int],
    rows: Iterable[Row],
    out: TextIO,
    surfaces: Sequence[Surface],
    scorecard: Scorecard,
    trace: Trace | None,
) -> Counter[str]:
    notes: Counter[str] = Counter()
    array = Array(len(estimators))
    for row in rows:
        for index, channel, value in row.readings:
            estimators[index].observe(channel, row.time_s, value)
        consensus = array.combine([each.estimate(row.time_s) for each in estimators])
        estimate = consensus.estimate
        cells = columns.cells(estimate, surfaces)
        if len(numbers) > 1:
            cells += columns.array_cells(consensus, numbers)
        out.write(f"{row.time.isoformat()},{cells}\n")
        if estimate.faulty_channel:
            notes[f"status {estimate.status} ({estimate.faulty_channel})"] += 1
        elif estimate.status is Status.INSUFFICIENT_SENSORS:
            notes[f"status {estimate.status}"] += 1
        for index, cause in consensus.left_out.items():
            notes[f"pair {numbers[index]} left out ({cause})"] += 1
        if row.true_ghi is not None:
            scorecard.add(estimate, row.true_ghi)
        if trace is not None:
            trace.add(row.time_s, row.true_ghi, estimate.ghi)
    return notes
