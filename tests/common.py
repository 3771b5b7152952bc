"""Places, times and drivers that the tests share."""

from datetime import datetime
from pathlib import Path

import pytest

from custom_components.virtual_pyranometer.engine import (
    Channel,
    Estimator,
    Settings,
    Site,
)

ROOT = Path(__file__).parents[1]
SITE = Site(45.0, 0.0, 0.0)
SITE_FLAGS = ["--latitude=45", "--longitude=0", "--elevation=0"]


def unix(text):
    return datetime.fromisoformat(text).timestamp()


MIDNIGHT = unix("2026-06-21T00:00:00Z")
NOON = unix("2026-06-21T12:00:00Z")


def aim(value, *, target, at_worst):
    """Hold a figure that the weights miss, and report it as an expected failure.

    It must be a test's last line, because it ends the test while the target is missed.
    """
    direction = target - at_worst
    assert (value - at_worst) * direction >= 0, f"{value} is worse than {at_worst}"
    if (value - target) * direction < 0:
        pytest.xfail(f"{value:.3g} misses the target of {target}")


def estimator(site=SITE, **settings):
    return Estimator(site, Settings(**settings))


def feed(estimator, time_s, **readings):
    """Report readings at one moment, named as Channel's members; then estimate."""
    for name, value in readings.items():
        estimator.observe(Channel[name.upper()], time_s, value)
    return estimator.estimate(time_s)
