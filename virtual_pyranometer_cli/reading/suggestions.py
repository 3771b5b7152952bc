"""Lists the columns that are there, and guesses the flags for those that are not."""

from collections.abc import Collection, Mapping, Sequence
from difflib import get_close_matches
from itertools import pairwise
import re
from shlex import quote as for_shell
from statistics import median

from custom_components.virtual_pyranometer.engine import TEMPERATURES, Channel

from ..errors import CommandError
from .column import (
    SEPARATOR,
    Column,
    called,
    fits,
    fits_another,
    has_word,
    kinship,
    narrowed,
)
from .headings import TIME, Heading, plain, short_name
from .long_table import LongTable
from .sheet import quote
from .table import Table
from .units import LIGHT, Scale, scale_of, spelling

# The list of all columns may be this many times as long as a quoted cell.
_LIST_QUOTE_FACTOR = 25
_ROLE_WORDS: dict[str, re.Pattern[str]] = {
    Channel.REFERENCE: re.compile(
        "shield|white|shade|screen|outdoor|outside|air|amb|ref"
    ),
    Channel.FLUX: re.compile("black|absorb|sun|ball|globe|flux|dark"),
}
_HIGHEST_TEMPERATURE = 400  # It allows for an absorber in kelvin.
_EXTREME = "(?<![a-z])(?:hi|high|low?|max|min)(?![a-z])"
_NO_THERMOMETER = re.compile(
    f"indoor|inside|dew|feel|chill|index|batt|volt|rssi|(?:^| )in_temp|{_EXTREME}"
)
_THERMOMETER = re.compile(
    "|".join([r"\bt_?[0-9]", *(w.pattern for w in _ROLE_WORDS.values())])
)
# The units as `spelling` gives them.
_POWER_OR_LIGHT = re.compile("[km]?(?:w|watts|wm2|lx|lux)")
_ENERGY = re.compile("[km]?wh")
_OTHER_UNIT = re.compile("[km]?(?:a|ah|v|va|var|hz|ohm|m)|dbm?|ppm|in|s|h")
_SUNLIGHT = re.compile(
    "solar|radia|pyrano|(?<![a-z])pv|produ|genera|yield|erzeug|ertrag|opwek"
)
_NO_SUNLIGHT = re.compile(
    f"consum|load|import|export|feed|batt|verbrauch|bezug|einspeis|akku|{_EXTREME}"
)


def flag_for(
    tables: Sequence[Table], name: str, column: Column, rivals: Collection[Column] = ()
) -> str:
    """Return the simplest flag that chooses a column, and none of its rivals."""

    def is_exact(source: str) -> bool:
        quantity = Heading(name).quantity
        found = [narrowed(called(t.columns, source), quantity) for t in tables]
        return any(list(own) == [column] for own in found) and not any(
            other in rivals and other is not column for own in found for other in own
        )

    source = next(filter(is_exact, column.short_names()), "ITS_NAME")
    return f"--column={name}={for_shell(' '.join(source.split()))}"


def not_found(tables: Sequence[Table], name: str, source: str) -> CommandError:
    """Return the error for a flag whose column is in no file."""
    by_name = {n: c for table in tables for c in table.columns for n in sorted(c.names)}
    close = get_close_matches(plain(source.rpartition(SEPARATOR)[2]), by_name, 1)
    guess = {name: by_name[close[0]]} if close else _guesses(tables, [name], {})
    return _error(tables, quote(source), name, guess)


def missing(
    tables: Sequence[Table],
    name: str,
    chosen: Mapping[Column, Heading],
    *,
    has_flag: bool = True,
    or_light: bool = False,
) -> CommandError:
    """Return the error for a name that no column has, or for a light in its place."""
    if not has_flag:
        return tables[0].sheet.header_error(name, _listing(tables))
    present = {heading.name for heading in chosen.values()}
    names = TEMPERATURES if name in TEMPERATURES else [name]
    guesses = _guesses(tables, [str(n) for n in names if n not in present], chosen)
    is_rig = len(guesses) == len(names) and all(map(_is_thermometer, guesses.values()))
    if or_light and not is_rig and (light := _guesses(tables, [LIGHT], chosen)):
        rig = " and ".join(TEMPERATURES)
        return CommandError(f"{_error(tables, LIGHT, LIGHT, light)}; a rig needs {rig}")
    return _error(tables, name, name, guesses)


def unread(table: Table) -> CommandError:
    """Return the error for one of several files, if none of its columns is read."""
    return CommandError(
        f"{table.sheet.name}: none of its columns is read. It has {_names([table])}; "
        "name one with --column, or leave the file out"
    )


