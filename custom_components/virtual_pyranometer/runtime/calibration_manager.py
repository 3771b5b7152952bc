"""Keeps a pair's calibration: what it has learned, and what the user has given it."""

import asyncio
from collections.abc import Callable, Mapping, Sequence
from datetime import datetime

from homeassistant.core import HomeAssistant, callback
from homeassistant.util import dt as dt_util

from ..engine import (
    CannotCalibrateError,
    Certificate,
    Channel,
    Defect,
    Estimate,
    Estimator,
    Method,
    Settings,
    Site,
    Status,
)
from ..engine.learning.scheduler import FitRunner
from ..engine.learning.summary import HistorySummary
from ..sources import Reading, Source
from ..sources.missing_history import async_report_missing_history
from ..sources.pair_config import PairConfig
from ..sources.weather import WeatherSource
from .certificates import Certificates, certificate_file
from .errors import refusal
from .learning_manager import LearningManager, async_forget_learning
from .store import Owner
from .undo_log import Change


class CalibrationManager(LearningManager[Estimator, Channel]):
    """Owns the estimator of one pair of thermometers."""

    def __init__(
        self,
        hass: HomeAssistant,
        pair: PairConfig,
        source: Source,
        site: Site,
        settings: Settings,
        weather: WeatherSource | None,
        on_change: Callable[[], None],
    ) -> None:
        owner = Owner(source.identity(), (site.latitude, site.longitude))
        super().__init__(hass, pair.entry, pair.key, owner, weather, on_change)
        self.estimator = Estimator(site, settings, runner=self._start_fit)
        self.is_active = settings.method is Method.ADAPTIVE
        self._pair, self._source = pair, source
        self._site, self._settings = site, settings
        self.certificates = Certificates(hass, pair.key, owner, self._certify)

    @property
    def can_undo(self) -> bool:
        """Tell if there is a change to take back."""
        return super().can_undo or self.certificates.can_undo

    async def async_start(self) -> None:
        """Load the certificate and the learned state."""
        await self.certificates.async_load()
        self.estimator.certify(self.certificates.current)
        await super().async_start()

    async def async_confirm_clear_sky(self) -> None:
        """Fit the gain, on the assumption that the sky is clear now."""
        if self.certificates.current is not None:
            raise refusal("has_reference")
        if self._history is not None:
            await asyncio.wait([self._history])
        async with self._changing:
            before = self.estimator.learned_state()
            try:
                fit = self.estimator.confirm_clear_sky(dt_util.utcnow().timestamp())
            except CannotCalibrateError as error:
                raise refusal(error.refusal.value) from error
            # The summary's entries stay, so they need not be kept twice.
            replaced = HistorySummary(confirmed=before.summary.confirmed)
            await self._undo_log.async_add(
                Change(False, before._replace(summary=replaced))
            )
            await self._run_fit(fit, urgent=True)

    async def async_apply(self, certificate: Certificate) -> None:
        """Use a calibration against a pyranometer from now on."""
        async with self._changing:
            if await self.certificates.async_apply(certificate):
                await self._undo_log.async_add(Change(certificate=True))

    @callback
    def async_follow_defect(self, estimate: Estimate) -> None:
        """Open or close the repair issue, if the rig's defect has changed."""
        defect = self.estimator.defect
        if estimate.status is Status.SENSORS_SWAPPED:  # One reading before it is final.
            defect = Defect.SENSORS_SWAPPED
        self._follow_defect(defect)

    @callback
    def _certify(self) -> None:
        self.estimator.certify(self.certificates.current)
        self._on_change()

    async def _async_drop_certificate(self) -> bool:
        return await self.certificates.async_apply(None)

    async def _async_undo_certificate(self) -> bool:
        return await self.certificates.async_undo()

    async def _async_readings(
        self, start: datetime, end: datetime
    ) -> Sequence[Reading]:
        return await self._source.async_history(start, end)

    def _new_estimator(self, runner: FitRunner | None = None) -> Estimator:
        estimator = Estimator(self._site, self._settings, runner=runner)
        estimator.certify(self.certificates.current)
        return estimator

    def _observe(self, estimator: Estimator, reading: Reading) -> None:
        time_s, channel, value = reading
        estimator.observe(channel, time_s, value)

    def _placeholders(self) -> Mapping[str, str]:
        return {"title": self._pair.title}

    async def _learn_period(self, start: datetime, end: datetime) -> None:
        await super()._learn_period(start, end)
        is_needed = not self.estimator.calibration.gain_is_known
        await async_report_missing_history(
            self._hass, self._pair, start, end, is_needed=is_needed
        )

    async def _async_stop(self) -> None:
        if not self._pair.was_removed:
            await super()._async_stop()
            return
        self._update_issues(None)
        # Only this instance of the store can cancel its own delayed write.
        await self._store.async_remove()
        await async_forget(self._hass, self._pair)


async def async_forget(hass: HomeAssistant, pair: PairConfig) -> None:
    """Delete a pair's files."""
    await async_forget_learning(hass, pair.key)
    await certificate_file(hass, pair.key).async_remove()
