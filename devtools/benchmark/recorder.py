"""Counts the rows that a station adds to the recorder: one for each state change."""

import asyncio
from collections import Counter
from collections.abc import Iterator

from homeassistant.const import EVENT_STATE_CHANGED
from homeassistant.core import Event, EventStateChangedData, callback

from custom_components.virtual_pyranometer.engine import Channel
from custom_components.virtual_pyranometer.engine.physics.sun import DAY_S
from devtools.simulator import Climate, Day, simulate

from .figures import MIDNIGHT_S, SITE, Figure
from .home import running_home

# The sensors' interval in seconds, and the most rows a day for it. These are choices.
_ROW_LIMITS = ((60, 5000), (1, 6000))
_LISTED_ENTITIES = 3  # The report names the entities with the most rows.


def rows() -> Iterator[Figure]:
    """Count the rows of a midsummer day of broken cloud, after two days of learning."""
    for interval_s, limit in _ROW_LIMITS:
        counts = asyncio.run(_count(interval_s))
        detail = ", ".join(
            f"{name} {count}" for name, count in counts.most_common(_LISTED_ENTITIES)
        )
        yield Figure(
            f"Recorder rows a day at {interval_s} s", counts.total(), limit, detail
        )


async def _count(interval_s: float) -> Counter[str]:
    counts: Counter[str] = Counter()

    @callback
    def count(event: Event[EventStateChangedData]) -> None:
        if name := event.data["entity_id"].partition(".virtual_pyranometer_")[2]:
            counts[name] += 1

    async with running_home(MIDNIGHT_S - 2 * DAY_S) as home:
        await home.add_station(Channel)
        for sample in simulate(
            SITE, home.now_s, 2 * DAY_S, climate=Climate((Day.FAIR,))
        ):
            await home.play(sample, Channel)
            await home.hass.async_block_till_done(wait_background_tasks=True)
        home.hass.bus.async_listen(EVENT_STATE_CHANGED, count)
        broken = Climate((Day.BROKEN,))
        for sample in simulate(
            SITE, MIDNIGHT_S, DAY_S, interval_s=interval_s, climate=broken
        ):
            await home.play(sample, Channel)
    return counts
