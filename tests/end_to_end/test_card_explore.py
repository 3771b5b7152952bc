"""The card's chart, report and languages, in Chromium."""

from datetime import datetime, timedelta
from math import cos, radians, sin
import re
from zoneinfo import ZoneInfo

from playwright.async_api import expect

from .test_card import DETACH, HASS, TAG, page  # noqa: F401

STATION = "sensor.virtual_pyranometer"
IMPORT = f"""async ([id, stats]) => {{
  const hass = {HASS};
  const isSum = "sum" in stats[0];
  const unit = hass.states[id].attributes.unit_of_measurement;
  const metadata = {{
    statistic_id: id, source: "recorder", name: null, has_sum: isSum,
    mean_type: isSum ? 0 : 1, unit_of_measurement: unit,
    unit_class: unit === "%" ? "unitless" : null,
  }};
  await hass.callWS({{ type: "recorder/import_statistics", metadata, stats }});
  const ask = {{
    type: "recorder/statistics_during_period", statistic_ids: [id], period: "hour",
    start_time: stats[0].start, end_time: stats.at(-1).start,
  }};
  while (!(await hass.callWS(ask))[id]) await new Promise((go) => setTimeout(go, 100));
}}"""
RIG = {
    "name": "Shed",
    "kind": "pair",
    "progress": 70,
    "waiting_for": {"id": "clear_morning", "text": "One clear morning."},
    "verdict": {"id": "fair", "text": "It is fair."},
    "expected_error": 14,
    "advice": {"id": "morning_shade", "text": "Move it out of the morning shade."},
    "tilt": 30,
    "azimuth": 225,
    "horizon": [0] * 8 + [25, 20] + [0] * 26,
    "possible_horizon": [],
}


async def test_the_tooltip_follows_a_mouse_a_finger_and_the_keys(page):  # noqa: F811
    await page.evaluate(DETACH, {})
    card = page.locator("#detached")
    chart, tooltip = card.get_by_role("slider"), card.locator(".tooltip")
    await expect(card.locator(".legend span")).to_have_text(
        ["Sunlight", "Likely range", "Clear sky"]
    )
    await chart.hover()
    await expect(tooltip).to_have_text(
        re.compile(r"1[12]:\d\d\s[AP]MSunlight[\d,]+ W/m².*Clear sky[\d,]+ W/m²")
    )
    await page.mouse.move(0, 0)
    await expect(tooltip).to_be_hidden()

    await chart.tap(position={"x": 60, "y": 50})
    await expect(tooltip).to_contain_text("AM")
    text, plot = await tooltip.bounding_box(), await chart.bounding_box()
    assert text["y"] + text["height"] <= plot["y"]
    await page.keyboard.press("Home")
    await page.keyboard.press("ArrowRight")
    await page.evaluate(f"card.hass = withState('{STATION}_irradiance', '77')")
    await expect(card.locator(".now")).to_have_text("77W/m²")
    await expect(chart).to_be_focused()
    await expect(chart).to_have_attribute("aria-valuenow", "1")
    await expect(chart).to_have_attribute("aria-valuetext", re.compile("AM, Sunlight"))
    await page.keyboard.press("Escape")
    await expect(tooltip).to_be_hidden()

    # Today is the last day of the year that has a bar.
    await card.get_by_role("button", name="Year").click()
    await expect(card.locator(".legend")).to_contain_text("Total")
    await chart.press("Enter")
    await expect(card.locator(".legend")).to_contain_text("per day")
    await card.get_by_role("button", name="Day", exact=True).click()
    await expect(card.locator(".when")).to_have_text("Today")

    await page.evaluate(f"""() => {{
      const {{ "{STATION}_irradiation_today": _, ...entities }} = frozen.entities;
      card.hass = {{ ...frozen, entities }};
    }}""")
    await card.get_by_role("button", name="Month").click()
    await expect(card.locator(".message")).to_contain_text("which is disabled")


