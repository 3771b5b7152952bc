"""The commands and their flags."""

import argparse
from collections.abc import Callable, Iterable
from pathlib import Path

from custom_components.virtual_pyranometer.engine import (
    BOUNDS,
    Absorber,
    Disc,
    Material,
    Method,
    Surface,
)
from custom_components.virtual_pyranometer.engine.daylight.orientations import (
    SkyModelName,
)
from custom_components.virtual_pyranometer.engine.intake.channels import TYPE_K_UV_K
from custom_components.virtual_pyranometer.engine.intake.settings import check_bounds

from .file_flags import add_file_flags

PROGRAM = "virtual-pyranometer"
PAIR_FLAGS = (
    "absorber",
    "pair",
    "tilt",
    "azimuth",
    "guide_build",
    "time_constant",
    "offset",
    "sensitivity",
    "disc",
    "method",
    "gain",
    "calibration",
)
"""Replay's flags that need thermometers."""
LIGHT_FLAGS = ("light_tilt", "light_azimuth")
"""Replay's flags that need a light column."""

_DEFAULTS = {"method": Method.ADAPTIVE, "sensitivity": TYPE_K_UV_K}


def parser() -> argparse.ArgumentParser:
    """Return the parser. It stores the name of the chosen command in `command`."""
    main = argparse.ArgumentParser(
        prog=PROGRAM, description="Solar irradiance from two thermometers."
    )
    commands = main.add_subparsers(required=True, metavar="COMMAND", dest="command")
    for name, add_flags, summary in (
        (
            "replay",
            _add_replay_flags,
            "estimate irradiance from CSV or .xlsx files of readings",
        ),
        (
            "calibrate",
            _add_calibrate_flags,
            "fit a rig or a cheap sensor to a real pyranometer",
        ),
        (
            "orientations",
            _add_orientations_flags,
            "print the energy by tilt and azimuth",
        ),
    ):
        description = f"{summary[0].upper()}{summary[1:]}."
        add_flags(commands.add_parser(name, help=summary, description=description))
    return main


def given(args: argparse.Namespace, names: Iterable[str]) -> list[str]:
    """Return the flags among `names` that do not have their default value."""
    return [
        _flag(name)
        for name in names
        if (value := getattr(args, name)) is not False
        and value not in (None, _DEFAULTS.get(name))
    ]


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _add_replay_flags(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "input",
        type=Path,
        nargs="+",
        metavar="IN.csv",
        help="columns time, reference_temperature, flux_temperature; optionally "
        "humidity, pressure, wind_speed, cloud_coverage, light, and a real "
        "pyranometer's ghi to score against; light can also replace the temperatures. "
        "Several files are joined by time",
    )
    _add_rig_flags(command)
    _add_choice(command, "method", Method.ADAPTIVE, "how to estimate")
    _add_number(command, "gain", "W_M2_K", "irradiance per kelvin, if you know it")
    _add_number(
        command, "light_tilt", "DEG", "of the light sensor or panels (default: learned)"
    )
    _add_number(
        command,
        "light_azimuth",
        "DEG",
        "that the light sensor or panels face (default: learned)",
    )
    command.add_argument(
        "--calibration", type=Path, metavar="FILE", help="what `calibrate` wrote"
    )
    command.add_argument(
        "--surface",
        type=_surface,
        action="append",
        default=[],
        metavar="NAME:TILT:AZIMUTH",
        help="add a column for a plane, such as south:90:180; may be repeated",
    )
    command.add_argument(
        "--output",
        type=Path,
        metavar="OUT.csv",
        help="where to write the estimates (default: standard output)",
    )


def _add_calibrate_flags(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "input",
        type=Path,
        nargs="+",
        metavar="IN.csv",
        help="the columns of `replay`, with the real pyranometer's ghi",
    )
    _add_rig_flags(command)
    command.add_argument(
        "--sensor",
        metavar="COLUMN",
        help="calibrate the irradiance sensor in this column, and no thermometers",
    )
    command.add_argument(
        "--output", type=Path, metavar="FILE", required=True, help="the JSON to write"
    )
    command.set_defaults(method=Method.ADAPTIVE, gain=None)


