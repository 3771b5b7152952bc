"""The solar energy on planes of every orientation, over a month or a year.

The comparison follows Choutka et al.; `planes.meinel_field` has the full reference.
"""

from collections.abc import Iterator, Sequence
from enum import StrEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..intake.clear_sky_model import ClearSkyModel
from ..intake.settings import Site
from ..physics.planes import LightField, direction, meinel_field, perez_field
from ..physics.sun import DAY_S
from .beam import BeamSplitter
from .clouds_of_record import RecordedClouds

# The rows and columns of the table of orientations, in degrees.
TILTS = (0, 30, 60, 90)
AZIMUTHS = (0, 45, 90, 135, 180, 225, 270, 315)

# 1 January 2026. Any year would do, because the sun's path hardly changes.
_NEW_YEAR_S = 1_767_225_600
_MONTH_DAYS = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
_STEP_S = 1800  # The same half hours as in `RecordedClouds`.
_J_PER_KWH = 3.6e6
# The search for the best orientation needs no finer steps.
_AZIMUTH_STEP_DEG = 5
# Energies are rounded, so that floating-point noise cannot decide a tie.
_ENERGY_DECIMALS = 6


class SkyModelName(StrEnum):
    """The model of how the light is distributed over the sky."""

    PEREZ = "perez"
    MEINEL = "meinel"


class Orientation(NamedTuple):
    """The tilt and azimuth of a plane in degrees, and the energy that it receives."""

    tilt: int
    azimuth: int
    energy_kwh_m2: float


class Period:
    """The daylight of one month (1 to 12), or of the year if `month` is None.

    If `clouds` is None, the sky is always clear.
    """

    def __init__(
        self,
        site: Site,
        month: int | None,
        model: SkyModelName,
        clouds: RecordedClouds | None = None,
    ) -> None:
        self.days = sum(_MONTH_DAYS) if month is None else _MONTH_DAYS[month - 1]
        first_day = 0 if month is None else sum(_MONTH_DAYS[: month - 1])
        start_s = _NEW_YEAR_S + (first_day - site.longitude / 360) * DAY_S
        fields = list(_fields(site, start_s, self.days, model, clouds))
        self._suns = np.array([field.sun for field in fields]).reshape(-1, 3)
        # The five columns are beam, circumsolar, dome, horizon and ground.
        parts = np.array([field[1:] for field in fields]).reshape(-1, 5)
        parts *= _STEP_S / _J_PER_KWH
        self._from_sun = parts[:, 0] + parts[:, 1]
        self._dome, self._horizon, self._ground = parts[:, 2:].sum(axis=0)
        self._towards_equator = 180 if site.latitude >= 0 else 0

    def energy(
        self, tilts: Sequence[int], azimuths: Sequence[int]
    ) -> NDArray[np.float64]:
        """Return kWh/m², with a row for each tilt and a column for each azimuth."""
        rows = []
        for tilt in tilts:
            normals = np.array([direction(tilt, azimuth) for azimuth in azimuths])
            sky_view = (1 + normals[0, 2]) / 2
            rows.append(
                self._from_sun @ np.maximum(0, self._suns @ normals.T)
                + self._dome * sky_view
                + self._horizon * np.sin(np.radians(tilt))
                + self._ground * (1 - sky_view)
            )
        return np.array(rows)

    def best(self) -> Orientation:
        """Return the orientation with most energy, to 1° of tilt and 5° of azimuth."""
        # All azimuths tie for a horizontal plane, so start with the equator's.
        azimuths = [
            (self._towards_equator + turn) % 360
            for turn in range(0, 360, _AZIMUTH_STEP_DEG)
        ]
        energy = self.energy(range(91), azimuths).round(_ENERGY_DECIMALS)
        tilt, column = divmod(int(energy.argmax()), len(azimuths))
        return Orientation(tilt, azimuths[column], float(energy[tilt, column]))


def _fields(
    site: Site,
    start_s: float,
    days: int,
    model: SkyModelName,
    clouds: RecordedClouds | None,
) -> Iterator[LightField]:
    skies, beam = ClearSkyModel(site), BeamSplitter()
    for step in range(days * DAY_S // _STEP_S):
        time_s = start_s + (step + 0.5) * _STEP_S
        sky = skies.at(time_s, site.elevation or 0.0, None)
        if sky.is_night:
            continue
        ghi = None if clouds is None else clouds.index(time_s) * sky.clear.ghi
        if model is SkyModelName.MEINEL:
            yield meinel_field(sky.sun, ghi)
        else:
            yield perez_field(beam.update(time_s, ghi, sky) or sky.clear, sky.sun)
