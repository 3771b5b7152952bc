"""The card, in Chromium, on the demo's dashboard."""

import os
import re

from playwright.async_api import async_playwright, expect
import pytest

TAG = "virtual-pyranometer-card"
HASS = "document.querySelector('home-assistant').hass"
OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
# A second card, which sees only the `hass` that a test hands it.
DETACH = f"""async (config) => {{
  window.frozen = {HASS};
  window.card = document.createElement("{TAG}");
  card.id = "detached";
  card.setConfig(config);
  card.hass = frozen;
  document.body.prepend(card);
  window.withState = (id, state) => {{
    const states = {{ ...frozen.states, [id]: {{ ...frozen.states[id], state }} }};
    return {{ ...frozen, states }};
  }};
}}"""
FEWEST_POINTS = 5 * 12  # Five hours of sun before the demo's afternoon, at 5 minutes.
expect.set_options(timeout=30_000)


@pytest.fixture
async def page(demo, socket_enabled):
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(
            executable_path=os.environ.get("CHROMIUM") or None, args=OFFLINE
        )
        page = await browser.new_page(
            viewport={"width": 360, "height": 800},
            has_touch=True,
            service_workers="block",
        )
        page.set_default_timeout(90_000)
        # The picker's built-in previews ask for pictures from the web.
        await page.route("https://**/*", lambda route: route.fulfill(status=204))
        errors = []
        page.on("pageerror", lambda error: errors.append(str(error)))
        page.on("console", lambda m: m.type == "error" and errors.append(m.text))
        await page.goto(demo.url)
        await page.locator(f"{TAG} .curve").wait_for()
        yield page
        await browser.close()
    assert errors == []


async def test_it_shows_the_station_on_a_phone(page):
    card = page.locator(TAG)
    await expect(card.locator(".now")).to_have_text(re.compile(r"^[\d,]+W/m²$"))
    await expect(card.locator(".titles")).to_contain_text(
        re.compile("Clear|loud|Overcast")
    )
    await expect(card.locator(".fact")).to_have_text(
        [re.compile(r"Today[1-9]\.\d\d\skWh/m²"), re.compile(r"Confidence\d+%")]
    )
    await expect(card.locator(".label")).to_have_text(
        ["Bedroom window", "Kitchen", "Living room", "Roof"]
    )
    assert (await card.locator(".curve").get_attribute("d")).count("L") > FEWEST_POINTS
    assert await card.locator("ha-card").evaluate("c => c.scrollWidth <= c.clientWidth")

    backgrounds = []
    for scheme, expected in (("light", "255, 255, 255"), ("dark", "28, 28, 28")):
        await page.emulate_media(color_scheme=scheme)
        await expect(card.locator("ha-card")).to_have_css(
            "background-color", f"rgb({expected})"
        )
        backgrounds.append(
            await card.locator(".now").evaluate("e => getComputedStyle(e).color")
        )
    assert len(set(backgrounds)) == 2

    await card.locator(".surface").last.click()
    await expect(
        page.locator("ha-more-info-dialog").get_by_text("Roof").first
    ).to_be_visible()


async def test_it_shows_a_station_without_thermometers(page, demo):
    await page.goto(f"{demo.url}/lovelace/inputs")
    card = page.locator(TAG, has_text="Inverter alone")
    await expect(card.locator(".now")).to_have_text(re.compile(r"^[\d,]+W/m²$"))
    await expect(card.locator(".label")).to_have_text(["Study"])
    assert (await card.locator(".curve").get_attribute("d")).count("L") > FEWEST_POINTS


async def test_it_follows_its_own_entities_and_the_users_locale(page):
    await page.evaluate(DETACH, {"name": "<b>Hall</b>"})
    card = page.locator("#detached")
    await card.locator(".curve").wait_for(state="attached")
    await expect(card.locator(".name")).to_have_text("<b>Hall</b>")

    redraws = """(id) => {
      let texts = 0;
      const formatEntityState = () => String((texts += 1));
      card.hass = { ...frozen, formatEntityState };
      const before = texts;
      card.hass = { ...withState(id, "1234"), formatEntityState };
      return texts > before;
    }"""
    assert not await page.evaluate(redraws, "sensor.rig_shield")
    assert await page.evaluate(redraws, "sensor.roof_irradiance")

    for status, notice in (
        ("learning", "Still learning"),
        ("sensor_asymmetry", "not reporting"),
        ("light_covered", "Check for snow"),
        ("value_out_of_range", "Sensor fault"),
    ):
        await page.evaluate(
            "s => { card.hass = withState('sensor.virtual_pyranometer_status', s) }",
            status,
        )
        await expect(card.locator("ha-alert")).to_contain_text(notice)

    await page.evaluate("""() => {
      const locale = { ...frozen.locale, language: "de", time_format: "24" };
      const hass = withState("sensor.virtual_pyranometer_irradiance", "1234");
      card.hass = { ...hass, locale };
    }""")
    await expect(card.locator(".now")).to_have_text("1.234W/m²")
    assert "12:00" in await card.locator(".hours span").all_text_contents()

    await page.evaluate("card.setConfig({ entity: 'sensor.rig_shield' })")
    await expect(card).to_contain_text("sensor.rig_shield ist keine Entität")


async def test_it_fits_the_grid_and_the_picker_adds_it_through_its_editor(page, demo):
    await page.set_viewport_size({"width": 1280, "height": 900})
    await page.evaluate(f"""async () => {{
      const card = (rows) => ({{ type: "custom:{TAG}", grid_options: {{ rows }} }});
      const views = [[], [card(5), card(14)]].map((cards) =>
        ({{ type: "sections", sections: [{{ type: "grid", cards }}] }}));
      const call = (type, fields) =>
        {HASS}.callWS({{ type, url_path: "card-test", ...fields }});
      await call("lovelace/dashboards/create", {{ title: "Test" }});
      await call("lovelace/config/save", {{ config: {{ views }} }});
    }}""")
    await page.goto(f"{demo.url}/card-test/1")
    await expect(page.locator(f"{TAG} .curve")).to_have_count(2)
    low, high = await page.locator(f"{TAG} ha-card").all()
    for card, rows in ((low, 5), (high, 14)):
        # A row of the grid is 56 px high, and 8 px from the next.
        await expect(card).to_have_js_property("offsetHeight", 64 * rows - 8)
        await card.locator(".summary").scroll_into_view_if_needed()
        frame, last = [await x.bounding_box() for x in (card, card.locator(".summary"))]
        assert 0 < frame["y"] + frame["height"] - last["y"] - last["height"] < 20

    await page.goto(f"{demo.url}/card-test/0?edit=1")
    await page.locator("hui-grid-section button.add").click()
    await page.get_by_role("tab", name="By card").click()
    await page.locator("hui-card-picker input").first.fill("Pyranometer")
    await page.locator(
        "hui-card-picker .card", has_text="Virtual Pyranometer"
    ).first.click()
    editor = page.locator("hui-dialog-edit-card")
    await editor.locator("ha-selector-select").click()
    stations = editor.locator("ha-selector-select ha-dropdown-item")
    await expect(stations).to_have_text(
        ["Virtual Pyranometer", "Virtual Pyranometer 2", "Virtual Pyranometer 3"]
    )
    await stations.last.click()
    await expect(editor.locator(f"{TAG} .label")).to_have_text(["Study"])
    await editor.get_by_role("textbox", name="Name").fill("Garden")
    await expect(editor.locator(f"{TAG} .name")).to_have_text("Garden")
    await editor.get_by_role("button", name="Save").click()
    await expect(page.locator(f"hui-view {TAG} .name")).to_have_text("Garden")
