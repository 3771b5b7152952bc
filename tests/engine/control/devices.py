"""Thermostats, blinds and radios that misbehave as real ones do."""

from dataclasses import dataclass, field
from math import floor

from custom_components.virtual_pyranometer.engine.control.blind_state import BlindState

FROST = 5


@dataclass
class Valve:
    """Each preset has a set point. Setting one ends the schedule and switches it on."""

    step: float = 0.5
    always_rounds_down: bool = False
    in_fahrenheit: bool = False
    """Whether it is shown in whole °F, while it works in °C."""
    mode: str = "heat"
    preset: str = "none"
    off_set_point: str = "frost"
    """What it shows while off: "frost", "kept", "nothing", or "frost in its mode"."""
    targets_c: dict = field(
        default_factory=lambda: {"none": 21, "away": 16, "home": 27}
    )
    is_window_open: bool = False

    @property
    def shown_mode(self):
        is_off = self.is_window_open and self.off_set_point != "frost in its mode"
        return "off" if is_off else self.mode

    @property
    def shown(self):
        if not self.is_window_open or self.off_set_point == "kept":
            return (self.in_unit(self.targets_c[self.preset]),)
        return () if self.off_set_point == "nothing" else (self.in_unit(FROST),)

    def in_unit(self, celsius):
        return round(celsius * 1.8 + 32) if self.in_fahrenheit else celsius

    def set_temperature(self, value):
        celsius = (value - 32) / 1.8 if self.in_fahrenheit else value
        steps = celsius / self.step + (1e-9 if self.always_rounds_down else 0.5)
        self.targets_c[self.preset] = self.step * floor(steps)
        self.mode, self.is_window_open = "heat", False


@dataclass
class Report:
    """Shows a value some time after it has changed."""

    lag_s: float
    shown: object = None
    waiting: list = field(default_factory=list)

    def update(self, now_s, value):
        if self.shown is None:
            self.shown = value
        if value != (self.waiting[-1][1] if self.waiting else self.shown):
            self.waiting.append((now_s + self.lag_s, value))
        while self.waiting and self.waiting[0][0] <= now_s:
            self.shown = self.waiting.pop(0)[1]
        return self.shown


@dataclass
class Radio:
    """Delivers commands late, or not at all."""

    is_deaf: bool = False
    delay_s: float = 0
    waiting: list = field(default_factory=list)

    def send(self, now_s, command):
        if not self.is_deaf:
            last_s = self.waiting[-1][0] if self.waiting else now_s
            self.waiting.append((max(last_s, now_s + self.delay_s), command))

    def receive(self, now_s):
        while self.waiting and self.waiting[0][0] <= now_s:
            yield self.waiting.pop(0)[1]


@dataclass
class Programmed:
    """A set point starts a hold (ecobee), or decides the preset (Fritz!DECT)."""

    holds: bool
    comfort_c: float
    set_c: float | None = None

    target_c = property(lambda self: self.set_c or self.comfort_c)
    is_held = property(lambda self: self.holds and self.set_c is not None)

    @property
    def shown(self):
        if self.holds:
            return self.target_c, "home", self.is_held
        presets = {self.comfort_c: "comfort", 16: "eco"}
        return self.target_c, presets.get(self.target_c), None

    def take(self, command):
        assert (command.mode, command.preset) == (None, None)
        self.set_c = None if command.resumes else round(2 * command.set_points[0]) / 2


@dataclass
class Venetian:
    """It needs 50 s for the whole way. Travel turns its slats, and a tilt stops it."""

    position: float
    tilt: float | None
    reports: str
    is_awning: bool
    target: float | None = None
    reported: float | None = None

    def take(self, order):
        if order.is_for_slats:
            self.tilt, self.target = order.target, None
        else:
            self.target = order.target

    def travel(self):
        if self.target is not None:
            way = self.target - self.position
            self.position += max(-20, min(20, way))
            if way and self.tilt is not None:
                self.tilt = 100 * (way > 0)
            self.target = self.target if way else None
        if self.target is None or self.reports == "always":
            self.reported = self.position

    @property
    def state(self):
        if self.reports == "never":
            return BlindState(None, is_awning=self.is_awning, assumed=0)
        motion = None
        if self.target not in (None, self.position):
            motion = "opening" if self.target > self.position else "closing"
        return BlindState(
            self.reported, motion, is_awning=self.is_awning, tilt=self.tilt
        )
