"""Sets up the Energy dashboard, with the demo's roof as solar production."""

from collections import defaultdict

from homeassistant.components.energy.data import async_get_manager
from homeassistant.components.recorder.models import StatisticData, StatisticMeanType
from homeassistant.components.recorder.statistics import async_import_statistics
from homeassistant.core import HomeAssistant
from homeassistant.util import dt as dt_util

from custom_components.virtual_pyranometer.engine.physics.sun import HOUR_S
from devtools.demo.inputs import Moment
from devtools.demo.weather import INTERVAL_S

_ENERGY, _POWER = "sensor.roof_energy", "sensor.roof_power"


async def set_up_energy(hass: HomeAssistant, past: list[Moment]) -> None:
    """Add the roof, with the inverter's past as its own, so that there is a chart."""
    kwh_by_hour: defaultdict[float, float] = defaultdict(float)
    for moment in past:
        hour_s = moment.rig.time_s // HOUR_S * HOUR_S
        kwh_by_hour[hour_s] += (moment.power_kw or 0) * INTERVAL_S / HOUR_S
    kwh_by_hour.popitem()  # The present hour is the recorder's.
    # The recorder starts a new sensor's sum at 0, so the past must end there.
    sum_kwh, rows = -sum(kwh_by_hour.values()), []
    for hour_s, kwh in kwh_by_hour.items():
        sum_kwh += kwh
        rows.append(
            StatisticData(start=dt_util.utc_from_timestamp(hour_s), sum=sum_kwh)
        )
    async_import_statistics(
        hass,
        {
            "mean_type": StatisticMeanType.NONE,
            "has_sum": True,
            "name": None,
            "source": "recorder",
            "statistic_id": _ENERGY,
            "unit_class": "energy",
            "unit_of_measurement": "kWh",
        },
        rows,
    )
    manager = await async_get_manager(hass)
    await manager.async_update(
        {
            "energy_sources": [
                {
                    "type": "solar",
                    "stat_energy_from": _ENERGY,
                    "stat_rate": _POWER,
                    "config_entry_solar_forecast": None,
                }
            ],
            "device_consumption": [],
        }
    )
