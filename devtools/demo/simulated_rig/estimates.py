"""Computes what the demo's stations would have shown before the demo started."""

from custom_components.virtual_pyranometer.engine import (
    Estimator,
    Fusion,
    LightEstimator,
    LightSettings,
    Settings,
    Site,
)
from devtools.demo.inputs import Moment

STATIONS = ("virtual_pyranometer", "virtual_pyranometer_2", "virtual_pyranometer_3")
"""The start of the entity ids of a rig, a plate with more inputs, and an inverter."""


def past_estimates(site: Site, moments: list[Moment]) -> list[list[float | None]]:
    """Return, for each moment, the GHI of each of the `STATIONS`."""
    rig, plate = Estimator(site, Settings()), Estimator(site, Settings())
    lux, inverter = (LightEstimator(site, LightSettings()) for _ in range(2))
    fusion, rows = Fusion(), []
    for moment in moments:
        time_s = moment.rig.time_s
        plate.observe_weather(time_s, moment.weather)
        lux.observe_weather(time_s, moment.weather)
        for estimator, readings in ((rig, moment.rig.readings), (plate, moment.plate)):
            for channel, value in readings.items():
                estimator.observe(channel, time_s, value)
        lux.observe(time_s, moment.illuminance_lx)
        inverter.observe(time_s, moment.power_kw)
        fused = fusion.combine(plate.estimate(time_s), lux.estimate(time_s))
        rows.append(
            [rig.estimate(time_s).ghi, fused.ghi, inverter.estimate(time_s).ghi]
        )
    return rows
