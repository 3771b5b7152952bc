"""Reports in awkward orders, one by one."""

import json

import pytest

from custom_components.virtual_pyranometer.engine.control import stored
from custom_components.virtual_pyranometer.engine.control.demand import Thresholds
from custom_components.virtual_pyranometer.engine.control.set_points import (
    Command,
    ThermostatState,
)
from custom_components.virtual_pyranometer.engine.control.thermostat import (
    ThermostatControl,
    ThermostatRequest,
)

from .devices import Valve


class Script:
    """The test says what the thermostat shows. Commands have no effect on it."""

    def __init__(self, *, restarts):
        self.control, self.restarts = ThermostatControl(), restarts
        self.now_s, self.sent = 1e9, []
        self.light, self.shift, self.restore_below = 600, -1, 200

    def show(self, target, minutes=1, mode="heat", preset="none"):
        """None stands for an outage."""
        state = target and ThermostatState(mode, preset, (target,), 5, 30)
        thresholds = Thresholds(400, self.restore_below, 0, 0)
        request = ThermostatRequest(thresholds, self.shift, self.light)
        if self.restarts:
            data = json.dumps(stored.to_json(self.control), allow_nan=False)
            self.control = stored.from_json(ThermostatControl, json.loads(data))
        for _ in range(minutes):
            self.now_s += 60
            if command := self.control.step(self.now_s, state, request):
                self.sent += [*(command.set_points or ()), *filter(None, command[1:])]

    def note(self, target=None, *, is_by_person=False, **more):
        command = Command(target and (target,), **more)
        self.control.note_command(self.now_s, command, is_by_person=is_by_person)


@pytest.fixture(params=[False, True], ids=["running", "restarting"])
def script(request):
    return Script(restarts=request.param)


@pytest.fixture
def running():
    return Script(restarts=False)


@pytest.fixture
def shifted(script):
    script.show(21)
    script.show(20, 30)
    return script


SCHEDULES = pytest.mark.parametrize(
    ("before", "after", "name"),
    [
        ({"mode": "auto"}, {"mode": "heat"}, "auto"),
        ({"preset": "schedule"}, {"preset": "manual"}, "schedule"),
    ],
)


@SCHEDULES
@pytest.mark.parametrize("order", ["set point first", "mode first", "outage"])
def test_the_schedule_comes_back_however_its_end_is_reported(
    script, before, after, name, order
):
    script.show(21, **before)
    if order == "outage":
        script.show(None, 120)
    elif order == "mode first":
        script.show(21, 4, **after)
    else:
        script.show(20, 8, **before)
    script.show(20, 30, **after)
    script.light = 0
    script.show(20, **after)
    script.show(21, **after)
    script.show(17, 30, **before)
    assert (script.sent, script.control.shifts) == ([20, 21, name], [])


@SCHEDULES
def test_the_schedule_comes_back_if_the_shift_was_rounded_away(
    script, before, after, name
):
    script.show(21, **before)
    script.show(21, 3, **after)
    script.light = 0
    script.show(21, 11, **after)  # The set point may yet be reported.
    assert script.sent == [20]
    script.show(21, **after)
    assert script.sent == [20, name]


def test_a_mode_that_was_only_an_echo_is_sent_again(script):
    script.show(21, mode="auto")
    script.show(20, 30)
    script.light = 0
    script.show(20)
    script.show(21)
    script.show(21, 3, mode="auto")
    script.show(21)
    assert script.sent == [20, 21, "auto", "auto"]


def test_a_deaf_thermostat_that_echoes_gets_ever_fewer_commands(running):
    running.show(21, mode="auto")
    running.show(20, 30)
    running.light = 0
    for _ in range(24 * 60):
        count = len(running.sent)
        running.show(20)
        if len(running.sent) > count:
            running.show(21)
    # Seven tries in the first two hours, then one in two hours, of two commands each.
    assert len(running.sent) <= 1 + 2 * (7 + 12)
    assert running.control.is_stuck


@SCHEDULES
def test_a_mode_that_someone_confirms_is_theirs(script, before, after, name):
    script.show(21, **before)
    script.show(20, 30, **after)
    script.note(**after)
    script.light = 0
    script.show(20, **after)
    script.show(21, 30, **after)
    assert script.sent == [20, 21]


def test_a_set_point_that_is_reported_before_its_preset(shifted):
    shifted.show(16, 8)
    shifted.light = 0
    shifted.show(16, 60, preset="away")
    shifted.show(16, 8)
    shifted.show(20)
    assert shifted.sent == [20, 21]


def test_no_shift_begins_from_the_set_point_of_the_last_preset(running):
    running.show(16, 30, preset="away")
    assert running.control.reason == "other_preset"
    running.show(16, 8)
    running.show(21, 11)
    assert running.sent == [20]


@pytest.mark.parametrize("command", [{"target": 23}, {"mode": "off"}])
def test_a_command_that_is_not_reported_yet_is_not_overwritten(shifted, command):
    shifted.note(**command)
    shifted.light = 0
    shifted.show(20, 8)
    shifted.show(command.get("target", 20), 30, command.get("mode", "heat"))
    assert shifted.sent == [20]


