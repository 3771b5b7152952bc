"""Runs an estimator's self-calibration fits in the executor, and saves the results."""

from abc import ABC, abstractmethod
import asyncio
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from datetime import datetime, timedelta
import logging
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import EVENT_HOMEASSISTANT_STOP
from homeassistant.core import Event, HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import issue_registry as ir
from homeassistant.util import dt as dt_util
from homeassistant.util.uuid import random_uuid_hex

from ..const import DOMAIN
from ..engine import Defect, Estimator, Fit, LearnedState, LightEstimator, Weather
from ..engine.learning.scheduler import FitRunner
from ..sources.weather import WeatherSource
from .errors import refusal
from .store import LearnedStateStore, Owner
from .undo_log import Change, UndoLog, undo_file

_LOGGER = logging.getLogger(__name__)

# How much history a new sensor learns from. A choice: this covers the ten days that
# the recorder keeps by default.
_HISTORY = timedelta(days=14)
# A choice: each executor job is short, so that it does not delay a shutdown.
_READINGS_PER_JOB = 5000
CURVE_STEP_S = 60
"""Between the points of a past curve. A choice: finer than any statistics."""

type _Row[F, T] = tuple[float, F, T | None]
"""A Unix time, a field of the set-up and its sensor's value."""

type AnyManager = LearningManager[Any, Any]


