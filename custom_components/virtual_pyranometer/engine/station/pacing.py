"""Decides how soon a sensor that we poll should be read again."""

from math import inf

FAST_S, SLOW_S = 1.0, 10.0  # From the FiaPhy paper, section 9.2.

# An absorber stores 2 to 7 kJ/m² per kelvin, so this slope means that the light has
# changed by 25 to 80 W/m².
_CHANGING_K_S = 0.01
_SPAN_S = 9.5  # Over a shorter time, noise would look like a slope.
_LINGER_S = 60  # Sampling stays fast, because cloud edges come in groups.


class Pacer:
    """FiaPhy's adaptive sampling: 1 Hz while the light changes, otherwise 0.1 Hz."""

    def __init__(self) -> None:
        self._anchor: tuple[float, float] | None = None
        self._changed_s = -inf

    def wait_s(self, time_s: float, flux_c: float | None, *, is_dark: bool) -> float:
        """Take the absorber's reading, and return the time until the next."""
        if flux_c is not None:
            self._follow(time_s, flux_c)
        if is_dark or not 0 <= time_s - self._changed_s < _LINGER_S:
            return SLOW_S
        return FAST_S

    def _follow(self, time_s: float, flux_c: float) -> None:
        if self._anchor is None:
            self._anchor = (time_s, flux_c)
        anchor_s, anchor_c = self._anchor
        if (span_s := abs(time_s - anchor_s)) >= _SPAN_S:
            self._anchor = (time_s, flux_c)
            if abs(flux_c - anchor_c) > _CHANGING_K_S * span_s:
                self._changed_s = time_s
