"""The `replay` command: runs the estimator over a file of readings."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
import sys
from typing import TextIO

from custom_components.virtual_pyranometer.engine import (
    Calibration,
    Certificate,
    Consensus,
    LearnedState,
    LightSettings,
    Settings,
    Site,
    Snapshot,
    Station,
    Status,
    Surface,
    Weather,
)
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
    with open_readings(sources, site, hints) as reader:
        has_light = LIGHT in reader.select_witnesses()
        has_pairs = reader.has_thermometers or not has_light
        pairs = reader.require_pairs(pair) if has_pairs else []
        _refuse(
            reader.name, () if pairs else pair_flags, () if has_light else light_flags
        )
        numbers = [each.number for each in pairs]
        header = columns.header(surfaces, numbers, has_light=has_light)
        rated = reader.light_w_m2_per_unit()
        station = Station(
            site,
            *(replace(settings, differential=each.is_differential) for each in pairs),
            *[replace(light_settings, w_m2_per_unit=rated)] * has_light,
            watches_sky=False,
        )
        # A certificate describes one rig, so only the first pair gets it.
        if pairs and certificate is not None:
            state = certificate.moved_to(site.latitude, site.longitude).memory
            station.restore(0, state or LearnedState())
            station.pairs[0].certify(certificate)
        with (
            whole_output(output) as out,
            progress(reader, reader.fraction_read) as rows,
        ):
            out.write(header)
            notes = _run(station, numbers, rows, out, surfaces, scorecard, trace)
    for note, count in notes.items():
        print(f"Rows with {note}: {count}", file=sys.stderr)
    if settings.tilt is None:
        for number, estimator in zip(numbers, station.pairs, strict=True):
            _report_tilt(f"Pair {number}", estimator.calibration, "--")
    if station.light is not None and light_settings.tilt is None:
        _report_tilt("The light sensor", station.light.calibration, "--light-")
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


def _run(
    station: Station,
    numbers: Sequence[int],
    rows: Iterable[Row],
    out: TextIO,
    surfaces: Sequence[Surface],
    scorecard: Scorecard,
    trace: Trace | None,
) -> Counter[str]:
    """Write the rows, and return how many deserve each note."""
    notes: Counter[str] = Counter()
    observers = [pair.observe for pair in station.pairs]
    for row in rows:
        time, time_s, readings, _, _, others = row
        if CLOUD in others:
            station.observe_weather(time_s, Weather(cloud_percent=others[CLOUD]))
        for index, channel, value in readings:
            observers[index](channel, time_s, value)
        if station.light is not None and LIGHT in others:
            station.observe_light(time_s, others[LIGHT])
        now = station.update(time_s)
        cells = columns.cells(now, surfaces)
        if len(numbers) > 1:
            cells += columns.array_cells(now.consensus, numbers)
        if numbers:
            _note_pairs(notes, now.consensus, numbers)
        if station.light is not None:
            cells += columns.light_cells(now.witnesses[-1])
            _note_light(notes, now)
        out.write(f"{time},{cells}\n")
        if row.true_ghi is not None:
            scorecard.add(now.estimate, row.true_ghi)
        if trace is not None:
            trace.add(time_s, row.true_ghi, now.estimate.ghi)
    return notes


def _note_pairs(notes: Counter[str], pairs: Consensus, numbers: Sequence[int]) -> None:
    for index, cause in pairs.left_out.items():
        notes[f"pair {numbers[index]} left out ({cause})"] += 1
    if (estimate := pairs.estimate).status in FAULTS:
        which = f" ({estimate.faulty_channel})" if estimate.faulty_channel else ""
        notes[f"status {estimate.status}{which}"] += 1
    if estimate.coarse_channel:
        notes[f"steps of 0.5 K or more ({estimate.coarse_channel})"] += 1


def _note_light(notes: Counter[str], now: Snapshot) -> None:
    # The fused status can hide the light's own. The pairs' is already counted.
    statuses = {now.witnesses[-1].status, now.estimate.status}
    if now.consensus.pairs:
        statuses.discard(now.consensus.estimate.status)
    for status in sorted(statuses & _NOTED_WITH_LIGHT):
        notes[f"status {status}"] += 1
