"""Checks that a station's memory use and stored data do not grow over time."""

from collections.abc import Iterator
import json
import pickle

from custom_components.virtual_pyranometer.engine import Estimator, Settings
from custom_components.virtual_pyranometer.engine.learning.state import to_json
from custom_components.virtual_pyranometer.engine.physics.sun import DAY_S
from devtools.simulator import Climate, Day, simulate

from .figures import MIDNIGHT_S, SITE, Figure

_INTERVAL_S = 600  # Long, to keep the run short.
_MONTH_S = 30 * DAY_S
_MONTHS = 14  # Two to fill the summary, and then a year.
_GROWTH_LIMIT = 1.1  # No growth, with a margin of 10 %.


def growth() -> Iterator[Figure]:
    """Compare the largest size with that after two months, when the summary is full."""
    estimator = Estimator(SITE, Settings())
    climate = Climate((Day.FAIR, Day.CLOUDY, Day.CLEAR, Day.BROKEN, Day.OVERCAST))
    start_s = MIDNIGHT_S - 2 * _MONTH_S  # The second month has the longest days.
    held, stored = [], []
    for sample in simulate(
        SITE, start_s, _MONTHS * _MONTH_S + 1, interval_s=_INTERVAL_S, climate=climate
    ):
        for channel, value in sample.readings.items():
            estimator.observe(channel, sample.time_s, value)
        if not (sample.time_s - start_s) % _MONTH_S:
            held.append(len(pickle.dumps(estimator)))
            stored.append(len(json.dumps(to_json(estimator.learned_state()))))
    for name, sizes in (("Memory", held), ("Store", stored)):
        detail = f"at most {max(sizes) / 1000:.0f} kB"
        yield Figure(
            f"{name} over a year / second month",
            max(sizes) / sizes[2],
            _GROWTH_LIMIT,
            detail,
        )
