"""Fits the gain, by comparing the readings with a clear sky.

Each entry implies a gain, if the sky is assumed to be clear. In sunshine the implied
gains cluster at the true gain. Under cloud they are higher, and at a cloud's bright
edge they are a little lower. Each kind of sky has its own distribution. A Bayesian
filter over a grid of gains takes in one day at a time. It allows the gain to drift
slowly, and sometimes to jump.

A spell is a part of a day in which the kind of sky is taken to be constant.
"""

from typing import NamedTuple

import numpy as np

from ...physics.absorber import Absorber, diffuse_response
from ..arrays import Flags, Floats
from ..calibration import OVERCAST_CLEARNESS, TYPICAL_LOG_GAIN_SIGMA, Calibration
from ..known_constants import KnownConstants
from ..summary_columns import SummaryColumns
from . import index_distributions as distributions
from .index_distributions import LOG_GAINS, SIZE, STEP, floored_exp, heavy_tailed

# Spells are six hours long and centred on 0, 6, 12, 18 and 24 h solar time, so five of
# them touch one day.
_SPELLS_PER_DAY = 4
_SPELL_NUMBERS = _SPELLS_PER_DAY + 1

# The likelihood of the entries.
_INDEPENDENT_S = 2400  # This much time counts as one independent observation.
_DIM_W_M2 = 120  # At this clear-sky GHI, an entry has at most half the weight.
_DARKEST_INDEX = 0.05  # A lower clear-sky index is raised to this.
_CLOUD_INDEX = 0.4  # The clear-sky index of a typical cloud.
_CONTRASTS = (0.7, 1.0, 1.45, 2.0)  # See `_group_by_contrast`.
_OVERCAST_SPELLS_OF_SUNNY_DAYS = 0.12  # As a share of all their spells.
# Until a day has had cloud edges, an unsteady day is very unlikely to mean a gain
# above these.
_HIGHEST_UNPROVEN_GAIN_W_M2K = {Absorber.FLAT: 85, Absorber.ROUND: 130}
_UNPROVEN_GAIN_PENALTY = 1e-6

# How the log gain changes from day to day.
_DRIFT_PER_DAY = 0.014  # The standard deviation of a random walk.
_LONGEST_DRIFT_DAYS = 60  # A longer gap counts as this long.
_JUMPS_PER_DAY = 0.004
_JUMP_SIGMA = 0.4
_LONGEST_JUMP_DAYS = 10  # A longer gap does not make a jump more likely.

# Which days are trusted.
# No working rig loses this much of its response: such a day is overcast, even if its
# light is steady.
_DARKEST_LOG_INDEX = np.log(0.45)
# Sunshine between bright clouds can exceed a clear sky by this much, all day long.
_ENHANCED_LOG_INDEX = np.log(1.3)
_ENHANCED_DAY_WEIGHT = 0.1  # The exponent on the likelihood of such a day.
_SUNNY_PROBABILITY = 0.9  # Above this, a day counts as clear.

# Standard deviations of the log gain.
_CONFIRMED_SIGMA = 0.04  # After the user has confirmed a clear sky.
_SETTLED_SIGMA = 0.15  # Below this, days that are too dark are ignored.
# Without a day of steady sunshine, the brightest clouds can pass for a clear sky. So
# it takes a plateau or several such days, and this much doubt remains at first.
_FEWEST_UNSTEADY_DAYS, _UNSTEADY_SIGMA = 3, 0.13
_SUNLESS_SIGMA = 0.3  # The least that is reported until then.

_LEAST_WARMING_K = 0.1  # Prevents a division by zero.
_LAST_PLACE = SIZE - 1.001  # Keeps the upper neighbour of a place inside the grid.
_LOW_MEDIAN_HIGH = (0.05, 0.5, 0.95)
_WIDTH_90_SIGMAS = 3.29  # The width of a normal distribution's central 90 %.


class Gain(NamedTuple):
    """The filter's result."""

    gain_w_m2k: float
    sigma: float
    """The standard deviation of the gain's logarithm."""
    log_evidence: float
    """How well the rig's other constants explain the entries."""
    clear_days: tuple[int, ...]


