"""Reads and sets a climate entity, for the thermostat's state machine."""

from collections.abc import Mapping, Sequence
from math import inf
from typing import Any

from homeassistant.components.climate.const import (
    ATTR_HVAC_MODE,
    ATTR_HVAC_MODES,
    ATTR_MAX_TEMP,
    ATTR_MIN_TEMP,
    ATTR_PRESET_MODE,
    ATTR_TARGET_TEMP_HIGH,
    ATTR_TARGET_TEMP_LOW,
    SERVICE_SET_HVAC_MODE,
    SERVICE_SET_PRESET_MODE,
    SERVICE_SET_TEMPERATURE,
    HVACMode,
)
from homeassistant.const import (
    ATTR_TEMPERATURE,
    SERVICE_TURN_OFF,
    STATE_UNAVAILABLE,
    STATE_UNKNOWN,
    Platform,
    UnitOfTemperature,
)
from homeassistant.core import HomeAssistant, State

from ..const import SUBENTRY_THERMOSTAT
from ..engine.control import stored
from ..engine.control.demand import Thresholds
from ..engine.control.set_points import (
    PASSING_PRESETS,
    Command,
    SetPoints,
    ThermostatState,
    converted,
)
from ..engine.control.thermostat import (
    ThermostatControl,
    ThermostatReason,
    ThermostatRequest,
)
from ..engine.physics.sun import DAY_S
from .claim import Claim, as_number
from .controller import Call, Controller, ForeignCall
from .habits import THERMOSTATS, ThermostatHabits, habits_of
from .options import MINUTE_S

_SINGLE, _RANGE = (ATTR_TEMPERATURE,), (ATTR_TARGET_TEMP_LOW, ATTR_TARGET_TEMP_HIGH)


