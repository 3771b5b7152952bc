"""Whatever happens, a thermostat ends as its people have set it."""

import json

from hypothesis import strategies as st
from hypothesis.stateful import (
    initialize,
    invariant,
    rule,
)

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

from .devices import Programmed, Report, Valve
from .home import LIGHTS, SETTINGS, Home


class Heating(Home):
    """`chosen_c` is what the person wants in each preset."""

    most_commands_an_hour = 12

    @initialize(
        valve=st.builds(
            Valve,
            st.sampled_from([1, 0.5]),
            st.booleans(),
            st.booleans(),
            st.sampled_from(["auto", "heat"]),
            off_set_point=st.sampled_from(
                ["frost", "kept", "nothing", "frost in its mode"]
            ),
        ),
        shift=st.sampled_from([-1.5, -1, -0.5, -3, 1]),
        lags_s=st.sampled_from([(0, 0), (300, 0), (0, 300)]),
    )
    def install(self, valve, shift, lags_s):
        self.valve, self.control = valve, ThermostatControl()
        self.reports = list(map(Report, lags_s))
        self.shift = 2 * shift if valve.in_fahrenheit else shift
        self.chosen_c, self.chosen_modes = dict(valve.targets_c), {valve.mode}
        self.largest_shift_k = abs(shift) + valve.step + 0.7 * valve.in_fahrenheit

    def step(self):
        valve, (modes, set_points) = self.valve, self.reports
        state = ThermostatState(
            *modes.update(self.now_s, (valve.shown_mode, valve.preset)),
            set_points.update(self.now_s, valve.shown),
            5,
            200,
            valve.in_fahrenheit,
        )
        request = ThermostatRequest(
            Thresholds(400, 200, 600, 600), self.shift, self.light
        )
        command = self.control.step(
            self.now_s,
            state if self.is_available else None,
            request if self.is_enabled else None,
        )
        assert command is None or not (valve.is_window_open or valve.preset == "away")
        return command

    def deliver(self):
        for command in self.radio.receive(self.now_s):
            if command.set_points:
                self.valve.set_temperature(*command.set_points)
            self.valve.mode = command.mode or self.valve.mode
            self.valve.preset = command.preset or self.valve.preset

    @rule()
    def restart(self):
        data = json.dumps(stored.to_json(self.control), allow_nan=False)
        self.control = stored.from_json(ThermostatControl, json.loads(data))
        self.now_s += 120

    def note(self, **command):
        self.control.note_command(self.now_s, Command(**command), is_by_person=True)

    @rule(minutes=st.sampled_from([30, 6, 600]), light=LIGHTS)
    def air_the_room(self, minutes, light):
        self.settle()
        if any(each.lag_s for each in self.reports):
            self.note(mode="off")
        self.valve.is_window_open, self.light = True, light
        self.run(minutes)
        self.valve.is_window_open = False
        self.settle()

    @rule(preset=st.sampled_from(["away", "none", "home"]), is_by_command=st.booleans())
    def change_preset(self, preset, is_by_command):
        self.settle()
        if preset == self.valve.preset:
            return
        if is_by_command:
            self.note(preset=preset)
        self.valve.preset = preset
        self.settle()

    @rule(is_by_command=st.booleans(), light=LIGHTS)
    def go_out_and_come_back(self, is_by_command, light):
        preset = self.valve.preset
        self.change_preset("away", is_by_command)
        self.weather(light, 45)
        self.change_preset(preset, is_by_command)

    @rule(pick=st.integers(0, 1), is_by_command=st.booleans())
    def choose_a_set_point(self, pick, is_by_command):
        """A value that neither a shift nor another preset explains."""
        self.settle()
        valve = self.valve
        first_c = Valve().targets_c[valve.preset]
        others = {first_c, first_c + 18, first_c + 36} - {self.chosen_c[valve.preset]}
        value = self.chosen_c[valve.preset] = sorted(others)[pick]
        if is_by_command or self.reports[1].lag_s:
            self.note(set_points=(valve.in_unit(value),))
            count = len(self.sent_s)
            self.run(6)  # The person's command is late, and ours would overwrite it.
            assert len(self.sent_s) == count
        valve.targets_c[valve.preset] = value
        # A shift in another preset still owes the schedule that it has ended.
        owed = {
            s.before.mode
            for s in self.control.shifts
            if s.during.preset != valve.preset
        }
        self.chosen_modes = {"heat"} | (owed if valve.mode == "heat" else set())
        valve.mode = "heat"
        self.run(17)

    @invariant()
    def no_set_point_drifts(self):
        for preset, chosen_c in self.chosen_c.items():
            assert abs(self.valve.targets_c[preset] - chosen_c) <= self.largest_shift_k

    @rule()
    def everything_comes_back(self):
        self.recover()
        self.run(300)
        self.visit_each_preset()
        assert self.valve.mode in self.chosen_modes
        if self.valve.mode == "auto" and self.control.owed:
            # A schedule is never left for a set point that only the mode `heat` uses.
            self.valve.mode, self.chosen_modes = "heat", {"heat"}
            self.visit_each_preset()
        shown = self.valve.in_unit
        assert {p: shown(c) for p, c in self.valve.targets_c.items()} == {
            p: shown(c) for p, c in self.chosen_c.items()
        }

    def visit_each_preset(self):
        for preset in self.chosen_c:
            self.change_preset(preset, is_by_command=True)
            self.run(200)


