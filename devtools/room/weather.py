"""A year of sun and air, from the simulator or from a file."""

from collections.abc import Iterator
import csv
from datetime import UTC, datetime
import gzip
import json
from math import cos, pi
from pathlib import Path
from typing import NamedTuple

import numpy as np

from custom_components.virtual_pyranometer.engine import Site
from custom_components.virtual_pyranometer.engine.daylight.beam import BeamSplitter
from custom_components.virtual_pyranometer.engine.daylight.light import (
    Light,
    light_from,
)
from custom_components.virtual_pyranometer.engine.intake.clear_sky_model import (
    ClearSkyModel,
)
from custom_components.virtual_pyranometer.engine.physics.sun import DAY_S
from devtools.simulator.weather import Climate, Day, Weather

STEP_S = 300
_YEAR_DAYS, _WEEK_DAYS = 365, 7
_COLUMNS = ("ghi", "air_temperature")

# The simulator's year is like one in central Europe.
_SITE = Site(48, 10, 400)
_NEW_YEAR_S = datetime(2026, 1, 1, tzinfo=UTC).timestamp()
_MEAN_C, _AMPLITUDE_K, _COLDEST_DAY = 10, 9.5, 15
_WEEK = (
    Day.CLEAR,
    Day.FAIR,
    Day.BROKEN,
    Day.OVERCAST,
    Day.CLOUDY,
    Day.OVERCAST,
    Day.FAIR,
)

type Row = tuple[float, float, float]
"""A Unix time, the GHI in W/m², and the air's °C."""


class Moment(NamedTuple):
    """The weather during one step."""

    time_s: float
    light: Light
    air_c: float


def simulated_year(seed: int = 0, weeks: range = range(52)) -> list[Moment]:
    """Return weeks of the simulator's weather, with a temperature for each."""

    def rows() -> Iterator[Row]:
        for week in weeks:
            day = week * _WEEK_DAYS
            air_c = _MEAN_C - _AMPLITUDE_K * cos(
                2 * pi * (day - _COLDEST_DAY) / _YEAR_DAYS
            )
            climate = Climate(_WEEK, air_c=air_c, dew_point_c=air_c - 7)
            weather = Weather(_SITE, climate, _NEW_YEAR_S + day * DAY_S, seed + week)
            for _ in range(_WEEK_DAYS * DAY_S // STEP_S):
                now = weather.step(STEP_S)
                yield now.time_s, now.beam + now.diffuse, now.air_c

    return list(_moments(_SITE, rows()))


def recorded_year(path: Path) -> list[Moment]:
    """Return the first year of a CSV file. `index.json` beside it gives its place."""
    name = path.name.partition(".")[0]
    place = json.loads(path.with_name("index.json").read_text())[name]
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt") as file:
        table = np.array(
            [
                (
                    datetime.fromisoformat(row["time"]).timestamp(),
                    *(float(row[c]) for c in _COLUMNS),
                )
                for row in csv.DictReader(file)
                if all(row[column] for column in _COLUMNS)
            ]
        )
    if not len(table):
        raise ValueError("no row has both a GHI and an air temperature")
    known_s = table[:, 0]
    times_s = np.arange(
        known_s[0], min(known_s[-1], known_s[0] + _YEAR_DAYS * DAY_S), STEP_S
    )
    ghi, air_c = (np.interp(times_s, known_s, table[:, i]).tolist() for i in (1, 2))
    site = Site(place["latitude"], place["longitude"], place["elevation"])
    return list(_moments(site, zip(times_s.tolist(), ghi, air_c, strict=True)))


def _moments(site: Site, rows: Iterator[Row]) -> Iterator[Moment]:
    model, splitter = ClearSkyModel(site), BeamSplitter()
    for time_s, ghi, air_c in rows:
        sky = model.at(time_s, site.elevation or 0, None)
        parts = splitter.update(time_s, max(ghi, 0), sky)
        assert parts is not None
        yield Moment(time_s, light_from(parts, sky), air_c)
