"""The fields of the config flow's forms."""

from collections.abc import Iterable, Mapping
from math import isfinite
from typing import Any, Final

from homeassistant.components.sensor import SensorDeviceClass
from homeassistant.const import (
    CONF_ELEVATION,
    CONF_LATITUDE,
    CONF_LOCATION,
    CONF_LONGITUDE,
    CONF_METHOD,
    CONF_NAME,
    CONF_OFFSET,
    CONF_PASSWORD,
    CONF_URL,
    CONF_USERNAME,
    DEGREE,
    Platform,
    UnitOfArea,
    UnitOfIrradiance,
    UnitOfLength,
    UnitOfPower,
    UnitOfRatio,
    UnitOfTemperature,
    UnitOfTime,
)
from homeassistant.core import HomeAssistant
from homeassistant.data_entry_flow import section
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.selector import (
    BooleanSelector,
    EntitySelector,
    EntitySelectorConfig,
    NumberSelector,
    NumberSelectorConfig,
    NumberSelectorMode,
    ObjectSelector,
    ObjectSelectorConfig,
    SelectOptionDict,
    SelectSelector,
    SelectSelectorConfig,
    TextSelector,
    TextSelectorConfig,
    TextSelectorType,
)
import voluptuous as vol

from ..const import (
    CONF_ABSORBER,
    CONF_AREA,
    CONF_AZIMUTH,
    CONF_CONSTANTS,
    CONF_COVERED,
    CONF_DIFFERENTIAL,
    CONF_EFFICIENCY,
    CONF_GAIN,
    CONF_GUIDE_BUILD,
    CONF_HAZY,
    CONF_KIND,
    CONF_LIGHT,
    CONF_LIGHT_AZIMUTH,
    CONF_LIGHT_TILT,
    CONF_MATERIAL,
    CONF_OBSTACLES,
    CONF_PEAK_POWER,
    CONF_POWER_SENSOR,
    CONF_REVERSED,
    CONF_SENSITIVITY,
    CONF_SHADE_RULE,
    CONF_SURROUNDINGS,
    CONF_TEMPERATURE_COEFFICIENT,
    CONF_TILT,
    CONF_TIME_CONSTANT,
    CONF_WEATHER,
    DOMAIN,
    GAIN_UNIT,
    KIND_PANEL,
    KIND_WINDOW,
)
from ..engine import BOUNDS, Absorber, Channel, Material, Method
from ..engine.daylight.panel import (
    PEAK_POWER_BOUNDS,
    TEMPERATURE_COEFFICIENT_BOUNDS,
    USUAL_TEMPERATURE_COEFFICIENT,
)
from ..engine.daylight.shade_rule import ShadeRule

type Fields = dict[vol.Marker, Any]

# A new surface is a vertical window that faces south.
_DEFAULT_TILT_DEG = 90
_DEFAULT_AZIMUTH_DEG = 180

_BOUNDS = BOUNDS | {
    CONF_PEAK_POWER: PEAK_POWER_BOUNDS,
    CONF_TEMPERATURE_COEFFICIENT: TEMPERATURE_COEFFICIENT_BOUNDS,
}


def labelled(labels: Mapping[str, str]) -> SelectSelector:
    """Return a selector for discovered items, given the label of each value."""
    options = [SelectOptionDict(value=v, label=label) for v, label in labels.items()]
    return SelectSelector(SelectSelectorConfig(options=options))


class _HidingSelector(EntitySelector):
    """Hides some entities, but accepts them, so that the flow can explain the error."""

    def __init__(self, selector: EntitySelector, hidden: list[str]) -> None:
        super().__init__({**selector.config, "exclude_entities": hidden})
        self._selector = selector

    def __call__(self, data: object) -> str | list[str]:
        return self._selector(data)


def without_own_entities(hass: HomeAssistant, fields: Fields) -> Fields:
    """Return the fields with pickers that do not offer this integration's entities."""
    entities = er.async_get(hass).entities.values()
    own = [entity.entity_id for entity in entities if entity.platform == DOMAIN]
    return {
        key: _HidingSelector(field, own) if isinstance(field, EntitySelector) else field
        for key, field in fields.items()
    }


def _sensor(*device_classes: SensorDeviceClass) -> EntitySelector:
    return EntitySelector(
        EntitySelectorConfig(domain=Platform.SENSOR, device_class=list(device_classes))
    )


def choice(key: str, choices: Iterable[str]) -> SelectSelector:
    """Return a selector whose options are translated under a key."""
    return SelectSelector(
        SelectSelectorConfig(
            options=[str(each) for each in choices], translation_key=key
        )
    )


