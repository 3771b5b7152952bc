"""The sun's elevation, which decides the rows that count.

It is apart from the engine's, so that a change of the engine cannot move its yardstick.
"""

import numpy as np
from numpy.typing import NDArray

type Floats = NDArray[np.float64]

DAY_S = 86400
_J2000_UNIX_S = 946_728_000
_OBLIQUITY = np.radians(23.437)


def elevation_deg(time_s: Floats, latitude: float, longitude: float) -> Floats:
    """Return the elevation without refraction, by the Astronomical Almanac's series."""
    days = (time_s - _J2000_UNIX_S) / DAY_S
    anomaly = np.radians(357.528 + 0.9856003 * days)
    centre_deg = 1.915 * np.sin(anomaly) + 0.020 * np.sin(2 * anomaly)
    along = np.radians(280.460 + 0.9856474 * days + centre_deg)
    sidereal = np.radians(280.46062 + 360.98564737 * days + longitude)
    # The dot product of the directions to the sun and to the zenith.
    x, y = np.cos(along), np.sin(along) * np.cos(_OBLIQUITY)
    z, north = np.sin(along) * np.sin(_OBLIQUITY), np.radians(latitude)
    up = np.cos(north) * (x * np.cos(sidereal) + y * np.sin(sidereal))
    elevation: Floats = np.degrees(np.arcsin(np.clip(up + np.sin(north) * z, -1, 1)))
    return elevation
