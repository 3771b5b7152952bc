"""What a record's pyranometer measured, and which of its rows are scored."""

from dataclasses import dataclass
from datetime import datetime
from math import isinf, nan

import numpy as np
from numpy.typing import NDArray

from .errors import ScoreError
from .index import Record
from .rows import read_rows
from .sun import DAY_S, Floats, elevation_deg

_LOWEST_SCORED_DEG = 5
_NIGHT_DEG = -6  # The end of civil twilight.
_NO_VALUE = ("", "unavailable", "unknown")


@dataclass(frozen=True)
class Truth:
    """Each array has one value for each row of the record."""

    time_s: Floats
    ghi: Floats
    """NaN where the pyranometer has no value."""
    solar_day: Floats
    is_scored: NDArray[np.bool_]
    is_night: NDArray[np.bool_]


def read_truth(record: Record) -> Truth:
    """Return the truth of a record, or raise ScoreError if it cannot be scored."""
    times: list[float] = []
    values: list[float] = []
    for line, row in read_rows(record.path):
        try:
            times.append(_unix_time(row["time"]))
            values.append(_irradiance(row["ghi"]))
        except ValueError as error:
            raise ScoreError(f"{record.path}, line {line}: {error}") from error
        if len(times) > 1 and times[-1] < times[-2]:
            raise ScoreError(
                f"{record.path}, line {line}: {row['time']} is earlier than the row "
                "before; sort the rows by time"
            )
    if not times:
        raise ScoreError(f"{record.path} has no rows")
    time_s, ghi = np.array(times), np.array(values)
    elevation = elevation_deg(time_s, record.latitude, record.longitude)
    is_warm = time_s >= time_s[0] + record.warm_up_hours * 3600
    is_scored = is_warm & (elevation > _LOWEST_SCORED_DEG) & ~np.isnan(ghi)
    if not is_warm.any():
        raise ScoreError(
            f"{record.path} spans {(time_s[-1] - time_s[0]) / 3600:.1f} hours, which "
            f"is less than its warm_up_hours of {record.warm_up_hours}"
        )
    if ghi[is_scored].sum() <= 0:
        raise ScoreError(
            f"{record.path} has no ghi above 0 with the sun above {_LOWEST_SCORED_DEG}°"
            " after the warm-up; check that column, the place and the UTC offset"
        )
    solar_day = (time_s + record.longitude * DAY_S / 360) // DAY_S
    return Truth(time_s, ghi, solar_day, is_scored, elevation < _NIGHT_DEG)


def _unix_time(cell: str) -> float:
    try:
        time = datetime.fromisoformat(cell)
    except ValueError:
        raise ValueError(f"the time {cell!r} is not in ISO 8601") from None
    if time.tzinfo is None:
        raise ValueError(f"the time {cell!r} has no UTC offset")
    return time.timestamp()


def _irradiance(cell: str) -> float:
    try:
        value = nan if cell.strip() in _NO_VALUE else float(cell)
    except ValueError:
        raise ValueError(f"the ghi {cell!r} is not a number") from None
    if isinf(value):
        raise ValueError(f"the ghi {cell!r} is not finite")
    return value
