"""An entity that is gone is named, and its repair leads to the form that has it."""

from homeassistant.helpers import entity_registry as er
import pytest

from tests.common import MIDNIGHT
from tests.home import ALONE, LIGHT, PAIR, PLAIN, suggestions
from tests.test_translations import TEXT

LOST = "sensor.lost"
PANEL = {"name": "Roof", "kind": "panel"}


async def in_the_station(home, entry):
    form = await entry.start_reconfigure_flow(home.hass)
    await home.submit(form, fields := PAIR | {"light": LOST})
    return [fields], "light", "reconfigure"


async def in_a_pair(home, entry):
    home.hass.states.async_set(LOST, "20", {"unit_of_measurement": "°C"})
    form = await home.start_pair_flow(entry, "entities")
    await home.submit(form, fields := PAIR | {"flux_temperature": LOST})
    return [fields], "flux_temperature", "entities"


async def in_a_panel(home, entry):
    form = await home.save_surface(entry, **PANEL)
    await home.submit(form, fields := {"peak_power": 4000, "power_sensor": LOST})
    return [PANEL, fields], "power_sensor", "reconfigure"


async def in_a_blind(home, entry):
    home.hass.states.async_set("cover.hall", "open", {"supported_features": 15})
    await home.save_surface(entry, name="Hall")
    fields = {"blind": "cover.hall", "safety": {"wind": LOST}}
    await home.submit(await home.start_subentry_flow(entry, "blind"), fields)
    return [fields], "safety", "reconfigure"


def appear(home):
    home.hass.states.async_set(LOST, "20", {"unit_of_measurement": "W"})


@pytest.fixture
async def entry(home):
    await home.report(reference=15, flux=25)
    return await home.add_station(options=PLAIN)


@pytest.mark.parametrize("way", ["removed", "disabled", "without a unique id"])
@pytest.mark.parametrize("choose", [in_the_station, in_a_pair, in_a_panel, in_a_blind])
async def test_it_is_named_and_its_form_refuses_it(home, hass, entry, choose, way):
    registry = er.async_get(hass)
    if way != "without a unique id":
        home.register("lost")
    appear(home)
    answers, field, step_id = await choose(home, entry)
    assert not home.repairs()

    if way == "removed":
        registry.async_remove(LOST)
    elif way == "disabled":
        registry.async_update_entity(LOST, disabled_by=er.RegistryEntryDisabler.USER)
    hass.states.async_remove(LOST)
    await home.settle()
    key = "source_disabled" if way == "disabled" else "source_removed"
    assert home.complaints() == {LOST: key}
    await home.restart(entry)

    result = await home.answer_repair(await home.open_repair(key))
    kind, flow_id = result["next_flow"]
    flows = hass.config_entries
    form = (flows.flow if kind == "config_flow" else flows.subentries).async_get(
        flow_id
    )
    assert form["step_id"] == step_id
    for answer in answers:
        form = await home.submit(form, answer)
    assert form["errors"] == {field: key, "base": "see_below"}
    assert form["description_placeholders"]["entity_id"] == LOST
    assert home.complaints() == {LOST: key}

    if way == "disabled":
        registry.async_update_entity(LOST, disabled_by=None)
    else:
        hass.states.async_set(LOST, "unavailable")
    await home.settle()
    assert not home.repairs()


async def test_it_goes_when_the_panel_does_without(home, hass, entry):
    appear(home)
    await in_a_panel(home, entry)
    hass.states.async_remove(LOST)
    form = await home.save_surface(entry, *entry.subentries, **PANEL)
    assert home.complaints() == {LOST: "source_removed"}
    await home.submit(form, {"peak_power": 4000})
    assert not home.repairs()


async def test_each_of_several_has_a_title_of_its_own(home, hass, entry):
    alarms = ["binary_sensor.rain", "binary_sensor.hail"]
    for each in alarms:
        hass.states.async_set(each, "off")
    hass.states.async_set("cover.hall", "open", {"supported_features": 15})
    await home.save_surface(entry, name="Hall")
    fields = {"blind": "cover.hall", "safety": {"retract_while": alarms}}
    await home.submit(await home.start_subentry_flow(entry, "blind"), fields)
    gone = [*alarms, *PAIR.values(), "cover.hall"]
    for each in gone:
        hass.states.async_remove(each)
    await home.settle()
    title = TEXT["issues"]["source_removed"]["title"]
    titles = {
        title.format(**x.translation_placeholders) for x in home.repairs().values()
    }
    assert (set(home.complaints()), len(titles)) == (set(gone), len(gone))


async def test_one_that_never_appears_gets_a_quarter_of_an_hour(home):
    await home.report(reference=15)
    await home.add_station()
    await home.wait(14 * 60)
    assert not home.repairs()
    await home.wait(2 * 60)
    assert home.complaints() == {"sensor.flux": "source_removed"}


async def test_an_inverter_gets_until_the_sun_is_well_up(home):
    await home.move_to(MIDNIGHT + 86400)
    await home.add_station(ALONE)
    await home.wait(5 * 3600)  # The sun rises at about 04:15 UTC.
    assert not home.repairs()
    await home.wait(2 * 3600)
    assert home.complaints() == {LIGHT: "source_removed"}
    result = await home.answer_repair(await home.open_repair("source_removed"))
    form = await home.hass.config_entries.flow.async_configure(result["next_flow"][1])
    assert (form["step_id"], suggestions(form)["light"]) == ("light", LIGHT)


@pytest.mark.parametrize("has_another", [True, False])
async def test_a_blind_without_a_window_leads_to_its_form(home, entry, has_another):
    appear(home)
    await in_a_blind(home, entry)
    if has_another:
        await home.save_surface(entry, name="Loft")
    home.hass.config_entries.async_remove_subentry(entry, next(iter(entry.subentries)))
    await home.settle()
    result = await home.answer_repair(await home.open_repair("window_removed"))
    assert result["reason"] == ("form_opened" if has_another else "no_window")
    assert result["reason"] in TEXT["issues"]["window_removed"]["fix_flow"]["abort"]


@pytest.mark.parametrize("meanwhile", ["swapped", "rebuilt", "removed"])
async def test_a_swap_that_was_left_open_changes_nothing(home, hass, meanwhile):
    entry = await home.add_station()
    await home.hold(720, reference=35, flux=15)
    late = await home.open_repair("sensors_swapped")
    if meanwhile == "swapped":
        await home.answer_repair(await home.open_repair("sensors_swapped"))
        assert entry.data["flux_temperature"] == "sensor.reference"
    elif meanwhile == "rebuilt":
        await home.press("reset_calibration")
    else:
        await hass.config_entries.async_remove(entry.entry_id)
    before = entry.data
    result = await home.answer_repair(late)
    reason = "station_removed" if meanwhile == "removed" else "outdated"
    assert (result["reason"], entry.data) == (reason, before)
