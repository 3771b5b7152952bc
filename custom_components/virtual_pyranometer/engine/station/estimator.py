"""The witness that is a pair of thermometers."""

from dataclasses import replace
from math import inf, isnan

from ..intake.channels import SAME_INSTANT_S, Channel
from ..intake.clear_sky_model import ClearSky
from ..intake.clock import LATEST_READING_S
from ..intake.frame_sync import FrameSync
from ..intake.frames import Frame, FrameBuilder
from ..intake.inr import lead_per_step
from ..intake.settings import Method, Settings, Site
from ..intake.weather import Weather
from ..learning.calibration import Calibration, Defect
from ..learning.fits.self_calibration import with_known
from ..learning.known_constants import known_constants
from ..learning.refusal import CannotCalibrateError, Refusal
from ..learning.scheduler import Fit, FitRunner, FitScheduler
from ..learning.state import LearnedState
from ..learning.summary_builder import entry_from_frame
from ..methods.adaptive import AdaptiveMethod
from ..methods.fixed import FixedMethod
from ..methods.inputs import Told
from ..methods.learned_fusion import Clues
from ..methods.measurement import Measurement
from ..methods.warming import WarmingWatch
from ..physics.sun import SOLAR_CONSTANT_W_M2
from ..reference.certificate import Certificate
from ..reference.sample import Sample
from .estimate import Estimate
from .witness import JITTER_S, LONGEST_ADVANCE_S, SHORTEST_ADVANCE_S, Witness

_SHIELD_TIME_CONSTANT_S = 60  # The longest assumed for the shield.
_FULL_SUN_W_M2 = 1000  # The usual round figure for a high sun in a clear sky.
# `is_expected` notices a change of the light of this size within this time.
_EDGE_W_M2 = 25
_EDGE_S = 2

# By day, nothing is learned once the flux thermometer is this silent.
_LONGEST_LEARNED_SILENCE_S = 1900

_LOWEST_LEARNED_SUN_DEG = 5  # For learning the time constant.
# What `confirm_clear_sky` requires.
_LOWEST_CONFIRMED_SUN_DEG = 10
_LEAST_CONFIRMED_WARMING_K = 0.8
_CONFIRMED_S = 600  # The time that the confirmed moment counts for.


