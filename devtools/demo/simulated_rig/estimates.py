"""Computes what the demo's stations would have shown before the demo started."""

from custom_components.virtual_pyranometer.engine import (
    LightSettings,
    Settings,
    Site,
    Station,
)
from devtools.demo.inputs import Moment

STATIONS = ("virtual_pyranometer", "virtual_pyranometer_2", "virtual_pyranometer_3")
"""The start of the entity ids of a rig, a plate with more inputs, and an inverter."""


def past_estimates(site: Site, moments: list[Moment]) -> list[list[float | None]]:
    """Return, for each moment, the GHI of each of the `STATIONS`."""
    rig, inverter = Station(site, Settings()), Station(site, LightSettings())
    plate, rows = Station(site, Settings(), LightSettings()), []
    for moment in moments:
        time_s = moment.rig.time_s
        plate.observe_weather(time_s, moment.weather)
        for station, readings in ((rig, moment.rig.readings), (plate, moment.plate)):
            for channel, value in readings.items():
                station.observe(channel, time_s, value)
        plate.observe_light(time_s, moment.illuminance_lx)
        inverter.observe_light(time_s, moment.power_kw)
        rows.append([x.update(time_s).estimate.ghi for x in (rig, plate, inverter)])
    return rows
