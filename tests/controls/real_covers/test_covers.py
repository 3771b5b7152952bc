"""The blind control on the entities of core's integrations, by what the motor does."""

import pytest

from tests.common import NOON

from .bench import COVER, LEVEL, SHUT
from .knx import KnxVenetian
from .lutron_caseta import LutronSlats
from .mqtt import MqttAwning, MqttOptimistic, MqttOptimisticAwning, MqttShutter
from .overkiz import (
    CLOSURE,
    DEPLOYMENT,
    MY,
    UNKNOWN,
    SomfyAwning,
    SomfyLouvredRoof,
    SomfyPergola,
    SomfyPergolaAwning,
    SomfyRadioAwning,
    SomfyRadioShutter,
    SomfyShutter,
)
from .rfxtrx import RfxtrxAwning, RfxtrxShutter
from .shelly import ShellyVenetian
from .velux import VeluxAwning, VeluxVenetian
from .wmspro import WaremaAwning, WaremaVenetian

VENETIANS = [KnxVenetian, ShellyVenetian, VeluxVenetian, WaremaVenetian]
SHUTTERS = [MqttShutter, SomfyShutter]
SLATS = [LutronSlats, SomfyLouvredRoof]
ONE_WAY = [MqttOptimistic, RfxtrxShutter, SomfyRadioShutter]
AWNINGS = [
    MqttAwning,
    MqttOptimisticAwning,
    RfxtrxAwning,
    SomfyAwning,
    SomfyPergola,
    SomfyPergolaAwning,
    SomfyRadioAwning,
    VeluxAwning,
    WaremaAwning,
]
BLINDS = VENETIANS + SHUTTERS + SLATS + ONE_WAY


def each(kinds):
    return pytest.mark.parametrize("kind", kinds)


async def sun(room, minutes=4):
    await room.shine(600, minutes)


async def cloud(room, minutes=12):
    await room.shine(100, minutes)


async def linger(room, w_m2, minutes):
    """Let a long time pass in few steps, which are too long to follow a move."""
    await room.home.hold(60 * minutes, 300, reference=15, flux=15 + w_m2 / 50)


def reason(room):
    return room.reason("shade").state


def is_as_at_first(bench):
    """Allow for slats whose angle is reported in whole percent."""
    first = type(bench)
    return (bench.out, bench.slats) == (first.out, pytest.approx(first.slats, abs=2))


@each(BLINDS + AWNINGS)
async def test_it_shades_and_comes_back_exactly(room, start, kind):
    bench = await start(kind)
    await sun(room)
    assert bench.is_shading
    assert (len(bench.commands), reason(room)) == (1, "sun_on_window")
    await cloud(room)
    assert is_as_at_first(bench), (bench.out, bench.slats)
    await linger(room, 100, 25)
    assert len(bench.commands) == (3 if bench.travel_turns_slats else 2)
    assert reason(room) == "no_sun"


@each([*BLINDS, SomfyAwning, SomfyRadioAwning, VeluxAwning, WaremaAwning])
async def test_a_restart_or_a_reload_moves_nothing(room, start, kind):
    bench = await start(kind)
    await sun(room)
    await room.restart()
    await sun(room, 1)
    await bench.reload()
    await room.home.reload(room.entry)
    await linger(room, 600, 10)
    assert bench.is_shading
    assert (len(bench.commands), reason(room)) == (1, "sun_on_window")
    await cloud(room, 9)
    assert is_as_at_first(bench), (bench.out, bench.slats)


@each(AWNINGS)
@pytest.mark.parametrize("by", ["sun", "wall switch"])
async def test_a_gale_takes_an_awning_in(room, start, blow, kind, by):
    bench = await start(kind)
    if by == "sun":
        await sun(room)
    else:
        await bench.wall_switch(100)
        await cloud(room, 2)
    assert bench.out == 100
    bench.commands.clear()
    await blow(60)
    assert bench.motion == "in"
    await sun(room, 2)
    await linger(room, 600, 10)
    assert (bench.out, len(bench.commands), reason(room)) == (0, 1, "wind")


@each([SomfyAwning, SomfyPergola, SomfyRadioAwning, VeluxAwning, WaremaAwning])
async def test_a_gale_never_sends_an_awning_out(room, start, blow, kind):
    bench = await start(kind)
    await blow(60)
    await sun(room)
    assert bench.commands == ([(0, None)] if bench.is_one_way else [])


async def test_the_form_overrules_what_is_known_of_the_integration(room, start, blow):
    """With its wires swapped, this awning is in where the motor takes it to be out."""
    bench = await start(VeluxAwning, retracted_position=0)
    await blow(60)
    await cloud(room, 2)
    assert bench.out == 100


@each(ONE_WAY)
async def test_a_one_way_blind_counts_as_closed_for_twelve_hours(room, start, kind):
    bench = await start(kind, {"manual_pause": 0})
    await room.call("cover.close_cover", COVER)
    await sun(room)
    assert reason(room) == "already_closed"
    await cloud(room, 4)
    assert bench.commands == [(100, None)]
    await bench.wall_switch(0)
    await room.home.wait(23 * 3600)
    await sun(room)
    assert (bench.out, reason(room)) == (100, "sun_on_window")


