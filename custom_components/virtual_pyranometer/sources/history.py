"""Readings of the past, from the recorder."""

from collections.abc import Mapping
from datetime import datetime, timedelta
from math import inf
from operator import itemgetter
from typing import cast

from homeassistant.components.recorder import history
from homeassistant.core import HomeAssistant, State
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.recorder import DATA_INSTANCE, get_instance
from homeassistant.util import dt as dt_util
from sqlalchemy.exc import SQLAlchemyError

from ..const import DOMAIN
from ..engine import Channel
from . import Reading
from .units import UnitError, state_value

_CHUNK = timedelta(hours=6)  # Short queries leave the database to others.
_MOST_ROWS = 600_000  # A day and a half of five sensors at 1 Hz.
_FINEST_S = 9.5


async def async_recorded_readings(
    hass: HomeAssistant, channels: Mapping[str, Channel], days: float
) -> list[Reading]:
    """Return some entities' readings, oldest first; none without a recorder."""
    if DATA_INSTANCE not in hass.data:
        return []
    recorder = get_instance(hass)
    if not await recorder.async_db_ready:
        return []
    await recorder.async_block_till_done()
    end = dt_util.utcnow()
    earliest = end - timedelta(days=days)
    readings: list[Reading] = []
    rows = 0
    while end > earliest and rows < _MOST_ROWS:
        start = max(earliest, end - _CHUNK)
        try:
            chunk, count = await recorder.async_add_executor_job(
                _read, hass, channels, start, end
            )
        except SQLAlchemyError as error:
            raise HomeAssistantError(
                translation_domain=DOMAIN,
                translation_key="history_unreadable",
                translation_placeholders={"cause": str(error)},
            ) from error
        readings[:0] = chunk
        rows, end = rows + count, start
    return readings


def _read(
    hass: HomeAssistant, channels: Mapping[str, Channel], start: datetime, end: datetime
) -> tuple[list[Reading], int]:
    """Return a period's readings, thinned, and the number of rows behind them."""
    recorded = history.get_significant_states(
        hass,
        start - timedelta(microseconds=1),  # Both ends are exclusive.
        end,
        list(channels),
        include_start_time_state=False,
        significant_changes_only=False,
    )
    readings: list[Reading] = []
    for entity_id, states in recorded.items():
        channel, last_s = channels[entity_id], -inf
        for state in cast("list[State]", states):
            time_s = state.last_updated_timestamp
            try:
                value = state_value(channel, state)
            except UnitError:
                value = None
            if value is None or time_s - last_s >= _FINEST_S:
                readings.append((time_s, channel, value))
                last_s = -inf if value is None else time_s
    return sorted(readings, key=itemgetter(0)), sum(map(len, recorded.values()))
