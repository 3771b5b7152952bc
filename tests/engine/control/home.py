"""Weeks of sun, with restarts, outages, and lost and late commands."""

import os
import sys

from hypothesis import settings, strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    rule,
)

from .devices import Radio

HOUR_S, DAY_S = 3600, 86400
LIGHTS = st.sampled_from([800, 0])
# Set EXAMPLES for a longer search.
SETTINGS = settings(
    max_examples=int(os.environ.get("EXAMPLES", "100")), stateful_step_count=40
)


class Home(RuleBasedStateMachine):
    """What both machines share: the time, the light, the radio and the switch."""

    most_commands_an_hour = None

    def __init__(self):
        super().__init__()
        self.now_s, self.light, self.sent_s = 10.0 * HOUR_S, 0, []
        self.radio, self.is_enabled, self.is_available = Radio(), True, True
        self.reports = []

    @property
    def is_busy(self):
        return any(each.waiting for each in (self.radio, *self.reports))

    def run(self, minutes):
        """The first hour passes by the minute, and the rest by ten minutes."""
        end_s, fine_until_s = self.now_s + 60 * minutes, self.now_s + HOUR_S
        while self.now_s < end_s:
            self.now_s += 60 if self.now_s < fine_until_s or self.is_busy else 600
            self.deliver()
            if (command := self.step()) is not None:
                self.sent_s.append(self.now_s)
                self.check_that_commands_are_bounded()
                self.radio.send(self.now_s, command)
                self.deliver()
                fine_until_s = self.now_s + 600

    def settle(self):
        """Nobody can stop a command that is on its way, or see an unreported change."""
        self.run(1)
        while self.is_busy or self.sent_s[-1:] == [self.now_s]:
            self.run(1)

    @rule(
        light=st.sampled_from([800, 0, 800, 0, 250, None]),
        minutes=st.sampled_from([45, 2, 12, 20, 240, 1440, 3000]),
    )
    def weather(self, light, minutes):
        self.light = light
        self.run(minutes)

    @rule(minutes=st.sampled_from([8, 30]), light=LIGHTS)
    def sunny_spell_with_a_restart(self, minutes, light):
        """With 8 minutes, a command is about to be due when the next thing happens."""
        self.weather(800 - light, 45)
        self.restart()
        self.weather(light, minutes)

    @rule(is_deaf=st.booleans(), delay_s=st.sampled_from([0, 60, 420]))
    def reception(self, is_deaf, delay_s):
        self.radio.is_deaf, self.radio.delay_s = is_deaf, delay_s

    @rule(minutes=st.sampled_from([5, 90]))
    def outage(self, minutes):
        self.is_available = False
        self.run(minutes)
        self.is_available = True

    @rule(minutes=st.sampled_from([1, 90]))
    def switched_off_for_a_while(self, minutes):
        self.run(20)
        self.is_enabled = False
        self.run(minutes)
        self.is_enabled = True

    def check_that_commands_are_bounded(self):
        in_an_hour = [t for t in self.sent_s[-40:] if self.now_s - t <= HOUR_S]
        assert len(in_an_hour) <= self.most_commands_an_hour

    def teardown(self):
        if sys.exception() is None and self.reports:
            self.everything_comes_back()

    def recover(self):
        self.radio.is_deaf, self.light = False, 0
