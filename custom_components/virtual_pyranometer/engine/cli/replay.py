"""The `replay` command: runs the estimator over a file of readings."""

from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path
import sys
from typing import TextIO

from ..daylight.surface import Surface
from ..estimator.estimator import Estimator
from ..estimator.inputs import Channel, Settings, Site
from ..estimator.outputs import Status
from . import columns
from .errors import CommandError
from .output import is_standard_output, whole_output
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
) -> None:
    """Write one row of estimates for each row of readings."""
    scorecard = Scorecard()
    header = columns.header(surfaces)
    with open_text(source) as file:
        if output is not None and output.is_file() and output.samefile(source):
            raise CommandError(f"the output would overwrite the input, {source}")
        reader = Reader(file.text, str(source))
        with whole_output(output) as out, progress(reader, file.fraction_read) as rows:
            out.write(header)
            faults = _run(Estimator(site, settings), rows, out, surfaces, scorecard)
    for (status, channel), count in faults.items():
        blame = f" ({channel})" if channel else ""
        print(f"Rows with status {status}{blame}: {count}", file=sys.stderr)
    if reader.has_ghi:
        stream = sys.stderr if is_standard_output(output) else sys.stdout
        encoding = stream.encoding or "utf-8"
        report = scorecard.report().encode(encoding, "replace").decode(encoding)
        print(report, file=stream)


def _run(
    estimator: Estimator,
    rows: Iterable[Row],
    out: TextIO,
    surfaces: Sequence[Surface],
    scorecard: Scorecard,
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
    return faults
