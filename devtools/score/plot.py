"""Draws a run's estimates beside the truth."""

from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure
import numpy as np

from .figures import Figures
from .replay import Estimates
from .runs import Run
from .sun import DAY_S, Floats
from .truth import Truth

_CLOSE_UP_DAYS = 3
_ESTIMATE, _TRUTH = "tab:orange", "#222222"
_GAP_STEPS = 5  # A line is broken where this many usual steps pass without a value.


def plot(
    path: Path, run: Run, truth: Truth, estimates: Estimates, figures: Figures
) -> None:
    """Draw the daily means, the last days in full, and a scatter of the scored rows."""
    held = estimates.at(truth.time_s)
    figure = Figure(figsize=(13, 8), layout="constrained")
    axes = figure.subplot_mosaic(
        [["close", "close"], ["days", "scatter"]], width_ratios=[2, 1]
    )
    figure.suptitle(
        f"{run.name} ({run.record.kind}): error {figures['MAE %']:.1f} %, bias "
        f"{figures['bias %']:+.1f} %, the interval holds {figures['covered %']:.0f} %",
        parse_math=False,
    )
    _close_up(axes["close"], truth, held)
    _days(axes["days"], truth, held)
    _scatter(axes["scatter"], truth, held)
    figure.savefig(path, dpi=110)


def _close_up(axes: Axes, truth: Truth, held: Estimates) -> None:
    days = np.unique(truth.solar_day[truth.is_scored])[-_CLOSE_UP_DAYS:]
    shown = np.isin(truth.solar_day, days) & ~np.isnan(truth.ghi)
    time_s = truth.time_s[shown]
    steps = np.diff(time_s)
    usual = np.median(steps) if len(steps) else 0
    gaps = np.flatnonzero(steps > _GAP_STEPS * usual) + 1
    true, ghi, half = (
        np.insert(each[shown], gaps, np.nan)
        for each in (truth.ghi, held.ghi, held.uncertainty)
    )
    dates = np.insert(time_s, gaps, time_s[gaps]) / DAY_S
    axes.fill_between(
        dates,
        np.maximum(ghi - half, 0),
        ghi + half,
        color=_ESTIMATE,
        alpha=0.25,
        linewidth=0,
        label="90 % interval",
    )
    _lines(axes, dates, true, ghi, "-")
    axes.set_title("The last scored days")


def _days(axes: Axes, truth: Truth, held: Estimates) -> None:
    scored = truth.is_scored
    days, day = np.unique(truth.solar_day[scored], return_inverse=True)
    true, ghi = (
        np.bincount(day, each[scored]) / np.bincount(day)
        for each in (truth.ghi, held.ghi)
    )
    _lines(axes, days, true, ghi, ".-")
    axes.set_xlim(days[0] - 1, days[-1] + 1)
    axes.set_title("Each day's mean of the scored rows")


def _lines(axes: Axes, dates: Floats, true: Floats, ghi: Floats, style: str) -> None:
    """Draw both series over `dates`, which are days since 1970."""
    axes.plot(dates, true, style, color=_TRUTH, linewidth=0.8, label="Truth")
    axes.plot(dates, ghi, style, color=_ESTIMATE, linewidth=0.8, label="Estimate")
    locator = AutoDateLocator(minticks=2)  # type: ignore[no-untyped-call]
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(ConciseDateFormatter(locator))  # type: ignore[no-untyped-call]
    axes.set(xlabel="UTC", ylabel="GHI (W/m²)")
    axes.set_ylim(0, 1.1 * axes.get_ylim()[1])
    axes.legend()


def _scatter(axes: Axes, truth: Truth, held: Estimates) -> None:
    true, ghi, half = (
        each[truth.is_scored] for each in (truth.ghi, held.ghi, held.uncertainty)
    )
    is_held = np.abs(ghi - true) <= half
    for rows, colour, label in (
        (is_held, _ESTIMATE, "Within the interval"),
        (~is_held, "tab:blue", "Outside it"),
    ):
        axes.scatter(true[rows], ghi[rows], 4, colour, alpha=0.5, lw=0, label=label)
    top = 1.05 * max(true.max(), ghi.max())
    axes.plot([0, top], [0, top], color=_TRUTH, linewidth=0.8)
    axes.set(xlim=(0, top), ylim=(0, top), aspect="equal", title="The scored rows")
    axes.set(xlabel="Truth (W/m²)", ylabel="Estimate (W/m²)")
    axes.legend(loc="upper left", markerscale=3)
