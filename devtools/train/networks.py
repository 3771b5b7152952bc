"""Fits the two networks to the examples."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
import optax
from tqdm import trange

from custom_components.virtual_pyranometer.engine import Absorber, Calibration
from custom_components.virtual_pyranometer.engine.learning.envelope import (
    UNSEEN,
    rig_inputs,
)
from custom_components.virtual_pyranometer.engine.learning.known_constants import (
    KnownConstants,
)
from custom_components.virtual_pyranometer.engine.methods.inputs import (
    PLACE_INPUTS,
    TOLD_INPUTS,
)

from .curves import Array, curves_at, identity_outputs
from .examples import Examples

type Layers = list[tuple[Array, Array]]

_RIG_INPUTS = len(rig_inputs(Calibration(), KnownConstants(Absorber.FLAT, 0)))
_RARE = 2e-4  # This share of each input lies beyond each end of its range.
_COVERAGE = 0.9
_RATE = 3e-3


class Recipe(NamedTuple):
    """How a network is trained. These were chosen on rigs that were held out."""

    hidden: tuple[int, ...]
    batch: int
    epochs: float
    decay: float
    blur: float
    """The factor on `_blurs`."""


# Each teacher learns some rigs by heart, and others than the next. Their mean does not.
_TEACHERS = 6
TEACHER = Recipe((96, 96, 64), 1024, 3, 0.25, 1)
STUDENT = Recipe((160, 128, 96), 1024, 6, 0.01, 0)
ASSESSMENT = Recipe((64, 32), 256, 12, 0.2, 0.4)


class Trained(NamedTuple):
    """A network, with the range of its inputs."""

    low: Array
    high: Array
    layers: Layers

    def __call__(self, inputs: Array) -> Array:
        """Return the outputs of many rows."""
        parts = np.array_split(inputs, len(inputs) // 50_000 + 1)
        clipped = (np.clip(part, self.low, self.high) for part in parts)
        return np.concatenate([_forward(np, self.layers, x) for x in clipped])

    def arrays(self, name: str) -> dict[str, Array]:
        """Return it as the engine's `Network` reads it."""
        arrays = {f"{name} low": self.low, f"{name} high": self.high}
        for at, (weight, bias) in enumerate(self.layers):
            arrays |= {f"{name} weight {at}": weight, f"{name} bias {at}": bias}
        return {key: np.ascontiguousarray(x, np.float32) for key, x in arrays.items()}


def fit_fusion(examples: Examples, seed: int) -> Trained:
    """Fit the median of the index, and the distance from it that holds 90 %.

    Several networks learn that from the truth, and one learns their mean, after Hinton
    et al. (2015), "Distilling the knowledge in a neural network".
    """

    def of_truth(outputs: Array, terms: Array, weight: Array, truth: Array) -> Array:
        index, width = curves_at(jnp, outputs, terms)
        beyond = jax.lax.stop_gradient(abs(truth[:, 1] - index)) - width
        pinball = jnp.maximum(_COVERAGE * beyond, (_COVERAGE - 1) * beyond)
        # A dim row hardly counts in the error, but its interval must hold too.
        return (weight * abs(truth[:, 0] - index) + (weight + 0.5) * pinball).mean()

    def of_teachers(
        outputs: Array, terms: Array, weight: Array, taught: Array
    ) -> Array:
        own, theirs = (jnp.array(curves_at(jnp, x, terms)) for x in (outputs, taught))
        return (weight * abs(own - theirs)).mean() + 0.1 * (
            (outputs - taught) ** 2
        ).mean()

    inputs, first = examples.inputs, identity_outputs()
    rows = (examples.terms, np.minimum(examples.weight, 10))
    taught = np.zeros((len(inputs), len(first)), np.float32)
    for number in range(_TEACHERS):
        targets = (*rows, np.minimum(examples.truth, 2))
        teacher = _fit(inputs, targets, of_truth, first, TEACHER, (seed, number))
        taught += teacher(inputs) / _TEACHERS
    return _fit(inputs, (*rows, taught), of_teachers, first, STUDENT, (seed, _TEACHERS))


