"""What an estimator has learned, and its form for storage."""

from collections.abc import Mapping
from dataclasses import fields, replace
from math import inf, isfinite, isnan
from typing import Any, NamedTuple

from ..physics.absorber import Absorber
from .calibration import Baseline, Calibration, Defect
from .envelope import with_envelope
from .known_constants import KnownConstants
from .summary import Decay, HistorySummary, SummaryEntry
from .summary_columns import SummaryColumns

STATE_VERSION = 3
"""See `_ADDED` for what each version adds."""

_MAY_BE_ABSENT = ("humidity_percent", "breeze", "cloud_percent")
# A stored value outside its range is damaged. Wider than any real rig needs.
_RANGES = {
    "gain_w_m2k": (1, 2000),
    "gain_doubt": (0, 10),
    "time_constant_s": (0, 3600),
    "delay": (0, 5),
    "offset_k": (-200, 200),
    "cooling_k_m2_w": (0, 2),
    "usual_breeze": (0.1, 30),
    "wind_share": (0, 1),
    "daily_share": (0, 1),
    "growth_per_k": (0, 0.1),
    "cover_loss": (-0.5, 0.5),
    "lean": (-0.5, 0.5),
    "tilt_deg": (0, 180),
    "azimuth_deg": (0, 360),
    "scatter": (0.001, 1),
    "calibrated_s": (-1e10, 1e11),
    "clearest_gain_w_m2k": (0.01, 2000),
    "dimming": (0, 10),
    "jump": (0, 20),
    "misfit": (0, 1),
    "forecast_trust": (0, 1),
    "unit": (1e-9, 1e15),
    "ceiling": (0, 1e15),
    "lamp_w_m2": (0, 1e15),
}
_ADDED = {
    2: ("tilt_deg", "azimuth_deg", "possible_horizon_deg"),
    3: (
        "clearest_gain_w_m2k",
        "dimming",
        "jump",
        "misfit",
        "forecast_trust",
        "unit",
        "ceiling",
        "lamp_w_m2",
    ),
}
_MAY_BE_UNKNOWN = (
    "time_constant_s",
    "offset_k",
    "calibrated_s",
    "clearest_gain_w_m2k",
    "unit",
    "ceiling",
)
_STORED = [field.name for field in fields(Calibration) if field.compare]


class NewerVersionError(ValueError):
    """The data was written by a later release."""


class LearnedState(NamedTuple):
    """Everything that is kept across a restart."""

    known: KnownConstants | None = None
    """What the user had set when the constants were fitted."""
    calibration: Calibration = Calibration()
    summary: HistorySummary = HistorySummary()
    fitted_s: float | None = None

    def continues(self, earlier: "LearnedState") -> bool:
        """Tell if it has grown from an earlier state, and was not reset since."""
        old, new = earlier.summary.entries, self.summary.entries
        return bool(old and new) and new[0].time_s <= old[-1].time_s

    def reverted_to(self, earlier: "LearnedState") -> "LearnedState":
        """Return an earlier state, with the readings that have been added since.

        A new fit is due at once.
        """
        old, new = earlier.summary, self.summary
        last_s = new.entries[-1].time_s if new.entries else inf
        by_time = {x.time_s: x for x in old.entries + new.entries if x.time_s <= last_s}
        summary = HistorySummary(
            tuple(sorted(by_time.values())),
            tuple(dict.fromkeys(old.decays + new.decays)),
            old.confirmed,
        )
        return earlier._replace(summary=summary, fitted_s=None)


def to_json(state: LearnedState) -> dict[str, Any]:
    """Return plain data. Each row is one string, to stay compact when indented."""
    summary = state.summary
    return {
        "version": STATE_VERSION,
        "known": state.known and state.known._asdict(),
        "calibration": calibration_to_json(state.calibration),
        "fitted_s": state.fitted_s,
        "confirmed": summary.confirmed and _line(summary.confirmed),
        "entries": [_line(entry) for entry in summary.entries],
        "decays": [_line(decay) for decay in summary.decays],
    }


