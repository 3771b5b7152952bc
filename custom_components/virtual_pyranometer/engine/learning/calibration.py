"""The constants of a rig. The defaults describe a typical one.

The absorber's heat balance, solved for the light on it, is

    gain × (loss × (difference + lead − offset) + cooling × sky loss × clearness)

where `loss` is the heat loss per kelvin, relative to that in the rig's usual wind.
"""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from ..physics.elementwise import Elementwise, Numbers
from ..physics.heat_loss import breeze
from ..physics.planes import Direction, direction
from .arrays import Floats

# The prior for a rig that has not been calibrated. Real rigs have gains from 27
# to 126 W/(m²·K).
TYPICAL_GAIN_W_M2K = 40.0
TYPICAL_LOG_GAIN_SIGMA = 0.55
TYPICAL_TIME_CONSTANT_S = 60.0
_TYPICAL_WIND_M_S = 2.0
_TYPICAL_WIND_SHARE = 0.25
_TYPICAL_SCATTER = 0.065
_TYPICAL_BASELINE_SIGMA = 0.36

PRIOR_FORECAST_TRUST = 0.6
"""A weather service is more likely to be of use than not."""
LEVEL = (0.0, 180.0)
"""The tilt and the azimuth of a level rig. The azimuth is a convention."""
NOMINAL_EXCESS_K = 10.0
"""The absorber's excess over the air at which the gain is stated. A convention."""
HIGHEST_EXCESS_K = 60.0
"""Above this excess, the heat loss per kelvin stops growing."""
OVERCAST_CLEARNESS = 0.15
"""The share of a clear sky's long-wave loss that is left under low cloud."""

_KNOWN_LOG_GAIN_SIGMA = 0.2  # Below this, the gain counts as known.

# The delay of the lag filter's projection.
_DELAY_INTERVALS = 0.6  # The delay when readings are far apart.
_HALF_DELAY_INTERVAL_S = 15  # At this interval, the share is half as large.
_LONGEST_INTERVAL_LAGS = 2.5  # An interval counts for at most this many time constants.


def delay_share(interval_s: Numbers, lag_s: float, ops: Elementwise) -> Numbers:
    """Return the delay of the lag filter's projection, as a share of the interval.

    A slope between two readings is half an interval old, and the thermometer has a
    lag of its own.
    """
    share: Numbers = ops.minimum(
        _DELAY_INTERVALS * interval_s / (interval_s + _HALF_DELAY_INTERVAL_S),
        _DELAY_INTERVALS * _LONGEST_INTERVAL_LAGS * lag_s / interval_s,
    )
    return share


def clearness(clear_fraction: Numbers) -> Numbers:
    """Return the share of a clear sky's long-wave loss under a partly clear sky."""
    return OVERCAST_CLEARNESS + (1 - OVERCAST_CLEARNESS) * clear_fraction


class Defect(StrEnum):
    """A fault that stops a rig from measuring until it is repaired."""

    SENSORS_SWAPPED = "sensors_swapped"
    ABSORBER_NOT_WARMING = "absorber_not_warming"
    POOR_ABSORBER = "poor_absorber"
    POOR_LIGHT = "poor_light"


class Baseline(NamedTuple):
    """The site's clear-sky index, as a linear function of Kasten and Czeplak's."""

    intercept: float = 0.0
    slope: float = 1.0
    error: float = _TYPICAL_BASELINE_SIGMA
    """The standard deviation of the residuals."""


UNBIASED = Baseline()


class Envelope(NamedTuple):
    """What the networks are shown of a rig's last two weeks."""

    daylight_s: float
    """How much daylight it is made from."""
    traits: Floats
    by_time: Floats
    """Rows at equal steps of the solar time, from midnight to midnight."""


