"""Shifts a thermostat while the sun is strong.

No shift begins that cannot be taken back exactly. Only our own shift is ever taken
back, and it always is.
"""

from collections.abc import Collection
from dataclasses import dataclass, field
from enum import StrEnum
from math import inf
from typing import NamedTuple

from .answer import ANSWER_S, learn_answer
from .attempts import is_within
from .demand import Demand, Thresholds
from .set_points import (
    MODE_OFF,
    NO_PRESET,
    Command,
    SetPoints,
    ThermostatState,
    are_same,
)
from .shift import SETTLED_S, Shift, Shows


class ThermostatReason(StrEnum):
    """Why a set point is where it is."""

    SWITCHED_OFF = "switched_off"
    NO_SUN = "no_sun"
    LIGHT_UNKNOWN = "light_unknown"
    LEARNING = "learning"
    BLIND_CLOSED = "blind_closed"
    SUN_ON_WINDOW = "sun_on_window"
    WAITING = "waiting"
    AT_LIMIT = "at_limit"
    CANNOT_PUT_BACK = "cannot_put_back"
    SET_BY_HAND = "set_by_hand"
    OTHER_PRESET = "other_preset"
    THERMOSTAT_OFF = "thermostat_off"
    PUTTING_BACK = "putting_back"
    NOT_RESPONDING = "not_responding"


class ThermostatRequest(NamedTuple):
    """The user's settings, and the present light."""

    thresholds: Thresholds
    shift: float
    """In the thermostat's unit."""
    light_w_m2: float | None
    """None if it is not known or not trusted."""
    is_starting: bool = False
    """Whether a light that is not known is only late, so that nothing changes."""


