"""Scores estimates against a real pyranometer, in constant memory."""

from custom_components.virtual_pyranometer.engine import Estimate
from custom_components.virtual_pyranometer.engine.reference.metrics import ErrorMetrics
from custom_components.virtual_pyranometer.engine.reference.pairing import (
    LOWEST_SUN_DEG,
)

# The sky is classed by the pyranometer's clear-sky index: clear from the first value
# up, overcast below the second.
_CLEAR_INDEX = 0.8
_OVERCAST_INDEX = 0.4


class Scorecard:
    """Daytime errors, overall and for clear, partly cloudy and overcast skies."""

    def __init__(self) -> None:
        self._errors = {
            sky: ErrorMetrics()
            for sky in ("overall", "clear", "partly cloudy", "overcast")
        }
        self._unestimated = 0

    def add(self, estimate: Estimate, truth: float) -> None:
        """Count one row, if the sun is high enough."""
        if estimate.sun_elevation_deg <= LOWEST_SUN_DEG:
            return
        if estimate.ghi is None:
            self._unestimated += 1
            return
        if truth >= _CLEAR_INDEX * estimate.clear_sky:
            sky = "clear"
        elif truth >= _OVERCAST_INDEX * estimate.clear_sky:
            sky = "partly cloudy"
        else:
            sky = "overcast"
        self._errors["overall"].add(estimate.ghi, truth)
        self._errors[sky].add(estimate.ghi, truth)

    def report(self) -> str:
        """Return the errors as a table for printing."""
        sun_up = f"with the sun above {LOWEST_SUN_DEG}°"
        if not self._errors["overall"].count:
            return f"Nothing to score: no row {sun_up} has both a ghi and an estimate."
        lines = [
            f"Error against the ghi column in W/m², {sun_up}",
            _line("sky", "rows", "MAE", "MAE %", "RMSE", "MBE", "R²"),
        ]
        for sky, errors in self._errors.items():
            if errors.count:
                mean, r_squared = errors.mean_truth, errors.r_squared
                lines.append(
                    _line(
                        sky,
                        str(errors.count),
                        f"{errors.mae:.1f}",
                        f"{100 * errors.mae / mean:.1f}" if mean > 0 else "-",
                        f"{errors.rmse:.1f}",
                        f"{errors.mbe:+.1f}",
                        "-" if r_squared is None else f"{r_squared:.3f}",
                    )
                )
        if self._unestimated:
            lines.append(f"Rows left out for want of an estimate: {self._unestimated}")
        return "\n".join(lines)


def _line(label: str, *cells: str) -> str:
    return f"{label:<14}" + "".join(f" {cell:>8}" for cell in cells)
