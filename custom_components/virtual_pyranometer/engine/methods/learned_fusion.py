"""Fuses all that is known of one witness into a GHI, with a trained network."""

from dataclasses import dataclass
from math import hypot, inf
from typing import NamedTuple

from ..intake.clear_sky_model import ClearSky
from ..intake.frames import HOURLY_GAP_S, Frame
from ..learning.calibration import Calibration
from ..learning.envelope import FAINT_W_M2, UNSEEN, sunny_index
from ..learning.known_constants import KnownConstants
from ..model.network import FUSION, Vector
from ..physics.sun import HOUR_S, solar_days
from .curve import Curve
from .exposure_model import Exposure, ExposureModel
from .inputs import Hindrance, Inputs, Situation, Told
from .recent import Recent, recent_inputs

# The state advances in steps of this length or more, and a curve is used a little
# longer. So a sensor that reports once a minute gets a new one for each reading.
_STEP_S, _CURVE_S = 49, 55
# A faster sensor would show each new curve as a jump, so its past changes gradually.
_FAST_GAP_S, _FADE_PER_STEP = 25, 0.08
# Many simulated slow sensors give means, but a home's give single readings, which go
# stale sooner.
_SLOW_GAP_S, _WIDENING_PER_S = 600, 1 / 2400
_HALF_LEAD_INTERVAL_S = 10  # For much faster readings, INR needs no help.
# The most that the network may raise the index of a known rig, relative to its sunny
# days. Wind cools an absorber, but dims no light sensor. Dimmer light counts as dim.
_LARGEST_RISE, _LARGEST_LIGHT_RISE, _DIM_INDEX = 1.6, 1.12, 0.22
_APPRENTICESHIP_S = 3 * HOUR_S  # The daylight in which the network takes over.
# Inputs that are this share of their range beyond it make any index possible.
_WHOLLY_NOVEL, _ANY_INDEX_HALF_WIDTH = 0.25, 0.6

WIDTH_FACTOR = 1.04
"""Real rigs have troubles that the simulator lacks. Fitted to the measured records."""


@dataclass(slots=True)
class Question:
    """One witness's reading, with its circumstances."""

    exposure: Exposure
    frame: Frame
    sky: ClearSky
    clear_fraction: float
    hindrance: Hindrance


class Clues(NamedTuple):
    """A question as the network and its curve get it."""

    inputs: Vector
    terms: tuple[float, float, float]
    """The arguments of `Curve.at`."""
    clear_ghi: float


