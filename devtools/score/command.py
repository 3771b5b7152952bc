"""Scores the estimator against the pyranometer in each record, which it never sees."""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
import json
from pathlib import Path
import shlex
import sys
from tempfile import TemporaryDirectory

from .errors import ScoreError
from .figures import group_means
from .index import read_index
from .plot import plot
from .runs import Run, choose, runs_of
from .scoring import score
from .simulated import write_simulated
from .tables import as_markdown, as_text
from .targets import misses, read_targets, unused


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit code."""
    options = _parser().parse_args(arguments)
    try:
        _check_outputs(options)
        if options.folder is not None:
            return _score_folder(options.folder, options)
        with TemporaryDirectory() as folder:
            write_simulated(Path(folder))
            return _score_folder(Path(folder), options)
    except (ScoreError, OSError) as error:
        print(f"scripts/score: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130


def _parser() -> ArgumentParser:
    parser = ArgumentParser(
        prog="scripts/score",
        description=__doc__,
        epilog="The exit code is 1 if a run fails or misses a target, and 2 for bad "
        "input. docs/records.md describes the folder and the figures.",
    )
    add = parser.add_argument
    add(
        "folder",
        nargs="?",
        type=Path,
        metavar="FOLDER",
        help="records and their index.json (default: a seeded set of simulated rigs)",
    )
    add(
        "--only",
        default="",
        metavar="PATTERN",
        help="a regular expression to find in 'group/record +variant', such as "
        "'^mounted/' or 'light$'",
    )
    add("--list", action="store_true", help="name the runs, and score nothing")
    add("--markdown", action="store_true", help="also print the docs' tables")
    add("--json", type=Path, metavar="FILE", help="write the unrounded figures")
    add("--plot", type=Path, metavar="PNG", help="draw the run that --only picks")
    add(
        "--flags",
        type=shlex.split,
        default=[],
        help="further flags for replay, as in --flags=--method=fixed",
    )
    return parser


def _check_outputs(options: Namespace) -> None:
    """Refuse now what would otherwise fail after minutes of work."""
    if options.plot is not None and options.plot.suffix.lower() != ".png":
        raise ScoreError(f"--plot {options.plot} must end in .png")
    for path in filter(None, (options.json, options.plot)):
        if path.is_dir():
            raise ScoreError(f"cannot write {path}: it is a folder")
        if not path.parent.is_dir():
            raise ScoreError(f"cannot write {path}: there is no folder {path.parent}")


def _score_folder(folder: Path, options: Namespace) -> int:
    runs = [run for record in read_index(folder) for run in runs_of(record)]
    targets, chosen = read_targets(folder), choose(runs, options.only)
    if options.list:
        print("\n".join(run.address for run in chosen))
        return 0
    drawn = _run_to_draw(chosen) if options.plot else None
    if names := unused(targets, runs):
        print(f"No run has these targets: {'; '.join(names)}", file=sys.stderr)

    scores = score(chosen, options.flags)
    results, means = scores.figures, group_means(runs, scores.figures)
    if results:
        print(as_text(results | means), end="\n\n")
        if options.markdown:
            print(as_markdown(runs, results), end="\n\n")
    missed = [*scores.faults, *misses(targets, results, means)]
    print(
        f"Scored {len(results)} of {len(chosen)} runs. Missed: {len(missed) or 'none'}"
    )
    for sentence in missed:
        print(f"  {sentence}")
    if options.json:
        options.json.write_text(json.dumps(results | means, indent=1), encoding="utf-8")
    if drawn is not None and drawn.name in results:
        truth = scores.truths[drawn.record.name]
        estimates = scores.estimates[drawn.name]
        plot(options.plot, drawn, truth, estimates, results[drawn.name])
    return 1 if missed else 0


def _run_to_draw(chosen: Sequence[Run]) -> Run:
    """Return the first run of the one record, which is the plain one if that is in."""
    names = list(dict.fromkeys(run.record.name for run in chosen))
    if len(names) > 1:
        raise ScoreError(
            f"--plot draws one record, but {len(names)} are chosen; pick one, as in "
            f"--only '/{names[0]}$'"
        )
    return chosen[0]
