"""Finds when Home Assistant was stopped.

The history and the statistics do not show it: they hold the last state until the next.
"""

from itertools import pairwise
import logging

from homeassistant.components.recorder.db_schema import RecorderRuns, States
from homeassistant.components.recorder.models import process_timestamp
from homeassistant.core import HomeAssistant
from homeassistant.helpers.recorder import DATA_INSTANCE, get_instance, session_scope
from sqlalchemy import func, select
from sqlalchemy.exc import SQLAlchemyError

_LOGGER = logging.getLogger(__name__)


async def async_downtimes(
    hass: HomeAssistant, start_s: float, end_s: float
) -> list[tuple[float, float]]:
    """Return the Unix times of each stop and next start that touch a period."""
    if DATA_INSTANCE not in hass.data:
        return []
    try:
        return await get_instance(hass).async_add_executor_job(
            _downtimes, hass, start_s, end_s
        )
    except SQLAlchemyError as error:
        _LOGGER.warning("Cannot tell when Home Assistant was stopped: %s", error)
        return []


def _downtimes(
    hass: HomeAssistant, start_s: float, end_s: float
) -> list[tuple[float, float]]:
    found = []
    with session_scope(hass=hass, read_only=True) as session:
        runs = session.scalars(select(RecorderRuns).order_by(RecorderRuns.start)).all()
        for run, following in pairwise(runs):
            if (started_s := process_timestamp(following.start).timestamp()) < start_s:
                continue
            if run.end is None or run.closed_incorrect:
                # After a crash, the recorder takes the next start for the run's end.
                written = States.last_updated_ts
                latest = select(func.max(written)).where(written < started_s)
                stopped_s = session.scalar(latest) or started_s
            else:
                stopped_s = process_timestamp(run.end).timestamp()
            if stopped_s < min(end_s, started_s):
                found.append((stopped_s, started_s))
    return found
