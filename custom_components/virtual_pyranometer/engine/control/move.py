"""One move of a motor, from the command until it has arrived or failed."""

from dataclasses import dataclass
from enum import Enum, auto

from .attempts import LATEST_COMMAND_S, Attempts, is_within

OPEN = 100
"""Positions run from 0, which keeps the sun out, to this."""
TOLERANCE = 5
"""Motors miss a position, and report it again, by a few percent."""
TRAVEL_S = 90
"""The whole way of a slow motor."""

_ECHO_S = 45  # A motor may show its target first, and then the way there.
_STOPPED_S = 60  # The position follows this soon after the motor says that it stands.
_SETTLING_S = 180
_LATEST_REPORT_S = 900  # Some motors are polled only every few minutes.
_TRIES, _FIRST_RETRY_S, _LONGEST_RETRY_S = 4, 300, 2400


class Progress(Enum):
    """How far a move has come."""

    NOT_STARTED = auto()
    UNDER_WAY = auto()
    ARRIVED = auto()
    SETTLED = auto()
    OVERRULED = auto()
    """The motor has done what our command cannot have made it do."""


@dataclass(slots=True)
class Move(Attempts):
    """A command to a motor, and what has been seen of it. Times are Unix times."""

    start: float
    target: float
    is_urgent: bool = False
    """Whether it is for safety, and so is repeated until it has arrived."""
    blurred_s: float = 0
    """For how long after the command the motor may still show an earlier move."""
    is_theirs: bool = False
    """Whether another automation has sent it, so that it is only watched."""
    left_s: float | None = None
    """When the motor was first seen to have started."""
    arrived_s: float | None = None
    nearest: float = OPEN
    """The least distance to the target so far."""
    motion: str | None = None
    """How the motor said that it ran. Integrations disagree on the direction."""
    ran_s: float | None = None
    is_lost: bool = False
    """Whether it was still at its start long after the last command."""

    def follow(
        self, now_s: float, position: float, motion: str | None, *, has_started: bool
    ) -> Progress:
        """Take the position, and how the motor runs. `has_started` marks a change."""
        is_there = is_near(position, self.target)
        is_blurred = is_within(now_s, self.sent_s, self.blurred_s)
        if self.is_urgent and (self.arrived_s is None or is_blurred):
            self.start = self.target  # Once it is there, only a hand takes it away.
            if is_there and not (motion and is_within(now_s, self.sent_s, TRAVEL_S)):
                return self._arrive(now_s)
            self.arrived_s = self.left_s = None
            return Progress.NOT_STARTED
        if is_blurred:  # The way begins wherever the earlier move has taken it.
            self.start = max(self.start, position, key=lambda x: abs(x - self.target))
        elif (has_started and self._is_foreign_start(now_s, motion)) or (
            self._is_foreign_position(now_s, position)
        ):
            return Progress.OVERRULED
        if has_started:
            self.motion = motion
        if motion and self.motion:
            self.ran_s = now_s
        if is_there:
            return self._arrive(now_s)
        return self._travel(now_s, position)

    @property
    def afterglow_s(self) -> float:
        """Return for how long this move may still show, if another replaces it."""
        if not self.tries or self.is_refused or self.arrived_s is not None:
            return 0
        return _ECHO_S if self.motion else _LATEST_REPORT_S

    def is_failing(self, now_s: float) -> bool:
        """Tell if the motor has ignored or refused every try for half an hour."""
        return (
            self.left_s is None
            and self.tries >= _TRIES
            and (self.is_refused or self.is_urgent or self._is_due(now_s))
        )

    def take_turn(self, now_s: float) -> bool:
        """Tell if the command is due, and note that it is sent."""
        # An unanswered command may have moved the motor. A refused one has not.
        is_spent = self.tries >= _TRIES and not (self.is_urgent or self.is_refused)
        if self.is_theirs or self.left_s or is_spent or not self._is_due(now_s):
            return False
        self.note_try(now_s)
        self.is_lost, self.motion, self.ran_s = False, None, None
        return True

    def _is_due(self, now_s: float) -> bool:
        longest_s = _FIRST_RETRY_S if self.is_urgent else _LONGEST_RETRY_S
        return self.has_waited(now_s, _FIRST_RETRY_S, longest_s)

    def _is_foreign_start(self, now_s: float, motion: str | None) -> bool:
        """Tell if the motor has turned round, or has started once more."""
        if self.is_lost or self.motion not in (None, motion):
            return True
        # A repeated command may still arrive, and start the motor again.
        has_run = self.motion is not None or self.arrived_s is not None
        is_echo = not self.is_refused and is_within(now_s, self.sent_s, _ECHO_S)
        return has_run and self.tries <= 1 and not is_echo

    def _is_foreign_position(self, now_s: float, position: float) -> bool:
        """Tell if the motor is off its way, or has gone back on it."""
        if self.is_lost:
            return not is_near(position, self.start)
        low, high = sorted((self.start, self.target))
        distance = abs(position - self.target)
        if self.arrived_s is not None and is_within(now_s, self.sent_s, _ECHO_S):
            self.nearest = distance
        self.nearest = min(self.nearest, distance)
        return distance > self.nearest + TOLERANCE or not (
            low - TOLERANCE <= position <= high + TOLERANCE
        )

    def _travel(self, now_s: float, position: float) -> Progress:
        self.arrived_s = None
        if self.left_s is None:
            if is_near(position, self.start) and not self.motion:
                self.is_lost = not is_within(now_s, self.sent_s, LATEST_COMMAND_S)
                is_over = self.is_theirs and not is_within(
                    now_s, self.sent_s, _LATEST_REPORT_S
                )
                return Progress.SETTLED if is_over else Progress.NOT_STARTED
            self.left_s = now_s
        is_stopped = not is_within(now_s, self.left_s, _LATEST_REPORT_S) or (
            self.ran_s is not None and not is_within(now_s, self.ran_s, _STOPPED_S)
        )
        return Progress.OVERRULED if is_stopped else Progress.UNDER_WAY

    def _arrive(self, now_s: float) -> Progress:
        if self.arrived_s is None:
            self.arrived_s = self.left_s = now_s
        # A repeated or an earlier command may still arrive.
        unsure_s = _LATEST_REPORT_S if self.tries > 1 else self.blurred_s
        may_run_again = is_within(now_s, self.sent_s, unsure_s)
        is_recent = is_within(now_s, self.arrived_s, _SETTLING_S)
        return Progress.ARRIVED if is_recent or may_run_again else Progress.SETTLED


def is_near(position: float, other: float) -> bool:
    """Tell if two positions are the same, for a real motor."""
    return abs(position - other) <= TOLERANCE
