"""Types and helpers for numpy arrays."""

from collections.abc import Iterable, Iterator
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.bool_]


def runs(flags: Flags) -> Iterator[tuple[int, int]]:
    """Return the start and the exclusive end of each run of true flags."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).tolist()
    return zip(edges[::2], edges[1::2], strict=True)


def weighted_quantile(values: Floats, weights: Floats, share: float) -> float:
    """Return the value below which this share of the weight lies."""
    order = np.argsort(values)
    total = np.cumsum(weights[order])
    return float(values[order][np.searchsorted(total, share * total[-1])])


def quantile(values: Floats, share: float) -> float:
    """Return `np.quantile`, which takes ten times as long for a day's few values."""
    return quantiles(values, (share,))[0]


def quantiles(values: Floats, shares: Iterable[float]) -> list[float]:
    """Return several quantiles."""
    ordered, found = np.sort(values), []
    for share in shares:
        below, beyond = divmod(share * (len(ordered) - 1), 1)
        low, high = ordered[int(below)], ordered[min(int(below) + 1, len(ordered) - 1)]
        found.append(float(low + beyond * (high - low)))
    return found
