"""Parses a cell: a number that `float` rejects, or a time in any usual format."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from math import inf, isnan, nan
import re
from unicodedata import normalize

from custom_components.virtual_pyranometer.engine.physics.sun import DAY_S

from .limits import MOST_COLUMNS

_NO_VALUE = frozenset({"unavailable", "unknown", "na", "n/a", "#n/a", "none", "null"})
_DASHES = re.compile(r"[-\N{EN DASH}\N{EM DASH}]+(?:[.,]-+)?(?: ?[°%]\S*)?")
# With thousands separators and decimals, such as 1.013,25 or 1,013.25.
_GROUPED = re.compile(
    r"-?[0-9]{1,3}(?:([,. '])[0-9]{3})(?:\1[0-9]{3})*(?!\1)[.,][0-9]+"
)
# Without decimals, such as 1 013. A point or a comma would be ambiguous.
_SPACED = re.compile(r"-?[0-9]{1,3}(?:([ '])[0-9]{3})+")
# Such as 1,013, where the comma may be decimal or separate the thousands.
_AMBIGUOUS_COMMA = re.compile(r"-?[1-9][0-9]{0,2},[0-9]{3}")
# A number with at most one point or comma: its digits, the mark, and the other digits.
_FIRST_MARK = re.compile(r" *-?([0-9]++)([.,]?+)([0-9]*+)(?![.,eE])")
# No unit has more characters than this.
_WITH_UNIT = re.compile(
    r"([-+]?[0-9](?:[0-9., ']*[0-9])?(?:[eE][-+]?[0-9]+)?) ?"
    r"((?:[°%*]|[^\W\d_])\D{0,20}2?)"
)

_EXAMPLE = "such as 2026-06-21T12:00:00+02:00"
_YEARS = range(1900, 2200)  # Any other year is a mistake in the file.
_CENTURY_OF_SHORT_YEARS = 2000  # The year 26 means 2026.
_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()  # noqa: SIM905
_NUMBER = re.compile(r"[0-9]+([.,][0-9]+)?")
_OFFSET = re.compile(
    r"(?:utc|gmt|z)?(?:([+-])([0-9]{1,2}):?([0-9]{2})?)?", re.IGNORECASE
)
_LOCAL_FORMAT = re.compile(
    r"(?:[a-z]{3,9},? )??(\w{1,9})[-./ ] ?(\w{1,9})[-./, ] ?([0-9]{1,4})\.?(?:t|,? )"
    r"([0-9]{1,2})[:.]([0-9]{2})(?:[:.]([0-9]{2}(?:[.,][0-9]+)?))?"
    r" ?(?:([ap])(?:\.?m\.?|\b))? ?(.*)",
    re.ASCII,
)
_CLOCK = re.compile(r"[0-9]{1,2}:[0-9]{2}.*")
_UNIX_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_SPREADSHEET_EPOCH = datetime(1899, 12, 30)  # noqa: DTZ001
# The serial dates of 1 January 2000 and 2100, in days since the spreadsheet epoch.
_FIRST_SERIAL_DAY = 36526
_END_SERIAL_DAY = 73051
# A Unix time may count s, ms, µs or ns. The years 1979 to 2128 span less
# than a factor of 1000, so at most one of these units fits.
_UNIX_TICKS_PER_S = (1, 1e3, 1e6, 1e9)
_FIRST_UNIX_S = 3e8
_END_UNIX_S = 5e9


class AmbiguousNumberError(ValueError):
    """A number has two readings. The message is worded to follow the quoted cell."""


def local_number(cell: str, has_decimal_commas: bool) -> tuple[float, str]:
    """Return a number and the unit after it. A dash or `unavailable` gives NaN.

    Raises ValueError for any other text.
    """
    text = " ".join(normalize("NFKC", cell).replace("\N{MINUS SIGN}", "-").split())
    if text.lower() in _NO_VALUE or _DASHES.fullmatch(text):
        return nan, ""
    text, unit = match.groups() if (match := _WITH_UNIT.fullmatch(text)) else (text, "")
    if match := _GROUPED.fullmatch(text) or _SPACED.fullmatch(text):
        text = text.replace(match[1], "")
    elif not has_decimal_commas and _AMBIGUOUS_COMMA.fullmatch(text):
        raise AmbiguousNumberError("may have a decimal comma or a thousands separator")
    return float(text.replace(",", ".")), unit


class Marks:
    """What the numbers of one column show about their points and commas."""

    def __init__(self) -> None:
        self.decimal: set[str] = set()
        """The marks that have stood where they cannot separate thousands."""
        self._doubts: dict[str, tuple[int, str]] = {}
        self._has_hundreds = False

    def add(self, row: int, cell: str) -> None:
        """Take note of a cell."""
        if not (match := _FIRST_MARK.match(cell)):
            return
        whole, mark, rest = match.groups()
        if mark and len(rest) == 3 and len(whole) <= 3 and whole[0] != "0":
            self._doubts.setdefault(mark, (row, cell.strip()))
        else:
            self._has_hundreds |= len(whole) == 3
            self.decimal.add(mark)

    def likely_thousands(self) -> tuple[int, str] | None:
        """Return the row and the cell of a number such as 1.080 beside one like 502."""
        doubts = (d for mark, d in self._doubts.items() if mark not in self.decimal)
        return next(doubts, None) if self._has_hundreds else None


def sort_cells(cells: Iterable[str]) -> tuple[list[tuple[float, str]], list[str]]:
    """Return the numbers with their units, and the texts. Leave out all other cells."""
    numbers, texts = [], []
    for cell in filter(str.strip, cells):
        try:
            number = local_number(cell, has_decimal_commas=True)
        except ValueError:
            texts.append(cell)
        else:
            if not isnan(number[0]):
                numbers.append(number)
    return numbers, texts


class TimeError(ValueError):
    """A cell holds no usable time. The message is worded to follow the quoted cell."""


def fixed_zone(text: str) -> tzinfo | None:
    """Return the zone of `UTC`, `Z`, `+02:00` or `GMT-5`; None for any other text."""
    if not text or not (match := _OFFSET.fullmatch(text)):
        return None
    offset = timedelta(hours=int(match[2] or 0), minutes=int(match[3] or 0))
    if offset >= timedelta(hours=24):
        return None
    return timezone(-offset if match[1] == "-" else offset)


def is_time(cell: str) -> bool:
    """Return whether a cell holds a date with a time, in either order of the date."""
    if any(map(str.isdecimal, cell)):
        for day_first in (True, False):
            with suppress(TimeError):
                return bool(TimeReader(UTC, day_first=day_first).read(cell))
    return False


def is_date(cell: str) -> bool:
    """Return whether a cell holds a date and no time of day."""
    return any(map(str.isdecimal, cell)) and is_time(f"{without_midnight(cell)} 12:00")


def has_time(cells: Sequence[str]) -> bool:
    """Return whether any cell of a row holds a date, with or without a time."""
    return any(is_time(cell) or is_date(cell) for cell in cells[:MOST_COLUMNS])


def is_clock(cell: str) -> bool:
    """Return whether a cell starts with a time of day."""
    return bool(_CLOCK.fullmatch(cell))


def without_midnight(date: str) -> str:
    """Drop the time of day that a workbook adds to a mere date."""
    return date.removesuffix("T00:00:00")


class TimeReader:
    """Parses the times of one column. They must be passed in oldest first."""

    def __init__(self, zone: tzinfo | None, *, day_first: bool) -> None:
        self._zone, self._day_first = zone, day_first
        self._last_s, self._step_s = -inf, 0.0
        self.is_ambiguous = False
        """Whether swapping the day and the month would change any date."""
        self.shows_order = False
        """Whether any date has a day above 12, which confirms the assumed order."""

    def read(self, cell: str) -> datetime:
        """Return a time with its offset. Raises TimeError."""
        try:
            # Require a dash: `fromisoformat` mistakes some Unix times for dates.
            time = datetime.fromisoformat(cell) if cell[4:5] == "-" else None
        except ValueError:
            time = None
        if time is None or time.tzinfo is None:
            time = self._with_zone(self._parse(" ".join(cell.lower().split())))
        if time.year not in _YEARS:
            raise TimeError(
                f"is not between the years {_YEARS.start} and {_YEARS.stop}"
            )
        return time

    def _parse(self, text: str) -> datetime:
        try:
            if _NUMBER.fullmatch(text):
                return _from_number(text)
            if text[:8].isdecimal() or (
                text[4:5] == "-" and len(text) > len("2026-06-21")
            ):
                with suppress(ValueError):
                    return datetime.fromisoformat(text.upper())
            if match := _LOCAL_FORMAT.fullmatch(text):
                return self._from_parts(*match.groups())
        except TimeError:
            raise
        except (ValueError, OverflowError):
            pass
        raise TimeError(f"is not a date and time {_EXAMPLE}")

    def _from_parts(self, *parts: str) -> datetime:
        first, second, third, hours, minutes, seconds, am_pm, offset = parts
        if (zone := fixed_zone(offset)) is None and offset and not offset.isalpha():
            raise ValueError(offset)
        hour = int(hours)
        if am_pm and not 1 <= hour <= 12:
            raise ValueError(hour)
        if am_pm:
            hour = hour % 12 + 12 * (am_pm == "p")
        start = datetime(
            *self._date(first, second, third), hour, int(minutes), tzinfo=zone
        )
        if offset and zone is None:
            start = self._in_abbreviated_zone(start, offset.upper())
        return start + timedelta(seconds=float((seconds or "0").replace(",", ".")))

    def _in_abbreviated_zone(self, time: datetime, name: str) -> datetime:
        """Trust an abbreviation only if the user's zone has it: CST means many."""
        for fold in (0, 1):
            if (local := time.replace(tzinfo=self._zone, fold=fold)).tzname() == name:
                return time.replace(tzinfo=timezone(local.utcoffset() or timedelta()))
        raise TimeError(
            "needs the zone that it abbreviates, as in --timezone=Europe/Paris"
        )

    def _date(self, first: str, second: str, third: str) -> tuple[int, int, int]:
        if len(first) == 4 and first.isdecimal():
            return int(first), _month(second), int(third)
        if len(third) not in (2, 4):
            raise ValueError(third)
        day_first = first.isdecimal()
        if day_first and second.isdecimal():
            day_first = self._day_first
            self.is_ambiguous |= int(first) != int(second)
            self.shows_order |= int(first if day_first else second) > len(_MONTHS)
        day, month = (first, second) if day_first else (second, first)
        return (
            int(third) + _CENTURY_OF_SHORT_YEARS * (len(third) == 2),
            _month(month),
            int(day),
        )

    def _with_zone(self, time: datetime) -> datetime:
        if time.tzinfo is not None or time.year not in _YEARS:
            return time
        if self._zone is None:
            raise TimeError(
                f"needs Z or a UTC offset, {_EXAMPLE}; or give --timezone=Europe/Paris"
            )
        early, late = (time.replace(tzinfo=self._zone, fold=fold) for fold in (0, 1))
        early_s, late_s = early.timestamp(), late.timestamp()
        if late_s < early_s:
            raise TimeError(
                f"does not exist in {self._zone}; for a clock that ignores summer "
                "time, give its offset, as in --timezone=+01:00"
            )
        # When summer time ends, one hour occurs twice. Choose the second occurrence if
        # the times have gone back, or if a time repeats in a file with long steps.
        repeats = early_s == self._last_s and self._step_s >= late_s - early_s
        time, time_s = (
            (late, late_s) if early_s < self._last_s or repeats else (early, early_s)
        )
        self._last_s, self._step_s = time_s, time_s - self._last_s
        return time


def _month(text: str) -> int:
    return int(text) if text.isdecimal() else _MONTHS.index(text[:3]) + 1


def _from_number(text: str) -> datetime:
    number = float(text.replace(",", "."))
    if len(text) == len("20260621120000") and text.isdecimal():
        return datetime.fromisoformat(f"{text[:8]}T{text[8:]}")
    if _FIRST_SERIAL_DAY <= number < _END_SERIAL_DAY:
        return _SPREADSHEET_EPOCH + timedelta(seconds=round(number * DAY_S))
    for per_s in _UNIX_TICKS_PER_S:
        if _FIRST_UNIX_S <= number / per_s < _END_UNIX_S:
            return _UNIX_EPOCH + timedelta(seconds=number / per_s)
    raise ValueError(text)
