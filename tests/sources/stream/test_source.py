import asyncio
from base64 import b64encode
from datetime import timedelta
from itertools import permutations
import json
import logging
from math import nan
from types import SimpleNamespace

from aiohttp import web
from homeassistant.config_entries import ConfigSubentry
from homeassistant.util import dt as dt_util
import pytest

from custom_components.virtual_pyranometer.diagnostics import (
    async_get_config_entry_diagnostics,
)
from custom_components.virtual_pyranometer.engine import Channel
from custom_components.virtual_pyranometer.sources.stream import (
    client,
    digest,
    node as link,
)
from tests.home import LIGHT, PLAIN, WEATHER, labels, suggestions

from .node import SPELLINGS, Node, event, until

CHOICE = {"reference_temperature": "Shield", "flux_temperature": "Black ball"}
SECRET = "sésame-0451"
LOGIN = {"username": "admin", "password": SECRET}


@pytest.fixture
def home(live_home):
    return live_home


async def add(home, node, **data):
    data = {"source": "esphome_stream", "url": node.url, **CHOICE, **data}
    return await home.add_station(data, PLAIN)


async def shows(home, irradiance):
    await until(lambda: home.state("irradiance") == f"{irradiance:.1f}")


async def status_is(home, status):
    await until(lambda: home.state("status") == status)


async def connect(home, **fields):
    return await home.submit(await home.start_flow("esphome_stream"), fields)


@pytest.mark.parametrize("firmware", SPELLINGS)
async def test_a_user_adds_a_node(home, node, firmware):
    node.firmware = firmware
    node.sensors |= {"Shield": (59.0, "°F"), "Wi-Fi": (-60.0, "dBm"), "RH": (50.0, "%")}
    form = await connect(home, url=node.url.removeprefix("http://") + "/events/")
    assert labels(form, "humidity") == ["Black ball", "RH", "Shield", "Wi-Fi"]
    form = await home.submit(form, CHOICE | {"humidity": "Wi-Fi"})
    assert form["errors"] == {"humidity": "unsupported_unit"}
    result = await home.submit(form, CHOICE | {"humidity": "RH"})

    assert result["data"]["url"] == node.url
    await until(lambda: home.state("enthalpy") != "unavailable")
    assert home.number("enthalpy") == pytest.approx(28.4, abs=0.1)  # PsychroLib.
    assert all("pyranometer" in id_ for id_ in home.hass.states.async_entity_ids())


async def test_a_node_can_have_a_weather_entity_and_a_light(home, node):
    await home.forecast(humidity=50)
    await home.shine(5, "kWh")
    form = await connect(home, url=node.url)
    assert suggestions(form)["weather"] == WEATHER
    fields = CHOICE | {"weather": WEATHER, "light": LIGHT}
    form = await home.submit(form, fields)
    assert form["errors"] == {"light": "not_a_light"}
    await home.shine(5, "kW")
    assert (await home.submit(form, fields))["data"]["light"] == LIGHT
    await until(lambda: home.state("enthalpy") != "unavailable")
    assert home.number("enthalpy") == pytest.approx(28.4, abs=0.1)  # PsychroLib.


async def test_a_number_out_of_range_keeps_the_chosen_sensors(home, node):
    form = await connect(home, url=node.url)
    form = await home.submit(form, CHOICE | {"location": {"latitude": 91}})
    assert form["errors"] == {"location": "out_of_range"}
    assert form["description_placeholders"]["high"] == "90°"
    assert CHOICE.items() <= suggestions(form).items()


async def test_a_voltage_is_a_thermocouple(home, node):
    node.sensors["Black ball"] = (0.41, "mV")
    form = await connect(home, url=node.url)
    await home.enable((await home.submit(form, CHOICE))["result"])
    await until(lambda: home.state("temperature_difference") == "10.0")


@pytest.mark.parametrize(
    ("answer", "error"),
    [
        (lambda: web.Response(status=404), "not_a_stream"),
        (lambda: web.Response(text="<html>"), "not_a_stream"),
        (lambda: web.Response(status=302, headers={"Location": "/x"}), "not_a_stream"),
        (lambda: web.Response(status=503), "cannot_connect"),
        (lambda: web.Response(status=401), "invalid_auth"),
    ],
)
async def test_a_wrong_answer_is_named_and_can_be_mended(home, node, answer, error):
    node.answer = answer
    form = await connect(home, url=node.url)
    assert form["errors"] == {"base": error}
    node.answer = None
    assert (await home.submit(form, {"url": node.url}))["step_id"] == "sensors"