def _error(
    tables: Sequence[Table], sought: str, name: str, guesses: Mapping[str, Column]
) -> CommandError:
    flags = [flag_for(tables, n, c, guesses.values()) for n, c in guesses.items()]
    if name not in guesses:
        flags.insert(0, f"--column={name}=ITS_NAME")
    return tables[0].sheet.header_error(
        sought,
        f"{_listing(tables)}; to use one of these, say {' '.join(flags)}"
        + " (a guess, so check it)" * bool(guesses),
    )


def _listing(tables: Sequence[Table]) -> str:
    where = "the file, which has" if len(tables) == 1 else "the files, which have"
    return f"missing from {where} {_names(tables)}"


def _names(tables: Sequence[Table]) -> str:
    listed = dict.fromkeys(
        _listed(table, column) for table in tables for column in table.columns
    )
    return quote(", ".join(filter(None, listed)), _LIST_QUOTE_FACTOR)


def _listed(table: Table, column: Column) -> str:
    text = (
        column.full_text.strip() if len(column.titles) == 1 else short_name(column.text)
    )
    if isinstance(table, LongTable) and column.tags:
        return SEPARATOR.join((*column.tags, *[text] * (len(table.value_at) > 1)))
    return text


def _guesses(
    tables: Sequence[Table], names: Sequence[str], chosen: Mapping[Column, Heading]
) -> dict[str, Column]:
    free = [
        column
        for table in tables
        for column in table.columns
        if column not in chosen and column not in table.times and not column.is_text
    ]
    guesses: dict[str, Column] = {}
    # The absorber comes first, since it stands out as the warmest.
    for name in sorted(names, key=lambda name: name != Channel.FLUX):
        if name == TIME:
            continue
        quantity, others = Heading(name).quantity, list(guesses.values())
        if quantity == LIGHT:
            if lights := list(filter(_may_be_light, free)):
                guesses[name] = max(lights, key=_light_rank)
            continue
        options = [c for c in free if c not in others and _may_hold(c, quantity)]
        if options:
            guesses[name] = max(options, key=lambda c: _rank(c, quantity, others))
    return {name: guesses[name] for name in names if name in guesses}


def _may_hold(column: Column, quantity: str) -> bool:
    values = [value for value, _ in column.numbers]
    if not values or {b - a for a, b in pairwise(values)} == {1}:
        return False
    if quantity not in TEMPERATURES:
        return fits(column, quantity)
    return bool(column.known_unit(quantity)) or not (
        fits_another(column, quantity)
        or _has_unit(column, _POWER_OR_LIGHT, _ENERGY, _OTHER_UNIT)
    )


def _is_thermometer(column: Column) -> bool:
    """Return whether a column says so itself."""
    words = " ".join(column.names)
    is_named = fits(column, Channel.FLUX) or _THERMOMETER.search(words)
    return bool(is_named) and not _NO_THERMOMETER.search(words)


def _may_be_light(column: Column) -> bool:
    if _has_unit(column, _ENERGY):
        # The energy of each interval will do, but not a meter's total.
        values = [value for value, _ in column.numbers]
        return values != sorted(values) or not all(values)
    if not column.sample:
        return False
    is_named = has_word(column, LIGHT) or _SUNLIGHT.search(" ".join(column.names))
    return _has_unit(column, _POWER_OR_LIGHT) or bool(
        is_named
        and not fits(column, Channel.FLUX)
        and not _has_unit(column, _OTHER_UNIT)
    )


def _light_rank(column: Column) -> tuple[bool, ...]:
    words = " ".join(column.names)
    return (
        not _NO_SUNLIGHT.search(words),
        not _has_unit(column, _ENERGY) and "energ" not in words,
        bool(_SUNLIGHT.search(words)),
        # An inverter may have no value at night.
        min((value for value, _ in column.numbers), default=0) <= 0,
    )


def _has_unit(column: Column, *kinds: re.Pattern[str]) -> bool:
    units = map(spelling, column.possible_units())
    return any(kind.fullmatch(unit) for unit in units for kind in kinds)


def _rank(column: Column, quantity: str, others: Sequence[Column]) -> tuple[float, ...]:
    words = " ".join((*column.names, column.file.aliases[0].lower()))
    role = sum(
        (1 if each == quantity else -1) * bool(pattern.search(words))
        for each, pattern in _ROLE_WORDS.items()
    )
    unit = column.known_unit(quantity) if quantity in TEMPERATURES else None
    factor, shift = (unit and scale_of(quantity, unit)) or Scale()
    level = median(value for value, _ in column.numbers) * factor + shift
    return (
        abs(level) < _HIGHEST_TEMPERATURE,
        not _NO_THERMOMETER.search(" ".join(column.names)),
        role,
        fits(column, quantity),
        len(set(column.numbers)) > 1,
        bool(kinship(column, others)),
        level if quantity == Channel.FLUX else -level,
    )
