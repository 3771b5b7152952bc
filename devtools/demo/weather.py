"""The demo's weather, which is seeded so that a cloud passes soon after the start."""

from collections.abc import Iterator

from custom_components.virtual_pyranometer.engine import Site
from custom_components.virtual_pyranometer.engine.physics.sun import HOUR_S
from devtools.simulator import DOME, Climate, Day, Rig, Sample, simulate

INTERVAL_S = 10
# The history that the station learns from. It ends a minute before the edge of a cloud.
PAST_S = 54 * HOUR_S + 90
_SEED = 4
_CLIMATE = Climate(
    days=(Day.FAIR, Day.CLEAR, Day.BROKEN, Day.BROKEN, Day.BROKEN), cloud_passage_s=2400
)


def samples_around(site: Site, now_s: float, rig: Rig = DOME) -> Iterator[Sample]:
    """Return a rig's samples, from `PAST_S` before now and without end."""
    return simulate(
        site,
        now_s - PAST_S,
        interval_s=INTERVAL_S,
        rig=rig,
        climate=_CLIMATE,
        seed=_SEED,
    )
