"""Runs a command, and turns errors into one line and an exit code."""

from argparse import Namespace
from collections.abc import Sequence
import os
import sys

from custom_components.virtual_pyranometer.engine import (
    Absorber,
    LightSettings,
    Method,
    Settings,
    Site,
)
from custom_components.virtual_pyranometer.engine.daylight.orientations import (
    SkyModelName,
)
from custom_components.virtual_pyranometer.engine.reference.certificate import (
    SensorCertificate,
)

from .arguments import LIGHT_FLAGS, PAIR_FLAGS, PROGRAM, given, parser
from .calibrate import calibrate
from .certificate_file import read_certificate
from .correct import correct
from .errors import CommandError
from .memory import clean_memory_errors
from .orientations import orientations
from .output import check_not_overwritten
from .reading.hints import Hints, Stamp
from .replay import replay

_EXIT_INTERRUPTED = 130  # The shell's convention: 128 plus the number of SIGINT.


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit code."""
    args = parser().parse_args(arguments)
    try:
        with clean_memory_errors():
            _run(args)
    except CommandError as error:
        # The message may quote a heading that has a line break or a terminal's codes.
        message = "".join(c if c.isprintable() else " " for c in str(error))
    except MemoryError:
        message = "out of memory; use a shorter period, or allow more memory"
    except ImportError as error:  # A library that loads late may find no memory.
        message = f"cannot load a library: {' '.join(str(error).split())}"
    except BrokenPipeError:
        # The next program closed the pipe, as `head` does. Redirect the output, so
        # that the flush at exit does not fail too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except KeyboardInterrupt:
        return _EXIT_INTERRUPTED
    else:
        return 0
    # Only here has the error let go of all that the command held in memory.
    print(f"{PROGRAM}: {message}", file=sys.stderr)
    return 1


def _run(args: Namespace) -> None:
    site = Site(args.latitude, args.longitude, args.elevation)
    if args.command == "orientations":
        orientations(
            site,
            args.month,
            SkyModelName(args.model),
            args.clouds,
            args.plot,
            _hints(args),
        )
    elif args.command == "calibrate":
        calibrate(
            args.input,
            args.output,
            site,
            _settings(args, Absorber.FLAT),
            hints=_hints(args),
            sensor=args.sensor,
            plot=args.plot,
            pair=args.pair,
        )
    else:
        _replay(args, site)


def _replay(args: Namespace, site: Site) -> None:
    certificate = None
    if args.calibration is not None:
        check_not_overwritten([args.calibration], args.output)
        certificate = read_certificate(args.calibration)
        if args.method == Method.FIXED or args.gain is not None:
            raise CommandError("--calibration cannot go with --method=fixed or --gain")
    if isinstance(certificate, SensorCertificate):
        if args.surface or args.plot:
            raise CommandError("a sensor's calibration takes no --surface or --plot")
        if flags := given(args, LIGHT_FLAGS):
            raise CommandError(f"a sensor's calibration takes no {' or '.join(flags)}")
        correct(args.input, args.output, site, certificate, _hints(args))
        return
    settings = _settings(args, certificate.absorber if certificate else Absorber.FLAT)
    if certificate and certificate.absorber is not settings.absorber:
        raise CommandError(
            f"{args.calibration} is for a {certificate.absorber} absorber, "
            f"not a {settings.absorber} one"
        )
    replay(
        args.input,
        args.output,
        site,
        settings,
        args.surface,
        hints=_hints(args),
        light_settings=LightSettings(args.light_tilt, args.light_azimuth, args.hazy),
        pair_flags=given(args, PAIR_FLAGS),
        light_flags=given(args, LIGHT_FLAGS),
        certificate=certificate,
        plot=args.plot,
        pair=args.pair,
    )


def _hints(args: Namespace) -> Hints:
    return Hints(
        args.timezone,
        None if args.date_order is None else args.date_order == "dmy",
        dict(args.column),
        dict(args.unit),
        args.sensitivity,
        None if args.hourly_means is None else Stamp(args.hourly_means),
    )


def _settings(args: Namespace, default_absorber: Absorber) -> Settings:
    return Settings(
        Absorber(args.absorber or default_absorber),
        Method(args.method),
        args.gain,
        args.time_constant,
        args.offset,
        disc=args.disc,
        tilt=args.tilt,
        azimuth=args.azimuth,
        guide_build=args.guide_build,
        hazy=args.hazy,
    )
