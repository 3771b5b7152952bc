"""The blueprints' actions refuse what the forms refuse."""

from homeassistant.exceptions import ServiceValidationError
import pytest
import voluptuous as vol

from custom_components.virtual_pyranometer.const import DOMAIN

DEVICES = {"blind": "cover.blind", "thermostat": "climate.valve"}
LIGHT = {"irradiance": "sensor.window", "confidence": "sensor.confidence"}


@pytest.mark.parametrize(
    ("kind", "setting", "cause"),
    [
        ("thermostat", {"shift": "nan"}, "finite"),
        ("thermostat", {"shift": -100}, "at least -10"),
        ("thermostat", {"restore_below": 500}, "lower threshold"),
        ("thermostat", {"thermostat": "climate.typo"}, "climate.typo"),
        ("blind", {"shade_position": 100}, "at most 90"),
        ("blind", {"retracted_position": 50}, "retracted_position"),
        ("blind", {"wind": "sensor.typo"}, "sensor.typo"),
    ],
)
async def test_a_mistake_is_named(home, kind, setting, cause):
    await home.add_station()
    for entity_id in (*DEVICES.values(), *LIGHT.values(), "automation.sun"):
        home.hass.states.async_set(entity_id, "unavailable")

    async def call(more):
        settings = LIGHT | {kind: DEVICES[kind]} | more
        data = {"automation": "automation.sun", "settings": settings}
        await home.hass.services.async_call(DOMAIN, f"control_{kind}", data, True)

    await call({})
    with pytest.raises((vol.Invalid, ServiceValidationError), match=cause):
        await call(setting)
