"""The forms of a blind and of a thermostat."""

from collections.abc import Mapping
from typing import Any

from homeassistant.components.sensor import SensorDeviceClass
from homeassistant.const import Platform
from homeassistant.data_entry_flow import section
from homeassistant.helpers.selector import (
    BooleanSelector,
    EntitySelector,
    EntitySelectorConfig,
    NumberSelectorConfig,
    NumberSelectorMode,
    SelectSelector,
    SelectSelectorConfig,
)
import voluptuous as vol

from ..const import (
    ALWAYS,
    CONF_CONTACT,
    CONF_FOLLOW_GLARE,
    CONF_FOLLOW_SLATS,
    CONF_HOLD_WHILE,
    CONF_RETRACT_WHILE,
    CONF_RETRACTED_POSITION,
    CONF_ROOM_TEMPERATURE,
    CONF_SHADE_WHEN,
    CONF_TEMPERATURE,
    CONF_WIND,
    CONF_WINDOW,
    SUBENTRY_BLIND,
    SUBENTRY_THERMOSTAT,
    TOO_WARM,
)
from ..controls.options import NUMBERS
from .forms import BoundedNumber, Fields, choice, labelled

_DOMAINS = {SUBENTRY_BLIND: Platform.COVER, SUBENTRY_THERMOSTAT: Platform.CLIMATE}
_PLAIN = {SUBENTRY_BLIND: (CONF_SHADE_WHEN,), SUBENTRY_THERMOSTAT: ("shift",)}
SECTIONS: Mapping[str, Mapping[str, tuple[str, ...]]] = {
    SUBENTRY_BLIND: {
        "tuning": (
            "close_above",
            "open_below",
            "close_delay",
            "open_delay",
            "minimum_hold",
            "manual_pause",
            "shade_position",
            "minimum_confidence",
        ),
        "warmth": (CONF_ROOM_TEMPERATURE, CONF_TEMPERATURE, "minimum_temperature"),
        "daylight": (CONF_FOLLOW_SLATS, CONF_FOLLOW_GLARE),
        "safety": (
            CONF_CONTACT,
            CONF_WIND,
            "maximum_wind",
            CONF_HOLD_WHILE,
            CONF_RETRACT_WHILE,
        ),
    },
    SUBENTRY_THERMOSTAT: {
        "tuning": ("shift_above", "restore_below", "delay", "minimum_confidence")
    },
}
_ON_OR_OFF = EntitySelectorConfig(
    domain=[
        "binary_sensor",
        "calendar",
        "group",
        "input_boolean",
        "schedule",
        "switch",
    ],
    multiple=True,
)
_SENSORS = {
    CONF_ROOM_TEMPERATURE: EntitySelectorConfig(
        filter=[
            {"domain": Platform.SENSOR, "device_class": SensorDeviceClass.TEMPERATURE},
            {"domain": Platform.CLIMATE},
        ]
    ),
    CONF_TEMPERATURE: EntitySelectorConfig(
        domain=Platform.SENSOR, device_class=SensorDeviceClass.TEMPERATURE
    ),
    CONF_CONTACT: EntitySelectorConfig(domain=Platform.BINARY_SENSOR),
    CONF_WIND: EntitySelectorConfig(
        domain=Platform.SENSOR,
        device_class=[SensorDeviceClass.WIND_SPEED, SensorDeviceClass.SPEED],
    ),
    CONF_HOLD_WHILE: _ON_OR_OFF,
    CONF_RETRACT_WHILE: _ON_OR_OFF,
}
_CHOICES = {
    CONF_SHADE_WHEN: choice(CONF_SHADE_WHEN, (TOO_WARM, ALWAYS)),
    CONF_FOLLOW_SLATS: BooleanSelector(),
    CONF_FOLLOW_GLARE: BooleanSelector(),
}


class _Devices(EntitySelector):
    """It also takes a single entity that is not in a list."""

    def __call__(self, data: object) -> str | list[str]:
        return (
            super().__call__([data])[0]
            if isinstance(data, str)
            else super().__call__(data)
        )


class _Windows(SelectSelector):
    """It also takes a single window that is not in a list."""

    def __call__(self, data: object) -> object:
        return super().__call__([data] if isinstance(data, str) else data)


class _End(SelectSelector):
    """Its options must be text, but a position is a number."""

    def __call__(self, data: object) -> int:
        return int(super().__call__(str(data).removesuffix(".0")))


def control_schema(
    kind: str, windows: Mapping[str, str], defaults: Mapping[str, Any], *, is_new: bool
) -> vol.Schema:
    """Return the first form. `windows` are titles by id."""
    config = EntitySelectorConfig(domain=_DOMAINS[kind], multiple=is_new)
    window, only_window = (
        labelled(windows),
        list(windows) if len(windows) == 1 else None,
    )
    default: object = only_window and only_window[0]
    if kind == SUBENTRY_THERMOSTAT:
        window, default = _Windows({**window.config, "multiple": True}), only_window
    fields: Fields = {
        vol.Required(kind): (_Devices if is_new else EntitySelector)(config),
        vol.Required(CONF_WINDOW, default=default or vol.UNDEFINED): window,
        **_fields(kind, _PLAIN[kind], defaults),
    }
    for name, keys in SECTIONS[kind].items():
        inner = vol.Schema(_fields(kind, keys, defaults))
        fields[vol.Optional(name)] = section(inner, {"collapsed": True})
    return vol.Schema(fields)


def awning_schema(default: int) -> vol.Schema:
    """Return the question of which end of an awning is in."""
    config = SelectSelectorConfig(
        options=["0", "100"], translation_key=CONF_RETRACTED_POSITION
    )
    field = vol.Required(CONF_RETRACTED_POSITION, default=str(default))
    return vol.Schema({field: _End(config)})


def _fields(kind: str, keys: tuple[str, ...], defaults: Mapping[str, Any]) -> Fields:
    fields: Fields = {}
    for key in keys:
        if key in _SENSORS:
            fields[vol.Optional(key)] = EntitySelector(_SENSORS[key])
        elif key in _CHOICES:
            fields[vol.Required(key, default=defaults[key])] = _CHOICES[key]
        else:
            default, low, high, step, unit = NUMBERS[kind][key]
            config = NumberSelectorConfig(
                min=low, max=high, step=step, mode=NumberSelectorMode.BOX
            )
            if unit is not None:
                config["unit_of_measurement"] = unit
            fields[vol.Required(key, default=default)] = BoundedNumber(config)
    return fields
