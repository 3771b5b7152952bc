"""Method `adaptive`: uses a learned calibration, and weights both paths by variance."""

from dataclasses import replace
from math import hypot, sqrt

from ..intake.clear_sky_model import ClearSky
from ..intake.frame_sync import SyncedTemperatures
from ..intake.frames import Air, Frame
from ..intake.inr import InrFilter, lead_per_step
from ..intake.status import Status
from ..learning.calibration import Calibration, Defect
from ..learning.summary_builder import entry_from_frame
from ..physics.absorber import BLACK_PAINT_ABSORPTIVITY, Absorber
from ..physics.heat_loss import density_factor
from ..reference.certificate import Certificate
from ..reference.fusion import Features
from ..reference.sample import LagTerms, Sample
from .baseline import CONFIDENCE_ALONE, baseline_alone, learned_baseline
from .confidence import HALF_WIDTH_90, from_uncertainty
from .exposure_model import Exposure
from .fouling import FoulingTracker
from .inversion import Inversion
from .measurement import Fouling, Measurement
from .reactive import ReactivePath

# All constants in this module are tuned. An "error" is a standard deviation.

_DARKEST_INDEX = 0.08  # Less light than this is lost in the noise of a thermometer.
_BRIGHT_W_M2 = 120  # Below this clear-sky exposure, a lack of warming shows no snow.

_BARE_WIND_ERROR = 0.2  # Relative, for an uncovered absorber without an anemometer.
# What blindness and each kind of fouling add to the error, per clear-sky GHI.
_BLIND_ERROR = 0.6
_FOULED_ERROR = {
    None: 0.0,
    Fouling.DEW: 0.12,
    Fouling.RAIN: 0.15,
    Fouling.FROST: 0.2,
    Fouling.SNOW: _BLIND_ERROR,
}
_CONFIDENCE_FACTOR = dict.fromkeys(Fouling, 0.6) | {None: 1.0, Fouling.SNOW: 0.2}
_MOST_BASELINE_WHILE_LEARNING = 0.2  # The largest weight that an unknown gain causes.
# Once overcast days have narrowed the gain this far, the humidity is no better a guide.
_OVERCAST_GAIN_DOUBT = 0.3
_DRY_AIR_INDEX = 0.95  # Air that is dry enough for this baseline is seldom overcast.

_NOT_CORRECTED = (Status.SHADED, Status.SNOW)


