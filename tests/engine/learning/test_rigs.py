"""Unknown rigs, learned blind, against the simulator's truth."""

from dataclasses import replace
from statistics import fmean

import pytest

from custom_components.virtual_pyranometer.engine import Channel, Site, Status
from devtools.simulator import BARE_PLATE, DOME, Day
from tests.common import aim, unix

from .weeks import NO_WIND, Run, bias_percent, error_percent


@pytest.fixture(scope="module")
def dome():
    return Run(6, interval_s=60)


def test_status_is_learning_until_the_gain_is_known(dome):
    assert dome.statuses(until=0.3) == {Status.LEARNING}
    assert dome.statuses(since=1) == {Status.OK}


def test_constants_match_the_heat_balance(dome):
    # At 10 K, 20 °C and 2.2 m/s: conduction, buoyancy, wind and radiation.
    loss = 14 + 2.5 * 10**0.25 + 3 * 2.2**0.6 + 0.9 * 4 * 5.67e-8 * 298**3
    assert dome.rig.gain_w_m2k == pytest.approx(loss / DOME.absorptance, rel=0.08)
    assert dome.rig.time_constant_s == pytest.approx(2200 / loss, rel=0.25)
    assert dome.rig.wind_share == pytest.approx(3 * 2.2**0.6 / loss, abs=0.08)


def test_offset_is_kept_apart_from_the_cold_sky():
    run = Run(6, rig=BARE_PLATE, climate={"dew_point_c": 3})
    nights_k = [e.temperature_difference_k for _, e, _ in run.rows if e.ghi == 0]
    assert fmean(nights_k) < BARE_PLATE.offset_k - 0.7
    assert run.rig.offset_k == pytest.approx(BARE_PLATE.offset_k, abs=0.25)
    assert run.rig.cooling_k_m2_w * run.rig.gain_w_m2k == pytest.approx(
        BARE_PLATE.sky_emissivity / BARE_PLATE.absorptance, rel=0.3
    )


def test_gusts_under_a_clear_sky_do_not_pass_for_a_short_lag():
    lag_s = Run(3, (Day.CLEAR,), BARE_PLATE, interval_s=60).rig.time_constant_s
    assert lag_s is None or lag_s > 25


def test_confidence_falls_as_the_error_grows(dome):
    rows = sorted(dome.daylight(), key=lambda row: row[0].confidence)
    third = len(rows) // 3
    low, middle, high = (
        fmean(abs(e.ghi - t) for e, t in rows[at : at + third])
        for at in (0, third, 2 * third)
    )
    assert low > middle
    assert low > 2 * high
    aim(middle / high, target=1, at_worst=0.85)


def test_the_baselines_bias_is_learned():
    # Dry air under clouds: Kasten and Czeplak's guess is far too bright.
    run = Run(5, (Day.BROKEN, Day.CLOUDY), climate={"dew_point_c": 0})
    first, last = (
        fmean(e.baseline - t for e, t in rows) / fmean(t for _, t in rows)
        for rows in (run.daylight(until=0.33), run.daylight(since=3))
    )
    assert abs(last) < 0.15 < first


def test_what_the_user_set_is_never_overridden():
    run = Run(3, settings={"gain": 70, "time_constant": 20, "offset": -1})
    rig = run.rig
    assert (rig.gain_w_m2k, rig.time_constant_s, rig.offset_k) == (70, 20, -1)
    assert Status.LEARNING not in run.statuses()
    assert bias_percent(run.daylight(since=2, where=lambda e: e.clear_sky < 400)) > 50


def test_the_rest_is_still_learned_around_a_given_gain():
    run = Run(3, settings={"gain": 35}, channels=NO_WIND)
    assert run.rig.offset_k == pytest.approx(DOME.offset_k, abs=0.25)
    assert error_percent(run.daylight(since=2)) < 15


def test_midnight_sun_gives_an_offset_without_a_night():
    rig = replace(DOME, offset_k=1.2)
    run = Run(6, rig=rig, site=Site(75, 0, 0), climate={"air_c": 6, "dew_point_c": -2})
    assert all(estimate.sun_elevation_deg > 0 for _, estimate, _ in run.rows)
    assert run.rig.offset_k == pytest.approx(1.2, abs=0.8)
    assert error_percent(run.daylight(since=3)) < 16


def test_polar_night_learns_the_offset_and_stays_bounded():
    run = Run(
        18,
        site=Site(80, 0, 0),
        start_s=unix("2026-12-10T00:00:00Z"),
        interval_s=600,
        climate={"air_c": -15, "dew_point_c": -25},
    )
    assert {(e.ghi, e.status) for _, e, _ in run.rows} == {(0, Status.NIGHT)}
    assert run.rig.offset_k == pytest.approx(DOME.offset_k, abs=0.2)
    assert not run.rig.gain_is_known
    assert len(run.estimator.learned_state().summary.entries) <= 16 * 72


def test_an_anemometer_may_come_and_go():
    def gusty(day, readings):
        return readings | ({} if 1 < day < 3 else {Channel.WIND: None})

    assert error_percent(Run(4, tamper=gusty).daylight(since=2)) < 10
