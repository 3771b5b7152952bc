import json
import re
from types import SimpleNamespace

from homeassistant.data_entry_flow import section
from homeassistant.util.unit_system import METRIC_SYSTEM
import pytest

from custom_components.virtual_pyranometer.engine import Defect, Status
from custom_components.virtual_pyranometer.engine.daylight.condition import Condition
from custom_components.virtual_pyranometer.flows import forms, i2c, stream
from custom_components.virtual_pyranometer.sensor import pair, sky, station, surface
from custom_components.virtual_pyranometer.sources.i2c import bus
from custom_components.virtual_pyranometer.sources.i2c.bme280 import Found
from custom_components.virtual_pyranometer.sources.i2c.bus import Port
from custom_components.virtual_pyranometer.sources.stream import client
from tests.common import ROOT

FOLDER = ROOT / "custom_components/virtual_pyranometer"
TEXT = json.loads((FOLDER / "translations/en.json").read_text())
ICONS = json.loads((FOLDER / "icons.json").read_text())


def test_every_sensor_has_a_name_and_an_icon():
    for description in (
        *station.MEASUREMENTS,
        *station.CONSTANTS,
        *sky.OF_THE_LIGHT,
        *sky.TODAY,
        surface.IRRADIANCE,
        surface.POWER,
        pair.IRRADIANCE,
        pair.SPREAD,
        surface.ENERGY,
        surface.PERFORMANCE,
    ):
        assert TEXT["entity"]["sensor"][description.key]["name"]
        assert description.device_class or ICONS["entity"]["sensor"][description.key]


def test_every_status_is_translated():
    for key in ("status", "pair_status"):
        assert set(TEXT["entity"]["sensor"][key]["state"]) == set(Status)
    assert set(TEXT["entity"]["sensor"]["sky_condition"]["state"]) == set(Condition)


def test_every_defect_and_verdict_has_a_repair():
    verdicts = {s for s in Status if s.endswith(("_covered", "_drifted"))}
    assert len(verdicts) == 4
    assert {*Defect, *verdicts} <= set(TEXT["issues"])


def test_the_card_and_the_manual_explain_the_statuses():
    card = json.loads((FOLDER / "frontend/www/translations/en.json").read_text())
    manual = (ROOT / "docs/troubleshooting.md").read_text()
    assert [s for s in Status if f"| `{s}` |" not in manual] == []
    named = [s for s in Status if "light" in s or "absorber" in s]
    assert [s for s in named if s not in card["status"]] == []


def forms_of_a_pair(last_section):
    chips = [Found(Port(address), 20, True) for address in (0x76, 0x77)]
    hass = SimpleNamespace(config=SimpleNamespace(units=METRIC_SYSTEM))
    return {
        "entities": forms.ENTITIES | forms.COVERED | last_section,
        "i2c": i2c.bus_fields([1], None),
        "chips": i2c.chip_fields(hass, chips) | last_section,
        "esphome_stream": forms.NODE,
        "sensors": stream.sensor_fields({"A": None}) | forms.COVERED | last_section,
    }


def check_texts(text, fields):
    sections = {str(k): v for k, v in fields.items() if isinstance(v, section)}
    plain = set(map(str, fields)) - set(sections)
    assert plain == set(text["data"]) == set(text["data_description"])
    assert set(sections) == set(text.get("sections", {}))
    for name, inner in sections.items():
        check_texts(text["sections"][name], inner.schema.schema)


def test_every_field_is_labelled_and_explained():
    first = forms_of_a_pair(forms.LOCATION)
    for step_id in ("entities", "chips", "sensors"):
        first[step_id] |= forms.STATION_INPUTS
    first["light"] = forms.LIGHT_ALONE | forms.LOCATION
    first["light_only"] = first["light"]
    first["reconfigure"] = first["entities"] | forms.OTHER_SOURCE_FIELD
    first["reauth_confirm"] = forms.LOGIN_SCHEMA.schema
    surface = dict.fromkeys(("user", "reconfigure"), forms.SURFACE_SCHEMA.schema)
    surface["panel"] = forms.PANEL
    for flow, steps in (
        (TEXT["config"], first),
        (TEXT["options"], {"init": forms.OPTIONS_SCHEMA.schema}),
        (TEXT["config_subentries"]["pair"], forms_of_a_pair(forms.CONSTANTS)),
        (TEXT["config_subentries"]["surface"], surface),
    ):
        for step_id, fields in steps.items():
            check_texts(flow["step"][step_id], fields)


def test_a_further_pair_gets_the_messages_of_the_first():
    first, further = TEXT["config"]["error"], TEXT["config_subentries"]["pair"]["error"]
    assert {*bus.Trouble, *client.Trouble} <= set(further)
    of_a_station = {key: first[key] for key in ("incomplete_location", "not_a_light")}
    assert further | of_a_station == first


def texts(tree, path=""):
    for key, value in tree.items():
        if isinstance(value, dict):
            yield from texts(value, f"{path}.{key}")
        else:
            yield f"{path}.{key}", value


# The texts that the frontend passes to <ha-markdown>. It shows all others as they are:
# errors, titles, labels, menu options, exceptions, and the description of a section.
RENDERED = re.compile(
    r".*\.(step\.\w+\.description|data_description\.\w+|abort\.\w+)"
    r"|\.issues\.\w+\.description"
)
MARKDOWN = re.compile(r"[`*\n]|\]\(|<\w|\b_\w+_\b|^(#|-|>) ")


def test_markdown_is_used_only_where_the_frontend_renders_it():
    marked = {path for path, text in texts(TEXT) if MARKDOWN.search(text)}
    assert ".issues.history_purged.description" in marked
    assert {path for path in marked if not RENDERED.fullmatch(path)} == set()


@pytest.mark.parametrize("language", ["de", "es", "fr", "it", "nl"])
def test_each_language_is_in_step_with_english(language):
    def placeholders(tree):
        return {path: sorted(re.findall(r"{\w+}", text)) for path, text in texts(tree)}

    words = json.loads((FOLDER / f"translations/{language}.json").read_text())
    assert placeholders(words) == placeholders(TEXT)
    assert (FOLDER / f"frontend/www/translations/{language}.json").is_file()
    for path, text in texts(words):
        assert text == text.strip() != ""
        assert RENDERED.fullmatch(path) or not MARKDOWN.search(text), path
        # The frontend reads each text as an ICU message, where this starts a quotation.
        assert not re.search(r"'[{}<]", text), path
