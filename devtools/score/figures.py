"""The figures by which estimates are judged. docs/records.md defines them in words."""

from collections.abc import Mapping, Sequence
from math import inf
from statistics import fmean

import numpy as np

from .replay import Estimates
from .runs import Run
from .truth import Truth

type Figures = dict[str, float]

SHOWN = (
    "MAE %", "MAE", "RMSE", "bias %", "daily %", "blinds %",
    "covered %", "width", "sure %", "misled %",
)  # fmt: skip
NIGHT = "night"
"""The largest estimate in the dark, in W/m². It is a check, and is not shown."""

_BLINDS_W_M2 = 300  # Adaptive Cover's default threshold.
_SURE_CONFIDENCE = 70
_FAR_OFF_W_M2, _FAR_OFF_SHARE = 60, 0.2


def measure(truth: Truth, estimates: Estimates) -> Figures:
    """Return the figures of one run."""
    held = estimates.at(truth.time_s)
    _, ghi, uncertainty, confidence = (each[truth.is_scored] for each in held)
    true = truth.ghi[truth.is_scored]
    error = ghi - true
    miss = np.abs(error)
    _, day = np.unique(truth.solar_day[truth.is_scored], return_inverse=True)
    is_sure = confidence >= _SURE_CONFIDENCE
    is_far_off = miss > _FAR_OFF_W_M2 + _FAR_OFF_SHARE * true
    figures = {
        "MAE %": 100 * miss.sum() / true.sum(),
        "MAE": miss.mean(),
        "RMSE": np.sqrt(np.mean(error**2)),
        "bias %": 100 * error.sum() / true.sum(),
        "daily %": 100 * np.abs(np.bincount(day, error)).sum() / true.sum(),
        "blinds %": 100 * np.mean((ghi > _BLINDS_W_M2) == (true > _BLINDS_W_M2)),
        "covered %": 100 * np.mean(miss <= uncertainty),
        "width": uncertainty.sum() / miss.sum() if miss.any() else inf,
        "sure %": 100 * is_sure.mean(),
        "misled %": 100 * np.mean(is_sure & is_far_off),
        NIGHT: np.abs(held.ghi[truth.is_night]).max(initial=0),
    }
    return {name: float(value) for name, value in figures.items()}


def mean(members: Sequence[Figures]) -> Figures:
    """Return the mean of several runs, in which each counts the same."""
    return {name: fmean(each[name] for each in members) for name in members[0]}


def group_means(
    runs: Sequence[Run], results: Mapping[str, Figures]
) -> dict[str, Figures]:
    """Return the mean of each group and variant in which every run has a result.

    The mean of a part would pass for that of the whole.
    """
    groups: dict[str, list[str]] = {}
    for run in runs:
        groups.setdefault(run.mean_name, []).append(run.name)
    return {
        group: mean([results[name] for name in names])
        for group, names in groups.items()
        if all(name in results for name in names)
    }
