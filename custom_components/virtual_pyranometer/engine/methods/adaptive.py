"""Method `adaptive`: the two paths with a learned calibration, and their fusion."""

from dataclasses import replace

from ..intake.clear_sky_model import ClearSky
from ..intake.frames import Frame
from ..intake.inr import InrFilter, lead_per_step
from ..intake.status import Status
from ..learning.calibration import Calibration, Defect
from ..learning.known_constants import KnownConstants
from ..learning.summary_builder import entry_from_frame
from ..physics.absorber import BLACK_PAINT_ABSORPTIVITY
from ..physics.heat_loss import density_factor
from ..reference.certificate import Certificate
from ..reference.fusion import Features
from ..reference.sample import LagTerms, Sample
from .baseline import baseline_alone, learned_baseline
from .fouling import FoulingTracker
from .inputs import Hindrance, Told
from .learned_fusion import LearnedFusion, Question
from .measurement import Fouling, Measurement, confidence_of
from .reactive import ReactivePath

_BRIGHT_W_M2 = 120  # Below this clear-sky exposure, a lack of warming shows no snow.
_HINDRANCES = dict.fromkeys(Fouling, Hindrance(wet=1.0)) | {
    None: Hindrance(),
    Fouling.SNOW: Hindrance(covered=1.0),
}
_NOT_CORRECTED = (Status.SHADED, Status.SNOW)


class AdaptiveMethod:
    """Measures with the latest calibration."""

    def __init__(self, known: KnownConstants, calibration: Calibration) -> None:
        self.calibration = calibration
        self.certificate: Certificate | None = None
        self.fusion = LearnedFusion(known, calibration, Told())
        self._reactive = ReactivePath()
        self._fouling = FoulingTracker()
        self.loss = 1.0
        """The heat loss per kelvin in the last frame, relative to the usual wind."""

    @property
    def is_fouled(self) -> bool:
        """Tell if water, frost or snow lies on the absorber."""
        return self._fouling.fouling is not None

    def follow(
        self, calibration: Calibration, certificate: Certificate | None, told: Told
    ) -> None:
        """Use these from now on."""
        self.calibration, self.certificate = calibration, certificate
        self.fusion.follow(calibration, told)

    def question(self, frame: Frame, sky: ClearSky) -> Question | None:
        """Return what the fusion needs to know, or None without temperatures."""
        if (temperatures := frame.temperatures) is None or frame.air is None:
            return None
        reactive, calibration = self._reactive, self.calibration
        loss = reactive.loss(calibration, frame, frame.air, sky)
        exposure = reactive.exposure(calibration, temperatures, loss, sky)
        hindrance = _HINDRANCES[self._fouling.fouling]
        return Question(exposure, frame, sky, reactive.clear_fraction, hindrance)

    def measure(self, frame: Frame, sky: ClearSky) -> Measurement:
        """Return the fused irradiance of a frame."""
        calibration = self.calibration
        if (question := self.question(frame, sky)) is None:
            return baseline_alone(sky, self._baseline(frame, sky), calibration.baseline)
        if calibration.defect not in (None, Defect.POOR_ABSORBER):
            alone = baseline_alone(
                sky, self._baseline(frame, sky), calibration.baseline
            )
            return replace(alone, status=Status(calibration.defect))
        measured = self._measure(question)
        if self.certificate is None:
            return measured
        return self._corrected(measured, self._features(question, measured), sky)

    def advance(self, frame: Frame, sky: ClearSky, elapsed_s: float) -> None:
        """Update the running estimates of the sky, the wind and the fouling."""
        if (temperatures := frame.temperatures) is None or frame.air is None:
            return
        reactive, calibration = self._reactive, self.calibration
        self.loss = reactive.loss(calibration, frame, frame.air, sky)
        exposure = reactive.exposure(calibration, temperatures, self.loss, sky)
        self.fusion.advance(exposure, frame, sky, reactive.clear_fraction)
        reactive.follow_wind(frame.wind_m_s, elapsed_s)
        model, clear_excess_k = self.fusion.model(sky), None
        if not model.is_shaded(exposure):
            reactive.follow_sky(calibration, model, exposure, elapsed_s)
            if sky.is_night or model.clear_w_m2 > _BRIGHT_W_M2:
                clear_excess_k = model.clear_w_m2 / calibration.gain_w_m2k
        excess_k = temperatures.difference_k - (calibration.offset_k or 0)
        self._fouling.advance(
            frame, temperatures.air_c, elapsed_s, excess_k, clear_excess_k
        )

    def sample(
        self, frame: Frame, sky: ClearSky, elapsed_s: float, flux: InrFilter
    ) -> Sample | None:
        """Return a frame as a sample for a calibration against a pyranometer.

        `flux` is the filter that corrected the frame's flux temperature for its lag.
        """
        entry = entry_from_frame(frame, sky, elapsed_s, fouled=self.is_fouled)
        question, temperatures = self.question(frame, sky), frame.temperatures
        if entry is None or question is None or temperatures is None:
            return None
        if frame.wind_m_s is not None:
            entry = entry._replace(breeze=self._reactive.felt_breeze(frame.wind_m_s))
        measured = self._measure(question)
        features = self._features(question, measured)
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

    def _measure(self, question: Question) -> Measurement:
        exposure, frame, sky = question.exposure, question.frame, question.sky
        calibration, model = self.calibration, self.fusion.model(sky)
        fouling = Fouling.RAIN if frame.raining else self._fouling.fouling
        if calibration.defect is Defect.POOR_ABSORBER:
            status = Status.POOR_ABSORBER
        elif frame.raining:
            status = Status.RAIN
        elif fouling is Fouling.SNOW:
            status = Status.SNOW
        elif model.is_shaded(exposure):
            status = Status.SHADED
        else:
            status = Status.OK if calibration.gain_is_known else Status.LEARNING
        ghi, uncertainty = self.fusion.fuse(question)
        return Measurement(
            ghi,
            uncertainty,
            confidence_of(ghi, uncertainty, status, fouling),
            self._baseline(frame, sky),
            model.ghi(exposure.value),
            BLACK_PAINT_ABSORPTIVITY * exposure.net,
            status,
            fouling,
        )

    def _features(self, question: Question, measured: Measurement) -> Features:
        exposure, frame, sky = question.exposure, question.frame, question.sky
        assert frame.air is not None
        loss = self._reactive.loss(self.calibration, frame, frame.air, sky)
        of_wind = loss / density_factor(frame.air.density_kg_m3)
        return Features(
            measured.ghi or 0.0,
            measured.reactive or 0.0,
            measured.baseline,
            sky.clear.ghi,
            sky.sun.elevation_deg,
            sky.sun.azimuth_deg,
            frame.humidity_percent,
            0.0 if frame.wind_m_s is None else of_wind - 1,
            exposure.lead / loss,
            exposure.swing / loss,
            question.clear_fraction,
        )

    def _corrected(
        self, measured: Measurement, features: Features, sky: ClearSky
    ) -> Measurement:
        if self.certificate is None or measured.status in _NOT_CORRECTED:
            return measured
        ghi = min(self.certificate.correct(features), sky.highest_ghi)
        uncertainty = (measured.uncertainty or 0.0) * self.certificate.error_scale
        confidence = confidence_of(ghi, uncertainty, measured.status, measured.fouling)
        return replace(
            measured, ghi=ghi, uncertainty=uncertainty, confidence=confidence
        )

    def _baseline(self, frame: Frame, sky: ClearSky) -> float | None:
        return learned_baseline(
            sky, frame.humidity_percent, frame.cloud_percent, self.calibration
        )
