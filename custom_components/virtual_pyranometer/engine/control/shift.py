"""One shift of a set point, from the command until it has been taken back.

Each report goes through two steps. `learn_answer` notes what our commands have made of
the thermostat, and `Shift.shows` then says how the report compares with that.
"""

from dataclasses import dataclass
from enum import StrEnum
from functools import partial
from math import copysign

from ..physics.sun import HOUR_S
from .attempts import LATEST_COMMAND_S, Attempts, is_within
from .set_points import (
    SAME,
    Command,
    Program,
    SetPoints,
    ThermostatState,
    converted,
)

SETTLED_S = 600
"""What shows for this long is no echo, and not half of a change."""
_SHIFT_TRIES, _SHIFT_RETRY_S = 3, 300
# Putting back is never given up. The wait between tries doubles, up to a limit.
_FIRST_RETRY_S, _LONGEST_RETRY_S = 120, 2.0 * HOUR_S
_TRIES_BEFORE_STUCK = 5  # Half an hour.
_NUDGE = 0.45  # Less than half a step, for a device that always rounds one way.
_HALF_A_DEGREE_F = {True: 0.5, False: 0.5 / 1.8}  # By whether the unit is °F.


class Shows(StrEnum):
    """What a thermostat shows, as seen from a shift."""

    NO_ANSWER = "no_answer"
    OURS = "ours"
    HALF_BACK = "half_back"
    """The set point is as before, and the mode or the preset is not."""
    ORIGINAL = "original"
    FOREIGN = "foreign"
    """Someone else's set point, or that of a preset which is not reported yet."""
    ELSEWHERE = "elsewhere"
    """Another mode or preset. The one that holds the shift may come back."""


