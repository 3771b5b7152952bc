"""The figures, on rows few enough to work out by hand."""

from datetime import datetime

import numpy as np
from pvlib.solarposition import get_solarposition
import pytest

from devtools.score.figures import measure
from devtools.score.index import read_index
from devtools.score.replay import Estimates
from devtools.score.sun import elevation_deg
from devtools.score.truth import read_truth
from tests.common import unix

from .folders import add_record


def figures(folder, truths, estimates, **entry):
    lines = ["time,ghi", *(f"2026-03-{time}:00Z,{ghi}" for time, ghi in truths.items())]
    add_record(folder, lines=lines, **entry)
    table = [(unix(f"2026-03-{time}:00Z"), *row) for time, row in estimates.items()]
    return measure(read_truth(read_index(folder)[0]), Estimates(*np.array(table).T))


def test_each_figure(tmp_path):
    rows = {
        "20T12:00": (500, (0, 0, 100)),  # In the warm-up.
        "21T00:00": (0, (7, 0, 100)),  # At night.
        "21T06:15": (50, (999, 0, 100)),  # The sun is below 5°.
        "21T10:00": ("", (999, 0, 100)),
        "21T10:30": ("unavailable", (999, 0, 100)),
        "21T11:00": (400, (500, 100, 70)),
        "21T12:00": (500, (300, 100, 70)),
        "22T11:00": (0, (200, 100, 69)),
        "22T12:00": (100, (100, 200, 10)),
    }
    truths = {time: truth for time, (truth, _) in rows.items()}
    estimates = {time: estimate for time, (_, estimate) in rows.items()}
    assert figures(tmp_path, truths, estimates, warm_up_hours=1) == pytest.approx(
        {
            "MAE %": 50,
            "MAE": 125,
            "RMSE": 150,
            "bias %": 10,
            "daily %": 30,
            "blinds %": 75,
            "covered %": 50,
            "width": 1,
            "sure %": 50,
            "misled %": 25,
            "night": 7,
        }
    )


def test_a_row_gets_the_latest_estimate_and_never_a_later_one(tmp_path):
    truths = {"20T10:00": 100, "20T12:00": 300}
    estimates = {"20T11:00": (300, 0, 0), "20T12:01": (900, 0, 0)}
    assert figures(tmp_path, truths, estimates)["MAE"] == 50


def test_a_day_ends_at_solar_midnight(tmp_path):
    truths = {"20T23:00": 500, "21T01:00": 500}
    estimates = {"20T23:00": (400, 0, 0), "21T01:00": (600, 0, 0)}
    assert figures(tmp_path, truths, estimates, longitude=179)["daily %"] == 0


@pytest.mark.parametrize("place", [(55.8, 12.5), (-15.6, -47.7), (75, -20)])
@pytest.mark.parametrize("time", ["2016-01-08T10:00:00Z", "2026-06-21T18:30:00Z"])
def test_the_sun_agrees_with_pvlib(place, time):
    expected = get_solarposition(datetime.fromisoformat(time), *place).elevation.iloc[0]
    assert elevation_deg(np.array([unix(time)]), *place) == pytest.approx(
        [expected], abs=0.02
    )