class Holding(Home):
    """Thermostats with a program, a derived preset, a slow answer or errors."""

    most_commands_an_hour = 12

    @initialize(
        holds=st.booleans(),
        comfort_c=st.sampled_from([21, 20, 17]),
        lag_s=st.sampled_from([0, 300, 900]),
    )
    def install(self, holds, comfort_c, lag_s):
        self.device, self.control = Programmed(holds, comfort_c), ThermostatControl()
        self.reports, self.refuses = [Report(0 if holds else lag_s)], False
        self.is_fahrenheit, self.chosen_c = False, None

    def step(self):
        target_c, preset, is_held = self.reports[0].update(
            self.now_s, self.device.shown
        )
        shown = round(target_c * 1.8 + 32) if self.is_fahrenheit else target_c
        state = ThermostatState(
            "heat", preset, (shown,), 5, 200, self.is_fahrenheit, is_held
        )
        shift = -2 if self.is_fahrenheit else -1
        request = ThermostatRequest(Thresholds(400, 200, 600, 600), shift, self.light)
        command = self.control.step(
            self.now_s,
            state if self.is_available else None,
            request if self.is_enabled else None,
        )
        assert self.chosen_c or self.control.reason != "set_by_hand"
        if command is None:
            return None
        assert not (self.device.holds and self.chosen_c)
        self.control.note_outcome(is_refused=self.refuses)
        if self.is_fahrenheit and command.set_points:
            command = Command(((command.set_points[0] - 32) / 1.8,))
        return None if self.refuses else command

    def deliver(self):
        for command in self.radio.receive(self.now_s):
            self.device.take(command)

    @rule()
    def restart(self):
        data = json.dumps(stored.to_json(self.control), allow_nan=False)
        self.control = stored.from_json(ThermostatControl, json.loads(data))

    @rule(refuses=st.booleans())
    def break_down(self, refuses):
        self.refuses = refuses

    @rule()
    def change_the_unit(self):
        self.settle()
        self.is_fahrenheit = not self.is_fahrenheit

    @rule()
    def choose_a_set_point(self):
        self.settle()
        self.chosen_c = 25
        self.control.note_command(
            self.now_s, Command((77 if self.is_fahrenheit else 25,)), is_by_person=True
        )
        self.device.take(Command((25,)))
        self.run(20)

    @rule()
    def everything_comes_back(self):
        self.recover()
        self.refuses = False
        self.run(300)
        device = self.device
        assert device.target_c == (self.chosen_c or device.comfort_c)
        assert device.is_held == bool(device.holds and self.chosen_c)


TestHeating, TestHolding = Heating.TestCase, Holding.TestCase
TestHeating.settings = TestHolding.settings = SETTINGS
