"""Figures, drawn with matplotlib if it is installed."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
import io
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from custom_components.virtual_pyranometer.engine.learning.arrays import Floats

from .errors import CommandError
from .output import replace_file

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FORMATS = ("png", "svg", "pdf")
_MOST_POINTS = 40_000  # It limits the memory and the time to draw.

# The sizes suit a screen.
_DPI = 110
_WIDTH_IN = 11
_ONE_ROW_HEIGHT_IN = 4
_TWO_ROWS_HEIGHT_IN = 7.5
_LINE_WIDTH_PT = 0.7
_MARKER_SIZE_PT = 2
_MARKER_OPACITY = 0.4

# A line is interrupted where the time between two points exceeds this many median
# steps. A shorter median step counts as _SHORTEST_STEP_S.
_GAP_STEPS = 10
_SHORTEST_STEP_S = 60


def check_plottable(path: Path) -> None:
    """Raise CommandError if the plot cannot be made. Call this before long work."""
    if path.suffix.lower().removeprefix(".") not in _FORMATS:
        raise CommandError(f"cannot plot to {path}: it must end in .png, .svg or .pdf")
    if not path.parent.is_dir():
        raise CommandError(f"cannot write {path}: no such folder")
    _new_figure(1, 1)


@contextmanager
def figure(path: Path, width_in: float, height_in: float) -> Iterator["Figure"]:
    """Yield an empty figure, and save it afterwards."""
    drawing = _new_figure(width_in, height_in)
    yield drawing
    image = io.BytesIO()
    drawing.savefig(image, format=path.suffix[1:].lower(), dpi=_DPI)
    image.seek(0)
    try:
        replace_file(path, image)
    except OSError as error:
        raise CommandError(f"cannot write {path}: {error.strerror}") from error


def plot_against_pyranometer(
    path: Path, time_s: Floats, truth: Floats, estimates: Mapping[str, Floats]
) -> None:
    """Draw the time series and, with pyranometer values, the scatter and residuals."""
    has_truth = not np.isnan(truth).all()
    steps_s = np.diff(time_s, prepend=time_s[0])
    gaps = np.flatnonzero(
        steps_s > _GAP_STEPS * max(np.median(steps_s), _SHORTEST_STEP_S)
    )
    times = np.insert(time_s, gaps, time_s[gaps]).astype("datetime64[s]")
    with figure(
        path, _WIDTH_IN, _TWO_ROWS_HEIGHT_IN if has_truth else _ONE_ROW_HEIGHT_IN
    ) as drawing:
        # T is the time series, S the scatter plot and R the residuals.
        axes = drawing.subplot_mosaic("TT;SR" if has_truth else "T")
        lines = {"reference": truth, **estimates} if has_truth else estimates
        colours = dict(zip(reversed(list(estimates)), ("C1", "C0"), strict=False))
        for name, values in lines.items():
            with_gaps = np.insert(values, gaps, np.nan)
            axes["T"].plot(
                times,
                with_gaps,
                lw=_LINE_WIDTH_PT,
                label=name,
                c=colours.get(name, "k"),
            )
        axes["T"].set(xlabel="Time (UTC)", ylabel="GHI (W/m²)")
        axes["T"].legend(loc="upper right")
        if not has_truth:
            return
        for name, values in estimates.items():
            for key, y in (("S", values), ("R", values - truth)):
                axes[key].plot(
                    truth,
                    y,
                    ".",
                    ms=_MARKER_SIZE_PT,
                    alpha=_MARKER_OPACITY,
                    c=colours[name],
                )
        axes["S"].axline((0, 0), slope=1, c="k", lw=_LINE_WIDTH_PT)
        axes["R"].axhline(0, c="k", lw=_LINE_WIDTH_PT)
        axes["S"].set(xlabel="Reference (W/m²)", ylabel="Estimate (W/m²)")
        axes["R"].set(xlabel="Reference (W/m²)", ylabel="Residual (W/m²)")


class Trace:
    """The points to plot. Every second one is dropped whenever there are too many."""

    def __init__(self) -> None:
        self._points: list[tuple[float, float | None, float | None]] = []
        self._count, self._stride = 0, 1

    def add(self, time_s: float, truth: float | None, estimate: float | None) -> None:
        """Add the values of one row."""
        if not self._count % self._stride:
            self._points.append((time_s, truth, estimate))
        self._count += 1
        if len(self._points) > _MOST_POINTS:
            self._points, self._stride = self._points[::2], 2 * self._stride

    def plot(self, path: Path) -> None:
        """Draw the points, and save the figure."""
        time_s, truth, estimate = np.array(self._points, dtype=float).T
        plot_against_pyranometer(path, time_s, truth, {"estimate": estimate})


def _new_figure(width_in: float, height_in: float) -> "Figure":
    try:
        from matplotlib.figure import Figure  # noqa: PLC0415
    except ModuleNotFoundError as error:
        raise CommandError("--plot needs matplotlib: pip install matplotlib") from error
    return Figure((width_in, height_in), layout="constrained")
