"""Refuses a column without a stated unit whose first values look like another unit."""

from collections.abc import Sequence
from typing import NamedTuple

from custom_components.virtual_pyranometer.engine import TEMPERATURES, Channel

from ..naming.header import Header
from ..units import CLOUD, Scale, is_far_below, likelier_air_unit, likelier_unit
from .file_rows import FileRows
from .row import RigColumn, Row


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
