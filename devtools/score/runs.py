"""The runs of a record: what the estimator is shown and told in each."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
import re

from .errors import ScoreError
from .index import Record
from .rows import read_header

_PAIR = ("reference_temperature", "flux_temperature")
_PLACE = ("latitude", "longitude", "elevation")
_LIGHT_PLANE = ("light_tilt", "light_azimuth")


@dataclass(frozen=True)
class Run:
    """One replay of a record."""

    record: Record
    variant: str
    """Empty for the plain run, or the one addition to it, such as `+wind`."""
    columns: tuple[str, ...]
    told: tuple[str, ...]
    """The keys of the index that become flags, where the record has them."""

    @property
    def name(self) -> str:
        """Return the name of the run's line in the results."""
        return f"{self.record.name} {self.variant}".rstrip()

    @property
    def mean_name(self) -> str:
        """Return the name of the mean that the run is a part of."""
        return f"mean: {self.record.group} {self.variant}".rstrip()

    @property
    def address(self) -> str:
        """Return the text that `--only` searches."""
        return f"{self.record.group}/{self.name}"

    @property
    def flags(self) -> list[str]:
        """Return the flags for replay."""
        entry = self.record.entry
        return [
            f"--{key.replace('_', '-')}={entry[key]}"
            for key in self.told
            if key in entry
        ]


def runs_of(record: Record) -> Iterator[Run]:
    """Yield the plain run, and one for each addition that the record allows."""
    header = read_header(record.path)
    if "flux_temperature" not in header:
        if "light" not in header:
            raise ScoreError(
                f"{record.path} has neither a column flux_temperature nor a column "
                f"light; its columns: {', '.join(header)}"
            )
        yield Run(record, "", ("time", "light"), _PLACE + _LIGHT_PLANE)
        return
    if "reference_temperature" not in header:
        raise ScoreError(f"{record.path} has no column reference_temperature")
    air = (column for column in ("humidity", "pressure") if column in header)
    plain, told = ("time", *_PAIR, *air), (*_PLACE, "absorber")
    yield Run(record, "", plain, told)
    # Of a thing that is no absorber, only an honest interval is asked.
    is_absorber = record.group != "unfit"
    # A fast record is there to try the lag filter, and need not have a real wind.
    if is_absorber and "wind_speed" in header and not record.name.endswith("fast"):
        yield Run(record, "+wind", (*plain, "wind_speed"), told)
    if is_absorber and "tilt" in record.entry:
        yield Run(record, "+tilt", plain, (*told, "tilt", "azimuth"))
    if "cloud_coverage" in header:
        yield Run(record, "+forecast", (*plain, "cloud_coverage"), told)
    if "light" in header:
        yield Run(record, "+light", (*plain, "light"), told + _LIGHT_PLANE)


def choose(runs: Sequence[Run], pattern: str) -> list[Run]:
    """Return the runs in whose address the regular expression is found."""
    try:
        search = re.compile(pattern).search
    except re.PatternError as error:
        raise ScoreError(
            f"--only {pattern!r} is not a regular expression: {error}"
        ) from error
    if chosen := [run for run in runs if search(run.address)]:
        return chosen
    raise ScoreError(
        f"--only {pattern!r} matches no run; they have names such as "
        f"{runs[-1].address!r}, and --list shows them all"
    )
