"""Parses the command line, and turns errors into one line and an exit code."""

import argparse
from collections.abc import Callable, Sequence
import os
from pathlib import Path
import sys

from ..estimator.inputs import BOUNDS, Method, Settings, Site
from ..physics.absorber import Absorber
from .errors import CommandError
from .replay import replay

_PROGRAM = "virtual-pyranometer"
_EXIT_INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit code."""
    args = _parser().parse_args(arguments)
    site = Site(args.latitude, args.longitude, args.elevation)
    settings = Settings(
        Absorber(args.absorber),
        Method(args.method),
        args.gain,
        args.time_constant,
        args.offset,
    )
    try:
        replay(args.input, args.output, site, settings)
    except CommandError as error:
        print(f"{_PROGRAM}: {error}", file=sys.stderr)
        return 1
    except BrokenPipeError:
        # The reader has had enough, as `head` does. Silence the flush at exit too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        return _EXIT_INTERRUPTED
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog=_PROGRAM, description="Solar irradiance from two thermometers."
    )
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    command = commands.add_parser(
        "replay",
        help="estimate irradiance from a CSV file of readings",
        description="Estimate irradiance from a CSV file of readings. "
        "With a ghi column, also score the estimate against it.",
    )
    command.add_argument(
        "input",
        type=Path,
        metavar="IN.csv",
        help="columns time, reference_temperature, flux_temperature; "
        "optionally humidity, pressure, wind_speed, ghi",
    )

    def number(name: str, unit: str, text: str, *, required: bool = False) -> None:
        flag = "--" + name.replace("_", "-")
        command.add_argument(
            flag, type=_bounded(name), metavar=unit, help=text, required=required
        )

    number("latitude", "DEG", "degrees north", required=True)
    number("longitude", "DEG", "degrees east", required=True)
    number("elevation", "M", "metres above sea level (default: from the pressure)")
    command.add_argument(
        "--absorber",
        choices=[absorber.value for absorber in Absorber],
        default=Absorber.FLAT.value,
        help="shape of the black body (default: %(default)s)",
    )
    command.add_argument(
        "--method",
        choices=[method.value for method in Method],
        default=Method.ADAPTIVE.value,
        help="how to estimate (default: %(default)s)",
    )
    number("gain", "W_M2_K", "irradiance per kelvin of warming, if you know it")
    number("time_constant", "S", "lag of the absorber in seconds, if you know it")
    number("offset", "K", "flux minus reference in the dark, if you know it")
    command.add_argument(
        "--output",
        type=Path,
        metavar="OUT.csv",
        help="where to write the estimates (default: standard output)",
    )
    return parser


def _bounded(name: str) -> Callable[[str], float]:
    low, high = BOUNDS[name]

    def number(text: str) -> float:
        if not low <= (value := float(text)) <= high:
            raise argparse.ArgumentTypeError(f"{text} is not between {low} and {high}")
        return value

    return number