async def test_it_goes_from_a_year_to_a_day_of_the_statistics(page):  # noqa: F811
    zone = ZoneInfo(await page.evaluate(f"{HASS}.config.time_zone"))
    year = datetime.now(zone).year - 1
    # The first and the last hour of a month show whether the home's zone is used.
    first, last = (datetime(year, 1, *t, tzinfo=zone) for t in ((1, 0), (31, 23)))
    hour = timedelta(hours=1)
    sums = {first - hour: 0, first: 2.5, last: 6.5, last + hour: 7.5}
    hours = [last - n * hour for n in range(23, -1, -1)]
    for key, rows in {
        "irradiation_today": [{"start": t, "sum": v} for t, v in sums.items()],
        "irradiance": [
            # From 10:00 to 11:00, a stopped Home Assistant has left one value.
            {"start": t, "mean": 600, "min": 600, "max": 600 + (t.hour != 10)}
            for t in hours
        ],
        "confidence": [{"start": t, "mean": 80} for t in hours],
    }.items():
        stats = [row | {"start": row["start"].isoformat()} for row in rows]
        await page.evaluate(IMPORT, [f"{STATION}_{key}", stats])
    card = page.locator(TAG)
    chart, when = card.get_by_role("slider"), card.locator(".when")

    await card.get_by_role("button", name="Year").click()
    await expect(card.get_by_label("Later")).to_be_disabled()
    await card.get_by_label("Earlier").click()
    await expect(card.locator(".legend")).to_contain_text("Total: 7.5 kWh/m²")
    await chart.hover(position={"x": 5, "y": 50})
    await expect(card.locator(".tooltip")).to_have_text(
        f"January {year}Sunlight6.5 kWh/m²"
    )
    await chart.click(position={"x": 5, "y": 50})
    await expect(card.locator(".legend")).to_contain_text("Total: 6.50 kWh/m²")
    await chart.press("End")
    await expect(card.locator(".tooltip")).to_contain_text("31Sunlight4.00 kWh/m²")
    await chart.press("Enter")
    await expect(when).to_have_text(f"Jan 31, {year}")
    # At 80 %, the uncertainty is half of 130 W/m² + 0.2 × 600 W/m².
    await expect(chart).to_have_attribute(
        "aria-valuetext", re.compile("Sunlight 600 W/m², Likely range 475 to 725")
    )
    await expect(card.locator(".legend")).to_contain_text("Total: 4.00 kWh/m²")
    today, plot = (
        await card.locator(".facts").bounding_box(),
        await chart.bounding_box(),
    )
    assert today["y"] < plot["y"]
    for shape in (".curve", ".band"):
        assert (await card.locator(shape).get_attribute("d")).count("M") == 2
    await card.get_by_label("Earlier").click()
    await expect(card.locator(".message")).to_contain_text("Nothing was recorded")

    # A finger opens a bar with a second tap, or with the button.
    await card.get_by_role("button", name="Year").tap()
    await expect(card.locator(".legend")).to_contain_text("Total: 7.5")
    await chart.tap(position={"x": 5, "y": 50})
    await expect(when).to_have_text(str(year))
    await chart.tap(position={"x": 5, "y": 50})
    await expect(card.locator(".legend")).to_contain_text("Total: 6.50")
    await chart.tap(position={"x": 3, "y": 50})
    await card.get_by_role("button", name="Open").tap()
    await expect(when).to_have_text(f"Jan 1, {year}")
    await when.click()
    await expect(when).to_have_text("Today")

    # The demo has never been stopped, so the card is told of a stop from 9:00 to 11:00.
    await page.evaluate(DETACH, {"hide_chart": True})
    await page.evaluate("""() => {
      const callWS = async (message) => {
        const answer = await frozen.callWS(message);
        const stop = [9, 11].map((hour) => answer.start + 3600 * hour);
        return answer.downtimes ? { ...answer, downtimes: [stop] } : answer;
      };
      card.hass = { ...frozen, callWS };
      card.setConfig({});
    }""")
    chart = page.locator("#detached").get_by_role("slider")
    unrecorded = """(chart) => {
      const press = (key) => chart.dispatchEvent(new KeyboardEvent("keydown", { key }));
      press("Home");
      return Array.from({ length: chart.ariaValueMax }, () => {
        press("ArrowRight");
        return chart.ariaValueText;
      }).filter((text) => text.includes("Not recorded") && !text.includes("range"));
    }"""
    times = [text.split()[0] for text in await chart.evaluate(unrecorded)]
    assert times == [f"{h}:{m:02}" for h in (9, 10) for m in range(0, 60, 5)]


async def test_it_explains_a_station_with_any_ids_and_long_names(page):  # noqa: F811
    await page.evaluate(DETACH, {"name": "Garten" * 40, "hide_chart": True})
    await page.evaluate(f"""() => {{
      const hass = withState("sensor.blind_reason", "moved_by_hand");
      const add = (id, more) => {{
        const attributes = {{ ...hass.states[id].attributes, ...more }};
        hass.states[id] = {{ ...hass.states[id], attributes }};
      }};
      add("sensor.blind_reason", {{ until: "2026-06-21T15:30:00+02:00" }});
      add("{STATION}_status", {{ left_out: {{ Shed: "outlier", Wall: "dew" }} }});
      const ids = Object.keys(hass.entities);
      const renamed = (all) => Object.fromEntries(ids.map((id, index) => {{
        const entity_id = `${{id.split(".")[0]}}.wert_${{index}}`;
        return [entity_id, {{ ...all[id], entity_id }}];
      }}));
      const oldId = (state) => ids[state.entity_id.split("_").at(-1)];
      const original = (format) => (state, ...more) =>
        format({{ ...state, entity_id: oldId(state) }}, ...more);
      card.hass = {{
        ...hass,
        entities: renamed(hass.entities),
        states: renamed(hass.states),
        formatEntityState: original(hass.formatEntityState),
        formatEntityAttributeValue: original(hass.formatEntityAttributeValue),
        config: {{ ...hass.config, time_zone: "Asia/Tokyo" }},
        locale: {{ ...hass.locale, time_format: "24" }},
      }};
      card.style.cssText = "display: grid; width: 280px";
    }}""")
    card = page.locator("#detached")
    await expect(card.locator(".control").first).to_have_text(
        "BlindMoved by hand, until 22:30"
    )
    await expect(card.locator("ha-alert")).to_contain_text(
        ["Shed is left out: Disagrees", "Wall is left out: Dew."]
    )
    await expect(card.locator(".surface", has_text="Roof")).to_contain_text(
        re.compile(r"W/m²[\d,]+\sW$")
    )
    widths = "c => [c.offsetWidth, c.scrollWidth - c.clientWidth]"
    assert await card.locator("ha-card").evaluate(widths) == [280, 0]

    await page.evaluate("card.setConfig({ hide_controls: true, hide_report: true })")
    await expect(card.locator(".control, .report")).to_have_count(0)


