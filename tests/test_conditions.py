from homeassistant.helpers import condition
import pytest
import voluptuous as vol

from custom_components.virtual_pyranometer.const import DOMAIN
from tests.windows import HALL, add_hall, device_of, shine


async def passing(hass, target, **options):
    passed = []
    for key in ("is_shade_needed", "is_shade_not_needed"):
        config = {"condition": f"{DOMAIN}.{key}", "target": target, "options": options}
        config = await condition.async_validate_condition_config(hass, config)
        checker = await condition.async_from_config(hass, config)
        if checker.async_check():
            passed.append(key)
        checker.async_unload()
    return passed


async def test_only_the_needs_shade_sensor_of_a_device_counts(home, hass):
    await add_hall(home, 800)
    target = {"device_id": device_of(hass, HALL)}
    await shine(home, 800, 120)
    assert hass.states.get("binary_sensor.hall_sun_on_it").state == "on"
    assert await passing(hass, target) == ["is_shade_not_needed"]
    await shine(home, 800, 120)
    assert await passing(hass, target) == ["is_shade_needed"]
    assert await passing(hass, target, **{"for": {"minutes": 5}}) == []
    await shine(home, None, 900)
    assert await passing(hass, target) == []


async def test_another_sensor_is_refused(home, hass):
    await add_hall(home)
    with pytest.raises(vol.Invalid, match="hall_sun_on_it is not a 'Needs shade'"):
        await passing(hass, {"entity_id": "binary_sensor.hall_sun_on_it"})
