"""What is special about each integration."""

from functools import partial

import pytest

from .bench import DAY_C, NIGHT_C, Truth
from .ecobee import Ecobee
from .fritzbox import Fritzbox
from .netatmo import Netatmo
from .tado import AIR_CONDITIONER, Tado

LEFT_ALONE = {
    "ecobee_temperature_hold": (
        partial(Ecobee, event="temperature"),
        "cannot_put_back",
    ),
    "ecobee_comfort_hold": (partial(Ecobee, event="guests"), "cannot_put_back"),
    "ecobee_vacation": (partial(Ecobee, event="vacation"), "cannot_put_back"),
    "ecobee_sleep_hold": (partial(Ecobee, event="sleep"), "other_preset"),
    "netatmo_manual": (partial(Netatmo, manual_c=22), "cannot_put_back"),
    "netatmo_mild_frost_guard": (
        partial(Netatmo, home_wide=("hg", 14)),
        "cannot_put_back",
    ),
    "netatmo_frost_guard": (partial(Netatmo, home_wide=("hg", 7)), "thermostat_off"),
    "netatmo_away": (partial(Netatmo, home_wide=("away", 16)), "other_preset"),
    "tado_air_conditioner_auto": (partial(Tado, AIR_CONDITIONER), "cannot_put_back"),
    "tado_air_conditioner_heat_cool": (
        partial(Tado, AIR_CONDITIONER, ("AUTO", None)),
        "cannot_put_back",
    ),
    "tado_at_its_lowest": (partial(Tado, AIR_CONDITIONER, ("HEAT", 16)), "at_limit"),
    "fritzbox_eco": (partial(Fritzbox, NIGHT_C), "other_preset"),
}


@pytest.mark.parametrize("name", LEFT_ALONE)
async def test_it_is_left_alone_and_says_why(room, start, logbook, name):
    make, reason = LEFT_ALONE[name]
    bench = await start(make())
    await room.shine(600, 13)
    assert (bench.commands, logbook) == ([], [])
    assert room.reason("study").state == reason


async def test_a_shift_of_nothing_starts_no_hold(room, start):
    ecobee = await start(Ecobee(), shift=0)
    await room.shine(600, 13)
    assert (ecobee.commands, room.reason("study").state) == ([], "at_limit")


@pytest.mark.parametrize(("units", "kelvin"), [("metric", 1), ("us_customary", 5 / 9)])
async def test_an_ecobee_runs_its_program_again(room, start, units, kelvin):
    ecobee = await start(Ecobee(), units)
    await room.shine(600, 12)
    assert ecobee.truth.set_points_c == pytest.approx([DAY_C - kelvin], abs=0.1)
    await room.shine(100, 14)
    ecobee.nightfall()
    assert ecobee.truth == Truth((NIGHT_C,))
    assert ecobee.commands == ["setHold", "resumeProgram"]


@pytest.mark.parametrize("has_webhook", [False, True])
async def test_only_the_netatmo_room_is_put_back(room, start, has_webhook):
    """The control is switched off before a poll has shown the shift."""
    netatmo = await start(Netatmo(has_webhook=has_webhook))
    before = netatmo.truth
    for _ in range(13):
        if not netatmo.commands:
            await room.shine(600, 1)
    await room.call("switch.turn_off", "switch.study_sun_control")
    await room.shine(600, 8)
    assert netatmo.truth == before
    assert set(netatmo.commands) == {("study", "manual"), ("study", "home")}


async def test_a_tado_air_conditioner_never_starts_to_cool(room, start):
    """It goes back to its smart schedule while it is shifted in `heat`."""
    tado = await start(Tado(AIR_CONDITIONER, ("HEAT", 22)))
    await room.shine(600, 12)
    await room.call("climate.set_hvac_mode", "climate.study", hvac_mode="auto")
    await room.shine(100, 12)
    await room.shine(600, 13)
    assert tado.commands == [("HEAT", 21, "MANUAL"), "schedule"]


async def test_a_tado_overlay_that_ends_by_itself_is_not_renewed(room, start):
    tado = await start(Tado(ends="TADO_MODE"))
    await room.shine(600, 12)
    tado.nightfall()
    await room.shine(100, 14)
    assert (tado.truth, len(tado.commands)) == (Truth((NIGHT_C,)), 1)


@pytest.mark.parametrize("sun_min", [12, 28], ids=["sun_goes_first", "answers_first"])
async def test_a_fritz_valve_that_answers_late(room, start, reasons, sun_min):
    valve = await start(Fritzbox(late_s=15 * 60))
    await room.shine(600, sun_min)
    assert set(valve.commands) == {DAY_C - 1}
    await room.shine(100, 35)
    assert (valve.truth, valve.commands[-1]) == (Truth((DAY_C,)), DAY_C)
    assert (room.reason("study").state, room.repairs()) == ("no_sun", [])
    assert not reasons & {"set_by_hand", "not_responding"}


async def test_a_fritz_valve_in_fahrenheit_does_not_drift(room, start):
    """It shows 19.5 °C as 67 °F, which its library would cut off to 19 °C."""
    valve = await start(Fritzbox(19.5), "us_customary")
    await room.shine(600, 12)
    await room.shine(100, 16)
    assert valve.truth == Truth((19.5,))


async def test_a_locked_fritz_valve_is_not_responding(room, start, reasons, logbook):
    valve = await start(Fritzbox(is_locked=True))
    await room.shine(600, 12)
    assert room.reason("study").state == "not_responding"
    assert not [line for line in logbook if "had its set point shifted" in line]
    await room.shine(100, 14)
    assert (valve.commands, room.repairs()) == ([], [])
    assert "set_by_hand" not in reasons
