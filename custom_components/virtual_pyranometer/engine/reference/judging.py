"""Scores candidates on the later part of a record, and chooses among them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..learning.arrays import Flags, Floats
from ..physics.sun import HOUR_S

_FITTED_SHARE = 0.7  # Candidates are fitted to this first part of the rows.
_SPELL_S = HOUR_S  # Errors are summed over spells of this length,
_FEWEST_SPELLS = 3  # or over shorter ones if there would be fewer than this.
_LEAST_IMPROVEMENT = 0.02  # The share of the error that a candidate must remove.


class Candidate(NamedTuple):
    """One way to calibrate, and its GHI for the later part of the record."""

    name: str
    parameters: int
    values: Floats | None
    """None for a curve that does not rise."""


def earlier_part(count: int) -> Flags:
    """Return the rows to fit on.

    With a random split, the same clouds would be in both the fit and the test.
    """
    return np.arange(count) < _FITTED_SHARE * count


def choose(
    candidates: Sequence[Candidate],
    truth: Floats,
    time_s: Floats,
    least_improvement: float = _LEAST_IMPROVEMENT,
) -> Candidate:
    """Return the first candidate that no later, less simple one clearly beats."""
    length_s = min(_SPELL_S, (time_s[-1] - time_s[0]) / _FEWEST_SPELLS) or 1
    _, spell = np.unique((time_s - time_s[0]) // length_s, return_inverse=True)
    errors = [
        (each, np.bincount(spell, np.abs(each.values - truth)))
        for each in candidates
        if each.values is not None
    ]
    best, least = errors[0]
    for candidate, error in errors[1:]:
        # Errors of nearby rows are correlated, so the standard error is over spells.
        saved = least - error
        standard_error = saved.std() * len(saved) ** 0.5
        if saved.sum() > max(least_improvement * least.sum(), standard_error):
            best, least = candidate, error
    return best