class BoundedNumber(NumberSelector):
    """Takes any number, so that `first_mistake` can explain its range.

    Core's own error is raw English, and names no range.
    """

    def __call__(self, data: object) -> float:
        """Return the number."""
        number: float = vol.Coerce(float)(data)
        if not isfinite(number):
            raise vol.Invalid("expected a number")
        return number


def _number(key: str, unit: str) -> NumberSelector:
    return BoundedNumber(
        NumberSelectorConfig(
            min=_BOUNDS[key].low,
            max=_BOUNDS[key].high,
            step="any",
            mode=NumberSelectorMode.BOX,
            unit_of_measurement=unit,
        )
    )


def _optional_numbers(units: dict[str, str]) -> Fields:
    return {vol.Optional(key): _number(key, unit) for key, unit in units.items()}


_LOCATION = vol.Schema(
    _optional_numbers(
        {
            CONF_LATITUDE: DEGREE,
            CONF_LONGITUDE: DEGREE,
            CONF_ELEVATION: UnitOfLength.METERS,
        }
    )
)

_COVERED = vol.Schema(
    {
        vol.Optional(CONF_DIFFERENTIAL): BooleanSelector(),
        vol.Optional(CONF_REVERSED): BooleanSelector(),
        **_optional_numbers({CONF_SENSITIVITY: "µV/K"}),
        **_optional_numbers(
            dict.fromkeys(("diameter", "thickness", "gap"), UnitOfLength.MILLIMETERS)
        ),
        vol.Optional(CONF_MATERIAL): choice(CONF_MATERIAL, Material),
    }
)

_CONSTANTS = _optional_numbers(
    {
        CONF_GAIN: GAIN_UNIT,
        CONF_TIME_CONSTANT: UnitOfTime.SECONDS,
        CONF_OFFSET: UnitOfTemperature.KELVIN,
    }
)


def _collapsed(key: str, schema: vol.Schema) -> Fields:
    return {vol.Optional(key): section(schema, {"collapsed": True})}


NO_FIELDS: Fields = {}
COVERED = _collapsed(CONF_COVERED, _COVERED)
LOCATION = _collapsed(CONF_LOCATION, _LOCATION)
CONSTANTS = _collapsed(CONF_CONSTANTS, vol.Schema(_CONSTANTS))

WIND: Fields = {
    vol.Optional(Channel.WIND.value): _sensor(
        SensorDeviceClass.WIND_SPEED, SensorDeviceClass.SPEED
    )
}
ABSORBER: Fields = {
    vol.Required(CONF_ABSORBER, default=Absorber.FLAT.value): choice(
        CONF_ABSORBER, Absorber
    ),
    **_optional_numbers({CONF_TILT: DEGREE, CONF_AZIMUTH: DEGREE}),
    vol.Optional(CONF_GUIDE_BUILD): BooleanSelector(),
}
ENTITIES: Fields = {
    vol.Required(Channel.REFERENCE.value): _sensor(SensorDeviceClass.TEMPERATURE),
    vol.Required(Channel.FLUX.value): _sensor(
        SensorDeviceClass.TEMPERATURE,
        SensorDeviceClass.TEMPERATURE_DELTA,
        SensorDeviceClass.VOLTAGE,
    ),
    vol.Optional(Channel.HUMIDITY.value): _sensor(SensorDeviceClass.HUMIDITY),
    vol.Optional(Channel.PRESSURE.value): _sensor(
        SensorDeviceClass.ATMOSPHERIC_PRESSURE, SensorDeviceClass.PRESSURE
    ),
    **WIND,
    **ABSORBER,
}

LIGHT_CLASSES = (
    SensorDeviceClass.ILLUMINANCE,
    SensorDeviceClass.IRRADIANCE,
    SensorDeviceClass.POWER,
)
_WEATHER: Fields = {
    vol.Optional(CONF_WEATHER): EntitySelector(
        EntitySelectorConfig(domain=Platform.WEATHER)
    )
}
_LIGHT_PLANE: Fields = {
    vol.Optional(CONF_LIGHT_TILT): _number(CONF_TILT, DEGREE),
    vol.Optional(CONF_LIGHT_AZIMUTH): _number(CONF_AZIMUTH, DEGREE),
}
STATION_INPUTS: Fields = {
    **_WEATHER,
    vol.Optional(CONF_LIGHT): _sensor(*LIGHT_CLASSES),
    **_LIGHT_PLANE,
}
LIGHT_ALONE: Fields = {
    vol.Required(CONF_LIGHT): _sensor(*LIGHT_CLASSES),
    **_LIGHT_PLANE,
    **_WEATHER,
}

