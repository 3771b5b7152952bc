"""Derives station pressure and altitude from either kind of pressure reading."""

from ..physics.moist_air import (
    SEA_LEVEL_PRESSURE_HPA,
    altitude_from_pressure,
    pressure_at_altitude,
)

# Below about 200 m, the weather changes the pressure more than the elevation does.
# Using a sea-level reading as the station pressure there changes the air density by
# at most 2.4 %.
_SMALLEST_DETECTABLE_GAP_HPA = 24
# The weather cannot explain a larger error of the barometric altitude.
_LARGEST_WEATHER_ALTITUDE_M = 600
_NOISE_HPA = 0.3  # Smaller changes are not worth a new calculation.
# A reading counts as sea-level pressure above a threshold, on a scale from the site's
# standard pressure (0) to that at sea level (1). The threshold depends on the previous
# decision. With this hysteresis, a passing storm does not change it.
_FIRST_THRESHOLD = 0.5
_KEEP_THRESHOLD = 0.2
_SWITCH_THRESHOLD = 0.8


class Barometer:
    """Uses the site's elevation to distinguish sea-level from station pressure."""

    def __init__(self, elevation_m: float | None) -> None:
        self._elevation_m = elevation_m
        self._standard_hpa = pressure_at_altitude(elevation_m or 0.0)
        self._reads_sea_level: bool | None = None
        self._evaluated_hpa = 0.0
        self.altitude_m = elevation_m or 0.0
        """The site's elevation. If that is unset or far off, the barometric one."""

    def update(self, reading_hpa: float) -> None:
        """Take a valid reading."""
        if -_NOISE_HPA < reading_hpa - self._evaluated_hpa < _NOISE_HPA:
            return
        self._evaluated_hpa = reading_hpa
        gap_hpa = SEA_LEVEL_PRESSURE_HPA - self._standard_hpa
        if abs(gap_hpa) >= _SMALLEST_DETECTABLE_GAP_HPA:
            towards_sea_level = (reading_hpa - self._standard_hpa) / gap_hpa
            threshold = {
                None: _FIRST_THRESHOLD,
                True: _KEEP_THRESHOLD,
                False: _SWITCH_THRESHOLD,
            }[self._reads_sea_level]
            self._reads_sea_level = towards_sea_level > threshold
        measured_m = round(
            altitude_from_pressure(self.station_pressure(reading_hpa)), -1
        )
        if (
            self._elevation_m is None
            or abs(measured_m - self._elevation_m) > _LARGEST_WEATHER_ALTITUDE_M
        ):
            self.altitude_m = measured_m
        else:
            self.altitude_m = self._elevation_m

    def station_pressure(self, reading_hpa: float | None) -> float:
        """Return the pressure at the rig in hPa.

        Without a reading, this is the standard pressure at the site's elevation.
        """
        if reading_hpa is None:
            return self._standard_hpa
        if self._reads_sea_level:
            return reading_hpa * self._standard_hpa / SEA_LEVEL_PRESSURE_HPA
        return reading_hpa
