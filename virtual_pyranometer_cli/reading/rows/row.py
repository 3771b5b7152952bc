"""A row of readings, and where its values come from."""

from collections.abc import Mapping
from typing import NamedTuple

from custom_components.virtual_pyranometer.engine import Channel


class Row(NamedTuple):
    """The values that the files hold for one time."""

    time: str
    """In ISO 8601, with an offset."""
    time_s: float
    """For an hourly mean, this is the middle of the hour, and `time` is its stamp."""
    readings: list[tuple[int, Channel, float | None]]
    """Pair index, channel and value. None means "no value"; empty cells are omitted."""
    true_ghi: float | None
    other: float | None
    """The value in the column that was passed to `require_other`."""
    witnesses: Mapping[str, float | None]
    """The light and the cloud cover by column name. None and empty are as above."""


class RigColumn(NamedTuple):
    """A column that feeds one channel of one pair."""

    at: int
    factor: float
    shift: float
    pair: int
    channel: Channel
