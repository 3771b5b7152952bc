"""Connects a cover and its sensors to the blind's state machine."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.util import dt as dt_util

from ..const import (
    CONF_RETRACTED_POSITION,
    CONF_ROOM_TEMPERATURE,
    CONF_SHADE_WHEN,
    SUBENTRY_BLIND,
    TOO_WARM,
)
from ..engine.control import stored
from ..engine.control.attempts import is_within
from ..engine.control.blind import BlindControl
from ..engine.control.blind_state import BlindReason, BlindRequest
from ..engine.control.comfort import Room
from ..engine.control.move import TRAVEL_S
from ..engine.control.set_points import SetPoints
from ..engine.control.slats import transmitted_share
from ..engine.physics.sun import DAY_S, sun_position
from .blind_inputs import is_above_limit, is_dark, wish_of, with_safety
from .claim import Claim
from .controller import Call, Controller, ForeignCall
from .cover import Cover, awnings_to_ask
from .options import MINUTE_S
from .room import RoomReader

_MESSAGES = {
    BlindReason.WIND: "was moved out of the wind",
    BlindReason.RAIN: "was moved out of the rain",
    BlindReason.RETRACTED: "was retracted",
}


class BlindController(Controller):
    """Controls one cover."""

    kind, domain = SUBENTRY_BLIND, Platform.COVER
    light_threshold = "close_above"
    failure = "could not be moved"
    memory_s = 2 * DAY_S  # A blind is moved by hand on most days.

    def __init__(
        self, hass: HomeAssistant, entity_id: str, registry_id: str | None
    ) -> None:
        super().__init__(hass, entity_id, registry_id)
        self._control = BlindControl()
        self._retracted_position: int | None = None
        self._was_flipped: bool | None = None
        """How the machine's positions are meant. None stands for version 1's way."""
        self._logged_manual_s: float | None = None
        self._room = RoomReader(hass)
        self._is_learning = False
        self.unshifted: Callable[[str], SetPoints | None] = lambda _: None
        """Returns a thermostat's set points from before our shift."""
        self.is_direction_unknown = False
        """Whether it is an awning of which nobody has said which end is in."""

    @property
    def cover(self) -> Cover:
        """Return the cover as it is now."""
        return Cover(self.hass, self.entity_id, self._retracted_position)

    @property
    def reason(self) -> BlindReason:
        """Return why the blind is where it is."""
        reason = self._control.reason
        is_learning = self._is_learning and reason is BlindReason.LIGHT_UNKNOWN
        return BlindReason.LEARNING if is_learning else reason

    @property
    def details(self) -> dict[str, Any]:
        """Return when a pause ends, and where the blind goes back to."""
        control, details = self._control, dict[str, Any]()
        if control.until_s is not None:  # In whole minutes, so that it rarely changes.
            until_s = -(-control.until_s // MINUTE_S) * MINUTE_S
            details["until"] = dt_util.as_local(dt_util.utc_from_timestamp(until_s))
        if control.blind.is_shading and control.blind.drive.home is not None:
            details["goes_back_to"] = round(
                self.cover.convert(control.blind.drive.home)
            )
        return details

    @property
    def has_work(self) -> bool:
        """Tell if the blind is not back yet, and has not ignored every try."""
        drive, slats = self._control.blind.drive, self._control.blind.slats
        is_away = drive.home is not None or slats.home is not None
        return is_away and not self._is_failing(dt_util.utcnow().timestamp())

    def open_share(self, profile_deg: float | None) -> float:
        """Return the share of the sun's heat that it lets in, or is about to."""
        blind = self._control.blind
        if (device := blind.shown) is None:
            return 1
        position, move = blind.position(device), blind.drive.move
        now_s = dt_util.utcnow().timestamp()
        if (
            move
            and not move.is_refused
            and (not move.tries or is_within(now_s, move.sent_s, TRAVEL_S))
        ):
            position = min(position, move.target)
        return transmitted_share(device._replace(position=position), profile_deg)

    def step(self, now_s: float, claims: Sequence[Claim]) -> list[Call]:
        """Run the state machine, and return what to send."""
        cover, before = self._oriented(claims), self.reason
        home = self.hass.config
        order = self._control.step(
            now_s,
            cover.read(),
            self._request(now_s, claims, cover),
            is_dark=is_dark(sun_position(now_s, home.latitude, home.longitude)),
        )
        manual_s = self._control.manual_s
        if self.reason is BlindReason.MOVED_BY_HAND:
            if manual_s != self._logged_manual_s and before is not self.reason:
                until = self.details["until"]
                self.log(f"was moved by hand, and is left alone until {until:%H:%M}")
            self._logged_manual_s = manual_s
        self.report("blind_not_responding", {} if self._is_failing(now_s) else None)
        if order is None:
            return []
        service, data = cover.action(order)
        message = _MESSAGES.get(self._control.alarm or self.reason, "was put back")
        if order.is_for_slats:
            message = "had its slats turned"
        elif self._control.blind.is_shading:
            message = "was moved against the sun"
        return [Call(f"{self.domain}.{service}", data, message, order)]

    def note_outcome(self, call: Call, *, is_refused: bool) -> None:
        """Note if one of our actions has raised an error."""
        self._control.blind.note_outcome(call.order, is_refused=is_refused)

    def note_call(self, call: ForeignCall) -> None:
        """Note a move by hand, even if the cover is there already or only tilts."""
        cover, control = self.cover, self._control
        if call.service is None or cover.takes(call.service):
            blind = control.blind
            rest = blind.place(blind.shown) if blind.shown else blind.drive.rest
            target = cover.target_of(call.service, call.data, rest)
            control.note_command(call.time_s, target, is_by_person=call.is_by_person)

    def resume(self) -> None:
        """End the pause after a move by hand."""
        self._control.resume()

    def adopt(self, note: str, claim: Claim) -> bool:
        """Take over what a text helper holds, and tell if it held anything."""
        cover = self._oriented([claim])
        closed = claim.options["shade_position"] if cover.has_positions else 0
        return stored.adopt_blind_note(self._control, note, closed, cover.convert)

    def forget(self) -> None:
        """Start afresh, because the blind may have been moved since."""
        self._control = BlindControl()

    def to_json(self) -> dict[str, Any]:
        """Return the state machine as plain data."""
        data: dict[str, Any] = stored.to_json(self._control)
        return data | {
            "retracted_position": self._retracted_position,
            "is_flipped": self._was_flipped,
        }

    def restore(self, data: Mapping[str, Any]) -> None:
        """Take what `to_json` wrote."""
        self._control = stored.from_json(BlindControl, data)
        self._retracted_position = data.get("retracted_position")
        self._was_flipped = data.get("is_flipped")
        self._logged_manual_s = self._control.manual_s

    def close(self) -> None:
        """Withdraw the repair issue."""
        self.report("blind_not_responding", None)

    def _is_failing(self, now_s: float) -> bool:
        move = self._control.blind.drive.move
        return move is not None and move.is_failing(now_s)

    def _oriented(self, claims: Sequence[Claim]) -> Cover:
        """Return the cover. What was done with its ends mixed up is forgotten."""
        if claims:
            told = map(self._told_end, claims)
            self._retracted_position = next((x for x in told if x is not None), None)
        cover = self.cover
        self.is_direction_unknown = cover.has_ends and cover.retracted_position is None
        if cover.is_available:
            was = cover.is_awning if self._was_flipped is None else self._was_flipped
            self._was_flipped = cover.is_flipped
            if was != cover.is_flipped:
                self._control = BlindControl(manual_s=self._control.manual_s)
        return cover

    def _told_end(self, claim: Claim) -> int | None:
        """Return the end that is in, if the claim's answer is for this cover."""
        end: int | None = claim.options.get(CONF_RETRACTED_POSITION)
        if end is None or len(members := claim.devices(self.hass)) == 1:
            return end
        return end if self.entity_id in awnings_to_ask(self.hass, members) else None

    def _request(
        self, now_s: float, claims: Sequence[Claim], cover: Cover
    ) -> BlindRequest | None:
        """Return one claim's wish, with the safety sensors of all claims."""
        if (sunniest := self.sunniest(claims)) is None:
            return None
        claim, sun = sunniest
        outdoors, self._is_learning = claim.read_outdoors(), sun.is_learning
        every = [each.options for each in claims if each.is_active() is not False]
        options, room = claim.options, Room()
        if has_comfort := options.get(CONF_SHADE_WHEN) == TOO_WARM:
            chosen = options.get(CONF_ROOM_TEMPERATURE)
            room = self._room.read(now_s, self.entity_id, chosen, self.unshifted)
        request = wish_of(options, sun, outdoors, room)._replace(
            is_warm=is_above_limit(self.hass, options)
        )
        request, is_known = with_safety(
            self.hass, request, every, outdoors if cover.is_awning else None
        )
        # Another window's turn is no reason to move a blind that is closed.
        before = self._control.shade_position
        if self._control.blind.is_shading and before in (
            x["shade_position"] for x in every
        ):
            request = request._replace(shade_position=before or 0)
        is_known &= not (has_comfort and (self._room.is_late or outdoors.is_incomplete))
        if self.is_waiting(claims, is_known=is_known) or (
            has_comfort and outdoors.is_late
        ):
            return request._replace(
                light_w_m2=None, hold=request.hold or BlindReason.LIGHT_UNKNOWN
            )
        return request
