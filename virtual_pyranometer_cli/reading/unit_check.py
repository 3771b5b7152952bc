"""Refuses a column without a stated unit whose first values look like another unit."""

from collections.abc import Iterable, Sequence
from math import inf
from typing import NamedTuple, TypeAlias

from custom_components.virtual_pyranometer.engine import TEMPERATURES, Channel

from .naming import Header
from .rows import FileRows, RigColumn, Row
from .units import CLOUD, Scale

_Ranges: TypeAlias = Sequence[tuple[str, float, float]]
# Ranges of values that are usual in another unit, but implausible in the default one.
_WRONG_UNIT_RANGES: dict[str, _Ranges] = {
    Channel.REFERENCE: (("K", 200, 400),),
    Channel.FLUX: (("K", 200, 400),),
    Channel.HUMIDITY: (("fraction", 0.01, 1),),
    CLOUD: (("fraction", 0.01, 0.99),),  # 0 and 1 % are usual under a clear sky.
    Channel.PRESSURE: (
        ("Pa", 3e4, 1.2e5),
        ("kPa", 50, 120),
        ("inHg", 15, 33),
        ("bar", 0.5, 1.2),
    ),
}
# These hold only for the air, since an absorber gets that hot in °C. They start just
# above the record air temperature, and leave out 85, a DS18B20's value at power-on.
_WRONG_AIR_RANGES: _Ranges = (("°F", 57, 84.9), ("°F", 85.1, 130))
_COLDEST_AIR_C = -90  # Just below the record. A DS18B20 that is cut off reads -127.
# In °F or °C, a clear night sky cools an absorber by less than this.
_MOST_NIGHT_COOLING = 8
# Another unit is suspected if there are enough values, and more than one in three of
# them is in its ranges.
_FEWEST_VALUES = 20
_SUSPECT_ONE_IN = 3


class _Series(NamedTuple):
    header: Header
    column: RigColumn
    as_written: list[float]

    @property
    def quantity(self) -> str:
        return self.header.headings[self.column.at].quantity

    @property
    def has_unit(self) -> bool:
        return self.header.unit(self.column.at) is not None


def check_units(starts: Sequence[tuple[FileRows, Sequence[Row]]]) -> None:
    """Take each file with its first rows. Raises CommandError."""
    every = [
        _Series(file.header, column, _as_written(column, rows))
        for file, rows in starts
        for column in file.columns
    ]
    for series in every:
        if series.has_unit:
            continue
        unit = likelier_unit(series.quantity, series.as_written)
        if unit is None and series.quantity in TEMPERATURES:
            unit = _unit_by_air(series, every)
        if unit is not None:
            raise series.header.wrong_unit(series.column.at, unit)
    for file, rows in starts:
        at = file.witnesses.get(CLOUD)
        if at is not None and file.header.unit(at) is None:
            values = [v for row in rows if (v := row.witnesses.get(CLOUD)) is not None]
            if unit := likelier_unit(CLOUD, values):
                raise file.header.wrong_unit(at, unit)


def _as_written(column: RigColumn, rows: Sequence[Row]) -> list[float]:
    return [
        (value - column.shift) / column.factor
        for row in rows
        for pair, channel, value in row.readings
        if pair == column.pair and channel is column.channel and value is not None
    ]


def _unit_by_air(series: _Series, every: Sequence[_Series]) -> str | None:
    """Return the unit that the air temperature suggests for a pair's column."""
    air = _air_of(series, every)
    if air.has_unit:
        is_celsius = air.header.scale(air.column.at) == Scale()
        if is_celsius or is_far_below(series.as_written, air.as_written):
            return None
        return likelier_air_unit(air.as_written, [])
    fluxes = [
        each.as_written
        for each in every
        if each.quantity == Channel.FLUX
        and not each.has_unit
        and (own := _air_of(each, every)).header is air.header
        and own.column.at == air.column.at
    ]
    return likelier_air_unit(air.as_written, fluxes)


def _air_of(series: _Series, every: Sequence[_Series]) -> _Series:
    """Return a pair's reference thermometer, if possible from the same file."""
    references = (
        each
        for each in every
        if each.column.channel is Channel.REFERENCE
        and each.column.pair == series.column.pair
    )
    return max(references, key=lambda each: each.header is series.header)


def likelier_unit(quantity: str, values: Sequence[float]) -> str | None:
    """Return the unit that values seem to be in, or None for the default unit."""
    return _unit_by_ranges(_WRONG_UNIT_RANGES.get(quantity, ()), values)


def likelier_air_unit(
    reference: Sequence[float], fluxes: Iterable[Sequence[float]]
) -> str | None:
    """Return the unit that the coolest of some thermometers seems to be in, or None.

    That is the reference thermometer, unless it was swapped with a flux thermometer.
    """
    coolest = min(fluxes, key=_warm_level, default=reference)
    air = coolest if is_far_below(coolest, reference) else reference
    return _unit_by_ranges(_WRONG_AIR_RANGES, air)


def is_far_below(flux: Sequence[float], reference: Sequence[float]) -> bool:
    """Return whether the flux values are too low for a sound pair in one unit."""
    return _warm_level(flux) + _MOST_NIGHT_COOLING < _warm_level(reference) < inf


def _warm_level(values: Sequence[float]) -> float:
    """Return the level that as many values reach as it takes to suspect a unit."""
    falling = sorted((v for v in values if v > _COLDEST_AIR_C), reverse=True)
    return falling[len(falling) // _SUSPECT_ONE_IN] if falling else inf


def _unit_by_ranges(ranges: _Ranges, values: Sequence[float]) -> str | None:
    # A value that never changes comes from a stuck sensor, and shows no unit.
    if len(values) < _FEWEST_VALUES or len(set(values)) == 1:
        return None
    for unit, _, _ in ranges:
        count = sum(
            low <= value <= high
            for value in values
            for name, low, high in ranges
            if name == unit
        )
        if count > len(values) / _SUSPECT_ONE_IN:
            return unit
    return None