class GainFilter:
    """Compares daylight entries with the clear sky, for any candidate calibration."""

    def __init__(
        self,
        columns: SummaryColumns,
        known: KnownConstants,
        confirmed: SummaryColumns,
        calibration: Calibration,
    ) -> None:
        self._columns, self._absorber, self._confirmed = (
            columns,
            known.absorber,
            confirmed,
        )
        self._prior = _belief(known.likely_gain_w_m2k, TYPICAL_LOG_GAIN_SIGMA)
        self._results: dict[Calibration, Gain] = {}
        # The sky may change within a day: fog lifts, and cumulus grows.
        part = np.floor(
            (columns.solar_days - columns.day) * _SPELLS_PER_DAY + 0.5
        ).astype(int)
        spells, self._spell = np.unique(
            columns.day * _SPELL_NUMBERS + part, return_inverse=True
        )
        self._days, self._first_spells = np.unique(
            spells // _SPELL_NUMBERS, return_index=True
        )

        cooling_w_m2 = calibration.cooling_w_m2(columns.sky_loss_w_m2)
        bright = 1 / (1 + ((_DIM_W_M2 + 2 * cooling_w_m2) / columns.clear_ghi) ** 2)
        self._weight = bright * np.minimum(1, columns.duration_s / _INDEPENDENT_S)
        self._by_contrast = self._group_by_contrast(calibration, cooling_w_m2)
        days = [
            distributions.describe(columns.on_day(x), calibration) for x in self._days
        ]
        self._sun_probability = np.array([[day.sun_probability] for day in days])
        self._unsteady = np.array([day.is_unsteady for day in days])
        self._plateaus = [day.has_plateau for day in days]
        self._edges = [day.has_cloud_edges for day in days]

    def run(self, calibration: Calibration) -> Gain:
        """Return the gain on the last day."""
        if calibration not in self._results:
            self._results[calibration] = self._filter(calibration)
        return self._results[calibration]

    def _filter(self, calibration: Calibration) -> Gain:
        sunny, overcast, log_evidence = self._by_day(calibration)
        days = self._days.tolist()
        belief = self._prior
        clear_days: list[int] = []
        saw_blue_sky = is_confirmed = False
        for row, day in enumerate(days):
            if row:
                belief = _drift(belief, day - days[row - 1])
            likelihood = sunny[row] + overcast[row]
            evidence = float(belief @ likelihood)
            log_evidence += float(np.log(evidence))
            median, sigma = _median_and_sigma(belief)
            log_index = median - LOG_GAINS[sunny[row].argmax()]
            settled = bool(clear_days) and sigma < _SETTLED_SIGMA
            if day in self._confirmed.day:
                belief = _belief(self._confirmed_gain(calibration), _CONFIRMED_SIGMA)
                clear_days.append(day)
                is_confirmed = True
            elif not settled or log_index > _DARKEST_LOG_INDEX - calibration.scatter:
                if belief @ sunny[row] > _SUNNY_PROBABILITY * evidence:
                    clear_days.append(day)
                    saw_blue_sky |= not self._unsteady[row]
                if (
                    saw_blue_sky
                    and self._edges[row]
                    and 0 < log_index < _ENHANCED_LOG_INDEX
                ):
                    likelihood = likelihood**_ENHANCED_DAY_WEIGHT
                belief = belief * likelihood / (belief @ likelihood)
        median, sigma = _median_and_sigma(belief)
        if not (saw_blue_sky or is_confirmed):
            has_had_sun = len(clear_days) >= _FEWEST_UNSTEADY_DAYS or any(
                self._plateaus[days.index(day)] for day in clear_days
            )
            least = _SUNLESS_SIGMA
            if has_had_sun:
                least = min(_UNSTEADY_SIGMA, least / len(clear_days) ** 0.5)
            sigma = max(sigma, least)
        return Gain(float(np.exp(median)), sigma, log_evidence, tuple(clear_days))

    def _confirmed_gain(self, calibration: Calibration) -> float:
        exposure = self._confirmed.clear_exposure(calibration, self._absorber)
        return float(
            exposure[0]
            / max(_LEAST_WARMING_K, self._confirmed.sunlit_k(calibration, exposure)[0])
        )

    def _by_day(self, calibration: Calibration) -> tuple[Floats, Floats, float]:
        """Return each day's likelihood by gain, with sun and without.

        The third value is the logarithm of the factor that they were divided by.
        """
        sunny, overcast = self._by_spell(calibration)
        sunny = np.logaddexp(
            sunny + np.log(1 - _OVERCAST_SPELLS_OF_SUNNY_DAYS),
            overcast + np.log(_OVERCAST_SPELLS_OF_SUNNY_DAYS),
        )
        sunny = np.add.reduceat(sunny, self._first_spells)
        overcast = np.add.reduceat(overcast, self._first_spells)
        scale = np.maximum(sunny, overcast).max(axis=1, keepdims=True)
        sunny = self._sun_probability * floored_exp(sunny - scale)
        if not any(self._edges):
            # Weak, unsteady light without cloud edges means overcast, not a high gain.
            weak = np.log(_HIGHEST_UNPROVEN_GAIN_W_M2K[self._absorber]) < LOG_GAINS
            sunny[np.ix_(self._unsteady, weak)] *= _UNPROVEN_GAIN_PENALTY
        return (
            sunny @ distributions.haze(calibration.scatter),
            (1 - self._sun_probability) * floored_exp(overcast - scale),
            float(scale.sum()),
        )

    def _by_spell(self, calibration: Calibration) -> tuple[Floats, Floats]:
        """Return each spell's log likelihood by gain, with sun and without."""
        columns, loss = self._columns, self._columns.loss(calibration)
        least_k = _DARKEST_INDEX * columns.clear_ghi / calibration.gain_w_m2k

        exposure = columns.clear_exposure(calibration, self._absorber)
        sunlit_k = np.maximum(columns.sunlit_k(calibration, exposure), least_k)
        per_reading = loss * columns.growth(calibration, exposure)
        counts, jacobian = self._histograms(exposure, sunlit_k, per_reading)
        logs = np.empty((len(distributions.SUNNY), *counts.shape))
        for contrast, spells in self._by_contrast.items():
            by_entry = distributions.sunny_logs(calibration.scatter, contrast)
            logs[:, spells] = _sum_logs(counts[spells], by_entry)
        density, scale = _mix(logs, [sky.frequency for sky in distributions.SUNNY])
        sunny = np.log(density) + scale + jacobian

        cooling_k = (
            calibration.cooling_k_m2_w * columns.sky_loss_w_m2 * OVERCAST_CLEARNESS
        )
        overcast_k = np.maximum(columns.excess_k(calibration) + cooling_k, least_k)
        counts, jacobian = self._histograms(
            self._diffuse(calibration), overcast_k, loss
        )
        logs = _sum_logs(counts, distributions.overcast_logs())
        density, scale = _mix(logs, [sky.frequency for sky in distributions.OVERCAST])
        return sunny, np.log(density @ distributions.cloud_depth()) + scale + jacobian

    def _histograms(
        self, light_w_m2: Floats, warming_k: Floats, per_reading: Floats
    ) -> tuple[Floats, Floats]:
        """Return the weight of each implied gain by spell, and the log Jacobian.

        The Jacobian turns a density of gains into a density of readings. Only that
        can be compared between kinds of sky and between calibrations.
        """
        implied = np.log(light_w_m2 / warming_k)
        place = np.clip((implied - LOG_GAINS[0]) / STEP, 0, _LAST_PLACE)
        below = place.astype(int)
        cell, beyond = self._spell * SIZE + below, place - below
        weight, cells = self._weight, (self._spell.max() + 1) * SIZE
        counts = np.bincount(cell, weight * (1 - beyond), cells)
        counts += np.bincount(cell + 1, weight * beyond, cells)
        jacobian = np.bincount(self._spell, weight * np.log(per_reading / warming_k))
        return counts.reshape(-1, SIZE).astype(float), jacobian[:, None].astype(float)

    def _diffuse(self, calibration: Calibration) -> Floats:
        """Return the exposure if a clear sky's light were all diffuse."""
        return self._columns.clear_ghi * diffuse_response(
            self._absorber, calibration.tilt_deg, calibration.cover_loss
        )

    def _group_by_contrast(
        self, calibration: Calibration, cooling_w_m2: Floats
    ) -> dict[float, Flags]:
        """Group the spells by their contrast.

        The contrast is the log index that the rig sees under a cloud, divided by the
        true one. It is high for a sphere, which loses the whole beam of a low sun.
        It is low for a bare plate, which the cloud's long-wave radiation warms.
        """
        cloud = _CLOUD_INDEX * self._diffuse(calibration) + cooling_w_m2 / 2
        apparent = cloud / self._columns.clear_exposure(calibration, self._absorber)
        logs = np.bincount(self._spell, self._weight * np.log(apparent))
        contrast = logs / np.bincount(self._spell, self._weight) / np.log(_CLOUD_INDEX)
        nearest = np.abs(contrast[:, None] - _CONTRASTS).argmin(axis=1)
        return {_CONTRASTS[each]: nearest == each for each in np.unique(nearest)}


