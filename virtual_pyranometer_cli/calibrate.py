"""The `calibrate` command: fits a rig, or a cheap sensor, to a real pyranometer."""

from array import array
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
import sys

import numpy as np

from custom_components.virtual_pyranometer.engine import (
    Certificate,
    Channel,
    Settings,
    Site,
)
from custom_components.virtual_pyranometer.engine.reference.certificate import (
    SensorCertificate,
)
from custom_components.virtual_pyranometer.engine.reference.pairing import (
    LOWEST_SUN_DEG,
    UnfitRecordError,
)
from custom_components.virtual_pyranometer.engine.reference.report import Report
from custom_components.virtual_pyranometer.engine.reference.rig_calibration import (
    RigCalibrator,
)
from custom_components.virtual_pyranometer.engine.reference.screening import Series
from custom_components.virtual_pyranometer.engine.reference.sensor_calibration import (
    calibrate_sensor,
)
from custom_components.virtual_pyranometer.engine.station.recording import Recording

from .certificate_file import write_certificate
from .errors import CommandError
from .output import check_not_overwritten, report_to, whole_output
from .plots import check_plottable, plot_against_pyranometer
from .progress import progress_bar
from .reading.hints import Hints
from .reading.reader import open_readings
from .reading.rows import Row
from .reading.units import GHI

# In characters: the model's name, then each score of the printed table.
_NAME_WIDTH = 20
_SCORE_WIDTHS = (7, 7, 7, 7, 10, 11)


class _Column:
    """Collects the times and values of one column."""

    def __init__(self) -> None:
        self._cells = array("d")

    def add(self, time_s: float, value: float) -> None:
        self._cells.extend((time_s, value))

    def series(self) -> Series:
        return Series(*np.array(self._cells).reshape(-1, 2).T)


def calibrate(
    sources: Sequence[Path],
    output: Path,
    site: Site,
    settings: Settings,
    *,
    hints: Hints,
    sensor: str | None,
    plot: Path | None,
    pair: int | None = None,
) -> None:
    """Print the errors of each candidate model, and write the best one to a file."""
    check_not_overwritten(sources, output)
    if plot is not None:
        check_plottable(plot)
    certificate: Certificate | SensorCertificate
    with whole_output(output) as out:
        try:
            if sensor is None:
                certificate, report = _calibrate_rig(
                    sources, site, settings, hints, pair
                )
            else:
                certificate, report = _calibrate_sensor(sources, site, sensor, hints)
        except UnfitRecordError as error:
            names = ", ".join(map(str, sources))
            raise CommandError(f"{names}: {error}") from error
        write_certificate(certificate, out)
    report_to(output, _report_text(report))
    if plot is not None:
        shown = {
            each.name: each.values for each in (report.candidates[0], report.chosen)
        }
        estimates = {
            name: values for name, values in shown.items() if values is not None
        }
        plot_against_pyranometer(plot, report.time_s, report.truth, estimates)


def _calibrate_rig(
    sources: Sequence[Path],
    site: Site,
    settings: Settings,
    hints: Hints,
    pair: int | None,
) -> tuple[Certificate, Report]:
    pyranometer = _Column()

    def readings(rows: Iterable[Row]) -> Iterator[tuple[float, Channel, float | None]]:
        for row in rows:
            if row.true_ghi is not None:
                pyranometer.add(row.time_s, row.true_ghi)
            yield from ((row.time_s, c, v) for at, c, v in row.readings if at == 0)

    with open_readings(sources, site, hints) as reader:
        if not reader.has_thermometers:
            raise CommandError(
                f"{reader.name} has no temperatures, so there is no rig to calibrate; "
                "name a light sensor with --sensor, or else see "
                f"{reader.missing(Channel.REFERENCE)}"
            )
        reader.require(GHI)
        first, *others = reader.require_pairs(pair)
        if others:
            print(f"Calibrating pair {first.number}; see --pair", file=sys.stderr)
        settings = replace(settings, differential=first.is_differential)
        recording = Recording(readings(reader), site, settings)
    with progress_bar() as draw:
        return RigCalibrator(recording, draw).run(pyranometer.series())


def _calibrate_sensor(
    sources: Sequence[Path], site: Site, name: str, hints: Hints
) -> tuple[SensorCertificate, Report]:
    sensor, pyranometer = _Column(), _Column()
    with open_readings(sources, site, hints) as reader:
        reader.require(GHI)
        if (column := reader.require_other(name)) == GHI:
            raise CommandError(
                "--sensor must name the cheap sensor; ghi is the reference"
            )
        for row in reader:
            for series, value in ((sensor, row.other), (pyranometer, row.true_ghi)):
                if value is not None:
                    series.add(row.time_s, value)
    return calibrate_sensor(column, sensor.series(), pyranometer.series(), site)


def _report_text(report: Report) -> str:
    pairing = report.pairing
    start = datetime.fromtimestamp(report.time_s[0], UTC)
    hours = pairing.hours(pairing.usable)
    lines = [f"Compared {hours:.1f} hours with the sun above {LOWEST_SUN_DEG}°."]
    if shift_s := pairing.clock_shift_s:
        direction = "ahead" if shift_s > 0 else "behind"
        lines.append(
            f"The reference's clock is {abs(shift_s) / 60:.0f} minutes {direction}; "
            "it was shifted to match."
        )
    for state, hours in (
        ("dead", pairing.dead_hours),
        ("shaded", pairing.shaded_hours),
    ):
        if hours:
            lines.append(f"The reference was {state} for {hours:.1f} hours, left out.")
    lines += [
        f"Errors in W/m² on the last 30 %, from {start:%Y-%m-%d %H:%M} UTC",
        _line("model", "MAE", "RMSE", "MBE", "R²", "std error", "accuracy %"),
    ]
    for candidate in report.candidates:
        if (scores := report.scores(candidate)) is None:
            lines.append(_line(candidate.name) + "  does not rise")
            continue
        formats = (".1f", ".1f", "+.1f", ".3f", ".1f", ".1f")
        cells = (
            "-" if v is None else format(v, f)
            for v, f in zip(scores, formats, strict=True)
        )
        marks = " before" * (candidate is report.candidates[0])
        marks += " after" * (candidate is report.chosen)
        lines.append(_line(candidate.name, *cells) + marks)
    if report.chosen is report.candidates[0]:
        lines.append(f"Nothing clearly wins, so the file keeps {report.chosen.name}.")
    else:
        lines.append(f"Chose {report.chosen.name}, and fitted it to the whole record.")
    return "\n".join(lines)


def _line(name: str, *cells: str) -> str:
    return f"{name:<{_NAME_WIDTH}}" + "".join(map(str.rjust, cells, _SCORE_WIDTHS))
