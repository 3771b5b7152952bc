"""Method `adaptive`: uses a learned calibration, and weights both paths by variance."""

from dataclasses import replace
from math import exp, hypot, sqrt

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
from .baseline import CONFIDENCE_ALONE, baseline_alone, humidity_baseline
from .cloud_state import CloudStateFilter, IndexEstimate
from .confidence import HALF_WIDTH_90, from_uncertainty
from .exposure_model import ExposureModel
from .fouling import FoulingTracker
from .measurement import Fouling, Measurement
from .reactive import Exposure, ReactivePath
from .unseen_beam import blindness, ghi_without_beam, sun_probability

# All constants in this module are tuned. An "error" is a standard deviation.

_DARKEST_INDEX = 0.08  # The lower limit of the filtered clear-sky index.
_FAINT_W_M2 = 20  # Below this clear-sky exposure, the index is too noisy to filter.
_BRIGHT_W_M2 = 120  # Below this one, a lack of warming is no evidence of snow.

# The error of the model of the absorber's shape, as a share of the GHI.
_LIGHT_ERROR = {Absorber.FLAT: 0.03, Absorber.ROUND: 0.1}
# The shares of `Calibration.scatter` that remain after filtering. The first applies to
# the GHI, and the second to the difference between the clear sky and the GHI.
_LASTING_SCATTER = 0.8
_SCATTER_IN_CLOUD = 0.45
# A plane that faces the sun cannot tell a thin beam from a bright sky. This is the
# relative error of that, for a plane that gets far more beam than level ground.
_SPLIT_ERROR = 0.2
_HAZE_ERROR = 3**-0.5  # The true haze is anything from none to twice the likely one.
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

_SHADED_INDEX = 0.75  # Above this clear-sky index, the absorber is not in the shade.
_POSSIBLE_SHADE_ERROR = 0.45  # A share of the light that a suspected obstacle hides.

_NOT_CORRECTED = (Status.SHADED, Status.SNOW)


