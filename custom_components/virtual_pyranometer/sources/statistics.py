"""Irradiance of the past, from the recorder's long-term statistics."""

from datetime import datetime

from homeassistant.components.recorder.statistics import statistics_during_period
from homeassistant.core import HomeAssistant
from homeassistant.helpers.recorder import DATA_INSTANCE, get_instance


async def async_half_hourly_irradiance(
    hass: HomeAssistant, entity_id: str, start: datetime
) -> list[tuple[float, float]]:
    """Return pairs of a Unix time and W/m²: each hourly mean, in both its halves."""
    if DATA_INSTANCE not in hass.data:
        return []
    statistics = await get_instance(hass).async_add_executor_job(
        statistics_during_period, hass, start, None, {entity_id}, "hour", None, {"mean"}
    )
    return [
        (row["start"] + middle_s, mean)
        for row in statistics.get(entity_id, [])
        if (mean := row.get("mean")) is not None
        for middle_s in (900, 2700)
    ]
