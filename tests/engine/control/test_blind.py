"""Reports in awkward orders, one by one."""

import json

import pytest

from custom_components.virtual_pyranometer.engine.control import stored
from custom_components.virtual_pyranometer.engine.control.blind import BlindControl
from custom_components.virtual_pyranometer.engine.control.blind_state import (
    BlindRequest,
    BlindState,
)
from custom_components.virtual_pyranometer.engine.control.demand import Thresholds


class Script:
    """The test says what the blind shows. Commands have no effect on it."""

    def __init__(self):
        self.control, self.now_s, self.sent = BlindControl(), 1e9, []
        self.is_dark, self.is_enabled, self.refuses = False, True, False
        self.request = BlindRequest(Thresholds(300, 150, 0, 0), 0, 0, 3600, 600)

    def ask(self, **changes):
        self.request = self.request._replace(**changes)

    def show(self, position, minutes=1, **more):
        for _ in range(minutes):
            self.now_s += 60
            order = self.control.step(
                self.now_s,
                BlindState(position, **more),
                self.request if self.is_enabled else None,
                is_dark=self.is_dark,
            )
            if order is not None:
                self.sent.append(order.target)
                self.control.blind.note_outcome(order, is_refused=self.refuses)

    def restart(self):
        data = json.dumps(stored.to_json(self.control), allow_nan=False)
        self.control = stored.from_json(BlindControl, json.loads(data))


@pytest.fixture
def script():
    return Script()


@pytest.mark.parametrize("is_enabled", [False, True])
def test_a_lost_command_is_not_repeated_at_night(script, is_enabled):
    script.show(100)
    script.ask(light_w_m2=0, is_door_open=not is_enabled)
    script.is_dark, script.is_enabled = True, is_enabled
    script.show(100, 60)
    assert script.sent == [0]


def test_a_move_long_after_a_lost_command_is_by_hand(script):
    script.show(100, 120)
    script.show(0, 5)
    script.ask(light_w_m2=0)
    script.show(0, 120)
    assert script.sent == 4 * [0]


def test_a_move_that_shows_after_a_long_restart_is_ours(script):
    script.show(100)
    script.restart()
    script.now_s += 7200
    script.ask(light_w_m2=0)
    script.show(0)
    assert script.sent == [0, 100]


def test_a_repeated_command_that_starts_the_motor_again_is_ours(script):
    script.show(100, 7)
    script.show(0, 5)
    script.show(0, motion="closing")
    script.ask(light_w_m2=0)
    script.show(0)
    assert script.sent == [0, 0, 100]


def test_a_motor_that_starts_later_is_a_hand(script):
    script.show(100)
    script.show(0, 10)
    script.show(0, motion="closing")
    script.ask(light_w_m2=0)
    script.show(0, 120)
    assert script.sent == [0]


def test_a_blind_that_keeps_saying_closing_opens_after_a_restart(script):
    script.show(100)
    script.show(0, 10, motion="closing")
    script.restart()
    script.ask(light_w_m2=0)
    script.show(0, motion="closing")
    assert script.sent == [0, 100]


@pytest.mark.parametrize(("position", "sent"), [(0, []), (60, [0, 60])])
def test_a_position_that_is_unknown_for_a_while_is_not_open(script, position, sent):
    script.ask(light_w_m2=0)
    script.show(position)
    script.restart()
    script.ask(light_w_m2=600)
    script.show(None, 2)
    script.show(0, 10)
    script.ask(light_w_m2=0)
    script.show(0)
    assert script.sent == sent


def test_a_motor_that_always_falls_short_does_not_creep(script):
    position = 70
    for light in 5 * [600, 0]:
        script.ask(light_w_m2=light)
        script.show(position)
        position = max(0, script.sent[-1] - 2)
        script.show(position, 10)
        script.restart()
    assert script.sent == 5 * [0, 70]


def test_an_old_note_does_not_extend_an_awning_at_night(script):
    assert stored.adopt_blind_note(script.control, "closed 1 100", 0, lambda p: 100 - p)
    script.ask(light_w_m2=0)
    for script.is_dark, sent in ((True, []), (False, [0])):
        script.show(100, is_awning=True)
        assert script.sent == sent


@pytest.mark.parametrize(("kind", "minutes"), [("manual", 60), ("opened", 30)])
def test_an_old_note_keeps_its_pause(script, kind, minutes):
    script.ask(minimum_hold_s=1800)
    note = f"{kind} {script.now_s:.0f} 0"
    assert stored.adopt_blind_note(script.control, note, 0, float)
    script.show(100, minutes - 1)
    assert script.sent == []
    script.show(100)
    assert script.sent == [0]


@pytest.mark.parametrize("note", ["", "idle", "closed 1", "closed 1 700", "manual nan"])
def test_other_text_is_no_note(note):
    assert not stored.adopt_blind_note(BlindControl(), note, 0, float)


def test_a_position_that_comes_back_on_our_way_is_no_hand(script):
    script.show(None)
    script.show(60, motion="closing")
    script.show(0, 10)
    script.ask(light_w_m2=0)
    script.show(0, 5)
    assert script.sent == [0, 100]


@pytest.mark.parametrize("gap", ["unavailable", "stopped"])
def test_each_gale_takes_an_awning_in_also_if_the_calm_was_not_seen(script, gap):
    script.ask(light_w_m2=0, is_gale=True)
    script.show(100, 5, is_awning=True)
    script.now_s += 6 * 3600
    if gap == "stopped":
        script.restart()
    else:
        calm = script.request._replace(is_gale=False)
        script.control.step(script.now_s, None, calm, is_dark=False)
    script.show(0, is_awning=True)
    assert script.sent == [100]


def test_each_alarm_opens_a_blind_also_if_it_was_unavailable_in_between(script):
    script.ask(light_w_m2=0, must_retract=True)
    script.show(100, 5)
    quiet = script.request._replace(must_retract=False)
    script.control.step(script.now_s, None, quiet, is_dark=False)
    script.show(0)
    assert script.sent == [100]
