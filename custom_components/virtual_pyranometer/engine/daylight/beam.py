"""Splits a series of GHI values into beam and diffuse light, by the last hour's sky."""

from collections import deque
from dataclasses import dataclass

from ..intake.clear_sky_model import ClearSky
from ..physics.clear_sky import Irradiance
from ..physics.decomposition import clearness_of, dirint, with_beam

_LOOK_BACK_S = 3600  # DIRINT was fitted to hourly data.
# pvlib advises against DIRINT's stability index for values this far apart.
_LONGEST_HOLD_S = 5400
# The past is kept as means over this time, which bounds the work and the
# memory, and keeps a fast sensor's noise from counting as a change of the sky.
_SPAN_S = 300


@dataclass(slots=True)
class _Span:
    """A stretch of the past."""

    start_s: float
    end_s: float
    known_s: float = 0.0
    """For how long in it kt' was known."""
    kt_prime: float = 0.0
    """The mean over that time."""


class BeamSplitter:
    """Runs the DIRINT model on values that come at any interval.

    DIRINT asks how far the clearness index kt' is from that of the neighbouring hour.
    Here each value holds until the next, and the answer is the mean distance of the
    present kt' from those of the last hour. For hourly values, that is the paper's
    definition without the hour to come. A value counts by how long it held, so the rate
    of the reports and repeats of a value hardly matter.

    For the part of the hour that is not known, as after a start, a gap or the night,
    the model's factors for an unknown past apply.
    """

    def __init__(self) -> None:
        # Any two neighbours cover more than `_SPAN_S`, so there are at most 26.
        self._spans: deque[_Span] = deque()
        self._time_s = 0.0
        self._clock_s = 0.0  # The time of the spans, which never goes back.
        self._kt_prime: float | None = None

    def update(
        self, time_s: float, ghi: float | None, sky: ClearSky
    ) -> Irradiance | None:
        """Take the GHI in W/m² from this Unix time on, and split it if it is known."""
        self._advance(time_s)
        if ghi is None:
            self._kt_prime = None
            return None
        if (clearness := clearness_of(ghi, sky.sun, sky.altitude_m)) is None:
            self._kt_prime = None
            return Irradiance(ghi, 0.0, ghi)
        self._kt_prime = clearness.kt_prime
        dni = dirint(clearness, *self._change(clearness.kt_prime))
        return with_beam(ghi, dni, sky.sun, sky.clear)

    def _advance(self, time_s: float) -> None:
        """Add the value that has held until now to the past."""
        held_s, self._time_s = time_s - self._time_s, time_s
        spans = self._spans
        if abs(held_s) >= _LONGEST_HOLD_S:
            spans.clear()
            return
        if held_s <= 0:
            return
        start_s = self._clock_s
        now_s = self._clock_s = start_s + held_s
        if self._kt_prime is not None:
            if not spans or now_s - spans[-1].start_s > _SPAN_S:
                spans.append(_Span(start_s, now_s))
            span = spans[-1]
            span.end_s = now_s
            span.known_s += held_s
            span.kt_prime += (self._kt_prime - span.kt_prime) * held_s / span.known_s
        while spans and spans[0].end_s <= now_s - _LOOK_BACK_S:
            spans.popleft()

    def _change(self, kt_prime: float) -> tuple[float, float]:
        """Return Δkt', and the share of the last hour that it rests on."""
        since_s = self._clock_s - _LOOK_BACK_S
        total = known_s = 0.0
        for span in self._spans:
            weight_s = span.known_s
            if span.start_s < since_s:  # The oldest span fades, so the DNI has no step.
                weight_s *= (span.end_s - since_s) / (span.end_s - span.start_s)
            total += weight_s * abs(kt_prime - span.kt_prime)
            known_s += weight_s
        return (total / known_s, known_s / _LOOK_BACK_S) if known_s else (0.0, 0.0)


def split_alone(ghi: float, sky: ClearSky) -> Irradiance:
    """Split a GHI in W/m² whose past is not known."""
    if (clearness := clearness_of(ghi, sky.sun, sky.altitude_m)) is None:
        return Irradiance(ghi, 0.0, ghi)
    return with_beam(ghi, dirint(clearness), sky.sun, sky.clear)
