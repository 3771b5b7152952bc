"""The slats' geometry, against rays in space and against pvlib."""

import numpy as np
from pvlib.shading import projected_solar_zenith_angle
import pytest

from custom_components.virtual_pyranometer.engine import Surface
from custom_components.virtual_pyranometer.engine.control.blind_state import BlindState
from custom_components.virtual_pyranometer.engine.control.slats import (
    cut_off_deg,
    transmitted_share,
)
from custom_components.virtual_pyranometer.engine.daylight.light import light_of
from custom_components.virtual_pyranometer.engine.intake.clear_sky_model import (
    ClearSkyModel,
)
from tests.common import NOON, SITE


def passing_share(sun, window, slats_deg):
    """Send rays at the gap between two of many slats, which are one unit wide."""

    def unit(zenith, azimuth):
        z, a = np.radians([zenith, azimuth])
        return np.array([np.sin(z) * np.sin(a), np.sin(z) * np.cos(a), np.cos(z)])

    out, up = unit(window.tilt, window.azimuth), unit(window.tilt - 90, window.azimuth)
    ray, angle = unit(90 - sun.elevation_deg, sun.azimuth_deg), np.radians(slats_deg)
    across = np.cos(angle) * out - np.sin(angle) * up
    normal = np.cross(across, np.cross(up, out))
    starts = (np.arange(-60, 60)[:, None] + np.linspace(0.001, 0.999, 200))[
        ..., None
    ] * up
    hits = starts - (starts @ normal / (ray @ normal))[..., None] * ray
    return 1 - (abs(hits @ across) <= 0.5).any(axis=0).mean()


def sunny_moments(window):
    for days in (0, 90, 180):
        for hours in np.arange(-7, 7.1, 0.5):
            sky = ClearSkyModel(SITE).at(NOON + 86400 * days + 3600 * hours, 0, None)
            if not sky.is_night and window.faces_sun(
                light := light_of(sky.clear.ghi, sky)
            ):
                yield sky.sun, window.profile_deg(light)


@pytest.mark.parametrize(
    ("tilt", "azimuth"), [(90, 180), (90, 270), (90, 60), (75, 200)]
)
def test_the_slats_close_just_far_enough(tilt, azimuth):
    window, angles = Surface("Wall", tilt, azimuth), set()
    for sun, profile_deg in sunny_moments(window):
        from_zenith = projected_solar_zenith_angle(
            90 - sun.elevation_deg, sun.azimuth_deg, 0, azimuth - 90
        )
        assert profile_deg == pytest.approx(tilt - from_zenith)
        angles.add(slats_deg := cut_off_deg(profile_deg))
        assert passing_share(sun, window, slats_deg) == 0
        if slats_deg and profile_deg > 0:
            assert passing_share(sun, window, slats_deg - 16) > 0
    assert 4 <= len(angles) <= 7


def test_the_heat_behind_slats_is_that_of_the_rays_that_pass():
    window = Surface("Wall", 90, 180)
    for sun, profile_deg in sunny_moments(window):
        for tilt in (100, 60, 0):
            passing = passing_share(sun, window, 0.9 * (100 - tilt))
            share = transmitted_share(BlindState(50, tilt=tilt), profile_deg)
            assert share == pytest.approx(0.5 + 0.5 * (0.15 + 0.85 * passing), abs=0.01)
