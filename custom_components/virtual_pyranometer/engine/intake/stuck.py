"""Detects a sensor that keeps one value when the other sensors show that it cannot.

A plateau is a period in which a thermometer's value does not change.
"""

from math import exp, inf

from ..physics.sun import DAY_S, HOUR_S
from .channels import Channel

# The size of a thermometer's steps: its limits, and the value to start from.
_FINEST_K = 0.01
_COARSEST_K = 1.0
_ASSUMED_STEP_K = 0.5
# These two factors balance when a quarter of the steps are below the estimate.
_QUARTILE_DOWN, _QUARTILE_UP = 0.91, 1.03
_FINEST_STEP_GROWTH = 1.01  # Per step, so that one very small step is forgotten.
_LEAST_CHANGES = 5  # A thermometer counts as working after this many changes.
_PLATEAU_DECAY_S = 3 * DAY_S  # The time constant for forgetting the longest plateau.

# The absorber's temperature follows the air's, so it cannot stay constant while the
# air's changes. Its plateau may last a multiple of its longest one, within two limits.
_FLUX_PLATEAU_FACTOR = 1.5
_FLUX_PLATEAU_S = 900
_LONGEST_FLUX_PLATEAU_S = 2 * HOUR_S
# How much the air must change meanwhile: in kelvin, and in flux thermometer steps.
_AIR_SWING_K = 0.5
_AIR_SWING_STEPS = 4
# A smaller change is enough if the plateau is this many times the longest one so far.
_UNUSUAL_PLATEAU_FACTOR = 3
_LEAST_AIR_SWING_K = 0.15

# The air temperature can stay constant while clouds pass. A coarser thermometer shows
# longer plateaus, so the allowed time grows with its step.
_AIR_PLATEAU_S = 1200
_AIR_PLATEAU_S_K = 16 * HOUR_S
_AIR_PLATEAU_FACTOR = 2  # This multiple of the longest plateau is also allowed.
_LONGEST_AIR_PLATEAU_S = 8 * HOUR_S
_FLUX_SWING_K = 1.5  # How much the flux temperature must change meanwhile.

_SATURATED_PERCENT = 99.5
_DRYING_PERCENT = 98  # Below this, a stuck hygrometer works again.
# A saturated hygrometer is stuck after this long, if the air has warmed this much.
_FOG_S = 3 * HOUR_S
_FOG_WARMING_K = 5
# It is also stuck after this long with the absorber this far above the air.
_LONGEST_SUNNY_FOG_S = 2 * HOUR_S
_SUNSHINE_K = 12
_LONGEST_FOG_S = 5 * DAY_S  # After this long, it is stuck in any case.

# A thermometer is coarse if this many steps in a row are multiples of 0.5 K or 1 °F.
_COARSE_CHANGES = 30
_COARSE_GRIDS_K = (0.5, 5 / 9)
_GRID_TOLERANCE = 0.02  # As a share of the grid's spacing.
_LEAST_COARSE_STEP_K = 0.4  # Without this, a tiny step would count as 0 grid steps.


class _Plateau:
    """How long one thermometer has kept its value, and how much the other changed."""

    def __init__(self) -> None:
        self.value: float | None = None
        self.since_s = self.unchanged_s = self.longest_s = self.watched_s = 0.0
        self.step_k = _ASSUMED_STEP_K
        """A running estimate of the lower quartile of its steps."""
        self.finest_k = _ASSUMED_STEP_K
        self.changes = self.coarse_changes = self.other_changes = 0
        self._other_low_c, self._other_high_c = inf, -inf

    @property
    def other_swing_k(self) -> float:
        return self._other_high_c - self._other_low_c

    def follow(self, time_s: float, value: float | None, elapsed_s: float) -> bool:
        """Take its present value, and tell if it has changed."""
        self.watched_s += elapsed_s
        if value == self.value and value is not None:
            self.unchanged_s += elapsed_s
            return False
        moved = False
        if value is not None and self.value is not None:
            moved = True
            self._note_step(abs(value - self.value))
            kept_s = self.longest_s * exp(
                -(self.unchanged_s + elapsed_s) / _PLATEAU_DECAY_S
            )
            self.longest_s = max(kept_s, self.unchanged_s)
        self.value, self.since_s, self.unchanged_s = value, time_s, 0.0
        self.other_changes, self._other_low_c, self._other_high_c = 0, inf, -inf
        return moved

    def note_other(self, other_c: float | None, *, moved: bool) -> None:
        if other_c is not None:
            self.other_changes += moved
            self._other_low_c = min(self._other_low_c, other_c)
            self._other_high_c = max(self._other_high_c, other_c)

    def _note_step(self, step_k: float) -> None:
        self.changes += 1
        self.step_k *= _QUARTILE_DOWN if step_k < self.step_k else _QUARTILE_UP
        self.step_k = min(_COARSEST_K, max(_FINEST_K, self.step_k))
        self.finest_k = min(step_k, _FINEST_STEP_GROWTH * self.finest_k, _COARSEST_K)
        on_grid = step_k > _LEAST_COARSE_STEP_K and any(
            abs(step_k / grid_k - round(step_k / grid_k)) < _GRID_TOLERANCE
            for grid_k in _COARSE_GRIDS_K
        )
        self.coarse_changes = self.coarse_changes + 1 if on_grid else 0


