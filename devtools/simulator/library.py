"""Whole days of weather, from stations' files or from the simulator's own model.

The light is kept relative to a clear sky, so that a day can be moved to another place.
"""

from collections.abc import Iterator
import csv
from datetime import UTC, datetime
import gzip
import json
from math import cos, nan, tau
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from custom_components.virtual_pyranometer.engine import Site
from custom_components.virtual_pyranometer.engine.learning.arrays import Floats
from custom_components.virtual_pyranometer.engine.physics import clear_sky
from custom_components.virtual_pyranometer.engine.physics.sun import DAY_S, sun_position

from .chance import Dice
from .weather import Climate, Day, Weather

MINUTE_S, DAY_MINUTES, YEAR_DAYS = 60, 1440, 365
LOWEST_SUN = 0.1
"""The sine of 6°. Below it, the ratio to a clear sky is mostly error."""
OWN_WEATHER = "simulated"

_COLUMNS = ("ghi", "dhi", "air_temperature", "humidity", "wind_speed", "cloud_coverage")
_SKY_STEP = 10  # The sun is computed for one minute in so many.
_LONGEST_GAP_S = 1800


class Sky(NamedTuple):
    """The direction of the sun, and a clear sky's W/m² on level ground."""

    east: Floats
    north: Floats
    up: Floats
    ghi: Floats
    beam: Floats


class Days(NamedTuple):
    """One station's complete days. Each series has a row of minutes for each."""

    name: str
    site: Site
    step_s: float
    number: NDArray[np.int64]
    """Solar days since 1970."""
    daylight: NDArray[np.int64]
    """The first and the last minute with the sun above `LOWEST_SUN`."""
    energy: Floats
    """The mean GHI of a clear sky."""
    series: NDArray[np.float32]
    """The index of the GHI and of the beam, and the last four of `_COLUMNS`."""


def sky_over(site: Site, time_s: Floats, water_cm: Floats, aerosol: Floats) -> Sky:
    """Return the clear sky of each minute, given its aerosol optical depth."""
    rows, coarse_s = [], time_s[::_SKY_STEP]
    for each_s, water, depth in np.c_[time_s, water_cm, aerosol][::_SKY_STEP].tolist():
        sun = sun_position(each_s, site.latitude, site.longitude)
        clear = clear_sky.simplified_solis(sun, site.elevation or 0, water, depth)
        rows.append((sun.elevation_deg, sun.azimuth_deg, clear.ghi, clear.dhi))
    elevation_deg, azimuth_deg, ghi, dhi = np.array(rows).T
    height, turn = np.radians(elevation_deg), np.radians(azimuth_deg)
    sun_at = (
        np.sin(turn) * np.cos(height),
        np.cos(turn) * np.cos(height),
        np.sin(height),
    )
    return Sky(*(np.interp(time_s, coarse_s, x) for x in (*sun_at, ghi, ghi - dhi)))


def precipitable_water(air_c: Floats, humidity_percent: Floats) -> Floats:
    """Return the cm of water in the air, which is about 0.16 times its hPa."""
    return 0.16 * humidity_percent / 100 * saturation_hpa(air_c)


def saturation_hpa(temperature_c: Floats) -> Floats:
    """Return the saturation vapour pressure, by the Magnus formula."""
    hpa: Floats = 6.112 * np.exp(17.67 * temperature_c / (temperature_c + 243.5))
    return hpa


def minutes_of(site: Site, first_day: int, days: int) -> Floats:
    """Return the Unix time of each minute of some solar days."""
    start_s = round((first_day - site.longitude / 360) * DAY_MINUTES) * MINUTE_S
    time_s: Floats = start_s + MINUTE_S * np.arange(days * DAY_MINUTES, dtype=float)
    return time_s


def daylight_of(is_up: NDArray[np.bool_]) -> NDArray[np.int64]:
    """Return the first and the last true minute of each day."""
    by_day = is_up.reshape(-1, DAY_MINUTES)
    return np.c_[by_day.argmax(1), DAY_MINUTES - 1 - by_day[:, ::-1].argmax(1)]  # type: ignore[no-any-return]


