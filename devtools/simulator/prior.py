"""The rigs that people build, where they put them, and what goes wrong.

This is all that the networks know of the world. To teach them a new kind of trouble,
add it here and train again. The numbers are judgements, and not measurements.
"""

from collections.abc import Callable
from math import cos, radians, sin
from typing import NamedTuple

import numpy as np

from custom_components.virtual_pyranometer.engine import (
    Absorber,
    LightSettings,
    Settings,
)
from custom_components.virtual_pyranometer.engine.learning.arrays import Flags, Floats
from custom_components.virtual_pyranometer.engine.physics.moist_air import (
    pressure_at_altitude,
)
from custom_components.virtual_pyranometer.engine.physics.sun import DAY_S, HOUR_S

from .chance import Dice
from .rig import Rig
from .spells import Spell

type Integrator = Callable[[Rig, Floats, Floats], Floats]
"""Takes a rig, times and a `Drive` for each. Returns its probe's and shield's °C."""


class Mount(NamedTuple):
    """Where a sensor is."""

    tilt_deg: float
    azimuth_deg: float
    sky_view: float
    """The share of the sky that its surroundings leave open."""
    is_sunlit: Flags
    ground: Floats
    """The light that the ground reflects, in W/m²."""


class Sensed(NamedTuple):
    """What a witness would read at some times, if it had no logger."""

    settings: Settings | LightSettings
    signal: Floats
    """The flux temperature, or the light's reading."""
    reference_c: Floats
    is_impaired: Flags
    """Whether a light is limited or covered."""
    is_unfit: bool
    rig: Rig | None = None


def draw_pair(
    dice: Dice, spell: Spell, time_s: Floats, integrate: Integrator
) -> Sensed:
    """Return two thermometers, of any build and in any place."""
    build = dice.one_of(
        {"covered": 4.4, "bare": 3.4, "thin": 1.7, "housing": 0.3, "wall": 0.2}
    )
    is_round = build != "wall" and dice.chance(0.33)
    rig = _draw_rig(dice, build, is_round=is_round)
    if build == "wall" or (is_round and dice.chance(0.17)):
        tilt_deg = 90.0
    elif not is_round and dice.chance(0.33):
        tilt_deg = dice.even(8, 50) if dice.chance(0.92) else 90.0
    else:
        tilt_deg = abs(dice.normal(2))
    mount = _draw_mount(dice, spell, tilt_deg)
    roundness = (
        dice.even(0.6, 1) if is_round else dice.one_of({0.0: 2, dice.even(0, 0.25): 1})
    )
    light = (1 - roundness) * _on_plate(spell, mount, rig.reflection)
    light += roundness * _on_ball(spell, mount)
    light *= _wear(dice, spell)
    view = mount.sky_view * (1 + cos(radians(tilt_deg))) / 2 * (1 - 0.5 * roundness)
    # A shield is warmed by the sun, a low one too, and cooled by the night sky.
    on_shield = spell.beam + spell.diffuse - dice.even(0, 2) * spell.sky_loss
    on_shield += dice.even(0, 0.3) * mount.is_sunlit * _normal_beam(spell)
    drives = (
        light,
        on_shield,
        view * spell.sky_loss,
        spell.air_c,
        spell.humidity_percent,
        np.full(len(light), pressure_at_altitude(spell.site.elevation or 0)),
        _wind_at_rig(dice, spell),
        spell.raining & dice.chance(0.7),
        _snow(dice, spell),
    )
    # Each step has the weather of its middle.
    middle_s = (time_s + np.r_[time_s[0], time_s[:-1]]) / 2
    flux_c, reference_c = integrate(
        rig, time_s, np.array([np.interp(middle_s, spell.time_s, x) for x in drives])
    )
    flux_c += rig.offset_k + dice.normal(0.015) * (reference_c - reference_c.mean())
    # The two do not stand in quite the same air.
    flux_c += dice.between(0.01, 0.5) * dice.drift(time_s, dice.between(600, 20_000))
    if dice.chance(0.2):  # It is close to a roof or the ground, which store heat.
        stored = np.interp(time_s - dice.even(0.5, 3) * HOUR_S, spell.time_s, light)
        flux_c += (
            dice.between(0.5, 6) * (stored - dice.even(0, 1) * light.mean()) / 1000
        )
    is_told = tilt_deg > 8 and dice.chance(0.4)
    settings = Settings(
        rig.absorber,
        tilt=_told_tilt(dice, mount)
        if is_told
        else 0
        if tilt_deg < 8 and dice.chance(0.1)
        else None,
        azimuth=_told_azimuth(dice, mount) if is_told else None,
        guide_build=build == "covered" and _loss(rig) < 26 and dice.chance(0.25),
        hazy=dice.chance(0.5 if spell.haze > 0.04 else 0.02),
    )
    never = np.zeros(len(time_s), bool)
    return Sensed(
        settings, flux_c, reference_c, never, build in ("housing", "wall"), rig
    )