class LearningManager[E: Estimator | LightEstimator, F](ABC):
    """Owns an estimator, whose sensors are in fields of type `F`."""

    estimator: E
    is_active = True
    """Whether the estimator uses self-calibration."""

    def __init__(
        self,
        hass: HomeAssistant,
        entry: ConfigEntry,
        key: str,
        owner: Owner,
        weather: WeatherSource | None,
        on_change: Callable[[], None],
    ) -> None:
        self._hass, self._entry, self._key, self._owner = hass, entry, key, owner
        self._weather, self._on_change = weather, on_change
        self._store = LearnedStateStore(hass, key)
        self._undo_log = UndoLog(hass, key, owner)
        self._changing = asyncio.Lock()
        self._defect: Defect | None = None
        """The defect for which a repair issue is open."""
        self._history: asyncio.Task[None] | None = None
        """Set until the history is learned. Nothing is saved meanwhile, so that a
        restart begins the history again.
        """

    @property
    def can_undo(self) -> bool:
        """Tell if there is a change to take back."""
        return self._undo_log.latest is not None

    @property
    def latest_link(self) -> str | None:
        """Return what ties the latest change to those of other managers."""
        return None if (change := self._undo_log.latest) is None else change.link

    async def async_start(self) -> None:
        """Load the learned state. If there is none, learn from the sensors' history."""
        hass, entry = self._hass, self._entry
        await self._undo_log.async_load()
        entry.async_on_unload(self._async_stop)
        if not self.is_active:
            return
        if (state := await self._store.async_load(self._owner)) is None:
            self._history = entry.async_create_background_task(
                hass, self._learn_history(), "learn from history", eager_start=False
            )
        else:
            self._restore(state)
        entry.async_on_unload(
            hass.bus.async_listen(EVENT_HOMEASSISTANT_STOP, self._on_shutdown)
        )

    async def async_reset(self, link: str | None = None) -> None:
        """Discard all that was learned or calibrated, and stop reading history."""
        async with self._changing:
            self._cancel_history()
            before = self.estimator.learned_state()
            self._restore(LearnedState())
            had_certificate = await self._async_drop_certificate()
            await self._undo_log.async_add(Change(had_certificate, before, link))
            self._save_and_notify(now=True)

    async def async_undo(self) -> None:
        """Take back the user's latest change to the calibration, if there is one."""
        async with self._changing:
            if (change := await self._undo_log.async_pop()) is None:
                # A certificate may be older than the log.
                await self._async_undo_certificate()
                return
            if change.certificate:
                await self._async_undo_certificate()
            if change.learned is not None:
                present = self.estimator.learned_state()
                self._restore(present.reverted_to(change.learned))
                self._save_and_notify(now=True)

    async def async_curve(
        self, start: datetime, end: datetime
    ) -> list[tuple[float, float]]:
        """Return a past period's (Unix time, W/m²), with all that history teaches."""
        if self._history is not None:
            await asyncio.wait([self._history])
        past = self._new_estimator(lambda _: None)
        past.restore(self.estimator.learned_state())
        times_s = range(int(start.timestamp()), int(end.timestamp()), CURVE_STEP_S)
        return await self._async_replay(past, start, end, deque(times_s))

    @abstractmethod
    async def _async_readings(
        self, start: datetime, end: datetime
    ) -> Sequence[_Row[F, float]]:
        """Return the sensors' past readings, oldest first."""

    @abstractmethod
    def _new_estimator(self, runner: FitRunner | None = None) -> E:
        """Return an estimator that has learned nothing. By default it runs its fits."""

    @abstractmethod
    def _observe(self, estimator: E, reading: _Row[F, float]) -> None:
        """Pass a past reading to an estimator."""

    @abstractmethod
    def _placeholders(self) -> Mapping[str, str]:
        """Return the names that the text of a repair issue uses."""

    async def _async_drop_certificate(self) -> bool:
        """Stop using a certificate, and tell if there was one."""
        return False

    async def _async_undo_certificate(self) -> bool:
        """Restore the previous certificate, and tell if there was one."""
        return False

    def _restore(self, state: LearnedState) -> None:
        self.estimator.restore(state)

    @callback
    def _start_fit(self, fit: Fit) -> None:
        self._entry.async_create_background_task(self._hass, self._run_fit(fit), "fit")

    async def _run_fit(self, fit: Fit, *, urgent: bool = False) -> None:
        result = await self._hass.async_add_executor_job(fit.run)
        self.estimator.finish(fit, result)
        first = result.gain_is_known and not fit.memory.calibration.gain_is_known
        self._save_and_notify(now=urgent or first)

    async def _learn_history(self) -> None:
        now = dt_util.utcnow()
        await self._learn_period(now - _HISTORY, now)

    async def _learn_period(self, start: datetime, end: datetime) -> None:
        past = self._new_estimator()
        await self._async_replay(past, start, end, deque())
        self._history = None
        if (state := past.learned_state()).summary.entries:
            self._restore(state)
            self._save_and_notify(now=True)

    async def _async_replay(
        self, past: E, start: datetime, end: datetime, times_s: deque[float]
    ) -> list[tuple[float, float]]:
        """Pass a period's history to an estimator, and return its GHI at some times."""
        readings: Sequence[_Row[F, float]] = []
        reports: deque[_Row[str, Weather]] = deque()
        try:
            readings = await self._async_readings(start, end)
            if readings and self._weather is not None:
                reports += await self._weather.async_history(start, end)
        except HomeAssistantError as error:
            _LOGGER.warning("Cannot learn from the sensors' history: %s", error)
        curve: list[tuple[float, float]] = []
        for at in range(0, len(readings), _READINGS_PER_JOB):
            batch = readings[at : at + _READINGS_PER_JOB]
            curve += await self._hass.async_add_executor_job(
                self._replay, past, batch, reports, times_s
            )
        return curve

    def _replay(
        self,
        estimator: E,
        readings: Sequence[_Row[F, float]],
        reports: deque[_Row[str, Weather]],
        times_s: deque[float],
    ) -> list[tuple[float, float]]:
        """Pass on the readings, each after the weather reports that came before it."""
        curve = []
        for reading in readings:
            while times_s and times_s[0] < reading[0]:
                estimate = estimator.estimate(times_s.popleft())
                # A guess from the humidity alone is not worth keeping.
                if estimate.ghi is not None and (
                    estimate.reactive is not None or estimate.sky.is_night
                ):
                    curve.append((estimate.time_s, estimate.ghi))
            while reports and reports[0][0] <= reading[0]:
                time_s, _, report = reports.popleft()
                estimator.observe_weather(time_s, report or Weather())
            self._observe(estimator, reading)
        return curve

    def _cancel_history(self) -> None:
        if self._history is not None:
            self._history.cancel()
            self._history = None

    @callback
    def _save_and_notify(self, *, now: bool) -> None:
        state = self.estimator.learned_state()
        if self._history is None:
            self._store.async_save_soon(self._owner, state, now=now)
        self._on_change()

    @callback
    def _on_shutdown(self, _: Event) -> None:
        if state := self._state_to_save():
            self._store.async_save_soon(self._owner, state, now=True)

    async def _async_stop(self) -> None:
        self._update_issues(None)
        if state := self._state_to_save():
            await self._store.async_save(self._owner, state)

    def _state_to_save(self) -> LearnedState | None:
        is_complete = self.is_active and self._history is None
        return self.estimator.learned_state() if is_complete else None

    def _follow_defect(self, defect: Defect | None) -> None:
        """Open or close the repair issue, if the defect has changed."""
        if defect is not self._defect:
            self._update_issues(defect)
            if state := self._state_to_save():
                self._store.async_save_soon(self._owner, state, now=True)

    def _update_issues(self, found: Defect | None) -> None:
        """Create a repair issue for the defect, and delete those for others."""
        self._defect = found
        for defect in Defect:
            issue_id = f"{self._key}_{defect}"
            if defect is not found:
                ir.async_delete_issue(self._hass, DOMAIN, issue_id)
                continue
            ir.async_create_issue(
                self._hass,
                DOMAIN,
                issue_id,
                data={"entry_id": self._entry.entry_id, "pair": self._key},
                is_fixable=defect is Defect.SENSORS_SWAPPED,
                severity=ir.IssueSeverity.ERROR,
                translation_key=defect.value,
                translation_placeholders=dict(self._placeholders()),
            )


async def async_reset_together(managers: Sequence[AnyManager]) -> None:
    """Reset several estimators, as one change."""
    link = random_uuid_hex() if len(managers) > 1 else None
    for manager in managers:
        await manager.async_reset(link)


async def async_undo_together(managers: Sequence[AnyManager]) -> None:
    """Take back a change of the first manager that has one, in all that share it."""
    if (first := next((each for each in managers if each.can_undo), None)) is None:
        raise refusal("nothing_to_undo")
    link = first.latest_link
    for manager in managers:
        if manager is first or (link is not None and manager.latest_link == link):
            await manager.async_undo()


async def async_forget_learning(hass: HomeAssistant, key: str) -> None:
    """Delete the files of the manager with this key."""
    await LearnedStateStore(hass, key).async_remove()
    await undo_file(hass, key).async_remove()
