"""Tracks the water, frost and snow on the absorber."""

from ..intake.frames import Frame
from ..learning.fits.defects import MELTING_K
from ..physics.moist_air import saturation_vapour_pressure
from ..physics.sun import HOUR_S
from .measurement import Fouling

# Lewis's relation gives 0.622 h / (c_p × p), here for a heat transfer coefficient h of
# 10 W/m²K, c_p = 1005 J/(kg K) and p = 1000 hPa.
_FLOW_MM_S_HPA = 6.2e-6

_THICKEST_FILM_MM = 0.1  # Any more water runs off.
_WET_FILM_MM = 0.01  # A thinner film counts as dry.
_HYGROMETER_TOLERANCE = 0.01  # The vapour pressure may read too high by this share.

_SNOW_AIR_C = 5.0  # In warmer air, only an absorber at 0 °C shows snow.
_MELTED_C = 3.0  # A warmer absorber has no snow on it.
# The absorber's excess temperature, as a share of that under a clear sky.
_SNOW_INDEX = 0.03  # Less is evidence of snow.
_OPEN_INDEX = 0.15  # More shows that light reaches the absorber.
_BURIED_K = 2.5  # At night, a larger excess is evidence of snow.
_SNOW_S = HOUR_S  # How long the evidence must last.


class FoulingTracker:
    """Models the film of water on the absorber, and times the evidence of snow.

    The film, in mm, grows or dries in proportion to the vapour pressure difference
    between the air and the surface, in hPa. Lewis's relation gives the rate from the
    heat transfer coefficient. It holds for water vapour in air.

    References
    ----------
    Lewis, W. K. (1922). The evaporation of a liquid into a gas. Transactions of the
    ASME 44, 325-340.

    """

    def __init__(self) -> None:
        self.fouling: Fouling | None = None
        self._film_mm = 0.0
        self._from_rain = False
        self._dark_s = self._buried_s = 0.0

    def advance(
        self,
        frame: Frame,
        air_c: float,
        elapsed_s: float,
        excess_k: float,
        clear_excess_k: float | None,
    ) -> None:
        """Take a frame.

        `excess_k` is how much warmer the absorber is than the air. `clear_excess_k` is
        the excess expected under a clear sky. It is 0 at night, and None while the sun
        is too low or behind an obstacle.
        """
        surface_c = air_c + excess_k
        self._advance_film(frame, surface_c, elapsed_s)
        self._advance_snow(air_c, excess_k, clear_excess_k, elapsed_s)
        if max(self._dark_s, self._buried_s) > _SNOW_S:
            self.fouling = Fouling.SNOW
        elif self._film_mm < _WET_FILM_MM:
            self.fouling, self._from_rain = None, False
        elif self._from_rain:
            self.fouling = Fouling.RAIN
        else:
            self.fouling = Fouling.DEW if surface_c > 0 else Fouling.FROST

    def _advance_film(self, frame: Frame, surface_c: float, elapsed_s: float) -> None:
        if frame.air is None or frame.air.vapour_hpa is None:
            self._film_mm = 0.0
            return
        deficit_hpa = saturation_vapour_pressure(surface_c) - frame.air.vapour_hpa * (
            1 - _HYGROMETER_TOLERANCE
        )
        film_mm = self._film_mm - _FLOW_MM_S_HPA * deficit_hpa * elapsed_s
        self._film_mm = min(_THICKEST_FILM_MM, max(0.0, film_mm))
        if frame.raining:
            self._film_mm, self._from_rain = _THICKEST_FILM_MM / 2, True

    def _advance_snow(
        self,
        air_c: float,
        excess_k: float,
        clear_excess_k: float | None,
        elapsed_s: float,
    ) -> None:
        if air_c + excess_k > _MELTED_C:
            self._dark_s = self._buried_s = 0.0
        elif clear_excess_k == 0:
            # Snow insulates: at night it keeps the absorber warmer than cold air.
            self._buried_s = self._buried_s + elapsed_s if excess_k > _BURIED_K else 0
        elif clear_excess_k is not None:
            may_lie = air_c < _SNOW_AIR_C or abs(air_c + excess_k) < MELTING_K
            if excess_k > _OPEN_INDEX * clear_excess_k:
                self._dark_s = 0.0
            elif excess_k < _SNOW_INDEX * clear_excess_k and may_lie:
                self._dark_s += elapsed_s
