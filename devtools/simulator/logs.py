"""What is logged of a random rig: how often, how exactly, and with what besides."""

from typing import NamedTuple

import numpy as np

from custom_components.virtual_pyranometer.engine import Site
from custom_components.virtual_pyranometer.engine.learning.arrays import Floats
from custom_components.virtual_pyranometer.engine.physics.sun import DAY_S, HOUR_S

from .chance import Dice
from .library import DAY_MINUTES, MINUTE_S, Sky
from .prior import Integrator, Sensed, draw_light, draw_pair
from .spells import SPELL_DAYS, Spell

_GAPS_S = {1: 1, 2: 1, 5: 1.5, 10: 2.5, 20: 2, 30: 3, 60: 20, 120: 20, 180: 3, 300: 13}
_GAPS_S |= {600: 7, 900: 7, 1200: 2, 1800: 5, 3600: 11}
_FAST_READINGS = 400  # A fast sensor gives one a minute before these, to save time.


class Log(NamedTuple):
    """A rig's readings. A series that it does not have is NaN."""

    spell: Spell
    sensed: Sensed
    site: Site
    """As the user has given it."""
    gap_s: float
    are_means: bool
    time_s: Floats
    humidity_percent: Floats
    wind_m_s: Floats
    reports: Floats
    """A weather service's clouds, rain, wind and humidity, by the hour."""
    beam: Floats
    diffuse: Floats


def draw_log(dice: Dice, whole: Spell, integrate: Integrator) -> Log:
    """Return the first hours, days or weeks of a random rig."""
    gap_s = dice.one_of(
        {x: share for x, share in _GAPS_S.items() if max(x, MINUTE_S) >= whole.step_s}
    )
    days = dice.one_of(
        {1: 1, 2: 1, round(dice.even(3, 9)): 4, round(dice.even(9, SPELL_DAYS)): 4}
    )
    spell = _some_days(whole, int(dice.numpy.integers(SPELL_DAYS - days + 1)), days)
    brightness = np.exp(dice.normal(0.02))  # What a clear sky's model gets wrong.
    spell = spell._replace(
        beam=brightness * spell.beam, diffuse=brightness * spell.diffuse
    )
    time_s = _times(dice, spell, gap_s)
    step_s = MINUTE_S / 2 if gap_s < 300 else MINUTE_S
    fine_s = np.union1d(np.arange(spell.time_s[0], time_s[-1] + gap_s, step_s), time_s)
    is_light = dice.chance(0.22)
    are_means = gap_s >= (300 if is_light else 600) and dice.chance(0.55)

    def logged(
        values: Floats, at_s: Floats = fine_s, *, as_means: bool = are_means
    ) -> Floats:
        if not as_means:
            return np.interp(time_s, at_s, values)
        total = np.r_[0, np.cumsum((values[1:] + values[:-1]) / 2 * np.diff(at_s))]
        start_s, end_s = (
            np.clip(time_s + x * gap_s / 2, at_s[0], at_s[-1]) for x in (-1, 1)
        )
        return (np.interp(end_s, at_s, total) - np.interp(start_s, at_s, total)) / (
            end_s - start_s
        )

    absent = np.full(len(time_s), np.nan)
    humidity = wind = absent
    if is_light:
        sensed = draw_light(dice, spell, fine_s)
        step = dice.between(2, 25) if dice.chance(0.15) else 0.01
        signal, reference_c = _rounded(logged(sensed.signal), step), absent
        if gap_s <= 300 and dice.chance(0.08):  # A cloud service repeats its value.
            period = time_s // dice.one_of({300: 2, 900: 2, 1200: 1})
            signal = signal[np.searchsorted(period, period)]
    else:
        sensed = draw_pair(dice, spell, fine_s, integrate)
        step = dice.one_of({0.01: 45, 0.0625: 18, 0.1: 30, 0.5: 4, 5 / 9: 3})
        noise_k = dice.between(0.003, 0.04) * dice.numpy.standard_normal(
            (2, len(time_s))
        )
        signal = _rounded(logged(sensed.signal) + noise_k[0], step)
        reference_c = _rounded(logged(sensed.reference_c) + noise_k[1], step)
        if dice.chance(0.7):  # A warm shield is drier than the air.
            warmth_k = reference_c - logged(spell.air_c, spell.time_s)
            humidity = logged(spell.humidity_percent, spell.time_s) * np.exp(
                -0.06 * warmth_k
            )
            humidity = np.clip(humidity + dice.normal(2), 1, 100).round(1)
        if dice.chance(0.3):
            wind = dice.between(0.4, 1.2) * logged(spell.wind_m_s, spell.time_s)
            wind = (wind * (wind > dice.between(0.1, 1))).round(1)
    site = spell.site
    if dice.chance(0.15):  # A wrong clock acts like a wrong longitude.
        site = Site(
            site.latitude,
            float(np.clip(site.longitude + dice.normal(1.5), -180, 180)),
            site.elevation,
        )
    is_impaired = logged(sensed.is_impaired.astype(float)) > 0.5
    # An hour's single reading is taken to stand for that hour.
    beam, diffuse = (
        logged(x, spell.time_s, as_means=are_means or gap_s >= HOUR_S)
        for x in (spell.beam, spell.diffuse)
    )
    return Log(
        spell,
        sensed._replace(
            signal=signal, reference_c=reference_c, is_impaired=is_impaired
        ),
        site,
        gap_s,
        are_means,
        time_s,
        humidity,
        wind,
        _reports(dice, spell, whole, time_s),
        beam,
        diffuse,
    )