@pytest.mark.parametrize(
    "url", ["", "ftp://a", "http://", "a:port", "http://[", "a b", "a..b"]
)
async def test_what_is_no_address(home, url):
    assert (await connect(home, url=url))["errors"] == {"url": "invalid_url"}


async def test_a_node_that_is_off(home, node):
    await (off := Node()).start()
    await off.stop()
    assert (await connect(home, url=off.url))["errors"] == {"base": "cannot_connect"}


async def test_a_node_without_sensors_or_without_a_word(home, node, monkeypatch):
    monkeypatch.setattr(client, "CONNECT_S", 0.5)
    node.sensors = {}
    assert (await connect(home, url=node.url))["errors"] == {"base": "too_few_sensors"}
    monkeypatch.setattr(client, "CONNECT_S", 0)
    assert (await connect(home, url=node.url))["errors"] == {"base": "cannot_connect"}


@pytest.mark.parametrize("scheme", ["basic", "digest"])
async def test_a_login_is_used_and_never_shown(home, node, caplog, scheme):
    caplog.set_level(logging.DEBUG, "custom_components")
    node.login, node.scheme = ("admin", SECRET), scheme
    form = await connect(home, url=node.url, username="admin", password="wrong")
    assert form["errors"] == {"base": "invalid_auth"}
    form = await home.submit(form, {"url": node.url, "username": "a:b"})
    assert form["errors"] == {"username": "invalid_username"}
    form = await home.submit(
        form, {"url": node.url.replace("//", f"//admin:{SECRET}@")}
    )
    entry = (await home.submit(form, CHOICE))["result"]
    await status_is(home, "learning")
    node.answer = lambda: web.Response(status=500)
    node.hang_up()
    await status_is(home, "insufficient_sensors")

    report = await async_get_config_entry_diagnostics(home.hass, entry)
    assert report["sources"]["outage"] == "it answers 500"
    ours = [r.getMessage() for r in caplog.records if "pytest" not in r.name]
    shown = json.dumps([report, ours], ensure_ascii=False)
    assert SECRET not in shown
    assert b64encode(f"admin:{SECRET}".encode()).decode() not in shown
    assert {header.split()[0].lower() for header in node.requests if header} == {scheme}


async def test_reconfigure_keeps_the_password_without_showing_it(home, node):
    node.login = ("admin", SECRET)
    entry = await add(home, node, **LOGIN)
    menu = await entry.start_reconfigure_flow(home.hass)
    form = await home.submit(menu, {"next_step_id": "esphome_stream"})
    assert suggestions(form) == {"url": node.url, "username": "admin"}
    form = await home.submit(form, suggestions(form))
    await home.submit(form, CHOICE | {"absorber": "round"})
    assert (entry.data["password"], entry.data["absorber"]) == (SECRET, "round")


async def test_entities_can_give_way_to_the_stream(home, node):
    entry = await home.add_station(options=PLAIN, location={"elevation": 0})
    form = await entry.start_reconfigure_flow(home.hass)
    menu = await home.submit(form, suggestions(form) | {"other_source": True})
    form = await home.submit(menu, {"next_step_id": "esphome_stream"})
    form = await home.submit(form, {"url": node.url})
    assert suggestions(form) == {"absorber": "flat"}
    await home.submit(form, CHOICE)
    await shows(home, 500)


async def test_pairs_share_a_connection_and_a_new_login(home, node):
    node.sensors["Second"] = (27.0, "°C")
    entry = await home.add_station(options=PLAIN)
    for flux in ("Black ball", "Second"):
        form = await home.start_pair_flow(entry, "esphome_stream")
        form = await home.submit(form, {"url": node.url})
        constants = {key: PLAIN[key] for key in ("gain", "offset", "time_constant")}
        await home.submit(
            form, CHOICE | {"flux_temperature": flux, "constants": constants}
        )
    await shows(home, 550)
    await until(lambda: len(node.streams) == 1)

    node.login = ("admin", SECRET)
    node.hang_up()
    flows = home.hass.config_entries.flow
    await until(lambda: [f for f in flows.async_progress() if "step_id" in f])
    (form,) = flows.async_progress()
    form = await home.submit(form, {"username": "admin", "password": "wrong"})
    assert form["errors"] == {"base": "invalid_auth"}
    assert (await home.submit(form, LOGIN))["reason"] == "reauth_successful"
    await shows(home, 550)
    assert "password" not in entry.data


