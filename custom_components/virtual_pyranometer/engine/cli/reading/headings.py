"""Parses a cell of the header into a name and a unit."""

from difflib import get_close_matches
import re
from typing import NamedTuple

from .layout import split_number
from .units import CLOUD, LIGHT, UNITS, WITNESSES, scale_of

TIME, DATE = "time", "date"
OTHER_TIMES = ("timestamp", "datetime", "date_time", "date/time", "last_changed", DATE)

_BRACKETED = re.compile(r"([^(\[]*)[(\[]([^)\]]*)[)\]]\s*")
_TRAILING = re.compile(rf"((?:{'|'.join(UNITS)})(?:_?[0-9]+)?)[,/]?_(?:in_|/_)?(.+)")
_WITNESS = re.compile(rf"({'|'.join(WITNESSES)})(?:[,/]?_(?:in_|/_)?(.+))?")
# The lowest similarity (difflib's ratio, 0 to 1) for a misspelt name. Tuned.
_LOWEST_SIMILARITY = 0.8


class Heading(NamedTuple):
    """A column's name, such as `flux_temperature_2`, and the unit that it states."""

    name: str
    unit: str | None = None

    @property
    def quantity(self) -> str:
        """Return the name without a pair's number."""
        return split_number(self.name)[0]


def plain(text: str) -> str:
    """Return a name in the form used for matching: lower case, with underscores."""
    return "_".join(text.lower().strip("#\ufeff\"' ").replace("-", " ").split())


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
    contained = (name for name in UNITS if name.removesuffix("_speed") in heading.name)
    return next(
        iter(
            (*contained, *get_close_matches(heading.name, UNITS, 1, _LOWEST_SIMILARITY))
        ),
        None,
    )
