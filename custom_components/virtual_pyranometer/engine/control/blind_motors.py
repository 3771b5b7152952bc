"""Sends a blind and its slats where they are wanted, and notices a hand."""

from dataclasses import dataclass, field

from ..physics.sun import HOUR_S
from .attempts import is_within
from .blind_state import BlindState, Order
from .motor import Motor
from .move import TRAVEL_S, Move, Progress, is_near

_NO_FEEDBACK_S = 900  # A blind without a position for this long counts as one-way.
# A one-way blind that was closed in the evening has since been opened with its remote
# control, which nobody can see.
_ASSUMED_S = 12 * HOUR_S
# A command to the slats can stop the travel, and some blinds show their target early.
_SLATS_WAIT_S = 30


@dataclass(slots=True)
class Blind:
    """A blind's motors. It decides nothing. Times are Unix times."""

    drive: Motor = field(default_factory=Motor)
    slats: Motor = field(default_factory=Motor)
    is_shading: bool = False
    has_feedback: bool = False
    told_s: float | None = None
    """When someone else last sent it somewhere."""
    # The rest is not stored.
    is_under_way: bool = field(default=False, init=False)
    shown: BlindState | None = field(default=None, init=False)
    _lost_position_s: float | None = field(default=None, init=False)
    _sent_s: float | None = field(default=None, init=False)

    def position(self, device: BlindState) -> float:
        """Return where it is, or is taken to be."""
        if device.position is not None:
            return device.position
        return device.clear if self.drive.rest is None else self.drive.rest

    def place(self, device: BlindState) -> float:
        """Return where it is, or where another automation is sending it."""
        move = self.drive.move
        return move.target if move and move.is_theirs else self.position(device)

    def watch(self, now_s: float, device: BlindState) -> float | None:
        """Take a report. If it shows a move by hand, return when that was."""
        # Some covers say "closing" until their next move, so a restart shows no start.
        before, self.shown = self.shown or device, device
        self.is_under_way = False
        if device.position is None:
            hand_s = self._watch_blindly(now_s, device, before)
        else:
            drive, is_new = self.drive, not (self.has_feedback or self.drive.move)
            is_ours = is_within(now_s, self._sent_s, TRAVEL_S)
            if is_new and is_ours and drive.aim is not None:
                # Our command has given it its position back, and it is on its way.
                drive.move = Move(device.position, drive.aim)
                drive.move.note_try(self._sent_s or now_s)
            self.has_feedback, self._lost_position_s = True, None
            hand_s = self._watch_motors(now_s, device, device.position, before)
        if hand_s is not None:
            self.give_up(
                hand_s, device.assumed if device.position is None else device.position
            )
        elif not (self.is_shading or self.drive.move or self.slats.move):
            self.drive.release()
            if self.slats.aim == self.slats.home or not self.has_feedback:
                self.slats.release()
        return hand_s

    def give_up(self, now_s: float, position: float | None) -> None:
        """Leave it where someone else has sent it, if that is known."""
        self.drive, self.slats = Motor(rest=position), Motor()
        self.is_shading, self.told_s = False, now_s

    def expect(self, now_s: float, start: float, target: float) -> None:
        """Note that another automation has sent it somewhere, which is no hand."""
        self.give_up(now_s, target)
        self._sent_s = now_s
        if self.has_feedback:
            self.drive.move = Move(start, target, is_theirs=True, sent_s=now_s, tries=1)

    def go(self, device: BlindState, target: float, *, is_urgent: bool = False) -> None:
        """Send it to a position, unless it is there or on its way."""
        drive, position = self.drive, self.position(device)
        if is_urgent or drive.aim != target:
            is_still = drive.move is None or (
                drive.move.is_theirs and drive.move.arrived_s
            )
            if is_still and is_near(position, target) and not is_urgent:
                drive.aim = target
            else:
                drive.go(position, target, is_urgent=is_urgent)
                self.slats.move = self.slats.aim = None

    def drive_order(self, now_s: float) -> Order | None:
        """Return the command to travel, if one is due."""
        if (move := self.drive.move) is None or not move.take_turn(now_s):
            return None
        self._sent_s = now_s
        return Order(move.target)

    def slats_order(
        self, now_s: float, device: BlindState, target: float
    ) -> Order | None:
        """Return the command to tilt, if one is due and the travel is over."""
        slats, travel = self.slats, self.drive.move
        if device.tilt is None or (
            travel
            and (
                travel.arrived_s is None
                or device.motion
                or is_within(now_s, travel.arrived_s, _SLATS_WAIT_S)
            )
        ):
            return None
        if slats.aim != target and (slats.move or not is_near(device.tilt, target)):
            slats.go(device.tilt, target)
        if (turn := slats.move) is None:
            slats.aim = None if travel else target  # The tilt may be reported late.
        elif turn.take_turn(now_s):
            return Order(target, is_for_slats=True)
        elif turn.is_failing(now_s):  # Many blinds cannot tilt while they are up.
            slats.settle(device.tilt)
        return None

    def note_outcome(self, order: Order, *, is_refused: bool) -> None:
        """Note if sending an order has ended in an error."""
        motor = self.slats if order.is_for_slats else self.drive
        if motor.move is not None and motor.move.target == order.target:
            motor.move.is_refused = is_refused
            if not (is_refused or self.has_feedback):  # There is nothing to read back.
                motor.settle(order.target)

    def _watch_motors(
        self, now_s: float, device: BlindState, position: float, before: BlindState
    ) -> float | None:
        slats, move, motion = self.slats, self.drive.move, device.motion
        if slats.move and is_within(now_s, slats.move.sent_s, TRAVEL_S):
            motion = None  # The same motor turns the slats.
        has_started = motion not in (None, before.motion)
        progress = self.drive.follow(now_s, position, motion, has_started=has_started)
        self.is_under_way = progress is Progress.UNDER_WAY or bool(
            progress is Progress.NOT_STARTED
            and move
            and move.is_theirs
            and is_within(now_s, move.sent_s, TRAVEL_S)
        )
        if progress is Progress.OVERRULED:
            # One that is found to have stopped was stopped as it left.
            return (move.left_s if move and device == before else None) or now_s
        if device.tilt is None:
            return None
        if slats.move is None and (self.drive.move or slats.home is None):
            slats.rest = device.tilt  # Travel turns them, or they are not ours.
        return now_s if slats.follow(now_s, device.tilt) is Progress.OVERRULED else None

    def _watch_blindly(
        self, now_s: float, device: BlindState, before: BlindState
    ) -> float | None:
        if self._lost_position_s is None:
            self._lost_position_s = now_s
        if device.assumed is not None or not is_within(
            now_s, self._lost_position_s, _NO_FEEDBACK_S
        ):
            self.has_feedback = False
        is_recent = is_within(now_s, self.told_s, _ASSUMED_S)
        if not (self.has_feedback or is_recent) and self.drive.home is None:
            self.drive.rest = None
        # Some receivers hear the remote control, and some hubs know of their own app.
        is_heard = (
            None not in (device.assumed, before.assumed)
            and device.assumed not in (before.assumed, self.drive.aim)
            and not is_within(now_s, self._sent_s, 2 * TRAVEL_S)
        )
        return now_s if is_heard else None
