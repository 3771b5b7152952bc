"""Converts Home Assistant's history download to a table with one row per time."""

from collections.abc import Iterable, Iterator, Mapping

from ...intake.channels import SAME_INSTANT_S
from .sheet import MOST_COLUMNS, Sheet
from .timeline import Timed

ENTITY, STATE, CHANGED = "entity_id", "state", "last_changed"
UNIT_COLUMNS = ("unit_of_measurement", "unit")
"""Home Assistant writes neither, but an export from its database may."""


def entities_in(sheet: Sheet, entity_at: int, state_at: int) -> list[str]:
    """Return the file's entity ids."""
    entities: dict[str, None] = {}
    for row, cells in sheet:
        if len(cells) <= max(entity_at, state_at):
            raise sheet.error(row, STATE, "missing")
        entities[cells[entity_at].strip()] = None
        if len(entities) > MOST_COLUMNS:
            raise sheet.error(row, ENTITY, f"the limit is {MOST_COLUMNS} entities")
    return list(entities)


def frames_of(
    rows: Iterable[Timed],
    entity_at: int,
    state_at: int,
    places: Mapping[str, int],
    width: int,
) -> Iterator[Timed]:
    """Merge sorted rows that have nearly the same time into one row.

    `places` maps each entity id to its index in the merged row, which has
    `width` cells.
    """
    frame: Timed | None = None
    for time_s, time, row, cells in rows:
        if frame is None or time_s - frame[0] > SAME_INSTANT_S:
            if frame is not None:
                yield frame
            frame = (time_s, time, row, [""] * width)
        frame[3][places[cells[entity_at].strip()]] = (
            cells[state_at].strip() or "unknown"
        )
    if frame is not None:
        yield frame
