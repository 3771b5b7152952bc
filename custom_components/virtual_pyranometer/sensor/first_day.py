"""Fills in a new station's first day, from the history of its sensors."""

from datetime import datetime
import logging

from homeassistant.components.recorder.statistics import statistics_during_period
from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.dispatcher import async_dispatcher_send
from homeassistant.helpers.recorder import DATA_INSTANCE, get_instance
from homeassistant.util import dt as dt_util
from homeassistant.util.hass_dict import HassKey
from homeassistant.util.signal_type import SignalTypeFormat
from sqlalchemy.exc import SQLAlchemyError

from ..const import DOMAIN
from ..coordinator import PyranometerCoordinator
from ..engine.physics.sun import HOUR_S
from ..runtime.history import CURVE_STEP_S
from ..sources.missing_history import is_excluded
from ..sources.statistics import async_first_record, async_import_irradiance

_LOGGER = logging.getLogger(__name__)

FILLED_IN: SignalTypeFormat[float, float] = SignalTypeFormat(f"{DOMAIN}_{{}}_filled_in")
"""Carries today's Wh/m² before a station was added: filled in, and recorded."""
_DONE: HassKey[set[str]] = HassKey(f"{DOMAIN}_filled_in")
"""The registry ids of the sensors for which a reload need not ask the recorder."""


async def async_fill_in(
    station: PyranometerCoordinator, irradiance: er.RegistryEntry
) -> None:
    """Give the irradiance sensor statistics for the hours before it was created.

    They end where its records begin. So nothing is overwritten or counted twice, after
    a restart, or if a removed station had the same entity id.
    """
    hass, entity_id, created = station.hass, irradiance.entity_id, irradiance.created_at
    start = dt_util.as_utc(dt_util.start_of_local_day())
    done = hass.data.setdefault(_DONE, set())
    if (
        irradiance.id in done
        or not start < created <= dt_util.utcnow()
        or DATA_INSTANCE not in hass.data
        or is_excluded(hass, entity_id)
    ):
        return
    try:
        end = await async_first_record(hass, entity_id, start, created)
        recorded_wh_m2 = await get_instance(hass).async_add_executor_job(
            _recorded_wh_m2, hass, entity_id, end, created
        )
    except SQLAlchemyError as error:
        _LOGGER.warning("Cannot fill in today's irradiance: %s", error)
        return
    filled_wh_m2 = 0.0
    # The thermometers come first. The light sensor serves if they have no history.
    for manager in station.own_managers:
        curve = await manager.async_curve(start, end)
        if async_import_irradiance(hass, entity_id, curve, end):
            filled_wh_m2 = sum(ghi for _, ghi in curve) * CURVE_STEP_S / HOUR_S
            break
    if start == dt_util.start_of_local_day():  # The day may have ended meanwhile.
        signal = FILLED_IN.format(station.config_entry.entry_id)
        async_dispatcher_send(hass, signal, filled_wh_m2, recorded_wh_m2)
    done.add(irradiance.id)


def _recorded_wh_m2(
    hass: HomeAssistant, entity_id: str, start: datetime, end: datetime
) -> float:
    rows = statistics_during_period(
        hass, start, end, {entity_id}, "5minute", None, {"mean"}
    ).get(entity_id, [])
    return sum(
        (row["mean"] or 0) * (min(row["end"], end.timestamp()) - row["start"]) / HOUR_S
        for row in rows
    )