@dataclass(slots=True)
class Shift(Attempts):
    """What was changed, and what has been seen of it. Times are Unix times."""

    original: SetPoints
    asked: SetPoints
    before: Program
    during: Program
    """It differs from `before` if our command has also changed the mode or preset."""
    taken: SetPoints | None = None
    """What the thermostat made of `asked`. None until that has been seen."""
    slack: float = SAME
    """By how much the set points may differ from those shown."""
    answer_s: float | None = None
    """Since when a change may be the answer to our command. None once that is over."""
    is_ending: bool = False
    is_slow: bool = False
    """Whether the shift showed only after its command had been repeated."""
    needs_nudge: bool = False
    """Whether every second try to put it back asks for a little more."""
    is_heeded: bool = False
    """Whether someone has set the original while the thermostat was off."""
    shows: Shows = Shows.NO_ANSWER
    since_s: float = 0.0

    @property
    def is_in_effect(self) -> bool:
        """Tell if the thermostat is known to differ from how it was."""
        if self.taken is None and self.during == self.before:
            return self.shows is Shows.HALF_BACK
        return self.shows is not Shows.ORIGINAL

    @property
    def is_unanswered(self) -> bool:
        """Tell if the set point has never left the original."""
        return self.taken is None and self.shows is not Shows.FOREIGN

    @property
    def is_stuck(self) -> bool:
        """Tell if the thermostat has ignored the commands to put it back."""
        return (
            self.is_ending and self.is_in_effect and self.tries >= _TRIES_BEFORE_STUCK
        )

    @property
    def nudged(self) -> SetPoints:
        """Return the original, a little further from what shows if it needs that."""
        if not self.needs_nudge or self.taken is None:
            return self.original
        return tuple(
            wanted + copysign(_NUDGE, wanted - taken) if wanted != taken else wanted
            for wanted, taken in zip(self.original, self.taken, strict=True)
        )

    def look(self, now_s: float, device: ThermostatState) -> None:
        """Take what a thermostat shows while it is on."""
        shows = self._compare(device)
        if shows is not self.shows:
            if self.is_ending and (self.shows, shows) == (Shows.OURS, Shows.HALF_BACK):
                self.tries -= 1  # The mode follows at once, as a part of the same try.
                self.hurry(now_s)
            self.shows, self.since_s = shows, now_s

    def is_over(self, now_s: float) -> bool:
        """Tell if the shift is back for good, or was lost on its way."""
        if self.shows not in (Shows.NO_ANSWER, Shows.ORIGINAL):
            return False
        # A device may repeat a command, fall back, and carry it out much later.
        may_arrive = (self.needs_nudge or not self.is_ending) and is_within(
            now_s, self.sent_s, LATEST_COMMAND_S
        )
        return not (may_arrive or is_within(now_s, self.since_s, SETTLED_S))

    def command(
        self, now_s: float, device: ThermostatState, *, should_end: bool
    ) -> Command | None:
        """Return the command that is due, and note that it is sent."""
        # A hold must not outlast the part of the program that it was made in.
        should_end |= bool(device.is_held) and device.program != self.before
        # A set point that may yet be reported must go back before the mode does.
        is_known = self.taken is not None or self.answer_s is None
        if should_end and is_known and self.is_in_effect and not self.is_ending:
            self.is_ending, self.tries = True, 0
        if self.is_ending:
            command = self._way_back(device)
            slowness_s = 0 if self.needs_nudge else device.answer_s  # It has answered.
            first_s, longest_s = max(_FIRST_RETRY_S, slowness_s), _LONGEST_RETRY_S
        elif self.taken is None and not should_end and self.tries < _SHIFT_TRIES:
            command = Command(() if self.shows is Shows.FOREIGN else self.asked)
            first_s = longest_s = max(_SHIFT_RETRY_S, device.answer_s)
        else:
            return None
        if not any(command) or not self.has_waited(now_s, first_s, longest_s):
            return None
        self.note_try(now_s)
        self.answer_s = now_s
        return command

    def hurry(self, now_s: float) -> None:
        """Let the next try follow at once."""
        self.sent_s = now_s - _LONGEST_RETRY_S

    def yield_to(self, device: ThermostatState) -> bool:
        """Leave what a person has set. Tell if anything is still ours."""
        shown = device.set_points
        if device.is_held:  # A hold can only be ended as a whole.
            return False
        if self.taken is None:
            if device._replace(set_points=self.original).shows_rounded(self.asked):
                return False  # It was most likely rounded away.
            # If the command still arrives, this is the set point to go back to.
            self.original, self.before, self.tries = shown, self.during, _SHIFT_TRIES
            return True
        # The other end of a range is still ours.
        self.original = tuple(
            before if abs(now - ours) < self.slack else now
            for before, ours, now in zip(self.original, self.taken, shown, strict=True)
        )
        self.taken = shown
        return not device.shows(self.original)

    def convert(self, *, to_fahrenheit: bool) -> None:
        """Follow the home into another unit."""
        convert = partial(converted, to_fahrenheit=to_fahrenheit)
        self.original, self.asked = convert(self.original), convert(self.asked)
        self.taken = self.taken and convert(self.taken)
        self.slack = _HALF_A_DEGREE_F[to_fahrenheit] + SAME  # °F are shown whole.

    def _compare(self, device: ThermostatState) -> Shows:
        is_comparable = len(device.set_points) == len(self.original)
        back = Shows.NO_ANSWER if self.taken is None else Shows.ORIGINAL
        if device.is_held is not None:
            if not device.is_held:
                return back
            if not is_comparable:  # A hold outlasts a change of the mode.
                return Shows.OURS
        elif device.program == self.before != self.during:
            return Shows.ORIGINAL
        elif device.program != self.during or not is_comparable:
            return Shows.ELSEWHERE
        if device.shows(self.taken, self.slack):
            return Shows.OURS
        if not device.shows(self.original, self.slack):
            return Shows.FOREIGN
        is_left = device.is_held or any(self._program_back())
        return Shows.HALF_BACK if is_left else back

    def _way_back(self, device: ThermostatState) -> Command:
        """Put the set point back first, because that can change the mode again."""
        if self.shows not in (Shows.OURS, Shows.HALF_BACK):
            return Command()
        if device.is_held:
            return Command(resumes=True)
        if self.taken is None or self.shows is Shows.HALF_BACK:
            return self._program_back()
        # In °C, the original and the shifted °F may round down to the same step.
        is_ignored = self.tries >= (
            _TRIES_BEFORE_STUCK if self.is_slow else _SHIFT_TRIES
        )
        self.needs_nudge |= device.is_fahrenheit and is_ignored
        return Command(self.nudged if self.tries % 2 else self.original)

    def _program_back(self) -> Command:
        before, during = self.before, self.during
        return Command(
            mode=None if during.mode == before.mode else before.mode,
            preset=None if during.preset == before.preset else before.preset,
        )
