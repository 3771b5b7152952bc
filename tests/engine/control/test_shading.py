"""Whatever happens, a blind ends where its people have left it."""

import json
import sys

from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    precondition,
    rule,
)

from custom_components.virtual_pyranometer.engine.control import stored
from custom_components.virtual_pyranometer.engine.control.blind import (
    BlindControl,
    BlindRequest,
    BlindState,
)
from custom_components.virtual_pyranometer.engine.control.demand import Thresholds

from .devices import Report, Venetian
from .home import DAY_S, HOUR_S, LIGHTS, SETTINGS, Home


class Shading(Home):
    """`chosen` is where a person left the blind last."""

    most_commands_an_hour = 9
    shade_position = 20

    @initialize(
        position=st.sampled_from([100, 70, 0]),
        miss=st.sampled_from([-2, 2, 0]),
        lag_s=st.sampled_from([0, 420]),
    )
    def install(self, position, miss, lag_s):
        self.position = self.chosen = position
        self.control, self.miss, self.reports = BlindControl(), miss, [Report(lag_s)]
        self.is_door_open, self.hand_s = False, -DAY_S
        self.target, self.tries_s = None, []

    @property
    def is_dark(self):
        return not 6 * HOUR_S < self.now_s % DAY_S < 20 * HOUR_S

    def step(self):
        light = 0 if self.is_dark else self.light
        request = BlindRequest(
            Thresholds(300, 150, 180, 900),
            self.shade_position,
            1800,
            3 * HOUR_S,
            light,
            is_door_open=self.is_door_open,
        )
        state = BlindState(self.reports[0].update(self.now_s, self.position))
        target = self.control.step(
            self.now_s,
            state if self.is_available else None,
            request if self.is_enabled else None,
            is_dark=self.is_dark,
        )
        target = target and target.target
        if self.is_dark:
            self.tries_s = []
        if target is not None:
            self.check_retry(target)
            assert self.now_s - self.hand_s >= 3 * HOUR_S
            if target == self.shade_position:
                assert self.chosen > self.shade_position
                assert not self.is_door_open
                assert self.is_enabled
                assert light > 300
            else:
                assert target == self.chosen
                assert not self.is_dark
        return target

    def check_retry(self, target):
        """One move gets four tries a day, at least five minutes apart."""
        if target != self.target:
            self.target, self.tries_s = target, []
        self.tries_s = [t for t in self.tries_s if t > self.hand_s]
        assert len(self.tries_s) < 4
        assert all(self.now_s - t >= 300 for t in self.tries_s)
        self.tries_s.append(self.now_s)

    def deliver(self):
        for target in self.radio.receive(self.now_s):
            self.position = min(100, target + self.miss)

    @rule()
    def restart(self):
        data = json.dumps(stored.to_json(self.control), allow_nan=False)
        self.control = stored.from_json(BlindControl, json.loads(data))
        self.now_s += 120

    @rule()
    def go_outside_after_a_lost_command(self):
        self.weather(0, 60)
        self.radio.is_deaf, self.is_door_open = True, False
        self.weather(800, 6)
        self.radio.is_deaf = False
        self.use_the_door()

    @rule()
    def use_the_wall_switch_in_the_sun(self):
        self.weather(800, 45)
        self.pull(55, is_wall_switch=True)

    @rule()
    def use_the_door(self):
        self.is_door_open = not self.is_door_open
        self.run(10)

    @rule(position=st.sampled_from([0, 100, 55, 20]), is_wall_switch=st.booleans())
    def pull(self, position, is_wall_switch):
        """A wall switch sends no command, so it shows only if the blind was at rest."""
        self.settle()
        is_hidden = (
            self.control.drive.move is not None
            or abs(position - self.position) < 10
            or self.reports[0].lag_s
        )
        if not is_wall_switch or is_hidden:
            self.control.note_command(self.now_s, position)
        self.position = self.chosen = position
        self.hand_s = self.now_s
        self.settle()

    @rule()
    def everything_comes_back(self):
        self.recover()
        self.run(2 * 1440)
        assert abs(self.position - self.chosen) <= 2


class Travelling(RuleBasedStateMachine):
    """A motor that takes its time, in steps of ten seconds, with a wall switch."""

    @initialize(
        blind=st.builds(
            Venetian,
            position=st.sampled_from([100, 60]),
            tilt=st.sampled_from([None, 50, 100]),
            reports=st.sampled_from(["always", "at rest", "never"]),
            is_awning=st.booleans(),
        )
    )
    def install(self, blind):
        if blind.reports == "never":
            blind.position, blind.tilt = 100, None
        self.blind, self.control, self.now_s = blind, BlindControl(), 1e9
        self.chosen, self.hand_s = (blind.position, blind.tilt), 0
        self.light, self.is_gale, self.refuses = 0, False, False
        self.run(10)

    def request(self):
        return BlindRequest(
            Thresholds(300, 150, 0, 0), 0, 0, 1800, self.light, is_gale=self.is_gale
        )

    def run(self, seconds):
        for _ in range(seconds // 10):
            self.now_s += 10
            self.blind.travel()
            self.step()

    def step(self):
        control = self.control
        order = control.step(
            self.now_s, self.blind.state, self.request(), is_dark=False
        )
        assert self.hand_s or control.reason != "moved_by_hand"
        if order is not None:
            assert self.is_gale or self.now_s - self.hand_s >= 1800
            assert not (self.is_gale and control.is_shading)
            control.note_outcome(order, is_refused=self.refuses)
            if not self.refuses:
                self.blind.take(order)

    @rule(light=LIGHTS, seconds=st.sampled_from([20, 100, 400, 2000]))
    def weather(self, light, seconds):
        self.light = light
        self.run(seconds)

    @rule(refuses=st.booleans())
    def break_down(self, refuses):
        self.refuses = refuses

    @rule()
    def restart(self):
        data = json.dumps(stored.to_json(self.control), allow_nan=False)
        self.control = stored.from_json(BlindControl, json.loads(data))
        self.step()

    @precondition(lambda self: self.blind.is_awning)
    @rule()
    def gale(self):
        self.is_gale = True
        self.run(100)
        self.refuses = False
        self.run(400)
        assert self.blind.position == 100
        self.is_gale, self.chosen = False, (100, self.chosen[1])
        self.has_fled = True
        self.run(2200)

    @precondition(lambda self: self.blind.reports != "never")
    @rule(position=st.sampled_from([0, 100]))
    def use_the_wall_switch(self, position):
        """A press in the way that the blind was told to go cannot be told from ours."""
        blind, move = self.blind, self.control.drive.move
        if position in (blind.position, blind.target, move and move.target):
            return
        blind.target, self.hand_s = position, self.now_s
        self.run(200)
        assert blind.position == position
        self.chosen = (position, blind.tilt)

    def teardown(self):
        if sys.exception() is None and hasattr(self, "blind"):
            self.light, self.refuses = 0, False
            self.run(4000)
            assert self.blind.position == self.chosen[0]
            assert self.blind.tilt == self.chosen[1] or hasattr(self, "has_fled")


TestShading, TestTravelling = Shading.TestCase, Travelling.TestCase
TestShading.settings = TestTravelling.settings = SETTINGS
