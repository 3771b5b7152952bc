"""Checks a choice of thermometers against their history in the recorder."""

import asyncio
from collections.abc import Mapping
from contextlib import suppress
from datetime import timedelta
from functools import partial
from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError
from homeassistant.util import dt as dt_util

from ..engine import TEMPERATURES
from ..sources import channels_by_sensor
from ..sources.history import async_recorded_values
from ..sources.pair_config import site_of
from ..sources.units import Signal, state_reader
from .choice import Choice, judge_choice

# One day is quick to read and usually decides. After a dull one, all that the
# recorder keeps by default is read.
_PERIODS = (timedelta(days=1), timedelta(days=10))
_LONGEST_WAIT_S = 10  # A busy database must not hold up the form.


async def async_judge(
    hass: HomeAssistant, data: Mapping[str, Any], station: Mapping[str, Any]
) -> Choice:
    """Judge the entities in a pair's data, at the location in a station's data."""
    channels = channels_by_sensor(data, TEMPERATURES)
    readers = {id_: state_reader(channel, data) for id_, channel in channels.items()}
    judge = partial(judge_choice, differential=Signal.of(data) is not None)
    choice, now = Choice.UNKNOWN, dt_util.utcnow()
    # The check is only advice. The station itself reports a bad location or database.
    with suppress(HomeAssistantError, TimeoutError, ValueError):
        site = site_of(hass, station)
        async with asyncio.timeout(_LONGEST_WAIT_S):
            for period in _PERIODS:
                values = await async_recorded_values(hass, readers, now - period, now)
                readings = ((at, channels[id_], value) for at, id_, value in values)
                choice = await hass.async_add_executor_job(judge, readings, site)
                if choice in (Choice.SOUND, Choice.SWAPPED):
                    break
    return choice
