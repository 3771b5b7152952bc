"""The simulated room, on weeks of the simulator's winter, spring and summer."""

import json

import pytest

from devtools.room.model import ALWAYS, DEFAULTS, run
from devtools.room.weather import recorded_year, simulated_year


@pytest.fixture(scope="module")
def weather():
    return simulated_year(weeks=range(6, 28))


@pytest.mark.parametrize("azimuth", [180, 270])
def test_the_defaults_take_the_free_heat_and_keep_the_summer_out(weather, azimuth):
    bare, always = run(weather, azimuth, None), run(weather, azimuth, ALWAYS)
    assert always.heating_kwh > 1.1 * bare.heating_kwh
    for has_thermometer in (False, True):
        result = run(weather, azimuth, DEFAULTS, has_thermometer=has_thermometer)
        assert result.heating_kwh <= 1.05 * bare.heating_kwh
        removed_kh = bare.overheating_kh - result.overheating_kh
        assert removed_kh >= 0.97 * (bare.overheating_kh - always.overheating_kh) > 0
        assert result.travels <= always.travels


def test_a_dark_day_from_a_file_needs_the_heat_that_the_walls_lose(tmp_path):
    place = {"latitude": 50, "longitude": 6, "elevation": 0}
    (tmp_path / "index.json").write_text(json.dumps({"dark": place}))
    rows = [
        "time,ghi,air_temperature",
        "2026-01-01T00:00Z,0,1",
        "2026-01-01T12:00Z,,",
        "2026-01-02T00:00Z,0,1",
    ]
    (path := tmp_path / "dark.csv").write_text("\n".join(rows))
    result = run(recorded_year(path), 180, DEFAULTS)
    assert result.heating_kwh == pytest.approx((32 * 20 - 100) * 24 / 1000)
