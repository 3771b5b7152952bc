"""Tells a thermostat's answer to our commands from what other people have done."""

from .attempts import LATEST_COMMAND_S, is_within
from .set_points import (
    MODE_SCHEDULE,
    NO_PRESET,
    Command,
    Program,
    ThermostatState,
    are_same,
)
from .shift import Shift, Shows

ANSWER_S = 900
"""A change within this time may be the answer to a command."""


def learn_answer(
    shift: Shift, now_s: float, device: ThermostatState, theirs: Command
) -> None:
    """Note the mode, preset and set point that our commands have led to.

    `theirs` is what someone else has asked of the thermostat lately.
    """
    if len(device.set_points) != len(shift.original):
        return
    if theirs.preset and theirs.preset == device.preset != shift.during.preset:
        shift.answer_s = None
    if device.is_held is None and device.program not in (shift.during, shift.before):
        _learn_program(shift, device, theirs)
    is_here = (
        device.program == shift.during if device.is_held is None else device.is_held
    )
    if is_here and _is_new_answer(shift, device, theirs):
        if shift.taken is None:
            shift.answer_s, shift.is_slow = now_s, shift.tries > 1
        shift.taken, shift.needs_nudge = device.set_points, shift.is_ending
    # This comes last, so that the first report after an outage can be the answer.
    answer_s = LATEST_COMMAND_S if shift.needs_nudge else ANSWER_S + device.answer_s
    if device.is_settled and not is_within(now_s, shift.answer_s, answer_s):
        shift.answer_s = None


def _learn_program(shift: Shift, device: ThermostatState, theirs: Command) -> None:
    """Follow into another mode or preset, if the shift is there too."""
    before, during, shown = shift.before, shift.during, device.program
    is_due = shift.answer_s is not None
    if shift.is_ending and shown == Program(before.mode, during.preset):
        shift.during, shift.original = shown, device.set_points  # The mode is back.
    elif shift.is_ending and shown == Program(during.mode, before.preset):
        shift.during, shift.original = shown, device.set_points  # The preset is back.
    elif shift.is_ending and shown.preset != during.preset:
        # Some thermostats select the preset that has the set point they are sent.
        is_back = is_due and device.shows(shift.original, shift.slack)
        if is_back and shown.mode == during.mode and shown.preset not in NO_PRESET:
            shift.before, shift.during = before._replace(preset=shown.preset), shown
    elif is_due and _is_side_effect(shift, device):
        shift.during = shown
        if theirs.mode == shown.mode:
            shift.before = before._replace(mode=shown.mode)
    elif (
        shown.preset == during.preset
        and shown.mode != MODE_SCHEDULE
        and device.shows(shift.taken, shift.slack)
    ):  # Many devices have one set point for heating and for cooling.
        shift.before, shift.during = before._replace(mode=shown.mode), shown


def _is_side_effect(shift: Shift, device: ThermostatState) -> bool:
    """Tell if the shift itself has ended a schedule or changed the preset."""
    if shift.taken is None and _shows_asked(shift, device):
        return True
    # The mode or preset is reported before or after the set point. A preset that a
    # person has chosen looks the same, until its own set point is reported.
    is_shifted = shift.taken is not None and shift.shows is not Shows.ORIGINAL
    return (
        device.shows(shift.taken if is_shifted else shift.original, shift.slack)
        and shift.during.mode in (device.mode, MODE_SCHEDULE)
        and (
            device.preset == shift.during.preset
            or (device.is_settled and not device.is_passing)
        )
    )


def _is_new_answer(shift: Shift, device: ThermostatState, theirs: Command) -> bool:
    """Tell if the set point is what the thermostat has made of our last command."""
    if shift.taken is None:
        return _shows_asked(shift, device) and not device.shows(theirs.set_points)
    if (
        shift.answer_s is None
        or device.shows(shift.taken, shift.slack)
        or device.shows(shift.original, shift.slack)
        or device.shows_rounded(theirs.set_points)
    ):
        return False
    if shift.is_ending:
        return device.shows_rounded(shift.original)
    # A device may first repeat the command, and only later show what it took.
    is_echo = are_same(
        shift.taken, shift.asked, 0.51 if device.is_fahrenheit else shift.slack
    )
    return is_echo and device.shows_rounded(shift.asked)


def _shows_asked(shift: Shift, device: ThermostatState) -> bool:
    """Tell if the set point has gone to `asked`, or to a limit on the way there."""
    is_on_the_way = shift.answer_s is not None and all(
        min(before, asked) <= shown <= max(before, asked)
        for before, asked, shown in zip(
            shift.original, shift.asked, device.set_points, strict=True
        )
    )
    return not device.shows(shift.original, shift.slack) and (
        device.shows_rounded(shift.asked) or (is_on_the_way and not device.is_passing)
    )
