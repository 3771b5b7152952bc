"""Connects a cover and its sensors to the blind's state machine."""

from collections.abc import Mapping, Sequence
from typing import Any

from homeassistant.const import STATE_OFF, Platform, UnitOfSpeed
from homeassistant.core import HomeAssistant
from homeassistant.util import dt as dt_util
from homeassistant.util.unit_conversion import SpeedConverter

from ..const import (
    CONF_CONTACT,
    CONF_RETRACTED_POSITION,
    CONF_TEMPERATURE,
    CONF_WIND,
    SUBENTRY_BLIND,
)
from ..engine import Channel
from ..engine.control import stored
from ..engine.control.blind import BlindControl, BlindReason, BlindRequest
from ..engine.control.demand import Thresholds
from ..engine.physics.sun import DAY_S, sun_position
from ..sources.units import UnitError, state_reader
from .claim import Claim, as_number, number_of
from .controller import Call, Controller, ForeignCall
from .cover import Cover
from .options import MINUTE_S, Options

_MORNING_ELEVATION_DEG = 10  # A blind does not open at the first light.
_read_wind_m_s = state_reader(Channel.WIND, {})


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
        self.is_direction_unknown = False
        """Whether it is an awning of which nobody has said which end is in."""

    @property
    def cover(self) -> Cover:
        """Return the cover as it is now."""
        return Cover(self.hass, self.entity_id, self._retracted_position)

    @property
    def reason(self) -> BlindReason:
        """Return why the blind is where it is."""
        return self._control.reason

    @property
    def details(self) -> dict[str, Any]:
        """Return when a pause ends, and where the blind goes back to."""
        control, details = self._control, dict[str, Any]()
        if control.until_s is not None:  # In whole minutes, so that it rarely changes.
            until_s = -(-control.until_s // MINUTE_S) * MINUTE_S
            details["until"] = dt_util.as_local(dt_util.utc_from_timestamp(until_s))
        if control.is_shading and control.drive.home is not None:
            details["goes_back_to"] = round(self.cover.convert(control.drive.home))
        return details

    @property
    def has_work(self) -> bool:
        """Tell if the blind is not back yet, and has not ignored every try."""
        drive, slats = self._control.drive, self._control.slats
        is_away = drive.home is not None or slats.home is not None
        return is_away and not self._is_failing(dt_util.utcnow().timestamp())

    def step(self, now_s: float, claims: Sequence[Claim]) -> list[Call]:
        """Run the state machine, and return what to send."""
        cover, before = self._oriented(claims), self.reason
        order = self._control.step(
            now_s,
            cover.read(),
            self._request(claims),
            is_dark=_is_dark(self.hass, now_s),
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
        message = "had its slats turned back" if order.is_for_slats else "was put back"
        if self._control.is_shading:
            message = "was moved against the sun"
        elif self._control.is_in_wind(now_s) or self.reason is BlindReason.WIND:
            message = "was moved out of the wind"
        return [Call(f"{self.domain}.{service}", data, message, order)]

    def note_outcome(self, call: Call, *, is_refused: bool) -> None:
        """Note if one of our actions has raised an error."""
        self._control.note_outcome(call.order, is_refused=is_refused)

    def note_call(self, call: ForeignCall) -> None:
        """Note a move by hand, even if the cover is there already or only tilts."""
        cover, control = self.cover, self._control
        if call.service is None or cover.takes(call.service):
            target = cover.target_of(call.service, call.data, control.drive.rest)
            control.note_command(call.time_s, target)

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
        move = self._control.drive.move
        return move is not None and move.is_failing(now_s)

    def _oriented(self, claims: Sequence[Claim]) -> Cover:
        """Return the cover. What was done with its ends mixed up is forgotten."""
        if claims:
            told = (claim.options.get(CONF_RETRACTED_POSITION) for claim in claims)
            self._retracted_position = next((x for x in told if x is not None), None)
        cover = self.cover
        self.is_direction_unknown = cover.has_ends and cover.retracted_position is None
        if cover.is_available:
            was = cover.is_awning if self._was_flipped is None else self._was_flipped
            self._was_flipped = cover.is_flipped
            if was != cover.is_flipped:
                self._control = BlindControl(manual_s=self._control.manual_s)
        return cover

    def _request(self, claims: Sequence[Claim]) -> BlindRequest | None:
        """Return one claim's wish, with the door and wind sensors of all claims."""
        if (claim := self.sunniest(claims)) is None:
            return None
        hass, options = self.hass, claim.options
        every = [each.options for each in claims if each.is_active() is not False]
        is_warm = True
        if thermometer := options.get(CONF_TEMPERATURE):
            temperature = number_of(hass, thermometer)
            is_warm = (
                temperature is not None and temperature > options["minimum_temperature"]
            )
        doors = [each[CONF_CONTACT] for each in every if each.get(CONF_CONTACT)]
        gales = {_is_gale(hass, each) for each in every if each.get(CONF_WIND)}
        is_late = self.is_waiting(claims, is_known=None not in gales)
        # Another window's turn is no reason to move a blind that is closed.
        position = self._control.shade_position
        if not self._control.is_shading or all(
            each["shade_position"] != position for each in every
        ):
            position = options["shade_position"]
        return BlindRequest(
            Thresholds(
                options["close_above"],
                options["open_below"],
                MINUTE_S * options["close_delay"],
                MINUTE_S * options["open_delay"],
            ),
            position or 0,
            MINUTE_S * options["minimum_hold"],
            MINUTE_S * options["manual_pause"],
            None if is_late else claim.light_w_m2,
            is_warm,
            not all(hass.states.is_state(door, STATE_OFF) for door in doors),
            True in gales or (None if None in gales and not is_late else False),
        )


def _is_gale(hass: HomeAssistant, options: Options) -> bool | None:
    """Tell if the wind is too strong. None means that it is not known."""
    try:
        state = hass.states.get(options[CONF_WIND])
        wind_m_s = as_number(state and _read_wind_m_s(state))
    except UnitError:
        return None
    limit_m_s = SpeedConverter.convert(
        options["maximum_wind"],
        UnitOfSpeed.KILOMETERS_PER_HOUR,
        UnitOfSpeed.METERS_PER_SECOND,
    )
    return None if wind_m_s is None else wind_m_s > limit_m_s


def _is_dark(hass: HomeAssistant, now_s: float) -> bool:
    """Tell if it is night or early morning at the home."""
    sun = sun_position(now_s, hass.config.latitude, hass.config.longitude)
    is_morning = sun.azimuth_deg < 180
    return sun.elevation_deg < (_MORNING_ELEVATION_DEG if is_morning else 0)
