"""Combines single readings into frames: the checked values at one moment."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf, isnan

from ..physics import moist_air
from ..physics.sun import HOUR_S
from .barometer import Barometer
from .channels import TEMPERATURES, Channel
from .clock import LATEST_READING_S
from .frame_sync import ASSUMED_AIR_C, FrameSync, SyncedTemperatures
from .rain import RainDetector
from .status import Fault, Status
from .stuck import StuckDetector
from .validation import Validator, Verdict
from .weather import NO_REPORT, LatestWeather, Weather

# Many sensors do not report an unchanged value. A silent sensor therefore counts as
# dead only when the weather must have changed its value. The air temperature can stay
# constant much longer than the absorber's.
LONGEST_SILENCE_S = 90 * 60
_LONGEST_REFERENCE_SILENCE_S = 6 * HOUR_S
HOURLY_GAP_S = 2700  # Readings that are further apart are taken for hourly means.
_DRIEST_RAIN_PERCENT = 80  # In drier air, a reported rain falls elsewhere.


@dataclass(slots=True)
class Air:
    """The air in the shield."""

    temperature_c: float
    vapour_hpa: float | None
    density_kg_m3: float
    enthalpy_kj_kg: float | None
    is_assumed: bool = False
    """Whether the temperature is a default. A differential sensor works without one."""


@dataclass(slots=True)
class Frame:
    """Valid, simultaneous values. None means that a sensor is absent or has failed."""

    time_s: float
    temperatures: SyncedTemperatures | None
    air: Air | None
    humidity_percent: float | None
    wind_m_s: float | None
    raining: bool
    silence_s: float
    """The time since the last good flux reading."""
    flux_gap_s: float = 0.0
    """The usual time between two flux readings, or 0 if it is not known."""
    cloud_percent: float | None = None
    """From a weather service."""
    wind_is_forecast: bool = False


class FrameBuilder:
    """Validates readings, and keeps the latest one of each channel.

    If earlier readings turn out to be wrong, `retract` is called with the Unix time
    of the first of them.
    """

    def __init__(
        self,
        sync: FrameSync,
        elevation_m: float | None,
        retract: Callable[[float], None],
    ) -> None:
        self.barometer = Barometer(elevation_m)
        self.stuck = StuckDetector()
        self.trusts_weather = True
        """If not, the reports only give the cloud cover and the air's properties."""
        self._weather, self._weather_barometer = LatestWeather(), Barometer(elevation_m)
        self._sync, self._retract = sync, retract
        self._rain = RainDetector()
        self._validators = {channel: Validator(channel) for channel in Channel}
        self._last_report_s = -inf

    def observe(self, channel: Channel, time_s: float, value: float | None) -> bool:
        """Take a reading or None, and tell if a fault may have begun or ended."""
        validator = self._validators[channel]
        if value is None or isnan(value):
            validator.lose(time_s)
            return True
        if channel in self.stuck.stuck and self.stuck.release(channel, value):
            validator.start_anew()
        fault = validator.fault
        verdict = validator.check(time_s, value)
        if verdict is not Verdict.ACCEPT:
            if verdict is Verdict.DROP:
                return True
            self._restart(channel, retract=verdict is Verdict.RETRACT)
        if not 0 < self._last_report_s - time_s < LATEST_READING_S:
            self._last_report_s = time_s
        if channel is Channel.FLUX:
            self._sync.add_flux(time_s, value)
        elif channel is Channel.REFERENCE:
            self._sync.add_reference(time_s, value)
        elif channel is Channel.HUMIDITY:
            self._rain.update(time_s, value)
        elif channel is Channel.PRESSURE:
            self.barometer.update(value)
        return fault is not None or verdict is not Verdict.ACCEPT

    def observe_weather(self, time_s: float, report: Weather) -> None:
        """Take a weather service's report, which stands in for absent sensors."""
        self._weather.observe(time_s, report)
        if (pressure_hpa := self._weather.at(time_s).pressure_hpa) is not None:
            self._weather_barometer.update(pressure_hpa)

    @property
    def _relies_on_weather(self) -> bool:
        return self.trusts_weather and not self._weather.is_stuck

    def is_routine(self, channel: Channel, time_s: float, value: float) -> bool:
        """Tell if a reading neither begins nor ends a fault."""
        return (
            self._validators[channel].is_routine(time_s, value)
            and channel not in self.stuck.stuck
        )

    def _restart(self, channel: Channel, *, retract: bool) -> None:
        if retract:
            self._retract(self._validators[channel].level_since_s)
        if channel is Channel.FLUX:
            self._sync.flux.reset()
        elif channel is Channel.REFERENCE:
            self._sync.reference.reset()

    def review(self, time_s: float, elapsed_s: float) -> None:
        """Look for stuck sensors. Once in ten seconds is enough."""
        air_c, flux_c, humidity = (
            self._validators[channel].value(time_s)
            for channel in (*TEMPERATURES, Channel.HUMIDITY)
        )
        if self._sync.differential:  # A constant difference is normal at night.
            flux_c = None
        since_s = self.stuck.review(time_s, elapsed_s, air_c, flux_c, humidity)
        if since_s is not None:
            self._retract(since_s)

    def allow_flux_step(self, step_k: float) -> None:
        """Set the largest change of the flux temperature that a cloud can cause."""
        self._validators[Channel.FLUX].widen_step(step_k)

    def frame(self, now_s: float) -> Frame:
        """Return the frame at a time no earlier than the last reading."""
        flux = self._validators[Channel.FLUX]
        silence_s, weather = now_s - flux.time_s, self._weather.at(now_s)
        if _is_too_long(now_s - self._last_report_s, LONGEST_SILENCE_S, flux):
            cloud = weather.cloud_percent
            return Frame(now_s, None, None, None, None, False, silence_s, 0.0, cloud)
        air_c = self._temperature(Channel.REFERENCE, now_s)
        humidity = self._validators[Channel.HUMIDITY].value(now_s)
        if Channel.HUMIDITY in self.stuck.stuck:
            humidity = None
        elif humidity is not None:
            humidity = min(humidity, 100.0)
        air = None if air_c is None else self._air(air_c, humidity, now_s, weather)
        if air is None and self._sync.differential:
            air = self._air(ASSUMED_AIR_C, None, now_s, NO_REPORT)
            air.is_assumed = True
        complete = air and self._temperature(Channel.FLUX, now_s) is not None
        frame = Frame(
            now_s,
            self._sync.temperatures(
                now_s,
                flux_is_missing=flux.is_missing,
                air_is_missing=self._validators[Channel.REFERENCE].is_missing,
            )
            if complete
            else None,
            air,
            humidity,
            self._validators[Channel.WIND].value(now_s),
            humidity is not None and self._rain.is_raining(now_s),
            silence_s,
            flux.rhythm.gap_s,
            weather.cloud_percent,
        )
        if weather is not NO_REPORT and self._relies_on_weather:
            _fill_in(frame, weather)
        return frame

    def fault(self, frame: Frame, *, forgive_silence: bool) -> Fault | None:
        """Return the most serious fault, if there is any."""
        if frame.temperatures is None and (
            fault := self._absence(frame.time_s, forgive_silence)
        ):
            return fault
        stuck = self.stuck.stuck
        for channel, validator in self._validators.items():
            if validator.fault is not None:
                return Fault(validator.fault, channel)
            if stuck and channel in stuck:
                return Fault(Status.SENSOR_STUCK, channel)
        return None

    def _absence(self, now_s: float, forgive_silence: bool) -> Fault | None:
        needed = (Channel.FLUX,) if self._sync.differential else TEMPERATURES
        missing = [
            channel
            for channel in needed
            if (validator := self._validators[channel]).fault is None
            and (
                validator.value(now_s)
                if forgive_silence or channel in self.stuck.stuck
                else self._temperature(channel, now_s)
            )
            is None
        ]
        if len(missing) == len(needed):
            return Fault(Status.INSUFFICIENT_SENSORS, None)
        return Fault(Status.SENSOR_ASYMMETRY, missing[0]) if missing else None

    def _temperature(self, channel: Channel, now_s: float) -> float | None:
        validator = self._validators[channel]
        if channel in self.stuck.stuck:
            return None
        if (silence_s := now_s - validator.time_s) > LONGEST_SILENCE_S:
            is_flux = channel is Channel.FLUX
            limit_s = LONGEST_SILENCE_S if is_flux else _LONGEST_REFERENCE_SILENCE_S
            if _is_too_long(silence_s, limit_s, validator) or _is_too_long(
                now_s - self._last_report_s, LONGEST_SILENCE_S, validator
            ):
                return None
        return validator.value(now_s)

    def _air(
        self,
        air_c: float,
        humidity_percent: float | None,
        now_s: float,
        weather: Weather,
    ) -> Air:
        reading_hpa = self._validators[Channel.PRESSURE].value(now_s)
        if reading_hpa is None:
            pressure_hpa = self._weather_barometer.station_pressure(
                weather.pressure_hpa
            )
        else:
            pressure_hpa = self.barometer.station_pressure(reading_hpa)
        is_trusted = humidity_percent is not None or self._relies_on_weather
        if humidity_percent is None:
            humidity_percent = weather.humidity_percent
        if humidity_percent is not None:
            vapour_hpa = moist_air.vapour_pressure(air_c, humidity_percent)
            if vapour_hpa < pressure_hpa / 2:  # More means that a sensor is wrong.
                return Air(
                    air_c,
                    vapour_hpa if is_trusted else None,
                    moist_air.density(air_c, vapour_hpa, pressure_hpa),
                    moist_air.enthalpy(air_c, vapour_hpa, pressure_hpa),
                )
        return Air(air_c, None, moist_air.density(air_c, 0.0, pressure_hpa), None)


def _fill_in(frame: Frame, weather: Weather) -> None:
    """Add to a frame what the rig does not measure itself."""
    humidity = frame.humidity_percent
    if weather.is_raining and (humidity is None or humidity > _DRIEST_RAIN_PERCENT):
        frame.raining = True
    if humidity is None and weather.humidity_percent is not None:
        frame.humidity_percent = min(weather.humidity_percent, 100.0)
    if frame.wind_m_s is None and weather.wind_m_s is not None:
        frame.wind_m_s, frame.wind_is_forecast = weather.wind_m_s, True


def _is_too_long(silence_s: float, limit_s: float, validator: Validator) -> bool:
    """Tell if a silence exceeds a limit, and the sensor's rhythm cannot explain it."""
    return silence_s > limit_s and silence_s > validator.rhythm.longest_silence_s
