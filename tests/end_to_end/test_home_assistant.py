from datetime import UTC, datetime, timedelta
from functools import partial
from itertools import islice
from operator import eq
import re
from statistics import fmean
from urllib.parse import quote
from zoneinfo import ZoneInfo

import psutil
import pytest

from custom_components.virtual_pyranometer.engine import Site
from custom_components.virtual_pyranometer.engine.physics.sun import sun_position
from devtools.demo.config_folder import afternoon_somewhere
from devtools.demo.weather import INTERVAL_S, PAST_S, samples_around

FLOWS = "/api/config/config_entries/flow"
OPTIONS = "/api/config/config_entries/options/flow"


def test_a_user_adds_a_station(api):
    for name, fahrenheit in (("white", 59), ("black", 77)):
        state = {"state": fahrenheit, "attributes": {"unit_of_measurement": "°F"}}
        api.post(f"/api/states/sensor.{name}", state)

    assert "virtual_pyranometer" in api.get(f"{FLOWS}_handlers")
    menu = api.post(FLOWS, {"handler": "virtual_pyranometer"})
    flow = f"{FLOWS}/{menu['flow_id']}"
    assert api.post(flow, {"next_step_id": "entities"})["step_id"] == "entities"
    fields = {
        "reference_temperature": "sensor.white",
        "flux_temperature": "sensor.white",
    }
    assert api.post(flow, fields)["errors"] == {"flux_temperature": "same_sensor"}
    fields |= {"flux_temperature": "sensor.black", "location": {"elevation": 0}}
    entry_id = api.post(flow, fields)["result"]["entry_id"]

    options = api.post(OPTIONS, {"handler": entry_id})
    api.post(
        f"{OPTIONS}/{options['flow_id']}", {"method": "fixed", "gain": 50, "offset": 0}
    )
    api.wait_for("sensor.virtual_pyranometer_4_irradiance", lambda s: s == "500.0")

    report = api.get(f"/api/diagnostics/config_entry/{entry_id}")["data"]
    assert report["data"]["location"] == "**REDACTED**"
    assert report["estimate"]["status"] == "ok"


def test_the_demo_opens_with_hours_of_sunshine(api):
    start = quote((datetime.now(UTC) - timedelta(hours=5)).isoformat())

    def history(entity_id):
        path = f"/api/history/period/{start}?filter_entity_id={entity_id}"
        states = [row["state"] for row in api.get(f"{path}&minimal_response")[0]]
        return [float(state) for state in states if state and state[0].isdigit()]

    truth = history("sensor.simulated_truth")
    estimate = history("sensor.virtual_pyranometer_irradiance")
    assert min(len(truth), len(estimate)) > 200
    assert fmean(estimate) == pytest.approx(fmean(truth), rel=0.2)
    assert float(api.state("sensor.virtual_pyranometer_irradiance")) > 20


def test_the_rig_is_learned_from_its_history(api):
    gain = api.wait_for(
        "sensor.virtual_pyranometer_gain", lambda s: s not in (None, "unknown")
    )
    assert float(gain) == pytest.approx(35, rel=0.15)  # The dome's heat balance.


@pytest.mark.parametrize("number", [2, 3])
def test_the_stations_with_a_light_sensor_learn_from_its_history(api, number):
    station = f"sensor.virtual_pyranometer_{number}"
    api.wait_for(f"{station}_status", lambda s: s in ("ok", "light_limited"))
    assert float(api.state(f"{station}_irradiance")) > 20


def test_calibrating_against_the_simulated_truth(api):
    entries = api.get("/api/config/config_entries/entry?domain=virtual_pyranometer")
    report = api.post(
        "/api/services/virtual_pyranometer/calibrate?return_response",
        {
            "config_entry_id": entries[0]["entry_id"],
            "reference": "sensor.simulated_truth",
        },
    )["service_response"]
    errors = report["candidates"]
    assert report["hours"] > 20
    assert errors[report["chosen"]]["mae"] <= errors["self-calibration"]["mae"] < 100
    described = {each["domain"]: each["services"] for each in api.get("/api/services")}
    assert "reference" in described["virtual_pyranometer"]["calibrate"]["fields"]


def test_the_dashboard_shows_only_entities_that_exist(api, demo):
    dashboard = (demo.folder / "dashboard.yaml").read_text()
    shown = set(
        re.findall(r"\b(?:sensor|switch|cover|climate|weather)\.\w+", dashboard)
    )
    assert {"switch.blind_sun_control", "sensor.radiator_reason"} <= shown
    assert shown <= {each["entity_id"] for each in api.get("/api/states")}


def test_the_demo_has_a_venetian_blind_in_each_season(api):
    for station, season in (("", "warm"), ("_3", "heating")):
        api.wait_for(f"sensor.virtual_pyranometer{station}_season", partial(eq, season))
    assert api.state("cover.winter_slats", "current_position") == 100


def test_the_demo_stays_on_loopback(demo):
    sockets = psutil.Process(demo.process.pid).net_connections("inet")
    assert {connection.laddr.ip for connection in sockets} == {"127.0.0.1"}


def test_nothing_of_ours_is_logged(demo):
    assert [
        line
        for line in demo.log.splitlines()
        if ("virtual_pyranometer" in line or "simulated_rig" in line)
        and "has not been tested by Home Assistant" not in line
    ] == []


def test_it_is_afternoon_in_the_demo_whenever_it_starts():
    for hours in range(0, 365 * 24, 7):
        now = datetime(2027, 1, 1, 0, 59, tzinfo=UTC) + timedelta(hours=hours)
        home = afternoon_somewhere(now)
        sun = sun_position(now.timestamp(), home["latitude"], home["longitude"])
        assert sun.elevation_deg > 25
        assert now.astimezone(ZoneInfo(home["time_zone"])).hour == 14


@pytest.mark.parametrize(("month", "minute"), [(3, 0), (6, 30), (10, 59)])
def test_the_first_minutes_of_the_demo_have_both_sun_and_cloud(month, minute):
    now = datetime(2027, month, 20, 9, minute, tzinfo=UTC)
    home = afternoon_somewhere(now)
    samples = samples_around(Site(home["latitude"], home["longitude"]), now.timestamp())
    first = islice(samples, PAST_S // INTERVAL_S, (PAST_S + 180) // INTERVAL_S)
    light = [sample.ghi for sample in first]
    assert max(light) > 2 * min(light)