def read_stations(folder: Path) -> Iterator[Days]:
    """Yield the stations that a folder's `index.json` lists."""
    for name, place in json.loads((folder / "index.json").read_text()).items():
        with gzip.open(folder / f"{name}.csv.gz", "rt") as file:
            table = np.array(
                [
                    (
                        datetime.fromisoformat(row["time"]).timestamp(),
                        *(float(row.get(column) or nan) for column in _COLUMNS),
                    )
                    for row in csv.DictReader(file)
                ]
            )
        site = Site(place["latitude"], place["longitude"], place["elevation"])
        yield _days(name, site, place["step_s"], table)


def own_station(seed: int, days: int = YEAR_DAYS) -> Days:
    """Return days of the simulator's weather, with a new climate each week."""
    site, dice, rows = Site(45, 0, 0), Dice(seed), []
    for first in range(0, days, 7):
        air_c = 12 - 10 * cos(tau * (first - 15) / YEAR_DAYS) + dice.normal(3)
        odds = {day: dice.between(0.2, 5) for day in Day}
        climate = Climate(
            tuple(dice.one_of(odds) for _ in range(7)),
            air_c=air_c,
            dew_point_c=air_c - dice.even(4, 14),
            wind_m_s=dice.between(1, 4),
            linke_turbidity=dice.between(2.3, 3.6),
            cloud_passage_s=dice.between(500, 2000),
        )
        start_s = datetime(2026, 1, 1, tzinfo=UTC).timestamp() + first * DAY_S
        weather = Weather(site, climate, start_s, 10_000 * (seed + 1) + first)
        for _ in range(min(7, days - first) * DAY_MINUTES):
            now = weather.step(MINUTE_S)
            light = (now.beam + now.diffuse, now.diffuse)
            air = (now.air_c, now.humidity_percent, now.wind_m_s)
            rows.append((now.time_s, *light, *air, nan))
    return _days(OWN_WEATHER, site, MINUTE_S, np.array(rows))


def _days(name: str, site: Site, step_s: float, table: Floats) -> Days:
    table = table[~np.isnan(table[:, [1, 3, 4]]).any(axis=1)]
    known_s, ghi, dhi, *others = table.T
    first, last = (known_s[[0, -1]] / DAY_S + site.longitude / 360).astype(int)
    time_s = minutes_of(site, first, last - first + 1)
    altitude_m = site.elevation or 0
    sky = sky_over(
        site,
        time_s,
        np.interp(time_s, known_s, precipitable_water(others[0], others[1])),
        np.full(len(time_s), clear_sky.typical_aerosol_depth(altitude_m)),
    )
    is_up = np.interp(known_s, time_s, sky.up) > LOWEST_SUN
    clear, clear_beam = (np.interp(known_s, time_s, x) + 1 for x in (sky.ghi, sky.beam))
    index = np.clip(ghi / clear, 0.01, 1.7)
    guess = np.clip((index - 0.3) / 0.68, 0, 1) ** 1.5
    beam = np.clip(np.where(np.isnan(dhi), guess, (ghi - dhi) / clear_beam), 0, 1.15)
    series = [np.interp(time_s, known_s[is_up], x[is_up]) for x in (index, beam)]
    for values in others:
        has = ~np.isnan(values)
        is_measured = has.mean() > 0.5
        series.append(
            np.interp(time_s, known_s[has], values[has])
            if is_measured
            else time_s * nan
        )
    nearest_s = known_s[np.searchsorted(known_s, time_s).clip(max=len(known_s) - 1)]
    is_gap = np.abs(nearest_s - time_s) > step_s + _LONGEST_GAP_S
    whole = ~(is_gap & (sky.up > 0)).reshape(-1, DAY_MINUTES).any(axis=1)
    whole &= is_gap.reshape(-1, DAY_MINUTES).mean(axis=1) < 0.15
    whole &= sky.up.reshape(-1, DAY_MINUTES).max(axis=1) > 1.5 * LOWEST_SUN
    return Days(
        name,
        site,
        step_s,
        np.arange(first, last + 1)[whole],
        daylight_of(sky.up > LOWEST_SUN)[whole],
        sky.ghi.reshape(-1, DAY_MINUTES).mean(axis=1)[whole],
        np.array(series, np.float32).reshape(len(series), -1, DAY_MINUTES)[:, whole],
    )
