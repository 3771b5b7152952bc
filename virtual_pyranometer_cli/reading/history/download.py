"""Merges the rows of a history download, and minds its hourly means and its light."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from datetime import UTC, datetime

from custom_components.virtual_pyranometer.engine import Site

from ..hints import Stamp
from ..light_units import factor_between, unit_change_s
from ..naming.header import Header
from ..numbers import sort_cells
from ..tables.long_table import LongTable
from ..tables.sheet import cell_at, quote
from ..tables.timeline import Timed
from ..units import LARGEST_LIGHT, LIGHT
from .hourly_means import HourlyMeans, stamp_shown_by


def own_rows(
    table: LongTable, rows: Iterable[Timed], used: Collection[int]
) -> Iterator[Timed]:
    """Yield the rows of some entities."""
    return (row for row in rows if any(s.at in used for s in table.series_of(row[3])))


def with_centred_means(
    table: LongTable,
    rows: list[Timed],
    stamp: Stamp | None,
    warmth_of: Callable[[list[Timed]], Mapping[float, float]],
    site: Site,
) -> tuple[list[Timed], str | None]:
    """Return the rows with each hourly mean in the middle of its hour, and a note."""
    reason = "as --hourly-means says"
    if stamp is Stamp.NONE or not (means := HourlyMeans(rows, table.keys[0].at)).rows:
        return rows, None
    if stamp is None:
        stamp = stamp_shown_by(warmth_of(means.rows), site)
        reason = "as sunrise and sunset show"
    if stamp is None:
        stamp = Stamp.END
        reason = (
            "which the readings do not confirm; for a download from Home "
            "Assistant 2025.10 or older, say --hourly-means=start"
        )
    return means.centred(stamp), (
        f"it has {len(means.rows)} hourly means, taken as stamped with the "
        f"{stamp} of their hour, {reason}"
    )


def keep_light_unit(
    table: LongTable, header: Header, rows: Sequence[Timed], site: Site
) -> None:
    """Convert the light to its first unit, or refuse a hidden change of the unit."""
    at, unit_at, (state_at,) = header.names.index(LIGHT), table.unit_at, table.value_at
    first_unit, readings = "", []
    for time_s, _, row, cells in own_rows(table, rows, [at]):
        for value, _ in sort_cells([cells[state_at]])[0]:
            if abs(value) >= LARGEST_LIGHT:
                continue
            readings.append((time_s, value))
            if unit_at is None or not (unit := cell_at(cells, unit_at)):
                continue
            first_unit = first_unit or unit
            if (factor := factor_between(unit, first_unit)) is None:
                cause = f"its unit changes from {quote(first_unit)} to {quote(unit)}"
                raise table.sheet.error(row, LIGHT, cause)
            cells[state_at], cells[unit_at] = repr(value * factor), ""
    is_stated = first_unit or header.unit(at) is not None
    if not is_stated and (since_s := unit_change_s(readings, site)):
        raise header.error(
            LIGHT,
            "its unit seems to change, as between W and kW, around "
            f"{datetime.fromtimestamp(since_s, UTC):%Y-%m-%d %H:%M} UTC; download "
            "only the time before or after that, or if the sensor was just "
            "covered, give its one unit, as in --unit=light=W",
        )
