"""A small correction to the GHI, by ridge regression on the estimator's features."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..learning.arrays import Floats
from .robust import least_deviations

# The knots of the piecewise linear terms.
_INDEX_STEP = 0.2
_HIGHEST_INDEX = 1.4
_ELEVATION_STEP_DEG = 15
_AZIMUTH_STEP_DEG = 10

# How the terms are centred and scaled. Stored weights depend on these values
# and on the knots.
_DAWN_W_M2 = 100  # Additive terms fade out below this clear-sky GHI.
_NO_BEAM_INDEX = 0.3  # The beam's share is 0 at this clear-sky index,
_BEAM_INDEX_SPAN = 0.3  # and rises to 1 over this span.
_MIDDLE_INDEX = 0.6
_MIDDLE_HUMIDITY_PERCENT = 70
_HUMIDITY_SPAN_PERCENT = 30

_LARGEST_SHARE = 0.4  # The limit of the correction, in clear-sky GHI.
_MOST_ROWS = 12_000  # It bounds the time and memory of a fit.
# The standard deviation of a weight's prior, by the first word of its name.
_SIGMAS = {"index": 0.04, "height": 0.03, "sun": 0.08, "path": 0.4, "air": 0.05}


class Features(NamedTuple):
    """What the correction is made from. Irradiances are in W/m²."""

    ghi: float
    reactive: float
    baseline: float | None
    clear_ghi: float
    elevation_deg: float
    azimuth_deg: float
    humidity_percent: float | None
    extra_loss: float
    """The relative excess of the heat loss over the usual one, mostly from wind."""
    lead: float
    """The part of the irradiance that the lag filter adds."""
    swing: float
    """The change of the irradiance since the previous reading."""
    clear_fraction: float
    """How cloudless the sky has been recently, from 0 to 1."""


def fused(weights: Mapping[str, float], features: Features) -> float:
    """Return the corrected GHI. A term that was never seen in the fit adds nothing."""
    change = sum(weights.get(name, 0.0) * value for name, value in _terms(features))
    limit = _LARGEST_SHARE * features.clear_ghi
    return max(0.0, features.ghi + max(-limit, min(limit, change)))


def fit_fusion(
    features: Sequence[Features], truth: Floats, weights: Floats, *, with_sun_map: bool
) -> dict[str, float]:
    """Return the weight of each term.

    The sun map adds terms for the sun's position, which learn where the rig is shaded.
    """
    stride = -(-len(features) // _MOST_ROWS)
    features, truth, weights = (
        features[::stride],
        truth[::stride],
        stride * weights[::stride],
    )
    rows = [dict(_terms(each)) for each in features]
    names = sorted(
        {name for row in rows for name in row if with_sun_map or name[:4] != "sun "}
    )
    column = {name: at for at, name in enumerate(names)}
    design = np.zeros((len(rows), len(names)))
    for at, row in enumerate(rows):
        for name in row.keys() & column.keys():
            design[at, column[name]] = row[name]
    sigmas = np.array([_SIGMAS[name.split()[0]] for name in names])
    residuals = truth - np.array([each.ghi for each in features])
    fitted = least_deviations(design, residuals, weights, sigmas).round(4).tolist()
    return {name: weight for name, weight in zip(names, fitted, strict=True) if weight}


def _terms(features: Features) -> Iterator[tuple[str, float]]:
    ghi, clear = features.ghi, features.clear_ghi
    index = min(ghi / max(clear, 1.0), _HIGHEST_INDEX)
    daylight = min(clear, _DAWN_W_M2)
    for knot, share in _between(index / _INDEX_STEP):
        yield f"index {knot}", share * clear
    beam = ghi * max(0.0, min(1.0, (index - _NO_BEAM_INDEX) / _BEAM_INDEX_SPAN))
    for row, height in _between(features.elevation_deg / _ELEVATION_STEP_DEG):
        yield f"height {row}", height * ghi
        for column, share in _between(features.azimuth_deg / _AZIMUTH_STEP_DEG):
            azimuth = column * _AZIMUTH_STEP_DEG % 360
            yield f"sun {azimuth} {row * _ELEVATION_STEP_DEG}", height * share * beam

    yield "path reactive", features.reactive - ghi
    yield (
        "path reactive in sun",
        (features.reactive - ghi) * (features.clear_fraction - 0.5),
    )
    yield "path lead", features.lead
    yield "path lead size", abs(features.lead)
    yield "path lead in sun", features.lead * (index - _MIDDLE_INDEX)
    yield "path swing", features.swing
    yield "path swing size", abs(features.swing)
    yield "path swing in sun", features.swing * (index - _MIDDLE_INDEX)
    yield "path wind", features.extra_loss * ghi
    yield "path wind squared", min(1.0, features.extra_loss**2) * ghi
    yield "path wind alone", features.extra_loss * daylight
    yield "air sunshine", (features.clear_fraction - 0.5) * ghi
    yield "air sunshine alone", (features.clear_fraction - 0.5) * 2 * daylight
    if features.baseline is not None and features.humidity_percent is not None:
        damp = (
            features.humidity_percent - _MIDDLE_HUMIDITY_PERCENT
        ) / _HUMIDITY_SPAN_PERCENT
        yield "air baseline", features.baseline - ghi
        yield "air humidity", damp * ghi
        yield "air humidity alone", damp * daylight


def _between(place: float) -> tuple[tuple[int, float], tuple[int, float]]:
    """Return the two nearest whole numbers, each with its interpolation weight."""
    below = int(place // 1)
    return (below, below + 1 - place), (below + 1, place - below)
