"""Plays simulated rigs through the engine, and notes what the network is asked."""

from collections.abc import Sequence
from dataclasses import replace
from math import exp, isnan
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from custom_components.virtual_pyranometer.engine import (
    Calibration,
    Channel,
    Fit,
    LearnedState,
    Station,
    Weather,
)
from custom_components.virtual_pyranometer.engine.intake.frames import HOURLY_GAP_S
from custom_components.virtual_pyranometer.engine.learning.arrays import (
    Floats,
    weighted_quantile,
)
from custom_components.virtual_pyranometer.engine.learning.envelope import (
    FAINT_W_M2,
    with_envelope,
)
from custom_components.virtual_pyranometer.engine.learning.summary import (
    HistorySummary,
    SummaryEntry,
)
from custom_components.virtual_pyranometer.engine.learning.summary_columns import (
    SummaryColumns,
)
from custom_components.virtual_pyranometer.engine.physics.sun import DAY_S, HOUR_S
from devtools.simulator.chance import Dice
from devtools.simulator.library import Days
from devtools.simulator.logs import Log, draw_log
from devtools.simulator.prior import Integrator
from devtools.simulator.spells import draw_spell

from .past import Skies, decays_of, entries_of

RIGS_PER_SPELL = 12
_MOST_ROWS = 80  # Of one rig. More would say little that is new.
_GIVEN_SHARE = 0.14
_CHANNELS = (Channel.REFERENCE, Channel.FLUX, Channel.HUMIDITY, Channel.WIND)


class Examples(NamedTuple):
    """Rows to train on."""

    inputs: NDArray[np.float16]
    terms: NDArray[np.float32]
    truth: NDArray[np.float32]
    """The true index, and the one that the interval should hold."""
    weight: NDArray[np.float32]
    """It makes a mean error of the index one in shares of the rig's mean GHI."""
    rig: NDArray[np.int32]
    is_unfit: NDArray[np.bool_]
    clear_w_m2: NDArray[np.float32]
    """What turns an index into W/m²."""

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        """Return several in one."""
        return cls(*map(np.concatenate, zip(*parts, strict=True)))

    def where(self, rows: NDArray[np.bool_] | NDArray[np.intp] | slice) -> Self:
        """Return some rows."""
        return type(self)(*(x[rows] for x in self))  # type: ignore[arg-type]


def examples_of_spell(
    seed: int, number: int, library: Sequence[Days], integrate: Integrator
) -> list[Examples]:
    """Return the examples of each rig under one random spell of weather."""
    spell = draw_spell(Dice(seed, number), library)
    skies, found = Skies(spell), []
    for rig in range(number * RIGS_PER_SPELL, (number + 1) * RIGS_PER_SPELL):
        dice = Dice(seed, number, rig + 1)
        if examples := _examples(dice, draw_log(dice, spell, integrate), skies, rig):
            found.append(examples)
    return found


