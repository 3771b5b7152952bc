"""One invented record, which the tests write in the layouts of many programs."""

from datetime import UTC, datetime, timedelta
import shlex
from typing import NamedTuple

REFERENCE, FLUX = "reference_temperature", "flux_temperature"
START = datetime(2026, 6, 21, 11, tzinfo=UTC)


class Reading(NamedTuple):
    utc: datetime
    air: float
    hot: float
    humidity: int

    @property
    def iso(self):
        return f"{self.utc:%Y-%m-%dT%H:%M:%SZ}"

    @property
    def local(self):
        """The time in Paris, without its offset."""
        return (self.utc + timedelta(hours=2)).replace(tzinfo=None)

    @property
    def air_f(self):
        return round(self.air * 1.8 + 32, 3)

    @property
    def hot_f(self):
        return round(self.hot * 1.8 + 32, 3)


RECORD = [
    Reading(START + timedelta(minutes=n), 17 + n % 3 / 4, 26.5 + n % 4 / 2, 60 - n % 2)
    for n in range(8)
]
EXPECTED = [(r.utc, f"{r.hot - r.air:.2f}") for r in RECORD]


def lines(*formats, record=RECORD):
    """Return one line for each reading `r` and each format."""
    return "".join(f"{each.format(r=r)}\n" for r in record for each in formats)


def pair(reference, flux):
    return [f"--column={REFERENCE}={reference}", f"--column={FLUX}={flux}"]


def differences(rows):
    return [
        (datetime.fromisoformat(row["time"]), row["temperature_difference"])
        for row in rows
    ]


def suggested(message):
    """Return the flags in the advice of an error, as a shell would read them."""
    words = shlex.split(message.rpartition(" say ")[2])
    return [word for word in words if word.startswith("--column=")]