class AdaptiveMethod:
    """Measures with the latest calibration."""

    def __init__(self, absorber: Absorber, calibration: Calibration) -> None:
        self.calibration = calibration
        self.certificate: Certificate | None = None
        self._reactive = ReactivePath()
        self._inversion = Inversion(absorber, calibration, _DARKEST_INDEX)
        self._fouling = FoulingTracker()
        self.loss = 1.0
        """The heat loss per kelvin in the last frame, relative to the usual wind."""

    @property
    def is_fouled(self) -> bool:
        """Tell if water, frost or snow lies on the absorber."""
        return self._fouling.fouling is not None

    @property
    def clouds_are_likely(self) -> bool:
        """Tell if there are probably clouds. Otherwise, fast changes are gusts."""
        return self._inversion.clouds.clouds_are_likely

    def measure(self, frame: Frame, sky: ClearSky) -> Measurement:
        """Return the fused irradiance of a frame."""
        calibration = self.calibration
        baseline = self._baseline(frame, sky)
        if (temperatures := frame.temperatures) is None or frame.air is None:
            return baseline_alone(sky, baseline, calibration.baseline)
        if calibration.defect not in (None, Defect.POOR_ABSORBER):
            alone = baseline_alone(sky, baseline, calibration.baseline)
            return replace(alone, status=Status(calibration.defect))
        measured = self._measure(frame, temperatures, frame.air, sky, baseline)
        if self.certificate is None:
            return measured
        return self._corrected(
            measured, self._features(frame, temperatures, frame.air, sky, measured), sky
        )

    def sample(
        self, frame: Frame, sky: ClearSky, elapsed_s: float, flux: InrFilter
    ) -> Sample | None:
        """Return a frame as a sample for a calibration against a pyranometer.

        `flux` is the filter that corrected the frame's flux temperature for its lag.
        """
        entry = entry_from_frame(frame, sky, elapsed_s, fouled=self.is_fouled)
        if (
            entry is None
            or (temperatures := frame.temperatures) is None
            or frame.air is None
        ):
            return None
        if frame.wind_m_s is not None:
            entry = entry._replace(breeze=self._reactive.felt_breeze(frame.wind_m_s))
        baseline = self._baseline(frame, sky)
        measured = self._measure(frame, temperatures, frame.air, sky, baseline)
        features = self._features(frame, temperatures, frame.air, sky, measured)
        measured = self._corrected(measured, features, sky)
        lag_terms = LagTerms(
            temperatures.interval_s,
            lead_per_step(temperatures.interval_s, flux.time_constant_s),
            temperatures.lead_k,
            temperatures.projected_slope_k_s * temperatures.interval_s,
            flux.trend.second_difference_k
            if flux.trend and temperatures.interval_s
            else 0.0,
            features.clear_fraction,
        )
        return Sample(
            entry,
            lag_terms,
            features,
            measured.ghi or 0.0,
            measured.uncertainty or 1.0,
            measured.status not in _NOT_CORRECTED,
        )

    def _measure(
        self,
        frame: Frame,
        temperatures: SyncedTemperatures,
        air: Air,
        sky: ClearSky,
        baseline: float | None,
    ) -> Measurement:
        calibration = self.calibration
        loss = self._reactive.loss(calibration, frame, air, sky)
        exposure = self._exposure(temperatures, loss, sky)
        reactive = self._inversion.model(sky).ghi(exposure.value)
        heat_flux = BLACK_PAINT_ABSORPTIVITY * exposure.net
        fouling = Fouling.RAIN if frame.raining else self._fouling.fouling
        if sky.is_night:
            return Measurement(
                0.0, 0.0, 1.0, baseline, reactive, heat_flux, Status.NIGHT, fouling
            )
        ghi, error, is_shaded = self._inversion.ghi(
            exposure, sky, baseline, self._unmeasured_wind_error(frame)
        )
        if frame.raining:
            status = Status.RAIN
        elif fouling is Fouling.SNOW:
            status = Status.SNOW
        elif is_shaded:
            status = Status.SHADED
        else:
            status = Status.OK if calibration.gain_is_known else Status.LEARNING
        ghi, error = self._fuse(ghi, error, baseline, sky, fouling)
        uncertainty = HALF_WIDTH_90 * error
        confidence = from_uncertainty(uncertainty, ghi) * _CONFIDENCE_FACTOR[fouling]
        if calibration.defect is Defect.POOR_ABSORBER:
            status = Status.POOR_ABSORBER
            confidence = min(confidence, CONFIDENCE_ALONE)
        return Measurement(
            ghi,
            uncertainty,
            confidence,
            baseline,
            reactive,
            heat_flux,
            status,
            fouling,
        )

    def _features(
        self,
        frame: Frame,
        temperatures: SyncedTemperatures,
        air: Air,
        sky: ClearSky,
        measured: Measurement,
    ) -> Features:
        calibration, extra_loss = self.calibration, 0.0
        if frame.wind_m_s is not None:
            loss = self._reactive.loss(calibration, frame, air, sky)
            extra_loss = loss / density_factor(air.density_kg_m3) - 1
        return Features(
            measured.ghi or 0.0,
            measured.reactive or 0.0,
            measured.baseline,
            sky.clear.ghi,
            sky.sun.elevation_deg,
            sky.sun.azimuth_deg,
            frame.humidity_percent,
            extra_loss,
            calibration.gain_w_m2k * temperatures.lead_k,
            calibration.gain_w_m2k
            * temperatures.projected_slope_k_s
            * temperatures.interval_s,
            self._inversion.clear_fraction,
        )

    def _corrected(
        self, measured: Measurement, features: Features, sky: ClearSky
    ) -> Measurement:
        if self.certificate is None or measured.status in _NOT_CORRECTED:
            return measured
        ghi = min(self.certificate.correct(features), sky.highest_ghi)
        uncertainty = (measured.uncertainty or 0.0) * self.certificate.error_scale
        confidence = (
            from_uncertainty(uncertainty, ghi) * _CONFIDENCE_FACTOR[measured.fouling]
        )
        return replace(
            measured, ghi=ghi, uncertainty=uncertainty, confidence=confidence
        )

    def advance(self, frame: Frame, sky: ClearSky, elapsed_s: float) -> None:
        """Update the running estimates of the clouds, the wind and the fouling."""
        if (temperatures := frame.temperatures) is None or frame.air is None:
            self._inversion.wait(elapsed_s)
            return
        calibration = self.calibration
        self.loss = self._reactive.loss(calibration, frame, frame.air, sky)
        exposure = self._exposure(temperatures, self.loss, sky)
        sees_beam = self._inversion.advance(exposure, sky, elapsed_s)
        self._reactive.follow_rig(calibration, frame, temperatures, elapsed_s)

        clear, clear_excess_k = self._inversion.model(sky).clear_w_m2, None
        if sky.is_night or (clear > _BRIGHT_W_M2 and sees_beam):
            clear_excess_k = clear / calibration.gain_w_m2k
        excess_k = temperatures.difference_k - (calibration.offset_k or 0)
        self._fouling.advance(frame, temperatures, elapsed_s, excess_k, clear_excess_k)

    def follow(
        self, calibration: Calibration, certificate: Certificate | None, haze: float = 0
    ) -> None:
        """Use this calibration, certificate and `likely_haze` from now on."""
        self.calibration, self.certificate = calibration, certificate
        clear_index = 1.0 if certificate is None else certificate.clear_index
        self._inversion.follow(calibration, haze, clear_index)

    def _exposure(
        self, temperatures: SyncedTemperatures, loss: float, sky: ClearSky
    ) -> Exposure:
        return self._reactive.exposure(
            self.calibration, temperatures, loss, sky, self._inversion.clear_fraction
        )

    def _baseline(self, frame: Frame, sky: ClearSky) -> float | None:
        return learned_baseline(
            sky, frame.humidity_percent, frame.cloud_percent, self.calibration
        )

    def _unmeasured_wind_error(self, frame: Frame) -> float:
        """Return the relative error that the wind causes without an anemometer.

        It is largest under clouds, because only sunshine shows the wind's effect.
        """
        if frame.wind_m_s is not None and not frame.wind_is_forecast:
            return 0.0
        # An absorber that the sky cools strongly has no cover against the wind either.
        bareness = min(
            1.0, self.calibration.gain_w_m2k * self.calibration.cooling_k_m2_w
        )
        return _BARE_WIND_ERROR * bareness * (1 - self._inversion.clear_fraction)

    def _fuse(
        self,
        ghi: float,
        error: float,
        baseline: float | None,
        sky: ClearSky,
        fouling: Fouling | None,
    ) -> tuple[float, float]:
        """Return the GHI mixed with the baseline, and its standard deviation.

        The weights are inverse variances. On the absorber's side, only the errors
        from an unknown gain, from fouling and from a misfit count.
        """
        calibration = self.calibration
        unknown = calibration.gain_doubt * ghi
        fouled = _FOULED_ERROR[fouling] * sky.clear.ghi
        # If the sun may be out unnoticed, the absorber is as blind as under snow.
        fouled = hypot(fouled, calibration.misfit * _BLIND_ERROR * sky.clear.ghi)
        error = hypot(error, unknown, fouled)
        if baseline is None:
            return ghi, error
        is_dry = baseline > _DRY_AIR_INDEX * sky.clear.ghi
        baseline_error = calibration.baseline.error * sky.clear.ghi + 1
        unseen = max(
            0.0, unknown**2 - (0 if is_dry else _OVERCAST_GAIN_DOUBT * ghi) ** 2
        )
        weight = max(
            min(_MOST_BASELINE_WHILE_LEARNING, unseen / (unseen + baseline_error**2)),
            fouled**2 / (fouled**2 + baseline_error**2),
        )
        return ghi + weight * (baseline - ghi), error * sqrt(1 - weight)
