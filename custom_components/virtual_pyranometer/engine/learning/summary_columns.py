"""A summary's entries as columns, and the rig's heat balance on them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain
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
from .calibration import Calibration, clearness
from .summary import SummaryEntry

# A grid for interpolation: every quarter of an hour.
_TIMES_OF_DAY = np.linspace(0, 1, 97)
_DAILY_BREEZE = np.array([daily_breeze(time) for time in _TIMES_OF_DAY])
# From this clear-sky index on, the sky is taken to cool like a clear one.
_CLEAR_INDEX = 0.8
_LEAST_LEAK_K2 = 50  # The sum of squared steps that it takes to measure a leak.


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
        values = np.fromiter(chain.from_iterable(entries), float)
        columns = values.reshape(-1, len(SummaryEntry._fields)).T.copy()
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
        rows = np.flatnonzero(chosen)
        return type(self)(*(getattr(self, name)[rows] for name in self.__slots__))

    def on_day(self, number: int) -> Self:
        """Return the rows of one solar day."""
        return self.where(self.day == number)

    def scaled(self, factor: float) -> Self:
        """Return the same rows, with each difference multiplied by a factor."""
        return replace(self, signal=factor * self.signal)

    def hidden(self, calibration: Calibration) -> Flags:
        """Return the rows in which a learned obstacle hides the sun."""
        horizon = np.array(calibration.horizon_deg or [-90.0])
        sector = (self.azimuth_deg / 360 * len(horizon)).astype(int) % len(horizon)
        is_hidden: Flags = self.elevation_deg < horizon[sector]
        return is_hidden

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

    def exposure(self, calibration: Calibration, clear_exposure_w_m2: Floats) -> Floats:
        """Return the light on the absorber in W/m², by the heat balance."""
        net = calibration.net_exposure(self.excess_k(calibration), ON_ARRAYS)
        cooling = calibration.cooling_w_m2(self.sky_loss_w_m2)
        clear = np.clip(
            (net + cooling) / (_CLEAR_INDEX * clear_exposure_w_m2 + 1), 0, 1
        )
        return net + cooling * clearness(clear**2)

    def shield_leak(self) -> float:
        """Return the share of the absorber's quick warming that the shield shows too.

        The air hardly warms within minutes of sunshine, but a poor shield does.
        """
        air_k, black_k = np.diff(self.air_c, 2), np.diff(self.difference_k, 2)
        return float(air_k @ black_k) / max(_LEAST_LEAK_K2, float(black_k @ black_k))

    def clear_sky_index(self, calibration: Calibration, absorber: Absorber) -> Floats:
        """Return the light on the absorber relative to a clear sky. By day only."""
        clear_w_m2 = self.clear_exposure(calibration, absorber)
        return self.exposure(calibration, clear_w_m2) / clear_w_m2
