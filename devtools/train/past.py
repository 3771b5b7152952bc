"""Makes the summary of a simulated rig's past, in a twentieth of the engine's time.

This is the one input of the networks that the engine's own code does not compute. A
test holds the two equal.
"""

from math import isnan

import numpy as np

from custom_components.virtual_pyranometer.engine.intake.clear_sky_model import (
    ClearSkyModel,
)
from custom_components.virtual_pyranometer.engine.intake.frames import Air, Frame
from custom_components.virtual_pyranometer.engine.intake.inr import InrFilter
from custom_components.virtual_pyranometer.engine.intake.rain import RainDetector
from custom_components.virtual_pyranometer.engine.learning import summary_builder
from custom_components.virtual_pyranometer.engine.learning.arrays import Flags, Floats
from custom_components.virtual_pyranometer.engine.learning.summary import (
    Decay,
    HistorySummary,
    SummaryEntry,
)
from custom_components.virtual_pyranometer.engine.methods.fouling import FoulingTracker
from custom_components.virtual_pyranometer.engine.physics import heat_loss, moist_air
from custom_components.virtual_pyranometer.engine.physics.sun import DAY_S
from devtools.simulator.logs import Log
from devtools.simulator.spells import Spell

_SKY_STEP = 10  # Minutes.
_DECAY_DAYS = 5  # About what it takes to fill the summary's decays.


class Skies:
    """The engine's clear sky through a spell, with its humidity and without."""

    def __init__(self, spell: Spell) -> None:
        model, altitude_m = ClearSkyModel(spell.site), spell.site.elevation or 0
        self._longitude, self._time_s = spell.site.longitude, spell.time_s[::_SKY_STEP]
        rows = []
        weather = np.c_[spell.time_s, spell.air_c, spell.humidity_percent][::_SKY_STEP]
        for time_s, air_c, humidity in weather.tolist():
            air = Air(air_c, moist_air.vapour_pressure(air_c, humidity), 1, None)
            dry, moist = (model.at(time_s, altitude_m, x) for x in (None, air))
            rows.append(
                [
                    (*x.sun[:2], x.clear.ghi, x.clear.dhi, x.loss_w_m2)
                    for x in (dry, moist)
                ]
            )
        self._values = np.array(rows).transpose(1, 2, 0).copy()
        self._values[:, 1] = np.unwrap(self._values[:, 1], period=360)

    def at(self, time_s: Floats, longitude: float, *, is_moist: bool) -> Floats:
        """Return the sun's elevation and azimuth, the GHI, the DHI and the sky loss."""
        time_s = time_s + (longitude - self._longitude) / 360 * DAY_S
        values = [
            np.interp(time_s, self._time_s, x) for x in self._values[int(is_moist)]
        ]
        values[1] %= 360
        return np.array(values)


def entries_of(log: Log, skies: Skies) -> tuple[list[SummaryEntry], Floats]:
    """Return the entries of a whole log, and their true beam and diffuse light."""
    sensed, time_s, longitude = log.sensed, log.time_s, log.site.longitude
    clouds, rain, told_wind, told_humidity = log.reports
    humidity = np.where(
        np.isnan(log.humidity_percent), told_humidity, log.humidity_percent
    )
    wind = np.where(np.isnan(log.wind_m_s), told_wind, log.wind_m_s)
    is_moist = sensed.rig is not None and not isnan(humidity[0])
    is_day = skies.at(time_s, longitude, is_moist=False)[0] > -6
    period = np.where(is_day, time_s // 300, -(time_s // 1200))
    starts = np.flatnonzero(np.diff(period, prepend=np.nan))
    counts = np.diff(starts, append=len(time_s))
    gaps_s = np.diff(time_s, prepend=time_s[0] - 10)

    def mean(values: Floats) -> Floats:
        means: Floats = np.add.reduceat(values, starts) / counts
        return means

    sky, zeros = skies.at(mean(time_s), longitude, is_moist=is_moist), 0.0 * counts
    if sensed.rig is None:
        sky[4] = 0
        own = [
            zeros,
            mean(humidity),
            zeros * np.nan,
            zeros + 1,
            mean(sensed.signal),
            zeros,
        ]
        fouled = mean(sensed.is_impaired.astype(float))
    else:
        air_c = mean(sensed.reference_c)
        pressure_hpa = moist_air.pressure_at_altitude(log.site.elevation or 0)
        density = moist_air.density(0, 0, pressure_hpa) * 273.15 / (air_c + 273.15)
        own = [
            air_c,
            mean(humidity),
            mean(np.hypot(wind, 0.5) ** 0.7),
            heat_loss.density_factor(1) * np.sqrt(density),
            mean(sensed.signal - sensed.reference_c),
            mean(np.diff(sensed.signal, prepend=sensed.signal[0]) / gaps_s),
        ]
        fouled = zeros
    duration_s = np.add.reduceat(np.minimum(gaps_s, 1800), starts)
    table = np.array([mean(time_s), duration_s, *sky, *own, fouled, mean(clouds)])
    if sensed.rig is not None and (is_moist or table[7].min() < 3):
        table[-2] = _fouled(table, mean(rain) > 0.5, sensed.rig.offset_k)
    entries = list(map(SummaryEntry._make, table.T.tolist()))
    return entries, np.array([mean(log.beam), mean(log.diffuse)])


def _fouled(table: Floats, is_told_rain: Flags, offset_k: float) -> list[float]:
    tracker, rain, fouled = FoulingTracker(), RainDetector(), []
    air = Air(0, None, 1, None)
    frame = Frame(0, None, air, None, None, False, 0)
    rows = np.vstack([table[[0, 1, 4, 7, 8, 11]], is_told_rain]).T.tolist()
    for time_s, duration_s, clear_ghi, air_c, humidity, signal, is_told in rows:
        if not isnan(humidity):
            rain.update(time_s, humidity)
            air.vapour_hpa = moist_air.vapour_pressure(air_c, humidity)
            frame.raining = rain.is_raining(time_s) or (is_told and humidity > 80)
        clear_k = clear_ghi / 40 if clear_ghi > 150 or not clear_ghi else None
        tracker.advance(frame, air_c, duration_s, signal - offset_k, clear_k)
        fouled.append(float(tracker.fouling is not None))
    return fouled


def decays_of(log: Log, entries: list[SummaryEntry]) -> tuple[Decay, ...]:
    """Return the decays in the last days that some entries cover."""
    if log.sensed.rig is None or not entries or log.gap_s > 660:
        return ()
    builder = summary_builder.SummaryBuilder(log.site.longitude, HistorySummary())
    first_s = entries[-1].time_s - _DECAY_DAYS * DAY_S
    lag_filter = InrFilter(0, 0)  # It finds the resolution.
    ends = np.searchsorted(log.time_s, [x.time_s + 150 for x in entries]).tolist()
    readings = np.c_[log.time_s, log.sensed.signal]
    for at in range(1, len(entries)):
        entry = entries[at]
        if (
            entry.time_s > first_s
            and entry.elevation_deg > 5
            and not entry.fouled
            and summary_builder.has_clouds(entries[max(0, at - 9) : at])
        ):
            for time_s, flux_c in readings[ends[at - 1] : ends[at]].tolist():
                builder.add_decay(lag_filter.update(time_s, flux_c))
    return builder.summary().decays
