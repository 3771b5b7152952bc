"""Remembers what keeps a witness from measuring, because the night hides it."""

from math import inf

from ..intake.channels import TEMPERATURES
from ..intake.status import FAULTS, Status
from ..learning.state import LearnedState
from ..methods.measurement import Fouling
from ..physics.sun import DAY_S, HOUR_S
from .estimate import Estimate

TROUBLES = FAULTS | {Status.SNOW, Status.OUTLIER}
"""With these statuses, a witness's values cannot be relied on."""

# Any reading ends a trouble, but only this much light shows that a cover is gone.
_OPEN_INDEX, _OPEN_W_M2 = 0.1, 5
_EARLY_SLEEP_S = 2 * HOUR_S  # A dull evening puts an inverter to sleep this early.


class TroubleWatch:
    """In the dark, a dead or covered sensor has the same status as a sound one."""

    def __init__(self) -> None:
        self.trouble: Status | None = None
        self._seen_s = -inf

    def follow(self, estimate: Estimate) -> None:
        """Take the witness's latest estimate."""
        if (trouble := _trouble(estimate)) is not None:
            self.trouble, self._seen_s = trouble, estimate.time_s
        elif self.trouble is not None and _is_over(self.trouble, estimate):
            self.trouble = None

    def lasting(self, estimate: Estimate, state: LearnedState) -> Status | None:
        """Return the trouble that the witness has now, or had when it could show."""
        if (trouble := _trouble(estimate)) is not None:
            return trouble
        entries = state.summary.entries
        read_s = entries[-1].time_s if entries else -inf
        if self.trouble is Status.LIGHT_MISSING:
            if self._seen_s - read_s > _EARLY_SLEEP_S:
                return self.trouble
        elif self.trouble is not None:
            return self.trouble
        # A restart forgets the trouble, but the summary shows a day without readings.
        if estimate.reactive is None and entries and estimate.time_s - read_s > DAY_S:
            is_light = state.known is not None and state.known.is_light
            return Status.LIGHT_MISSING if is_light else Status.INSUFFICIENT_SENSORS
        return None


def _trouble(estimate: Estimate) -> Status | None:
    # A pair goes on measuring without its humidity, pressure or wind.
    if estimate.status in TROUBLES and estimate.faulty_channel in (None, *TEMPERATURES):
        return estimate.status
    return Status.SNOW if estimate.fouling is Fouling.SNOW else None


def _is_over(trouble: Status, estimate: Estimate) -> bool:
    if (seen := estimate.reactive) is None:
        return trouble is Status.CLOCK_JUMP
    least_w_m2 = _OPEN_INDEX * estimate.clear_sky + _OPEN_W_M2
    return trouble is not Status.LIGHT_COVERED or seen > least_w_m2
