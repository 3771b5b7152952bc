"""Keeps what a light sensor has learned, and how it compares with the rig."""

from collections.abc import Callable, Mapping, Sequence
from datetime import datetime

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import issue_registry as ir

from ...const import CONF_LIGHT, DOMAIN
from ...engine import Estimate, Fusion, LearnedState, LightEstimator, Site, Status
from ...engine.learning.scheduler import FitRunner
from ...sources.light import LightSource
from ...sources.weather import WeatherSource
from ..learning_manager import LearningManager
from ..settings import light_settings
from ..store import Owner

type _Reading = tuple[float, str, float | None]


def light_key(entry: ConfigEntry) -> str:
    """Return the id that is used in the light's file names and repair issues."""
    return f"{entry.entry_id}.{CONF_LIGHT}"


class LightManager(LearningManager[LightEstimator, str]):
    """Owns the estimator of a station's light sensor."""

    def __init__(
        self,
        hass: HomeAssistant,
        entry: ConfigEntry,
        source: LightSource,
        site: Site,
        weather: WeatherSource | None,
        on_change: Callable[[], None],
    ) -> None:
        owner = Owner(source.identity(), (site.latitude, site.longitude))
        super().__init__(hass, entry, light_key(entry), owner, weather, on_change)
        self._source, self._site, self._settings = source, site, light_settings(entry)
        # The entry's data changes before the reload that stops this manager.
        self._entity_id: str = entry.data[CONF_LIGHT]
        self.estimator = LightEstimator(site, self._settings, runner=self._start_fit)
        self._fusion = Fusion()
        self.suspect: Status | None = None
        """The verdict of the comparison with the rig, for which an issue is open."""

    @callback
    def async_combine(self, rig: Estimate | None, light: Estimate) -> Estimate:
        """Return the station's estimate, and keep the repair issues up to date."""
        estimate = light if rig is None else self._fusion.combine(rig, light)
        self._follow_defect(self.estimator.defect)
        self._follow_suspect(self._fusion.suspect)
        return estimate

    def _follow_suspect(self, suspect: Status | None) -> None:
        if suspect is self.suspect:
            return
        if self.suspect is not None:
            ir.async_delete_issue(self._hass, DOMAIN, f"{self._key}_{self.suspect}")
        self.suspect = suspect
        if suspect is not None:
            ir.async_create_issue(
                self._hass,
                DOMAIN,
                f"{self._key}_{suspect}",
                is_fixable=False,
                severity=ir.IssueSeverity.WARNING,
                translation_key=suspect.value,
                translation_placeholders=dict(self._placeholders()),
            )

    def _restore(self, state: LearnedState) -> None:
        super()._restore(state)
        self._fusion = Fusion()  # Its comparisons were made with another calibration.

    async def _async_readings(
        self, start: datetime, end: datetime
    ) -> Sequence[_Reading]:
        return await self._source.async_history(start, end)

    def _new_estimator(self, runner: FitRunner | None = None) -> LightEstimator:
        return LightEstimator(self._site, self._settings, runner=runner)

    def _observe(self, estimator: LightEstimator, reading: _Reading) -> None:
        time_s, _, value = reading
        estimator.observe(time_s, value)

    def _placeholders(self) -> Mapping[str, str]:
        return {"title": self._entry.title, "entity_id": self._entity_id}

    async def _async_stop(self) -> None:
        self._follow_suspect(None)
        await super()._async_stop()
