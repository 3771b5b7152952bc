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
from custom_components.virtual_pyranometer.engine.control.blind import BlindControl
from custom_components.virtual_pyranometer.engine.control.blind_state import (
    BlindReason,
    BlindRequest,
    BlindState,
)
from custom_components.virtual_pyranometer.engine.control.comfort import Comfort, Room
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
            self.control.blind.drive.move is not None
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
        ),
        slats_deg=st.sampled_from([None, 45]),
    )
    def install(self, blind, slats_deg):
        if blind.reports == "never":
            blind.position, blind.tilt = 100, None
        self.blind, self.control, self.now_s = blind, BlindControl(), 1e9
        self.chosen, self.hand_s = (blind.position, blind.tilt), 0
        self.light, self.is_gale, self.refuses = 0, False, False
        self.slats_deg, self.comfort, self.hold = slats_deg, None, None
        self.glare, self.must_retract = None, False
        self.run(10)

    def request(self):
        return BlindRequest(
            Thresholds(300, 150, 0, 0),
            0,
            0,
            1800,
            self.light,
            is_gale=self.is_gale,
            comfort=self.comfort,
            glare_w_m2=self.glare,
            slats_deg=self.slats_deg,
            must_retract=self.must_retract,
            hold=self.hold,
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
            self.check(order)
            control.blind.note_outcome(order, is_refused=self.refuses)
            if not self.refuses:
                self.blind.take(order)

    def check(self, order):
        control = self.control
        if self.is_gale or self.must_retract:
            assert order == (100, False)
        elif not (control.blind.drive.move and control.blind.drive.move.is_urgent):
            assert self.now_s - self.hand_s >= 1800
            assert self.hold is None
            if control.blind.is_shading and not order.is_for_slats:
                is_cool = self.comfort and self.comfort.room.air_c < 20
                assert self.glare or (self.light and not is_cool)

    @rule(
        air_c=st.sampled_from([19, 27]),
        is_warm_season=st.booleans(),
        glare=st.sampled_from([None, 0, 100]),
    )
    def warm_the_room(self, air_c, is_warm_season, glare):
        self.comfort, self.glare = Comfort(is_warm_season, room=Room(air_c)), glare
        self.run(100)

    @rule(light=LIGHTS)
    def clean_the_windows(self, light):
        self.hold = BlindReason.HELD
        self.weather(light, 400)
        self.hold = None

    @precondition(
        lambda self: not (self.refuses or self.hand_s or self.blind.is_awning)
    )
    @rule()
    def cut_off_a_hot_sun(self):
        self.comfort = Comfort(is_warm_season=False, room=Room(27))
        self.weather(800, 3000)
        assert self.blind.position == 0
        if self.slats_deg and self.blind.tilt is not None:
            assert self.blind.tilt == 50

    @rule()
    def open_in_the_morning(self):
        """Another automation does, and that is no hand."""
        self.weather(0, 200)
        blind = self.control.blind
        if not (blind.is_shading or blind.drive.move or blind.slats.home):
            self.control.note_command(self.now_s, 100, is_by_person=False)
            self.blind.target = 100
            self.hold = BlindReason.HELD
            self.run(200)
            self.hold, self.chosen = None, (100, self.blind.tilt)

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

    @rule(is_wind=st.booleans(), hold=st.sampled_from([None, BlindReason.HELD]))
    def alarm(self, is_wind, hold):
        self.is_gale = is_wind and self.blind.is_awning
        self.must_retract, self.hold = not self.is_gale, hold
        self.run(100)
        self.refuses = False
        self.run(400)
        assert self.blind.position == 100
        self.is_gale, self.chosen = False, (100, self.chosen[1])
        self.has_fled, self.must_retract, self.hold = True, False, None
        self.run(2200)

    @precondition(lambda self: self.blind.reports != "never")
    @rule(position=st.sampled_from([0, 100]))
    def use_the_wall_switch(self, position):
        """A press in the way that the blind was told to go cannot be told from ours."""
        blind, move = self.blind, self.control.blind.drive.move
        if position in (blind.position, blind.target, move and move.target):
            return
        blind.target, self.hand_s = position, self.now_s
        self.run(200)
        assert blind.position == position
        self.chosen = (position, blind.tilt)

    def teardown(self):
        if sys.exception() is None and hasattr(self, "blind"):
            self.light, self.glare, self.refuses = 0, None, False
            self.run(4000)
            assert self.blind.position == self.chosen[0]
            assert self.blind.tilt == self.chosen[1] or hasattr(self, "has_fled")


TestShading, TestTravelling = Shading.TestCase, Travelling.TestCase
TestShading.settings = TestTravelling.settings = SETTINGS
