"""Connects a light sensor to its estimator, and decides when to publish."""

from collections.abc import Callable, Mapping
from math import inf

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback

from ...const import CONF_LIGHT
from ...engine import Estimate, Site, Weather
from ...sources.light import LightSource
from ...sources.weather import WeatherSource
from ..fault_log import FaultLog
from ..pacing import EDGE_W_M2, FAST_S, Pacing
from ..throttle import Deadband, Pace
from .manager import LightManager

# A choice: lasting flicker, as under leaves, counts as an edge only this often.
_EDGES = Pace(period_s=20, min_change=EDGE_W_M2, urgent_change=inf)


class _LightPacing(Pacing):
    """A light sensor needs no readings to settle, but no lag smooths its flicker."""

    def __init__(self, glance: Callable[[float], float]) -> None:
        super().__init__(glance)
        self._edges = Deadband(_EDGES)

    def _is_edge(self, time_s: float, change_w_m2: float) -> bool:
        return self._edges.passes(time_s, change_w_m2)


class LightRuntime:
    """Feeds a light sensor's readings to its own estimator."""

    def __init__(
        self,
        hass: HomeAssistant,
        entry: ConfigEntry,
        site: Site,
        weather: WeatherSource | None,
        on_change: Callable[[], None],
    ) -> None:
        self._entry, self.source = entry, LightSource(hass, entry)
        self.manager = LightManager(hass, entry, self.source, site, weather, on_change)
        self.estimator = self.manager.estimator
        self.pacing: Pacing = _LightPacing(self.estimator.glance)
        self._fault_log = FaultLog(f"The light sensor of {entry.title}", self.source)

    def estimate(self, time_s: float, rig: Estimate | None) -> Estimate:
        """Return the estimate that is about to be published, given that of any rig."""
        own = self.estimator.estimate(time_s)
        self._fault_log.update(own)
        self.pacing.note_published(time_s)
        return self.manager.async_combine(rig, own)

    def observe_weather(self, time_s: float, weather: Weather) -> None:
        """Take a report of the station's weather entity."""
        self.estimator.observe_weather(time_s, weather)

    @callback
    def async_follow(self, publish: Callable[[float], None]) -> None:
        """Receive the sensor's readings until the entry is unloaded."""
        reported_s = -inf

        @callback
        def on_reading(time_s: float, values: Mapping[str, float | None]) -> None:
            nonlocal reported_s
            is_slow, reported_s = time_s - reported_s > FAST_S, time_s
            self.estimator.observe(time_s, values[CONF_LIGHT])
            if is_slow or self.pacing.is_due(time_s):
                publish(time_s)

        self._entry.async_on_unload(self.source.async_start(on_reading))
