from dataclasses import replace
import json
from pathlib import Path

from homeassistant.const import (
    EVENT_HOMEASSISTANT_FINAL_WRITE,
    EVENT_HOMEASSISTANT_STOP,
)
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import entity_registry as er, issue_registry as ir
from homeassistant.helpers.storage import Store
import pytest

from custom_components.virtual_pyranometer.const import DOMAIN
from custom_components.virtual_pyranometer.engine import Estimator, Settings
from custom_components.virtual_pyranometer.repairs import async_create_fix_flow
from devtools.simulator import DOME, Climate, Day, simulate
from tests.common import MIDNIGHT, NOON, ROOT, SITE
from tests.home import ALL, PAIR

TOMORROW = MIDNIGHT + 86400


def morning():
    climate = Climate((Day.FAIR,))
    return simulate(SITE, TOMORROW, 12 * 3600, interval_s=180, climate=climate)


async def press(home, key, context=None):
    entity_id = f"button.virtual_pyranometer_{key}"
    await home.hass.services.async_call(
        "button", "press", {"entity_id": entity_id}, blocking=True, context=context
    )
    await home.settle()


@pytest.fixture
async def confirmed(home):
    """A station that was told that the sky is clear."""
    await home.report(reference=15, flux=30)
    entry = await home.add_station()
    await press(home, "the_sky_is_clear_now")
    await home.wait(1)
    return entry


async def test_it_learns_as_replay_does_with_few_writes(home, hass_storage):
    entry = await home.add_station(ALL)
    replay, writes = Estimator(SITE, Settings()), set()
    assert home.state("gain") == home.state("last_calibration") == "unknown"
    for sample in morning():
        await home.play(sample)
        for channel, value in sample.readings.items():
            replay.observe(channel, sample.time_s, value)
        expected = replay.estimate(sample.time_s).ghi
        assert entry.runtime_data.data.estimate.ghi == expected
        assert home.number("irradiance") == pytest.approx(expected, abs=1.05)
        writes.add(str(hass_storage.get(f"{DOMAIN}.{entry.entry_id}")))
    assert home.state("status") == "ok"
    assert home.number("gain") == round(replay.calibration.gain_w_m2k, 1)
    assert home.number("offset") == round(replay.calibration.offset_k, 2)
    assert home.state("last_calibration").startswith("2026-06-22T")
    assert 2 <= len(writes) <= 5


async def test_a_clear_sky_calibrates_at_once(home, confirmed):
    assert home.state("status") == "ok"
    assert home.number("irradiance") == pytest.approx(
        confirmed.runtime_data.data.estimate.clear_sky, rel=0.02
    )
    # The gain is stated at 10 K, and the heat loss grows by 0.6 % a kelvin.
    assert home.number("gain") == pytest.approx(950 / 15 / 1.03, rel=0.05)


@pytest.mark.parametrize(
    ("cause", "readings", "options", "time_s"),
    [
        ("sun_too_low", {"flux": 30}, {}, TOMORROW),
        ("absorber_cold", {"flux": 15.2}, {}, NOON),
        ("no_readings", {"flux": "unavailable"}, {}, NOON),
        ("gain_is_set", {"flux": 30}, {"gain": 50}, NOON),
    ],
)
async def test_a_useless_moment_is_refused(home, cause, readings, options, time_s):
    await home.move_to(time_s)
    await home.report(reference=15, **readings)
    await home.add_station(options=options)
    with pytest.raises(ServiceValidationError) as refusal:
        await press(home, "the_sky_is_clear_now")
    assert refusal.value.translation_key == cause
    assert home.state("last_calibration") == "unknown"


async def test_what_was_learned_survives_a_reload_and_a_rename(home, hass):
    registry = er.async_get(hass)
    registry.async_get_or_create("sensor", "test", "1", suggested_object_id="flux")
    await home.report(reference=15, flux=30)
    await home.add_station()
    await press(home, "the_sky_is_clear_now")
    gain = home.number("gain")
    registry.async_update_entity("sensor.flux", new_entity_id="sensor.black")
    await home.settle()
    assert home.number("gain") == gain


async def test_a_shutdown_writes_what_is_pending(home, hass, hass_storage, confirmed):
    for flux in (30.1, 30.2, 30.3):
        await home.wait(200)
        await home.report(reference=15, flux=flux)
    key = f"{DOMAIN}.{confirmed.entry_id}"
    assert not hass_storage[key]["data"]["memory"]["entries"]
    hass.bus.async_fire(EVENT_HOMEASSISTANT_STOP)
    hass.bus.async_fire(EVENT_HOMEASSISTANT_FINAL_WRITE)
    await home.settle()
    assert hass_storage[key]["data"]["memory"]["entries"]


async def test_method_fixed_keeps_what_was_learned(home, hass, confirmed):
    gain = home.state("gain")
    for method, expected in (("fixed", "unavailable"), ("adaptive", gain)):
        hass.config_entries.async_update_entry(confirmed, options={"method": method})
        await hass.config_entries.async_reload(confirmed.entry_id)
        assert home.state("gain") == expected


async def test_reset_forgets_for_good(home, hass, confirmed):
    await press(home, "reset_calibration")
    await hass.config_entries.async_reload(confirmed.entry_id)
    assert (home.state("status"), home.state("gain")) == ("learning", "unknown")


