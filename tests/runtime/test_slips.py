"""A slip in the settings, or a step back to an older release, costs nothing."""

from copy import deepcopy
import json

from homeassistant.helpers.json import json_bytes
import pytest

from custom_components.virtual_pyranometer.const import DOMAIN
from custom_components.virtual_pyranometer.engine import Estimator, Settings, Status
from custom_components.virtual_pyranometer.engine.learning.state import to_json
from devtools.simulator import Day
from tests.common import NOON, ROOT, SITE
from tests.engine.learning.weeks import DAY_S, PAIR_ONLY, Run
from tests.home import PAIR
from tests.services.test_calibration import act

CERTIFICATE = json.loads((ROOT / "tests/samples/calibration_rig_3.json").read_text())
OWNER = {
    "sensors": {field: [entity_id] for field, entity_id in PAIR.items()},
    "place": [SITE.latitude, SITE.longitude],
}


@pytest.fixture(scope="module")
def memory():
    """Its only sunny days are so old that they are kept for being clear."""
    skies = (Day.CLEAR, Day.FAIR) * 2 + (Day.OVERCAST,) * 15
    start_s = NOON - 18.5 * DAY_S
    run = Run(18.45, skies, start_s=start_s, interval_s=600, channels=PAIR_ONLY)
    assert run.rig.gain_is_known
    return run.estimator.learned_state()


@pytest.fixture
async def entry(home, hass, hass_storage, memory):
    await home.report(reference=15, flux=19, other=(16, "°C"))
    entry = await home.add_station()
    await hass.config_entries.async_unload(entry.entry_id)
    content = {"owner": OWNER, "memory": json.loads(json_bytes(to_json(memory)))}
    hass_storage[key(entry)] = {"version": 1, "data": content}
    await home.reload(entry)
    return entry


def key(entry, suffix=""):
    return f"{DOMAIN}.{entry.entry_id}{suffix}"


def learned(entry):
    return entry.runtime_data.pairs[0].estimator.learned_state()


def times(state):
    return {each.time_s for each in state.summary.entries}


async def change(home, entry, longitude=SITE.longitude, options=None, **data):
    await home.hass.config.async_update(longitude=longitude)
    data = {"source": "entities", "absorber": "flat", **PAIR, **data}
    home.hass.config_entries.async_update_entry(entry, data=data, options=options or {})
    await home.settle()


async def call(home, entry, action, **data):
    await act(home, entry, action, **data)
    await home.settle()


SLIPS = [
    {"longitude": 125.3},
    {"longitude": SITE.longitude + 0.5},
    {"flux_temperature": "sensor.other"},
    {"tilt": 60, "azimuth": 90},
    {"absorber": "round"},
    {"options": {"gain": 400}},
    {"options": {"offset": 8}},
]


@pytest.mark.parametrize("slip", SLIPS, ids=str)
async def test_what_was_learned_is_back_with_the_setting(home, entry, memory, slip):
    await change(home, entry, **slip)
    await home.hold(900, 300, reference=15, flux=19)
    await home.restart(entry)
    await change(home, entry)
    assert learned(entry).calibration == memory.calibration
    assert times(learned(entry)) >= times(memory)
    await home.restart(entry)
    assert learned(entry).calibration == memory.calibration


async def test_many_slips_do_not_push_the_rig_out(home, hass_storage, entry, memory):
    for longitude in range(20, 100, 10):
        await change(home, entry, longitude)
        assert not learned(entry).calibration.gain_is_known
        await home.wait(30)
    await change(home, entry)
    assert learned(entry).calibration == memory.calibration
    assert len(hass_storage[key(entry, ".earlier")]["data"]["items"]) == 4


async def test_a_certificate_and_its_undo_outlast_a_slip(home, entry, memory):
    await call(home, entry, "import_calibration", calibration=CERTIFICATE)
    await change(home, entry, flux_temperature="sensor.other")
    await home.press("reset_calibration")
    await call(home, entry, "import_calibration", calibration=CERTIFICATE)
    await call(home, entry, "undo_calibration")
    await change(home, entry)
    assert home.number("gain") == round(CERTIFICATE["rig"]["gain_w_m2k"], 1)
    await call(home, entry, "undo_calibration")
    assert home.number("gain") == round(memory.calibration.gain_w_m2k, 1)


