"""The other sensors of the demo: a plate, a forecast, a lux sensor and an inverter."""

from collections.abc import Iterator
from math import inf
from typing import NamedTuple

from custom_components.virtual_pyranometer.engine import Channel, Site, Weather
from custom_components.virtual_pyranometer.engine.intake.clear_sky_model import (
    ClearSkyModel,
)
from custom_components.virtual_pyranometer.engine.physics.sun import HOUR_S
from devtools.simulator import BARE_PLATE, Sample

from .weather import samples_around

_BH1750_CEILING_LX = 54_612  # Its 16 bits, at the default sensitivity.
_LX_PER_W_M2 = 70  # Behind a diffuser, so that it is at its ceiling only around noon.
_KW_PER_W_M2 = 0.004  # Panels of 4 kWp that lie flat.
_WAKING_W_M2 = 5  # In less light, the inverter is off.
_OVERCAST_LOSS = 0.75  # The share of the light that a full cloud cover takes.


class Moment(NamedTuple):
    """The readings of all the home's sensors."""

    rig: Sample
    plate: dict[Channel, float]
    """The two temperatures of a bare plate, which feels the wind."""
    illuminance_lx: float
    power_kw: float | None
    weather: Weather
    """The latest hourly report."""


def moments_around(site: Site, now_s: float) -> Iterator[Moment]:
    """Return the readings at the times of `samples_around`."""
    sky, report, reported_s = ClearSkyModel(site), Weather(), -inf
    ghi_sum = clear_sum = cloud_percent = 0.0
    for rig, plate in zip(
        samples_around(site, now_s),
        samples_around(site, now_s, BARE_PLATE),
        strict=True,
    ):
        ghi_sum += rig.ghi
        clear_sum += sky.at(rig.time_s, site.elevation or 0, None).clear.ghi
        if rig.time_s - reported_s >= HOUR_S:
            if clear_sum:  # At night, the evening's clouds stay.
                cover = (1 - ghi_sum / clear_sum) / _OVERCAST_LOSS
                cloud_percent = round(100 * min(max(cover, 0), 1))
            ghi_sum = clear_sum = 0.0
            reported_s = rig.time_s
            report = Weather(
                cloud_percent=cloud_percent,
                wind_m_s=rig.readings[Channel.WIND],
                humidity_percent=rig.readings[Channel.HUMIDITY],
                pressure_hpa=rig.readings[Channel.PRESSURE],
            )
        yield Moment(
            rig,
            {c: plate.readings[c] for c in (Channel.REFERENCE, Channel.FLUX)},
            min(round(_LX_PER_W_M2 * rig.ghi), _BH1750_CEILING_LX),
            round(_KW_PER_W_M2 * rig.ghi, 3) if rig.ghi > _WAKING_W_M2 else None,
            report,
        )