class StuckDetector:
    """Watches both thermometers and the hygrometer."""

    def __init__(self) -> None:
        self.stuck: dict[Channel, float] = {}
        """The value that each stuck sensor keeps."""
        self.coarse: Channel | None = None
        """A thermometer that reads in steps of half a kelvin or more."""
        self._air, self._flux = _Plateau(), _Plateau()
        self._wet_since_s = self._wet_s = self._sunny_s = 0.0
        self._coldest_wet_c = inf

    def release(self, channel: Channel, value: float) -> bool:
        """Take a stuck sensor's reading, and tell if the sensor works again."""
        if channel is Channel.HUMIDITY:
            if value >= _DRYING_PERCENT:
                return False
            self._wet_s = 0.0
        elif value == self.stuck[channel]:
            return False
        else:  # Keep this plateau and this step out of the sensor's statistics.
            (self._flux if channel is Channel.FLUX else self._air).value = None
        del self.stuck[channel]
        return True

    def review(
        self,
        time_s: float,
        elapsed_s: float,
        air_c: float | None,
        flux_c: float | None,
        humidity_percent: float | None,
    ) -> float | None:
        """Take the latest values. If a sensor is newly stuck, return since when."""
        air, flux, stuck = self._air, self._flux, self.stuck
        air_moved = air.follow(time_s, air_c, elapsed_s)
        air.note_other(flux_c, moved=flux.follow(time_s, flux_c, elapsed_s))
        flux.note_other(air_c, moved=air_moved)
        self.coarse = None
        for channel, plateau in ((Channel.REFERENCE, air), (Channel.FLUX, flux)):
            if plateau.coarse_changes >= _COARSE_CHANGES:
                self.coarse = channel
            if (
                channel not in stuck
                and plateau.value is not None
                and plateau.other_changes >= _LEAST_CHANGES
                and (
                    _flux_is_stuck(plateau)
                    if plateau is flux
                    else _air_is_stuck(plateau)
                )
            ):
                stuck[channel] = plateau.value
                return plateau.since_s
        if self._stays_wet(time_s, elapsed_s, air_c, humidity_percent):
            stuck[Channel.HUMIDITY] = _SATURATED_PERCENT
            return self._wet_since_s
        return None

    def _stays_wet(
        self,
        time_s: float,
        elapsed_s: float,
        air_c: float | None,
        percent: float | None,
    ) -> bool:
        """Tell if the hygrometer stays saturated when fog or dew would have ended.

        Both form as the air cools, and end with warming or sunshine.
        """
        if percent is None or air_c is None or Channel.HUMIDITY in self.stuck:
            return False
        if percent < _SATURATED_PERCENT:
            self._wet_s = 0.0
            return False
        if not self._wet_s:
            self._wet_since_s, self._coldest_wet_c, self._sunny_s = time_s, air_c, 0.0
        self._wet_s += elapsed_s
        self._coldest_wet_c = min(self._coldest_wet_c, air_c)
        if (flux_c := self._flux.value) is not None and flux_c > air_c + _SUNSHINE_K:
            self._sunny_s += elapsed_s
        return (
            self._wet_s > _LONGEST_FOG_S
            or self._sunny_s > _LONGEST_SUNNY_FOG_S
            or (self._wet_s > _FOG_S and air_c > self._coldest_wet_c + _FOG_WARMING_K)
        )


def _flux_is_stuck(flux: _Plateau) -> bool:
    if (
        flux.watched_s > DAY_S
        and flux.unchanged_s > _UNUSUAL_PLATEAU_FACTOR * flux.longest_s
    ):
        least_k = max(_LEAST_AIR_SWING_K, _AIR_SWING_STEPS * flux.finest_k)
    else:
        least_k = max(_AIR_SWING_K, _AIR_SWING_STEPS * flux.step_k)
    usual_s = min(
        max(_FLUX_PLATEAU_S, _FLUX_PLATEAU_FACTOR * flux.longest_s),
        _LONGEST_FLUX_PLATEAU_S,
    )
    return flux.unchanged_s > usual_s and flux.other_swing_k > least_k


def _air_is_stuck(air: _Plateau) -> bool:
    """Tell if the reference thermometer has kept its value for too long.

    It must have changed before, or its usual steps and plateaus are unknown.
    """
    usual_s = max(
        _AIR_PLATEAU_S + _AIR_PLATEAU_S_K * air.step_k,
        _AIR_PLATEAU_FACTOR * air.longest_s,
    )
    return (
        air.changes >= _LEAST_CHANGES
        and air.unchanged_s > min(usual_s, _LONGEST_AIR_PLATEAU_S)
        and air.other_swing_k > _FLUX_SWING_K
    )