def test_a_command_that_never_shows_does_not_hold_the_shift(shifted):
    shifted.light = 0
    for _ in range(4):
        shifted.note(23)
        shifted.show(20, 4)
    assert shifted.sent == [20, 21]


@pytest.mark.parametrize(("is_by_person", "sent"), [(False, [20, 21]), (True, [20])])
def test_the_shifted_value_is_sent_after_airing(shifted, is_by_person, sent):
    shifted.note(7)
    shifted.light = 0
    shifted.show(7, 30)
    shifted.note(20, is_by_person=is_by_person)
    shifted.show(20)
    assert shifted.sent == sent


def test_the_shifted_value_in_another_preset_is_another_matter(shifted):
    shifted.light = 0
    shifted.show(16, preset="away")
    shifted.note(20, is_by_person=True)
    shifted.show(20, 30, preset="away")
    shifted.show(20)
    assert shifted.sent == [20, 21]


def test_a_limit_that_the_thermostat_does_not_tell(script):
    script.shift = -5
    script.show(21)
    script.show(18, 90)
    script.light = 0
    script.show(18)
    assert script.sent == [16, 21]


def test_a_set_point_that_could_not_be_put_back_is_not_shifted(script):
    script.show(32, 30)
    assert script.sent == []


@pytest.mark.parametrize("light", [0, None])
def test_a_threshold_of_zero_still_puts_it_back(shifted, light):
    shifted.restore_below, shifted.light = 0, light
    shifted.show(20)
    assert shifted.sent == [20, 21]


@pytest.mark.parametrize(("preset", "sent"), [("none", [21]), ("home", [])])
def test_an_old_note_waits_only_for_another_preset(script, preset, sent):
    assert stored.adopt_thermostat_note(script.control, "[[21.0],[20.0]] shifted")
    script.light = 0
    script.show(23, 30, preset="home")
    script.show(20, preset=preset)
    assert script.sent == sent


@pytest.mark.parametrize(
    "note", ["", "idle", "unknown", "[[21],[]]", "[[NaN],[20]]", "[[1,2,3],[1,2,3]]"]
)
def test_other_text_is_no_note(note):
    assert not stored.adopt_thermostat_note(ThermostatControl(), note)


def test_a_shift_that_was_rounded_away_does_not_bring_the_away_set_point_home(script):
    script.shift = -0.5
    script.show(21, 20)
    script.show(16, 5)
    script.light = 0
    script.show(16, 10, preset="away")
    script.show(21, 60)
    assert script.sent == 3 * [20.5]


def test_a_late_shift_goes_back_to_what_a_person_set_meanwhile(script):
    script.show(21)
    script.note(23)
    script.show(23)
    script.show(20)
    script.light = 0
    script.show(20)
    assert script.sent == [20, 23]


def test_a_schedule_whose_end_is_reported_after_the_way_back(script):
    script.show(21, mode="auto")
    script.light = 0
    script.show(20, mode="auto")
    script.show(21, 3, mode="auto")
    script.show(21)
    assert script.sent == [20, 21, "auto"]


def test_a_preset_that_is_chosen_right_after_the_shift_is_no_side_effect(running):
    running.show(21)
    running.show(20, 12)
    running.light = 0
    running.show(20, 5, preset="home")
    running.show(23, 30, preset="home")
    running.show(20)
    running.show(21, 30)
    assert running.sent == [20, 21]


def test_another_preset_with_the_same_set_point(shifted):
    shifted.show(21, 5)
    shifted.light = 0
    shifted.show(21, 60, preset="home")
    shifted.show(20)
    assert shifted.sent == [20, 21]


@pytest.mark.parametrize("is_chosen", [False, True])
def test_a_preset_with_the_original_set_point_on_the_way_back(shifted, is_chosen):
    shifted.light = 0
    shifted.show(20)
    if is_chosen:
        shifted.note(preset="home")
    shifted.show(21, 30, preset="home")
    assert shifted.control.owed == ((21,) if is_chosen else None)


def test_a_valve_that_rounds_both_set_points_down_to_the_same_step():
    """It shows 18.5 °C as 65 °F, but takes 65 °F as 18 °C, which it shows as 64 °F."""
    valve = Valve(always_rounds_down=True, in_fahrenheit=True, targets_c={"none": 18.5})
    control = ThermostatControl()
    for minute in range(120):
        state = ThermostatState("heat", "none", valve.shown, 40, 90, is_fahrenheit=True)
        request = ThermostatRequest(Thresholds(400, 200, 0, 0), -1, 600 * (minute < 30))
        if command := control.step(60 * minute, state, request):
            valve.set_temperature(*command.set_points)
    assert (valve.targets_c["none"], control.shifts) == (18.5, [])


def test_a_person_turns_the_dial_back_after_a_shift_was_rounded_away(script):
    script.shift = -0.5
    script.show(21, 15)
    script.show(24, 15)
    script.light = 0
    script.show(21, 60)
    assert script.sent == 3 * [20.5]
