"""Flat windows, which get exactly the GHI that a test asks for."""

from homeassistant.helpers import entity_registry as er

from tests.home import PLAIN

HALL = "binary_sensor.hall_needs_shade"
AT_ONCE = {"on_delay": 0, "off_delay": 0}


async def shine(home, ghi, seconds=0):
    flux = "unavailable" if ghi is None else 15 + ghi / 50
    await home.hold(seconds, step_s=30, reference=15, flux=flux)


async def add_hall(home, ghi=100, **rule):
    await shine(home, ghi)
    station = await home.add_station(options=PLAIN)
    await home.save_surface(station, name="Hall", tilt=0, shade_rule=rule)
    return station


def device_of(hass, entity_id):
    return er.async_get(hass).async_get(entity_id).device_id
