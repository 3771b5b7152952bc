"""Reads one or more files of readings, a row at a time."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from itertools import chain, islice
from pathlib import Path
from statistics import fmean
import sys

from custom_components.virtual_pyranometer.engine import Site

from ..errors import CommandError
from .column import called
from .headings import THERMOMETERS, TIME, LayoutError, PairColumns, heading_of, pairs_of
from .hints import Hints, Stamp
from .history import shifted
from .joining import OTHER, Key, joined
from .long_table import table_of
from .naming import Header, choose
from .rows import FileRows, Row
from .suggestions import flag_for, missing, not_found, unread
from .table import Table
from .text_file import TextFile, open_sheets
from .timeline import DateOrderError, Timeline
from .unit_check import check_units
from .units import GHI, LIGHT, WITNESSES, daylight_w_m2

# Only the first rows are checked for a wrong unit, so few are held in memory.
_UNIT_CHECK_ROWS = 1000
_FEWEST_UNIT_CHECK_ROWS = 50  # For each of many files.


class Reader:
    """Checks the headers when created. Iterating checks all times, then each row."""

    def __init__(
        self, files: TextFile | Sequence[TextFile], site: Site, hints: Hints
    ) -> None:
        self._hints = hints
        self._tables = _tables([files] if isinstance(files, TextFile) else files, hints)
        self._chosen = choose(self._tables, hints.columns)
        self._files = [
            FileRows(Header(table, self._chosen, hints), site, hints)
            for table in self._tables
        ]
        self._reads_witnesses = False
        self.name = ", ".join(table.sheet.name for table in self._tables)
        self.has_ghi = GHI in self._names()
        """Whether a file holds a real pyranometer's readings."""
        self.has_thermometers = any(
            heading.quantity in THERMOMETERS for heading in self._chosen.values()
        )
        """Whether a file holds any part of a pair."""

    def require(self, column: str) -> None:
        """Raise CommandError if no file has this column."""
        if column not in self._names():
            raise self.missing(column)

    def missing(self, column: str) -> CommandError:
        """Return an error that lists the columns, and the flag that would help."""
        takes_light = self._reads_witnesses and not self.has_thermometers
        return missing(self._tables, column, self._chosen, or_light=takes_light)

    def require_other(self, name: str) -> str:
        """Select the column for `Row.other`, and return its normalised name."""
        column = heading_of(name).name
        for file in self._files:
            names = file.header.names
            if column in names:
                file.other_at = names.index(column)
            elif len(found := called(file.table.columns, name)) == 1:
                file.other_at = found[0].at
                names[file.other_at] = names[file.other_at] or column
        if all(file.other_at is None for file in self._files):
            raise missing(self._tables, column, self._chosen, has_flag=False)
        return column

    def select_witnesses(self) -> list[str]:
        """Select the columns for `Row.witnesses`, and return the names found."""
        self._reads_witnesses = True
        for file in self._files:
            are_needed = not self.has_thermometers
            file.witnesses = file.header.find_witnesses(are_needed=are_needed)
        return [name for name in WITNESSES if name in self._names()]

    def light_w_m2_per_unit(self) -> float | None:
        """Return the daylight that a reading of 1 stands for, if a file says so."""
        for file in self._files:
            if (at := file.witnesses.get(LIGHT)) is not None:
                unit = file.header.unit(at) or file.table.columns[at].known_unit(LIGHT)
                return None if unit is None else daylight_w_m2(unit)
        return None

    def require_pairs(self, only: int | None = None) -> list[PairColumns]:
        """Select the columns of every pair, or only of the pair numbered `only`."""
        try:
            found = pairs_of(self._names())
        except LayoutError as error:
            if error.cause is None:
                raise self.missing(error.column) from None
            header = next(
                f.header for f in self._files if error.column in f.header.names
            )
            raise header.error(error.column, error.cause) from None
        if not (pairs := [pair for pair in found if only in (None, pair.number)]):
            numbers = ", ".join(str(pair.number) for pair in found)
            raise CommandError(f"{self.name} has no pair {only}, only {numbers}")
        for file in self._files:
            file.select_pairs(pairs)
        return pairs

    def fraction_read(self) -> float:
        """Return the fraction of the files that has been read, from 0 to 1."""
        return fmean(file.table.sheet.file.fraction_read() for file in self._files)

    def __iter__(self) -> Iterator[Row]:
        files = [file for file in self._files if file.used()] or self._files
        for file in self._files:
            if file in files:
                continue
            if not file.table.sheet.file.is_optional:
                raise unread(file.table)
            _print_notes(file, ["none of its columns is read"])
        self._files = files
        streams = self._streams()
        count = max(_FEWEST_UNIT_CHECK_ROWS, _UNIT_CHECK_ROWS // len(files))
        starts = [list(islice(rows, count)) for rows in streams]
        check_units(list(zip(files, starts, strict=True)))
        present = {h.quantity for file in files for h in file.header.headings}
        for file in files:
            if file.columns or file.witnesses:
                of_witnesses = self._reads_witnesses
                file.notes += file.header.near_misses(
                    present, of_witnesses=of_witnesses
                )
            _print_notes(file, file.notes)
        streams = list(map(chain, starts, streams))
        return streams[0] if len(streams) == 1 else joined(streams, self._rivalry)

    def report_skipped(self) -> None:
        """Say how many cells of text have been skipped."""
        for file in self._files:
            _print_notes(file, list(file.values.notes()))

    def _names(self) -> list[str]:
        return list(dict.fromkeys(n for file in self._files for n in file.header.names))

    def _streams(self) -> list[Iterator[Row]]:
        """Return each file's rows, with hourly means at the middle of their hours."""
        files, timelines = self._files, self._timelines()
        streams = list(map(FileRows.rows, files, timelines))
        if not (stamp := self._hints.hourly_means) or stamp is Stamp.NONE:
            return streams
        # A download mixes means with states, and has already moved its own.
        others = [at for at, file in enumerate(files) if not file.table.is_download]
        hourly = [at for at in others if timelines[at].is_hourly()]
        if not hourly and len(others) == len(files):
            raise CommandError(
                f"{self.name}: the rows are not an hour apart, so "
                f"--hourly-means={stamp} cannot be used"
            )
        for at in others:
            note = (
                "its rows are not an hour apart, so --hourly-means does not move them"
            )
            if at in hourly:
                note = (
                    f"its rows are taken as hourly means, stamped with the {stamp} of "
                    "their hour, as --hourly-means says"
                )
                streams[at] = _centred(
                    streams[at], stamp, keeps_stamps=len(hourly) == len(files)
                )
            files[at].notes.append(note)
        return streams

    def _timelines(self) -> list[Timeline]:
        """Check all times. One file's dates may show the order of the others'."""
        found: list[Timeline | DateOrderError] = []
        for file in self._files:
            try:
                found.append(file.table.timeline(self._hints.day_first))
            except DateOrderError as error:
                found.append(error)
        orders = {each.day_first for each in found if isinstance(each, Timeline)} - {
            None
        }
        timelines = []
        for file, each in zip(self._files, found, strict=True):
            if isinstance(each, Timeline):
                timelines.append(each)
            elif len(orders) == 1:
                timelines.append(file.table.timeline(*orders))
            else:
                raise each
        return timelines

    def _rivalry(self, key: Key, *indexes: int) -> CommandError:
        files, columns = [self._files[index] for index in sorted(indexes)], []
        for file in files:
            places: dict[Key, int | None] = {n: at for at, n in file.used().items()}
            places |= {(c.pair, c.channel): c.at for c in file.columns}
            at = (places | {OTHER: file.other_at})[key] or 0
            columns.append(file.table.columns[at])
        name = files[-1].header.names[columns[-1].at]
        return CommandError(
            f"{' and '.join(file.table.sheet.name for file in files)} have different "
            f"values of {name} for the same period; choose one file, as in "
            f"{flag_for(self._tables, name, columns[0], columns)}"
        )


@contextmanager
def open_readings(paths: Sequence[Path], site: Site, hints: Hints) -> Iterator[Reader]:
    """Open the files. If all goes well, say at the end what was skipped."""
    with ExitStack() as stack:
        files = [file for p in paths for file in stack.enter_context(open_sheets(p))]
        yield (reader := Reader(files, site, hints))
    reader.report_skipped()


def _tables(files: Sequence[TextFile], hints: Hints) -> list[Table]:
    """Return the tables. A workbook may have other sheets, such as one of notes."""
    tables, errors = [], []
    for file in files:
        try:
            table = table_of(file, hints)
            if not table.times and not table.sheet.sample(0):
                raise CommandError(f"{file.name} has a header but no readings")
            if not table.times:
                raise missing([table], TIME, {})
            tables.append(table)
        except CommandError as error:
            if not file.is_optional:
                raise
            errors.append(error)
    if not tables:
        raise errors[0]
    for unreadable in errors:
        print(f"Left out: {unreadable}", file=sys.stderr)
    if TIME in hints.columns and not any(table.has_chosen_time for table in tables):
        raise not_found(tables, TIME, hints.columns[TIME])
    return tables


def _centred(rows: Iterator[Row], stamp: Stamp, *, keeps_stamps: bool) -> Iterator[Row]:
    """Move hourly means. Among other rows, their stamps would be out of order."""
    shift_s = stamp.to_middle_s
    for row in rows:
        time = row.time if keeps_stamps else shifted(row.time, shift_s)
        yield row._replace(time=time, time_s=row.time_s + shift_s)


def _print_notes(file: FileRows, notes: Sequence[str | None]) -> None:
    for note in filter(None, notes):
        print(f"{file.table.sheet.name}: {note}", file=sys.stderr)