@dataclass(frozen=True, slots=True)
class Calibration:
    """The constants of one rig."""

    gain_w_m2k: float = TYPICAL_GAIN_W_M2K
    """The gain in the usual wind, at sea level, with the absorber 10 K above air."""
    gain_doubt: float = TYPICAL_LOG_GAIN_SIGMA
    """The standard deviation of the gain's logarithm."""
    time_constant_s: float | None = None
    """The time constant in the usual wind. None until enough clouds have passed."""
    decays_seen: bool = False
    """Whether the time constant was learned rather than given."""
    delay: float = 1.0
    """The factor on `delay_share`. It can only be fitted against a pyranometer."""
    offset_k: float | None = None
    """The offset between the two thermometers. None until it has been learned."""
    cooling_k_m2_w: float = 0.0
    """How far the absorber cools per W/m² of clear-sky long-wave loss."""
    usual_breeze: float = breeze(_TYPICAL_WIND_M_S)
    """The daytime mean of `heat_loss.breeze`."""
    wind_share: float = _TYPICAL_WIND_SHARE
    """The part of the heat loss in the usual wind that is due to the wind."""
    daily_share: float = 0.0
    """The same for the typical diurnal wind, which is used without an anemometer."""
    growth_per_k: float = 0.0
    """How much the loss per kelvin grows with each kelvin of excess."""
    cover_loss: float = 0.0
    """The b₀ of the incidence angle modifier."""
    lean: float = 0.0
    """The extra response to a beam from the east, relative to one from above."""
    scatter: float = _TYPICAL_SCATTER
    """The relative error of a few minutes' mean under a clear sky."""
    baseline: Baseline = UNBIASED
    horizon_deg: tuple[float, ...] = ()
    """The elevation of obstacles, in equal sectors clockwise from north."""
    defect: Defect | None = None
    calibrated_s: float | None = None
    """The Unix time of the last clear period that the gain was fitted to."""
    clear_days: tuple[int, ...] = ()
    """The solar days that had such periods."""
    tilt_deg: float = LEVEL[0]
    """Of the plane that the absorber is mounted on."""
    azimuth_deg: float = LEVEL[1]
    """The direction that this plane faces, clockwise from north."""
    possible_horizon_deg: tuple[float, ...] = ()
    """Like `horizon_deg`, for where the sun has been missed, but perhaps by chance."""
    clearest_gain_w_m2k: float | None = None
    """The gain that was fitted under the clearest skies, with ageing since then."""
    dimming: float = 0.0
    """The logarithm of the last well-known gain over that one."""
    jump: float = 0.0
    """The size of the last sudden change of that logarithm. It fades in a week."""
    misfit: float = 0.0
    """The probability that the rig does not follow the sun."""
    forecast_trust: float = PRIOR_FORECAST_TRUST
    """The probability that the weather service's cloud cover describes this sky."""
    unit: float | None = None
    """For a light sensor, the reading that stands for an excess of one kelvin."""
    ceiling: float | None = None
    """For a light sensor, the reading from which on it no longer follows the light."""
    lamp_w_m2: float = 0.0
    """For a light sensor, the daylight that would give its readings at night."""
    envelope: Envelope | None = field(default=None, compare=False, repr=False)
    """It follows from the summary and the constants above, so it is not stored."""

    @property
    def normal(self) -> Direction:
        """Return the normal of the plane that the absorber is mounted on."""
        return direction(self.tilt_deg, self.azimuth_deg)

    @property
    def gain_is_known(self) -> bool:
        """Tell if the gain's uncertainty is small enough to rely on it."""
        return self.gain_doubt < _KNOWN_LOG_GAIN_SIGMA

    @property
    def drift(self) -> float:
        """Return how far the response has changed, as a logarithm."""
        return self.dimming + self.jump

    @property
    def trusts_forecast(self) -> bool:
        """Tell if the weather service more likely than not describes this sky."""
        return self.forecast_trust > 0.5

    def growth(self, excess_k: Numbers, ops: Elementwise) -> Numbers:
        """Return the heat loss per kelvin at an excess, relative to that at 10 K."""
        above_k = ops.minimum(excess_k, HIGHEST_EXCESS_K) - NOMINAL_EXCESS_K
        growth: Numbers = ops.exp(self.growth_per_k * above_k)
        return growth

    def net_exposure(self, excess_k: Numbers, ops: Elementwise) -> Numbers:
        """Return the W/m² that keep the absorber this far above the air."""
        return self.gain_w_m2k * self.growth(excess_k, ops) * excess_k

    def cooling_w_m2(self, sky_loss_w_m2: Numbers) -> Numbers:
        """Return how much light it takes to make up for a clear sky's cooling."""
        return self.gain_w_m2k * self.cooling_k_m2_w * sky_loss_w_m2

    def hides(self, azimuth_deg: float, elevation_deg: float) -> bool:
        """Tell if an obstacle hides the sun at this position."""
        return _is_below(self.horizon_deg, azimuth_deg, elevation_deg)

    def may_hide(self, azimuth_deg: float, elevation_deg: float) -> bool:
        """Tell if an obstacle is suspected of hiding the sun at this position."""
        return _is_below(self.possible_horizon_deg, azimuth_deg, elevation_deg)


def _is_below(
    horizon: tuple[float, ...], azimuth_deg: float, elevation_deg: float
) -> bool:
    if not horizon:
        return False
    return elevation_deg < horizon[int(azimuth_deg / 360 * len(horizon)) % len(horizon)]
