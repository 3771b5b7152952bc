"""The reactive path: the light on the absorber, from its heat balance."""

from math import exp, hypot

from ..intake.clear_sky_model import ClearSky
from ..intake.frame_sync import SyncedTemperatures
from ..intake.frames import Air, Frame
from ..learning.calibration import (
    Calibration,
    clearness,
    delay_share,
)
from ..physics import heat_loss
from ..physics.elementwise import ON_FLOATS
from .exposure_model import Exposure

# All constants in this module are tuned.

# The anemometer is not at the rig, so only a share of each gust applies to the rig.
_GUST_SHARE = 0.65
# The time constants of the moving averages. The variability is the mean absolute
# change of the exposure between two readings.
_WIND_AVERAGING_S = 90
_VARIABILITY_AVERAGING_S = 600

# The parts of the exposure's standard deviation.
_LEAST_ERROR_W_M2 = 6
_COOLING_ERROR = 0.2  # A share of the long-wave cooling.
_LEAD_ERROR = 0.35  # A share of the lag correction.
_VARIABILITY_ERROR = 0.5  # A share of the variability.


class ReactivePath:
    """Solves the heat balance for the light, and averages the wind."""

    def __init__(self) -> None:
        self._breeze: float | None = None
        self._variability_w_m2 = 0.0

    def loss(
        self, calibration: Calibration, frame: Frame, air: Air, sky: ClearSky
    ) -> float:
        """Return the heat loss per kelvin, relative to the usual wind at sea level."""
        if frame.wind_m_s is None:
            wind = calibration.daily_share * sky.daily_breeze
        else:
            breeze = self.felt_breeze(frame.wind_m_s)
            wind = calibration.wind_share * (breeze / calibration.usual_breeze - 1)
        return heat_loss.density_factor(air.density_kg_m3) * (1 + wind)

    def felt_breeze(self, wind_m_s: float) -> float:
        """Return the breeze at the rig, given the anemometer's latest reading."""
        breeze = heat_loss.breeze(wind_m_s)
        if self._breeze is None:
            return breeze
        return breeze + (1 - _GUST_SHARE) * (self._breeze - breeze)

    def exposure(
        self,
        calibration: Calibration,
        temperatures: SyncedTemperatures,
        loss: float,
        sky: ClearSky,
        clear_fraction: float,
    ) -> Exposure:
        """Return the light on the absorber."""
        lead_k = temperatures.lead_k
        if calibration.decays_seen and (interval_s := temperatures.interval_s):
            share = delay_share(interval_s, calibration.time_constant_s or 0, ON_FLOATS)
            lead_k += (
                calibration.delay
                * share
                * interval_s
                * temperatures.projected_slope_k_s
            )
        excess_k = loss * (
            temperatures.difference_k + lead_k - (calibration.offset_k or 0)
        )
        net = calibration.net_exposure(excess_k, ON_FLOATS)
        cooling = calibration.cooling_w_m2(sky.loss_w_m2)
        error = hypot(
            _LEAST_ERROR_W_M2,
            calibration.scatter * net,
            _COOLING_ERROR * cooling,
            _LEAD_ERROR * calibration.gain_w_m2k * lead_k,
            _VARIABILITY_ERROR * self._variability_w_m2,
        )
        return Exposure(net + cooling * clearness(clear_fraction), error, net)

    def follow_rig(
        self,
        calibration: Calibration,
        frame: Frame,
        temperatures: SyncedTemperatures,
        elapsed_s: float,
    ) -> None:
        """Update the moving averages of the wind and of the variability."""
        if frame.wind_m_s is None:
            self._breeze = None
        else:
            breeze = heat_loss.breeze(frame.wind_m_s)
            before = breeze if self._breeze is None else self._breeze
            self._breeze = breeze + exp(-elapsed_s / _WIND_AVERAGING_S) * (
                before - breeze
            )
        change_w_m2 = abs(
            calibration.gain_w_m2k
            * temperatures.projected_slope_k_s
            * temperatures.interval_s
        )
        self._variability_w_m2 += (1 - exp(-elapsed_s / _VARIABILITY_AVERAGING_S)) * (
            change_w_m2 - self._variability_w_m2
        )
