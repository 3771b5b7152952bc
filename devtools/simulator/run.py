"""Runs a simulated rig in simulated weather, and reads its sensors."""

from collections.abc import Callable, Iterable, Iterator
import csv
from datetime import UTC, datetime
from math import ceil, inf
from pathlib import Path
from random import Random
from typing import NamedTuple

from custom_components.virtual_pyranometer.engine import Channel, Site
from custom_components.virtual_pyranometer.engine.physics.sun import DAY_S

from .rig import DOME, Rig, State, advance, drive_of
from .weather import Climate, Weather

_LONGEST_STEP_S = 15  # About as short as the time constant of a probe.
_SETTLING_S = 1800  # Many time constants, so the rig starts in equilibrium.
_TEMPERATURE_DECIMALS = 4  # It removes only floating-point noise.
_BROKEN_CLOUD = Climate()


class Sample(NamedTuple):
    """The readings of the sensors at one moment, and the true GHI in W/m²."""

    time_s: float
    readings: dict[Channel, float]
    ghi: float


def simulate(
    site: Site,
    start_s: float,
    duration_s: float = inf,
    *,
    interval_s: float = 60,
    rig: Rig | Callable[[float], Rig] = DOME,
    climate: Climate = _BROKEN_CLOUD,
    seed: int = 0,
) -> Iterator[Sample]:
    """Yield one sample every `interval_s`, starting at the Unix time `start_s`.

    To simulate a rig that changes, pass a function that takes the number of days since
    the start and returns the rig.
    """
    rig_on = rig if callable(rig) else lambda _: rig
    now = rig_on(0)
    weather = Weather(site, climate, start_s, seed)
    conditions = weather.step(0)
    air_c = conditions.air_c
    state = State(air_c, air_c, air_c, air_c, 0.0)
    for _ in range(2):
        state = advance(now, state, drive_of(now, conditions), _SETTLING_S)
    random = Random(seed + 1)
    steps = ceil(interval_s / _LONGEST_STEP_S)

    def thermometer(true_c: float) -> float:
        counts = round(random.gauss(true_c, now.noise_k) / now.resolution_k)
        return round(counts * now.resolution_k, _TEMPERATURE_DECIMALS)

    count = 0
    while count * interval_s < duration_s:
        readings = {
            Channel.REFERENCE: thermometer(state.shield_c),
            Channel.FLUX: thermometer(state.probe_c + now.offset_k),
            Channel.HUMIDITY: round(conditions.humidity_percent, 1),
            Channel.PRESSURE: round(conditions.pressure_hpa, 1),
            Channel.WIND: round(conditions.wind_m_s, 1),
        }
        ghi = round(conditions.beam + conditions.diffuse, 1)
        yield Sample(start_s + count * interval_s, readings, ghi)
        count += 1
        now = rig_on(count * interval_s / DAY_S)
        for _ in range(steps):
            conditions = weather.step(interval_s / steps)
            state = advance(now, state, drive_of(now, conditions), interval_s / steps)


def write_csv(
    path: Path, samples: Iterable[Sample], channels: Iterable[Channel] = Channel
) -> None:
    """Write samples as a file for `virtual-pyranometer replay`."""
    columns = list(channels)
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["time", *columns, "ghi"])
        for sample in samples:
            time = datetime.fromtimestamp(sample.time_s, UTC).isoformat()
            writer.writerow([time, *(sample.readings[c] for c in columns), sample.ghi])
