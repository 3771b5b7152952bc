"""What holds for each thermostat that can be put back."""

from functools import partial

from homeassistant.core import Context
import pytest

from .bench import NIGHT_C, STUDY
from .ecobee import Ecobee
from .fritzbox import Fritzbox
from .mqtt import Mqtt
from .netatmo import Netatmo
from .tado import AIR_CONDITIONER, Tado

BENCHES = {
    "ecobee": Ecobee,
    "ecobee_next_transition": partial(Ecobee, hold_action="nextPeriod"),
    "ecobee_heat_cool": partial(Ecobee, mode="auto"),
    "netatmo": Netatmo,
    "netatmo_webhook": partial(Netatmo, has_webhook=True),
    "tado": Tado,
    "tado_manual": partial(Tado, manual=("HEAT", 22)),
    "tado_air_conditioner_heat": partial(Tado, AIR_CONDITIONER, ("HEAT", 22)),
    "fritzbox_comfort": Fritzbox,
    "fritzbox_between": partial(Fritzbox, 19.5),
    "fritzbox_onto_eco": partial(Fritzbox, 17),
    "mqtt": Mqtt,
    "mqtt_optimistic": partial(Mqtt, is_optimistic=True),
}
ONE_OF_EACH = ["ecobee", "netatmo", "tado", "fritzbox_comfort", "mqtt"]


def lowered(truth):
    return pytest.approx([c - 1 for c in truth.set_points_c], abs=0.1)


@pytest.mark.parametrize("name", BENCHES)
async def test_it_is_shifted_and_then_exactly_as_before(room, start, reasons, name):
    bench = await start(BENCHES[name]())
    before = bench.truth
    await room.shine(600, 16)
    assert bench.truth.set_points_c == lowered(before)
    assert (bench.truth.mode, bench.truth.other_room) == (
        before.mode,
        before.other_room,
    )
    assert room.reason("study").state == "sun_on_window"
    await room.shine(100, 16)
    assert bench.truth == before
    assert len(bench.commands) <= (3 if name == "tado" else 2)
    assert (room.reason("study").state, room.repairs()) == ("no_sun", [])
    assert reasons <= {"no_sun", "sun_on_window", "putting_back", "light_unknown"}


@pytest.mark.parametrize("name", [*ONE_OF_EACH, "tado_manual", "mqtt_optimistic"])
async def test_a_restart_while_shifted_moves_nothing(room, start, reasons, name):
    bench = await start(BENCHES[name]())
    before = bench.truth
    await room.shine(600, 12)
    await room.restart()
    await room.shine(600, 4)
    assert len(bench.commands) == 1
    await room.shine(100, 12)
    assert bench.truth == before
    assert "set_by_hand" not in reasons


@pytest.mark.parametrize("name", [*ONE_OF_EACH, "netatmo_webhook"])
async def test_a_set_point_chosen_at_the_device_stays(room, start, name):
    bench = await start(BENCHES[name]())
    await room.shine(600, 15)
    bench.dial(23)
    chosen = bench.truth
    await room.shine(600, 6)
    assert room.reason("study").state == "set_by_hand"
    await room.shine(100, 12)
    assert (bench.truth, len(bench.commands)) == (chosen, 1)


@pytest.mark.parametrize("name", [*ONE_OF_EACH, "mqtt_optimistic"])
async def test_a_set_point_chosen_in_home_assistant_stays(
    room, start, hass_admin_user, name
):
    bench = await start(BENCHES[name]())
    await room.shine(600, 12)
    await room.hass.services.async_call(
        "climate",
        "set_temperature",
        {"entity_id": STUDY, "temperature": 23},
        blocking=True,
        context=Context(user_id=hass_admin_user.id),
    )
    chosen = bench.truth
    await room.shine(100, 14)
    assert (bench.truth, len(bench.commands)) == (chosen, 2)


@pytest.mark.parametrize("name", [*ONE_OF_EACH, "ecobee_next_transition"])
async def test_a_setback_that_begins_while_shifted_holds_afterwards(room, start, name):
    bench = await start(BENCHES[name]())
    before = bench.truth
    await room.shine(600, 15)
    bench.nightfall()
    await room.shine(100, 14)
    assert bench.truth == before._replace(set_points_c=(NIGHT_C,))


@pytest.mark.parametrize(
    ("name", "first", "then"),
    [
        *(
            (name, "metric", "us_customary")
            for name in (*ONE_OF_EACH, "fritzbox_between")
        ),
        ("ecobee", "us_customary", "metric"),
        ("mqtt", "us_customary", "metric"),
    ],
)
async def test_the_home_changes_its_unit_while_shifted(
    room, start, reasons, name, first, then
):
    """A state keeps its old unit until the next poll, or on MQTT the next message."""
    bench = await start(BENCHES[name](), first)
    before = bench.truth
    await room.shine(600, 15)
    shifted = bench.truth
    assert shifted.set_points_c < before.set_points_c
    await room.hass.config.async_update(unit_system=then)
    await room.shine(600, 6)
    assert bench.truth == shifted
    await room.shine(100, 14)
    assert bench.truth == before
    assert "set_by_hand" not in reasons
