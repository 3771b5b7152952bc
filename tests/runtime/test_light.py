"""A light sensor or an inverter, alone and beside thermometers."""

from collections import Counter
from dataclasses import replace
from random import Random

from homeassistant.const import EVENT_STATE_CHANGED
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import device_registry as dr, entity_registry as er
import pytest
from pytest_homeassistant_custom_component.common import async_capture_events

from custom_components.virtual_pyranometer.const import DOMAIN
from custom_components.virtual_pyranometer.diagnostics import (
    async_get_config_entry_diagnostics,
)
from custom_components.virtual_pyranometer.engine import LightEstimator, LightSettings
from devtools.simulator import DOME, Climate, Day, simulate
from tests.common import MIDNIGHT, SITE
from tests.controls.conftest import Room
from tests.controls.devices import Cover, install
from tests.home import ALL, ALONE, LIGHT, PAIR, PLAIN, suggestions

from .test_undo_log import CERTIFICATE, CLEAR, RESET, call

TOMORROW = MIDNIGHT + 86400
NOON = TOMORROW + 12 * 3600
W_PER_W_M2 = 4


def sunshine(start_s=TOMORROW, hours=12, rig=DOME):
    clear = Climate((Day.CLEAR,))
    return simulate(SITE, start_s, hours * 3600, interval_s=300, rig=rig, climate=clear)


async def play(home, samples, share=1.0):
    """Report the rig, and an inverter that is off at night. Return the last GHI."""
    for sample in samples:
        await home.play(sample)
        await home.shine(round(share * W_PER_W_M2 * sample.ghi) or "unavailable", "W")
    return sample.ghi


def learned(entry):
    return entry.runtime_data.light_sensor.estimator.calibration


def entities(home, entry):
    registered = er.async_entries_for_config_entry(
        er.async_get(home.hass), entry.entry_id
    )
    return {
        each.unique_id.removeprefix(f"{entry.entry_id}_"): each.id
        for each in registered
    }


async def reconfigure(home, entry, source, fields):
    form = await entry.start_reconfigure_flow(home.hass)
    if form["step_id"] == "reconfigure":
        form = await home.submit(form, PAIR | {"other_source": True})
    form = await home.submit(form, {"next_step_id": source})
    assert suggestions(form)["light"] == LIGHT
    await home.submit(form, fields)


@pytest.fixture
async def alone(home):
    """An inverter alone, at noon after a clear morning."""
    entry = await home.add_station(ALONE)
    await play(home, sunshine())
    assert learned(entry).gain_is_known
    return entry


@pytest.fixture
async def both(home):
    """A rig and an inverter, at noon after a clear morning."""
    entry = await home.add_station(ALL, light=LIGHT)
    await play(home, sunshine())
    assert learned(entry).gain_is_known
    return entry


async def test_a_light_alone_learns_as_the_engine_does_in_any_unit(home):
    entry = await home.add_station(ALONE, {"hazy": True})
    replay = LightEstimator(SITE, LightSettings(hazy=True))
    for count, (time_s, _, ghi) in enumerate(sunshine()):
        await home.move_to(time_s)
        lux = round(100 * ghi)
        await home.shine(*((lux, "lx") if count % 2 else (lux / 1000, "klx")))
        replay.observe(time_s, lux)
    assert entry.runtime_data.data.estimate.ghi == pytest.approx(
        replay.estimate(time_s).ghi
    )
    assert home.number("irradiance") == pytest.approx(ghi, rel=0.15)


async def test_a_light_alone_has_all_that_follows_from_the_irradiance(home, alone):
    assert set(entities(home, alone)) == {
        "irradiance", "confidence", "status", "uncertainty", "clear_sky", "dni", "dhi",
        "illuminance", "cloud_coefficient", "irradiation_today", "sunshine_today",
        "sky_condition", "sunny", "reset_calibration",
    }  # fmt: skip
    assert (home.state("status"), home.state("sky_condition")) == ("ok", "clear")
    assert 0 < home.number("confidence") <= 100
    assert home.number("irradiation_today") > 1

    await home.save_surface(alone, name="Roof", tilt=30)
    room = Room(home, alone)
    await install(home.hass, "cover", Cover("Blind", position=80))
    await room.control("blind", "cover.blind")
    await play(home, sunshine(NOON, hours=25))
    assert room.reason("blind").state == "sun_on_window"
    assert float(home.hass.states.get("sensor.roof_irradiance").state) > 800
    assert home.hass.states.get("binary_sensor.roof_needs_shade").state == "on"


