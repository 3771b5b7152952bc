"""Connects a pair's source to its estimator, and decides when to publish."""

from collections.abc import Callable
from math import inf

from homeassistant.core import HomeAssistant, callback

from ..engine import Channel, Estimate, Site, Weather
from ..engine.intake.validation import is_in_range
from ..sources import Source, Values
from ..sources.pair_config import PairConfig
from ..sources.weather import WeatherSource
from .calibration_manager import CalibrationManager
from .fault_log import FaultLog
from .pacing import FAST_S, Pacing
from .reading_buffer import ReadingBuffer
from .settings import pair_settings


class PairRuntime:
    """Feeds a pair's readings to its own estimator."""

    def __init__(
        self,
        hass: HomeAssistant,
        config: PairConfig,
        source: Source,
        site: Site,
        weather: WeatherSource | None,
        on_change: Callable[[], None],
    ) -> None:
        self.config, self.source = config, source
        self.settings = pair_settings(config)
        self.manager = CalibrationManager(
            hass, config, source, site, self.settings, weather, on_change
        )
        self._fault_log = FaultLog(config.title, source)
        self.estimator = self.manager.estimator
        self.pacing = Pacing(self.estimator.glance)
        self._buffer = ReadingBuffer(self.estimator)
        self._latest: dict[Channel, float | None] = {}

    def latest(self, channel: Channel) -> float | None:
        """Return a channel's latest reading, if it has a possible one."""
        value = self._latest.get(channel)
        return value if value is not None and is_in_range(channel, value) else None

    def estimate(self, time_s: float) -> Estimate:
        """Return the estimate that is about to be published."""
        self._buffer.empty(time_s)
        estimate = self.estimator.estimate(time_s)
        self._fault_log.update(estimate)
        self.manager.async_follow_defect(estimate)
        self.pacing.note_published(time_s)
        return estimate

    def observe_weather(self, time_s: float, weather: Weather) -> None:
        """Take a report of the station's weather entity, after any earlier readings."""
        self._buffer.empty(time_s)
        self.estimator.observe_weather(time_s, weather)

    @callback
    def async_follow(self, publish: Callable[[float], None]) -> None:
        """Receive the source's readings until the entry is unloaded."""
        buffer, pacing, latest = self._buffer, self.pacing, self._latest
        reported_s = dict.fromkeys(Channel, -inf)

        @callback
        def on_reading(time_s: float, values: Values) -> None:
            is_slow, can_wait = False, not pacing.forced_readings
            for channel, value in values.items():
                latest[channel] = value
                can_wait &= buffer.add(channel, time_s, value)
                is_slow |= time_s - reported_s[channel] > FAST_S
                reported_s[channel] = time_s
            if can_wait and not is_slow:
                return
            if is_slow or buffer.empty(time_s) or pacing.is_due(time_s):
                publish(time_s)

        self.config.entry.async_on_unload(self.source.async_start(on_reading))
