"""The flags that say how to read a file."""

import argparse
from collections.abc import Callable, Collection
from datetime import tzinfo
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from custom_components.virtual_pyranometer.engine.intake.channels import TYPE_K_UV_K

from .reading.cells import fixed_zone
from .reading.headings import TIME, Heading, plain
from .reading.hints import Stamp
from .reading.units import ALL_UNITS


def add_file_flags(command: argparse.ArgumentParser) -> None:
    """Add the flags for the times, the column names and the units."""
    command.set_defaults(sensitivity=TYPE_K_UV_K)
    group = command.add_argument_group("reading the file")
    group.add_argument(
        "--timezone",
        type=_zone,
        metavar="ZONE",
        help="of times without an offset, such as Europe/Paris, UTC or +02:00",
    )
    group.add_argument(
        "--date-order",
        choices=["dmy", "mdy"],
        help="of dates such as 06/07/2026, if the file does not show it",
    )
    group.add_argument(
        "--hourly-means",
        choices=[stamp.value for stamp in Stamp],
        help="whether they are stamped with the start or the end of their hour "
        "(default: none, except in a history download, whose readings show it)",
    )
    for name, value, columns, example in (
        (
            "column",
            "ITS_NAME",
            (TIME, *ALL_UNITS),
            "flux_temperature=sensor.black_ball, or =FILE:HEADING",
        ),
        ("unit", "UNIT", tuple(ALL_UNITS), "wind_speed=km/h"),
    ):
        group.add_argument(
            f"--{name}",
            type=_assignment(columns),
            action="append",
            default=[],
            metavar=f"COLUMN={value}",
            help=f"such as {example}; may be repeated",
        )


def _zone(text: str) -> tzinfo:
    try:
        return fixed_zone(text) or ZoneInfo(text)
    except (OSError, ValueError, ZoneInfoNotFoundError):
        raise argparse.ArgumentTypeError(
            f"{text!r} is no zone such as Europe/Paris or +02:00 "
            "(on Windows, names need `pip install tzdata`)"
        ) from None


def _assignment(columns: Collection[str]) -> Callable[[str], tuple[str, str]]:
    def parse(text: str) -> tuple[str, str]:
        name, _, value = text.partition("=")
        if not value.strip() or Heading(plain(name)).quantity not in columns:
            raise argparse.ArgumentTypeError(
                f"{text!r} must be one of {', '.join(columns)}, then = and a value"
            )
        return plain(name), value.strip()

    return parse
