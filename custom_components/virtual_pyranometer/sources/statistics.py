"""Loads past irradiance from the recorder's statistics, and adds to them."""

from collections.abc import Sequence
from datetime import datetime
from itertools import groupby
from statistics import fmean

from homeassistant.components.recorder import history
from homeassistant.components.recorder.const import DOMAIN as RECORDER
from homeassistant.components.recorder.db_schema import Statistics, StatisticsShortTerm
from homeassistant.components.recorder.models import (
    StatisticData,
    StatisticMeanType,
    StatisticMetaData,
)
from homeassistant.components.recorder.statistics import statistics_during_period
from homeassistant.const import UnitOfIrradiance
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.recorder import DATA_INSTANCE, get_instance
from homeassistant.util import dt as dt_util

_HALF_HOUR_MIDPOINTS_S = (900, 2700)  # 15 and 45 minutes past the hour.
# The recorder sums up a period 10 s after its end, and fails if that row exists.
# So periods that ended less than this long ago are left to it.
_COMPILING_S = 60


async def async_half_hourly_irradiance(
    hass: HomeAssistant, entity_id: str, start: datetime
) -> list[tuple[float, float]]:
    """Return (Unix time, W/m²) for each half hour, using that hour's mean."""
    if DATA_INSTANCE not in hass.data:
        return []
    statistics = await get_instance(hass).async_add_executor_job(
        statistics_during_period, hass, start, None, {entity_id}, "hour", None, {"mean"}
    )
    return [
        (row["start"] + middle_s, mean)
        for row in statistics.get(entity_id, [])
        if (mean := row.get("mean")) is not None
        for middle_s in _HALF_HOUR_MIDPOINTS_S
    ]


async def async_first_record(
    hass: HomeAssistant, entity_id: str, start: datetime, end: datetime
) -> datetime:
    """Return when an entity's states or statistics begin in a period, or its end."""
    recorder = get_instance(hass)
    await recorder.async_block_till_done()
    return await recorder.async_add_executor_job(
        _first_record, hass, entity_id, start, end
    )


def _first_record(
    hass: HomeAssistant, entity_id: str, start: datetime, end: datetime
) -> datetime:
    states = history.state_changes_during_period(
        hass,
        start,
        end,
        entity_id,
        no_attributes=True,
        limit=1,
        include_start_time_state=False,
    )
    times = [state.last_updated for state in states.get(entity_id, [])]
    for period in ("5minute", "hour"):
        rows = statistics_during_period(
            hass, start, end, {entity_id}, period, None, {"mean"}
        ).get(entity_id, [])
        times += (dt_util.utc_from_timestamp(row["start"]) for row in rows[:1])
    return min(times, default=end)


@callback
def async_import_irradiance(
    hass: HomeAssistant,
    entity_id: str,
    curve: Sequence[tuple[float, float]],
    end: datetime,
) -> bool:
    """Store evenly spaced (Unix time, W/m²) as statistics, and tell if there were any.

    Only periods that are over by `end` are stored. The recorder makes the mean of the
    last hour from the five-minute rows, which only its own method can import.
    """
    metadata = StatisticMetaData(
        mean_type=StatisticMeanType.ARITHMETIC,
        has_sum=False,
        name=None,
        source=RECORDER,
        statistic_id=entity_id,
        unit_class=None,
        unit_of_measurement=UnitOfIrradiance.WATTS_PER_SQUARE_METER,
    )
    has_rows = False
    for table in (StatisticsShortTerm, Statistics):
        period_s = table.duration.total_seconds()
        if rows := _rows(curve, period_s, end.timestamp() - _COMPILING_S):
            get_instance(hass).async_import_statistics(metadata, rows, table)
            has_rows = True
    return has_rows


def _rows(
    curve: Sequence[tuple[float, float]], period_s: float, end_s: float
) -> list[StatisticData]:
    periods = {
        start_s: [value for _, value in points]
        for start_s, points in groupby(curve, lambda at: at[0] // period_s * period_s)
        if start_s + period_s <= end_s
    }
    return [
        StatisticData(
            start=dt_util.utc_from_timestamp(start_s),
            mean=fmean(values),
            min=min(values),
            max=max(values),
        )
        for start_s, values in periods.items()
    ]
