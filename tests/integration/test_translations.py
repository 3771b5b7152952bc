import json

from custom_components.virtual_pyranometer import forms
from custom_components.virtual_pyranometer.engine import Status
from custom_components.virtual_pyranometer.engine.daylight.condition import Condition
from custom_components.virtual_pyranometer.sensor import sky, station, surface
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
        surface.ENERGY,
    ):
        assert TEXT["entity"]["sensor"][description.key]["name"]
        assert description.device_class or ICONS["entity"]["sensor"][description.key]


def test_every_status_is_translated():
    assert set(TEXT["entity"]["sensor"]["status"]["state"]) == set(Status)
    assert set(TEXT["entity"]["sensor"]["sky_condition"]["state"]) == set(Condition)


def test_every_field_is_labelled_and_explained():
    for step, schema in (
        (TEXT["config"]["step"]["entities"], forms.ENTITIES_SCHEMA),
        (TEXT["config"]["step"]["reconfigure"], forms.ENTITIES_SCHEMA),
        (TEXT["options"]["step"]["init"], forms.OPTIONS_SCHEMA),
        (TEXT["config_subentries"]["surface"]["step"]["user"], forms.SURFACE_SCHEMA),
        (
            TEXT["config_subentries"]["surface"]["step"]["reconfigure"],
            forms.SURFACE_SCHEMA,
        ),
    ):
        fields = {str(key) for key in schema.schema} - set(step.get("sections", {}))
        assert fields == set(step["data"]) == set(step["data_description"])