class AdaptiveMethod:
    """Measures with the latest calibration."""

    def __init__(self, absorber: Absorber, calibration: Calibration) -> None:
        self.calibration = calibration
        self.certificate: Certificate | None = None
        self._absorber = absorber
        self._reactive = ReactivePath()
        self._cloud_state = CloudStateFilter()
        self._fouling = FoulingTracker()
        self._exposure_model: ExposureModel | None = None
        self._hidden_s = self._haze = 0.0
        self.loss = 1.0
        """The heat loss per kelvin in the last frame, relative to the usual wind."""

    @property
    def is_fouled(self) -> bool:
        """Tell if water, frost or snow lies on the absorber."""
        return self._fouling.fouling is not None

    @property
    def clouds_are_likely(self) -> bool:
        """Tell if there are probably clouds. Otherwise, fast changes are gusts."""
        return self._cloud_state.clouds_are_likely

    def measure(self, frame: Frame, sky: ClearSky) -> Measurement:
        """Return the fused irradiance of a frame."""
        calibration = self.calibration
        baseline = humidity_baseline(sky, frame.humidity_percent, calibration.baseline)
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
        baseline = humidity_baseline(
            sky, frame.humidity_percent, self.calibration.baseline
        )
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
        exposure = self._reactive.exposure(calibration, temperatures, loss, sky)
        model = self._exposure_model_for(sky)
        reactive = model.ghi(exposure.value)
        status = Status.OK if calibration.gain_is_known else Status.LEARNING
        ghi, error = self._unshaded_ghi(exposure, model, reactive)
        if frame.wind_m_s is None:
            error = hypot(error, self._unmeasured_wind_error() * ghi)
        if blind := _blindness(model, exposure):
            guess, doubt = self._ghi_without_beam(exposure, model, baseline)
            spread = blind * (guess - ghi) ** 2  # The variance of a mixture.
            error = sqrt(blind * doubt**2 + (1 - blind) * (error**2 + spread))
            ghi = min(ghi + blind * (guess - ghi), sky.highest_ghi)
            if blind > 0.5:
                status = Status.SHADED
        elif model.may_be_hidden and _is_dim(model, exposure):
            error = hypot(error, _POSSIBLE_SHADE_ERROR * (sky.clear.ghi - ghi))

        fouling = Fouling.RAIN if frame.raining else self._fouling.fouling
        if frame.raining:
            status = Status.RAIN
        elif fouling is Fouling.SNOW:
            status = Status.SNOW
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
            BLACK_PAINT_ABSORPTIVITY * exposure.net,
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
            self._reactive.clear_fraction,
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
            self._cloud_state.predict(elapsed_s, self.calibration.scatter)
            return
        calibration = self.calibration
        self.loss = self._reactive.loss(calibration, frame, frame.air, sky)
        exposure = self._reactive.exposure(calibration, temperatures, self.loss, sky)
        model = self._exposure_model_for(sky)
        clear, hidden = model.clear_w_m2, _blindness(model, exposure) > 0.5
        self._hidden_s = self._hidden_s + elapsed_s if hidden else 0.0

        if not hidden and self._uses_cloud_state(clear):
            self._cloud_state.observe(*self._index(exposure, clear), elapsed_s)
        self._cloud_state.predict(elapsed_s, calibration.scatter)
        self._reactive.follow_rig(calibration, frame, temperatures, elapsed_s)
        if not hidden:
            self._reactive.follow_sky(calibration, sky, exposure.net, clear, elapsed_s)

        clear_excess_k = None
        if sky.is_night or (clear > _BRIGHT_W_M2 and not hidden):
            clear_excess_k = clear / calibration.gain_w_m2k
        excess_k = temperatures.difference_k - (calibration.offset_k or 0)
        self._fouling.advance(frame, temperatures, elapsed_s, excess_k, clear_excess_k)

    def follow(
        self, calibration: Calibration, certificate: Certificate | None, haze: float = 0
    ) -> None:
        """Use this calibration, certificate and `likely_haze` from now on."""
        if (
            calibration is not self.calibration
            or certificate is not self.certificate
            or haze != self._haze
        ):
            self.calibration, self.certificate = calibration, certificate
            self._haze, self._exposure_model = haze, None

    def _exposure_model_for(self, sky: ClearSky) -> ExposureModel:
        if self._exposure_model is None or self._exposure_model.sky is not sky:
            index = exp(-self._haze)
            if self.certificate is not None:
                index *= self.certificate.clear_index
            self._exposure_model = ExposureModel(
                self._absorber, self.calibration, sky, index
            )
        return self._exposure_model

    def _uses_cloud_state(self, clear_w_m2: float) -> bool:
        return clear_w_m2 > _FAINT_W_M2 and self.calibration.calibrated_s is not None

    def _index(self, exposure: Exposure, clear_w_m2: float) -> IndexEstimate:
        value = exposure.value * exp(self._cloud_state.log_correction)
        return IndexEstimate(value / clear_w_m2, (exposure.error / clear_w_m2) ** 2)

    def _unshaded_ghi(
        self, exposure: Exposure, model: ExposureModel, ghi: float
    ) -> tuple[float, float]:
        """Return the GHI and its standard deviation."""
        value, error, clear_w_m2 = exposure.value, exposure.error, model.clear_w_m2
        if self._uses_cloud_state(clear_w_m2):
            index = self._cloud_state.filtered_index(*self._index(exposure, clear_w_m2))
            value = max(index.value, _DARKEST_INDEX) * clear_w_m2
            error = sqrt(index.variance) * clear_w_m2
            ghi = model.ghi(value)
        error *= (ghi + _FAINT_W_M2) / (max(value, 0) + _FAINT_W_M2)
        scatter = self.calibration.scatter
        return ghi, hypot(
            error,
            _LIGHT_ERROR[self._absorber] * ghi,
            _LASTING_SCATTER * scatter * ghi,
            _SPLIT_ERROR * (1 - 1 / max(1.0, model.beam_share)) * ghi,
            _SCATTER_IN_CLOUD * scatter * (model.sky.clear.ghi - ghi),
        )

    def _unmeasured_wind_error(self) -> float:
        """Return the relative error that the wind causes without an anemometer.

        It is largest under clouds, because only sunshine shows the wind's effect.
        """
        # An absorber that the sky cools strongly has no cover against the wind either.
        bareness = min(
            1.0, self.calibration.gain_w_m2k * self.calibration.cooling_k_m2_w
        )
        return _BARE_WIND_ERROR * bareness * (1 - self._reactive.clear_fraction)

    def _ghi_without_beam(
        self, exposure: Exposure, model: ExposureModel, baseline: float | None
    ) -> tuple[float, float]:
        clear = model.sky.clear
        index = baseline / clear.ghi if baseline is not None and clear.ghi else None
        prior = sun_probability(self._reactive.clear_fraction, self._hidden_s, index)
        seen = model.seen._replace(beam=0.0) if model.is_hidden else model.seen
        return ghi_without_beam(exposure.value, exposure.error, clear, seen, prior)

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
        error = hypot(error, unknown, fouled, _HAZE_ERROR * self._haze * ghi)
        if baseline is None or sky.is_night:
            return ghi, error
        baseline_error = calibration.baseline.error * sky.clear.ghi + 1
        is_dry = baseline > _DRY_AIR_INDEX * sky.clear.ghi
        unseen = max(
            0.0, unknown**2 - (0 if is_dry else _OVERCAST_GAIN_DOUBT * ghi) ** 2
        )
        weight = max(
            min(_MOST_BASELINE_WHILE_LEARNING, unseen / (unseen + baseline_error**2)),
            fouled**2 / (fouled**2 + baseline_error**2),
        )
        return ghi + weight * (baseline - ghi), error * sqrt(1 - weight)


def _blindness(model: ExposureModel, exposure: Exposure) -> float:
    """Return how far an obstacle or the absorber's own plane hides the beam, 0 to 1."""
    if model.is_hidden and _is_dim(model, exposure):
        return 1.0
    return 0.0 if model.sky.is_night else blindness(model.beam_share)


def _is_dim(model: ExposureModel, exposure: Exposure) -> bool:
    return exposure.value < _SHADED_INDEX * model.clear_w_m2
