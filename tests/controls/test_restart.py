"""A restart or a reload moves nothing, also while a sensor is late."""

import pytest

from .devices import Cover, Thermostat, install

AT_ONCE = {"close_delay": 0, "open_delay": 0, "minimum_hold": 0}


@pytest.fixture(params=["restart", "reload"])
def again(request, room):
    async def run():
        if request.param == "restart":
            await room.restart(after_s=60)
        else:
            await room.home.reload(room.entry)

    return run


async def test_a_blind_with_two_windows(room, again):
    cover = Cover("Blind")
    await install(room.hass, "cover", cover)
    await room.home.save_surface(room.entry, name="Floor", tilt=180, azimuth=0)
    for window in list(room.entry.subentries)[::-1]:  # The dark one comes first.
        await room.control("blind", "cover.blind", window=window, tuning=AT_ONCE)
    await room.shine(600, 5)
    await again()
    await room.shine(600, 5)
    assert cover.commands == [0]


@pytest.mark.parametrize(("wind", "commands"), [(5, [100]), ("unknown", [100, 0])])
async def test_an_awning_whose_wind_sensor_is_late(room, again, wind, commands):
    cover = Cover("Awning", kind="awning", position=0)
    await install(room.hass, "cover", cover)
    await room.home.report(wind=5)
    await room.control("blind", "cover.awning", safety={"wind": "sensor.wind"})
    await room.shine(600, 5)
    await room.hass.config_entries.async_unload(room.entry.entry_id)
    room.hass.states.async_remove("sensor.wind")
    await again()
    await room.shine(600, 5)
    assert cover.commands == [100]
    await room.home.report(wind=wind)
    await room.shine(600, 2)
    assert cover.commands == commands


@pytest.mark.parametrize(("flux", "commands"), [(27, [20]), ("unknown", [20, 21])])
async def test_a_thermostat_without_a_delay(room, again, flux, commands):
    valve = Thermostat("Valve")
    await install(room.hass, "climate", valve)
    await room.control("thermostat", "climate.valve", tuning={"delay": 0})
    await room.shine(600, 2)
    await room.hass.config_entries.async_unload(room.entry.entry_id)
    await room.home.report(flux="unavailable")
    await again()
    await room.home.hold(300)
    assert valve.commands == [20]
    await room.home.hold(120, reference=15, flux=flux)
    assert valve.commands == commands
