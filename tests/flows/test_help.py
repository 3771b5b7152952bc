import re

from homeassistant.setup import async_setup_component

from tests.home import PAIR
from tests.test_translations import TEXT


def test_every_form_has_a_link():
    for flow in (TEXT["config"], TEXT["options"], *TEXT["config_subentries"].values()):
        for step in flow["step"].values():
            assert re.search(r"\{help_start}.+\{help_end}", step["description"])


# Home Assistant's own web server uses plain strings as keys.
async def test_the_links_lead_to_their_topics(home, hass, hass_client_no_auth):
    assert await async_setup_component(hass, "http", {})
    entries = hass.config_entries
    sources = ("entities", "i2c", "esphome_stream", "light")
    forms = [await home.start_flow(source) for source in sources]
    client = await hass_client_no_auth()
    assert (await client.get("/api/virtual_pyranometer/help")).status == 200

    entry = await home.add_station(PAIR)
    await home.save_surface(entry, name="Hall")
    forms += [
        await entries.options.async_init(entry.entry_id),
        await home.save_surface(entry, name="Roof", kind="panel"),
    ]
    for kind in entry.supported_subentry_types:
        context = {"source": "user"}
        forms.append(
            await entries.subentries.async_init((entry.entry_id, kind), context=context)
        )
    for form in forms:
        link = form["description_placeholders"]["help_start"]
        path, topic = re.search(r'href="(.+?)#(\w+)"', link).groups()
        assert f'id="{topic}"' in await (await client.get(path)).text()
