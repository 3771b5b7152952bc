"""Tells the user why the recorder has no history for a new pair to learn from."""

from datetime import datetime, timedelta
import logging

from homeassistant.components.recorder import history, statistics
from homeassistant.const import CONF_SOURCE, EVENT_STATE_CHANGED
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import entity_registry as er, issue_registry as ir
from homeassistant.helpers.recorder import DATA_INSTANCE, get_instance
from homeassistant.util import dt as dt_util
from sqlalchemy.exc import SQLAlchemyError

from ..const import DOMAIN, SOURCE_ENTITIES
from ..engine import TEMPERATURES, Channel
from .issues import SensorIssue
from .pair_config import PairConfig

_LOGGER = logging.getLogger(__name__)

_EXCLUDED, _PURGED = "history_excluded", "history_purged"
_CAUSES = {_EXCLUDED: "excludes it", _PURGED: "has purged it"}

# History counts as purged if less than this is left, and at least this much is
# missing. It is the shortest `purge_keep_days`, so the nightly purge never counts.
_DAY = timedelta(days=1)


async def async_report_missing_history(
    hass: HomeAssistant,
    pair: PairConfig,
    start: datetime,
    end: datetime,
    *,
    is_needed: bool,
) -> None:
    """Log each thermometer that has lost its history. If needed, create an issue."""
    if (
        pair.data[CONF_SOURCE] != SOURCE_ENTITIES
        or DATA_INSTANCE not in hass.data
        or not await get_instance(hass).async_db_ready
    ):
        return
    for channel in TEMPERATURES:
        entity_id = pair.data[channel]
        if is_excluded(hass, entity_id):
            key = _EXCLUDED
        elif await _async_is_purged(hass, entity_id, start, end):
            key = _PURGED
        else:
            continue
        _LOGGER.warning(
            "%s cannot learn from the history of %s, because the recorder %s",
            pair.title,
            entity_id,
            _CAUSES[key],
        )
        if is_needed:
            issue = SensorIssue(hass, pair, channel, entity_id)
            issue.async_create(_issue_id(pair, channel), key, {})


@callback
def async_review_missing_history(
    hass: HomeAssistant, pair: PairConfig, *, is_needed: bool
) -> None:
    """Delete the issues if history is no longer needed, or an exclusion has ended."""
    issues = ir.async_get(hass)
    for channel in TEMPERATURES:
        issue = issues.async_get_issue(DOMAIN, _issue_id(pair, channel))
        if issue is not None and (
            not is_needed
            or (
                issue.translation_key == _EXCLUDED
                and not is_excluded(hass, pair.data[channel])
            )
        ):
            issues.async_delete(DOMAIN, issue.issue_id)


def _issue_id(pair: PairConfig, channel: Channel) -> str:
    return f"{pair.key}_{channel}_history"


def is_excluded(hass: HomeAssistant, entity_id: str) -> bool:
    """Tell if the recorder leaves out an entity."""
    if (recorder := hass.data.get(DATA_INSTANCE)) is None:
        return False
    return EVENT_STATE_CHANGED in recorder.exclude_event_types or not (
        recorder.entity_filter is None or recorder.entity_filter(entity_id)
    )


async def _async_is_purged(
    hass: HomeAssistant, entity_id: str, start: datetime, end: datetime
) -> bool:
    """Tell if an entity is older than its history. A new sensor is not."""
    recorder, state = get_instance(hass), hass.states.get(entity_id)
    await recorder.async_block_till_done()
    try:
        first_state, first_mean = await recorder.async_add_executor_job(
            _first_records, hass, entity_id, start
        )
    except SQLAlchemyError:
        return False  # Reading the history has failed too, and that is logged.
    if first_state is None and state is not None and state.last_updated <= end:
        return recorder.enabled  # It would have recorded the present state.
    registered = er.async_get(hass).async_get(entity_id)
    kept_since = first_state or end
    return end - kept_since < _DAY and any(
        time is not None and kept_since - time >= _DAY
        for time in (first_mean, registered.created_at if registered else None)
    )


def _first_records(
    hass: HomeAssistant, entity_id: str, start: datetime
) -> tuple[datetime | None, datetime | None]:
    """Return the times of the first state, and of the first hourly mean since start.

    The hourly means are never purged.
    """
    states = history.state_changes_during_period(
        hass,
        dt_util.utc_from_timestamp(0),
        entity_id=entity_id,
        no_attributes=True,
        limit=1,
        include_start_time_state=False,
    ).get(entity_id)
    means = statistics.statistics_during_period(
        hass, start, None, {entity_id}, "hour", None, {"mean"}
    ).get(entity_id)
    return (
        states[0].last_updated if states else None,
        dt_util.utc_from_timestamp(means[0]["start"]) if means else None,
    )