async def test_a_login_that_is_right_again(home, node):
    node.login = ("admin", "other")
    await add(home, node, **LOGIN)
    flows = home.hass.config_entries.flow
    await until(lambda: [f for f in flows.async_progress() if "step_id" in f])
    node.login = ("admin", SECRET)
    await home.submit(flows.async_progress()[0], LOGIN)
    await shows(home, 500)


@pytest.mark.parametrize(("old", "new"), permutations(SPELLINGS, 2))
async def test_a_firmware_update_changes_ids_and_units(home, node, old, new):
    node.firmware = old
    await add(home, node)
    await shows(home, 500)
    node.firmware, node.sensors["Black ball"] = new, (78.8, "°F")
    node.hang_up()
    await shows(home, 550)
    node.report("Black ball", 80.6)
    await shows(home, 600)


@pytest.mark.parametrize("failed", [None, nan])
async def test_logs_split_events_and_failed_readings(home, node, failed):
    await add(home, node)
    await shows(home, 500)
    node.report("Black ball", failed)
    await status_is(home, "sensor_asymmetry")
    node.sensors["Black ball"] = (25.37, "°C")
    decoy = json.dumps({"id": "sensor/Shield", "value": 16})
    for byte in event("log", decoy) + node.state("Black ball"):
        node.send(bytes([byte]))
    await shows(home, 518.5)


async def test_back_off_and_one_line_in_the_log(home, node, monkeypatch, caplog):
    waits = []

    async def sleep(seconds):
        waits.append(seconds)
        if len(waits) == 9:
            assert home.state("status") == "insufficient_sensors"
            node.answer = None

    monkeypatch.setattr(link, "SHORTEST_WAIT_S", 1)
    monkeypatch.setattr(link, "asyncio", SimpleNamespace(sleep=sleep))
    node.answer = lambda: web.Response(status=503)
    await add(home, node)
    await shows(home, 500)
    assert waits == [1, 2, 4, 8, 16, 32, 60, 60, 60]
    assert caplog.text.count(f"Cannot read {node.url}: it answers 503") == 1
    assert caplog.text.count(f"{node.url} can be read again") == 1


@pytest.mark.parametrize("trickle", [b"", b"x"])
async def test_a_silent_connection_is_replaced(home, node, monkeypatch, trickle):
    monkeypatch.setattr(client, "SILENCE_S", 0.3)
    await add(home, node)
    await shows(home, 500)
    node.sensors["Black ball"] = (26.0, "°C")
    await until(lambda: node.send(trickle) or home.state("irradiance") == "550.0")


async def test_an_endless_line_ends_the_connection(home, node):
    await add(home, node)
    await shows(home, 500)
    node.sensors["Black ball"] = (26.0, "°C")
    node.send(b"data: " + b"x" * 1_000_000)
    await shows(home, 550)
    assert len(node.requests) == 2


async def test_a_lost_sensor_or_unit_raises_a_repair(home, node):
    node.sensors = {"Shield": (15.0, "lx"), "Renamed": (25.0, "°C")}
    entry = await add(home, node)
    await until(lambda: node.streams)
    node.send(node.ping() * 2)
    await until(lambda: len(home.repairs()) == 2)
    assert {id_: issue.translation_key for id_, issue in home.repairs().items()} == {
        f"{entry.entry_id}_reference_temperature": "unsupported_unit",
        f"{entry.entry_id}_flux_temperature": "source_removed",
    }
    node.sensors = Node().sensors
    node.boot(ago_s=0)
    node.hang_up()
    await shows(home, 500)
    assert not home.repairs()


async def test_an_outage_is_described_without_the_address(home, node):
    await (off := Node()).start()
    await off.stop()
    for url, cause in (
        (off.url, "Connection refused"),
        (node.url.replace("http", "https"), "the TLS handshake fails"),
    ):
        source = (await add(home, node, url=url)).runtime_data.pairs[0].source
        await until(lambda source=source: source.diagnostics()["outage"])
        assert source.diagnostics()["outage"] == cause


