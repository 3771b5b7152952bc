from itertools import pairwise
from math import e, pi, sin

import pytest

from custom_components.virtual_pyranometer.engine.control.comfort import (
    Comfort,
    Room,
    Season,
)


def test_the_mean_has_a_time_constant_of_three_days_at_any_rate():
    for step_s in (60, 86400):
        season = Season.from_readings([(0, 0)])
        for time_s in range(step_s, 3 * 86400 + 1, step_s):
            season.update(time_s, 10)
        assert season.mean_c == pytest.approx(10 - 10 / e)


def test_spring_comes_once():
    """It warms by 0.1 K a day, with days of ±6 K and five-day spells of ±3 K."""
    season, seasons = Season.from_readings([(0, 6)]), []
    for hour in range(150 * 24):
        day = hour / 24
        season.update(
            3600 * hour,
            6 + day / 10 + 6 * sin(2 * pi * day) + 3 * sin(2 * pi * day / 5),
        )
        seasons.append(season.is_warm)
    assert sum(a != b for a, b in pairwise(seasons)) == 1


@pytest.mark.parametrize(
    ("comfort", "closes_above_c"),
    [
        (Comfort(False), 25.5),
        (Comfort(True), 23),
        (Comfort(False, is_hot_day=True), 21.5),
        (Comfort(True, room=Room(heating_c=23)), 25),
        (Comfort(False, room=Room(heating_c=16)), 24.5),  # A setback.
        (Comfort(False, room=Room(heating_c=30)), 26.5),  # An open valve.
        (Comfort(True, room=Room(cooling_c=22)), 21),
        (Comfort(False, room=Room(heating_c=20, cooling_c=22)), 22),
    ],
)
def test_a_room_is_too_warm_until_it_has_cooled_by_a_kelvin(comfort, closes_above_c):
    def is_too_warm(more_k, was):
        room = comfort.room._replace(air_c=closes_above_c + more_k)
        return comfort._replace(room=room).is_too_warm(was_too_warm=was)

    assert [is_too_warm(k, was=False) for k in (-0.1, 0.1)] == [False, True]
    assert [is_too_warm(k, was=True) for k in (-1.1, -0.9)] == [False, True]
