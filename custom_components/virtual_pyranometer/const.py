"""Names shared across the integration."""

from typing import Final

DOMAIN: Final = "virtual_pyranometer"
NAME: Final = "Virtual Pyranometer"

CONF_ABSORBER: Final = "absorber"
CONF_AREA: Final = "area"
CONF_AZIMUTH: Final = "azimuth"
CONF_BUS: Final = "bus"
CONF_CONSTANTS: Final = "constants"
CONF_COVERED: Final = "covered_absorber"
CONF_DIFFERENTIAL: Final = "differential"
CONF_EFFICIENCY: Final = "efficiency"
CONF_FOLLOWED: Final = "followed_entities"
CONF_GAIN: Final = "gain"
CONF_GUIDE_BUILD: Final = "guide_build"
CONF_HAZY: Final = "hazy"
CONF_HYGROMETERS: Final = "hygrometers"
CONF_KIND: Final = "kind"
CONF_LIGHT: Final = "light"
CONF_LIGHT_AZIMUTH: Final = "light_azimuth"
CONF_LIGHT_TILT: Final = "light_tilt"
CONF_MATERIAL: Final = "material"
CONF_MULTIPLEXER: Final = "multiplexer"
CONF_OBSTACLES: Final = "obstacles"
CONF_PEAK_POWER: Final = "peak_power"
CONF_POWER_SENSOR: Final = "power_sensor"
CONF_REVERSED: Final = "reversed"
CONF_SENSITIVITY: Final = "sensitivity"
CONF_SHADE_RULE: Final = "shade_rule"
CONF_SURROUNDINGS: Final = "surroundings"
CONF_TEMPERATURE_COEFFICIENT: Final = "temperature_coefficient"
CONF_TILT: Final = "tilt"
CONF_TIME_CONSTANT: Final = "time_constant"
CONF_WEATHER: Final = "weather"

STATION_ENTITY_FIELDS: Final = (CONF_LIGHT, CONF_WEATHER)
"""The entities that belong to a whole station, whatever its source."""

GAIN_UNIT: Final = "W/(m²·K)"
NEEDS_SHADE: Final = "needs_shade"
SEASON: Final = "season"

SOURCE_ENTITIES: Final = "entities"
SOURCE_I2C: Final = "i2c"
SOURCE_STREAM: Final = "esphome_stream"
SOURCES: Final = (SOURCE_ENTITIES, SOURCE_I2C, SOURCE_STREAM)
"""The sources of a pair."""
SOURCE_LIGHT: Final = "light"
"""The source of a station that has no pair of its own."""
STATION_SOURCES: Final = (*SOURCES, SOURCE_LIGHT)

SUBENTRY_PAIR: Final = "pair"
SUBENTRY_SURFACE: Final = "surface"
SUBENTRY_BLIND: Final = "blind"
SUBENTRY_THERMOSTAT: Final = "thermostat"

# A surface may also have no kind. Its power is then light, area and efficiency alone.
KIND_WINDOW: Final = "window"
KIND_PANEL: Final = "panel"

# The settings of a blind or thermostat that are no numbers.
CONF_AUTOMATION: Final = "automation"
CONF_CONFIDENCE: Final = "confidence"
CONF_CONTACT: Final = "contact"
CONF_FOLLOW_GLARE: Final = "follow_glare"
CONF_FOLLOW_SLATS: Final = "follow_slats"
CONF_HOLD_WHILE: Final = "hold_while"
CONF_IRRADIANCE: Final = "irradiance"
CONF_MEMORY: Final = "memory"
CONF_RETRACT_WHILE: Final = "retract_while"
CONF_RETRACTED_POSITION: Final = "retracted_position"
CONF_ROOM_TEMPERATURE: Final = "room_temperature"
CONF_SHADE_WHEN: Final = "shade_when"
CONF_TEMPERATURE: Final = "temperature"
CONF_WIND: Final = "wind"
CONF_WINDOW: Final = "window"
CONTROL_ENTITY_FIELDS: Final = (
    SUBENTRY_BLIND,
    SUBENTRY_THERMOSTAT,
    CONF_AUTOMATION,
    CONF_CONFIDENCE,
    CONF_CONTACT,
    CONF_HOLD_WHILE,
    CONF_IRRADIANCE,
    CONF_RETRACT_WHILE,
    CONF_ROOM_TEMPERATURE,
    CONF_TEMPERATURE,
    CONF_WIND,
)
"""Each holds an entity id, or a list of them."""

TOO_WARM: Final = "too_warm"
ALWAYS: Final = "always"
