"""Parses a heading into a standard name and a unit, and groups the names into pairs."""

from collections.abc import Collection
from difflib import get_close_matches
import re
from typing import NamedTuple

from custom_components.virtual_pyranometer.engine import (
    MOST_PAIRS,
    TEMPERATURES,
    Channel,
)

from .units import (
    CLOUD,
    DIFFERENCE,
    LIGHT,
    UNITS,
    VOLTAGE,
    WITNESSES,
    is_unit,
    scale_of,
)

TIME, DATE = "time", "date"
OTHER_TIMES = ("timestamp", "datetime", "date_time", "date/time", "last_changed", DATE)
TIME_NAMES = frozenset({TIME, *OTHER_TIMES, "_time", "created_at"})
RIG_COLUMNS = (*Channel, DIFFERENCE, VOLTAGE)
THERMOMETERS = (*TEMPERATURES, DIFFERENCE, VOLTAGE)
SIGNALS = (Channel.FLUX.value, DIFFERENCE, VOLTAGE)
"""The quantities that tell how warm an absorber is."""

# A HOBO logger's heading: Temp, °C (LGR S/N: 1, SEN S/N: 2, LBL: shield).
_LABEL = re.compile(r"\bLBL: ?([^)]*)", re.IGNORECASE)
_SERIAL_NUMBERS = re.compile(r"\([^()]*(?:S/N|LBL):.*", re.IGNORECASE)
_IN_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]?")
_LAST_WORD = re.compile(
    r"[ _]((?:deg(?:rees?)?[ _]?)?[^ _]+)$|([°℃℉].*)", re.IGNORECASE
)
# One letter is a unit only after this word: probe_k may be a type K thermocouple.
_TEMPERATURE_LETTER = re.compile(r"temp(?:erature)?[0-9]*[ _]?([cf])$", re.IGNORECASE)
_BRACKETED = re.compile(r"([^(\[]*)[(\[]([^)\]]*)[)\]]\s*")
_TRAILING = re.compile(rf"((?:{'|'.join(UNITS)})(?:_?[0-9]+)?)[,/]?_(?:in_|/_)?(.+)")
_WITNESS = re.compile(rf"({'|'.join(WITNESSES)})(?:[,/]?_(?:in_|/_)?(.+))?")
# The lowest similarity (difflib's ratio, 0 to 1) for a misspelt name.
_LOWEST_SIMILARITY = 0.8
_NUMBERED = re.compile(rf"({'|'.join(RIG_COLUMNS)})_?([0-9]{{1,9}})")


class Heading(NamedTuple):
    """A column's name, such as `flux_temperature_2`, and the unit that it states."""

    name: str
    unit: str | None = None

    @property
    def quantity(self) -> str:
        """Return the name without a pair's number."""
        return split_number(self.name)[0]


def with_narrow_brackets(text: str) -> str:
    """Replace the wide brackets of Chinese and Japanese keyboards."""
    return text.replace("\uff08", "(").replace("\uff09", ")")


def plain(text: str) -> str:
    """Return a name in the form used for matching: lower case, with underscores."""
    text = with_narrow_brackets(text)
    return "_".join(text.lower().strip("#\ufeff\"' ").replace("-", " ").split())


def label_of(cell: str) -> str | None:
    """Return the label that the owner of a HOBO logger gave a column."""
    if match := _LABEL.search(cell):
        return match[1].strip()
    # The maker's web service writes: Temperature (S-TMB 1:2-1), *C, shield.
    parts = cell.split(",", 2)
    return parts[2].strip() if parts[2:] and is_unit(parts[1]) else None


def short_name(cell: str) -> str:
    """Return a heading's label, or else the heading without its unit."""
    return label_of(cell) or _without_unit(cell)


def names_of(cell: str) -> set[str]:
    """Return the normalised names by which `--column` finds a heading."""
    bare = cell.replace("[", "(").partition("(")[0]
    names = (
        cell,
        bare,
        _without_unit(cell),
        label_of(cell) or "",
        *bare.split(",")[:1],
    )
    return set(filter(None, map(plain, names)))


def units_in(cell: str) -> list[str]:
    """Return the parts of a heading that may be its unit, the likeliest first."""
    text = _SERIAL_NUMBERS.sub("", cell).strip()
    units = [*_IN_BRACKETS.findall(text)[::-1], *text.split(",")[1:]]
    if match := _TEMPERATURE_LETTER.search(text):
        units.append(match[1])
    if unit := _last_unit(text):
        units.append(unit)
    return [unit.strip() for unit in units]


def bracketed_unit(cell: str) -> str | None:
    """Return what stands in the place of a unit, even if it is unknown."""
    text = _SERIAL_NUMBERS.sub("", cell)
    if found := _IN_BRACKETS.findall(text):
        return str(found[-1]).strip()
    return text[text.index("°") :] if "°" in text else None


