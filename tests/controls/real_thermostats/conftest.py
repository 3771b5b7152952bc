from homeassistant.core import callback
from homeassistant.helpers import device_registry as dr, entity_registry as er
from homeassistant.helpers.event import async_track_state_change_event
import pytest

from .bench import STUDY

REASON = "sensor.study_reason"


def _leave_out_the_area(hass):
    """Netatmo and tado suggest an area, which then becomes part of each entity id."""
    entities = er.async_get(hass)
    if entity := entities.async_get("climate.study_study"):
        dr.async_get(hass).async_update_device(entity.device_id, area_id=None)
        entities.async_update_entity(entity.entity_id, new_entity_id=STUDY)


@pytest.fixture
async def start(room, monkeypatch, request):
    """Return a function that connects a bench, and puts it under control."""
    hass, domains = room.hass, []

    async def run(bench, units="metric", **fields):
        await hass.config.async_update(unit_system=units)
        if bench.domain == "mqtt":
            bench.paho = request.getfixturevalue("mqtt_client_mock")
        domains.append(bench.domain)
        await bench.connect(hass, monkeypatch)
        await room.home.settle()
        _leave_out_the_area(hass)
        await room.home.settle()
        assert er.async_get(hass).async_get(STUDY).platform == bench.domain
        await room.control("thermostat", STUDY, **fields)
        assert room.reason("study")
        return bench

    yield run
    for domain in domains:
        for entry in hass.config_entries.async_entries(domain):
            await hass.config_entries.async_unload(entry.entry_id)


@pytest.fixture
async def reasons(room):
    """Every reason that the study has shown."""
    shown = set()

    @callback
    def note(event):
        if state := event.data["new_state"]:
            shown.add(state.state)

    async_track_state_change_event(room.hass, REASON, note)
    return shown
