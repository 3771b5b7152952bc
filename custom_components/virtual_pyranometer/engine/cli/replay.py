"""The `replay` command: runs the estimator over a file of readings."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
import sys
from typing import TextIO

from ..daylight.beam import BeamSplitter
from ..daylight.surface import Surface
from ..intake.settings import Settings, Site
from ..intake.status import FAULTS
from ..reference.certificate import Certificate
from ..station.array import Array
from ..station.estimator import Estimator
from . import columns
from .output import check_not_overwritten, report_to, whole_output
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
    check_not_overwritten(source, output)
    if plot is not None:
        check_plottable(plot)
        trace = Trace()
    state = None
    if certificate is not None:
        state = certificate.moved_to(site.latitude, site.longitude).memory
    with open_text(source) as file:
        reader = Reader(file, site, hints)
        pairs = reader.require_pairs(pair)
        numbers = [each.number for each in pairs]
        header = columns.header(surfaces, numbers)
        # A certificate describes one rig, so only the first pair gets it.
        estimators = [
            Estimator(
                site,
                replace(settings, differential=each.is_differential),
                state if each is pairs[0] else None,
            )
            for each in pairs
        ]
        estimators[0].certify(certificate)
        with whole_output(output) as out, progress(reader, file.fraction_read) as rows:
            out.write(header)
            notes = _run(estimators, numbers, rows, out, surfaces, scorecard, trace)
    for note, count in notes.items():
        print(f"Rows with {note}: {count}", file=sys.stderr)
    for number, estimator in zip(numbers, estimators, strict=True):
        if (learned := estimator.calibration).tilt_deg and settings.tilt is None:
            print(
                f"Pair {number} seems to have a tilt of {learned.tilt_deg:.0f}° and an "
                f"azimuth of {learned.azimuth_deg:.0f}°; see --tilt and --azimuth",
                file=sys.stderr,
            )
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
    array, beam = Array(len(estimators)), BeamSplitter()
    for time, time_s, readings, true_ghi, _, _ in rows:
        for index, channel, value in readings:
            estimators[index].observe(channel, time_s, value)
        if len(estimators) == 1:
            estimate, array_cells = estimators[0].estimate(time_s), ""
        else:
            consensus = array.combine([each.estimate(time_s) for each in estimators])
            estimate = consensus.estimate
            array_cells = columns.array_cells(consensus, numbers)
            for index, cause in consensus.left_out.items():
                notes[f"pair {numbers[index]} left out ({cause})"] += 1
        out.write(f"{time},{columns.cells(estimate, surfaces, beam)}{array_cells}\n")
        if estimate.status in FAULTS:
            which = f" ({estimate.faulty_channel})" if estimate.faulty_channel else ""
            notes[f"status {estimate.status}{which}"] += 1
        if estimate.coarse_channel:
            notes[f"steps of 0.5 K or more ({estimate.coarse_channel})"] += 1
        if true_ghi is not None:
            scorecard.add(estimate, true_ghi)
        if trace is not None:
            trace.add(time_s, true_ghi, estimate.ghi)
    return notes