@pytest.mark.parametrize(
    ("kind", "axis", "shown"),
    [(SomfyShutter, CLOSURE, -24), (SomfyAwning, DEPLOYMENT, 124)],
)
async def test_a_position_out_of_range_is_no_position(room, start, kind, axis, shown):
    states = {axis: UNKNOWN, "core:TargetClosureState": UNKNOWN}
    bench = await start(kind, out=0, until_it_moves=states)
    assert room.hass.states.get(COVER).attributes["current_position"] == shown
    await sun(room)
    assert (bench.out, reason(room)) == (100, "sun_on_window")
    await cloud(room)
    assert bench.out == 0


async def test_a_gale_takes_in_an_awning_that_has_lost_its_position(room, start, blow):
    states = {CLOSURE: UNKNOWN, "core:TargetClosureState": UNKNOWN}
    bench = await start(SomfyPergola, out=60, until_it_moves=states)
    await blow(60)
    await cloud(room, 2)
    assert bench.out == 0


async def test_a_shutter_goes_back_to_its_favourite_position(room, start):
    states = {CLOSURE: MY, "core:Memorized1PositionState": SomfyShutter.out}
    bench = await start(SomfyShutter, until_it_moves=states)
    await sun(room)
    await cloud(room)
    assert bench.commands == [(100, None), (SomfyShutter.out, None)]


@each([KnxVenetian, MqttShutter, SomfyShutter, VeluxVenetian])
async def test_a_blind_that_is_turned_round_on_its_way_stays_up(room, start, kind):
    bench = await start(kind, out=0)
    for _ in range(4):
        if not bench.motion:
            await sun(room, 1)
    await room.home.wait(10)
    assert bench.motion == "out"
    await bench.wall_switch(0)
    await room.home.wait(10)
    await sun(room, 2)
    await linger(room, 600, 20)
    assert (bench.out, len(bench.commands), reason(room)) == (0, 1, "moved_by_hand")


@each(VENETIANS + SHUTTERS)
async def test_what_someone_closes_just_after_our_move_stays_closed(room, start, kind):
    bench = await start(kind)
    await sun(room, 3)
    assert bench.out == 100
    for out in (60, 100):
        await bench.wall_switch(out)
        await room.home.wait(10)
        await sun(room, 1)
    await cloud(room)
    assert (bench.out, len(bench.commands), reason(room)) == (100, 1, "moved_by_hand")


@each(VENETIANS)
async def test_a_blind_that_someone_raises_gets_no_tilt_back(room, start, kind):
    """A tilt would also send a Velux blind to the position of its last command."""
    bench = await start(kind)
    await sun(room, 7)
    await bench.wall_switch(0)
    await cloud(room)
    assert (bench.out, len(bench.commands), reason(room)) == (0, 1, "moved_by_hand")


@pytest.mark.parametrize("slats", [SHUT, -SHUT, -60])
async def test_the_sun_never_opens_slats_that_shut_both_ways(room, start, slats):
    bench = await start(LutronSlats, {"shade_position": 40}, slats=slats)
    await sun(room)
    assert (bench.commands, reason(room)) == ([], "already_closed")


async def test_half_shade_is_half_way_between_level_and_shut(room, start):
    bench = await start(LutronSlats, {"shade_position": 50})
    await sun(room)
    assert abs(bench.slats) == SHUT / 2
    await cloud(room)
    assert bench.slats == LEVEL


@each(
    [
        LutronSlats,
        MqttShutter,
        RfxtrxShutter,
        ShellyVenetian,
        SomfyShutter,
        VeluxVenetian,
        WaremaVenetian,
    ]
)
async def test_an_error_is_told_at_once_and_the_move_is_made_later(
    room, start, kind, logbook
):
    bench = await start(kind, is_broken=True)
    await sun(room, 3)
    assert (reason(room), room.repairs()) == ("not_responding", [])
    assert logbook
    for message in logbook:
        assert message.startswith("could not be moved: ")
        assert message.removeprefix("could not be moved: ")
    bench.is_broken = False
    await sun(room, 12)
    assert bench.is_shading
    assert (reason(room), logbook[-1]) == ("sun_on_window", "was moved against the sun")


async def test_an_error_that_lasts_raises_a_repair(room, start, logbook):
    await start(ShellyVenetian, is_broken=True)
    await linger(room, 600, 20)
    assert room.repairs() == []
    await linger(room, 600, 25)
    assert room.repairs() == ["blind_not_responding"]
    assert "was moved against the sun" not in logbook


@each([*VENETIANS, LutronSlats])
@pytest.mark.parametrize("is_down", [False, True])
async def test_slats_cut_off_the_beam_and_open_under_a_cloud(
    room, start, kind, is_down
):
    await room.home.move_to(NOON + 4.5 * 3600)  # The sun is 32° high, and due west.
    await room.home.save_surface(
        room.entry, room.window, name="West", tilt=90, azimuth=270
    )
    first = {"slats": LEVEL} | ({"out": 100} if is_down else {})
    bench = await start(kind, {"open_delay": 5}, follow_slats=True, **first)
    before = bench.out
    await room.shine(450, 7)
    assert bench.slats == pytest.approx(SHUT * 30 / 90, abs=3)
    assert (kind is LutronSlats or bench.out == 100, reason(room)) == (
        True,
        "sun_on_window",
    )
    await room.shine(60, 2)
    assert bench.slats == pytest.approx(LEVEL, abs=3)
    assert kind is LutronSlats or bench.out == 100
    await room.shine(60, 12)
    assert (bench.out, bench.slats, reason(room)) == (
        before,
        pytest.approx(LEVEL, abs=3),
        "no_sun",
    )
