"""An open report hears of all that changes it."""

import pytest

from custom_components.virtual_pyranometer.const import DOMAIN
from tests.services.test_calibration import FILE, act


@pytest.fixture
async def client(home, hass_ws_client):
    token = await home.hass.auth.async_create_refresh_token(
        await home.hass.auth.async_create_user("Guest"), "http://127.0.0.1/"
    )
    await home.report(reference=15, flux=35)
    await home.add_station()
    return await hass_ws_client(
        home.hass, home.hass.auth.async_create_access_token(token)
    )


async def follow(client, entry_id):
    await client.send_json_auto_id(
        {"type": f"{DOMAIN}/follow_report", "config_entry_id": entry_id}
    )
    return await client.receive_json()


async def has_news(client):
    await client.send_json_auto_id({"type": "ping"})
    events = 0
    while (await client.receive_json())["type"] != "pong":
        events += 1
    return events > 0


async def test_it_hears_of_a_calibration_an_undo_and_a_fault(home, client):
    (entry,) = home.hass.config_entries.async_entries(DOMAIN)
    subscription = (await follow(client, entry.entry_id))["id"]
    await home.report(flux=35.2)
    assert not await has_news(client)

    await act(home, entry, "import_calibration", calibration=FILE)
    assert await has_news(client)
    await act(home, entry, "undo_calibration")
    assert await has_news(client)
    await home.reload(entry)
    assert await has_news(client)
    await home.report(flux="unavailable")
    assert await has_news(client)

    await client.send_json_auto_id(
        {"type": "unsubscribe_events", "subscription": subscription}
    )
    assert (await client.receive_json())["success"]
    await home.report(flux=35)
    await home.reload(entry)
    assert not await has_news(client)


async def test_only_a_station_can_be_followed(client):
    assert (await follow(client, "nothing"))["error"]["code"] == "not_found"
