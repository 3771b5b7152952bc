"""Logs a persistent fault once, and logs again when it has ended."""

import logging

from ..engine import Estimate, Status
from ..engine.intake.status import FAULTS
from ..sources import Source

_LOGGER = logging.getLogger(__name__)

# A fault is logged after this time. It is longer than sensors take to
# appear after a restart.
_MIN_FAULT_DURATION_S = 120


class FaultLog:
    """Logs the faults of one pair, or of a light sensor."""

    def __init__(self, title: str, source: Source) -> None:
        self._title, self._source = title, source
        self._since_s: float | None = None
        self._is_logged = False

    def update(self, estimate: Estimate) -> None:
        """Check the status of the latest estimate."""
        if estimate.status not in FAULTS:
            self._since_s = None
            # Status `night` can hide a defect or a silent sensor. So at night, a
            # fault has ended only if the absorber gives a value again.
            if self._is_logged and (
                estimate.status is not Status.NIGHT or estimate.reactive is not None
            ):
                self._is_logged = False
                _LOGGER.info("%s measures again", self._title)
        elif self._since_s is None or self._source.has_logged_fault:
            self._since_s = estimate.time_s
        elif (
            not self._is_logged
            and abs(estimate.time_s - self._since_s) >= _MIN_FAULT_DURATION_S
        ):
            self._is_logged = True
            _LOGGER.warning(
                "%s has a fault: %s%s",
                self._title,
                estimate.status.replace("_", " "),
                f" ({estimate.faulty_channel})" if estimate.faulty_channel else "",
            )
