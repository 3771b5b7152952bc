"""Runs the networks that `scripts/train` makes from simulated rigs.

The weights are read as this module is imported, which Home Assistant does outside its
event loop.
"""

from collections.abc import Mapping
from importlib.resources import files
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Vector: TypeAlias = NDArray[np.float32]

WEIGHTS = files(__package__) / "weights.npz"


class Network:
    """A multilayer perceptron that knows the range of the inputs it was trained on."""

    def __init__(self, arrays: Mapping[str, Vector], name: str) -> None:
        self._low, self._high = arrays[f"{name} low"], arrays[f"{name} high"]
        self._per_range = 1 / (self._high - self._low)
        depth = sum(key.startswith(f"{name} bias") for key in arrays)
        *self._hidden, self._last = (
            (arrays[f"{name} weight {at}"], arrays[f"{name} bias {at}"])
            for at in range(depth)
        )

    def __call__(self, inputs: Vector) -> tuple[Vector, float]:
        """Return the outputs, and the novelty of the inputs.

        An input outside its range is moved to the edge. The novelty is the longest
        such move, as a share of that range.
        """
        values = np.minimum(np.maximum(inputs, self._low), self._high)
        novelty = float((np.abs(inputs - values) * self._per_range).max())
        for weight, bias in self._hidden:
            values = weight.dot(values) + bias
            values += values * np.tanh(values)  # The SiLU function of twice the value.
        weight, bias = self._last
        return weight.dot(values) + bias, novelty


with WEIGHTS.open("rb") as _file, np.load(_file, allow_pickle=False) as _arrays:
    FUSION, ASSESSMENT = Network(_arrays, "fusion"), Network(_arrays, "assessment")
