"""Three weeks of weather at a random place, put together from a library's days.

Few stations' years would be learned by heart, so their days are reordered, moved to
other latitudes and climates, and put under cleaner or hazier air.
"""

from collections.abc import Sequence
from math import cos, log, sqrt, tau
from typing import NamedTuple

import numpy as np

from custom_components.virtual_pyranometer.engine import Site
from custom_components.virtual_pyranometer.engine.learning.arrays import Flags, Floats
from custom_components.virtual_pyranometer.engine.physics import clear_sky, moist_air
from custom_components.virtual_pyranometer.engine.physics.sun import DAY_S, HOUR_S

from .chance import Dice, smoothed
from .library import (
    DAY_MINUTES,
    LOWEST_SUN,
    MINUTE_S,
    OWN_WEATHER,
    YEAR_DAYS,
    Days,
    Sky,
    daylight_of,
    minutes_of,
    precipitable_water,
    saturation_hpa,
    sky_over,
)
from .weather import STEFAN_BOLTZMANN_W_M2K4

SPELL_DAYS = 22
# A low sun is the hardest to measure, and few of the library's days have one.
_WINTER_SHARE, _WINTER_W_M2 = 0.2, 90


class Spell(NamedTuple):
    """The weather of each minute. Radiation is in W/m², on level ground."""

    site: Site
    step_s: float
    """That of the station it comes from. It has no faster changes."""
    haze: float
    """The logarithm of the light under clean air, over that under this air."""
    is_white: bool
    """Whether snow lies on the ground."""
    time_s: Floats
    sky: Sky
    beam: Floats
    diffuse: Floats
    sky_loss: Floats
    air_c: Floats
    humidity_percent: Floats
    wind_m_s: Floats
    raining: Flags
    cloud_percent: Floats
    """As a weather service would report it."""


def draw_spell(dice: Dice, library: Sequence[Days]) -> Spell:
    """Return a random spell."""
    is_winter = dice.chance(_WINTER_SHARE)
    odds = [
        _share(x) * (not is_winter or x.energy.min() < _WINTER_W_M2) for x in library
    ]
    days = library[dice.one_of(dict(enumerate(odds)))]
    chosen = _choose_days(dice, days, _WINTER_W_M2 if is_winter else np.inf)
    site, first_day, mean_c = _choose_place(dice, days, chosen, may_move=not is_winter)
    time_s, altitude_m = minutes_of(site, first_day, SPELL_DAYS), site.elevation or 0

    usual = clear_sky.typical_aerosol_depth(altitude_m)
    depth = dice.one_of({usual: 6, usual / 3: 2.4, dice.between(0.1, 0.4): 1.6})
    aerosol = np.minimum(0.45, depth * np.exp(0.35 * dice.drift(time_s, 2 * DAY_S)))
    dryness_k = dice.one_of({0.0: 6, dice.even(0, 12): 2, dice.even(-3, 0): 1})
    percent = days.series[3, chosen].mean() * np.exp(-0.065 * dryness_k)
    water_cm = precipitable_water(np.full(len(time_s), mean_c), percent)
    sky = sky_over(site, time_s, water_cm, aerosol)
    index, beam_index, air_c, humidity, wind, reported = _moved(days, chosen, sky)

    # Over snow, light goes back and forth between the ground and the sky.
    is_white = mean_c < 2 and dice.chance(0.4)
    brightness = 1.05 if is_white else 1.01
    thickness = 0.6 if is_white else dice.one_of({1.0: 3, dice.even(0.7, 1.2): 1})
    ghi = (
        brightness * np.maximum(index, 1) * np.minimum(index, 1) ** thickness * sky.ghi
    )
    beam = np.minimum(brightness * beam_index * sky.beam, 0.93 * ghi)

    dew_c_series = _joined(_dew_point(air_c, humidity))
    air_c = _joined(air_c)
    usual_c, shift_k = smoothed(air_c, DAY_MINUTES), mean_c - air_c.mean()
    swing = dice.one_of(
        {dice.even(0.8, 1.25): 4, dice.even(0.3, 0.8): 1}
    )  # Or a coast.
    swing *= sqrt(sky.ghi.mean() / days.energy[chosen].mean())
    air_c = usual_c + shift_k + min(swing, 1.6) * (air_c - usual_c)
    air_c += dice.between(0.02, 0.2) * dice.drift(time_s, 240)
    vapour_hpa = saturation_hpa(np.minimum(air_c, dew_c_series + shift_k - dryness_k))
    humidity = 100 * vapour_hpa / saturation_hpa(air_c)

    cover, dullness = 1 - smoothed(beam_index, 90), (1 - smoothed(index, 60)) / 0.7
    cloud = (cover + dullness) / 2 + 0.3 * (sky.up < 0) * dice.drift(time_s, 4 * HOUR_S)
    cloud, air_k = np.clip(cloud, 0, 1), air_c + moist_air.ZERO_CELSIUS_K
    # Brutsaert's clear sky, as in `weather`.
    openness = (1 - 1.24 * (vapour_hpa / air_k) ** (1 / 7)) * (1 - 0.9 * cloud)
    if np.isnan(wind[0]):
        daily = np.cos(tau * (np.arange(len(time_s)) / DAY_MINUTES - 0.6))
        wind = 1.8 * np.exp(0.5 * dice.drift(time_s, 8 * HOUR_S) + 0.35 * daily)
    if np.isnan(reported[0]):
        errors = dice.even(0.08, 0.3) * dice.drift(time_s, 4 * HOUR_S)
        told = smoothed(cover if dice.chance(0.6) else cloud, 180) + errors
        reported = 100 * np.clip(told + dice.even(-0.05, 0.15), 0, 1)
    return Spell(
        site,
        days.step_s,
        log(1 + 0.45 * max(0.0, depth - usual)),
        is_white,
        time_s,
        sky,
        beam,
        ghi - beam,
        np.maximum(openness, 0.01) * STEFAN_BOLTZMANN_W_M2K4 * air_k**4,
        air_c,
        humidity,
        wind,
        (cloud > 0.85) & (humidity + 6 * dice.drift(time_s, HOUR_S) > 93),
        reported,
    )


