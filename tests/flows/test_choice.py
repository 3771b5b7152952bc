import pytest

from custom_components.virtual_pyranometer.engine import TEMPERATURES, Channel, Site
from custom_components.virtual_pyranometer.flows.choice import (
    Choice,
    judge_choice,
)
from devtools.simulator import BARE_PLATE, DOME, Climate, Day, simulate
from tests.common import NOON, SITE

OTHER = {Channel.REFERENCE: Channel.FLUX, Channel.FLUX: Channel.REFERENCE}


def past(day=Day.FAIR, rig=DOME, hours=24, site=SITE):
    span_s = hours * 3600
    samples = simulate(
        site, NOON - span_s, span_s, interval_s=180, rig=rig, climate=Climate((day,))
    )
    return [(at, c, readings[c]) for at, readings, _ in samples for c in TEMPERATURES]


def swapped(readings):
    return [(at, OTHER[channel], value) for at, channel, value in readings]


def both_in_the_shade(readings, offset_k):
    return [
        (at, channel, value + offset_k * (channel is Channel.FLUX))
        for at, source, value in readings
        if source is Channel.REFERENCE
        for channel in TEMPERATURES
    ]


@pytest.mark.parametrize("rig", [DOME, BARE_PLATE])
@pytest.mark.parametrize("day", Day)
@pytest.mark.parametrize("hours", [3, 24])
def test_a_sound_rig_is_never_doubted(rig, day, hours):
    assert judge_choice(past(day, rig, hours), SITE) in (Choice.SOUND, Choice.UNKNOWN)


@pytest.mark.parametrize("rig", [DOME, BARE_PLATE])
@pytest.mark.parametrize("hours", [3, 24])
def test_swapped_sensors_are_found(rig, hours):
    assert judge_choice(swapped(past(rig=rig, hours=hours)), SITE) is Choice.SWAPPED


def test_a_winter_day_is_enough():
    site = Site(-52, 0, 0)
    assert judge_choice(past(site=site), site) is Choice.SOUND
    assert judge_choice(swapped(past(site=site)), site) is Choice.SWAPPED


@pytest.mark.parametrize("offset_k", [0, 3, -3])
def test_an_offset_or_a_glitch_is_no_sunshine(offset_k):
    readings = both_in_the_shade(past(), offset_k)
    for index, value in ((-11, 85), (-41, -127), (-61, None)):
        readings[index] = (*readings[index][:2], value)
    assert judge_choice(readings, SITE) is Choice.ALIKE


def test_too_little_says_nothing():
    assert judge_choice([], SITE) is Choice.UNKNOWN
    assert judge_choice(swapped(past(hours=0.5)), SITE) is Choice.UNKNOWN
    assert judge_choice(both_in_the_shade(past(hours=2), 0), SITE) is Choice.UNKNOWN
