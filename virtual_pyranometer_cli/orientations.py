"""The `orientations` command: energy by tilt and azimuth."""

from calendar import month_name
from collections.abc import Sequence
from pathlib import Path

from custom_components.virtual_pyranometer.engine import Site
from custom_components.virtual_pyranometer.engine.daylight.clouds_of_record import (
    RecordedClouds,
)
from custom_components.virtual_pyranometer.engine.daylight.orientations import (
    AZIMUTHS,
    TILTS,
    Orientation,
    Period,
    SkyModelName,
)

from .errors import CommandError
from .plots import check_plottable, figure
from .reading.hints import Hints
from .reading.reader import open_readings
from .reading.units import GHI

_COMPASS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")

# The heat map's grid and appearance. Fine enough for smooth contours.
_MAP_TILT_STEP_DEG = 2
_MAP_AZIMUTH_STEP_DEG = 5
_MAP_COLOUR_LEVELS = 16
_MAP_WIDTH_IN = 8
_MAP_HEIGHT_IN = 4


def orientations(
    site: Site,
    month: int | None,
    model: SkyModelName,
    clouds_files: Sequence[Path] | None,
    plot: Path | None,
    hints: Hints,
) -> None:
    """Print the table and the best orientation."""
    if plot is not None:
        check_plottable(plot)
    clouds = None if clouds_files is None else _read_clouds(clouds_files, site, hints)
    period = Period(site, month, model, clouds)
    title = f"kWh/m2 in {'a year' if month is None else month_name[month]}, " + (
        "clear sky"
        if clouds is None
        else f"recorded clouds ({clouds.days_in_season} of {period.days} days)"
    )
    best = period.best()
    print(title)
    bearings = zip(AZIMUTHS, _COMPASS, strict=True)
    print("tilt" + "".join(f"{f'{a} {name}':>9}" for a, name in bearings))
    for tilt, row in zip(TILTS, period.energy(TILTS, AZIMUTHS), strict=True):
        print(f"{tilt:4}" + "".join(f"{energy:9.1f}" for energy in row))
    print(f"Best: tilt {best.tilt}, azimuth {best.azimuth}, {best.energy_kwh_m2:.1f}")
    if plot is not None:
        _heat_map(plot, period, best, title.replace("m2", "m²"))


def _read_clouds(paths: Sequence[Path], site: Site, hints: Hints) -> RecordedClouds:
    with open_readings(paths, site, hints) as rows:
        rows.require(GHI)
        clouds = RecordedClouds(
            site,
            ((row.time_s, row.true_ghi) for row in rows if row.true_ghi is not None),
        )
    if not len(clouds):
        raise CommandError(
            f"{rows.name} has no day with three hours of daylight at this site"
        )
    return clouds


def _heat_map(path: Path, period: Period, best: Orientation, title: str) -> None:
    tilts = range(0, 91, _MAP_TILT_STEP_DEG)
    azimuths = range(0, 361, _MAP_AZIMUTH_STEP_DEG)
    with figure(path, _MAP_WIDTH_IN, _MAP_HEIGHT_IN) as drawing:
        axes = drawing.subplots()
        energy = period.energy(tilts, azimuths)
        contours = axes.contourf(
            azimuths, tilts, energy, levels=_MAP_COLOUR_LEVELS, cmap="inferno"
        )
        drawing.colorbar(contours, label="kWh/m²")
        axes.plot(best.azimuth, best.tilt, "o", mfc="white", mec="black", clip_on=False)
        axes.set_xticks(range(0, 361, 45), [*_COMPASS, "N"])
        axes.set(title=title, xlabel="Azimuth", ylabel="Tilt (°)")
