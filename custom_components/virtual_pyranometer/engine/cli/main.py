"""Runs a command, and turns errors into one line and an exit code."""

from argparse import Namespace
from collections.abc import Sequence
import os
import sys

from ..daylight.orientations import SkyModelName
from ..estimator.inputs import Method, Settings, Site
from ..physics.absorber import Absorber
from .arguments import PROGRAM, parser
from .errors import CommandError
from .orientations import orientations
from .replay import replay

_EXIT_INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit code."""
    args = parser().parse_args(arguments)
    try:
        _run(args)
    except CommandError as error:
        print(f"{PROGRAM}: {error}", file=sys.stderr)
        return 1
    except BrokenPipeError:
        # The reader has had enough, as `head` does. Silence the flush at exit too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        return _EXIT_INTERRUPTED
    return 0


def _run(args: Namespace) -> None:
    site = Site(args.latitude, args.longitude, args.elevation)
    if args.command == "orientations":
        orientations(site, args.month, SkyModelName(args.model), args.clouds, args.plot)
        return
    settings = Settings(
        Absorber(args.absorber),
        Method(args.method),
        args.gain,
        args.time_constant,
        args.offset,
    )
    replay(args.input, args.output, site, settings, args.surface)