def _add_rig_flags(command: argparse.ArgumentParser) -> None:
    _add_site_flags(command, "from the pressure")
    command.add_argument(
        "--absorber",
        choices=[shape.value for shape in Absorber],
        help="shape of the black body (default: flat, or the calibration's)",
    )
    command.add_argument(
        "--pair",
        type=int,
        metavar="N",
        help="use only this pair of a file with numbered columns, such as "
        "flux_temperature_2",
    )
    _add_number(
        command, "tilt", "DEG", "of the absorber: 0 is level (default: learned)"
    )
    _add_number(
        command, "azimuth", "DEG", "that it faces: 180 is south (default: learned)"
    )
    command.add_argument(
        "--guide-build",
        action="store_true",
        help="the absorber is the build guide's disc under a dome",
    )
    command.add_argument(
        "--hazy", action="store_true", help="dust, smog or smoke often dims the sky"
    )
    _add_number(command, "time_constant", "S", "lag of the absorber, if you know it")
    _add_number(
        command, "offset", "K", "flux minus reference in the dark, if you know it"
    )
    _add_number(
        command, "sensitivity", "UV_K", "of thermocouple_voltage (default: type K)"
    )
    add_file_flags(command)
    command.add_argument(
        "--disc",
        type=_disc,
        metavar="DIAMETER:THICKNESS:MATERIAL:GAP",
        help="a disc under glass to start learning from, such as 20:0.1:aluminium:10",
    )
    command.add_argument(
        "--plot",
        type=Path,
        metavar="OUT.png",
        help="also draw the time series, the scatter and the residuals",
    )


def _add_orientations_flags(command: argparse.ArgumentParser) -> None:
    _add_site_flags(command, "0")
    command.add_argument(
        "--month",
        type=int,
        choices=range(1, 13),
        metavar="1..12",
        help="one month (default: the year)",
    )
    _add_choice(
        command, "model", SkyModelName.PEREZ, "how light is spread over the sky"
    )
    command.add_argument(
        "--clouds",
        type=Path,
        nargs="+",
        metavar="IN.csv",
        help="columns time and ghi, as replay writes them (default: clear sky)",
    )
    command.add_argument(
        "--plot", type=Path, metavar="OUT.png", help="also draw a heat map"
    )
    add_file_flags(command)


def _add_site_flags(command: argparse.ArgumentParser, default_elevation: str) -> None:
    _add_number(command, "latitude", "DEG", "degrees north", required=True)
    _add_number(command, "longitude", "DEG", "degrees east", required=True)
    _add_number(
        command, "elevation", "M", f"above sea level (default: {default_elevation})"
    )


def _add_choice(
    command: argparse.ArgumentParser,
    name: str,
    default: Method | SkyModelName,
    text: str,
) -> None:
    command.add_argument(
        f"--{name}",
        choices=[choice.value for choice in type(default)],
        default=default.value,
        help=f"{text} (default: %(default)s)",
    )


def _add_number(
    command: argparse.ArgumentParser,
    name: str,
    unit: str,
    text: str,
    *,
    required: bool = False,
) -> None:
    command.add_argument(
        _flag(name), type=_bounded(name), metavar=unit, help=text, required=required
    )


def _bounded(name: str) -> Callable[[str], float]:
    low, high = BOUNDS[name.removeprefix("light_")]

    def number(text: str) -> float:
        if not low <= (value := float(text)) <= high:
            raise argparse.ArgumentTypeError(f"{text} is not between {low} and {high}")
        return value

    return number


def _surface(text: str) -> Surface:
    name, *angles = text.rsplit(":", 2)
    try:
        tilt, azimuth = map(float, angles)
    except ValueError:
        name = ""
    if not name.strip():
        raise argparse.ArgumentTypeError(
            f"{text!r} is not NAME:TILT:AZIMUTH, such as south:90:180"
        )
    try:
        return Surface(name.strip(), tilt, azimuth)
    except ValueError as error:
        raise argparse.ArgumentTypeError(f"{text!r}: {error}") from None


def _disc(text: str) -> Disc:
    try:
        diameter, thickness, material, gap = text.split(":")
        disc = Disc(float(diameter), float(thickness), Material(material), float(gap))
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"{text!r} is not DIAMETER:THICKNESS:MATERIAL:GAP, "
            f"in mm and one of {', '.join(Material)}"
        ) from None
    try:
        check_bounds(disc)
    except ValueError as error:
        raise argparse.ArgumentTypeError(f"{text!r}: {error}") from None
    return disc
