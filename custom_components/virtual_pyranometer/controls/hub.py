"""Keeps the controllers of all stations and automations, and steps them.

It outlives a station, because a shift must be taken back even after the station that
made it has been removed.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from datetime import datetime, timedelta
import logging

from homeassistant.const import EVENT_CALL_SERVICE, STATE_UNAVAILABLE
from homeassistant.core import CALLBACK_TYPE, Event, HomeAssistant, callback
from homeassistant.helpers import issue_registry as ir
from homeassistant.helpers.event import (
    async_track_state_change_event,
    async_track_time_interval,
)
from homeassistant.helpers.start import async_at_started
from homeassistant.util import dt as dt_util
from homeassistant.util.hass_dict import HassKey

from ..const import (
    CONF_MEMORY,
    CONF_SHADE_WHEN,
    CONTROL_ENTITY_FIELDS,
    DOMAIN,
    SUBENTRY_BLIND,
)
from ..engine.control.attempts import is_within
from ..engine.control.set_points import SetPoints
from ..engine.physics.sun import HOUR_S
from .blind import BlindController
from .calls import EVENT_HOMEKIT, Calls
from .claim import Claim
from .controller import Call, Controller
from .options import Options, as_list
from .store import ControlStore
from .thermostat import ThermostatController

_LOGGER = logging.getLogger(__name__)

HUB: HassKey[Hub] = HassKey(f"{DOMAIN}_controls")

NEWER_STORE = "newer_controls_store"

_INTERVAL = timedelta(seconds=30)  # The delays are whole minutes.
_GRACE_S = 180  # After a restart or a reload, a claim is back within this time,
_PATIENCE_S = 360  # and a sensor that reports every five minutes has a value.
_SEEN_STEP_S = 6 * HOUR_S  # How often the store notes that it is up to date.
_CONTROLLERS: dict[str, type[Controller]] = {
    each.kind: each for each in (BlindController, ThermostatController)
}


async def async_setup_controls(hass: HomeAssistant) -> None:
    """Load what was left to take back."""
    hub = hass.data[HUB] = Hub(hass)
    await hub.async_load()


class Hub:
    """Gives each claimed device one controller, which stays until its work is done."""

    def __init__(self, hass: HomeAssistant) -> None:
        self._hass = hass
        self._store, self._calls = ControlStore(hass), Calls(hass)
        self._claims: dict[str, Claim] = {}
        self._controllers: list[Controller] = []
        self._controllers_of: dict[str, dict[str, Controller]] = {}
        """By the claim's key, and by the entity id that the claim knows."""
        self._restored: set[Controller] = set()
        """Those from before the restart whose claims are not all back yet."""
        self._started_s: float | None = None
        self.switched_off: set[str] = set()
        """The ids of the subentries and stations whose switch is off."""
        self._listeners: list[Callable[[], None]] = []
        self._watched: set[str] = set()
        self._subscriptions: list[CALLBACK_TYPE] = []
        self._is_stepping = self._is_step_due = False
        self._failures: set[tuple[str, type]] = set()
        self._stepped_s = 0.0

    async def async_load(self) -> None:
        """Restore the controllers."""
        self._controllers, self.switched_off = await self._store.async_load(
            _CONTROLLERS
        )
        self._restored = set(self._controllers)
        if self.is_halted:
            self._raise(NEWER_STORE, ir.IssueSeverity.ERROR, is_persistent=False)

        @callback
        def on_started(_: HomeAssistant) -> None:
            self._started_s = dt_util.utcnow().timestamp()
            self.async_step()

        async_at_started(self._hass, on_started)

    def _raise(
        self, key: str, severity: ir.IssueSeverity, *, is_persistent: bool
    ) -> None:
        ir.async_create_issue(
            self._hass,
            DOMAIN,
            key,
            is_fixable=True,
            is_persistent=is_persistent,
            severity=severity,
            translation_key=key,
        )

    @property
    def is_halted(self) -> bool:
        """Tell if nothing may move, because what was left to do cannot be read."""
        return self._store.is_newer

    async def async_start_afresh(self) -> None:
        """Set a store aside that cannot be read, and control the devices again."""
        if self.is_halted:
            await self._store.async_set_aside("newer", "a later release wrote it")
            self._store.is_newer = False
            self.async_step()

    def expects(self, key: str, options: Options) -> bool:
        """Tell if a claim has been made before, also from before a restart."""
        if (claim := self._claims.get(key)) is not None:
            return claim.options == options
        return any(key in each.claim_keys for each in self._restored)

    @callback
    def async_claim(
        self, claims: Mapping[str, Claim], without: Iterable[str] = ()
    ) -> None:
        """Add or replace claims, and drop others. An unclaimed device is put back."""
        for key in without:
            self._claims.pop(key, None)
        for key, claim in claims.items():
            if (earlier := self._claims.get(key)) is not None:
                claim.members = earlier.members
            self._claims[key] = claim
            self._controllers_of.pop(key, None)
            is_older = (
                claim.kind == SUBENTRY_BLIND and CONF_SHADE_WHEN not in claim.options
            )
            if is_older and not (self._store.has_told_of_seasons or self.is_halted):
                self._store.has_told_of_seasons = True
                self._raise("shade_when", ir.IssueSeverity.WARNING, is_persistent=True)
        self.async_step()

    @callback
    def async_listen(self, listener: Callable[[], None]) -> CALLBACK_TYPE:
        """Call back after each step."""
        self._listeners.append(listener)
        return lambda: self._listeners.remove(listener)

    @property
    def controllers(self) -> list[Controller]:
        """Return the controllers of all devices."""
        return self._controllers

    @callback
    def async_resume(self, controllers: Iterable[Controller]) -> None:
        """End the pauses of some devices."""
        for controller in controllers:
            controller.resume()
        self.async_step()

    def controllers_of(self, key: str) -> list[Controller]:
        """Return the controllers of a claim's device, or of its group's members."""
        return list(self._controllers_of.get(key, {}).values())

    @callback
    def async_step(self, *_: object) -> None:
        """Step every controller, store their states, and then send their commands."""
        if self._is_stepping or self._hass.is_stopping or self.is_halted:
            return
        self._is_stepping = True
        try:
            self._step(dt_util.utcnow().timestamp())
        finally:
            self._is_stepping = False

    @callback
    def _on_interval(self, _: datetime) -> None:
        since_s = dt_util.utcnow().timestamp() - self._stepped_s
        if not 0 <= since_s < _INTERVAL.total_seconds() * 2 / 3:
            self.async_step()

    @callback
    def _async_step_soon(self, *_: object) -> None:
        """Step once for a burst of changes, such as when a whole wall moves."""

        async def step() -> None:
            self._is_step_due = False
            self.async_step()

        if not self._is_step_due:
            self._is_step_due = True
            self._hass.async_create_task(step(), eager_start=False)

    def _step(self, now_s: float) -> None:
        self._stepped_s = now_s
        self._drop_lost_claims(now_s)
        claims_of = self._assign()
        helpers = self._adopt_notes()
        sending = []
        # Blinds come first, because a thermostat follows the sun that they let in.
        for controller, claims in sorted(claims_of.items(), key=lambda x: x[0].kind):
            if isinstance(controller, BlindController):
                controller.unshifted = self._unshifted
            if self._must_wait(now_s, controller, claims):
                continue
            with self._isolated(controller):
                if calls := _step_one(now_s, controller, list(claims.values())):
                    sending.append((controller, calls))
                exists = controller.registry_id or controller.state
                if not claims and not (controller.has_work and exists):
                    controller.close()
                    self._controllers.remove(controller)
        has_changed = self._store.update(self._controllers, self.switched_off)
        if has_changed or sending or helpers:
            self._hass.async_create_task(
                self._async_commit(sending, helpers), eager_start=False
            )
        self._watch()
        for listener in self._listeners[:]:
            listener()

    @contextmanager
    def _isolated(self, controller: Controller) -> Iterator[None]:
        """Keep one controller's error from stopping the others, and log it once."""
        try:
            yield
        except Exception as error:
            if (failure := (controller.entity_id, type(error))) not in self._failures:
                self._failures.add(failure)
                _LOGGER.exception("Cannot control %s", controller.entity_id)

    def _unshifted(self, entity_id: str) -> SetPoints | None:
        for each in self._controllers:
            if each.entity_id == entity_id and isinstance(each, ThermostatController):
                return each.owed
        return None

    def _drop_lost_claims(self, now_s: float) -> None:
        for key, claim in list(self._claims.items()):
            if claim.is_active() is not None:
                claim.unknown_since_s = None
            elif claim.unknown_since_s is None:
                claim.unknown_since_s = now_s
            elif abs(now_s - claim.unknown_since_s) > _GRACE_S:
                del self._claims[key]

    def _assign(self) -> dict[Controller, dict[str, Claim]]:
        """Return each controller's claims, and create those that are missing."""
        for each in self._controllers:
            each.follow_renames()
        by_entity = {each.entity_id: each for each in self._controllers}
        claims_of: dict[Controller, dict[str, Claim]] = {
            each: {} for each in self._controllers
        }
        before, self._controllers_of = self._controllers_of, {}
        for key, claim in self._claims.items():
            # A renamed device stays with its claim, which may not know the new name.
            known = by_entity | before.get(key, {})
            own = self._controllers_of[key] = {}
            for entity_id in claim.devices(self._hass):
                if (controller := known.get(entity_id)) is None:
                    controller = _CONTROLLERS[claim.kind](self._hass, entity_id, None)
                    controller.follow_renames()
                    self._controllers.append(controller)
                    by_entity[entity_id] = controller
                own[entity_id] = controller
                claims_of.setdefault(controller, {})[key] = claim
        return claims_of

    def _must_wait(
        self, now_s: float, controller: Controller, claims: Mapping[str, Claim]
    ) -> bool:
        """Note a restart or a reload. Tell if all claims are still to come."""
        is_restored = controller in self._restored
        if is_restored or any(c.is_active() is None for c in claims.values()):
            controller.starting_s = now_s
        elif not is_within(now_s, controller.starting_s, _PATIENCE_S):
            controller.starting_s = None
        is_missing = not claims or not controller.claim_keys <= claims.keys()
        is_early = self._started_s is None or is_within(
            now_s, self._started_s, _GRACE_S
        )
        if is_restored and is_missing and is_early:
            return all(claim.is_active() is False for claim in claims.values())
        if self._started_s is not None:
            self._restored.discard(controller)
        controller.claim_keys = set(claims)
        return False

    def _adopt_notes(self) -> set[str]:
        """Take over the notes in the claims' text helpers, and return those helpers."""
        helpers = set()
        for key, claim in self._claims.items():
            helper = self._hass.states.get(claim.options.get(CONF_MEMORY, ""))
            device = self._hass.states.get(claim.options[claim.kind])
            if not helper or not device or device.state == STATE_UNAVAILABLE:
                continue
            if helper.state != claim.read_note:
                claim.read_note = helper.state
                for controller in self.controllers_of(key):
                    with self._isolated(controller):
                        if controller.adopt(helper.state, claim):
                            helpers.add(helper.entity_id)
        return helpers

    async def _async_commit(
        self, sending: list[tuple[Controller, list[Call]]], helpers: set[str]
    ) -> None:
        """Store first, so that no restart can lose a command that was sent."""
        await self._store.async_save()
        for controller, calls in sending:
            self._hass.async_create_background_task(
                self._async_send(controller, calls), f"control {controller.entity_id}"
            )
        for entity_id in helpers:
            await self._hass.services.async_call(
                "input_text", "set_value", {"entity_id": entity_id, "value": "idle"}
            )

    async def _async_send(self, controller: Controller, calls: list[Call]) -> None:
        await self._calls.async_send(controller, calls)
        self._async_step_soon()

    def _watch(self) -> None:
        """Listen to the entities in use, and to nothing while there are none."""
        hass = self._hass
        watched = {controller.entity_id for controller in self._controllers} | {
            entity_id
            for claim in self._claims.values()
            for name in CONTROL_ENTITY_FIELDS
            for entity_id in as_list(claim.options.get(name))
        }
        if watched == self._watched:
            return
        for unsubscribe in self._subscriptions:
            unsubscribe()
        self._watched, self._subscriptions = watched, []
        if watched:
            self._subscriptions = [
                async_track_state_change_event(hass, watched, self._async_step_soon),
                async_track_time_interval(
                    hass, self._on_interval, _INTERVAL, cancel_on_shutdown=True
                ),
                hass.bus.async_listen(EVENT_HOMEKIT, self._calls.note_homekit),
                hass.bus.async_listen(
                    EVENT_CALL_SERVICE, self._on_call, self._calls.is_relevant
                ),
            ]

    @callback
    def _on_call(self, event: Event) -> None:
        if self._calls.pass_on(event, self._controllers):
            self.async_step()


def _step_one(now_s: float, controller: Controller, claims: list[Claim]) -> list[Call]:
    """Step a controller. After a long gap, as from a backup, it starts afresh."""
    seen_s = controller.seen_s
    if seen_s is not None and now_s - seen_s > controller.memory_s + _SEEN_STEP_S:
        controller.forget()
    calls = controller.step(now_s, claims)
    # A computer without a battery can start with its clock in the past.
    seen_s = max(seen_s or 0, now_s - now_s % _SEEN_STEP_S)
    controller.seen_s = seen_s if controller.has_work else None
    return calls