def _draw_rig(dice: Dice, build: str, *, is_round: bool) -> Rig:
    """Return a build. A thin one is covered too, but its cover stores no heat."""
    is_bare = build in ("bare", "housing", "wall")
    conduction = dice.between(1 if is_bare else 3, 22) * (
        dice.even(2, 5) if dice.chance(0.05) else 1
    )
    forced = dice.between(2.5, 26) if is_bare else dice.between(0.5, 4.5)
    absorptance, capacity = dice.even(0.62, 0.95), dice.between(1200, 14_000)
    if build == "housing":
        absorptance, forced = dice.even(0.1, 0.3), dice.between(12, 40)
    elif build == "wall":
        absorptance, capacity = dice.even(0.2, 0.6), dice.between(30_000, 150_000)
    return Rig(
        Absorber.ROUND if is_round else Absorber.FLAT,
        absorptance,
        dice.even(0.01, 0.07) if is_bare else dice.even(0.04, 0.15),
        conduction,
        dice.even(1, 4),
        forced,
        dice.even(0.1, 0.5) if build == "thin" else dice.even(0.6, 0.95),
        capacity,
        dice.even(2000, 6000) if build == "covered" else 0.0,
        dice.between(3, 90),
        dice.between(30, 500),
        dice.between(0.3, 2.5) if dice.chance(0.85) else dice.even(2.5, 7),
        dice.normal(0.7),
    )


def _loss(rig: Rig) -> float:
    """Return about the gain, in W/m² per K."""
    return (rig.conduction_w_m2k + 1.3 * rig.forced_w_m2k + 6) / rig.absorptance


def draw_light(dice: Dice, spell: Spell, time_s: Floats) -> Sensed:
    """Return a lux sensor or an inverter. A reading of 1 is about 1 W/m²."""
    is_inverter = dice.chance(0.6)
    is_tilted = dice.chance(0.8 if is_inverter else 0.2)
    mount = _draw_mount(
        dice, spell, dice.even(5, 50) if is_tilted else abs(dice.normal(2))
    )
    is_split = is_inverter and is_tilted and dice.chance(0.15)  # East and west.
    reflection = dice.even(0.02, 0.08 if is_inverter else 0.2)
    light = np.mean(
        [
            _on_plate(
                spell, mount._replace(azimuth_deg=mount.azimuth_deg + turn), reflection
            )
            for turn in ((-90, 90) if is_split else (0,))
        ],
        axis=0,
    )
    light *= _wear(dice, spell) * np.where(
        _snow(dice, spell), dice.between(0.002, 0.3), 1
    )
    if is_inverter:  # Hot panels lose power, and it takes some light to start.
        cell_c = spell.air_c + light / (25 + 5 * spell.wind_m_s)
        light *= 1 - dice.even(0.002, 0.005) * (cell_c - 25)
        least = dice.between(0.5, 20) if dice.chance(0.88) else dice.even(25, 90)
        light = np.maximum(0, light - least)
    else:  # Clouds have another colour than the sun.
        light *= 1 + dice.normal(0.05) * spell.diffuse / (
            spell.beam + spell.diffuse + 1
        )
    limit = np.full(len(light), dice.even(400, 1000) if dice.chance(0.35) else np.inf)
    trouble = dice.one_of(
        {
            "none": 80,
            "indoors": 4,
            "battery": 2.5,
            "no export": 3,
            "noise": 0.5,
            "lately": 10,
        }
    )
    light, limit = _with_trouble(dice, spell, trouble, light, limit)
    reading = np.minimum(light, limit) * np.exp(
        dice.between(0.001, 0.01) * dice.drift(spell.time_s, 60)
    )
    if not is_inverter:
        reading = np.where(light > limit, limit, reading)
    is_told = is_tilted and not is_split and dice.chance(0.6)
    is_rated = not is_inverter and dice.chance(0.6)
    # Its window or diffuser may take most of the light.
    rating = np.exp(dice.normal(0.12)) * (
        dice.between(0.1, 1) if dice.chance(0.2) else 1
    )
    settings = LightSettings(
        _told_tilt(dice, mount) if is_told else None,
        _told_azimuth(dice, mount) if is_told else None,
        dice.chance(0.5 if spell.haze > 0.04 else 0.02),
        rating * (0.02 if trouble == "indoors" else 1) if is_rated else None,
    )
    is_impaired = (light > limit) & (trouble != "no export") | (
        light < 0.015 * spell.sky.ghi
    )
    return Sensed(
        settings,
        np.interp(time_s, spell.time_s, reading),
        np.zeros(len(time_s)),
        np.interp(time_s, spell.time_s, is_impaired & (spell.sky.ghi > 300)) > 0.5,
        trouble not in ("none", "lately"),
    )