async def test_another_sensor_starts_afresh(home, hass, confirmed):
    data = {**confirmed.data, "flux_temperature": "sensor.other"}
    hass.config_entries.async_update_entry(confirmed, data=data)
    await hass.config_entries.async_reload(confirmed.entry_id)
    assert home.state("gain") == "unknown"


async def test_removal_deletes_the_store(hass, hass_storage, confirmed):
    assert f"{DOMAIN}.{confirmed.entry_id}" in hass_storage
    await hass.config_entries.async_remove(confirmed.entry_id)
    assert f"{DOMAIN}.{confirmed.entry_id}" not in hass_storage


@pytest.mark.parametrize(("version", "tilt"), [(1, 0), (2, 35), (3, 35)])
async def test_every_released_store_opens(
    home, hass, hass_storage, confirmed, version, tilt
):
    await hass.config_entries.async_unload(confirmed.entry_id)
    sample = json.loads((ROOT / f"tests/samples/store_{version}.json").read_text())
    hass_storage[f"{DOMAIN}.{confirmed.entry_id}"] = sample
    await hass.config_entries.async_setup(confirmed.entry_id)
    stored = sample["data"]["memory"]
    memory = confirmed.runtime_data.pairs[0].estimator.learned_state()
    assert home.number("gain") == round(stored["calibration"]["gain_w_m2k"], 1)
    assert home.number("absorber_tilt") == tilt
    assert len(memory.summary.entries) == len(stored["entries"])
    assert len(memory.summary.decays) == len(stored["decays"])


@pytest.mark.parametrize("damage", [{"data": [1]}, {"data": {"owner": 1}}])
async def test_a_damaged_store_is_set_aside(
    home, hass, hass_storage, confirmed, damage, tmp_path, caplog
):
    await hass.config_entries.async_unload(confirmed.entry_id)
    hass.config.config_dir = str(tmp_path)
    key = f"{DOMAIN}.{confirmed.entry_id}"
    hass_storage[key] |= damage
    path = Path(Store(hass, 1, key).path)
    path.parent.mkdir()
    await hass.async_add_executor_job(path.write_text, "the damaged file")

    await hass.config_entries.async_setup(confirmed.entry_id)
    assert home.state("status") == "learning"
    assert [file.read_text() for file in path.parent.glob("*.damaged.*")] == [
        "the damaged file"
    ]
    assert "learned anew" in caplog.text


async def test_swapped_sensors_raise_a_repair_that_swaps_them(home, hass):
    entry = await home.add_station(
        dict(zip(PAIR, reversed(PAIR.values()), strict=True))
    )
    for sample in morning():
        await home.play(sample)
    issue_id = f"{entry.entry_id}_sensors_swapped"
    issue = ir.async_get(hass).async_get_issue(DOMAIN, issue_id)
    assert issue.is_fixable

    flow = await async_create_fix_flow(hass, issue_id, issue.data)
    flow.hass = hass
    assert (await flow.async_step_init({"issue_id": issue_id}))["step_id"] == "confirm"
    await flow.async_step_confirm({})
    await home.settle()
    assert PAIR.items() <= entry.data.items()
    assert home.state("status") == "learning"
    assert ir.async_get(hass).async_get_issue(DOMAIN, issue_id) is None


async def test_the_repair_for_a_swap_comes_soon_and_stays_until_it_is_mended(
    home, hass
):
    await home.report(reference=35, flux=15)
    entry = await home.add_station()
    await home.hold(720, reference=35, flux=15)
    issue_id = f"{entry.entry_id}_sensors_swapped"
    assert list(home.repairs()) == [issue_id]

    await home.move_to(TOMORROW)
    await home.report(reference=12, flux=12)
    await hass.config_entries.async_reload(entry.entry_id)
    assert list(home.repairs()) == [issue_id]

    await home.move_to(NOON + 86400)
    await home.hold(900, reference=15, flux=35)
    assert not home.repairs()


async def test_a_poor_absorber_raises_a_repair_until_it_is_reset(home):
    entry = await home.add_station(ALL)
    weak, clear = replace(DOME, absorptance=0.1), Climate((Day.CLEAR,))
    for sample in simulate(
        SITE, TOMORROW, 2.5 * 86400, interval_s=300, rig=weak, climate=clear
    ):
        await home.play(sample)
    assert home.state("status") == "poor_absorber"
    issue = home.repairs()[f"{entry.entry_id}_poor_absorber"]
    assert (issue.translation_key, issue.is_fixable) == ("poor_absorber", False)
    await press(home, "reset_calibration")
    assert not home.repairs()


@pytest.mark.parametrize("setting", ["hazy", "guide_build"])
async def test_haze_and_the_guides_build_reach_the_estimator(home, setting):
    def replayed(**settings):
        replay = Estimator(SITE, Settings(**settings))
        for sample in morning():
            for channel, value in sample.readings.items():
                replay.observe(channel, sample.time_s, value)
            yield replay.estimate(sample.time_s).ghi

    form = await home.start_flow("entities")
    fields = ALL | {"guide_build": setting == "guide_build"}
    entry = (await home.submit(form, fields))["result"]
    options = home.hass.config_entries.options
    form = await options.async_init(entry.entry_id)
    await options.async_configure(form["flow_id"], {"hazy": setting == "hazy"})
    await home.settle()
    shown = []
    for sample in morning():
        await home.play(sample)
        shown.append(entry.runtime_data.data.estimate.ghi)
    assert shown == list(replayed(**{setting: True})) != list(replayed())
