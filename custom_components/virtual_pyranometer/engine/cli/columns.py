"""The columns that replay writes."""

from collections.abc import Sequence
import csv
import io

from ..daylight.light import light_of
from ..daylight.surface import Surface
from ..estimator.array import Consensus
from ..estimator.outputs import Estimate
from .errors import CommandError

_OWN = (
    "time",
    "ghi",
    "uncertainty",
    "enthalpy",
    "air_density",
    "heat_flux",
    "confidence",
    "status",
    "clear_sky",
    "baseline",
    "reactive",
    "temperature_difference",
    "dni",
    "dhi",
)
_MOST_SURFACES = 100
_FORMULA_STARTS = ("=", "+", "-", "@")


def header(surfaces: Sequence[Surface], pairs: Sequence[int]) -> str:
    """Return the first line, given the pairs' numbers."""
    if len(surfaces) > _MOST_SURFACES:
        raise CommandError(f"{len(surfaces)} surfaces; the limit is {_MOST_SURFACES}")
    of_array = []
    if len(pairs) > 1:
        of_array = ["spread", "left_out"]
        of_array += (f"{name}_{n}" for n in pairs for name in ("ghi", "status"))
    names = list(_OWN)
    for surface in surfaces:
        # An apostrophe keeps a spreadsheet from running the name as a formula.
        name = "'" * surface.name.startswith(_FORMULA_STARTS) + surface.name
        if name in names or name in of_array:
            raise CommandError(f"--surface: there already is a column named {name!r}")
        names.append(name)
    line = io.StringIO()
    csv.writer(line, lineterminator="\n").writerow(names + of_array)
    return line.getvalue()


def cells(estimate: Estimate, surfaces: Sequence[Surface]) -> str:
    """Return a row without its time."""
    if estimate.ghi is None:
        sunlight = [""] * (2 + len(surfaces))
    else:
        light = light_of(estimate.ghi, estimate.sky)
        sunlight = [f"{light.parts.dni:.1f}", f"{light.parts.dhi:.1f}"]
        sunlight += (f"{surface.irradiance(light):.1f}" for surface in surfaces)
    return ",".join(
        (
            _cell(estimate.ghi, "z.1f"),
            _cell(estimate.uncertainty, ".1f"),
            _cell(estimate.enthalpy_kj_kg, "z.2f"),
            _cell(estimate.air_density_kg_m3, ".4f"),
            _cell(estimate.heat_flux, "z.1f"),
            _cell(100 * estimate.confidence, ".0f"),
            estimate.status,
            _cell(estimate.clear_sky, ".1f"),
            _cell(estimate.baseline, ".1f"),
            _cell(estimate.reactive, "z.1f"),
            _cell(estimate.temperature_difference_k, "z.2f"),
            *sunlight,
        )
    )


def array_cells(consensus: Consensus, pairs: Sequence[int]) -> str:
    """Return the end of an array's row, from its comma on."""
    left_out = " ".join(str(pairs[index]) for index in consensus.left_out)
    own = (f"{_cell(pair.ghi, 'z.1f')},{pair.status}" for pair in consensus.pairs)
    return ",".join(("", _cell(consensus.spread, ".1f"), left_out, *own))


def _cell(value: float | None, spec: str) -> str:
    return "" if value is None else format(value, spec)