@pytest.mark.parametrize("state", ["unavailable", "unknown", "inf", -3, None])
async def test_an_inverter_may_sleep_through_set_up_and_a_restart(home, state, caplog):
    await home.move_to(TOMORROW)
    if state is not None:
        await home.shine(state, "W")
    form = await home.start_flow("light")
    entry = (await home.submit(form, {"light": LIGHT}))["result"]
    await home.restart(entry)
    for _ in range(3):
        await home.wait(3600)
    assert (home.state("status"), home.number("irradiance")) == ("night", 0)
    ours = [each for each in home.hass.states.async_all() if each.entity_id != LIGHT]
    assert [each for each in ours if each.state == "unavailable"] == []
    assert not home.repairs()
    assert "fault" not in caplog.text.replace("default", "")


async def test_a_light_that_is_missing_by_day_is_named_and_logged(home, alone, caplog):
    await home.shine("unavailable", "W")
    for _ in range(4):
        await home.wait(600)
    assert home.state("status") == "light_missing"
    assert home.state("irradiance") == "unavailable"
    assert caplog.text.count("light sensor of Virtual Pyranometer has a fault") == 1


async def test_a_repeated_value_is_a_reading(home, monkeypatch):
    observed = []
    monkeypatch.setattr(LightEstimator, "observe", lambda _, *row: observed.append(row))
    await home.add_station(ALONE)
    for _ in range(3):
        await home.wait(60)
        await home.shine(1.5, "kW")
    assert [value for _, value in observed] == [1500] * 3


async def test_a_wrong_unit_raises_a_repair_that_outlasts_a_restart(home):
    entry = await home.add_station(ALONE)
    await home.shine(3, "kWh")
    await home.shine("unavailable", "kWh")
    await home.restart(entry)
    assert home.complaints() == {LIGHT: "unsupported_unit"}
    await home.shine(3, "kW")
    assert home.complaints() == {}


async def test_what_was_learned_belongs_to_the_sensor(home, hass_storage):
    home.register("light")
    entry = await home.add_station(ALONE)
    await play(home, sunshine())
    before = learned(entry)
    er.async_get(home.hass).async_update_entity(LIGHT, new_entity_id="sensor.roof")
    await home.settle()
    await home.restart(entry)
    assert (entry.data["light"], learned(entry)) == ("sensor.roof", before)

    menu = await entry.start_reconfigure_flow(home.hass)
    form = await home.submit(menu, {"next_step_id": "light"})
    await home.submit(form, {"light": "sensor.other"})
    assert before.gain_is_known
    assert not learned(entry).gain_is_known


async def test_removal_deletes_the_files_of_former_sensors_too(
    home, hass_storage, both
):
    def files():
        return {
            key.partition(both.entry_id)[2]
            for key in hass_storage
            if both.entry_id in key
        }

    await home.press(RESET)
    await reconfigure(home, both, "light", {"light": LIGHT})
    assert files() == {"", ".undo", ".light", ".light.undo"}
    await home.hass.config_entries.async_remove(both.entry_id)
    assert files() == set()


@pytest.mark.parametrize("way", ["reconfigure", "pair"])
async def test_thermometers_can_be_added_and_taken_away(home, alone, way):
    before, calibration = entities(home, alone), learned(alone)
    today = home.number("irradiation_today")
    if way == "pair":
        result = await home.submit(await home.start_pair_flow(alone, "entities"), PAIR)
        assert result["title"] == "Pair 1"
    else:
        await reconfigure(home, alone, "entities", PAIR | {"light": LIGHT})
    assert before.items() < entities(home, alone).items()
    assert learned(alone) == calibration
    assert home.number("irradiation_today") == pytest.approx(today, abs=0.1)
    assert home.number("heat_flux") > 0
    assert home.entity("pair_1_gain" if way == "pair" else "gain") is not None

    if way == "pair":
        home.hass.config_entries.async_remove_subentry(alone, *alone.subentries)
        await home.settle()
    else:
        await reconfigure(home, alone, "light", {"light": LIGHT})
    assert (entities(home, alone), learned(alone)) == (before, calibration)
    devices = dr.async_entries_for_config_entry(dr.async_get(home.hass), alone.entry_id)
    assert len(devices) == 1


@pytest.mark.parametrize(
    ("action", "data"),
    [
        ("calibrate", {"reference": "sensor.pyranometer"}),
        ("import_calibration", {"calibration": CERTIFICATE}),
        ("export_calibration", {}),
        ("undo_calibration", {"pair": "Pair 1"}),
    ],
)
async def test_an_action_for_a_pair_is_refused(home, action, data):
    entry = await home.add_station(ALONE)
    with pytest.raises(ServiceValidationError) as refusal:
        await call(home, entry, action, **data)
    assert refusal.value.translation_key == "needs_thermometers"


