"""Blinds and thermostats, across a restart of a real Home Assistant's process."""

from functools import partial
import json
from operator import eq

import pytest

from devtools.demo.instance import home_assistant

from .api import Api, wait_until

ENTRIES = "/api/config/config_entries"
BLINDS = ("cover.form_blind", "cover.blueprint_blind")
VALVES = ("climate.form_valve", "climate.blueprint_valve")
AUTOMATIONS = ("automation.blinds", "automation.hvac")
HOME = {
    "simulated_rig": {"rig": False},
    "cover": [
        {"platform": "simulated_rig", "name": name}
        for name in ("Form blind", "Blueprint blind")
    ],
    "climate": [
        {"platform": "simulated_rig", "name": name}
        for name in ("Form valve", "Blueprint valve")
    ],
    # Helpers keep their values across the restart.
    "input_number": {name: {"min": 0, "max": 1000} for name in ("light", "confidence")},
    "input_text": {"memory": {}},
}
AT_ONCE = {"minimum_confidence": 0}
BLIND = AT_ONCE | {
    "close_delay": 0,
    "open_delay": 0,
    "minimum_hold": 0,
    "shade_position": 20,
}
THERMOSTAT = AT_ONCE | {"delay": 0}


@pytest.fixture
def instance(demo_python, socket_enabled):
    with home_assistant(demo_python, 0, HOME) as running:
        yield running


def shine(api, w_m2):
    """Give both the station, whose gain is 200 W/m²K, and the blueprints this light."""
    for name, celsius in (("white", 15), ("black", 15 + w_m2 / 200)):
        state = {"state": celsius, "attributes": {"unit_of_measurement": "°C"}}
        api.post(f"/api/states/sensor.{name}", state)
    api.run("input_number.set_value", "input_number.light", value=w_m2)


def submit(api, path, start, *forms):
    flow_id = api.post(f"{ENTRIES}/{path}", start)["flow_id"]
    for form in forms:
        result = api.post(f"{ENTRIES}/{path}/{flow_id}", form)
    assert result["type"] != "form", result
    return result


def add_station(api):
    pair = {"reference_temperature": "sensor.white", "flux_temperature": "sensor.black"}
    entry_id = submit(
        api,
        "flow",
        {"handler": "virtual_pyranometer"},
        {"next_step_id": "entities"},
        pair | {"location": {"elevation": 0}},
    )["result"]["entry_id"]
    plain = {"method": "fixed", "gain": 200, "offset": 0, "time_constant": 0}
    submit(api, "options/flow", {"handler": entry_id}, plain)
    return entry_id


def add_automations(api, folder):
    light = {
        "irradiance": "input_number.light",
        "confidence": "input_number.confidence",
    }
    inputs = {
        "blinds": BLIND | {"blind": "cover.blueprint_blind"},
        "hvac": THERMOSTAT
        | {"thermostat": "climate.blueprint_valve", "memory": "input_text.memory"},
    }
    automations = [
        {
            "id": name,
            "alias": name,
            "use_blueprint": {
                "path": f"virtual_pyranometer/{name}.yaml",
                "input": light | given,
            },
        }
        for name, given in inputs.items()
    ]
    (folder / "automations.yaml").write_text(json.dumps(automations))
    api.run("automation.reload")
    api.run("automation.trigger", AUTOMATIONS)  # This saves waiting for a full minute.


def wait_for_devices(api, position, set_point):
    for blind in BLINDS:
        api.wait_for(blind, partial(eq, position), "current_position")
    for valve in VALVES:
        api.wait_for(valve, partial(eq, set_point), "temperature")


def logbook(api):
    """Return what the integration says that it did to each device."""
    # Without a start, the logbook begins at local midnight. It is afternoon.
    rows = [row for row in api.get("/api/logbook") if row.get("message")]
    return {
        device: [row["message"] for row in rows if row.get("entity_id") == device]
        for device in (*BLINDS, *VALVES)
    }


def test_each_device_is_shifted_once_and_put_back_after_a_restart(instance):
    api = Api(instance.url)
    shine(api, 600)
    api.run("cover.set_cover_position", BLINDS, position=80)
    # An earlier blueprint has shifted this valve, and noted that in its helper.
    api.run("climate.set_temperature", "climate.blueprint_valve", temperature=20)
    note = "[[21.0],[20.0]] shifted"
    api.run("input_text.set_value", "input_text.memory", value=note)
    for blind in BLINDS:
        api.wait_for(blind, partial(eq, 80), "current_position")

    entry_id = add_station(api)

    def save(kind, fields):
        submit(api, "subentries/flow", {"handler": [entry_id, kind]}, fields)

    valve = {"thermostat": "climate.form_valve", "shift": -1.5}
    save("surface", {"name": "Skylight", "tilt": 0})
    save("thermostat", valve | {"tuning": THERMOSTAT})
    save("surface", {"name": "Shaded skylight", "tilt": 0})
    form = api.post(f"{ENTRIES}/subentries/flow", {"handler": [entry_id, "blind"]})
    (field,) = (each for each in form["data_schema"] if each["name"] == "window")
    window = field["selector"]["select"]["options"][-1]["value"]
    save("blind", {"blind": "cover.form_blind", "window": window, "tuning": BLIND})
    add_automations(api, instance.folder)
    wait_for_devices(api, 20, 20)
    api.wait_for("input_text.memory", partial(eq, "idle"))

    # The thermometers are missing after the restart, until this test sets them.
    instance.stop()
    instance.start()
    api = Api(instance.url)
    shine(api, 600)
    api.wait_for("sensor.skylight_irradiance", lambda s: s and s[0] in "56")
    for automation in AUTOMATIONS:
        wait_until(
            partial(api.get, f"/api/states/{automation}"),
            lambda state: state["attributes"]["last_triggered"] > state["last_changed"],
            automation,
        )
    for reason, home in (
        ("sensor.form_blind_reason", 80),
        ("sensor.form_valve_reason", 21),
    ):
        api.wait_for(reason, partial(eq, "sun_on_window"))
        assert api.state(reason, "goes_back_to") == home
    wait_for_devices(api, 20, 20)

    everything_else = {"entity_id": "all", "exclude": {"entity_id": BLINDS}}
    api.post("/api/services/cover/stop_cover", everything_else)
    shine(api, 0)
    wait_for_devices(api, 80, 21)
    moves = ["was moved against the sun", "was put back"]
    back = "had its set point put back, to 21 °C"
    expected = {
        "cover.form_blind": moves,
        "cover.blueprint_blind": moves,
        "climate.form_valve": [
            "had its set point shifted for the sun, to 19.5 °C",
            back,
        ],
        "climate.blueprint_valve": [back],
    }
    wait_until(partial(logbook, api), partial(eq, expected), "The logbook")
    assert [
        line
        for line in instance.log.splitlines()
        if ("virtual_pyranometer" in line or "automation" in line)
        and "has not been tested by Home Assistant" not in line
    ] == []
