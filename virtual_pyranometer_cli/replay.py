"""The `replay` command: runs the estimator over a file of readings."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
import sys
from typing import TextIO

from custom_components.virtual_pyranometer.engine import (
    Array,
    Calibration,
    Certificate,
    Estimate,
    Estimator,
    Fusion,
    LightEstimator,
    LightSettings,
    Settings,
    Site,
    Status,
    Surface,
    Weather,
)
from custom_components.virtual_pyranometer.engine.daylight.beam import BeamSplitter
from custom_components.virtual_pyranometer.engine.intake.status import FAULTS

from . import columns
from .errors import CommandError
from .output import check_not_overwritten, report_to, whole_output
from .plots import Trace, check_plottable
from .progress import progress
from .reading.hints import Hints
from .reading.reader import open_readings
from .reading.rows import Row
from .reading.units import CLOUD, LIGHT
from .scoring import Scorecard

_NOTED_WITH_LIGHT = FAULTS | {Status.LIGHT_LIMITED}


def replay(
    sources: Sequence[Path],
    output: Path | None,
    site: Site,
    settings: Settings,
    surfaces: Sequence[Surface] = (),
    *,
    hints: Hints,
    light_settings: LightSettings,
    pair_flags: Sequence[str] = (),
    light_flags: Sequence[str] = (),
    certificate: Certificate | None = None,
    plot: Path | None = None,
    pair: int | None = None,
) -> None:
    """Write one row of estimates for each row of readings.

    `pair_flags` and `light_flags` are the user's flags that need such columns.
    """
    scorecard, trace = Scorecard(), None
    check_not_overwritten(sources, output)
    if plot is not None:
        check_plottable(plot)
        trace = Trace()
    state = None
    if certificate is not None:
        state = certificate.moved_to(site.latitude, site.longitude).memory
    with open_readings(sources, site, hints) as reader:
        has_light = LIGHT in reader.select_witnesses()
        has_pairs = reader.has_thermometers or not has_light
        pairs = reader.require_pairs(pair) if has_pairs else []
        _refuse(
            reader.name, () if pairs else pair_flags, () if has_light else light_flags
        )
        numbers = [each.number for each in pairs]
        header = columns.header(surfaces, numbers, has_light=has_light)
        # A certificate describes one rig, so only the first pair gets it.
        estimators = [
            Estimator(
                site,
                replace(settings, differential=each.is_differential),
                state if each is pairs[0] else None,
            )
            for each in pairs
        ]
        if estimators:
            estimators[0].certify(certificate)
        light = LightEstimator(site, light_settings) if has_light else None
        station = _Station(estimators, numbers, light)
        with (
            whole_output(output) as out,
            progress(reader, reader.fraction_read) as rows,
        ):
            out.write(header)
            _run(station, rows, out, surfaces, scorecard, trace)
    for note, count in station.notes.items():
        print(f"Rows with {note}: {count}", file=sys.stderr)
    if settings.tilt is None:
        for number, estimator in zip(numbers, estimators, strict=True):
            _report_tilt(f"Pair {number}", estimator.calibration, "--")
    if light is not None and light_settings.tilt is None:
        _report_tilt("The light sensor", light.calibration, "--light-")
    if reader.has_ghi:
        report_to(output, scorecard.report())
    if plot is not None and trace is not None:
        trace.plot(plot)


def _refuse(source: str, pair_flags: Sequence[str], light_flags: Sequence[str]) -> None:
    """Raise CommandError for flags whose columns the file lacks, if there are any."""
    if pair_flags:
        raise CommandError(
            f"{source} has no temperatures, so {' and '.join(pair_flags)} cannot be "
            "used; the light takes only --light-tilt, --light-azimuth and --hazy"
        )
    if light_flags:
        raise CommandError(
            f"{source} has no light column, so {' and '.join(light_flags)} cannot be "
            "used; name the column with --column=light=ITS_NAME"
        )


def _report_tilt(name: str, learned: Calibration, flag_start: str) -> None:
    if learned.tilt_deg:
        print(
            f"{name} seems to have a tilt of {learned.tilt_deg:.0f}° and an azimuth of "
            f"{learned.azimuth_deg:.0f}°; see {flag_start}tilt and {flag_start}azimuth",
            file=sys.stderr,
        )


class _Station:
    """Turns each row into one estimate, and counts the rows that deserve a note."""

    def __init__(
        self,
        estimators: Sequence[Estimator],
        numbers: Sequence[int],
        light: LightEstimator | None,
    ) -> None:
        self._estimators, self._numbers, self._light = estimators, numbers, light
        self._array, self._fusion = Array(len(estimators) or 1), Fusion()
        self.notes: Counter[str] = Counter()

    def step(self, row: Row) -> tuple[Estimate, str]:
        """Return the row's estimate, and its cells that follow the surfaces."""
        _, time_s, readings, _, _, witnesses = row
        estimators, light = self._estimators, self._light
        if CLOUD in witnesses:
            weather = Weather(cloud_percent=witnesses[CLOUD])
            for each in estimators:
                each.observe_weather(time_s, weather)
            if light is not None:
                light.observe_weather(time_s, weather)
        for index, channel, value in readings:
            estimators[index].observe(channel, time_s, value)
        if light is None:
            return self._of_pairs(time_s)
        if LIGHT in witnesses:
            light.observe(time_s, witnesses[LIGHT])
        estimate = own = light.estimate(time_s)
        statuses, cells = {own.status}, ""
        if estimators:
            rig, cells = self._of_pairs(time_s)
            estimate = self._fusion.combine(rig, own)
            # The fused status can hide the light's own. The pairs' is already counted.
            statuses = {own.status, estimate.status} - {rig.status}
        for status in sorted(statuses & _NOTED_WITH_LIGHT):
            self.notes[f"status {status}"] += 1
        return estimate, cells + columns.light_cells(own)

    def _of_pairs(self, time_s: float) -> tuple[Estimate, str]:
        estimators, numbers, notes = self._estimators, self._numbers, self.notes
        if len(estimators) == 1:
            estimate, cells = estimators[0].estimate(time_s), ""
        else:
            consensus = self._array.combine(
                [each.estimate(time_s) for each in estimators]
            )
            estimate = consensus.estimate
            cells = columns.array_cells(consensus, numbers)
            for index, cause in consensus.left_out.items():
                notes[f"pair {numbers[index]} left out ({cause})"] += 1
        if estimate.status in FAULTS:
            which = f" ({estimate.faulty_channel})" if estimate.faulty_channel else ""
            notes[f"status {estimate.status}{which}"] += 1
        if estimate.coarse_channel:
            notes[f"steps of 0.5 K or more ({estimate.coarse_channel})"] += 1
        return estimate, cells


def _run(
    station: _Station,
    rows: Iterable[Row],
    out: TextIO,
    surfaces: Sequence[Surface],
    scorecard: Scorecard,
    trace: Trace | None,
) -> None:
    beam = BeamSplitter()
    for row in rows:
        estimate, last_cells = station.step(row)
        out.write(f"{row.time},{columns.cells(estimate, surfaces, beam)}{last_cells}\n")
        if row.true_ghi is not None:
            scorecard.add(estimate, row.true_ghi)
        if trace is not None:
            trace.add(row.time_s, row.true_ghi, estimate.ghi)