def _with_trouble(
    dice: Dice, spell: Spell, trouble: str, light: Floats, limit: Floats
) -> tuple[Floats, Floats]:
    """Return a light's reading and its limit, where it follows something else too."""
    time_s = spell.time_s
    load = dice.between(50, 300) * np.exp(
        dice.between(0.05, 0.5) * dice.drift(time_s, dice.between(300, 2 * HOUR_S))
        + dice.between(0.02, 0.2) * dice.drift(time_s, 120)
    )
    if trouble == "indoors":  # Or on a north wall, and perhaps beside a lamp.
        is_on = dice.drift(time_s, 2 * HOUR_S) > dice.even(0.5, 3)
        light = (
            spell.diffuse
            + max(0, dice.even(-0.06, 0.08)) * spell.beam
            + dice.even(0, 200) * is_on
        )
    elif trouble == "battery":  # It takes the morning's surplus, and gives it back.
        surplus = np.maximum(light - load, 0).reshape(-1, 1440).cumsum(axis=1).ravel()
        is_charging = surplus < dice.between(20_000, 120_000)
        is_evening = (np.arange(len(light)) % 1440 > 720) & (light < load)
        light = np.where(is_charging, np.minimum(light, load), light)
        light = np.where(is_evening | (light < load) & dice.chance(0.5), load, light)
    elif trouble == "no export":
        limit = load
    elif trouble == "noise":
        light = load
    elif trouble == "lately":  # Curtailed, half covered, or switched off.
        since = time_s > time_s[-1] - dice.even(0.4, 3) * DAY_S
        if dice.chance(0.35):
            held = load if dice.chance(0.5) else dice.even(100, 600)
            limit = np.where(since, np.minimum(held, limit), limit)
        else:
            light = light * np.where(
                since, dice.one_of({0.0: 1, dice.even(0.1, 0.5): 4}), 1
            )
    return light, limit


def _draw_mount(dice: Dice, spell: Spell, tilt_deg: float) -> Mount:
    sky, equator_deg = spell.sky, 0 if spell.site.latitude < 0 else 180
    is_sunlit, sky_view = (
        sky.up > sin(radians(dice.even(1, 10) * dice.chance(0.35))),
        1.0,
    )
    for _ in range(dice.one_of({0: 74, 1: 19, 2: 7})):  # Trees and houses.
        towards = radians(equator_deg + dice.even(-130, 130))
        half_width, height = radians(dice.between(6, 55)), radians(dice.even(12, 60))
        ahead = sky.east * sin(towards) + sky.north * cos(towards)
        is_behind = ahead > cos(half_width) * np.hypot(sky.east, sky.north)
        is_sunlit = is_sunlit & ~(is_behind & (sky.up < sin(height)))
        sky_view -= dice.even(0, 1) * half_width / np.pi * sin(height) ** 2
    albedo = dice.even(0.5, 0.85) if spell.is_white else dice.even(0.08, 0.33)
    return Mount(
        tilt_deg,
        equator_deg + dice.normal(dice.one_of({12: 1, 55: 2})),
        sky_view,
        is_sunlit,
        albedo * (spell.beam + spell.diffuse),
    )


