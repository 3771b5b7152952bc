"""Combines the estimates of several pairs into one."""

from collections.abc import Sequence
from enum import IntEnum
from itertools import accumulate, pairwise
from typing import NamedTuple

from ..intake.channels import TEMPERATURES
from ..intake.status import Status
from .estimate import Estimate
from .outliers import OutlierFinder

MOST_PAIRS = 8
"""It limits the work for one station."""

_LEAST_WEIGHT = 0.01  # The weighted median needs weights above zero.


class _Rank(IntEnum):
    """The quality of an estimate, best first. Only the best rank present is used."""

    GOOD = 0
    LEARNING = 1
    IMPAIRED = 2
    BASELINE_ONLY = 3
    NO_VALUE = 4


class Consensus(NamedTuple):
    """The combined result of a station's pairs."""

    estimate: Estimate
    pairs: Sequence[Estimate]
    spread: float | None
    """The highest GHI minus the lowest in W/m², among pairs whose absorber measures."""
    left_out: dict[int, str]
    """Why each unused pair was left out, by index: a status or a kind of fouling."""


class Array:
    """Takes the weighted median of the best-ranked pairs, without the outliers."""

    def __init__(self, size: int) -> None:
        if not 1 <= size <= MOST_PAIRS:
            raise ValueError(f"a station has 1 to {MOST_PAIRS} pairs, not {size}")
        self._finder = OutlierFinder(size)

    def combine(self, pairs: Sequence[Estimate]) -> Consensus:
        """Return the station's estimate, given each pair's for the same moment."""
        if len(pairs) == 1:
            return Consensus(pairs[0], pairs, None, {})
        ranks = [_rank(pair) for pair in pairs]
        best = min(ranks)
        best_pairs = [at for at, each in enumerate(ranks) if each is best]
        candidates = best_pairs if best <= _Rank.IMPAIRED else []
        self._finder.update(
            pairs[0].time_s, {at: pairs[at].ghi or 0.0 for at in candidates}
        )
        used = [
            at for at in best_pairs if at not in self._finder.outliers
        ] or best_pairs
        marked = [
            pair._replace(status=Status.OUTLIER)
            if at in best_pairs and at not in used
            else pair
            for at, pair in enumerate(pairs)
        ]
        measured = [
            pair.ghi or 0.0
            for pair, each in zip(pairs, ranks, strict=True)
            if each <= _Rank.IMPAIRED
        ]
        return Consensus(
            _merge([pairs[at] for at in used], pairs),
            marked,
            max(measured) - min(measured) if measured else None,
            {at: _cause(pair) for at, pair in enumerate(marked) if at not in used},
        )


def weighted_median(values: Sequence[float], weights: Sequence[float]) -> float:
    """Return Edgeworth's weighted median, interpolated so that it is continuous.

    Each value is placed at the middle of its own part of the cumulative weight. For
    two values, the result is their weighted mean. The weights must be positive.

    References
    ----------
    Edgeworth, F. Y. (1888). On a new method of reducing observations relating to
    several quantities. Philosophical Magazine, series 5, 25(154), 184-191.

    """
    ordered = sorted(zip(values, weights, strict=True))
    ends = accumulate(weight for _, weight in ordered)
    points = [(end - w / 2, v) for end, (v, w) in zip(ends, ordered, strict=True)]
    half = sum(weights) / 2
    for (left, low), (right, high) in pairwise(points):
        if half <= right:
            return low + (high - low) * (half - left) / (right - left)
    return ordered[-1][0]


def _median(pairs: Sequence[Estimate]) -> float:
    # Weighting by the uncertainty would favour the pair that measures the least light.
    weights = [max(pair.confidence, _LEAST_WEIGHT) for pair in pairs]
    return weighted_median([pair.ghi or 0.0 for pair in pairs], weights)


def _rank(pair: Estimate) -> _Rank:
    if pair.ghi is None:
        return _Rank.NO_VALUE
    if (
        pair.reactive is None
        or pair.faulty_channel in TEMPERATURES
        or pair.status is Status.SNOW
    ):
        return _Rank.BASELINE_ONLY
    if pair.status is Status.NIGHT:
        return _Rank.GOOD
    if pair.fouling is not None or pair.status not in (Status.OK, Status.LEARNING):
        return _Rank.IMPAIRED
    return _Rank.GOOD if pair.status is Status.OK else _Rank.LEARNING


def _cause(pair: Estimate) -> str:
    if pair.fouling is not None and pair.status in (Status.OK, Status.LEARNING):
        return pair.fouling.value
    return pair.status.value


def _merge(used: Sequence[Estimate], pairs: Sequence[Estimate]) -> Estimate:
    """Return the first used estimate, with the combined GHI of all used pairs.

    If it has no air properties or no baseline, they come from any other pair.
    """
    first = used[0]
    if first.enthalpy_kj_kg is None:
        moist = (pair for pair in (*used, *pairs) if pair.enthalpy_kj_kg is not None)
        air = next(moist, first)
        first = first._replace(
            enthalpy_kj_kg=air.enthalpy_kj_kg, air_density_kg_m3=air.air_density_kg_m3
        )
    if first.baseline is None:
        baselines = (pair.baseline for pair in pairs if pair.baseline is not None)
        first = first._replace(baseline=next(baselines, None))
    if first.ghi is None:
        return first
    # Rigs side by side share their wind and sky, so their errors do not average out.
    return first._replace(
        ghi=_median(used),
        uncertainty=sum(pair.uncertainty or 0.0 for pair in used) / len(used),
        confidence=sum(pair.confidence for pair in used) / len(used),
    )
