"""Method `fixed`: FiaPhy's two paths and fusion, with constants that never change."""

from math import expm1, sqrt

from ..intake.clear_sky_model import ClearSky
from ..intake.frames import HOURLY_GAP_S, Frame
from ..intake.settings import Settings
from ..intake.status import Status
from ..physics.absorber import BLACK_PAINT_ABSORPTIVITY
from ..physics.heat_loss import STILL_AIR_CONVECTION_W_M2K, convection_coefficient
from . import confidence
from .baseline import baseline_alone, baseline_uncertainty, humidity_baseline
from .measurement import Measurement

_GAIN_W_M2K = STILL_AIR_CONVECTION_W_M2K / BLACK_PAINT_ABSORPTIVITY
# Typical values from the FiaPhy paper, sections 4 and 3.2.
_TIME_CONSTANT_S = 30.0
_OFFSET_K = 0.5

_WET_CONFIDENCE = 0.5  # Rain halves the confidence.
_NEUTRAL_AGREEMENT = 0.5  # Used when there is no baseline to compare with.

# A slope of the flux temperature, and the reactive path's weight at it (section 3.3).
_STEADY_K_S, _STEADY_WEIGHT = 0.1, 0.3
_TRANSIENT_K_S, _TRANSIENT_WEIGHT = 0.5, 0.7


class FixedMethod:
    """Solves Newton's law of cooling for the irradiance on a flat plate.

    The reactive GHI in W/m² is gain × (difference + lead − offset), with temperatures
    in kelvin. It ignores the long-wave loss to the sky, and is accurate only if the
    gain fits the rig. The result is its weighted mean with the baseline.

    References
    ----------
    "FiaPhy: Differential Temporal Derivative Soft-Sensing for Solar Radiation
    Reconstruction", sections 3.2 and 3.3.

    """

    def __init__(self, settings: Settings) -> None:
        self.gain_w_m2k = _GAIN_W_M2K if settings.gain is None else settings.gain
        """The gain in still air at sea level."""
        self.time_constant_s = (
            _TIME_CONSTANT_S
            if settings.time_constant is None
            else settings.time_constant
        )
        self.offset_k = _OFFSET_K if settings.offset is None else settings.offset

    def measure(self, frame: Frame, sky: ClearSky) -> Measurement:
        """Return the fused irradiance of a frame."""
        baseline = humidity_baseline(sky, frame.humidity_percent)
        if (temperatures := frame.temperatures) is None or frame.air is None:
            return baseline_alone(sky, baseline)

        convection = convection_coefficient(
            frame.wind_m_s or 0.0, frame.air.density_kg_m3
        )
        gain = self.gain_w_m2k * convection / STILL_AIR_CONVECTION_W_M2K
        excess_k = temperatures.difference_k + temperatures.lead_k - self.offset_k
        reactive = max(0.0, min(gain * excess_k, sky.highest_ghi))

        ghi, agreement = reactive, _NEUTRAL_AGREEMENT
        if baseline is not None:
            weight = reactive_weight(temperatures.slope_k_s)
            ghi = weight * reactive + (1 - weight) * baseline
            agreement = confidence.agreement(reactive, baseline)
        measured = Measurement(
            ghi,
            baseline_uncertainty(sky),
            (_WET_CONFIDENCE if frame.raining else 1.0)
            * confidence.combine(
                agreement,
                confidence.signal_to_noise(excess_k),
                confidence.steadiness(gain * temperatures.projected_slope_k_s),
            ),
            baseline,
            reactive,
            BLACK_PAINT_ABSORPTIVITY * gain * excess_k,
            Status.RAIN if frame.raining else Status.OK,
        )
        return measured.widened(_staleness_w_m2(frame, sky, ghi))


def _staleness_w_m2(frame: Frame, sky: ClearSky, ghi: float) -> float:
    """Return the standard deviation of the GHI's change since the last reading.

    Even a new reading is used for half a gap on average, unless it is an hourly mean.
    In time, clouds change the clear-sky index by 0.4, and the weather by 0.3. The sun
    moves a clear sky by up to 0.05 W/m² a second.
    """
    gap_s = frame.flux_gap_s if frame.flux_gap_s < HOURLY_GAP_S else 0.0
    if (age_s := frame.silence_s + gap_s / 2 - 90) <= 0 or sky.is_night:
        return 0.0
    variance = 0.18 * sqrt(min(1.0, age_s / 1800)) - 0.09 * expm1(-age_s / 7200)
    sun_w_m2 = ghi / (sky.clear.ghi + 50) * 0.05 * sky.eastness * age_s
    return sqrt(variance * sky.clear.ghi**2 + sun_w_m2**2)


def reactive_weight(slope_k_s: float) -> float:
    """Return the reactive path's weight, which rises with the flux slope."""
    share = (abs(slope_k_s) - _STEADY_K_S) / (_TRANSIENT_K_S - _STEADY_K_S)
    return _STEADY_WEIGHT + (_TRANSIENT_WEIGHT - _STEADY_WEIGHT) * max(
        0.0, min(1.0, share)
    )
