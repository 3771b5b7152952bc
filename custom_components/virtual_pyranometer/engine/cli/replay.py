"""The `replay` command: runs the estimator over a file of readings."""

from collections import Counter
from collections.abc import Iterable
from pathlib import Path
import sys
from typing import TextIO

from ..estimator.estimator import Estimator
from ..estimator.inputs import Channel, Settings, Site
from ..estimator.outputs import Estimate, Status
from .errors import CommandError
from .output import is_standard_output, whole_output
from .progress import progress
from .reader import Reader, Row
from .scoring import Scorecard
from .text_file import open_text

_HEADER = (
    "time,ghi,uncertainty,enthalpy,air_density,heat_flux,confidence,status,"
    "clear_sky,baseline,reactive,temperature_difference\n"
)


def replay(source: Path, output: Path | None, site: Site, settings: Settings) -> None:
    """Write one row of estimates for each row of readings."""
    scorecard = Scorecard()
    with open_text(source) as file:
        if output is not None and output.is_file() and output.samefile(source):
            raise CommandError(f"the output would overwrite the input, {source}")
        reader = Reader(file.text, str(source))
        with whole_output(output) as out, progress(reader, file.fraction_read) as rows:
            faults = _run(Estimator(site, settings), rows, out, scorecard)
    for (status, channel), count in faults.items():
        blame = f" ({channel})" if channel else ""
        print(f"Rows with status {status}{blame}: {count}", file=sys.stderr)
    if reader.has_ghi:
        stream = sys.stderr if is_standard_output(output) else sys.stdout
        encoding = stream.encoding or "utf-8"
        report = scorecard.report().encode(encoding, "replace").decode(encoding)
        print(report, file=stream)


def _run(
    estimator: Estimator, rows: Iterable[Row], out: TextIO, scorecard: Scorecard
) -> Counter[tuple[Status, Channel | None]]:
    faults: Counter[tuple[Status, Channel | None]] = Counter()
    out.write(_HEADER)
    for row in rows:
        for channel, value in row.readings:
            estimator.observe(channel, row.time_s, value)
        estimate = estimator.estimate(row.time_s)
        out.write(f"{row.time.isoformat()},{_cells(estimate)}\n")
        if estimate.faulty_channel or estimate.status is Status.INSUFFICIENT_SENSORS:
            faults[estimate.status, estimate.faulty_channel] += 1
        if row.true_ghi is not None:
            scorecard.add(estimate, row.true_ghi)
    return faults


def _cells(estimate: Estimate) -> str:
    return ",".join(
        (
            _cell(estimate.ghi, "z.1f"),
            _cell(estimate.uncertainty, ".1f"),
            _cell(estimate.enthalpy_kj_kg, "z.2f"),
            _cell(estimate.air_density_kg_m3, ".4f"),
            _cell(estimate.heat_flux, "z.1f"),
            _cell(100 * estimate.confidence, ".0f"),
            estimate.status,
            _cell(estimate.clear_sky, ".1f"),
            _cell(estimate.baseline, ".1f"),
            _cell(estimate.reactive, "z.1f"),
            _cell(estimate.temperature_difference_k, "z.2f"),
        )
    )


def _cell(value: float | None, spec: str) -> str:
    return "" if value is None else format(value, spec)
