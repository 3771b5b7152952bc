"""Decides which readings of a fast sensor are followed by an estimate."""

from math import inf

from ..engine import Witness
from .reading_buffer import LONGEST_WAIT_S
from .throttle import Deadband, Pace

# An estimate is published for every reading of a slow sensor. To save CPU time, a
# fast sensor gets one only at intervals and at cloud edges.
FAST_S = 5  # A sensor is fast if its readings are at most this far apart.
_EDGE_W_M2 = 50  # A larger change is a cloud edge, and is published at once.
_PUBLISH_S = 30  # The interval between estimates in steady light.
_STEEP_EDGE_W_M2 = 150  # After a larger change, the next readings are published too.
_SETTLING_READINGS = 4  # The number of those readings.
_FIRST_READINGS = 60  # All published, because the user may be watching after set-up.
# Where no lag smooths it, lasting flicker, as under leaves, is an edge only this often.
_FLICKER = Pace(period_s=20, min_change=_EDGE_W_M2, urgent_change=inf)


class Pacing:
    """Compares a rough irradiance with the one that was last published."""

    def __init__(self, witness: Witness) -> None:
        self._glance = witness.glance
        self._flicker = None if witness.has_lag else Deadband(_FLICKER)
        self._published_s = self._published_w_m2 = self._fast_s = -inf
        self.forced_readings = _FIRST_READINGS
        """How many of the next readings are published in any case."""

    def note_published(self, time_s: float) -> None:
        """Note an estimate, whichever sensor has caused it."""
        self._published_s, self._published_w_m2 = time_s, self._glance(time_s)

    def is_streaming(self, time_s: float) -> bool:
        """Tell if readings arrive so often that no timer is needed for publishing."""
        since_s = time_s - self._fast_s
        return not self.forced_readings and 0 <= since_s < FAST_S + LONGEST_WAIT_S

    def is_due(self, time_s: float) -> bool:
        """Tell if an estimate should be published for a fast sensor's reading."""
        self._fast_s = time_s
        if self.forced_readings > 0:
            self.forced_readings -= 1
            return True
        change_w_m2 = abs(self._glance(time_s) - self._published_w_m2)
        return (
            self._is_edge(time_s, change_w_m2)
            or abs(time_s - self._published_s) >= _PUBLISH_S
        )

    def _is_edge(self, time_s: float, change_w_m2: float) -> bool:
        if self._flicker is not None:
            return self._flicker.passes(time_s, change_w_m2)
        if change_w_m2 > _STEEP_EDGE_W_M2:
            self.forced_readings = _SETTLING_READINGS
        return change_w_m2 > _EDGE_W_M2
