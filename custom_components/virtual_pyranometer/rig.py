"""One pair of thermometers at work."""

from collections.abc import Callable

from homeassistant.core import HomeAssistant, callback

from .engine import Site
from .fault_log import FaultLog
from .learning import Learning
from .pairs import PairEntry
from .settings import pair_settings
from .sources import ReadingCallback, Source, Values


class Rig:
    """Feeds a pair's readings to its own estimator."""

    def __init__(
        self,
        hass: HomeAssistant,
        pair: PairEntry,
        source: Source,
        site: Site,
        on_change: Callable[[], None],
    ) -> None:
        self.pair, self.source = pair, source
        self.settings = pair_settings(pair)
        self.learning = Learning(hass, pair, source, site, self.settings, on_change)
        self.fault_log = FaultLog(pair, source)
        self.estimator = self.learning.estimator

    @callback
    def async_follow(self, after_reading: ReadingCallback) -> None:
        """Follow the source until the entry is unloaded."""
        observe = self.estimator.observe

        @callback
        def on_reading(time_s: float, values: Values) -> None:
            for channel, value in values.items():
                observe(channel, time_s, value)
            after_reading(time_s, values)

        self.pair.entry.async_on_unload(self.source.async_start(on_reading))
