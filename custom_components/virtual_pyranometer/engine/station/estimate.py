"""The result of an estimator."""

from typing import NamedTuple

from ..intake.channels import Channel
from ..intake.clear_sky_model import ClearSky
from ..intake.status import Status
from ..methods.measurement import Fouling


class Estimate(NamedTuple):
    """All results for one moment. None means that a value cannot be determined."""

    time_s: float
    status: Status
    faulty_channel: Channel | None
    ghi: float | None
    uncertainty: float | None
    confidence: float
    baseline: float | None
    reactive: float | None
    heat_flux: float | None
    clear_sky: float
    sun_elevation_deg: float
    temperature_difference_k: float | None
    enthalpy_kj_kg: float | None
    air_density_kg_m3: float | None
    fouling: Fouling | None
    sky: ClearSky
    coarse_channel: Channel | None = None
    """A thermometer that reads in steps of half a kelvin or more."""
    drift: float = 0.0
    """See `Calibration.drift`."""
