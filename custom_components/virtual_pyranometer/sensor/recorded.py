"""Reads a sum back from the recorder, which can know more than the restore state.

That is saved only every 15 minutes, and a station that is added again may have none.
"""

from contextlib import suppress
import logging
from math import isfinite

from homeassistant.components.recorder import history
from homeassistant.components.sensor import ATTR_LAST_RESET, SensorEntity
from homeassistant.components.sensor.const import UNIT_CONVERTERS
from homeassistant.const import ATTR_UNIT_OF_MEASUREMENT
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.recorder import (
    DATA_INSTANCE,
    async_migration_in_progress,
    get_instance,
)
from homeassistant.util import dt as dt_util
from sqlalchemy.exc import SQLAlchemyError

from .ledger import Sum

_LOGGER = logging.getLogger(__name__)

_STATES = 10  # The last few may be `unavailable`.


async def async_recorded_sums(sensor: SensorEntity) -> list[Sum]:
    """Return the last sums under a sensor's id, oldest first, in its native unit."""
    hass, entity_id = sensor.hass, sensor.entity_id
    if DATA_INSTANCE not in hass.data or async_migration_in_progress(hass):
        return []
    try:
        states = await get_instance(hass).async_add_executor_job(
            history.get_last_state_changes, hass, _STATES, entity_id
        )
    except SQLAlchemyError as error:
        _LOGGER.warning("Cannot read the last sum of %s: %s", entity_id, error)
        return []
    sums, native_unit = [], sensor.native_unit_of_measurement
    for state in states.get(entity_id, []):
        # Any other sensor may have had this id.
        with suppress(KeyError, TypeError, ValueError, HomeAssistantError):
            value, unit = float(state.state), state.attributes[ATTR_UNIT_OF_MEASUREMENT]
            if unit != native_unit:
                converter = UNIT_CONVERTERS[sensor.device_class]
                value = converter.convert(value, unit, native_unit)
            since = dt_util.parse_datetime(
                state.attributes[ATTR_LAST_RESET], raise_on_error=True
            )
            if isfinite(value):
                sums.append(Sum(value, dt_util.as_utc(since), state.last_updated))
    return sums
