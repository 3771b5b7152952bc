"""What the fusion's network is shown. Any change needs a new run of `scripts/train`."""

from math import log, log1p
from typing import NamedTuple, Self

import numpy as np

from ..intake.clear_sky_model import ClearSky
from ..intake.frames import Frame
from ..learning.calibration import Calibration
from ..learning.envelope import FAINT_W_M2, UNSEEN, rig_inputs
from ..learning.known_constants import KnownConstants
from ..model.network import Vector
from ..physics.clouds import blended_index
from ..physics.heat_loss import breeze
from ..physics.sun import solar_days
from .exposure_model import ExposureModel
from .recent import Moment, Recent, recent_inputs

TOLD_INPUTS, PLACE_INPUTS = 4, (3, 4, 5, 14)
"""For training: how many inputs `Told` gives, and which present ones show the place."""

_USUAL_GAP_S = 60  # Until the sensor's own is known.
_HAZY_INDEX = 0.95  # What an aerosol depth of 0.2 leaves of a high sun.


class Told(NamedTuple):
    """What is known of a rig from outside its readings."""

    gain_is_given: bool = False
    """By the user, by a confirmed clear sky or by a pyranometer."""
    is_often_hazy: bool = False
    rated_gain_w_m2k: float | None = None
    """The gain that a light sensor's unit implies."""
    clear_index: float | None = None
    """The site's clear-sky GHI over the model's, by a pyranometer."""


class Hindrance(NamedTuple):
    """What may keep a sensor from following the light. 0 means nothing."""

    wet: float = 0.0
    covered: float = 0.0
    limited: float = 0.0
    still: float = 0.0
    asleep: float = 0.0

    @property
    def is_evident(self) -> bool:
        """Tell if there surely is one. A clear noon is still too."""
        return bool(self.wet or self.covered or self.limited or self.asleep)


class Situation(NamedTuple):
    """The circumstances for which a curve is drawn."""

    frame: Frame
    sky: ClearSky
    past: Recent
    is_assumed: bool
    """Whether the past is made up from the present reading."""
    clear_fraction: float
    faded: list[float] | None = None
    """If given, these stand for the past and the clear fraction."""

    @classmethod
    def after(
        cls,
        past: Recent | None,
        now: Moment,
        frame: Frame,
        sky: ClearSky,
        clear_fraction: float,
    ) -> Self:
        """Return the situation after a past, or after an assumed one."""
        if past is not None and past.leads_to(now.time_s):
            return cls(frame, sky, past, False, clear_fraction)
        past = Recent.assumed(now, max(0.0, sky.cos_zenith))
        return cls(frame, sky, past, True, clear_fraction)


class Inputs:
    """Makes the network's inputs for one calibration."""

    def __init__(
        self, known: KnownConstants, calibration: Calibration, told: Told
    ) -> None:
        self._calibration, self._told, self._known = calibration, told, known
        self._clear_index = told.clear_index or (
            _HAZY_INDEX if told.is_often_hazy else 1
        )
        self.gain = calibration.gain_w_m2k / (calibration.unit or 1)
        self._model: ExposureModel | None = None
        self._models: dict[int, ExposureModel] = {}
        self._rig_by_time: Vector | None = None

    def model(self, sky: ClearSky) -> ExposureModel:
        """Return the relation between the GHI and the exposure under a sky."""
        if (model := self._model) is not None and model.sky is sky:
            return model
        # Noise in the humidity makes a fast sensor alternate between a few skies.
        if model is None or model.sky.sun is not sky.sun:
            self._models = {}
        if (model := self._models.get(id(sky))) is None:
            model = self._models[id(sky)] = ExposureModel(
                self._known.absorber, self._calibration, sky, self._clear_index
            )
        self._model = model
        return model

    def of(self, situation: Situation, hindrance: Hindrance) -> Vector:
        """Return the inputs. The present reading is not among them."""
        frame, sky, past, _, clear_fraction, faded = situation
        model, calibration = self.model(sky), self._calibration
        now = self.moment(frame, sky, 0.0)
        clear_fraction, *recent = faded or [
            clear_fraction,
            *recent_inputs(past, now, self.gain),
        ]
        clouds = frame.cloud_percent if calibration.trusts_forecast else None
        baseline = blended_index(frame.humidity_percent, clouds, 1.0)
        time_of_day = solar_days(frame.time_s, self._known.longitude) % 1
        present = [
            sky.cos_zenith,
            time_of_day,
            FAINT_W_M2 / (sky.clear.ghi + FAINT_W_M2),
            sky.loss_w_m2 / 100,
            sky.water_cm,
            sky.altitude_m / 1000,
            model.clear_w_m2 / model.yardstick_w_m2,
            log(model.yardstick_w_m2 / (model.clear_ghi + FAINT_W_M2)),
            model.seen.diffuse,
            model.is_hidden,
            model.may_be_hidden,
            calibration.cooling_w_m2(sky.loss_w_m2) / model.yardstick_w_m2,
            clear_fraction,
            baseline or 0.0,
            now.air_c,
            now.humidity,
            frame.humidity_percent is None,
            now.breeze,
            frame.wind_m_s is None,
            frame.wind_is_forecast,
            now.clouds,
            0.0 if clouds is None else calibration.forecast_trust,
            frame.raining,
            log1p((frame.flux_gap_s or _USUAL_GAP_S) / 30),
            log1p(max(0.0, frame.silence_s) / 60),
            *hindrance,
            *recent,
        ]
        if (rig := self._rig_by_time) is None:
            rig = self._rig_by_time = self._describe_rig()
        # A row of the envelope stands for the middle of its slot.
        row, share = divmod((time_of_day * (len(rig) - 1) - 0.5) % (len(rig) - 1), 1)
        before, after = rig[int(row) : int(row) + 2]
        return np.concatenate(
            (before + share * (after - before), np.array(present, np.float32))
        )

    def _describe_rig(self) -> Vector:
        calibration, told = self._calibration, self._told
        rated = told.rated_gain_w_m2k
        constants = [
            *rig_inputs(calibration, self._known),
            told.gain_is_given,
            told.is_often_hazy,
            rated is not None,
            0.0 if rated is None else log(calibration.gain_w_m2k / rated),
        ]
        by_time = (calibration.envelope or UNSEEN).by_time
        return np.hstack([np.tile(constants, (len(by_time), 1)), by_time], dtype="f4")

    def moment(self, frame: Frame, sky: ClearSky, exposure_w_m2: float) -> Moment:
        """Return a reading as the recent past keeps it."""
        calibration, wind_m_s = self._calibration, frame.wind_m_s
        clouds = frame.cloud_percent if calibration.trusts_forecast else None
        return Moment(
            frame.time_s,
            (exposure_w_m2 + FAINT_W_M2) / self.gain,
            self.model(sky).yardstick_w_m2,
            0.0 if frame.air is None else frame.air.temperature_c,
            (frame.humidity_percent or 0.0) / 100,
            0.0
            if wind_m_s is None
            else log(breeze(wind_m_s) / calibration.usual_breeze),
            0.0 if clouds is None else clouds / 50 - 1,
        )