async def test_a_reset_is_not_taken_back_by_an_old_setting(home, entry):
    await change(home, entry, tilt=30, azimuth=180)
    await home.press("reset_calibration")
    await home.hold(600, 300, reference=15, flux=19)
    await change(home, entry)
    assert min(times(learned(entry))) >= NOON


async def test_a_cleared_gain_is_replaced_at_once(home, hass_storage, entry, memory):
    await change(home, entry, options={"gain": 400})
    del hass_storage[key(entry, ".earlier")]  # As if it had been set from the start.
    await change(home, entry)
    assert home.number("gain") == pytest.approx(memory.calibration.gain_w_m2k, rel=0.05)


def test_the_engine_is_not_sure_of_a_cleared_gain(memory):
    given = Estimator(SITE, Settings(gain=400), memory).learned_state()
    estimator = Estimator(SITE, Settings(), given, runner=lambda _: None)
    for channel, value in zip(PAIR_ONLY, (15, 19), strict=True):
        estimator.observe(channel, NOON, value)
    assert estimator.calibration.gain_w_m2k < 100
    assert estimator.estimate(NOON).status is Status.LEARNING
    refitted = Estimator(SITE, Settings(), given).calibration
    assert refitted.gain_w_m2k == pytest.approx(memory.calibration.gain_w_m2k, rel=0.05)


async def test_the_released_shelf_opens(home, hass, hass_storage, entry):
    sample = json.loads((ROOT / "tests/samples/shelf_1.json").read_text())
    await hass.config_entries.async_unload(entry.entry_id)
    del hass_storage[key(entry)]
    hass_storage[key(entry, ".earlier")] = sample
    await home.reload(entry)
    stored = sample["data"]["items"][0]["content"]["memory"]
    assert home.number("gain") == round(stored["calibration"]["gain_w_m2k"], 1)
    assert len(times(learned(entry))) == len(stored["entries"])


async def test_a_damaged_shelf_is_replaced(home, hass_storage, entry, memory, caplog):
    hass_storage[key(entry, ".earlier")] = {"version": 1, "data": {"items": [5]}}
    await change(home, entry, 125.3)
    await change(home, entry)
    assert learned(entry).calibration == memory.calibration
    assert caplog.text.count("Earlier settings learn anew") == 1


async def test_no_file_outlasts_the_station(home, hass, hass_storage, entry):
    await change(home, entry, 125.3)
    await hass.config_entries.async_remove(entry.entry_id)
    assert [name for name in hass_storage if entry.entry_id in name] == []


@pytest.mark.parametrize(
    ("suffix", "inner"),
    [
        ("", lambda file: file),
        ("", lambda file: file["data"]["memory"]),
        (".reference", lambda file: file["data"]["stack"][0]),
        (".undo", lambda file: file),
    ],
)
async def test_the_file_of_a_newer_release_is_kept_for_it(
    home, hass, hass_storage, entry, suffix, inner
):
    await call(home, entry, "import_calibration", calibration=CERTIFICATE)
    await hass.config_entries.async_unload(entry.entry_id)
    inner(hass_storage[key(entry, suffix)])["version"] = 9
    newer = deepcopy(hass_storage[key(entry, suffix)])

    await home.reload(entry)
    await home.press("reset_calibration")
    await call(home, entry, "import_calibration", calibration=CERTIFICATE)
    await home.restart(entry)
    assert home.number("gain") == round(CERTIFICATE["rig"]["gain_w_m2k"], 1)
    assert hass_storage[key(entry, suffix)] == newer
    assert [x.translation_key for x in home.repairs().values()] == ["newer_calibration"]
    await hass.config_entries.async_remove(entry.entry_id)
    assert not home.repairs()


async def test_a_settled_rig_is_saved_four_times_a_day(home, hass_storage, entry):
    versions = set()
    for step in range(2 * 24):
        await home.report(reference=15 + step % 2 / 10, flux=16 + step % 3 / 10)
        versions.add(hass_storage[key(entry)]["data"]["memory"]["entries"][-1])
        await home.wait(1801)
    await home.wait(1)
    versions.add(hass_storage[key(entry)]["data"]["memory"]["entries"][-1])
    assert len(versions) == 1 + 4