async def test_a_chip_that_died_before_we_connected_is_named(home, node):
    node.boot(ago_s=86400)
    await add(home, node)
    await until(lambda: node.streams)
    node.report("Shield", 15.0)
    await status_is(home, "sensor_asymmetry")
    node.report("Black ball", 26.0)
    await shows(home, 550)


TWINS = {"Shield/Temperature": (15.0, "°C"), "Ball/Temperature": (25.0, "°C")}


def choose(reference, flux):
    return {"reference_temperature": reference, "flux_temperature": flux}


async def reconfigure(home, entry, **fields):
    menu = await entry.start_reconfigure_flow(home.hass)
    form = await home.submit(menu, {"next_step_id": "esphome_stream"})
    return await home.submit(form, suggestions(form) | fields)


@pytest.mark.parametrize("firmware", ["2026.3", "2026.10"])
async def test_sub_devices_may_have_sensors_of_one_name(home, node, firmware):
    node.firmware, node.sensors = firmware, TWINS | {"Temperature": (40.0, "°C")}
    form = await connect(home, url=node.url)
    assert labels(form, "humidity") == sorted(node.sensors)
    await add(home, node, **choose(*TWINS))
    await shows(home, 500)
    node.report("Ball/Temperature", 26.0)
    node.report("Temperature", 41.0)
    node.report("Shield/Temperature", 15.0)
    await shows(home, 550)


async def test_old_firmware_cannot_tell_them_apart(home, node):
    node.firmware, node.sensors = "2025.12", TWINS | node.sensors
    form = await connect(home, url=node.url)
    form = await home.submit(form, choose("Shield", "Temperature"))
    assert form["errors"] == {"flux_temperature": "ambiguous_sensor"}

    await add(home, node, **choose("Shield", "Temperature"))
    await until(
        lambda: (
            len(node.streams) == 1 and home.state("status") != "insufficient_sensors"
        )
    )
    node.report("Ball/Temperature", 26.0)
    await until(home.repairs)
    assert [i.translation_key for i in home.repairs().values()] == ["ambiguous_sensor"]
    await status_is(home, "sensor_asymmetry")


async def test_a_name_that_was_stored_without_its_sub_device(home, node):
    node.firmware = "2025.12"
    node.sensors = {"Shield": (15.0, "°C"), "Roof/Black ball": (25.0, "°C")}
    entry = await add(home, node)
    await shows(home, 500)
    identity = entry.runtime_data.pairs[0].source.identity()

    node.firmware, node.sensors["Roof/Black ball"] = "2026.10", (26.0, "°C")
    node.boot(ago_s=0)
    node.hang_up()
    await until(lambda: len(node.requests) == 2 and node.streams)
    node.report("Shield", 15.0)
    await shows(home, 550)
    assert not home.repairs()

    form = await reconfigure(home, entry)
    assert suggestions(form)["flux_temperature"] == "Roof/Black ball"
    await home.submit(form, suggestions(form) | {"absorber": "round"})
    assert entry.data["absorber"] == "round"
    assert entry.runtime_data.pairs[0].source.identity() == identity


@pytest.mark.parametrize(
    ("reference", "sensors", "issue"),
    [
        ("Shield", TWINS | {"Shield": (15.0, "°C")}, "ambiguous_sensor"),
        ("Shield/Temperature", {"Shield/Temperature": (15.0, "°C")}, "source_removed"),
    ],
)
async def test_a_stored_name_is_never_guessed(home, node, reference, sensors, issue):
    node.sensors = dict(sensors)
    await add(home, node, **choose(reference, "Temperature"))
    await until(lambda: node.streams)
    node.report(reference, 15.0)
    await until(home.repairs)
    assert [i.translation_key for i in home.repairs().values()] == [issue]
    await status_is(home, "sensor_asymmetry")


def schemes(node):
    return {header.split()[0] for header in node.requests if header}


def restart(home):
    """Forget all that is not stored."""
    home.hass.data.pop(digest._URLS, None)  # noqa: SLF001