def _examples(dice: Dice, log: Log, skies: Skies, rig: int) -> Examples | None:
    """Start the engine on a summary of the rig's past, and play its last days."""
    spell = log.spell
    days = min(max(1, round(log.gap_s / 900)), 3, len(spell.time_s) // 1440)
    is_up = np.interp(log.time_s, spell.time_s, spell.sky.up) > 0.01
    is_played = log.time_s > spell.time_s[-1] - days * DAY_S
    if not (lit := np.flatnonzero(is_up & is_played)).size:
        return None
    first = int(np.searchsorted(log.time_s, log.time_s[lit[0]] - 1.5 * HOUR_S))
    station = _station(dice, log, skies, log.time_s[first])
    if log.gap_s < 60:  # Its slow readings before are not what it would really give.
        lit = lit[np.diff(log.time_s, prepend=0)[lit] < 60][5:]
    asked = set(
        dice.numpy.permutation(lit)[: _MOST_ROWS // (1 + (log.gap_s < 20))].tolist()
    )
    later = 0.3 if log.gap_s > 150 else 0.08
    # The interval of a slow sensor should mostly hold until its next reading.
    held_share = np.interp(
        log.gap_s, (150, 300, 600, 1800, HOURLY_GAP_S), (0, 0.35, 0.9, 0.9, 0)
    )
    held_share *= 0.6 if log.are_means else 1
    ghi, rows = spell.beam + spell.diffuse, []
    for at in range(first, max(asked, default=0) + 1):
        observe(station, log, at)
        if at not in asked:
            continue
        time_s = log.time_s[at]
        truth = held = log.beam[at] + log.diffuse[at]
        if not log.are_means and log.gap_s < HOUR_S and dice.chance(later):  # Later.
            time_s += (
                dice.even(0, log.gap_s) if dice.chance(0.75) else dice.between(60, 5400)
            )
            truth = held = np.interp(time_s, spell.time_s, ghi)
        elif dice.chance(held_share):
            held = np.interp(time_s + dice.even(0, log.gap_s), spell.time_s, ghi)
        if (clues := station.witnesses[0].clues(time_s)) and clues.clear_ghi:
            rows.append((clues, truth, held))
    if not rows:
        return None
    clues_of_rows, truths, helds = zip(*rows, strict=True)
    inputs, terms, clear_ghi = map(np.array, zip(*clues_of_rows, strict=True))
    clear_w_m2, week = clear_ghi + FAINT_W_M2, slice(-7 * 1440, None)
    mean_ghi = ghi[week][spell.sky.up[week] > 0].mean()
    return Examples(
        np.clip(inputs, -1000, 1000).astype(np.float16),
        terms.astype(np.float32),
        ((np.c_[truths, helds] + FAINT_W_M2) / clear_w_m2[:, None]).astype(np.float32),
        (clear_w_m2 / (mean_ghi + 30) * (_MOST_ROWS / len(rows)) ** 0.6).astype(
            np.float32
        ),
        np.full(len(rows), rig, np.int32),
        np.full(len(rows), log.sensed.is_unfit),
        clear_w_m2.astype(np.float32),
    )


def observe(station: Station, log: Log, at: int) -> None:
    """Give a station one row of a log."""
    time_s, sensed = float(log.time_s[at]), log.sensed
    if not isnan(log.reports[0, at]):
        clouds, rain, wind, humidity = (
            None if isnan(x) else x for x in log.reports[:, at].tolist()
        )
        station.observe_weather(time_s, Weather(clouds, bool(rain), wind, humidity))
    if station.light is not None:
        station.observe_light(time_s, float(sensed.signal[at]))
        return
    series = (sensed.reference_c, sensed.signal, log.humidity_percent, log.wind_m_s)
    for channel, values in zip(_CHANNELS, series, strict=True):
        if not isnan(value := float(values[at])):
            station.observe(channel, time_s, value)


def _station(dice: Dice, log: Log, skies: Skies, now_s: float) -> Station:
    """Return a station that has learned from a log until some time."""
    everything, light = entries_of(log, skies)
    entries = [x for x in everything if x.time_s < now_s - 150]
    is_given = log.sensed.rig is not None and dice.chance(_GIVEN_SHARE)
    is_settled = len(log.spell.time_s) > 4 * 1440

    def run(_: int, fit: Fit) -> None:
        # Fits take most of the time, and the next one changes little.
        if not is_given and (not fits or dice.chance(0.1)):
            fits.append(
                replace(fit, searches_shape=fit.searches_shape and not is_settled)
            )
            witness.finish(fit, fits[-1].unassessed())

    fits: list[Fit] = []
    station = Station(log.site, log.sensed.settings, runner=run, watches_sky=False)
    (witness,) = station.witnesses
    state = witness.learned_state()
    assert state.known is not None
    summary = HistorySummary(tuple(entries), decays_of(log, entries))
    rated = getattr(log.sensed.settings, "w_m2_per_unit", None)
    # The last fit was the day before for a settled rig, and is due again.
    fitted_s = now_s - (dice.even(0.3, 1) * DAY_S if is_settled else 0)
    seen = summary._replace(entries=tuple(x for x in entries if x.time_s < fitted_s))
    calibration = state.calibration
    if seen.entries:
        fit = Fit(state._replace(summary=seen), state.known, 0, w_m2_per_unit=rated)
        calibration = _aged(dice, log, fit.unassessed())
    state = LearnedState(
        state.known, calibration, summary, fitted_s - DAY_S * is_settled
    )
    if is_given:
        state = _with_true_gain(dice, state, everything, light)
    witness.restore(state if entries or is_given else LearnedState())
    return station


def _aged(dice: Dice, log: Log, calibration: Calibration) -> Calibration:
    """Return the calibration as if the rig had also seen cleaner air and days."""
    if calibration.clearest_gain_w_m2k is None or len(log.spell.time_s) < 9 * 1440:
        return calibration
    dimming = log.spell.haze * dice.even(0.4, 1.1) * dice.chance(0.6)
    dimming += dice.numpy.exponential(0.05) * dice.chance(0.6)
    clearest = calibration.gain_w_m2k * exp(-dimming)
    return replace(calibration, clearest_gain_w_m2k=clearest, dimming=dimming)


def _with_true_gain(
    dice: Dice, state: LearnedState, entries: list[SummaryEntry], light: Floats
) -> LearnedState:
    """Return the state with a gain that a user or a pyranometer has got right."""
    known, calibration = state.known, state.calibration
    assert known is not None
    columns = SummaryColumns.of(entries, known.longitude)
    of_beam, of_diffuse = columns.response(calibration, known.absorber)
    true = of_beam * light[0] + of_diffuse * light[1]
    seen = columns.exposure(
        calibration, columns.clear_exposure(calibration, known.absorber)
    )
    weight = np.maximum(seen, 0) ** 2 * ~columns.hidden(calibration) * (true > 0)
    factor = weighted_quantile(true / np.maximum(seen, 1), weight, 0.5) * exp(
        dice.normal(0.025)
    )
    factor = min(8, max(0.125, factor))
    calibration = replace(
        calibration,
        gain_w_m2k=factor * calibration.gain_w_m2k,
        gain_doubt=dice.one_of({0.03: 1, 0.04: 1, 0.08: 1}),
        dimming=0,
        envelope=None,
    )
    if dice.chance(0.45):  # A pyranometer's constants have none.
        past = SummaryColumns.of(state.summary.entries, known.longitude)
        calibration = with_envelope(calibration, past, known)
    else:
        calibration = replace(calibration, clear_days=())
    summary = state.summary._replace(confirmed=entries[0])
    return state._replace(calibration=calibration, summary=summary)
