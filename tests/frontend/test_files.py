"""How the card's files are served, and that its texts are complete."""

import json
import re
import shutil

from homeassistant.setup import async_setup_component
import pytest

from custom_components.virtual_pyranometer.frontend.files import (
    ENTRY,
    FOLDER,
    CardView,
    read_files,
)


def texts(path):
    sections = json.loads(path.read_text())
    return {f"{s}.{key}": text for s in sections for key, text in sections[s].items()}


ENGLISH = texts(FOLDER / "translations/en.json")


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(FOLDER, tmp_path / "www")


async def test_a_browser_gets_the_files_of_one_release(
    hass, hass_client_no_auth, folder
):
    before = CardView(read_files(folder))
    (folder / "translations/xx.json").write_text("{}")
    view = CardView(read_files(folder))
    (folder / "dom.js").write_text("An update that waits for the restart.")
    await async_setup_component(hass, "http", {})
    hass.http.register_view(view)
    client = await hass_client_no_auth()
    old, new = (each.entry_url.removesuffix(ENTRY) for each in (before, view))

    module = await client.get(f"{new}dom.js")
    assert await module.read() == (FOLDER / "dom.js").read_bytes()
    assert module.content_type == "text/javascript"
    assert "immutable" in module.headers["Cache-Control"]
    assert {"en", "xx"} <= set(await (await client.get(f"{new}languages.json")).json())
    assert (await client.get(f"{old}dom.js")).status == 404
    for url in (before.entry_url, f"/virtual_pyranometer/{ENTRY}?v=1"):
        moved = await client.get(url, allow_redirects=False)
        assert (moved.status, moved.headers["Location"]) == (302, view.entry_url)


def test_a_change_to_any_module_changes_the_address(folder):
    same = CardView(read_files(folder)).entry_url
    assert same == CardView(read_files()).entry_url
    (folder / "plot.js").write_text("")
    assert CardView(read_files(folder)).entry_url != same


def test_every_text_that_the_modules_name_exists():
    code = "".join(path.read_text() for path in FOLDER.glob("*.js"))
    sections = "|".join({key.partition(".")[0] for key in ENGLISH})
    named = set(re.findall(rf'"((?:{sections})\.\w+)"', code))
    assert named
    assert named - set(ENGLISH) == set()


@pytest.mark.parametrize(
    "path", sorted(FOLDER.glob("translations/*.json")), ids=lambda path: path.stem
)
def test_each_language_has_the_keys_and_placeholders_of_english(path):
    def placeholders(language):
        return {key: set(re.findall(r"{\w+}", text)) for key, text in language.items()}

    assert placeholders(texts(path)) == placeholders(ENGLISH)
    assert all(texts(path).values())