class LearnedFusion:
    """Keeps the network's inputs up to date, and its result within physical bounds."""

    def __init__(
        self, known: KnownConstants, calibration: Calibration, told: Told
    ) -> None:
        self._known = known
        self._past: Recent | None = None
        self._held: Situation | None = None
        self._read_s = -inf
        self._curves: dict[Hindrance, tuple[Curve, float, float]] = {}
        self._use(calibration, told)

    def follow(self, calibration: Calibration, told: Told) -> None:
        """Use these from now on."""
        if calibration is not self._calibration or told != self._told:
            self._use(calibration, told)

    def _use(self, calibration: Calibration, told: Told) -> None:
        self._calibration, self._told, self._curves = calibration, told, {}
        self._inputs = Inputs(self._known, calibration, told)
        self.model = self._inputs.model
        known, rated = self._known, told.rated_gain_w_m2k
        if known.gain_w_m2k is not None:
            self._authority = 0.0
        elif calibration.gain_is_known or (known.is_light and rated is None):
            self._authority = 1.0
        else:  # With nothing learned yet, the heat balance is all there is.
            daylight_s = (calibration.envelope or UNSEEN).daylight_s
            self._authority = min(1.0, daylight_s / _APPRENTICESHIP_S)

    def advance(
        self, exposure: Exposure, frame: Frame, sky: ClearSky, clear_fraction: float
    ) -> None:
        """Take a reading into the recent past."""
        if sky.is_night:
            self._past = self._held = None
        elif abs(exposure.time_s - self._read_s) >= _STEP_S:
            now = self._inputs.moment(frame, sky, exposure.value)
            before = self._held
            held = Situation.after(self._past, now, frame, sky, clear_fraction)
            if not held.is_assumed and 0 < frame.flux_gap_s < _FAST_GAP_S:
                faded = [
                    clear_fraction,
                    *recent_inputs(held.past, now, self._inputs.gain),
                ]
                if before and before.faded and self._is_fresh(before, frame):
                    pairs = zip(before.faded, faded, strict=True)
                    faded = [old + _FADE_PER_STEP * (new - old) for old, new in pairs]
                held = held._replace(faded=faded)
            self._held, self._read_s, self._curves = held, exposure.time_s, {}
            self._past = held.past if held.is_assumed else held.past.followed_by(now)

    @staticmethod
    def _is_fresh(held: Situation, frame: Frame) -> bool:
        longest_s = _CURVE_S if held.faded is None else _CURVE_S + 2 * _FAST_GAP_S
        return abs(frame.time_s - held.frame.time_s) < longest_s

    def fuse(self, question: Question) -> tuple[float, float]:
        """Return the GHI, and half the width of its 90 % interval, in W/m²."""
        if (sky := question.sky).is_night:
            return 0.0, 0.0
        exposure, frame, hindrance = (
            question.exposure,
            question.frame,
            question.hindrance,
        )
        held = self._held
        if held is None or not self._is_fresh(held, frame):
            drawn = self._draw(held := self._present(question), hindrance)
        elif hindrance in self._curves:
            drawn = self._curves[hindrance]
        else:
            drawn = self._curves[hindrance] = self._draw(held, hindrance)
        (curve, novelty, largest_rise), model = drawn, self.model(sky)
        seen, lead, swing = _terms(exposure, model)
        index, width = curve.at(seen, lead, swing)
        if index > (most := largest_rise * max(seen, _DIM_INDEX)):
            index, width = most, hypot(width, index - most)
        if _SLOW_GAP_S < frame.flux_gap_s < HOURLY_GAP_S:
            width *= 1 + _WIDENING_PER_S * (frame.flux_gap_s - _SLOW_GAP_S)
        clear_w_m2 = model.clear_ghi + FAINT_W_M2
        fused = index * clear_w_m2 - FAINT_W_M2
        ghi = fused = 0.0 if fused < 0 else min(fused, sky.highest_ghi)
        # Without a past of its own, the curve would depend on the reading.
        is_first = held.is_assumed and self._calibration.gain_is_known
        if (authority := 0.0 if is_first else self._authority) < 1:
            ghi = model.ghi(exposure.value)
            ghi += authority * (fused - ghi)
            if model.is_blind or hindrance.covered or hindrance.limited:
                ghi = max(ghi, fused)
        # No sky gives a rig more than this, so its gain is wrong or it is no sunlight.
        if exposure.value > (1 + novelty) * model.highest_w_m2:
            novelty = exposure.value / model.highest_w_m2 - 1
        unknown = novelty and _ANY_INDEX_HALF_WIDTH * min(1.0, novelty / _WHOLLY_NOVEL)
        return ghi, hypot(
            WIDTH_FACTOR * width * clear_w_m2, unknown * clear_w_m2, fused - ghi
        )

    def _draw(
        self, situation: Situation, hindrance: Hindrance
    ) -> tuple[Curve, float, float]:
        """Return the curve, its inputs' novelty, and the most it may raise an index."""
        outputs, novelty = FUSION(self._inputs.of(situation, hindrance))
        calibration, largest_rise = self._calibration, inf
        is_impaired = hindrance.is_evident or self.model(situation.sky).is_blind
        if (
            calibration.gain_is_known
            and calibration.envelope is not None
            and not (is_impaired or calibration.defect)
        ):
            time_of_day = solar_days(situation.frame.time_s, self._known.longitude) % 1
            sunny = sunny_index(calibration.envelope, time_of_day)
            largest_rise = (
                _LARGEST_LIGHT_RISE if self._known.is_light else _LARGEST_RISE
            )
            largest_rise /= min(1.0, max(_DIM_INDEX, sunny))
        return Curve(outputs), novelty, largest_rise

    def clues(self, question: Question) -> Clues:
        """Return what the network would be given for a new curve."""
        inputs = self._inputs.of(self._present(question), question.hindrance)
        model = self.model(question.sky)
        return Clues(inputs, _terms(question.exposure, model), model.clear_ghi)

    def _present(self, question: Question) -> Situation:
        exposure, frame, sky = question.exposure, question.frame, question.sky
        past, held = self._past, self._held
        if held is not None and abs(exposure.time_s - self._read_s) < _STEP_S:
            past = None if held.is_assumed else held.past  # It ends before the reading.
        now = self._inputs.moment(frame, sky, exposure.value)
        return Situation.after(past, now, frame, sky, question.clear_fraction)


def _terms(exposure: Exposure, model: ExposureModel) -> tuple[float, float, float]:
    square = exposure.interval_s**2
    fade = square / (square + _HALF_LEAD_INTERVAL_S**2) / model.yardstick_w_m2
    return (
        (exposure.value + FAINT_W_M2) / model.yardstick_w_m2,
        fade * exposure.lead,
        fade * exposure.swing,
    )
