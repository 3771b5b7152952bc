"""Keeps a witness's calibration: what it has learned, and what it was given."""

import asyncio
from collections.abc import Callable, Sequence
from datetime import datetime, timedelta

from homeassistant.const import EVENT_HOMEASSISTANT_STOP
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.event import async_track_time_interval
from homeassistant.helpers.issue_registry import IssueSeverity
from homeassistant.util import dt as dt_util
from homeassistant.util.uuid import random_uuid_hex

from ..engine import (
    CannotCalibrateError,
    Certificate,
    Defect,
    Estimate,
    Fit,
    LearnedState,
    Station,
    Status,
)
from ..engine.learning.summary import HistorySummary
from ..sources.missing_history import async_report_missing_history
from ..sources.weather import WeatherSource
from .certificates import Certificates, certificate_file
from .errors import refusal
from .history import async_replay
from .store import LearnedStateStore, Owner, WitnessStore
from .undo_log import Change, UndoLog, undo_file
from .verdict_issue import VerdictIssue
from .wiring import Wiring

_HISTORY = timedelta(days=14)  # This covers the ten days that the recorder keeps.
# Rare writes wear an SD card less, and a crash loses only hours of learning.
_WRITE_INTERVAL = timedelta(hours=6)


class CalibrationManager:
    """Runs one witness's fits in the executor, saves them, and undoes changes."""

    def __init__(
        self,
        hass: HomeAssistant,
        station: Station,
        index: int,
        wiring: Wiring,
        weather: WeatherSource | None,
        on_change: Callable[[], None],
    ) -> None:
        self._hass, self._station, self._index = hass, station, index
        self._witness, self._wiring = station.witnesses[index], wiring
        self._entry, self._weather, self._on_change = (
            wiring.config.entry,
            weather,
            on_change,
        )
        self.is_active = self._witness.learns
        place = (station.site.latitude, station.site.longitude)
        self._owner = Owner(wiring.source.identity(), place)
        self._store = LearnedStateStore(hass, wiring.key)
        self._undo_log = UndoLog(hass, wiring.key, self._owner)
        self.certificates = Certificates(hass, wiring.key, self._owner, self._certify)
        self._issue = VerdictIssue(hass, wiring, IssueSeverity.ERROR)
        self._newer_issue = VerdictIssue(hass, wiring, IssueSeverity.WARNING)
        self._changing = asyncio.Lock()
        self._history: asyncio.Task[None] | None = None
        """Set until the history is learned. Nothing is saved meanwhile, so that a
        restart begins the history again.
        """

    @property
    def can_undo(self) -> bool:
        """Tell if there is a change to take back."""
        return self._undo_log.latest is not None or self.certificates.can_undo

    @property
    def latest_link(self) -> str | None:
        """Return what ties the latest change to those of other managers."""
        return None if (change := self._undo_log.latest) is None else change.link

    async def async_start(self) -> None:
        """Load what is stored. If nothing was learned, learn from the history."""
        await self.certificates.async_load()
        self._witness.certify(self.certificates.current)
        await self._undo_log.async_load()
        self._entry.async_on_unload(self._async_stop)
        if self.is_active:
            await self._async_start_learning()
        files = (self._store.file, self.certificates.file, self._undo_log.file)
        if any(file.is_newer for file in files):
            self._newer_issue.async_follow("newer_calibration")

    async def _async_start_learning(self) -> None:
        hass, entry = self._hass, self._entry
        known = self._witness.learned_state().known
        if (state := await self._store.async_load(self._owner, known)) is None:
            self._history = entry.async_create_background_task(
                hass, self._learn_history(), "learn from history", eager_start=False
            )
        else:
            self._station.restore(self._index, state)
            if fit := self._witness.overdue_fit():
                await self._run_fit(fit)
        entry.async_on_unload(
            hass.bus.async_listen(EVENT_HOMEASSISTANT_STOP, self._save)
        )
        entry.async_on_unload(
            async_track_time_interval(
                hass, self._save, _WRITE_INTERVAL, cancel_on_shutdown=True
            )
        )

    @callback
    def async_start_fit(self, fit: Fit) -> None:
        """Run a fit that has become due."""
        self._entry.async_create_background_task(self._hass, self._run_fit(fit), "fit")

    @callback
    def async_follow_defect(self, estimate: Estimate) -> None:
        """Open or close the repair issue, if the witness's defect has changed."""
        defect = self._witness.defect
        if estimate.status is Status.SENSORS_SWAPPED:  # One reading before it is final.
            defect = Defect.SENSORS_SWAPPED
        if self._issue.async_follow(defect):
            self._save()

    async def async_confirm_clear_sky(self) -> None:
        """Fit the gain, on the assumption that the sky is clear now."""
        if self.certificates.current is not None:
            raise refusal("has_reference")
        await self._async_wait_for_history()
        async with self._changing:
            before = self._witness.learned_state()
            try:
                fit = self._witness.confirm_clear_sky(dt_util.utcnow().timestamp())
            except CannotCalibrateError as error:
                raise refusal(error.refusal.value) from error
            # The summary's entries stay, so they need not be kept twice.
            replaced = HistorySummary(confirmed=before.summary.confirmed)
            await self._undo_log.async_add(
                Change(False, before._replace(summary=replaced))
            )
            await self._run_fit(fit)
            self._save()

    async def async_apply(self, certificate: Certificate) -> None:
        """Use a calibration against a pyranometer from now on."""
        async with self._changing:
            if await self.certificates.async_apply(certificate):
                await self._undo_log.async_add(Change(certificate=True))

    async def async_reset(self, link: str | None = None) -> None:
        """Discard all that was learned or calibrated, and stop reading history."""
        async with self._changing:
            if self._history is not None:
                self._history.cancel()
                self._history = None
            before = self._witness.learned_state()
            self._station.restore(self._index, LearnedState())
            had_certificate = await self.certificates.async_apply(None)
            await self._undo_log.async_add(Change(had_certificate, before, link))
            self._save_and_notify()

    async def async_undo(self) -> None:
        """Take back the user's latest change to the calibration, if there is one."""
        async with self._changing:
            # A certificate may be older than the log.
            change = await self._undo_log.async_pop() or Change(certificate=True)
            if change.certificate:
                await self.certificates.async_undo()
            if change.learned is not None:
                present = self._witness.learned_state()
                self._station.restore(self._index, present.reverted_to(change.learned))
                self._save_and_notify()

    async def async_curve(
        self, start: datetime, end: datetime
    ) -> list[tuple[float, float]]:
        """Return a past period's (Unix time, W/m²), with all that history teaches."""
        await self._async_wait_for_history()
        past = self._new_station(lambda *_: None)
        past.restore(0, self._witness.learned_state())
        return await async_replay(
            self._hass,
            past,
            self._wiring.source,
            self._weather,
            (start, end),
            has_curve=True,
        )

    async def _async_wait_for_history(self) -> None:
        if self._history is not None:
            await asyncio.wait([self._history])

    def _new_station(self, runner: Callable[[int, Fit], None] | None = None) -> Station:
        """Return a station of this witness alone, which has learned nothing."""
        station = Station(
            self._station.site, self._wiring.settings, runner=runner, watches_sky=False
        )
        station.witnesses[0].certify(self.certificates.current)
        return station

    async def _learn_history(self) -> None:
        now, past = dt_util.utcnow(), self._new_station()
        period = (now - _HISTORY, now)
        await async_replay(self._hass, past, self._wiring.source, self._weather, period)
        self._history = None
        if (state := past.witnesses[0].learned_state()).summary.entries:
            self._station.restore(self._index, state)
            self._save_and_notify()
        if past.pairs:
            is_needed = not self._witness.calibration.gain_is_known
            await async_report_missing_history(
                self._hass, self._wiring.config, *period, is_needed=is_needed
            )

    async def _run_fit(self, fit: Fit) -> None:
        result = await self._hass.async_add_executor_job(fit.run)
        self._witness.finish(fit, result)
        if result.gain_is_known and not fit.memory.calibration.gain_is_known:
            self._save()
        self._on_change()

    @callback
    def _certify(self) -> None:
        self._witness.certify(self.certificates.current)
        self._on_change()

    @property
    def _may_save(self) -> bool:
        return self.is_active and self._history is None

    @callback
    def _save_and_notify(self) -> None:
        self._save()
        self._on_change()

    @callback
    def _save(self, _: object = None) -> None:
        if self._may_save:
            self._store.async_save_soon(self._owner, self._witness.learned_state())

    async def _async_stop(self) -> None:
        self._issue.async_follow(None)
        self._newer_issue.async_follow(None)
        if self._wiring.config.was_removed:
            # Only this instance of the store can cancel its own delayed write.
            await self._store.file.async_remove()
            await async_forget(self._hass, self._wiring.key)
        elif self._may_save:
            await self._store.async_save(self._owner, self._witness.learned_state())


async def async_reset_together(managers: Sequence[CalibrationManager]) -> None:
    """Reset several witnesses, as one change."""
    link = random_uuid_hex() if len(managers) > 1 else None
    for manager in managers:
        await manager.async_reset(link)


async def async_undo_together(managers: Sequence[CalibrationManager]) -> None:
    """Take back a change of the first manager that has one, in all that share it."""
    if (first := next((each for each in managers if each.can_undo), None)) is None:
        raise refusal("nothing_to_undo")
    link = first.latest_link
    for manager in managers:
        if manager is first or (link is not None and manager.latest_link == link):
            await manager.async_undo()


async def async_forget(hass: HomeAssistant, key: str) -> None:
    """Delete the files of the witness with this key."""
    await WitnessStore(hass, key).async_remove()
    await undo_file(hass, key).async_remove()
    await certificate_file(hass, key).async_remove()
