"""Closes a blind while the sun is strong, and puts it back afterwards.

Only our own move is ever taken back. An awning is a blind whose position is 0 when it
is extended.
"""

from dataclasses import dataclass, field
from enum import StrEnum
from math import ceil
from typing import NamedTuple

from ..physics.sun import HOUR_S
from .attempts import is_within
from .demand import Demand, Thresholds
from .motor import Motor
from .move import OPEN, TOLERANCE, TRAVEL_S, Progress, is_near

_CALM_S = 1800  # Gusts come in groups.
_GALE_STEP_S = 300  # A gale is written to the store only this often.
_NO_FEEDBACK_S = 900  # A blind without a position for this long counts as one-way.
# A one-way blind that was closed in the evening has since been opened with its remote
# control, which nobody can see.
_ASSUMED_S = 12 * HOUR_S
# A command to the slats can stop the travel, and some blinds show their target early.
_SLATS_WAIT_S = 30


class BlindReason(StrEnum):
    """Why a blind is where it is."""

    SWITCHED_OFF = "switched_off"
    NO_SUN = "no_sun"
    LIGHT_UNKNOWN = "light_unknown"
    SUN_ON_WINDOW = "sun_on_window"
    ALREADY_CLOSED = "already_closed"
    CANNOT_PUT_BACK = "cannot_put_back"
    MOVED_BY_HAND = "moved_by_hand"
    MOVED_RECENTLY = "moved_recently"
    DOOR_OPEN = "door_open"
    TOO_COLD = "too_cold"
    WIND = "wind"
    DARK = "dark"
    NOT_RESPONDING = "not_responding"


class BlindState(NamedTuple):
    """What a blind reports. If it can only tilt, its tilt is its position."""

    position: float | None
    """None if it reports none, as with one-way radio."""
    motion: str | None = None
    """Such as "opening". None while it does not say that it moves."""
    has_positions: bool = True
    """False if it can only be opened and closed."""
    is_awning: bool = False
    clear: float = OPEN
    """The position that lets most sun in. Beyond it, slats close the other way."""
    tilt: float | None = None
    """That of a blind that also travels, if it can be set."""
    assumed: float | None = None
    """The position that a one-way blind shows. It is only the last known command."""


class BlindRequest(NamedTuple):
    """The user's settings, and what the other sensors say now."""

    thresholds: Thresholds
    shade_position: float
    minimum_hold_s: float
    manual_pause_s: float
    light_w_m2: float | None
    """None if it is not known or not trusted."""
    is_warm: bool = True
    is_door_open: bool = False
    is_gale: bool | None = False
    """None if there is a wind sensor, but it has no value."""


class Order(NamedTuple):
    """A command to a blind."""

    target: float
    is_for_slats: bool = False


