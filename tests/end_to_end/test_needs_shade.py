"""The triggers and conditions, through the websocket that the frontend uses."""

from .test_card import HASS, page  # noqa: F401

DOMAIN = "virtual_pyranometer"
FLOWS = "/api/config/config_entries/subentries/flow"
SENSOR = "binary_sensor.porch_needs_shade"
SUBSCRIBE = f"""async (trigger) => {{
  window.fired = [];
  await {HASS}.connection.subscribeMessage(
    (event) => fired.push(event.variables.trigger.entity_id),
    {{ type: "subscribe_trigger", trigger }},
  );
}}"""


async def test_a_window_fires_its_trigger_and_passes_its_condition(api, page):  # noqa: F811
    async def call(kind, **message):
        return await page.evaluate(
            f"(m) => {HASS}.callWS(m)", {"type": kind, **message}
        )

    def save(threshold, **context):
        form = api.post(FLOWS, {"handler": [entry_id, "surface"], **context})
        rule = {"on_above": threshold, "off_below": 1, "on_delay": 0}
        house = {"from_azimuth": 350, "to_azimuth": 10, "obstacle_angle": 5}
        fields = {
            "name": "Porch",
            "tilt": 0,
            "surroundings": {"obstacles": [house]},
            "shade_rule": rule | {"least_confidence": 0},
        }
        assert api.post(f"{FLOWS}/{form['flow_id']}", fields)["type"] != "form"

    async def is_needed():
        condition = {"condition": f"{DOMAIN}.is_shade_needed", "target": target}
        return (await call("test_condition", condition=condition))["result"]

    entries = api.get(f"/api/config/config_entries/entry?domain={DOMAIN}")
    entry_id = entries[0]["entry_id"]
    save(2000)
    api.wait_for(SENSOR, lambda state: state == "off")
    entity = await call("config/entity_registry/get", entity_id=SENSOR)
    target = {"device_id": [entity["device_id"]]}
    subentry = {"subentry_id": entity["config_subentry_id"]}
    try:
        trigger = f"{DOMAIN}.shade_needed"
        assert trigger in await call("get_triggers_for_target", target=target)
        offered = await call("get_conditions_for_target", target=target)
        assert f"{DOMAIN}.is_shade_needed" in offered
        sunny = {"entity_id": ["binary_sensor.virtual_pyranometer_sunny"]}
        assert trigger not in await call("get_triggers_for_target", target=sunny)
        assert not await is_needed()

        await page.evaluate(SUBSCRIBE, {"trigger": trigger, "target": target})
        save(1, **subentry)
        await page.wait_for_function("fired.length")
        assert await is_needed()
        assert await page.evaluate("fired") == [SENSOR]
    finally:
        await call("config_entries/subentries/delete", entry_id=entry_id, **subentry)