@pytest.mark.parametrize("how", ["flow", "older entry", "older pair"])
async def test_digest_outlasts_a_reconnect_and_a_restart(home, node, caplog, how):
    node.login, node.scheme = ("admin", SECRET), "digest"
    if how == "flow":
        form = await connect(home, url=node.url, **LOGIN)
        stored = entry = (result := await home.submit(form, CHOICE))["result"]
        assert result["data"]["authentication"] == "digest"
    elif how == "older entry":
        stored = entry = await add(home, node, **LOGIN)
    else:
        entry = await home.add_station(options=PLAIN)
        data = {"source": "esphome_stream", "url": node.url, **CHOICE, **LOGIN}
        stored = ConfigSubentry(
            data=data | {"absorber": "flat"},
            subentry_type="pair",
            title="Pair 2",
            unique_id=None,
        )
        home.hass.config_entries.async_add_subentry(entry, stored)
    await until(lambda: stored.data.get("authentication") == "digest")
    await home.settle()
    await until(lambda: node.streams)

    node.scheme = "basic"
    node.hang_up()
    await until(lambda: caplog.text.count("password in the clear") == 1)
    restart(home)
    await home.hass.config_entries.async_reload(entry.entry_id)
    await until(lambda: caplog.text.count("password in the clear") == 2)
    assert schemes(node) == {"Digest"}
    node.scheme = "digest"
    await until(lambda: node.streams)


async def test_a_form_does_not_step_down_between_two_tries(home, node):
    node.login, node.scheme = ("admin", SECRET), "digest"
    form = await connect(home, url=node.url)
    node.scheme = "basic"
    form = await home.submit(form, {"url": node.url, **LOGIN})
    assert form["errors"] == {"base": "basic_auth_refused"}
    assert not schemes(node)


async def test_no_flow_steps_down_for_a_stored_node(home, node):
    node.login, node.scheme = ("admin", "other"), "digest"
    entry = await add(home, node, **LOGIN, authentication="digest")
    flows = home.hass.config_entries.flow
    await until(lambda: [f for f in flows.async_progress() if "step_id" in f])
    node.login, node.scheme = ("admin", SECRET), "basic"
    restart(home)
    fields = {"url": node.url, **LOGIN}
    for form in (
        await home.submit(flows.async_progress()[0], LOGIN),
        await reconfigure(home, entry, **LOGIN),
        await connect(home, **fields),
        await home.submit(await home.start_pair_flow(entry, "esphome_stream"), fields),
    ):
        assert form["errors"] == {"base": "basic_auth_refused"}
    assert schemes(node) == {"Digest"}


async def test_only_a_typed_password_goes_to_a_new_address_as_basic(home, node):
    await (old := Node()).start()
    await old.stop()
    node.login = ("admin", SECRET)
    entry = await add(home, old, **LOGIN, authentication="digest")
    form = await reconfigure(home, entry, url=node.url)
    assert (form["errors"], schemes(node)) == ({"base": "basic_auth_refused"}, set())
    await home.submit(await home.submit(form, {"url": node.url, **LOGIN}), CHOICE)
    await shows(home, 500)
    assert "authentication" not in entry.data


async def test_the_past_is_kept_for_a_calibration(home, node):
    entry = await add(home, node)
    await shows(home, 500)
    node.report("Black ball", 25.5)  # Too soon to be kept.
    node.report("Black ball", None)
    source = entry.runtime_data.pairs[0].source
    await until(lambda: source.diagnostics()["flux_temperature"]["state"] is None)
    now = dt_util.utcnow()
    readings = await source.async_history(now - timedelta(hours=1), now)
    assert [reading[1:] for reading in readings] == [
        (Channel.REFERENCE, 15),
        (Channel.FLUX, 25),
        (Channel.FLUX, None),
    ]
    assert await source.async_history(now, now + timedelta(hours=1)) == []


async def test_reloading_leaves_no_connection_behind(home, node):
    entry = await add(home, node)
    await shows(home, 500)
    for _ in range(100):
        await home.hass.config_entries.async_reload(entry.entry_id)
    await shows(home, 500)
    await home.hass.config_entries.async_unload(entry.entry_id)
    await until(lambda: not node.streams)
    assert not [task for task in asyncio.all_tasks() if "Node._async" in repr(task)]
