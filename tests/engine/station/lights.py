"""Light sensors and inverters under the simulator's sky, with pvlib's geometry."""

from functools import cache
from math import radians, sin
from random import Random
from statistics import fmean
from typing import NamedTuple

import numpy as np
import pvlib

from custom_components.virtual_pyranometer.engine import (
    LightEstimator,
    LightSettings,
)
from devtools.simulator import Climate, Day
from devtools.simulator.weather import Weather
from tests.common import MIDNIGHT, SITE

DAY_S = 86400
STEP_S = 150
SKIES = (Day.FAIR, Day.CLEAR, Day.BROKEN, Day.CLEAR, Day.CLOUDY, Day.FAIR, Day.CLEAR)
LEVEL = ((0, 180),)


class Moment(NamedTuple):
    day: float
    ghi: float
    on_plane: float
    air_c: float


@cache
def moments(planes=LEVEL, skies=SKIES, days=7, diffuse_only=False):
    weather = Weather(SITE, Climate(skies), MIDNIGHT, 0)
    steps = [weather.step(STEP_S) for _ in range(days * DAY_S // STEP_S)]
    elevation, azimuth, beam, diffuse = np.array(
        [(s.sun.elevation_deg, s.sun.azimuth_deg, s.beam, s.diffuse) for s in steps]
    ).T
    dni = beam / np.maximum(np.sin(np.radians(elevation)), sin(radians(2)))
    on_planes = [
        pvlib.irradiance.get_total_irradiance(
            *plane, 90 - elevation, azimuth, dni, beam + diffuse, diffuse
        )["poa_global"]
        for plane in planes
    ]
    seen = diffuse if diffuse_only else np.mean(on_planes, axis=0)
    return [
        Moment((s.time_s - MIDNIGHT) / DAY_S, s.beam + s.diffuse, float(w), s.air_c)
        for s, w in zip(steps, seen, strict=True)
    ]


def lux(moment):
    return round(110 * moment.on_plane)


def watts(moment):
    """An inverter with 5 kWp of panels, which lose 0.4 % per kelvin above 25 °C."""
    cell_c = moment.air_c + 0.03 * moment.on_plane
    power_w = 5 * moment.on_plane * (1 - 0.004 * (cell_c - 25))
    return round(power_w * Random(moment.day).gauss(1, 0.003))


class LightRun:
    """Has the same `daylight` and `statuses` as `weeks.Run`. `...` is no report."""

    def __init__(self, read, *, settings=None, memory=None, report=None, **sky):
        self.estimator = LightEstimator(SITE, LightSettings(**settings or {}), memory)
        self.rows, self.defects = [], set()
        for moment in moments(**sky):
            time_s = MIDNIGHT + moment.day * DAY_S
            if report is not None:
                self.estimator.observe_weather(time_s, report(moment))
            if (value := read(moment)) is not ...:
                self.estimator.observe(time_s, value)
            self.rows.append((moment.day, self.estimator.estimate(time_s), moment.ghi))
            self.defects.add(self.estimator.defect)

    def daylight(self, since=3, until=99):
        return [
            (estimate, truth)
            for day, estimate, truth in self.rows
            if since <= day < until and estimate.sun_elevation_deg > 5
        ]

    def statuses(self, since=3, until=99):
        return {estimate.status for estimate, _ in self.daylight(since, until)}


def misled_percent(rows):
    return 100 * fmean(
        e.confidence >= 0.7 and abs(e.ghi - t) > 60 + 0.2 * t for e, t in rows
    )
