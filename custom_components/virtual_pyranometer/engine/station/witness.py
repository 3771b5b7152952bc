"""What all witnesses to the sun have in common, whatever they measure."""

from abc import ABC, abstractmethod
from math import inf
from typing import Any, ClassVar

from ..intake.clear_sky_model import ClearSky, ClearSkyModel
from ..intake.clock import ClockWatch
from ..intake.settings import LightSettings, Settings, Site
from ..intake.status import Status
from ..intake.weather import Weather
from ..learning.calibration import Calibration, Defect
from ..learning.refusal import CannotCalibrateError, Refusal
from ..learning.scheduler import Fit, FitRunner, FitScheduler
from ..learning.state import LearnedState
from ..methods.learned_fusion import Clues
from ..methods.measurement import Measurement
from ..reference.certificate import Certificate
from .estimate import Estimate

# To limit the work, the state advances about every ten seconds. The margin allows for
# jitter in a sensor that reports at that interval.
JITTER_S = 0.5
SHORTEST_ADVANCE_S = 10 - JITTER_S
LONGEST_ADVANCE_S = 1800  # One reading does not represent a longer gap.
_WRONG_CLOCK_CONFIDENCE = 0.5


class Witness(ABC):
    """Turns the readings of one instrument into an estimate, and learns from them.

    Its fits run as it takes readings. If a `runner` is given, that runs them instead,
    and the caller passes each result to `finish`.
    """

    has_lag: ClassVar[bool]
    """Whether it follows the light slowly, so that it settles and does not flicker."""
    settings: Settings | LightSettings
    _scheduler: FitScheduler

    def __init__(self, site: Site, runner: FitRunner | None) -> None:
        self._site, self._runner = site, runner
        self._sky = ClearSkyModel(site)
        self._clock = ClockWatch()
        self._advanced_s = -inf
        self._certificate: Certificate | None = None

    @property
    @abstractmethod
    def calibration(self) -> Calibration:
        """Return the constants that are in use."""

    @property
    def defect(self) -> Defect | None:
        """Return what is wrong with it. Unlike the status, this stays at night."""
        return self.calibration.defect

    @property
    def certificate(self) -> Certificate | None:
        """Return the calibration against a pyranometer that is in use, if any."""
        return self._certificate

    @property
    def learns(self) -> bool:
        """Tell if it calibrates itself."""
        return True

    def learned_state(self) -> LearnedState:
        """Return the learned state. It is immutable, so threads may share it."""
        return self._scheduler.learned_state()

    @abstractmethod
    def restore(self, memory: LearnedState) -> None:
        """Replace the learned state. An empty one restarts the learning."""

    def overdue_fit(self) -> Fit | None:
        """Return the fit to run if `restore` got a state of other given constants.

        Until then, the witness counts as uncalibrated. Without a runner, `restore`
        has run it.
        """
        return self._scheduler.overdue_fit()

    def finish(self, fit: Fit, result: Calibration) -> None:
        """Take the result of a fit that was run elsewhere."""
        self._scheduler.finish(fit, result)
        if self._scheduler.adopt(-inf):
            self._follow_calibration()

    def certify(self, certificate: Certificate | None) -> None:  # noqa: B027
        """Use a calibration against a pyranometer, if it is of a kind that has one."""

    def confirm_clear_sky(self, now_s: float) -> Fit:
        """Return the fit that follows from a clear sky, or raise why there is none."""
        raise CannotCalibrateError(Refusal.NO_READINGS)

    @abstractmethod
    def take(self, field: Any, time_s: float, value: float | None, /) -> bool:  # noqa: ANN401
        """Take a reading of one of its sensors. Tell if a fault may begin or end."""

    def is_expected(self, field: Any, time_s: float, value: float | None, /) -> bool:  # noqa: ANN401
        """Tell if a reading is known to hold no news, so that it can wait."""
        return False

    @abstractmethod
    def observe_weather(self, time_s: float, weather: Weather) -> None:
        """Take a weather service's report at a Unix time."""

    @abstractmethod
    def glance(self, now_s: float) -> float:
        """Return a fast, rough irradiance in W/m², for detecting changes."""

    @abstractmethod
    def estimate(self, now_s: float) -> Estimate:
        """Return the estimate at a Unix time. This changes no state."""

    @abstractmethod
    def clues(self, now_s: float) -> Clues | None:
        """Return what the network is given at a Unix time, for training it."""

    @abstractmethod
    def _follow_calibration(self) -> None:
        """Put the scheduler's calibration to use."""

    def _due_s(self, time_s: float) -> float | None:
        """Return the time since the state last advanced, if it should now."""
        if (elapsed_s := abs(time_s - self._advanced_s)) < SHORTEST_ADVANCE_S:
            return None
        self._advanced_s = time_s
        return elapsed_s

    def _watch_clock(self, from_s: float, to_s: float) -> bool:
        """Forget what was learned under a wrong clock, and tell if there was one."""
        if (wrong_since_s := self._clock.step(from_s, to_s)) is not None:
            self._scheduler.forget_since(wrong_since_s)
        return wrong_since_s is not None

    def _verdict(
        self, now_s: float, measured: Measurement, sky: ClearSky
    ) -> tuple[Status, float | None, float | None, float]:
        """Return the status, GHI, uncertainty and confidence, given night and clock."""
        status, confidence = measured.status, measured.confidence
        ghi, uncertainty = measured.ghi, measured.uncertainty
        if sky.is_night:
            status, ghi, uncertainty, confidence = Status.NIGHT, 0.0, 0.0, 1.0
        if self._clock.is_behind(now_s):
            status, confidence = Status.CLOCK_JUMP, _WRONG_CLOCK_CONFIDENCE * confidence
        return status, ghi, uncertainty, confidence
