"""The columns that replay writes."""

from collections.abc import Sequence
import csv
import io
from math import nan
import re

from custom_components.virtual_pyranometer.engine import (
    Consensus,
    Estimate,
    Snapshot,
    Surface,
)

from .errors import CommandError

_FIXED_COLUMNS = (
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
_ROW_FORMAT = "%.1f,%.1f,%.2f,%.4f,%.1f,%.0f,%s,%.1f,%.1f,%.1f,%.2f,%.1f,%.1f"
_MINUS_ZERO = re.compile(r"-(?=0\.0+(?:,|$))")
_MOST_SURFACES = 100  # Each surface adds work to every row.
_FORMULA_STARTS = ("=", "+", "-", "@")


def header(
    surfaces: Sequence[Surface], pairs: Sequence[int], *, has_light: bool
) -> str:
    """Return the header line. `pairs` holds the number of each pair."""
    if len(surfaces) > _MOST_SURFACES:
        raise CommandError(f"{len(surfaces)} surfaces; the limit is {_MOST_SURFACES}")
    last_columns = []
    if len(pairs) > 1:
        last_columns = ["spread", "left_out"]
        last_columns += (f"{name}_{n}" for n in pairs for name in ("ghi", "status"))
    if has_light:
        last_columns.append("light_ghi")
    names = list(_FIXED_COLUMNS)
    for surface in surfaces:
        # An apostrophe keeps a spreadsheet from running the name as a formula.
        name = "'" * surface.name.startswith(_FORMULA_STARTS) + surface.name
        if name in names or name in last_columns:
            raise CommandError(f"--surface: there already is a column named {name!r}")
        names.append(name)
    line = io.StringIO()
    csv.writer(line, lineterminator="\n").writerow(names + last_columns)
    return line.getvalue()


def cells(now: Snapshot, surfaces: Sequence[Surface]) -> str:
    """Return the cells of one row as CSV, without the time."""
    estimate, parts = now.estimate, now.parts
    dni, dhi = (None, None) if parts is None else parts[1:]
    values = (
        estimate.ghi,
        estimate.uncertainty,
        estimate.enthalpy_kj_kg,
        estimate.air_density_kg_m3,
        estimate.heat_flux,
        100 * estimate.confidence,
        estimate.status,
        estimate.clear_sky,
        estimate.baseline,
        estimate.reactive,
        estimate.temperature_difference_k,
        dni,
        dhi,
    )
    # Formatting the whole row at once is three times as fast as cell by cell.
    if None in values:
        row = (_ROW_FORMAT % tuple(nan if v is None else v for v in values)).replace(
            "nan", ""
        )
    else:
        row = _ROW_FORMAT % values
    if "-0.0" in row:
        row = _MINUS_ZERO.sub("", row)
    if not surfaces:
        return row
    if (light := now.light) is None:
        return row + "," * len(surfaces)
    return row + "".join(f",{surface.irradiance(light):.1f}" for surface in surfaces)


def array_cells(consensus: Consensus, pairs: Sequence[int]) -> str:
    """Return the extra cells of a row with several pairs, starting with a comma."""
    left_out = " ".join(str(pairs[index]) for index in consensus.left_out)
    per_pair = (f"{_cell(pair.ghi, 'z.1f')},{pair.status}" for pair in consensus.pairs)
    return ",".join(("", _cell(consensus.spread, ".1f"), left_out, *per_pair))


def light_cells(light: Estimate) -> str:
    """Return the extra cell of a row with a light column, starting with a comma."""
    return f",{_cell(light.ghi, 'z.1f')}"


def _cell(value: float | None, spec: str) -> str:
    return "" if value is None else format(value, spec)