@dataclass(slots=True)
class ThermostatControl:
    """Shifts once in each sunny spell. Each preset and mode has its own shift."""

    is_sunny: bool = False
    outcome: ThermostatReason | None = None
    """What became of this sunny spell's shift. None until it has had one."""
    shifts: list[Shift] = field(default_factory=list)
    is_fahrenheit: bool | None = None
    """The unit of the shifts."""
    theirs: Command = field(default_factory=Command)
    """What someone else has asked for, and the thermostat does not show yet."""
    theirs_s: float = 0.0
    # The rest is not stored.
    reason: ThermostatReason = field(default=ThermostatReason.NO_SUN, init=False)
    _demand: Demand = field(default_factory=Demand, init=False)
    _present: Shift | None = field(default=None, init=False)
    _shown: ThermostatState | None = field(default=None, init=False)
    _changed_s: float = field(default=-inf, init=False)
    _was_missing: bool = field(default=False, init=False)

    @property
    def owed(self) -> SetPoints | None:
        """Return the set points that are still to be put back, if any are."""
        owing = (s for s in self.shifts if s.is_in_effect and not s.is_heeded)
        return next((shift.original for shift in owing), None)

    @property
    def is_putting_back(self) -> bool:
        """Tell if the shift that the thermostat shows is being taken back."""
        shift = self._present
        return shift is not None and shift.is_ending and shift.is_in_effect

    @property
    def is_stuck(self) -> bool:
        """Tell if the thermostat ignores the commands to put it back."""
        return any(shift.is_stuck and not shift.is_heeded for shift in self.shifts)

    def step(
        self,
        now_s: float,
        device: ThermostatState | None,
        request: ThermostatRequest | None,
    ) -> Command | None:
        """Return what to send now.

        `device` is None while it is unavailable. Without a request, the control is
        switched off, and only takes back its shifts.
        """
        self._follow_light(now_s, request)
        was_missing, self._was_missing = self._was_missing, device is None
        self._present = command = obstacle = None
        if device is None:
            self.reason = ThermostatReason.NOT_RESPONDING
            return None
        device = self._observe(now_s, device)
        if is_on := self._is_on(device):
            self._follow(now_s, device)
        else:
            self._heed(device.set_points)
        if device.has_obeyed(self.theirs) or not is_within(
            now_s, self.theirs_s, ANSWER_S + 1
        ):
            self.theirs = Command()
        if not is_on:
            obstacle = ThermostatReason.THERMOSTAT_OFF
            if device.is_unsafe and self.is_sunny:
                obstacle = ThermostatReason.CANNOT_PUT_BACK
        elif request is not None and self._demand.firm and self.outcome is None:
            obstacle = self._begin(device, request.shift)
        # Our command would overwrite one that the thermostat has not reported yet.
        if (shift := self._present) and not (any(self.theirs) or device.is_unsafe):
            if was_missing and shift.is_ending and abs(now_s - shift.sent_s) > ANSWER_S:
                shift.hurry(now_s)
            command = shift.command(now_s, device, should_end=not self.is_sunny)
        self.reason = self._reason(device, request, obstacle)
        return command

    def note_outcome(self, *, is_refused: bool) -> None:
        """Note if sending the last command has ended in an error."""
        if self._present is not None:
            self._present.is_refused = is_refused

    def note_command(
        self, now_s: float, command: Command, *, is_by_person: bool
    ) -> None:
        """Note that someone else has sent a command."""
        theirs = Command(
            command.set_points or self.theirs.set_points,
            command.mode or self.theirs.mode,
            command.preset or self.theirs.preset,
        )
        if theirs != self.theirs:
            self.theirs, self.theirs_s = theirs, now_s
        if (present := self._present) is None:
            self._heed(command.set_points or ())
        else:  # A mode or preset that they confirm is theirs.
            if command.mode == present.during.mode:
                present.before = present.before._replace(mode=present.during.mode)
            if command.preset is not None and command.preset == present.during.preset:
                present.before = present.before._replace(preset=command.preset)
        preset = self._shown and self._shown.preset
        for shift in self.shifts[:]:
            # An automation that sends the shifted set point is most likely putting back
            # what it had saved, such as when a window is closed again.
            is_back = shift.shows is Shows.ORIGINAL
            is_chosen = (
                are_same(command.set_points or (), shift.taken or shift.asked)
                and preset in (None, shift.during.preset, shift.before.preset)
                and (is_by_person or is_back or shift.taken is None)
            )
            is_hold = self._shown is not None and self._shown.is_held is not None
            if is_chosen or (is_back and (is_hold or shift.before != shift.during)):
                self._end(shift, ThermostatReason.SET_BY_HAND)

    def resume(self) -> None:
        """Let this sunny spell have another shift, after someone has overruled one."""
        shift = self._present
        shown = self._shown
        if (
            shift
            and shown
            and shift.shows is Shows.FOREIGN
            and not shift.yield_to(shown)
        ):
            self.shifts.remove(shift)
            self._present = None
        self.outcome, self._changed_s = None, -inf

    def ignore_presets(self, presets: Collection[str]) -> None:
        """Take presets that are only names of set points out of the shifts."""
        for shift in self.shifts:
            shift.before, shift.during = (
                each._replace(preset=None) if each.preset in presets else each
                for each in (shift.before, shift.during)
            )

    def _follow_light(self, now_s: float, request: ThermostatRequest | None) -> None:
        if request is None:
            self._demand = Demand()
        else:
            self._demand.is_on = self.is_sunny
            # Neither a failed sensor nor a threshold of 0 may leave the house cold.
            is_late = request.is_starting and request.light_w_m2 is None
            light = None if is_late else request.light_w_m2 or -inf
            self._demand.update(now_s, light, request.thresholds)
        self.is_sunny = self._demand.is_on
        if not self.is_sunny:
            self.outcome = None

    def _observe(self, now_s: float, device: ThermostatState) -> ThermostatState:
        """Follow the unit, and return the state with whether it has settled."""
        if self.is_fahrenheit not in (None, device.is_fahrenheit):
            for shift in self.shifts:
                shift.convert(to_fahrenheit=device.is_fahrenheit)
            self.theirs = self.theirs._replace(set_points=None)
        if self._shown not in (None, device):
            self._changed_s = now_s
        self._shown, self.is_fahrenheit = device, device.is_fahrenheit
        is_settled = not is_within(now_s, self._changed_s, SETTLED_S)
        return device._replace(is_settled=is_settled)

    def _is_on(self, device: ThermostatState) -> bool:
        """Tell if the set point means anything. Sending one may switch a valve on."""
        if device.mode == MODE_OFF or not device.set_points:
            return False
        return not device.shows_frost or any(
            device.shows_rounded(shift.asked) or device.shows(shift.original)
            for shift in self.shifts
        )

    def _heed(self, set_points: SetPoints) -> None:
        """Stop asking for a set point that was set while it could not be checked."""
        for shift in self.shifts:
            shift.is_heeded |= are_same(set_points, shift.original, shift.slack)

    def _follow(self, now_s: float, device: ThermostatState) -> None:
        """Find the shift that shows. A newer one hides those before it."""
        for shift in self.shifts[::-1]:
            if (outcome := self._follow_one(shift, now_s, device)) is not None:
                self._end(shift, outcome)
            elif shift.shows is not Shows.ELSEWHERE:
                self._present, shift.is_heeded = shift, False
                return

    def _follow_one(
        self, shift: Shift, now_s: float, device: ThermostatState
    ) -> ThermostatReason | None:
        """Update a shift. If it has come to its end, return how."""
        if not shift.during.mode and not _locate_noted(shift, device):
            return ThermostatReason.SET_BY_HAND if device.preset in NO_PRESET else None
        before = shift.shows
        learn_answer(shift, now_s, device, self.theirs)
        shift.look(now_s, device)
        if shift.shows is Shows.ELSEWHERE:
            is_same_preset = device.preset == shift.during.preset
            if before is Shows.ORIGINAL and (shift.is_ending or is_same_preset):
                return ThermostatReason.OTHER_PRESET
            if before is Shows.HALF_BACK and shift.is_ending and is_same_preset:
                return ThermostatReason.OTHER_PRESET
        elif shift.shows is Shows.FOREIGN:
            is_sure = device.shows_rounded(self.theirs.set_points) or not is_within(
                now_s, shift.since_s, SETTLED_S
            )
            if is_sure and not shift.yield_to(device):
                return ThermostatReason.SET_BY_HAND
            shift.look(now_s, device)
        elif shift.is_over(now_s):
            return _outcome_of(shift, device)
        return None

    def _end(self, shift: Shift, outcome: ThermostatReason) -> None:
        is_this_spell = self.outcome is not None and shift is self.shifts[-1]
        self.shifts.remove(shift)
        if is_this_spell and not shift.is_ending:
            self.outcome = outcome

    def _begin(self, device: ThermostatState, by: float) -> ThermostatReason | None:
        """Begin this spell's shift, or return what stands in its way."""
        if (earlier := self._present) is not None and earlier.is_in_effect:
            if not (earlier.is_ending or earlier.shows is Shows.FOREIGN):
                self.outcome = ThermostatReason.SUN_ON_WINDOW
            return None
        if device.is_passing:
            return ThermostatReason.OTHER_PRESET
        # A set point outside the limits would be refused when it is put back.
        is_outside = not all(
            device.lowest <= each <= device.highest for each in device.set_points
        )
        if device.is_unsafe or device.is_held or is_outside:
            return ThermostatReason.CANNOT_PUT_BACK
        asked = tuple(
            round(min(device.highest, max(device.lowest, each + by)), 1)
            for each in device.set_points
        )
        if device.shows(asked):
            self.outcome = ThermostatReason.AT_LIMIT
            return None
        # The set point may still be that of the last preset, or of the next one.
        if (
            not device.is_settled
            or any(self.theirs)
            or (earlier is not None and earlier.shows is Shows.FOREIGN)
        ):
            return ThermostatReason.WAITING
        if earlier is not None:
            self.shifts.remove(earlier)
        self._present = Shift(device.set_points, asked, device.program, device.program)
        self.shifts.append(self._present)
        self.outcome = ThermostatReason.SUN_ON_WINDOW
        return None

    def _reason(
        self,
        device: ThermostatState,
        request: ThermostatRequest | None,
        obstacle: ThermostatReason | None,
    ) -> ThermostatReason:
        shift = self._present
        is_refused = shift is not None and shift.is_refused
        if self.is_stuck or (is_refused and self.is_putting_back):
            return ThermostatReason.NOT_RESPONDING
        if self.is_putting_back:
            return ThermostatReason.PUTTING_BACK
        if request is None:
            return ThermostatReason.SWITCHED_OFF
        if obstacle is not None:
            return obstacle
        if self.outcome is None and not self._demand.firm:
            is_unknown = request.light_w_m2 is None
            return (
                ThermostatReason.LIGHT_UNKNOWN
                if is_unknown
                else ThermostatReason.NO_SUN
            )
        return self._reason_in_the_sun(device)

    def _reason_in_the_sun(self, device: ThermostatState) -> ThermostatReason:
        shift = self._present
        if shift is not None and shift.shows is Shows.OURS:
            return ThermostatReason.SUN_ON_WINDOW
        if device.is_passing:
            return ThermostatReason.OTHER_PRESET
        if shift is not None:
            is_due = shift.is_unanswered and shift.answer_s and not shift.is_refused
            return (
                ThermostatReason.SUN_ON_WINDOW if is_due else _outcome_of(shift, device)
            )
        if self.outcome in (None, ThermostatReason.SUN_ON_WINDOW):
            return ThermostatReason.OTHER_PRESET
        return self.outcome


def _outcome_of(shift: Shift, device: ThermostatState) -> ThermostatReason:
    """Return why a thermostat does not show a shift that was not taken back."""
    if shift.is_unanswered:
        return ThermostatReason.NOT_RESPONDING
    if shift.shows is Shows.ORIGINAL:
        if device.is_held is not None or shift.before != shift.during:
            return ThermostatReason.OTHER_PRESET  # Its schedule has taken over.
        if shift.answer_s is not None:
            return ThermostatReason.WAITING  # What showed may have been an echo.
    return ThermostatReason.SET_BY_HAND


def _locate_noted(shift: Shift, device: ThermostatState) -> bool:
    """Look for a shift from a text helper, which names no mode and no preset."""
    is_ruled_out = device.preset is not None and device.preset == shift.during.preset
    if device.shows_rounded(shift.asked) and not is_ruled_out:
        shift.before = shift.during = device.program
        return True
    shift.before = shift.during = shift.during._replace(preset=device.preset)
    shift.shows = Shows.ELSEWHERE
    return False
