"""The reactive path: the light on the absorber, from its heat balance."""

from math import exp

from ..intake.clear_sky_model import ClearSky
from ..intake.frame_sync import SyncedTemperatures
from ..intake.frames import Air, Frame
from ..learning.calibration import (
    OVERCAST_CLEARNESS,
    Calibration,
    clearness,
    delay_share,
)
from ..physics import heat_loss
from ..physics.elementwise import ON_FLOATS
from .exposure_model import Exposure, ExposureModel

# The anemometer is not at the rig, so only a share of each gust applies to the rig.
_GUST_SHARE, _WIND_AVERAGING_S = 0.65, 90

_CLOUD_AVERAGING_S = 1200
_OVERCAST_INDEX, _CLEAR_INDEX = 0.3, 0.95
# The noise in the difference between those two skies: a constant, and a share of the
# clear-sky exposure.
_CONTRAST_NOISE_W_M2, _CONTRAST_NOISE_SHARE = 10, 0.25


class ReactivePath:
    """Solves the heat balance for the light, and follows the wind and the sky."""

    def __init__(self) -> None:
        self._breeze: float | None = None
        self.clear_fraction = 0.5
        """How clear the sky has recently been, from 0 (overcast) to 1 (cloudless)."""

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
    ) -> Exposure:
        """Return the light on the absorber."""
        lead_k, interval_s = temperatures.lead_k, temperatures.interval_s
        swing_k = interval_s * temperatures.projected_slope_k_s
        projected_k = temperatures.difference_k + lead_k - (calibration.offset_k or 0)
        if calibration.decays_seen and interval_s:
            share = delay_share(interval_s, calibration.time_constant_s or 0, ON_FLOATS)
            projected_k += calibration.delay * share * swing_k
        net = calibration.net_exposure(loss * projected_k, ON_FLOATS)
        cooling = calibration.cooling_w_m2(sky.loss_w_m2)
        gain = loss * calibration.gain_w_m2k
        return Exposure(
            temperatures.time_s,
            net + cooling * clearness(self.clear_fraction),
            net,
            interval_s,
            gain * lead_k,
            gain * swing_k,
        )

    def follow_wind(self, wind_m_s: float | None, elapsed_s: float) -> None:
        """Update the moving average of the wind."""
        if wind_m_s is None:
            self._breeze = None
            return
        breeze = heat_loss.breeze(wind_m_s)
        before = breeze if self._breeze is None else self._breeze
        self._breeze = breeze + exp(-elapsed_s / _WIND_AVERAGING_S) * (before - breeze)

    def follow_sky(
        self,
        calibration: Calibration,
        model: ExposureModel,
        exposure: Exposure,
        elapsed_s: float,
    ) -> None:
        """Update the clear fraction.

        Under a clear sky, the sun warms the absorber more than under an overcast one,
        but the sky also cools it more. With a low sun the two effects cancel, and the
        frame gets almost no weight.
        """
        cooling, clear = calibration.cooling_w_m2(model.sky.loss_w_m2), model.clear_w_m2
        overcast = _OVERCAST_INDEX * clear - OVERCAST_CLEARNESS * cooling
        if contrast := _CLEAR_INDEX * clear - cooling - overcast:
            seen = min(1.0, max(0.0, (exposure.net - overcast) / contrast))
            noise = _CONTRAST_NOISE_W_M2**2 + (_CONTRAST_NOISE_SHARE * clear) ** 2
            reliability = contrast**2 / (contrast**2 + noise)
            weight = 1 - exp(-reliability * elapsed_s / _CLOUD_AVERAGING_S)
            self.clear_fraction += weight * (seen - self.clear_fraction)
