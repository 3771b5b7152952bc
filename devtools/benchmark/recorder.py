"""Counts the rows that a station adds to the recorder: one for each state change."""

import asyncio
from collections import Counter
from collections.abc import Iterator

from homeassistant.const import EVENT_STATE_CHANGED
from homeassistant.core import Event, EventStateChangedData, callback
from homeassistant.helpers import entity_registry as er

from custom_components.virtual_pyranometer.engine import Channel
from custom_components.virtual_pyranometer.engine.physics.sun import DAY_S
from devtools.simulator import Climate, Day, Sample, simulate

from .figures import MIDNIGHT_S, SITE, Figure
from .home import running_home

# The station, its sensors' interval in seconds, and the most rows a day.
_ROW_LIMITS = (("plain", 60, 5000), ("plain", 1, 6000), ("large", 60, 40_000))
_LISTED_ENTITIES = 5  # The report names the kinds of entity with the most rows.


def rows() -> Iterator[Figure]:
    """Count the rows of a midsummer day of broken cloud, after two days of learning."""
    for kind, interval_s, limit in _ROW_LIMITS:
        counts = asyncio.run(_count(interval_s, is_large=kind == "large"))
        detail = ", ".join(
            f"{name} {count}" for name, count in counts.most_common(_LISTED_ENTITIES)
        )
        yield Figure(
            f"Recorder rows a day: {kind}, at {interval_s} s",
            counts.total(),
            limit,
            detail,
        )


async def _count(interval_s: float, *, is_large: bool) -> Counter[str]:
    counts: Counter[str] = Counter()

    @callback
    def count(event: Event[EventStateChangedData]) -> None:
        if entry := er.async_get(home.hass).async_get(event.data["entity_id"]):
            counts[str(entry.translation_key)] += 1

    async def play(sample: Sample) -> None:
        await (home.play_mansion(sample) if is_large else home.play(sample, Channel))

    async with running_home(MIDNIGHT_S - 2 * DAY_S) as home:
        await (home.add_mansion() if is_large else home.add_station(Channel))
        for sample in simulate(
            SITE, home.now_s, 2 * DAY_S, climate=Climate((Day.FAIR,))
        ):
            await play(sample)
            await home.hass.async_block_till_done(wait_background_tasks=True)
        home.hass.bus.async_listen(EVENT_STATE_CHANGED, count)
        broken = Climate((Day.BROKEN,))
        for sample in simulate(
            SITE, MIDNIGHT_S, DAY_S, interval_s=interval_s, climate=broken
        ):
            await play(sample)
    return counts
