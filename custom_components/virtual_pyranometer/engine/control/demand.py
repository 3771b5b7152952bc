"""Tells lasting sun from a gap in the clouds, and lasting shade from a cloud."""

from typing import NamedTuple

# A sensor that has no value for two readings does not restart a delay.
_LONGEST_BLIP_S = 150


class Thresholds(NamedTuple):
    """When the sun on a window counts as strong, and when as gone."""

    on_above_w_m2: float
    off_below_w_m2: float
    on_delay_s: float
    off_delay_s: float


GLARE = Thresholds(on_above_w_m2=50, off_below_w_m2=25, on_delay_s=60, off_delay_s=300)
"""People close a blind when a beam of 50 W/m² reaches them (Reinhart, 2004)."""


class Demand:
    """A switch with hysteresis, and with a delay in each direction."""

    def __init__(self, *, is_on: bool = False) -> None:
        self.is_on = is_on
        self.firm: bool | None = None
        """True while the light has been high for the whole delay, False while low."""
        self._side: bool | None = None
        self._since_s = self._known_s = 0.0
        self._is_interrupted = False

    def update(
        self, now_s: float, light_w_m2: float | None, thresholds: Thresholds
    ) -> None:
        """Take the irradiance. None means that it is not known, and changes nothing."""
        self.firm = None
        if light_w_m2 is None:
            self._is_interrupted = True
            return
        side = None
        if light_w_m2 > thresholds.on_above_w_m2:
            side = True
        elif light_w_m2 < thresholds.off_below_w_m2:
            side = False
        if (
            side is not self._side
            or now_s < self._since_s
            or (self._is_interrupted and now_s - self._known_s > _LONGEST_BLIP_S)
        ):
            self._side, self._since_s = side, now_s
        self._known_s, self._is_interrupted = now_s, False
        delay_s = thresholds.on_delay_s if side else thresholds.off_delay_s
        if side is not None and now_s - self._since_s >= delay_s:
            self.is_on = self.firm = side
