import re

from homeassistant.helpers import area_registry as ar, device_registry as dr, trigger
from homeassistant.setup import async_setup_component
import pytest
from pytest_homeassistant_custom_component.common import async_mock_service
import voluptuous as vol
import yaml

from custom_components.virtual_pyranometer.condition import async_get_conditions
from custom_components.virtual_pyranometer.const import DOMAIN
from custom_components.virtual_pyranometer.trigger import async_get_triggers
from tests.common import ROOT
from tests.test_translations import FOLDER, ICONS, TEXT

from .windows import AT_ONCE, HALL, add_hall, device_of, shine


async def watch(hass, target, **options):
    """Return a function that gives the triggers fired since it was last called."""
    calls = async_mock_service(hass, "test", "note")
    data = {"text": "{{ trigger.id }} {{ trigger.entity_id }}"}
    triggers = [
        {"trigger": f"{DOMAIN}.{key}", "id": key, "target": target, "options": options}
        for key in ("shade_needed", "shade_not_needed")
    ]
    config = {"triggers": triggers, "actions": {"action": "test.note", "data": data}}
    assert await async_setup_component(hass, "automation", {"automation": config})

    def fired():
        texts = [call.data["text"] for call in calls]
        calls.clear()
        return texts

    return fired


@pytest.mark.parametrize("by_device", [False, True])
async def test_each_change_fires_once(home, hass, by_device):
    await add_hall(home)
    target = {"device_id": device_of(hass, HALL)} if by_device else {"entity_id": HALL}
    fired = await watch(hass, target)
    await shine(home, 800, 600)
    assert hass.states.get("binary_sensor.hall_sun_on_it").state == "on"
    assert fired() == [f"shade_needed {HALL}"]
    await shine(home, 100, 1200)
    assert fired() == [f"shade_not_needed {HALL}"]


@pytest.mark.parametrize("ghi", [100, 800])
async def test_outages_and_reloads_fire_nothing(home, hass, ghi):
    station = await add_hall(home, ghi)
    await shine(home, ghi, 300)
    fired = await watch(hass, {"entity_id": HALL})
    for seconds in (30, 1200):
        await shine(home, None, seconds)
        await shine(home, ghi, 300)
        await home.reload(station)
        await shine(home, ghi, 300)
    assert fired() == []


async def test_a_change_during_an_outage_is_not_lost(home, hass):
    await add_hall(home, **AT_ONCE)
    fired = await watch(hass, {"entity_id": HALL})
    await shine(home, None, 900)
    assert hass.states.get(HALL).state == "unavailable"
    await shine(home, 800, 60)
    assert fired() == [f"shade_needed {HALL}"]


async def test_all_windows_of_an_area(home, hass):
    station = await add_hall(home)
    await home.save_surface(station, name="Loft", tilt=0, shade_rule={"on_above": 600})
    loft, area = "binary_sensor.loft_needs_shade", ar.async_get(hass).async_create("Up")
    for entity_id in (HALL, loft):
        dr.async_get(hass).async_update_device(
            device_of(hass, entity_id), area_id=area.id
        )
    fired = await watch(hass, {"area_id": area.id}, behavior="all")
    await shine(home, 500, 300)
    assert fired() == []
    await shine(home, 800, 300)
    assert fired() == [f"shade_needed {loft}"]


async def test_another_sensor_is_refused(home, hass):
    await add_hall(home)
    target = {"entity_id": "binary_sensor.hall_sun_on_it"}
    with pytest.raises(vol.Invalid, match="hall_sun_on_it is not a 'Needs shade'"):
        await trigger.async_validate_trigger_config(
            hass, [{"platform": f"{DOMAIN}.shade_needed", "target": target}]
        )


async def test_the_examples_of_the_manual(home, hass):
    text = (ROOT / "docs/surfaces.md").read_text()
    examples = re.findall(r"```yaml\n(triggers:.*?)```", text, re.DOTALL)
    config = {"automation": [yaml.safe_load(example) for example in examples]}
    closed = async_mock_service(hass, "cover", "close_cover")
    opened = async_mock_service(hass, "cover", "open_cover")
    hass.states.async_set("sun.sun", "above_horizon")
    hass.states.async_set("zone.home", "1")
    station = await add_hall(home)
    assert await async_setup_component(hass, "automation", config)
    await home.save_surface(station, name="Kitchen", tilt=0)
    dr.async_get(hass).async_update_device(
        device_of(hass, "binary_sensor.kitchen_needs_shade"),
        area_id=ar.async_get(hass).async_create("Kitchen").id,
    )
    await shine(home, 800, 300)
    assert (len(closed), len(opened)) == (1, 0)
    hass.states.async_set("zone.home", "0")
    await shine(home, 100, 1200)
    assert (len(closed), len(opened)) == (2, 1)


@pytest.mark.parametrize(
    ("kind", "get"),
    [("trigger", async_get_triggers), ("condition", async_get_conditions)],
)
async def test_each_is_described_and_has_an_icon(hass, kind, get):
    described = yaml.safe_load((FOLDER / f"{kind}s.yaml").read_text())
    assert set(described) == set(await get(hass)) == set(TEXT[f"{kind}s"])
    for key, description in described.items():
        assert set(description["fields"]) == set(TEXT[f"{kind}s"][key]["fields"])
        assert ICONS[f"{kind}s"][key][kind]
