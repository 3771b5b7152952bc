"""Loads past readings from the recorder."""

from collections.abc import Callable, Mapping
from datetime import datetime, timedelta
from math import inf
from operator import itemgetter
from typing import cast

from homeassistant.components.recorder import history
from homeassistant.core import HomeAssistant, State
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.recorder import DATA_INSTANCE, get_instance
from sqlalchemy.exc import SQLAlchemyError

from ..const import DOMAIN
from . import FINEST_HISTORY_S
from .units import UnitError

# The period of one query. Short queries do not block the database for long.
_CHUNK = timedelta(hours=6)
# Older rows are not loaded once this many have been read, to limit the
# work: it is about a day and a half of five sensors at 1 Hz.
_MOST_ROWS = 600_000

type Value[T] = tuple[float, str, T | None]
"""A Unix time, an entity id and its value."""


async def async_recorded_values[T](
    hass: HomeAssistant,
    readers: Mapping[str, Callable[[State], T | None]],
    earliest: datetime,
    end: datetime,
) -> list[Value[T]]:
    """Return some entities' values, oldest first; none without a recorder."""
    if DATA_INSTANCE not in hass.data:
        return []
    recorder = get_instance(hass)
    if not await recorder.async_db_ready:
        return []
    await recorder.async_block_till_done()
    values: list[Value[T]] = []
    rows = 0
    while end > earliest and rows < _MOST_ROWS and recorder.is_running:
        start = max(earliest, end - _CHUNK)
        try:
            chunk, count = await recorder.async_add_executor_job(
                _read, hass, readers, start, end
            )
        except SQLAlchemyError as error:
            raise HomeAssistantError(
                translation_domain=DOMAIN,
                translation_key="history_unreadable",
                translation_placeholders={"cause": str(error)},
            ) from error
        values[:0] = chunk
        rows, end = rows + count, start
    return values


def _read[T](
    hass: HomeAssistant,
    readers: Mapping[str, Callable[[State], T | None]],
    start: datetime,
    end: datetime,
) -> tuple[list[Value[T]], int]:
    """Return a period's thinned values, and the number of rows that were read."""
    recorded = history.get_significant_states(
        hass,
        start - timedelta(microseconds=1),  # Both ends are exclusive.
        end,
        list(readers),
        include_start_time_state=False,
        significant_changes_only=False,
    )
    values: list[Value[T]] = []
    for entity_id, states in recorded.items():
        last_s = -inf
        for state in cast("list[State]", states):
            time_s = state.last_updated_timestamp
            try:
                value = readers[entity_id](state)
            except UnitError:
                value = None
            if value is None or time_s - last_s >= FINEST_HISTORY_S:
                values.append((time_s, entity_id, value))
                last_s = -inf if value is None else time_s
    return sorted(values, key=itemgetter(0)), sum(map(len, recorded.values()))
