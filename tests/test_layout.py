"""The names that other code may import."""

from importlib import import_module

import pytest

from custom_components.virtual_pyranometer import engine

RELEASED_NAMES = [
    "BOUNDS", "MOST_PAIRS", "TEMPERATURES", "Absorber", "Array", "Calibration",
    "CannotCalibrateError", "Certificate", "Channel", "Consensus", "Defect", "Disc",
    "Estimate", "Estimator", "Fit", "Fouling", "Material", "Memory", "Method",
    "Settings", "Site", "Status", "Surface",
]  # fmt: skip
RELEASED_MODULES = {
    "physics": "absorber clear_sky clouds covered_disc decomposition heat_loss "
    "long_wave moist_air perez planes sun",
    "daylight": "clouds_of_record condition light orientations surface total",
    "cli": "main",
}


def test_released_names_stay_exported():
    assert set(RELEASED_NAMES) <= set(engine.__all__) <= set(vars(engine))
    assert engine.Estimator(engine.Site(0, 0), engine.Settings()).memory().known


@pytest.mark.parametrize("package", RELEASED_MODULES)
def test_released_modules_stay_at_their_paths(package):
    for name in RELEASED_MODULES[package].split():
        assert import_module(f"{engine.__name__}.{package}.{name}").__doc__
