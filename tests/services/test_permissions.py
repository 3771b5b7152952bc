"""Who may use which action."""

from homeassistant.core import Context
from homeassistant.exceptions import Unauthorized
import pytest

from custom_components.virtual_pyranometer.const import DOMAIN
from tests.common import ROOT

FILE = (ROOT / "tests/samples/calibration_rig_1.json").read_text()
FOR_ADMINISTRATORS = {
    "calibrate": {"reference": "sensor.borrowed"},
    "undo_calibration": {},
    "export_calibration": {},
    "import_calibration": {"calibration": FILE.replace("600", "700")},
}
FOR_BLUEPRINTS = {"control_blind": "cover.a", "control_thermostat": "climate.a"}
FOR_EVERYONE = {"compare_orientations": {"month": 6}, "get_report": {}}


async def act(home, entry, user, action, fields):
    return await home.hass.services.async_call(
        DOMAIN,
        action,
        {"config_entry_id": entry.entry_id, **fields},
        blocking=True,
        context=Context(user_id=user.id),
        return_response=action in ("export_calibration", *FOR_EVERYONE),
    )


@pytest.fixture
async def resident(hass, hass_owner_user):
    """A user who may control every entity, but is no administrator."""
    return await hass.auth.async_create_user("Resident", group_ids=["system-users"])


async def test_every_action_is_accounted_for(home, hass):
    await home.add_station()
    actions = hass.services.async_services_for_domain(DOMAIN)
    assert set(actions) == {
        *FOR_ADMINISTRATORS,
        *FOR_BLUEPRINTS,
        *FOR_EVERYONE,
        "resume_control",
    }


@pytest.mark.parametrize("action", FOR_ADMINISTRATORS)
async def test_a_calibration_is_for_administrators(
    home, hass_admin_user, resident, action
):
    entry = await home.add_station()
    await act(home, entry, hass_admin_user, "import_calibration", {"calibration": FILE})
    before = await act(home, entry, hass_admin_user, "export_calibration", {})
    with pytest.raises(Unauthorized):
        await act(home, entry, resident, action, FOR_ADMINISTRATORS[action])
    assert await act(home, entry, hass_admin_user, "export_calibration", {}) == before


@pytest.mark.parametrize("action", FOR_EVERYONE)
async def test_the_rest_is_for_everyone(home, resident, action):
    entry = await home.add_station()
    assert await act(home, entry, resident, action, FOR_EVERYONE[action])


@pytest.mark.parametrize(("action", "device"), FOR_BLUEPRINTS.items())
async def test_only_an_administrator_may_hand_over_a_device(
    home, resident, action, device
):
    await home.add_station()
    sensors = {"irradiance": "sensor.a", "confidence": "sensor.b"}
    settings = sensors | {action.removeprefix("control_"): device}
    with pytest.raises(Unauthorized):
        await home.hass.services.async_call(
            DOMAIN,
            action,
            {"automation": "automation.a", "settings": settings},
            blocking=True,
            context=Context(user_id=resident.id),
        )