OTHER_SOURCE: Final = "other_source"
OTHER_SOURCE_FIELD: Fields = {vol.Optional(OTHER_SOURCE): BooleanSelector()}

LOGIN_KEYS = (CONF_USERNAME, CONF_PASSWORD)
_LOGIN: Fields = {
    vol.Optional(CONF_USERNAME): TextSelector(),
    vol.Optional(CONF_PASSWORD): TextSelector(
        TextSelectorConfig(type=TextSelectorType.PASSWORD)
    ),
}
LOGIN_SCHEMA = vol.Schema(_LOGIN)
NODE: Fields = {vol.Required(CONF_URL): TextSelector(), **_LOGIN}

OPTIONS_SCHEMA = vol.Schema(
    {
        vol.Required(CONF_METHOD, default=Method.ADAPTIVE.value): choice(
            CONF_METHOD, Method
        ),
        vol.Optional(CONF_HAZY): BooleanSelector(),
        **_CONSTANTS,
    }
)


class _ListSelector(ObjectSelector):
    """A list of small forms. Unlike its base class, it converts their values."""

    def __init__(self, key: str, fields: Fields) -> None:
        label, description, *_ = map(str, fields)
        super().__init__(
            ObjectSelectorConfig(
                fields={
                    str(name): {
                        "selector": field.serialize()["selector"],
                        "required": isinstance(name, vol.Required),
                    }
                    for name, field in fields.items()
                },
                multiple=True,
                label_field=label,
                description_field=description,
                translation_key=key,
            )
        )
        self.schema = vol.Schema(fields)

    def __call__(self, data: object) -> object:
        return vol.Schema([self.schema])(data)


OBSTACLE: Fields = {
    **{
        vol.Required(key): _number(key, DEGREE)
        for key in ("from_azimuth", "to_azimuth")
    },
    **_optional_numbers(
        {
            "obstacle_height": UnitOfLength.METERS,
            "obstacle_distance": UnitOfLength.METERS,
            "obstacle_angle": DEGREE,
        }
    ),
}
OVERHANG_NEEDS = ("overhang_depth", "window_height")
_OVERHANG = (
    *OVERHANG_NEEDS,
    "overhang_gap",
    "window_width",
    "overhang_left",
    "overhang_right",
)
_SURROUNDINGS = vol.Schema(
    {
        **_optional_numbers(dict.fromkeys(_OVERHANG, UnitOfLength.METERS)),
        vol.Optional(CONF_OBSTACLES): _ListSelector(CONF_OBSTACLES, OBSTACLE),
    }
)

_SHADE_RULE = vol.Schema(
    {
        vol.Optional(key, default=getattr(ShadeRule(), key)): _number(key, unit)
        for key, unit in {
            "on_above": UnitOfIrradiance.WATTS_PER_SQUARE_METER,
            "off_below": UnitOfIrradiance.WATTS_PER_SQUARE_METER,
            "on_delay": UnitOfTime.MINUTES,
            "off_delay": UnitOfTime.MINUTES,
            "least_confidence": UnitOfRatio.PERCENTAGE,
        }.items()
    }
)

SURFACE_SCHEMA = vol.Schema(
    {
        vol.Required(CONF_NAME): TextSelector(),
        vol.Optional(CONF_KIND): choice("surface_kind", (KIND_WINDOW, KIND_PANEL)),
        vol.Required(CONF_TILT, default=_DEFAULT_TILT_DEG): _number(CONF_TILT, DEGREE),
        vol.Required(CONF_AZIMUTH, default=_DEFAULT_AZIMUTH_DEG): _number(
            CONF_AZIMUTH, DEGREE
        ),
        **_optional_numbers(
            {
                CONF_AREA: UnitOfArea.SQUARE_METERS,
                CONF_EFFICIENCY: UnitOfRatio.PERCENTAGE,
            }
        ),
        **_collapsed(CONF_SURROUNDINGS, _SURROUNDINGS),
        **_collapsed(CONF_SHADE_RULE, _SHADE_RULE),
    }
)

PANEL: Fields = {
    # The frontend would fill a required number in with its lowest value.
    vol.Optional(CONF_PEAK_POWER): _number(CONF_PEAK_POWER, UnitOfPower.WATT),
    vol.Required(
        CONF_TEMPERATURE_COEFFICIENT, default=USUAL_TEMPERATURE_COEFFICIENT
    ): _number(CONF_TEMPERATURE_COEFFICIENT, "%/°C"),
    vol.Optional(CONF_POWER_SENSOR): _sensor(SensorDeviceClass.POWER),
}
