"""Applies a calibration curve to the readings of a cheap irradiance sensor."""

from collections.abc import Sequence
from pathlib import Path

from custom_components.virtual_pyranometer.engine import Site
from custom_components.virtual_pyranometer.engine.physics.sun import sun_position
from custom_components.virtual_pyranometer.engine.reference.certificate import (
    SensorCertificate,
)

from .output import check_not_overwritten, whole_output
from .progress import progress
from .reading.hints import Hints
from .reading.reader import open_readings


def correct(
    sources: Sequence[Path],
    output: Path | None,
    site: Site,
    certificate: SensorCertificate,
    hints: Hints,
) -> None:
    """Write the corrected GHI of each row."""
    check_not_overwritten(sources, output)
    with open_readings(sources, site, hints) as reader:
        reader.require_other(certificate.column)
        with (
            whole_output(output) as out,
            progress(reader, reader.fraction_read) as rows,
        ):
            out.write("time,ghi\n")
            for row in rows:
                sun = sun_position(row.time_s, site.latitude, site.longitude)
                reading = row.other if sun.elevation_deg > 0 else 0.0
                ghi = "" if reading is None else f"{certificate.curve.at(reading):.1f}"
                out.write(f"{row.time},{ghi}\n")
