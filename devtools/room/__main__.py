"""Prints what a blind's rule costs in heating, and saves in overheating, in a year."""

import argparse
from pathlib import Path
import sys

from .model import ALWAYS, DEFAULTS, run
from .weather import Moment, recorded_year, simulated_year

_HEADER = """\
| Weather | Window | Rule | Heating, over no blind | Overheating removed | Travels |
|---|---|---|---|---|---|"""


def _print_rows(name: str, weather: list[Moment]) -> None:
    for facing, azimuth in {"south": 180, "west": 270}.items():
        bare, always = run(weather, azimuth, None), run(weather, azimuth, ALWAYS)
        most_kh = bare.overheating_kh - always.overheating_kh
        for rule, result in {
            "always": always,
            "season": run(weather, azimuth, DEFAULTS),
            "season and room": run(weather, azimuth, DEFAULTS, has_thermometer=True),
        }.items():
            more = _percent(result.heating_kwh - bare.heating_kwh, bare.heating_kwh)
            removed = _percent(bare.overheating_kh - result.overheating_kh, most_kh)
            cells = (name, facing, rule, more, removed, str(result.travels))
            print(f"| {' | '.join(cells)} |")


def _percent(part: float, whole: float) -> str:
    return f"{100 * part / whole:.1f} %" if whole else "–"


def main() -> None:
    """Print a table for the simulator's weather, or for each file."""
    parser = argparse.ArgumentParser(prog="scripts/room", description=__doc__)
    parser.add_argument(
        "files",
        nargs="*",
        type=Path,
        help="CSV files with time, ghi and air_temperature, and an index.json beside "
        "them that gives latitude, longitude and elevation under each file's name",
    )
    files = parser.parse_args().files
    print(_HEADER)
    if not files:
        _print_rows("simulated", simulated_year())
    for path in files:
        try:
            weather = recorded_year(path)
        except KeyError as error:
            sys.exit(f"{path} or its index.json has no {error}")
        except (OSError, ValueError) as error:
            sys.exit(f"Cannot read {path}: {error}")
        _print_rows(path.name.partition(".")[0], weather)


main()
