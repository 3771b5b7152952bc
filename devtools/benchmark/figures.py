"""The result type of the benchmark, and the site and date that all parts use."""

from datetime import UTC, datetime
from typing import NamedTuple

from custom_components.virtual_pyranometer.engine import Site

# Midsummer at a middle latitude. At longitude 0, UTC is close to solar time.
SITE = Site(45.0, 0.0, 0.0)
MIDNIGHT_S = datetime(2026, 6, 21, tzinfo=UTC).timestamp()


class Figure(NamedTuple):
    """A measured value and its upper limit."""

    name: str
    value: float
    limit: float
    detail: str = ""