async def test_the_report_shows_what_was_learned(page, demo, api):  # noqa: F811
    await page.goto(f"{demo.url}/lovelace/inputs")
    card = page.locator(TAG, has_text="Inverter alone")
    await card.get_by_role("button", name="How good").press("Enter")
    await expect(card.locator(".progress")).to_have_text(re.compile(r"\d+%"))
    assert (await card.locator(".sun-paths").get_attribute("d")).count("M") == 7

    # The demo's rigs are level and have no shade.
    await page.evaluate(DETACH, {"hide_chart": True})
    await page.evaluate(
        """(rig) => {
          const answers = [{ response: { sun_paths: [], rigs: [rig] } }];
          const callWS = async () =>
            answers.pop() ?? Promise.reject({ message: "It is reloading" });
          card.hass = { ...frozen, callWS, locale: { ...frozen.locale } };
        }""",
        RIG,
    )
    card = page.locator("#detached")
    await card.locator(".summary").click()
    await expect(card.locator("dd")).to_contain_text(
        ["70%", "One clear morning.", "14%", "morning shade"]
    )
    await expect(card.locator("figcaption")).to_contain_text(
        "tilted by 30°. Direction: south-west. The shade is up to 25° high. "
        "Direction: east."
    )

    async def covers(kind, azimuth, elevation):
        angle, radius = radians(azimuth), 90 - elevation
        return await card.locator(kind).evaluate(
            "(shape, [x, y]) => shape.isPointInFill({ x, y })",
            [radius * sin(angle), -radius * cos(angle)],
        )

    for kind, inside, outside in (
        (".shade", (85, 24), (85, 26)),
        (".shade", (95, 19), (265, 19)),
        (".behind", (45.5, 29), (45.5, 31)),
        (".facing", (225, 60), (45, 60)),
    ):
        assert await covers(kind, *inside)
        assert not await covers(kind, *outside)

    await card.locator(".summary").dblclick()
    await expect(card.get_by_role("status")).to_contain_text("It is reloading")

    await page.evaluate("""() => {
      const callWS = () => Promise.reject({
        message: "In English",
        translation_domain: "virtual_pyranometer",
        translation_key: "nothing_is_learned",
      });
      card.hass = { ...frozen, callWS };
    }""")
    await card.locator(".summary").dblclick()
    await expect(card.get_by_role("status")).to_have_text(
        re.compile("^The fixed method learns nothing")
    )

    # The inverter's station is reset, and that is taken back.
    card = page.locator(TAG, has_text="Inverter alone")
    learned = await card.locator(".progress").text_content()
    api.run("button.press", "button.virtual_pyranometer_3_reset_calibration")
    await expect(card.locator(".progress")).to_have_text("0%")
    entry_id = await page.evaluate(
        f"{HASS}.devices[{HASS}.entities['{STATION}_3_status'].device_id].config_entry_id"
    )
    api.run("virtual_pyranometer.undo_calibration", config_entry_id=entry_id)
    await expect(card.locator(".progress")).to_have_text(learned)


async def test_a_language_is_one_more_file(page):  # noqa: F811
    for name, body in {
        "languages.json": ["en", "pt"],
        "translations/pt.json": {"period": {"month": "Mês"}},
    }.items():
        await page.route(
            f"**/virtual_pyranometer/*/{name}",
            lambda route, _, body=body: route.fulfill(json=body),
        )
    await page.reload()
    await page.locator(f"{TAG} .curve").wait_for()
    await page.evaluate(DETACH, {})
    for language, month in (("pt-BR", "Mês"), ("fi", "Month")):
        await page.evaluate(
            "language => card.hass = {...frozen, locale: {...frozen.locale, language}}",
            language,
        )
        await expect(page.locator("#detached .periods button")).to_have_text(
            ["Day", month, "Year"]
        )


async def test_it_is_suggested_for_our_entities_only(page):  # noqa: F811
    suggestions = await page.evaluate(
        f"""(ids) => ids.map((id) => customCards
          .find((each) => each.type === "{TAG}").getEntitySuggestion({HASS}, id))""",
        ["sensor.blind_reason", "sensor.rig_shield"],
    )
    config = {"type": f"custom:{TAG}", "entity": "sensor.blind_reason"}
    assert suggestions == [{"config": config}, None]
