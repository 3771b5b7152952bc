"""Entity ids stay as documented in English, and nothing depends on them."""

from unittest.mock import patch

from homeassistant.helpers import entity_registry as er, translation
from homeassistant.setup import async_setup_component
from pytest_homeassistant_custom_component.common import async_mock_service

from custom_components.virtual_pyranometer.const import DOMAIN
from tests.home import ALL, PLAIN

RELEASED = """absorber_azimuth absorber_tilt air_density baseline clear_sky
cloud_coefficient confidence diffuse_light_dhi direct_light_dni enthalpy gain heat_flux
illuminance irradiance irradiation_today lag last_calibration offset reactive_estimate
reset_calibration season sky_condition spread status sunny sunshine_today
temperature_difference the_sky_is_clear_now uncertainty"""
GERMAN = {
    "sensor": {
        "gain": {"name": "Faktor"},
        "confidence": {"name": "Vertrauen"},
        "irradiance": {"name": "Strahlung"},
        "surface_irradiance": {"name": "Strahlung"},
        "blind_reason": {"name": "Grund"},
    },
    "binary_sensor": {"needs_shade": {"name": "Braucht Schatten"}},
    "switch": {"sun_control": {"name": "Sonnensteuerung"}},
}


async def test_a_new_station_gets_the_released_ids(home, hass):
    entry = await home.add_station(ALL)
    other = {"reference_temperature": "sensor.a", "flux_temperature": "sensor.b"}
    await home.submit(await home.start_pair_flow(entry, "entities"), other)
    entities = er.async_entries_for_config_entry(er.async_get(hass), entry.entry_id)
    ids = {each.entity_id.partition(".virtual_pyranometer_")[2] for each in entities}
    assert {id_ for id_ in ids if not id_.startswith("pair_")} == set(RELEASED.split())
    assert {"pair_2_gain", "pair_2_lag", "pair_2_irradiance"} <= ids


async def test_a_german_station_moves_a_blind_and_fires_a_trigger(home, hass):
    load = translation._load_translations_files_by_language  # noqa: SLF001

    def with_german(files):
        loaded = load(files)
        if DOMAIN in files.get("de", {}):
            loaded["de"][DOMAIN] = {"entity": GERMAN}
        return loaded

    with patch.object(translation, load.__name__, with_german):
        await hass.config.async_update(language="de")
        await home.report(reference=15, flux=15)
        entry = await home.add_station(options=PLAIN)
    assert home.entity("faktor")
    await home.save_surface(entry, name="Flur", kind="window")
    closed = async_mock_service(hass, "cover", "close_cover")
    fired = async_mock_service(hass, "test", "fire")
    hass.states.async_set("cover.rollo", "open", {"supported_features": 3})
    form = await hass.config_entries.subentries.async_init(
        (entry.entry_id, "blind"), context={"source": "user"}
    )
    await home.submit(
        form, {"blind": "cover.rollo", "window": next(iter(entry.subentries))}
    )
    target = {"entity_id": "binary_sensor.flur_braucht_schatten"}
    automation = {
        "triggers": {"trigger": f"{DOMAIN}.shade_needed", "target": target},
        "conditions": {"condition": f"{DOMAIN}.is_shade_needed", "target": target},
        "actions": {"action": "test.fire"},
    }
    await async_setup_component(hass, "automation", {"automation": automation})
    await home.hold(420, reference=15, flux=33)
    assert (len(closed), len(fired)) == (1, 1)
    assert hass.states.get("switch.rollo_sonnensteuerung").state == "on"
