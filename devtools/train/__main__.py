"""Trains the networks, and writes their weights into the engine."""

from argparse import ArgumentParser
from pathlib import Path

import numpy as np

from custom_components.virtual_pyranometer.engine.model.network import WEIGHTS

from .dataset import examples
from .examples import RIGS_PER_SPELL, Examples
from .networks import Trained, fit_assessment, fit_fusion, predict

_HELD_OUT = 20  # One spell in so many, with all its rigs.


def main() -> None:
    """Run the command."""
    parser = ArgumentParser(prog="scripts/train", description=__doc__)
    parser.add_argument(
        "weather",
        nargs="?",
        type=Path,
        help="a folder of stations' weather; without it, the simulator makes its own",
    )
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--rigs", type=int, default=37_500)
    parser.add_argument("--output", type=Path, default=Path(str(WEIGHTS)))
    parser.add_argument("--cache", type=Path, required=True, help="for the examples")
    args = parser.parse_args()
    if args.weather and not (args.weather / "index.json").is_file():
        parser.error(f"{args.weather} has no index.json")
    if args.rigs < 1 or args.seed < 0:
        parser.error("--rigs must be positive, and --seed must not be negative")

    every = examples(args.seed, args.rigs, args.weather, args.cache)
    is_held_out = every.rig // RIGS_PER_SPELL % _HELD_OUT == 0
    trained_on, held_out = every.where(~is_held_out), every.where(is_held_out)
    fusion = fit_fusion(trained_on, args.seed)
    assessment = fit_assessment(trained_on, fusion, args.seed)
    arrays = fusion.arrays("fusion") | assessment.arrays("assessment")
    with args.output.open("wb") as file:
        np.savez(file, allow_pickle=False, **arrays)
    print(f"Trained on: {figures(fusion, trained_on)}")
    print(f"Held out: {figures(fusion, held_out)}")


def figures(fusion: Trained, rows: Examples) -> str:
    """Return the error of the fusion, and how often its interval holds."""
    index, width = predict(fusion, rows)
    error, distance = np.abs(index[:, None] - rows.truth).T
    share = (rows.weight @ error) / (rows.weight @ rows.truth[:, 0])
    return (
        f"{len(np.unique(rows.rig))} rigs, {100 * share:.2f} % off, "
        f"and the interval holds {100 * np.mean(distance <= width):.1f} % of the time"
    )


if __name__ == "__main__":
    main()