def _some_days(spell: Spell, first: int, count: int) -> Spell:
    part = slice(first * DAY_MINUTES, (first + count) * DAY_MINUTES)
    series = {
        name: x[part]
        for name, x in spell._asdict().items()
        if isinstance(x, np.ndarray)
    }
    return spell._replace(sky=Sky(*(x[part] for x in spell.sky)), **series)  # type: ignore[arg-type]


def _times(dice: Dice, spell: Spell, gap_s: float) -> Floats:
    """Return the times of the readings."""
    slow_s = max(gap_s, MINUTE_S)
    start_s = spell.time_s[0] + slow_s * round(dice.even(1, 0.55 * DAY_S / slow_s))
    start_s += MINUTE_S * int(dice.even(0, slow_s / MINUTE_S))
    time_s = np.arange(start_s, spell.time_s[-1] - slow_s / 2, slow_s)
    is_up = np.interp(time_s, spell.time_s, spell.sky.up) > 0
    if (
        gap_s < MINUTE_S
        and (lit_s := time_s[is_up & (time_s > time_s[-1] - DAY_S)]).size
    ):
        fast_s = dice.numpy.choice(lit_s) + gap_s * np.arange(_FAST_READINGS)
        return np.r_[time_s[time_s < fast_s[0]], fast_s[fast_s <= time_s[-1]]]  # type: ignore[no-any-return]
    kept = is_up | dice.chance(0.95)  # Some loggers sleep at night.
    if dice.chance(0.1):
        lost_s = dice.even(time_s[0], time_s[-1])
        kept &= (time_s <= lost_s) | (time_s > lost_s + dice.between(0.05, 2) * DAY_S)
    return time_s[kept] if kept.any() else time_s


def _reports(dice: Dice, spell: Spell, whole: Spell, time_s: Floats) -> Floats:
    kind = dice.one_of(
        {"none": 56, "clouds": 19, "all": 20, "elsewhere": 3, "stuck": 1, "random": 1}
    )
    minute = ((time_s - spell.time_s[0]) // HOUR_S * 60).astype(int)
    reports = np.full((4, len(time_s)), np.nan)
    if kind in ("clouds", "all"):
        reports[0] = spell.cloud_percent[minute].round()
    elif kind == "elsewhere":
        reports[0] = whole.cloud_percent[::-1][minute].round()
    elif kind == "stuck":
        reports[0] = dice.one_of({0: 1, 100: 1})
    elif kind == "random":
        reports[0] = dice.numpy.integers(0, 101, len(spell.time_s))[minute]
    if kind == "all":
        errors = [dice.drift(spell.time_s, 3 * HOUR_S)[minute] for _ in range(2)]
        reports[1] = spell.raining[minute] & (errors[0] < 0.8)
        reports[2] = (1.3 * spell.wind_m_s[minute] * np.exp(0.3 * errors[0])).round(1)
        reports[3] = np.clip(
            spell.humidity_percent[minute] + 6 * errors[1], 5, 100
        ).round()
    return reports


def _rounded(values: Floats, step: float) -> Floats:
    return (np.round(values / step) * step).round(4)
