"""Method `adaptive`: a typical rig, with the absorber trusted over the humidity."""

from math import hypot

from ..physics.absorber import BLACK_PAINT_ABSORPTIVITY, ghi_from_exposure, response
from ..physics.heat_loss import density_factor
from . import confidence
from .baseline import baseline_alone, humidity_baseline
from .frames import Frame
from .inputs import Settings
from .outputs import Measurement
from .sky import Sky

_GAIN_W_M2K = 40.0
_TIME_CONSTANT_S = 60.0
_DRY_WEIGHT = 0.9
_WET_WEIGHT = 0.4


class AdaptiveMethod:
    """Inverts the heat balance of a flat or round absorber."""

    def __init__(self, settings: Settings) -> None:
        self._absorber = settings.absorber
        self.gain_w_m2k = _GAIN_W_M2K if settings.gain is None else settings.gain
        self.time_constant_s = (
            _TIME_CONSTANT_S
            if settings.time_constant is None
            else settings.time_constant
        )
        self.offset_k = settings.offset or 0.0

    def measure(self, frame: Frame, sky: Sky) -> Measurement:
        """Return the fused irradiance of a frame."""
        baseline = humidity_baseline(sky, frame.humidity_percent)
        if (pair := frame.pair) is None or frame.air is None:
            return baseline_alone(sky, baseline)

        gain = self.gain_w_m2k * density_factor(frame.air.density_kg_m3)
        if frame.wind_m_s is not None:
            gain *= (1 + 0.15 * frame.wind_m_s**0.7) / (1 + 0.15 * 2**0.7)
        excess_k = pair.difference_k + pair.lead_k - self.offset_k
        seen = response(self._absorber, sky.cos_zenith)
        reactive = ghi_from_exposure(gain * excess_k, sky.clear, seen)
        reactive = max(0.0, min(reactive, sky.highest_ghi))

        ghi, agreement = reactive, 0.5
        if baseline is not None:
            weight = _WET_WEIGHT if frame.raining else _DRY_WEIGHT
            ghi = weight * reactive + (1 - weight) * baseline
            agreement = confidence.agreement(reactive, baseline)
        return Measurement(
            ghi,
            hypot(0.6 * ghi, 40),
            confidence.combine(
                agreement,
                confidence.signal_to_noise(excess_k),
                confidence.steadiness(gain * pair.swing_k_s),
            ),
            baseline,
            reactive,
            BLACK_PAINT_ABSORPTIVITY * gain * excess_k,
        )
