"""What a station costs Home Assistant's event loop."""

import asyncio
from collections.abc import Awaitable, Callable, Iterator, Sequence
import gc
import time

from custom_components.virtual_pyranometer.engine import TEMPERATURES, Channel
from simulator import Sample, simulate

from .figures import DAY_S, HOUR_S, MIDNIGHT_S, SITE, Figure
from .home import Home, running_home

type _Listener = Callable[[Home, Sequence[Channel]], Awaitable[None]]

_ROUNDS = 5


def event_cost() -> Iterator[Figure]:
    """Compare with `derivative` helpers, less the cost of the events themselves."""
    samples = list(simulate(SITE, MIDNIGHT_S + 11 * HOUR_S, HOUR_S, interval_s=1))
    for channels in (TEMPERATURES, tuple(Channel)):
        listeners = (None, Home.add_derivatives, Home.add_station)
        rounds = [
            [asyncio.run(_event_us(samples, channels, each)) for each in listeners]
            for _ in range(_ROUNDS)
        ]
        bare, theirs, ours = map(min, zip(*rounds, strict=True))
        yield Figure(
            f"CPU per event / derivative, {len(channels)} sensors at 1 Hz",
            (ours - bare) / (theirs - bare),
            1,
            f"{ours - bare:.0f} against {theirs - bare:.0f} µs",
        )


async def _event_us(
    samples: Sequence[Sample], channels: Sequence[Channel], listener: _Listener | None
) -> float:
    async with running_home(samples[0].time_s) as home:
        await home.play(samples[0], channels)
        if listener is not None:
            await listener(home, channels)
        start_s = time.thread_time()
        for count, sample in enumerate(samples[1:]):
            await home.play(sample, channels)
            if not count % 20:  # In real time, a fit is over within a few readings.
                await home.hass.async_block_till_done(wait_background_tasks=True)
        return 1e6 * (time.thread_time() - start_s) / (len(samples) * len(channels))


def stalls() -> Iterator[Figure]:
    """Time the longest turn of the loop, as a station starts, learns and reloads."""
    for name, longest_s in asyncio.run(_stalls()).items():
        yield Figure(f"Longest hold of the loop in ms: {name}", 1000 * longest_s, 50)


async def _stalls() -> dict[str, float]:
    samples = list(simulate(SITE, MIDNIGHT_S, 15 * DAY_S, interval_s=300))
    async with running_home(MIDNIGHT_S) as home:
        hass = home.hass

        async def learn() -> None:
            for sample in samples:
                await home.play(sample, Channel)
                await hass.async_block_till_done(wait_background_tasks=True)

        async def reload() -> None:
            for entry in hass.config_entries.async_entries():
                await hass.config_entries.async_reload(entry.entry_id)

        gc.collect()
        gc.freeze()  # A sweep of the samples and the imports is not the station's.
        return {
            "set-up": await _longest_turn_s(home.add_station(Channel)),
            "two weeks of fits": await _longest_turn_s(learn()),
            "reload": await _longest_turn_s(reload()),
        }


async def _longest_turn_s(work: Awaitable[None]) -> float:
    task, longest_s = asyncio.ensure_future(work), 0.0
    while not task.done():
        start_s = time.perf_counter()
        await asyncio.sleep(0.001)
        longest_s = max(longest_s, time.perf_counter() - start_s)
    await task
    return longest_s