def _last_unit(text: str) -> str | None:
    match = _LAST_WORD.search(text)
    unit = (match[1] or match[2]) if match else ""
    is_letter = len(unit) == 1 and unit.isascii() and unit.isalpha()
    return unit if is_unit(unit) and not is_letter else None


def _without_unit(cell: str) -> str:
    text = _SERIAL_NUMBERS.sub("", cell).strip()
    if text.endswith((")", "]")):
        return text[: max(text.rfind("("), text.rfind("["), 0)].strip() or text
    return text.removesuffix(_last_unit(text) or "").rstrip(" _,/") or text


def heading_of(cell: str) -> Heading:
    """Parse a cell such as `Pressure (hPa)`, `wind speed km/h` or `pressure_pa`."""
    if match := _BRACKETED.fullmatch(cell):
        heading = Heading(plain(match[1]).strip("_"), match[2].strip())
        if heading.quantity in UNITS or heading.name in (TIME, *OTHER_TIMES):
            return heading
    name = plain(cell).removeprefix("sensor.")
    if match := _TRAILING.fullmatch(name):
        heading = Heading(match[1], match[2])
        if heading.quantity in UNITS and scale_of(heading.quantity, match[2]):
            return heading
    return Heading(name)


def witness_of(cell: str) -> Heading | None:
    """Parse a cell such as `Light (lx)` or `cloud_coverage`. Return None for others.

    `heading_of` leaves these whole, so that `--sensor` can tell light_lx from light_w.
    """
    if match := _BRACKETED.fullmatch(cell):
        name = plain(match[1]).strip("_")
        return Heading(name, match[2].strip()) if name in WITNESSES else None
    match = _WITNESS.fullmatch(plain(cell).removeprefix("sensor."))
    if match and (match[2] is None or scale_of(match[1], match[2])):
        return Heading(match[1], match[2])
    return None


def resembled_witness(heading: Heading) -> str | None:
    """Return the witness that an unknown heading may stand for, or None."""
    # Whole words only: night and height are spelt much like light.
    if {LIGHT, "lux", "illuminance"} & set(heading.name.split("_")):
        return LIGHT
    return CLOUD if "cloud" in heading.name else None


def resembled(heading: Heading) -> str | None:
    """Return the quantity whose name resembles an unknown heading, or None."""
    if "rh" in re.split("[^a-z]", heading.name):
        return Channel.HUMIDITY.value
    contained = (name for name in UNITS if name.removesuffix("_speed") in heading.name)
    return next(
        iter(
            (*contained, *get_close_matches(heading.name, UNITS, 1, _LOWEST_SIMILARITY))
        ),
        None,
    )


class LayoutError(ValueError):
    """The columns cannot be grouped into pairs."""

    def __init__(self, column: str, cause: str | None = None) -> None:
        super().__init__(column, cause)
        self.column = column
        self.cause = cause
        """None if the column is missing."""


class PairColumns(NamedTuple):
    """The names of the columns that hold one pair's readings."""

    number: int
    columns: dict[Channel, str]
    signal: str
    """The quantity in the flux column: a temperature, a difference or a voltage."""

    @property
    def is_differential(self) -> bool:
        """Return whether the flux column holds a temperature difference or voltage."""
        return self.signal != Channel.FLUX


def split_number(column: str) -> tuple[str, int | None]:
    """Return a column's quantity, and its pair number or None."""
    match = _NUMBERED.fullmatch(column)
    return (match[1], int(match[2])) if match else (column, None)


def pairs_of(columns: Collection[str]) -> list[PairColumns]:
    """Return the pairs, sorted by number.

    A flux column without a number belongs to pair 1. Any other column without a
    number is shared by all pairs that have no such column of their own.
    """
    found: dict[tuple[str, int | None], str] = {}
    for column in columns:
        quantity, number = split_number(column)
        if quantity in SIGNALS and number is None:
            number = 1
        if quantity in RIG_COLUMNS and (quantity, number) in found:
            raise LayoutError(column, f"is the same as {found[quantity, number]}")
        found[quantity, number] = column
    numbers = sorted(
        {n for quantity, n in found if n is not None and quantity in SIGNALS}
    )
    if len(numbers) > MOST_PAIRS:
        first_excess = _pair(found, numbers[MOST_PAIRS]).columns[Channel.FLUX]
        raise LayoutError(first_excess, f"a station has at most {MOST_PAIRS} pairs")
    return [_pair(found, number) for number in numbers or [1]]


def _pair(found: dict[tuple[str, int | None], str], number: int) -> PairColumns:
    signal = next((s for s in SIGNALS if (s, number) in found), Channel.FLUX.value)
    columns = {}
    for channel in Channel:
        quantity = signal if channel is Channel.FLUX else channel.value
        if column := found.get((quantity, number), found.get((quantity, None))):
            columns[channel] = column
        elif signal == Channel.FLUX and channel in (Channel.REFERENCE, Channel.FLUX):
            raise LayoutError(quantity if number == 1 else f"{quantity}_{number}")
    return PairColumns(number, columns, signal)
