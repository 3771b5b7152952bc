"""Reads and writes calibration files."""

import json
from pathlib import Path
from typing import TextIO

from custom_components.virtual_pyranometer.engine import Certificate
from custom_components.virtual_pyranometer.engine.reference.certificate import (
    SensorCertificate,
)
from custom_components.virtual_pyranometer.engine.reference.file_format import (
    LONGEST_FILE_BYTES,
    from_json,
    to_json,
)

from .errors import CommandError
from .reading.text_file import open_text


def read_certificate(path: Path) -> Certificate | SensorCertificate:
    """Return the certificate in a file, or raise CommandError."""
    with open_text(path) as file, file.reading():
        text = file.from_start().read(LONGEST_FILE_BYTES + 1)
    try:
        return from_json(text)
    except ValueError as error:
        raise CommandError(f"cannot use {path}: {error}") from error


def write_certificate(
    certificate: Certificate | SensorCertificate, out: TextIO
) -> None:
    """Write a certificate as JSON."""
    json.dump(to_json(certificate), out, indent=1, allow_nan=False)
    out.write("\n")
