"""Taking back a press of either button, and who may change a calibration."""

import json

from homeassistant.core import Context
from homeassistant.exceptions import ServiceValidationError, Unauthorized
import pytest

from custom_components.virtual_pyranometer.const import DOMAIN
from tests.common import ROOT

from .test_calibration_manager import press

CLEAR, RESET = "the_sky_is_clear_now", "reset_calibration"
CERTIFICATE = json.loads((ROOT / "tests/samples/calibration_rig_1.json").read_text())


@pytest.fixture
async def entry(home):
    await home.report(reference=15, flux=30)
    return await home.add_station()


async def call(home, entry, action, context=None, **data):
    await home.hass.services.async_call(
        DOMAIN,
        action,
        {"config_entry_id": entry.entry_id, **data},
        blocking=True,
        context=context,
        return_response=action == "export_calibration",
    )
    await home.settle()


async def reload(home, entry):
    await home.hass.config_entries.async_reload(entry.entry_id)
    await home.settle()


async def test_each_change_is_taken_back_in_turn_across_restarts(home, entry):
    gains = [home.state("gain")]
    await press(home, CLEAR)
    gains.append(home.state("gain"))
    await call(home, entry, "import_calibration", calibration=CERTIFICATE)
    gains.append(home.state("gain"))
    assert len(set(gains)) == 3
    await press(home, RESET)
    assert home.state("gain") == "unknown"

    for gain in reversed(gains):
        await reload(home, entry)
        await call(home, entry, "undo_calibration")
        assert home.state("gain") == gain
        await reload(home, entry)
        assert home.state("gain") == gain
    with pytest.raises(ServiceValidationError) as refusal:
        await call(home, entry, "undo_calibration")
    assert refusal.value.translation_key == "nothing_to_undo"


async def test_an_undone_press_does_not_come_back_with_the_next_fit(home, entry):
    await press(home, CLEAR)
    await call(home, entry, "undo_calibration")
    await home.hold(900, reference=15, flux=30)
    assert (home.state("status"), home.state("gain")) == ("learning", "unknown")


async def test_an_undone_reset_keeps_the_readings_from_before_and_after(home, entry):
    def times_s():
        state = entry.runtime_data.pairs[0].estimator.learned_state()
        return [each.time_s for each in state.summary.entries]

    await home.hold(1200, reference=15, flux=30)
    before = times_s()
    await press(home, RESET)
    await home.hold(1200, reference=15, flux=30)
    after = times_s()
    await call(home, entry, "undo_calibration")
    assert min(len(before), len(after)) >= 3
    assert times_s() == before + after


async def test_a_refused_press_changes_nothing(home, entry):
    await press(home, CLEAR)
    gain = home.state("gain")
    await home.hold(600, reference=15, flux=19)
    with pytest.raises(ServiceValidationError) as refusal:
        await press(home, CLEAR)
    assert (refusal.value.translation_key, home.state("gain")) == ("was_brighter", gain)
    await call(home, entry, "undo_calibration")
    assert home.state("gain") == "unknown"


@pytest.mark.parametrize(
    "path", sorted((ROOT / "tests/samples").glob("undo_store_*")), ids=lambda p: p.stem
)
async def test_every_released_log_opens(home, hass, hass_storage, entry, path):
    await hass.config_entries.async_unload(entry.entry_id)
    sample = hass_storage[f"{DOMAIN}.{entry.entry_id}.undo"] = json.loads(
        path.read_text()
    )
    await hass.config_entries.async_setup(entry.entry_id)
    await call(home, entry, "undo_calibration")
    stored = sample["data"]["changes"][-1]["learned"]["calibration"]
    assert home.number("gain") == round(stored["gain_w_m2k"], 1)


async def test_removal_deletes_the_log(home, hass, hass_storage, entry):
    await press(home, CLEAR)
    await press(home, RESET)
    assert f"{DOMAIN}.{entry.entry_id}.undo" in hass_storage
    await hass.config_entries.async_remove(entry.entry_id)
    assert not [key for key in hass_storage if key.startswith(DOMAIN)]


async def test_only_an_administrator_may_change_or_export(
    home, hass, entry, hass_read_only_user, hass_admin_user
):
    users = [await hass.auth.async_get_group("system-users")]
    hass_read_only_user.groups = users  # May control every entity, but is no admin.
    hass_read_only_user.invalidate_cache()
    user, admin = (
        Context(user_id=u.id) for u in (hass_read_only_user, hass_admin_user)
    )
    await call(home, entry, "import_calibration", admin, calibration=CERTIFICATE)
    gain = home.number("gain")

    for action, data in {
        "calibrate": {"reference": "sensor.pyranometer"},
        "undo_calibration": {},
        "export_calibration": {},
        "import_calibration": {"calibration": CERTIFICATE},
    }.items():
        with pytest.raises(Unauthorized):
            await call(home, entry, action, user, **data)
    for button in (CLEAR, RESET):
        with pytest.raises(Unauthorized):
            await press(home, button, user)
    assert home.number("gain") == gain
    await press(home, RESET, admin)
    assert home.state("gain") == "unknown"


async def test_a_certificate_that_is_older_than_the_log_is_taken_back(
    home, entry, hass_storage
):
    await call(home, entry, "import_calibration", calibration=CERTIFICATE)
    del hass_storage[f"{DOMAIN}.{entry.entry_id}.undo"]
    await reload(home, entry)
    assert home.state("gain") != "unknown"
    await call(home, entry, "undo_calibration")
    assert home.state("gain") == "unknown"