def _told_tilt(dice: Dice, mount: Mount) -> float:
    return min(90, max(1, mount.tilt_deg + dice.normal(2.5)))


def _told_azimuth(dice: Dice, mount: Mount) -> float:
    return (mount.azimuth_deg + dice.normal(5)) % 360


def _normal_beam(spell: Spell) -> Floats:
    beam: Floats = np.minimum(1150, spell.beam / np.maximum(spell.sky.up, 0.03))
    return beam


def _incidence(spell: Spell, mount: Mount) -> Floats:
    tilt, facing, sky = radians(mount.tilt_deg), radians(mount.azimuth_deg), spell.sky
    level = sky.east * sin(facing) + sky.north * cos(facing)
    return np.maximum(0, sky.up * cos(tilt) + level * sin(tilt))


def _sunward(spell: Spell) -> tuple[Floats, Floats]:
    """Return the light from around the sun, and the rest, after Hay and Davies."""
    beam = _normal_beam(spell)
    around = spell.diffuse * (beam / 1367 + 0.05) * (spell.sky.up > 0.05)
    return beam + around / np.maximum(spell.sky.up, 0.1), spell.diffuse - around


def _on_plate(spell: Spell, mount: Mount, reflection: float) -> Floats:
    (sunward, even), facing = _sunward(spell), _incidence(spell, mount)
    sky = mount.sky_view * (1 + cos(radians(mount.tilt_deg))) / 2
    kept = np.maximum(0, facing - reflection * (1 - facing))
    around = (sky * even + (1 - sky) * mount.ground) / (1 + reflection)
    light: Floats = mount.is_sunlit * kept * sunward + around
    return light


def _on_ball(spell: Spell, mount: Mount) -> Floats:
    sunward, even = _sunward(spell)
    sky = mount.sky_view * (1 - mount.tilt_deg / 180) / 2
    is_seen = mount.is_sunlit & (_incidence(spell, mount) > 0)
    return is_seen * sunward / 4 + sky * even + (1 - sky) * mount.ground


def _wear(dice: Dice, spell: Spell) -> Floats:
    """Return a factor for dirt, a changed rig, and all that this model leaves out."""
    time_s = spell.time_s
    wear = dice.between(0.002, 0.06) * dice.drift(time_s, dice.between(1800, 1e5))
    if dice.chance(0.15):
        wear -= dice.between(0.001, 0.012) * (time_s - time_s[0]) / DAY_S
    if dice.chance(0.04):
        wear += dice.normal(0.35) * (time_s > dice.even(time_s[0], time_s[-1]))
    return np.exp(wear)


def _wind_at_rig(dice: Dice, spell: Spell) -> Floats:
    """Return the wind, which is weaker than on a mast, and comes from many sides."""
    time_s = spell.time_s
    change = sum(
        dice.even(0.03, most) * dice.drift(time_s, span_s)
        for span_s, most in ((60, 0.35), (2 * HOUR_S, 0.3), (DAY_S, 0.35))
    )
    if dice.chance(0.2):  # From some sides, it is sheltered.
        change -= dice.even(0.5, 1.5) * (
            dice.drift(time_s, 8 * HOUR_S) > dice.even(0, 1.2)
        )
    if dice.chance(0.25):  # A sea breeze or a valley wind comes at its own hour.
        peak = dice.even(0.4, 0.75) + time_s[0] / DAY_S
        change += dice.even(0.1, 0.6) * np.cos(2 * np.pi * (time_s / DAY_S - peak))
    wind: Floats = 0.1 + dice.between(0.25, 1.3) * spell.wind_m_s * np.exp(change)
    return wind


def _snow(dice: Dice, spell: Spell) -> Flags:
    """Return when snow lies on the sensor: from a cold moment until a thaw."""
    cold = np.flatnonzero(spell.air_c < 0)
    lies = np.zeros(len(spell.air_c), bool)
    if len(cold) and dice.chance(0.3):
        start = dice.numpy.choice(cold)
        lies[start : start + round(1440 * dice.between(0.4, 5))] = True
        lies &= np.cumsum(lies & (spell.air_c > 4)) == 0
    return lies
