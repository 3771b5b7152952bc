"""Runs a witness's recorded past through a station of its own."""

from collections import deque
from datetime import datetime
import logging

from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError

from ..engine import Station, Weather
from ..sources import Source
from ..sources.weather import WeatherSource

_LOGGER = logging.getLogger(__name__)

_READINGS_PER_JOB = 5000  # Each executor job is short, so that it delays no shutdown.
CURVE_STEP_S = 60
"""Between the points of a past curve. It is finer than any statistics."""


async def async_replay(
    hass: HomeAssistant,
    past: Station,
    source: Source,
    weather: WeatherSource | None,
    period: tuple[datetime, datetime],
    *,
    has_curve: bool = False,
) -> list[tuple[float, float]]:
    """Pass a period's history to a station. The curve is its (Unix time, W/m²)."""
    reports: deque[tuple[float, Weather]] = deque()
    try:
        readings = await source.async_history(*period)
        if readings and weather is not None:
            rows = await weather.async_history(*period)
            reports += ((time_s, report or Weather()) for time_s, _, report in rows)
    except HomeAssistantError as error:
        _LOGGER.warning("Cannot learn from the sensors' history: %s", error)
        return []
    start_s, end_s = (int(each.timestamp()) for each in period)
    times_s = deque[float](range(start_s, end_s, CURVE_STEP_S) if has_curve else ())
    curve: list[tuple[float, float]] = []
    for at in range(0, len(readings), _READINGS_PER_JOB):
        batch = readings[at : at + _READINGS_PER_JOB]
        curve += await hass.async_add_executor_job(past.replay, batch, reports, times_s)
    return curve
