"""The `replay` command: runs the estimator over a file of readings."""

from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path
import sys
from typing import TextIO

from ..calibration.reference.certificate import Certificate
from ..daylight.surface import Surface
from ..estimator.estimator import Estimator
from ..estimator.inputs import TYPE_K_UV_K, Channel, Settings, Site
from ..estimator.outputs import Status
from . import columns
from .output import check_spared, report_to, whole_output
from .plots import Trace, check_plottable
from .progress import progress
from .reader import Reader, Row
from .scoring import Scorecard
from .text_file import open_text


def replay(
    source: Path,
    output: Path | None,
    site: Site,
    settings: Settings,
    surfaces: Sequence[Surface] = (),
    *,
    sensitivity_uv_k: float = TYPE_K_UV_K,
    certificate: Certificate | None = None,
    plot: Path | None = None,
) -> None:
    """Write one row of estimates for each row of readings."""
    scorecard, trace = Scorecard(), None
    header = columns.header(surfaces)
    check_spared(source, output)
    if plot is not None:
        check_plottable(plot)
        trace = Trace()
    memory = None
    if certificate is not None:
        memory = certificate.moved_to(site.latitude, site.longitude).memory
    with open_text(source) as file:
        reader = Reader(file.text, str(source), sensitivity_uv_k)
        estimator = Estimator(site, reader.require_rig(settings), memory)
        estimator.certify(certificate)
        with whole_output(output) as out, progress(reader, file.fraction_read) as rows:
            out.write(header)
            faults = _run(estimator, rows, out, surfaces, scorecard, trace)
    for (status, channel), count in faults.items():
        blame = f" ({channel})" if channel else ""
        print(f"Rows with status {status}{blame}: {count}", file=sys.stderr)
    if reader.has_ghi:
        report_to(output, scorecard.report())
    if plot is not None and trace is not None:
        trace.plot(plot)


def _run(
    estimator: Estimator,
    rows: Iterable[Row],
    out: TextIO,
    surfaces: Sequence[Surface],
    scorecard: Scorecard,
    trace: Trace | None,
) -> Counter[tuple[Status, Channel | None]]:
    faults: Counter[tuple[Status, Channel | None]] = Counter()
    for row in rows:
        for channel, value in row.readings:
            estimator.observe(channel, row.time_s, value)
        estimate = estimator.estimate(row.time_s)
        out.write(f"{row.time.isoformat()},{columns.cells(estimate, surfaces)}\n")
        if estimate.faulty_channel or estimate.status is Status.INSUFFICIENT_SENSORS:
            faults[estimate.status, estimate.faulty_channel] += 1
        if row.true_ghi is not None:
            scorecard.add(estimate, row.true_ghi)
        if trace is not None:
            trace.add(row.time_s, row.true_ghi, estimate.ghi)
    return faults