def fit_assessment(examples: Examples, fusion: Trained, seed: int) -> Trained:
    """Fit the fusion's error on each rig, and whether the rig is unfit."""
    index, _ = predict(fusion, examples)
    _, first, rig, count = np.unique(
        examples.rig, return_index=True, return_inverse=True, return_counts=True
    )
    weight = examples.weight * examples.clear_w_m2.clip(max=60) / 60
    error, light = (
        np.bincount(rig, weight * x) / np.bincount(rig, weight)
        for x in (
            abs(index - examples.truth[:, 0]),
            examples.truth[:, 0] - 20 / examples.clear_w_m2,
        )
    )

    def loss(outputs: Array, error: Array, light: Array, is_unfit: Array) -> Array:
        # Poisson's deviance is least at the ratio of the two sums.
        deviance = light * jnp.exp(outputs[:, 0]) - error * outputs[:, 0]
        return (
            8 * deviance + optax.sigmoid_binary_cross_entropy(outputs[:, 1], is_unfit)
        ).mean()

    rows = np.concatenate([first, first + count // 2, first + count - 1])
    targets = (
        error[rig[rows]],
        light[rig[rows]],
        examples.is_unfit[rows].astype(float),
    )
    inputs = examples.inputs[rows, :_RIG_INPUTS]
    return _fit(inputs, targets, loss, np.array([-2, -3]), ASSESSMENT, (seed,))


def predict(fusion: Trained, examples: Examples) -> tuple[Array, Array]:
    """Return each row's index, and half the width of its interval."""
    return curves_at(np, fusion(examples.inputs), examples.terms)


def _blurs(count: int) -> Array:
    """Return the noise on each input in training, in standard deviations.

    It is on those that stay the same for a rig or a place, and so would identify it.
    """
    traits, views = len(UNSEEN.traits), UNSEEN.by_time.shape[1]
    constants = _RIG_INPUTS - traits + TOLD_INPUTS
    present = np.zeros(count)
    present[list(PLACE_INPUTS)] = 1.3
    return np.r_[[0.5] * traits, [0.3] * constants, [0.15] * views, present][:count]


def _forward(xp: Array, layers: Layers, values: Array) -> Array:
    for weight, bias in layers[:-1]:
        values = values @ weight.T + bias
        values = values + values * xp.tanh(values)
    return values @ layers[-1][0].T + layers[-1][1]


def _fit(
    inputs: Array,
    targets: Sequence[Array],
    loss: Callable[..., Array],
    first_outputs: Array,
    recipe: Recipe,
    seed: tuple[int, ...],
) -> Trained:
    random = np.random.default_rng(seed)
    sample = inputs[random.integers(len(inputs), size=400_000)].astype(np.float32)
    low, high = np.quantile(sample, [_RARE, 1 - _RARE], axis=0).astype(np.float32)
    high = np.maximum(high, low + 1e-3)
    mean, spread = (
        sample.mean(axis=0),
        np.maximum(sample.std(axis=0), (high - low) / 12),
    )
    sizes = (inputs.shape[1], *recipe.hidden, len(first_outputs))
    layers: Layers = [
        (random.normal(0, 0.6 / before**0.5, (after, before)), np.zeros(after))
        for before, after in pairwise(sizes)
    ]
    layers[-1] = (layers[-1][0] / 20, first_outputs.astype(float))
    steps = max(20, round(recipe.epochs * len(inputs) / recipe.batch))
    optimiser = optax.chain(
        optax.clip_by_global_norm(1),
        optax.adamw(
            optax.cosine_onecycle_schedule(steps, _RATE, pct_start=0.08),
            weight_decay=recipe.decay,
            mask=[(True, False)] * len(layers),
        ),
    )
    blurs = recipe.blur * _blurs(sizes[0]) * (high - low != 1)  # Flags stay exact.
    noises = (blurs * random.normal(size=(50_000, sizes[0]))).astype("f4")

    def step(
        layers: Layers, state: Array, seen: Array, noise: Array, *wanted: Array
    ) -> Array:
        values = (jnp.clip(seen.astype("f4"), low, high) - mean) / spread + noise
        slopes = jax.grad(lambda x: loss(_forward(jnp, x, values), *wanted))(layers)
        change, state = optimiser.update(slopes, state, layers)
        return optax.apply_updates(layers, change), state

    compiled_step = jax.jit(step)
    layers = jax.tree.map(lambda x: jnp.asarray(x, "f4"), layers)
    state = optimiser.init(layers)
    for _ in trange(steps, desc="Training", mininterval=10):
        rows, at = (
            random.integers(len(inputs), size=recipe.batch),
            random.integers(len(noises) - recipe.batch),
        )
        noise = noises[at : at + recipe.batch]
        layers, state = compiled_step(
            layers, state, inputs[rows], noise, *(x[rows] for x in targets)
        )
    (weight, bias), *rest = jax.tree.map(np.asarray, layers)
    return Trained(
        low, high, [(weight / spread, bias - weight @ (mean / spread)), *rest]
    )