def _sum_logs(counts: Floats, by_entry: Floats) -> Floats:
    """Return each spell's log likelihood under each sky, skipping empty bins."""
    occurs = counts.sum(axis=0) > 0
    span = slice(occurs.argmax(), SIZE - occurs[::-1].argmax())
    return counts[:, span] @ by_entry[:, span]


def _mix(logs: Floats, frequencies: list[float]) -> tuple[Floats, Floats]:
    """Return the likelihood over all skies, and the log scale of each spell."""
    scale = logs.max(axis=(0, 2))[:, None]
    return np.einsum("i,ijk", frequencies, floored_exp(logs - scale)), scale


def _belief(gain_w_m2k: float, sigma: float) -> Floats:
    density = heavy_tailed(LOG_GAINS - np.log(gain_w_m2k), sigma)
    return density / float(density.sum())


def _drift(belief: Floats, days: int) -> Floats:
    jumped = _JUMPS_PER_DAY * min(days, _LONGEST_JUMP_DAYS)
    drifted = (
        distributions.change(_DRIFT_PER_DAY * min(days, _LONGEST_DRIFT_DAYS) ** 0.5)
        @ belief
    )
    return (1 - jumped) * drifted + jumped * (
        distributions.change(_JUMP_SIGMA) @ belief
    )


def _median_and_sigma(belief: Floats) -> tuple[float, float]:
    edges = LOG_GAINS + STEP / 2
    low, median, high = np.interp(_LOW_MEDIAN_HIGH, np.cumsum(belief), edges)
    return float(median), float(high - low) / _WIDTH_90_SIGMAS
