"""The result of a method for one frame."""

from dataclasses import dataclass, replace
from enum import StrEnum
from math import hypot

from ..intake.status import Status
from .confidence import CONFIDENCE_ALONE, HALF_WIDTH_90, from_uncertainty

# With these, the GHI is mostly a guess, however narrow a dim sky makes its interval.
_GUESSES = {Status.SNOW, Status.POOR_ABSORBER, Status.LIGHT_COVERED, Status.POOR_LIGHT}
_WET_CONFIDENCE = 0.6


class Fouling(StrEnum):
    """What lies on the absorber."""

    RAIN = "rain"
    DEW = "dew"
    FROST = "frost"
    SNOW = "snow"


@dataclass(slots=True)
class Measurement:
    """A method's result for one frame. Irradiances and fluxes are in W/m²."""

    ghi: float | None
    uncertainty: float | None
    """Half the width of a 90 % interval around the GHI."""
    confidence: float
    """0 to 1."""
    baseline: float | None = None
    """GHI from the humidity alone."""
    reactive: float | None = None
    """GHI from the absorber alone."""
    heat_flux: float | None = None
    status: Status = Status.OK
    """The status by day. The estimator overrides it at night and on sensor faults."""
    fouling: Fouling | None = None

    def widened(self, error_w_m2: float) -> "Measurement":
        """Return it with a further, independent error, and with less confidence."""
        if not error_w_m2 or self.ghi is None or (before := self.uncertainty) is None:
            return self
        after = hypot(before, HALF_WIDTH_90 * error_w_m2)
        kept = from_uncertainty(after, self.ghi) / from_uncertainty(before, self.ghi)
        return replace(self, uncertainty=after, confidence=kept * self.confidence)


def confidence_of(
    ghi: float, uncertainty: float, status: Status, fouling: Fouling | None = None
) -> float:
    """Return the confidence of a fused GHI, which follows from its interval."""
    confidence = from_uncertainty(uncertainty, ghi)
    if status in _GUESSES:
        return min(confidence, CONFIDENCE_ALONE)
    return confidence if fouling is None else _WET_CONFIDENCE * confidence