def _share(days: Days) -> float:
    """Return how often a station is used. Only minutes can drive a fast sensor."""
    is_rich = days.step_s <= MINUTE_S and days.name != OWN_WEATHER
    return sqrt(len(days.number)) * (3 if is_rich else 1.2)


def _choose_days(dice: Dice, days: Days, most_w_m2: float) -> list[int]:
    """Return runs of days of one season, for a climate as it is, sunnier or duller."""
    sunniness = days.series[0, :, 480:960].mean(axis=1)
    liking = np.exp(
        dice.one_of({0: 6, 3: 1.5, 9: 1.5, -5: 1}) * np.minimum(sunniness, 1)
    )
    in_season = np.flatnonzero(days.energy <= max(most_w_m2, days.energy.min()))
    at = int(dice.numpy.choice(in_season))
    apart = np.abs((days.number - days.number[at] + 182) % YEAR_DAYS - 182)
    odds = liking * (apart < 45)
    chosen = []
    for _ in range(SPELL_DAYS):
        at = (at + 1) % len(odds)
        if not dice.chance(0.88 * sqrt(odds[at] / odds.max())):
            at = int(dice.numpy.choice(len(odds), p=odds / odds.sum()))
        chosen.append(at)
    return chosen


def _choose_place(
    dice: Dice, days: Days, chosen: list[int], *, may_move: bool
) -> tuple[Site, int, float]:
    """Return a site, a first day, and the mean air temperature."""
    first_day, own_c = int(days.number[chosen[0]]), float(days.series[2, chosen].mean())
    if not may_move:
        return days.site, first_day + round(dice.normal(10)), own_c + dice.normal(3)
    if dice.chance(0.45):
        return days.site, first_day, own_c + dice.normal(2)
    first_day += int(dice.numpy.integers(YEAR_DAYS))
    summer = -cos(tau * ((first_day + 5) % 365.25 + 15) / YEAR_DAYS)
    latitude = dice.one_of({1: 3, -1: 1}) * dice.one_of(
        {dice.even(0, 35): 3.5, dice.even(35, 62): 5.2, dice.even(62, 78): 1.3}
    )
    if abs(latitude) > 57 and latitude * summer < 10:  # It would be nearly dark.
        latitude = -latitude
    altitude_m = dice.between(20, 4000) if dice.chance(0.6) else 0.0
    mean_c = 29 - 0.0062 * latitude**2 + 0.2 * latitude * summer - altitude_m / 200
    return (
        Site(latitude, dice.even(-180, 180), altitude_m),
        first_day,
        mean_c + dice.normal(4),
    )


def _moved(days: Days, chosen: list[int], sky: Sky) -> list[Floats]:
    """Return each series of the days, stretched to the daylight of another sky."""
    minutes = np.arange(DAY_MINUTES)
    highest = sky.up.reshape(-1, DAY_MINUTES).max(axis=1).repeat(DAY_MINUTES)
    daylight = daylight_of(sky.up > np.minimum(LOWEST_SUN, highest - 0.05))
    places = [
        np.interp(
            minutes, [-1, *to, DAY_MINUTES], [0, *days.daylight[at], DAY_MINUTES - 1]
        )
        + DAY_MINUTES * number
        for number, (at, to) in enumerate(zip(chosen, daylight, strict=True))
    ]
    place = np.concatenate(places)
    if days.step_s <= MINUTE_S:
        place = place.round()  # Interpolation would soften the clouds' edges.
    return [
        np.interp(place, np.arange(len(place)), each[chosen].ravel())
        for each in days.series
    ]


def _joined(values: Floats) -> Floats:
    """Return a series whose steps at midnight are spread over six hours."""
    by_day = values.reshape(-1, DAY_MINUTES).copy()
    fading = np.clip(1 - np.arange(DAY_MINUTES) / 360, 0, 1)
    by_day[1:] += (by_day[:-1, -1:] - by_day[1:, :1]) * fading
    return by_day.ravel()


def _dew_point(air_c: Floats, humidity_percent: Floats) -> Floats:
    exponent = np.log(np.clip(humidity_percent, 3, 100) / 611.2 * saturation_hpa(air_c))
    dew_c: Floats = 243.5 * exponent / (17.67 - exponent)
    return dew_c