class Estimator(Witness):
    """Estimates irradiance from the readings of one pair of thermometers.

    Pass each reading to `observe` as it arrives. Calling `estimate` changes no state,
    so the results do not depend on how often it is called.

    Method `adaptive` learns continuously, starting from the learned state `memory`.
    Its fits run inside `observe`. If a `runner` is given, it runs them instead, and
    the caller passes each result to `finish`.
    """

    has_lag = True
    settings: Settings

    def __init__(
        self,
        site: Site,
        settings: Settings,
        memory: LearnedState | None = None,
        runner: FitRunner | None = None,
    ) -> None:
        super().__init__(site, runner)
        self.settings = settings
        self._known = known_constants(site, settings)
        self._sync = FrameSync(differential=settings.differential)
        self._frames = FrameBuilder(self._sync, site.elevation, self._retract)
        self._in_use: tuple[Calibration, Calibration] | None = None
        self._observed_s = -inf
        self._method: AdaptiveMethod | FixedMethod
        self.restore(memory or LearnedState())

    @property
    def calibration(self) -> Calibration:
        """Return the constants that method `adaptive` uses now."""
        own = self._scheduler.calibration
        if self._in_use is None or self._in_use[0] is not own:
            self._in_use = (own, self.certified(own))
        return self._marked(self._in_use[1])

    def _marked(self, calibration: Calibration) -> Calibration:
        if not self._warming.is_swapped:
            return calibration
        return replace(calibration, defect=Defect.SENSORS_SWAPPED)

    @property
    def learns(self) -> bool:
        """Tell if its method calibrates itself."""
        return self.settings.method is Method.ADAPTIVE

    def certified(self, own: Calibration) -> Calibration:
        """Return a learned calibration with the certificate applied, if any."""
        if self._certificate is None:
            return own
        return with_known(self._certificate.constants(own), self._known)

    def certify(self, certificate: Certificate | None) -> None:
        """Use this certificate from now on. None removes the present one.

        A certificate has no effect with method `fixed`, if the user has set the gain,
        or if it was made for an absorber of another shape.
        """
        settings = self.settings
        self._certificate = self._in_use = None
        if not self.learns:
            return
        if (
            certificate
            and settings.gain is None
            and certificate.absorber is settings.absorber
        ):
            site = self._site
            self._certificate = certificate.moved_to(site.latitude, site.longitude)
        self._update_certified()
        self._follow_calibration()

    def _update_certified(self) -> None:
        certificate = self._certificate
        is_certified = certificate is not None and certificate.rig is not None
        self._scheduler.set_certified(is_certified=is_certified)

    def learned_state(self) -> LearnedState:
        """Return the learned state. It is immutable, so threads may share it."""
        state = self._scheduler.learned_state()
        return state._replace(calibration=self._marked(state.calibration))

    memory = learned_state  # An older name.

    def restore(self, memory: LearnedState) -> None:
        """Replace the learned state. An empty one restarts the learning."""
        self._scheduler = FitScheduler(self._known, memory, self._runner)
        self._warming = WarmingWatch(memory.summary, self._scheduler.calibration)
        self._update_certified()
        if self.settings.method is Method.FIXED:
            self._method = fixed = FixedMethod(self.settings)
            self._tune_filters(fixed.time_constant_s, fixed.gain_w_m2k, 1.0)
        else:
            self._method = AdaptiveMethod(self._known, self.calibration)
            self._follow_calibration()

    def observe(self, channel: Channel, time_s: float, value: float | None) -> bool:
        """Take a reading at a Unix time. None or NaN means that there is no value.

        Returns True if a fault may have begun or ended with this reading.
        """
        # Learn only after all simultaneous readings, so their order does not matter.
        # A missing value is no reading, so a sleep teaches the same as a silence.
        if not (
            value is None
            or isnan(value)
            or -LATEST_READING_S < time_s - self._observed_s <= SAME_INSTANT_S
        ):
            self._close_instant(time_s)
            self._observed_s = time_s
        return self._frames.observe(channel, time_s, value)

    def take(self, field: Channel, time_s: float, value: float | None) -> bool:
        """Take a reading of one of its channels."""
        return self.observe(field, time_s, value)

    def observe_weather(self, time_s: float, weather: Weather) -> None:
        """Take a weather service's report at a Unix time.

        Its wind, humidity and pressure are used where the rig measures none.
        """
        if self._certificate is not None or isinstance(self._method, FixedMethod):
            # Their constants were found without this wind, and are not learned anew.
            weather = weather._replace(wind_m_s=None)
        self._frames.observe_weather(time_s, weather)

    def estimate(self, now_s: float) -> Estimate:
        """Return the estimate at a Unix time."""
        frame, sky = self._frame_and_sky(now_s)
        measured = self._measure(frame, sky)
        status, ghi, uncertainty, confidence = self._verdict(now_s, measured, sky)
        fault = self._frames.fault(frame, forgive_silence=sky.is_night)
        temperatures, air = frame.temperatures, frame.air
        return Estimate(
            now_s,
            status if fault is None else fault.status,
            None if fault is None else fault.channel,
            ghi,
            uncertainty,
            confidence,
            measured.baseline,
            measured.reactive,
            measured.heat_flux,
            sky.clear.ghi,
            sky.sun.elevation_deg,
            None if temperatures is None else temperatures.difference_k,
            None if air is None else air.enthalpy_kj_kg,
            None if air is None or air.is_assumed else air.density_kg_m3,
            measured.fouling,
            sky,
            self._frames.stuck.coarse,
            self._scheduler.calibration.drift,
        )

    def _measure(self, frame: Frame, sky: ClearSky) -> Measurement:
        """Return the method's result, as far as the rig can be trusted."""
        method = self._method
        measured = method.measure(frame, sky)
        if measured.reactive is None or (sky.is_night and not self._warming.is_swapped):
            return measured
        if (
            isinstance(method, AdaptiveMethod)
            and not self._warming.is_settled(frame, method.calibration)
            and (entry := entry_from_frame(frame, sky, 0, fouled=method.is_fouled))
        ):
            return self._warming.judge(measured, entry, method.calibration, sky)
        return measured

    def glance(self, now_s: float) -> float:
        """Return a fast, rough irradiance in W/m², for detecting changes."""
        temperatures = self._sync.temperatures(now_s)
        return (
            0.0
            if temperatures is None
            else self._gain_w_m2k * (temperatures.difference_k + temperatures.lead_k)
        )

    def is_expected(self, channel: Channel, time_s: float, value: float | None) -> bool:
        """Tell if a reading shows neither a fault nor the start of a cloud's edge."""
        if value is None or not self._frames.is_routine(channel, time_s, value):
            return False
        if channel is not Channel.FLUX:
            return True
        if (trend := self._sync.flux.trend) is None:
            return False
        expected_c = trend.reading_c + trend.slope_k_s * (time_s - trend.time_s)
        return abs(value - expected_c) < self._edge_k

    def clues(self, now_s: float) -> Clues | None:
        """Return what the network is given at a Unix time, for training it."""
        if not isinstance(method := self._method, AdaptiveMethod):
            return None
        question = method.question(*self._frame_and_sky(now_s))
        return None if question is None else method.fusion.clues(question)

    def sample(self, now_s: float, elapsed_s: float) -> Sample | None:
        """Return a sample for a calibration against a pyranometer.

        Returns None if a temperature is missing, or with method `fixed`.
        """
        if not isinstance(method := self._method, AdaptiveMethod):
            return None
        frame, sky = self._frame_and_sky(now_s)
        return method.sample(frame, sky, elapsed_s, self._sync.flux)

    def confirm_clear_sky(self, now_s: float) -> Fit:
        """Note that the user has confirmed a clear sky, and return the fit to run.

        Raises CannotCalibrateError if the gain cannot be determined now.
        """
        method = self._method
        if not isinstance(method, AdaptiveMethod) or self.settings.gain is not None:
            raise CannotCalibrateError(Refusal.GAIN_IS_SET)
        frame, sky = self._frame_and_sky(now_s)
        if sky.sun.elevation_deg < _LOWEST_CONFIRMED_SUN_DEG:
            raise CannotCalibrateError(Refusal.SUN_TOO_LOW)
        entry = entry_from_frame(frame, sky, _CONFIRMED_S, fouled=False)
        if entry is None or frame.silence_s > _LONGEST_LEARNED_SILENCE_S:
            raise CannotCalibrateError(Refusal.NO_READINGS)
        if method.is_fouled or frame.raining:
            raise CannotCalibrateError(Refusal.ABSORBER_FOULED)
        warming_k = entry.difference_k - (self.calibration.offset_k or 0)
        if warming_k < _LEAST_CONFIRMED_WARMING_K:
            raise CannotCalibrateError(Refusal.ABSORBER_COLD)
        return self._scheduler.confirm_clear(entry)

    def _frame_and_sky(self, time_s: float) -> tuple[Frame, ClearSky]:
        frame = self._frames.frame(time_s)
        return frame, self._sky.at(time_s, self._frames.barometer.altitude_m, frame.air)

    def _retract(self, since_s: float) -> None:
        self._scheduler.forget_since(since_s)

    def _close_instant(self, next_s: float) -> None:
        """Learn from the latest simultaneous readings, at most every ten seconds."""
        time_s = self._observed_s
        if time_s == -inf:
            self._advanced_s = next_s - SHORTEST_ADVANCE_S - JITTER_S
            return
        if (elapsed_s := self._due_s(time_s)) is not None:
            elapsed_s = min(elapsed_s, LONGEST_ADVANCE_S)
            self._frames.review(time_s, elapsed_s)
            if isinstance(method := self._method, AdaptiveMethod):
                self._advance(method, time_s, elapsed_s)
        self._watch_clock(time_s, next_s)

    def _advance(self, method: AdaptiveMethod, time_s: float, elapsed_s: float) -> None:
        frame, sky = self._frame_and_sky(time_s)
        method.advance(frame, sky, elapsed_s)
        entry = entry_from_frame(frame, sky, elapsed_s, fouled=method.is_fouled)
        if entry is not None and (
            sky.is_night or frame.silence_s < _LONGEST_LEARNED_SILENCE_S
        ):
            self._warming.advance(entry, method.calibration)
            shows_lag = (
                sky.sun.elevation_deg > _LOWEST_LEARNED_SUN_DEG and not entry.fouled
            )
            if not self._warming.is_swapped:
                self._scheduler.add(entry, self._sync.flux.trend if shows_lag else None)
        self._scheduler.adopt(time_s)
        self._follow_calibration()

    def _follow_calibration(self) -> None:
        if not isinstance(method := self._method, AdaptiveMethod):
            return
        calibration = self.calibration
        certificate, clear_index = self._certificate, None
        if certificate is not None and certificate.rig is not None:
            clear_index = certificate.clear_index
        is_given = self.settings.gain is not None or self._scheduler.has_confirmation
        told = Told(
            is_given or bool(clear_index), self.settings.hazy, None, clear_index
        )
        method.follow(calibration, certificate, told)
        self._frames.trusts_weather = self._scheduler.calibration.trusts_forecast
        self._frames.allow_flux_step(_FULL_SUN_W_M2 / calibration.gain_w_m2k)
        lag_s = calibration.time_constant_s
        self._tune_filters(
            self._known.likely_time_constant_s if lag_s is None else lag_s,
            calibration.gain_w_m2k,
            method.loss if calibration.decays_seen else 1.0,
        )

    def _tune_filters(self, lag_s: float, gain_w_m2k: float, loss: float) -> None:
        """Set the time constants. A higher heat loss shortens the absorber's."""
        self._gain_w_m2k = gain_w_m2k * loss
        flux, reference = self._sync.flux, self._sync.reference
        flux.time_constant_s = lag_s / loss
        reference.time_constant_s = min(flux.time_constant_s, _SHIELD_TIME_CONSTANT_S)
        self._edge_k = (_EDGE_W_M2 / self._gain_w_m2k) / (
            1 + lead_per_step(_EDGE_S, flux.time_constant_s)
        )
        # The lead cannot exceed the warming that the solar constant would cause.
        flux.largest_lead_k = reference.largest_lead_k = (
            SOLAR_CONSTANT_W_M2 / gain_w_m2k
        )