@dataclass(slots=True)
class BlindControl:
    """Moves one blind. Times are Unix times."""

    drive: Motor = field(default_factory=Motor)
    slats: Motor = field(default_factory=Motor)
    is_shading: bool = False
    shade_position: float | None = None
    """The setting that the blind was closed with."""
    has_feedback: bool = False
    moved_s: float | None = None
    manual_s: float | None = None
    gale_s: float | None = None
    """The last time with too much wind."""
    # The rest is not stored.
    demand: Demand = field(default_factory=Demand, init=False)
    reason: BlindReason = field(default=BlindReason.NO_SUN, init=False)
    until_s: float | None = field(default=None, init=False)
    """When the reason ends, if that is known."""
    _shown: BlindState | None = field(default=None, init=False)
    _lost_position_s: float | None = field(default=None, init=False)

    def step(
        self,
        now_s: float,
        device: BlindState | None,
        request: BlindRequest | None,
        *,
        is_dark: bool,
    ) -> Order | None:
        """Return what to send now. `note_outcome` must follow.

        `device` is None while it is unavailable. Without a request, the control is
        switched off, and only takes back its move.
        """
        self.until_s = None
        if request is None:
            self.demand = Demand()
        else:
            self.demand.update(now_s, request.light_w_m2, request.thresholds)
        if device is None:
            self.reason = BlindReason.NOT_RESPONDING
            return None
        is_under_way = self._follow(now_s, device)
        self._shown = device
        if request is not None and request.is_gale:
            self._flee_wind(now_s, device)
        must_wait = is_dark and not self._retracts(device)
        self.reason = self._decide(now_s, device, request, is_under_way, must_wait)
        order = self._drive(now_s, request, must_wait=must_wait)
        order = order or self._turn_slats(now_s, device)
        move = self.drive.move
        if move and move.left_s is None and (move.is_refused or move.is_failing(now_s)):
            self.reason, self.until_s = BlindReason.NOT_RESPONDING, None
        return order

    def note_outcome(self, order: Order, *, is_refused: bool) -> None:
        """Note if sending an order has ended in an error."""
        motor = self.slats if order.is_for_slats else self.drive
        if motor.move is not None and motor.move.target == order.target:
            motor.move.is_refused = is_refused
            if not (is_refused or self.has_feedback):  # There is nothing to read back.
                motor.settle(order.target)

    def note_command(self, now_s: float, target: float | None) -> None:
        """Note that someone else has sent a command, and its position if it had one."""
        self.drive, self.slats = Motor(rest=target), Motor()
        self.is_shading, self.manual_s = False, now_s

    def is_in_wind(self, now_s: float) -> bool:
        """Tell if the wind has been too strong lately."""
        return is_within(now_s, self.gale_s, _CALM_S)

    def _position(self, device: BlindState) -> float:
        if device.position is not None:
            return device.position
        return device.clear if self.drive.rest is None else self.drive.rest

    def _retracts(self, device: BlindState) -> bool:
        """Tell if going back pulls an awning in, which it may also do at night."""
        home = self.drive.home
        return device.is_awning and (home is None or home >= self._position(device))

    def _follow(self, now_s: float, device: BlindState) -> bool:
        """Notice a move by hand. Tell if the blind may still be on its way."""
        # Some covers say "closing" until their next move, so a restart shows no start.
        before = self._shown or device
        if device.position is None:
            self._follow_blindly(now_s, device, before)
            progress = Progress.SETTLED
        else:
            self.has_feedback, self._lost_position_s = True, None
            move, turn = self.drive.move, self.slats.move
            motion = (
                None
                if turn and is_within(now_s, turn.sent_s, TRAVEL_S)
                else device.motion
            )
            progress = self.drive.follow(
                now_s,
                device.position,
                motion,
                has_started=motion not in (None, before.motion),
            )
            if progress is Progress.OVERRULED or self._is_tilted_by_hand(now_s, device):
                # One that is found to have stopped was stopped as it left.
                left_s = move.left_s if move and device == before else None
                self.note_command(left_s or now_s, device.position)
        if not (self.is_shading or self.drive.move or self.slats.move):
            self.drive.release()
            if self.slats.aim == self.slats.home or not self.has_feedback:
                self.slats.release()
        return progress is Progress.UNDER_WAY

    def _follow_blindly(
        self, now_s: float, device: BlindState, before: BlindState
    ) -> None:
        if self._lost_position_s is None:
            self._lost_position_s = now_s
        if device.assumed is not None or not is_within(
            now_s, self._lost_position_s, _NO_FEEDBACK_S
        ):
            self.has_feedback = False
        # Some receivers hear the remote control, and some hubs know of their own app.
        if (
            None not in (device.assumed, before.assumed)
            and device.assumed not in (before.assumed, self.drive.aim)
            and not is_within(now_s, self.moved_s, 2 * TRAVEL_S)
        ):
            self.note_command(now_s, device.assumed)
        is_recent = is_within(now_s, self.manual_s, _ASSUMED_S)
        if not (self.has_feedback or is_recent) and self.drive.home is None:
            self.drive.rest = None

    def _is_tilted_by_hand(self, now_s: float, device: BlindState) -> bool:
        slats = self.slats
        if device.tilt is None:
            return False
        if slats.move is None and (self.drive.move or slats.home is None):
            slats.rest = device.tilt  # Travel turns them, or they are not ours.
        return slats.follow(now_s, device.tilt) is Progress.OVERRULED

    def _flee_wind(self, now_s: float, device: BlindState) -> None:
        """Retract an awning once in each gale, whoever has extended it."""
        is_new = not self.is_in_wind(now_s)
        self.gale_s = ceil(now_s / _GALE_STEP_S) * _GALE_STEP_S
        is_in = device.position is not None and is_near(device.position, device.clear)
        if is_new and device.is_awning and (self.drive.home is not None or not is_in):
            self.drive.home = device.clear
            self._start(now_s, device, device.clear, is_urgent=True)

    def _decide(
        self,
        now_s: float,
        device: BlindState,
        request: BlindRequest | None,
        is_under_way: bool,
        must_wait: bool,
    ) -> BlindReason:
        may_go_back = not (must_wait or is_under_way)
        if request is None:
            if may_go_back:
                self._put_back(now_s, device)
            return BlindReason.SWITCHED_OFF
        if request.is_gale is None or self.is_in_wind(now_s):
            is_due = request.is_gale is not None or self.demand.firm is False
            if may_go_back and (is_due or device.is_awning):
                self._put_back(now_s, device, is_urgent=device.is_awning)
            return BlindReason.WIND
        if self._waits(now_s, self.manual_s, request.manual_pause_s):
            return BlindReason.MOVED_BY_HAND
        if self.demand.firm is (not self.is_shading) and not is_under_way:
            return self._turn_over(now_s, device, request, must_wait)
        if self.is_shading and not (must_wait or request.is_door_open):
            self._follow_setting(now_s, device, request)
        if request.light_w_m2 is None:
            return BlindReason.LIGHT_UNKNOWN
        return BlindReason.SUN_ON_WINDOW if self.is_shading else BlindReason.NO_SUN

    def _turn_over(
        self, now_s: float, device: BlindState, request: BlindRequest, must_wait: bool
    ) -> BlindReason:
        """Close an open blind, or put a closed one back."""
        if self._waits(now_s, self.moved_s, request.minimum_hold_s):
            return BlindReason.MOVED_RECENTLY
        if not self.is_shading:
            return self._shade(now_s, device, request)
        if must_wait:
            return BlindReason.DARK
        self._put_back(now_s, device)
        return BlindReason.NO_SUN

    def _waits(self, now_s: float, since_s: float | None, wait_s: float) -> bool:
        if since_s is None or not is_within(now_s, since_s, wait_s):
            return False
        self.until_s = since_s + wait_s
        return True

    def _shade(
        self, now_s: float, device: BlindState, request: BlindRequest
    ) -> BlindReason:
        target, position = _shade_target(device, request), self._position(device)
        if self.drive.home is None:
            if min(position, 2 * device.clear - position) <= target + TOLERANCE:
                return BlindReason.ALREADY_CLOSED
            if not (device.has_positions or is_near(position, device.clear)):
                return BlindReason.CANNOT_PUT_BACK
        if request.is_door_open:
            return BlindReason.DOOR_OPEN
        if not request.is_warm:
            return BlindReason.TOO_COLD
        self.drive.remember(position if device.has_positions else device.clear)
        if device.tilt is not None:
            self.slats.remember(device.tilt)
        self.shade_position = request.shade_position
        self._start(now_s, device, target, is_shading=True)
        return BlindReason.SUN_ON_WINDOW

    def _follow_setting(
        self, now_s: float, device: BlindState, request: BlindRequest
    ) -> None:
        """Go to a position against the sun that the user has just changed."""
        before, self.shade_position = self.shade_position, request.shade_position
        target = min(_shade_target(device, request), self.drive.home or 0)
        if before not in (None, self.shade_position) and target != self.drive.aim:
            self._start(now_s, device, target, is_shading=True)

    def _put_back(
        self, now_s: float, device: BlindState, *, is_urgent: bool = False
    ) -> None:
        if self.is_shading and self.drive.home is not None:
            self._start(now_s, device, self.drive.home, is_urgent=is_urgent)

    def _start(
        self,
        now_s: float,
        device: BlindState,
        target: float,
        *,
        is_shading: bool = False,
        is_urgent: bool = False,
    ) -> None:
        self.drive.go(self._position(device), target, is_urgent=is_urgent)
        self.slats.move = self.slats.aim = None
        self.is_shading, self.moved_s = is_shading, now_s

    def _drive(
        self, now_s: float, request: BlindRequest | None, *, must_wait: bool
    ) -> Order | None:
        if (move := self.drive.move) is None:
            return None
        if self.is_shading:  # A retry needs the same reasons as the first try.
            if request is None or (move.tries and not self.demand.firm):
                return None
            if request.is_door_open:
                if move.left_s is None:
                    self.reason = BlindReason.DOOR_OPEN
                return None
        elif must_wait:
            move.tries = 0  # The next day gets new tries.
            return None
        return Order(move.target) if move.take_turn(now_s) else None

    def _turn_slats(self, now_s: float, device: BlindState) -> Order | None:
        """Turn the slats back, once the travel that has turned them is over."""
        slats, travel = self.slats, self.drive.move
        if self.is_shading or slats.home is None or device.tilt is None:
            return None
        if travel and (
            travel.arrived_s is None
            or device.motion
            or is_within(now_s, travel.arrived_s, _SLATS_WAIT_S)
        ):
            return None
        if slats.aim != slats.home and not is_near(device.tilt, slats.home):
            slats.go(device.tilt, slats.home)
        if (turn := slats.move) is None:
            slats.aim = None if travel else slats.home
        elif turn.take_turn(now_s):
            return Order(turn.target, is_for_slats=True)
        elif turn.is_failing(now_s):  # Many blinds cannot tilt while they are up.
            slats.settle(device.tilt)
        return None


def _shade_target(device: BlindState, request: BlindRequest) -> float:
    return request.shade_position * device.clear / OPEN if device.has_positions else 0
