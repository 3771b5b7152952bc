"""Lays the figures out: all of them as text, and those of the docs as Markdown."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from .figures import SHOWN, Figures, mean
from .runs import Run
from .titles import group_title, record_title

# Real sensors differ too much for a mean alone, so each has a row of its own.
_LISTED_GROUPS = ("measured", "light")
_ADDITIONS = {
    "+wind": "A wind sensor",
    "+tilt": "The tilt is told",
    "+forecast": "Cloud cover",
    "+light": "A light sensor or an inverter",
}
_PLAIN_HEADER = (
    "Rigs", "Kind", "Error (%)", "Bias (%)", "Interval holds (%)", "Sure and wrong (%)"
)  # fmt: skip
_ADDED_HEADER = (
    "Further input", "Rigs", "Kind", "Error without it (%)", "With it (%)",
    "Interval holds (%)",
)  # fmt: skip


def as_text(results: Mapping[str, Figures]) -> str:
    """Return one line of figures for each name."""
    width = max(map(len, ("run", *results)))
    lines = ["run".ljust(width) + "".join(figure.rjust(10) for figure in SHOWN)]
    for name, figures in results.items():
        cells = (f"{figures[figure]:10.1f}" for figure in SHOWN)
        lines.append(name.ljust(width) + "".join(cells))
    return "\n".join(lines)


def as_markdown(runs: Sequence[Run], results: Mapping[str, Figures]) -> str:
    """Return the table of plain runs, and that of the additions, of docs/accuracy.md.

    `runs` are all that the folder has, so that a group that ran in part is known.
    """
    plain, added = [], []
    for title, members in _rows(runs, "", results):
        figures = mean([results[run.name] for run in members])
        plain.append(
            (
                title,
                _kind(members),
                f"{figures['MAE %']:.1f}",
                f"{figures['bias %']:+z.0f}".replace("-", "−").replace("+0", "0"),
                f"{figures['covered %']:.0f}",
                f"{figures['misled %']:.1f}",
            )
        )
    for variant, addition in _ADDITIONS.items():
        for title, members in _rows(runs, variant, results):
            figures = mean([results[run.name] for run in members])
            before = [
                results[r.record.name] for r in members if r.record.name in results
            ]
            is_whole = len(before) == len(members)
            added.append(
                (
                    addition,
                    title,
                    _kind(members),
                    f"{mean(before)['MAE %']:.1f}" if is_whole else "",
                    f"{figures['MAE %']:.1f}",
                    f"{figures['covered %']:.0f}",
                )
            )
    tables = ((_PLAIN_HEADER, plain), (_ADDED_HEADER, added))
    return "\n\n".join(_table(header, rows) for header, rows in tables if rows)


def _rows(
    runs: Sequence[Run], variant: str, results: Mapping[str, Figures]
) -> Iterator[tuple[str, list[Run]]]:
    """Yield the title of each row of a variant, and the runs whose mean it shows."""
    groups = dict.fromkeys(run.record.group for run in runs)
    measured = {run.record.group for run in runs if run.record.kind == "measured"}
    for group in sorted(
        groups, key=lambda g: (g not in measured, g not in _LISTED_GROUPS)
    ):
        members = [r for r in runs if (r.record.group, r.variant) == (group, variant)]
        scored = [run for run in members if run.name in results]
        has_mean = len(scored) == len(members) > 1
        is_listed = group in _LISTED_GROUPS or not has_mean
        if is_listed:
            yield from ((record_title(run.record), [run]) for run in scored)
        if has_mean:
            title = f"{group_title(group)}, mean of {len(members)}"
            yield f"**{title}**" if is_listed else title, members


def _kind(runs: Iterable[Run]) -> str:
    return " and ".join(sorted({run.record.kind for run in runs}))


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [
        f"| {' | '.join(cell.replace('|', r'\|') for cell in row)} |"
        for row in (header, *rows)
    ]
    lines.insert(1, "|---" * len(header) + "|")
    return "\n".join(lines)
