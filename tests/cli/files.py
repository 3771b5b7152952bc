"""Writes series of (Unix time, value) in the layouts that the command line reads."""

from datetime import UTC, datetime


def iso(time_s):
    return datetime.fromtimestamp(time_s, UTC).isoformat(timespec="milliseconds")


def download(**entities):
    return "entity_id,state,last_changed\n" + "".join(
        f"sensor.{name},{value},{iso(time_s).replace('+00:00', 'Z')}\n"
        for name, series in entities.items()
        for time_s, value in series
    )


def wide(**columns):
    rows = (
        [iso(cells[0][0]), *(str(value) for _, value in cells)]
        for cells in zip(*columns.values(), strict=True)
    )
    return "\n".join(map(",".join, [["time", *columns], *rows]))
