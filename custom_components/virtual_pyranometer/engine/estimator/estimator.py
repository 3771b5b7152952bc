"""The estimator that Home Assistant and the command line both run."""

from ..physics.sun import SOLAR_CONSTANT_W_M2
from .adaptive import AdaptiveMethod
from .fixed import FixedMethod
from .frame_sync import FrameSync
from .frames import LONGEST_SILENCE_S, Frame, FrameBuilder
from .inputs import Channel, Method, Settings, Site
from .inr import InrFilter
from .outputs import Estimate, Status
from .sky import SkyModel

_SHIELD_TIME_CONSTANT_S = 60
_USUAL_SILENCE_S = 600
_WET_CONFIDENCE = 0.5


class Estimator:
    """Estimates irradiance from the readings of one pair of thermometers.

    Readings go in one at a time, as they come. Asking for an estimate changes
    nothing, so the results do not depend on how often it is asked.
    """

    def __init__(self, site: Site, settings: Settings) -> None:
        self._method = (
            FixedMethod(settings)
            if settings.method is Method.FIXED
            else AdaptiveMethod(settings)
        )
        lag_s = self._method.time_constant_s
        # No lead can exceed what the whole sun does to this absorber.
        largest_lead_k = SOLAR_CONSTANT_W_M2 / self._method.gain_w_m2k
        sync = FrameSync(
            flux=InrFilter(lag_s, largest_lead_k),
            reference=InrFilter(min(lag_s, _SHIELD_TIME_CONSTANT_S), largest_lead_k),
        )
        self._frames = FrameBuilder(sync, site.elevation)
        self._sky = SkyModel(site)

    def observe(self, channel: Channel, time_s: float, value: float | None) -> None:
        """Take a reading at a Unix time; None or NaN says that the sensor has none."""
        self._frames.observe(channel, time_s, value)

    def estimate(self, now_s: float) -> Estimate:
        """Return all that is known at a Unix time."""
        frame = self._frames.frame(now_s)
        sky = self._sky.at(now_s, self._frames.barometer.altitude_m)
        measured = self._method.measure(frame, sky)
        ghi, uncertainty = measured.ghi, measured.uncertainty
        if sky.is_night:
            status = Status.NIGHT
            ghi, uncertainty, confidence = 0.0, 0.0, 1.0
        else:
            status = Status.RAIN if frame.raining else Status.OK
            confidence = measured.confidence * _health(frame)
        fault = self._frames.fault(now_s, forgive_silence=sky.is_night)
        pair, air = frame.pair, frame.air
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
            None if pair is None else pair.difference_k,
            None if air is None else air.enthalpy_kj_kg,
            None if air is None else air.density_kg_m3,
        )


def _health(frame: Frame) -> float:
    """Return how much of its confidence a wet or silent absorber keeps."""
    if frame.pair is None:
        return 1.0
    overdue = max(0.0, frame.silence_s - _USUAL_SILENCE_S) / LONGEST_SILENCE_S
    return (1 - overdue) * (_WET_CONFIDENCE if frame.raining else 1.0)