async def test_a_reset_of_the_light_can_be_undone_after_a_pair_is_added(home, alone):
    await home.press(RESET)
    await home.restart(alone)
    assert not learned(alone).gain_is_known
    await home.submit(await home.start_pair_flow(alone, "entities"), PAIR)
    await home.press(f"pair_1_{RESET}")
    await call(home, alone, "undo_calibration", pair="Pair 1")
    assert not learned(alone).gain_is_known
    await call(home, alone, "undo_calibration")
    assert learned(alone).gain_is_known
    with pytest.raises(ServiceValidationError) as refusal:
        await call(home, alone, "undo_calibration")
    assert refusal.value.translation_key == "nothing_to_undo"


async def test_one_undo_takes_back_the_reset_of_both(home, both):
    def known():
        return (home.state("gain") != "unknown", learned(both).gain_is_known)

    await home.press(RESET)
    await home.press(CLEAR)
    assert known() == (True, False)
    for expected in ((False, False), (True, True)):
        await home.restart(both)
        await call(home, both, "undo_calibration")
        assert known() == expected


async def test_the_light_can_be_reset_with_the_method_fixed(home):
    entry = await home.add_station(options=PLAIN, light=LIGHT)
    await play(home, sunshine())
    await home.press(RESET)
    assert not learned(entry).gain_is_known
    await call(home, entry, "undo_calibration")
    assert learned(entry).gain_is_known


@pytest.mark.parametrize(
    ("status", "share", "rig"),
    [
        ("light_covered", 0.03, DOME),
        ("absorber_covered", 1, replace(DOME, absorptance=0.15)),
    ],
)
async def test_a_repair_names_the_one_that_is_covered(home, both, status, share, rig):
    await play(home, sunshine(NOON, hours=24))
    ghi = await play(home, sunshine(NOON + 86400, hours=3, rig=rig), share)
    assert home.state("status") == status
    assert home.number("irradiance") == pytest.approx(ghi, rel=0.2)
    await home.move_to(NOON + 1.5 * 86400)
    assert home.complaints() == {LIGHT: status}
    diagnostics = await async_get_config_entry_diagnostics(home.hass, both)
    assert diagnostics["light"]["suspect"] == status
    await home.press(RESET)
    assert home.complaints() == {}


async def test_a_sensor_that_sees_a_lamp_raises_a_repair(home):
    entry = await home.add_station(ALONE)
    noise = Random(0)
    for time_s, _, ghi in sunshine(hours=84):
        await home.move_to(time_s)
        await home.shine(round(noise.gauss(300, 3) + ghi / 10))
    assert home.state("status") == "poor_light"
    await home.restart(entry)
    assert home.complaints() == {LIGHT: "poor_light"}
    await home.hass.config_entries.async_unload(entry.entry_id)
    assert home.complaints() == {}


async def test_diagnostics_have_the_light_but_not_the_place(home, alone):
    report = await async_get_config_entry_diagnostics(home.hass, alone)
    light = report["light"]
    assert light["sources"]["light"]["unit"] == "W"
    assert light["calibration"]["gain_w_m2k"] == learned(alone).gain_w_m2k
    assert report["station"]["status"] == "ok"
    assert light["estimate"]["sun_elevation_deg"] == "**REDACTED**"


@pytest.mark.parametrize("flicker_w_m2", [3, 200])
async def test_a_fast_sensor_is_written_rarely(home, alone, flicker_w_m2):
    noise = Random(0)

    async def stream(seconds):
        for _ in range(seconds):
            await home.wait(1)
            ghi = 600 + noise.uniform(-flicker_w_m2, flicker_w_m2)
            await home.shine(round(W_PER_W_M2 * ghi), "W")

    await stream(100)
    events = async_capture_events(home.hass, EVENT_STATE_CHANGED)
    await stream(300)
    writes = Counter(
        e.data["entity_id"] for e in events if DOMAIN in e.data["entity_id"]
    )
    assert 0 < max(writes.values()) <= 300 / 10


async def test_a_fast_sensor_shows_a_cloud_at_once(home, alone):
    for ghi in [900] * 100 + [300]:
        await home.wait(1)
        await home.shine(W_PER_W_M2 * ghi, "W")
    assert home.number("irradiance") == pytest.approx(300, rel=0.2)
