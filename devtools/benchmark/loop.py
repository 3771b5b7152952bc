"""Measures how much time a station takes in Home Assistant's event loop."""

import asyncio
from collections.abc import Awaitable, Iterator, Sequence
import gc
from itertools import batched
from statistics import median_low
import time

from custom_components.virtual_pyranometer.engine import TEMPERATURES, Channel
from custom_components.virtual_pyranometer.engine.physics.sun import DAY_S, HOUR_S
from devtools.simulator import Sample, simulate

from .figures import MIDNIGHT_S, SITE, Figure
from .home import running_home

_ROUNDS = 5  # The median round is reported, because timings vary.
_TURN_S = 20  # Simulated time that one set of sensors runs before the next set.
_START_HOUR = 11  # The hour before noon, so that the sun is high.
_STALL_LIMIT_MS = 50  # Half of what asyncio's debug mode reports as a slow callback.
_LEARNING_DAYS = 15  # Long enough to fill the summary.
_LEARNING_INTERVAL_S = 300  # Long, to keep the run short.
_POLL_S = 0.001  # Much shorter than the limit for a stall.

# A full station has a weather entity, four surfaces, a blind and a thermostat.
_STATIONS = (
    ("plain", TEMPERATURES, 1),
    ("full", tuple(Channel), 1),
    ("full", TEMPERATURES, 1),
)

# The entity id prefixes of the three sets of sensors.
_STATION, _DERIVATIVE, _UNWATCHED = "", "derivative_", "unwatched_"


def event_cost() -> Iterator[Figure]:
    """Compare the CPU time per event of a station with that of `derivative` helpers."""
    samples = list(
        simulate(SITE, MIDNIGHT_S + _START_HOUR * HOUR_S, HOUR_S, interval_s=1)
    )
    for kind, channels, limit in _STATIONS:
        rounds = [
            asyncio.run(_event_us(samples, channels, is_full=kind == "full"))
            for _ in range(_ROUNDS)
        ]
        ratio, ours, theirs = median_low((a / b, a, b) for a, b in rounds)
        yield Figure(
            f"CPU per event / derivative: {kind}, {len(channels)} sensors",
            ratio,
            limit,
            f"{ours:.0f} against {theirs:.0f} µs",
        )


async def _event_us(
    samples: Sequence[Sample], channels: Sequence[Channel], *, is_full: bool
) -> tuple[float, float]:
    """Return the CPU time per event in µs, for the station and for the helpers.

    The time for sensors that nothing listens to is subtracted from both. The three
    sets of sensors run in short turns, so that a busy machine slows them equally. The
    station's sensors run first, so the time for all timers is counted for the station.
    """
    spent_s = dict.fromkeys((_STATION, _DERIVATIVE, _UNWATCHED), 0.0)
    async with running_home(samples[0].time_s) as home:
        for prefix in spent_s:
            await home.play(samples[0], channels, prefix)
        await home.add_derivatives(channels, _DERIVATIVE)
        await (home.add_full_station if is_full else home.add_station)(channels)
        _freeze_existing_objects()
        for turn in batched(samples[1:], _TURN_S, strict=False):
            for prefix in spent_s:
                start_s = time.thread_time()
                for sample in turn:
                    await home.play(sample, channels, prefix)
                # Wait for any fit: in real time, it would end within a few readings.
                await home.hass.async_block_till_done(wait_background_tasks=True)
                spent_s[prefix] += time.thread_time() - start_s
    ours, theirs, bare = (
        1e6 * each_s / (len(samples) * len(channels)) for each_s in spent_s.values()
    )
    return ours - bare, theirs - bare


def _freeze_existing_objects() -> None:
    """Exclude samples and imports from garbage collection, which would add time."""
    gc.collect()
    gc.freeze()


def stalls() -> Iterator[Figure]:
    """Measure the longest blocking of the loop during set-up, learning and reload."""
    for name, longest_s in (
        asyncio.run(_stalls()) | asyncio.run(_large_stalls())
    ).items():
        yield Figure(
            f"Longest hold of the loop in ms: {name}", 1000 * longest_s, _STALL_LIMIT_MS
        )


async def _stalls() -> dict[str, float]:
    samples = list(
        simulate(
            SITE, MIDNIGHT_S, _LEARNING_DAYS * DAY_S, interval_s=_LEARNING_INTERVAL_S
        )
    )
    async with running_home(MIDNIGHT_S) as home:
        hass = home.hass

        async def learn() -> None:
            for sample in samples:
                await home.play(sample, Channel)
                await hass.async_block_till_done(wait_background_tasks=True)

        async def reload() -> None:
            for entry in hass.config_entries.async_entries():
                await hass.config_entries.async_reload(entry.entry_id)

        _freeze_existing_objects()
        return {
            "set-up": await _longest_stall_s(home.add_full_station(Channel)),
            "two weeks of fits": await _longest_stall_s(learn()),
            "reload": await _longest_stall_s(reload()),
        }


async def _large_stalls() -> dict[str, float]:
    samples = list(simulate(SITE, MIDNIGHT_S + _START_HOUR * HOUR_S, 2 * HOUR_S))
    async with running_home(samples[0].time_s) as home:
        await home.add_mansion()
        entries = home.hass.config_entries

        async def play() -> None:
            for sample in samples:
                await home.play_mansion(sample)

        async def reload() -> None:
            await entries.async_reload(entries.async_entries()[0].entry_id)

        _freeze_existing_objects()
        return {
            "large, two hours": await _longest_stall_s(play()),
            "large, a new window": await _longest_stall_s(home.add_window("New", 200)),
            "large, reload": await _longest_stall_s(reload()),
        }


async def _longest_stall_s(work: Awaitable[None]) -> float:
    task, longest_s = asyncio.ensure_future(work), 0.0
    while not task.done():
        start_s = time.perf_counter()
        await asyncio.sleep(_POLL_S)
        longest_s = max(longest_s, time.perf_counter() - start_s)
    await task
    return longest_s