def from_json(data: Mapping[str, Any]) -> LearnedState:
    """Return the state that `to_json` wrote. Raises ValueError if it is damaged."""
    try:
        check_version(data["version"])
        known, confirmed, fitted_s = data["known"], data["confirmed"], data["fitted_s"]
        state = LearnedState(
            known
            and KnownConstants(**known | {"absorber": Absorber(known["absorber"])}),
            calibration_from_json(data["calibration"], data["version"]),
            HistorySummary(
                tuple(sorted(_entry(line) for line in data["entries"])),
                tuple(_decay(line) for line in data["decays"]),
                None if confirmed is None else _entry(confirmed),
            ),
            None if fitted_s is None else finite(fitted_s),
        )
    except (AttributeError, KeyError, OverflowError, TypeError) as error:
        raise ValueError(f"{type(error).__name__}: {error}") from error
    if state.known is None:
        return state
    # These are the entries that the last fit saw.
    until_s = inf if state.fitted_s is None else state.fitted_s - 1
    fitted = [entry for entry in state.summary.entries if entry.time_s < until_s]
    columns = SummaryColumns.of(fitted, state.known.longitude)
    return state._replace(
        calibration=with_envelope(state.calibration, columns, state.known)
    )


def check_version(version: object) -> None:
    """Raise ValueError unless this release can read a version."""
    if version not in range(1, STATE_VERSION + 1):
        is_newer = isinstance(version, int) and version > STATE_VERSION
        raise (NewerVersionError if is_newer else ValueError)(
            f"it has version {version!r:.20}; this release reads 1 to {STATE_VERSION}"
        )


def _line(row: tuple[float, ...]) -> str:
    return ",".join(f"{value:.12g}" for value in row)


def finite(value: float | str) -> float:
    """Return a number, or raise ValueError."""
    if not isfinite(number := float(value)):
        raise ValueError(f"{value!r} is no finite number")
    return number


def _entry(line: str) -> SummaryEntry:
    entry = SummaryEntry(*map(float, line.split(",")))
    for name, value in entry._asdict().items():
        if not (name in _MAY_BE_ABSENT and isnan(value)):
            finite(value)
    if min(entry.duration_s, entry.density_factor) <= 0 or entry.clear_ghi < 0:
        raise ValueError(f"impossible entry {line!r}")
    return entry


def _decay(line: str) -> Decay:
    decay = Decay(*map(finite, line.split(",")))
    if decay.interval_s <= 0 or not decay.step_k:
        raise ValueError(f"impossible decay {line!r}")
    return decay


def oldest_version(calibration: Calibration) -> int:
    """Return the oldest version of the format that can hold a calibration."""
    return next(
        version
        for version in range(1, STATE_VERSION + 1)
        if replace(calibration, **_added_after(version)) == calibration
    )


def _added_after(version: int) -> dict[str, Any]:
    """Return the constants that a version lacks, with the values that it implies."""
    later = (names for since, names in _ADDED.items() if since > version)
    return {name: getattr(Calibration(), name) for names in later for name in names}


def calibration_to_json(
    calibration: Calibration, version: int = STATE_VERSION
) -> dict[str, Any]:
    """Return plain data."""
    data = {name: getattr(calibration, name) for name in _STORED} | {
        "baseline": calibration.baseline._asdict(),
        "horizon_deg": list(calibration.horizon_deg),
        "possible_horizon_deg": list(calibration.possible_horizon_deg),
        "clear_days": list(calibration.clear_days),
    }
    lacking = _added_after(version)
    return {name: value for name, value in data.items() if name not in lacking}


def calibration_from_json(data: Mapping[str, Any], version: int) -> Calibration:
    """Return the constants that `calibration_to_json` wrote."""
    data = _added_after(version) | dict(data)
    values = {name: data[name] for name in _STORED}
    for name, (low, high) in _RANGES.items():
        if values[name] is None and name in _MAY_BE_UNKNOWN:
            continue
        if not low <= values[name] <= high:
            raise ValueError(f"{name} is {values[name]}")
    values["baseline"] = Baseline(
        *(finite(data["baseline"][n]) for n in Baseline._fields)
    )
    for name in ("horizon_deg", "possible_horizon_deg"):
        values[name] = tuple(map(finite, data[name]))
    values["clear_days"] = tuple(map(int, data["clear_days"]))
    values["defect"] = None if data["defect"] is None else Defect(data["defect"])
    return Calibration(**values)
