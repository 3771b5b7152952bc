"""A summary's entries as columns, and the rig's heat balance on them."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from ..physics.absorber import (
    Absorber,
    beam_response,
    beam_share,
    diffuse_response,
)
from ..physics.elementwise import ON_ARRAYS
from ..physics.heat_loss import daily_breeze
from ..physics.sun import DAY_S
from .arrays import Flags, Floats
from .calibration import Calibration
from .summary import SummaryEntry

# A grid for interpolation: every quarter of an hour.
_TIMES_OF_DAY = np.linspace(0, 1, 97)
_DAILY_BREEZE = np.array([daily_breeze(time) for time in _TIMES_OF_DAY])
# From this clear-sky index on, the sky is taken to cool like a clear one. Tuned.
_CLEAR_INDEX = 0.8


@dataclass(frozen=True, slots=True)
class SummaryColumns:
    """One array for each field of `SummaryEntry`, and five that follow from them."""

    time_s: Floats
    duration_s: Floats
    elevation_deg: Floats
    azimuth_deg: Floats
    clear_ghi: Floats
    clear_dhi: Floats
    sky_loss_w_m2: Floats
    air_c: Floats
    humidity_percent: Floats
    breeze: Floats
    density_factor: Floats
    signal: Floats
    slope_k_s: Floats
    fouled: Floats
    cloud_percent: Floats
    solar_days: Floats
    daily_breeze: Floats
    eastness: Floats
    """The eastward component of the unit vector towards the sun."""
    northness: Floats
    cos_zenith: Floats

    @classmethod
    def of(cls, entries: Sequence[SummaryEntry], longitude: float) -> Self:
        """Return the columns of some entries."""
        columns = (
            np.array(entries, dtype=float)
            .reshape(-1, len(SummaryEntry._fields))
            .T.copy()
        )
        time_s, _, elevation_deg, azimuth_deg = columns[:4]
        azimuth, elevation = np.radians(azimuth_deg), np.radians(elevation_deg)
        level = np.cos(elevation)
        sun = np.sin(azimuth) * level, np.cos(azimuth) * level, np.sin(elevation)
        solar_days = time_s / DAY_S + longitude / 360
        breeze = np.interp(solar_days % 1, _TIMES_OF_DAY, _DAILY_BREEZE)
        return cls(*[*columns, solar_days, breeze, *sun])

    @property
    def difference_k(self) -> Floats:
        """Return the signal of a pair."""
        return self.signal

    def __len__(self) -> int:
        return len(self.time_s)

    def where(self, chosen: Flags) -> Self:
        """Return the chosen rows."""
        return type(self)(*(getattr(self, f.name)[chosen] for f in fields(self)))

    def on_day(self, number: int) -> Self:
        """Return the rows of one solar day."""
        return self.where(self.day == number)

    def scaled(self, factor: float) -> Self:
        """Return the same rows, with each difference multiplied by a factor."""
        return replace(self, signal=factor * self.signal)

    def hidden(self, calibration: Calibration) -> Flags:
        """Return the rows in which a learned obstacle hides the sun."""
        places = zip(
            self.azimuth_deg.tolist(), self.elevation_deg.tolist(), strict=True
        )
        return np.array([calibration.hides(*place) for place in places], dtype=bool)

    @property
    def day(self) -> NDArray[np.int64]:
        """Return each row's solar day."""
        return np.floor(self.solar_days).astype(np.int64)

    def loss(self, calibration: Calibration) -> Floats:
        """Return the heat loss per kelvin, relative to the usual wind at sea level."""
        measured = calibration.wind_share * (self.breeze / calibration.usual_breeze - 1)
        daily = calibration.daily_share * self.daily_breeze
        wind: Floats = np.where(np.isnan(measured), daily, measured)
        return self.density_factor * (1 + wind)

    def excess_k(self, calibration: Calibration) -> Floats:
        """Return the absorber's excess, as if it had no lag and lost heat as usual."""
        steady_k = self.loss(calibration) * (
            self.difference_k - (calibration.offset_k or 0)
        )
        return steady_k + (calibration.time_constant_s or 0) * self.slope_k_s

    @staticmethod
    def growth(calibration: Calibration, exposure_w_m2: Floats) -> Floats:
        """Return the loss per kelvin in this light, relative to that at 10 K."""
        return calibration.growth(exposure_w_m2 / calibration.gain_w_m2k, ON_ARRAYS)

    def sunlit_k(self, calibration: Calibration, clear_exposure_w_m2: Floats) -> Floats:
        """Return the light on the absorber divided by the gain, for a clear sky."""
        warming_k = self.growth(calibration, clear_exposure_w_m2) * self.excess_k(
            calibration
        )
        return warming_k + calibration.cooling_k_m2_w * self.sky_loss_w_m2

    def response(
        self, calibration: Calibration, absorber: Absorber
    ) -> tuple[Floats, float]:
        """Return the absorber's response to the beam, and to diffuse light."""
        tilt_deg, cover_loss = calibration.tilt_deg, calibration.cover_loss
        beam = beam_response(
            absorber,
            self.cos_zenith,
            self._cos_incidence(calibration),
            tilt_deg,
            cover_loss,
            ON_ARRAYS,
        )
        diffuse = diffuse_response(absorber, tilt_deg, cover_loss)
        return beam * (1 + calibration.lean * self.eastness), diffuse

    def beam_share(self, calibration: Calibration, absorber: Absorber) -> Floats:
        """Return the beam on the absorber, divided by that on a level one."""
        return beam_share(
            absorber, self.cos_zenith, self._cos_incidence(calibration), ON_ARRAYS
        )

    def _cos_incidence(self, calibration: Calibration) -> Floats:
        east, north, up = calibration.normal
        return east * self.eastness + north * self.northness + up * self.cos_zenith

    def clear_exposure(self, calibration: Calibration, absorber: Absorber) -> Floats:
        """Return the light on the absorber under a clear sky, in W/m²."""
        beam, diffuse = self.response(calibration, absorber)
        return beam * (self.clear_ghi - self.clear_dhi) + diffuse * self.clear_dhi

    def clear_sky_index(self, calibration: Calibration, absorber: Absorber) -> Floats:
        """Return the light on the absorber relative to a clear sky. By day only."""
        exposure = self.clear_exposure(calibration, absorber)
        excess_w_m2 = calibration.gain_w_m2k * self.excess_k(calibration)
        clearness = np.clip(excess_w_m2 / (_CLEAR_INDEX * exposure), 0, 1)
        clear_w_m2 = calibration.gain_w_m2k * self.sunlit_k(calibration, exposure)
        index: Floats = (
            excess_w_m2 + clearness * (clear_w_m2 - excess_w_m2)
        ) / exposure
        return index