class ThermostatController(Controller):
    """Controls one climate entity."""

    kind, domain = SUBENTRY_THERMOSTAT, Platform.CLIMATE
    light_threshold = "shift_above"
    failure = "could not be set"
    memory_s = 14 * DAY_S  # A holiday. Its set point is rarely changed by hand.

    def __init__(
        self, hass: HomeAssistant, entity_id: str, registry_id: str | None
    ) -> None:
        super().__init__(hass, entity_id, registry_id)
        self._control = ThermostatControl()
        self._finer: dict[ThermostatReason, ThermostatReason] = {}
        """What the station can add to the machine's reasons."""
        self._state: State | None = None
        self._state_is_fahrenheit = False

    @property
    def reason(self) -> ThermostatReason:
        """Return why the set point is where it is."""
        return self._finer.get(self._control.reason, self._control.reason)

    @property
    def owed(self) -> SetPoints | None:
        """Return the set points from before our shift, in the home's unit."""
        owed = self._control.owed
        return owed and self._in_home_unit(owed)

    @property
    def details(self) -> dict[str, Any]:
        """Return the set point that it goes back to."""
        if not (owed := self.owed):
            return {}
        return {"goes_back_to": owed[0] if len(owed) == 1 else list(owed)}

    @property
    def has_work(self) -> bool:
        """Tell if a shift is outstanding, or may still arrive."""
        return bool(self._control.shifts)

    def step(self, now_s: float, claims: Sequence[Claim]) -> list[Call]:
        """Run the state machine, and return what to send."""
        request = None
        self._finer = {}
        if sunniest := self.sunniest(claims):
            options, sun = sunniest[0].options, sunniest[1]
            delay_s = MINUTE_S * options["delay"]
            thresholds = Thresholds(
                options["shift_above"], options["restore_below"], delay_s, delay_s
            )
            is_late = self.is_waiting(claims)
            light_w_m2 = None if is_late else sun.w_m2
            request = ThermostatRequest(
                thresholds, options["shift"], light_w_m2, is_late
            )
            if sun.is_learning:
                self._finer[ThermostatReason.LIGHT_UNKNOWN] = ThermostatReason.LEARNING
            inside = sun.w_m2 or 0
            if inside <= thresholds.on_above_w_m2 < inside + sun.kept_out_w_m2:
                self._finer[ThermostatReason.NO_SUN] = ThermostatReason.BLIND_CLOSED
        control, habits = (
            self._control,
            habits_of(self.hass, self.entity_id, THERMOSTATS, ThermostatHabits()),
        )
        control.ignore_presets(habits.derived_presets)  # Version 1 stored them.
        command = control.step(now_s, self._read(habits), request)
        # Without a claim, the integration may not be loaded after the next restart.
        is_left = not claims and self.reason is not ThermostatReason.PUTTING_BACK
        self._ask_for(control.owed if control.is_stuck or is_left else None)
        return [] if command is None else self._calls(command, habits)

    def note_outcome(self, call: Call, *, is_refused: bool) -> None:
        """Note if one of our actions has raised an error."""
        self._control.note_outcome(is_refused=is_refused)

    def note_call(self, call: ForeignCall) -> None:
        """Note what someone else asks for. A scene sends commands of its own."""
        is_off = call.service == SERVICE_TURN_OFF
        command = Command(
            _set_points(call.data, (_SINGLE, _RANGE)) or None,
            _name(HVACMode.OFF if is_off else call.data.get(ATTR_HVAC_MODE)),
            _name(call.data.get(ATTR_PRESET_MODE)),
        )
        if any(command):
            self._control.note_command(
                call.time_s, command, is_by_person=call.is_by_person
            )

    def adopt(self, note: str, claim: Claim) -> bool:
        """Take over what a text helper holds, and tell if it held anything."""
        return stored.adopt_thermostat_note(self._control, note)

    def resume(self) -> None:
        """Let this sunny spell have another shift."""
        self._control.resume()

    def forget(self) -> None:
        """Give up the shifts, and ask the user to look at the thermostat."""
        if owed := self._control.owed:
            words = {"set_point": self._text(owed)}
            self.report("shift_expired", words, is_persistent=True, is_fixable=True)
        self._control = ThermostatControl()

    def to_json(self) -> dict[str, Any]:
        """Return the state machine as plain data."""
        data: dict[str, Any] = stored.to_json(self._control)
        return data

    def restore(self, data: Mapping[str, Any]) -> None:
        """Take what `to_json` wrote."""
        self._control = stored.from_json(ThermostatControl, data)

    def close(self) -> None:
        """Withdraw the repair issue."""
        self._ask_for(None)

    def _read(self, habits: ThermostatHabits) -> ThermostatState | None:
        if not (state := self.state) or state.state in (
            STATE_UNAVAILABLE,
            STATE_UNKNOWN,
        ):
            return None
        # If the home's unit changes, a state keeps the old one until it is written.
        if state is not self._state:
            self._state, self._state_is_fahrenheit = state, self._is_fahrenheit
        shown = state.attributes
        order = (
            (_RANGE, _SINGLE)
            if state.state == HVACMode.HEAT_COOL
            else (_SINGLE, _RANGE)
        )
        lowest, highest = (
            as_number(shown.get(key)) for key in (ATTR_MIN_TEMP, ATTR_MAX_TEMP)
        )
        device = ThermostatState(
            state.state,
            _name(shown.get(ATTR_PRESET_MODE)),
            _set_points(shown, order),
            -inf if lowest is None else lowest,
            inf if highest is None else highest,
            self._state_is_fahrenheit,
        )
        return _with_habits(device, shown, habits)

    @property
    def _is_fahrenheit(self) -> bool:
        return self.hass.config.units.temperature_unit == UnitOfTemperature.FAHRENHEIT

    def _calls(self, command: Command, habits: ThermostatHabits) -> list[Call]:
        calls = []

        def add(service: str, data: dict[str, Any], message: str) -> None:
            calls.append(Call(f"{self.domain}.{service}", data, message))

        if command.resumes and habits.resume:
            calls.append(Call(habits.resume, {}, "was put back on its schedule"))
        if values := command.set_points:
            verb = (
                "put back" if self._control.is_putting_back else "shifted for the sun"
            )
            keys = _SINGLE if len(values) == 1 else _RANGE
            add(
                SERVICE_SET_TEMPERATURE,
                dict(zip(keys, self._in_home_unit(values), strict=True)),
                f"had its set point {verb}, to {self._text(values)}",
            )
        if preset := command.preset:
            message = f"had its preset put back, to {preset}"
            add(SERVICE_SET_PRESET_MODE, {ATTR_PRESET_MODE: preset}, message)
        if mode := command.mode:
            message = f"had its mode put back, to {mode}"
            add(SERVICE_SET_HVAC_MODE, {ATTR_HVAC_MODE: mode}, message)
        return calls

    def _ask_for(self, owed: SetPoints | None) -> None:
        """Ask the user to put a set point back, or stop asking."""
        words = None if owed is None else {"set_point": self._text(owed)}
        self.report("left_shifted", words, is_persistent=True)

    def _in_home_unit(self, values: SetPoints) -> SetPoints:
        if self._control.is_fahrenheit in (None, self._is_fahrenheit):
            return values
        return converted(values, to_fahrenheit=self._is_fahrenheit)

    def _text(self, values: SetPoints) -> str:
        numbers = " – ".join(f"{value:g}" for value in self._in_home_unit(values))
        return f"{numbers} {self.hass.config.units.temperature_unit}"


def _with_habits(
    device: ThermostatState, shown: Mapping[str, Any], habits: ThermostatHabits
) -> ThermostatState:
    """Return a state as the integration means it."""
    mode, preset, is_held = device.mode, device.preset, None
    if habits.resume:
        program = _name(
            shown.get(habits.program_attribute or "", habits.program_preset)
        )
        is_held = (
            mode in habits.hold_modes
            or preset in habits.hold_presets
            or (program is not None and program.lower() != str(preset).lower())
        )
        mode = HVACMode.AUTO.value if mode in habits.hold_modes else mode
        preset = program and program.lower()
    return device._replace(
        mode=mode,
        preset=None if preset in habits.derived_presets else preset,
        is_held=is_held,
        hides_passing=device.preset in PASSING_PRESETS,
        is_unsafe=mode in habits.cools_from
        and HVACMode.COOL in shown.get(ATTR_HVAC_MODES, ()),
        answer_s=habits.answer_s,
    )


def _name(value: object) -> str | None:
    """Return a mode or a preset as plain text."""
    return None if value is None else str(value)


def _set_points(data: Mapping[str, Any], order: Sequence[Sequence[str]]) -> SetPoints:
    """Return the first kind of set point that is complete."""
    for keys in order:
        values = [
            value for key in keys if (value := as_number(data.get(key))) is not None
        ]
        if len(values) == len(keys):
            return tuple(values)
    return ()
