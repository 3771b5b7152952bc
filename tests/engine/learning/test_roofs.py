"""What real roofs do to a rig."""

from dataclasses import replace
from statistics import fmean

import pytest

from custom_components.virtual_pyranometer.engine import (
    Calibration,
    Certificate,
    Channel,
    Defect,
    Fouling,
    Status,
)
from custom_components.virtual_pyranometer.engine.physics.sun import sun_position
from devtools.simulator import BARE_PLATE, DOME, Day
from devtools.simulator.rig import is_shaded
from tests.common import aim

from .weeks import PAIR_ONLY, Run, bias_percent, covered_percent, error_percent

SUNNY = (Day.CLEAR, Day.FAIR, Day.CLEAR, Day.BROKEN)
WINTER = {"air_c": -5, "dew_point_c": -14}


def gain_ratio(run, later, earlier):
    return run.constants[later].gain_w_m2k / run.constants[earlier].gain_w_m2k


@pytest.mark.parametrize("channels", [Channel, PAIR_ONLY])
def test_two_weeks_of_overcast_leave_the_gain_alone(channels):
    run = Run(18, (*SUNNY[:3], *[Day.OVERCAST] * 15), interval_s=300, channels=channels)
    assert gain_ratio(run, 18, 3) == pytest.approx(1, abs=0.06)
    assert run.statuses(since=3) == {Status.OK}


def test_overcast_from_the_start_is_not_taken_for_clear_sky():
    run = Run(16, (*[Day.OVERCAST] * 14, Day.CLEAR, Day.FAIR), interval_s=300)
    assert run.statuses(until=14) == {Status.LEARNING}
    assert max(run.constants[day].gain_w_m2k for day in range(1, 15)) < 60
    assert error_percent(run.daylight(since=15)) < 14


def test_bright_cloud_edges_do_not_shrink_the_gain():
    run = Run(8, (Day.CLEAR, Day.CLEAR, *[Day.BROKEN] * 6), interval_s=60)
    assert max(t / e.clear_sky for e, t in run.daylight() if t > 600) > 1.15
    assert gain_ratio(run, 8, 2) > 0.92


@pytest.mark.parametrize(
    "obstacle",
    [(215, 250, 70), (0, 100, 45), (170, 190, 80)],
    ids=["house", "wood in the east", "mast"],
)
def test_a_horizon_is_learned_and_bridged(obstacle):
    rig = replace(DOME, obstacle=obstacle)
    run = Run(8, SUNNY, rig)

    def hidden(estimate):
        return is_shaded(rig, sun_position(estimate.time_s, 45, 0))

    behind = run.daylight(6, 7, lambda e: hidden(e) and e.sun_elevation_deg > 12)
    in_the_open = run.daylight(6, 7, lambda e: not hidden(e))
    assert fmean(e.status is Status.SHADED for e, _ in behind) > 0.85
    assert fmean(e.status is Status.SHADED for e, _ in in_the_open) < 0.03
    assert error_percent(behind) < 25
    assert fmean(e.reactive for e, _ in behind) < 0.4 * fmean(t for _, t in behind)
    assert error_percent(in_the_open) < 7
    widening = fmean(e.uncertainty / e.ghi for e, _ in behind) / fmean(
        e.uncertainty / e.ghi for e, _ in in_the_open if e.ghi > 200
    )
    aim(widening, target=1.5, at_worst=1.35)


def test_shade_adds_no_sun_to_an_overcast_day_and_goes_with_the_tree():
    shaded = replace(DOME, obstacle=(215, 250, 70))
    run = Run(
        9,
        (*SUNNY, Day.CLEAR, Day.OVERCAST, Day.CLEAR, Day.CLEAR, Day.CLEAR),
        lambda day: shaded if day < 6 else DOME,
    )
    dull = run.daylight(5, 6, lambda e: e.status is Status.SHADED)
    assert fmean(e.ghi - t for e, t in dull) < 0.2 * fmean(e.clear_sky for e, _ in dull)
    assert run.statuses(since=6.3) == {Status.OK}
    assert run.rig.horizon_deg == ()


def test_clouds_are_no_horizon():
    run = Run(14, (Day.BROKEN, Day.CLOUDY, Day.FAIR), interval_s=300, seed=5)
    assert Status.SHADED not in run.statuses()


def test_showers_stay_out_of_the_fit_and_lower_the_confidence():
    dry = Run(5, SUNNY, BARE_PLATE)
    wet = Run(5, SUNNY, BARE_PLATE, climate={"showers_per_day": 5})
    assert wet.rig.gain_w_m2k == pytest.approx(dry.rig.gain_w_m2k, rel=0.06)
    rained_on = wet.daylight(2, where=lambda e: e.status is Status.RAIN)
    others = wet.daylight(2, where=lambda e: e.status is Status.OK)
    assert fmean(e.confidence for e, _ in rained_on) < 0.6 * fmean(
        e.confidence for e, _ in others
    )
    assert covered_percent(rained_on) > 75
    assert any(
        entry.fouled == 1 for entry in wet.estimator.learned_state().summary.entries
    )


@pytest.mark.parametrize(("fouling", "air_c"), [(Fouling.DEW, 14), (Fouling.FROST, -1)])
def test_dew_and_frost_lower_the_confidence_until_they_dry(fouling, air_c):
    climate = {"air_c": air_c, "dew_point_c": air_c - 3, "wind_m_s": 0.7}
    run = Run(
        4, (Day.OVERCAST, Day.CLEAR, Day.CLEAR, Day.CLEAR), BARE_PLATE, climate=climate
    )
    dawn = [e for day, e, _ in run.rows if 3 < day < 3.3 and e.sun_elevation_deg > 0]
    noon = [e for day, e, _ in run.rows if 3.45 < day < 3.55]
    assert dawn[0].fouling is fouling
    assert dawn[0].confidence <= 0.7
    assert all(e.fouling is None for e in noon)
    aim(fmean(e.confidence > 0.7 for e in noon), target=1, at_worst=0.8)


def test_snow_is_named_and_teaches_nothing():
    buried = replace(DOME, under_snow=True)
    run = Run(7, SUNNY, lambda day: buried if 3 < day < 6 else DOME, climate=WINTER)
    assert run.statuses(3.3, 6) == {Status.SNOW}
    assert max(e.confidence for e, t in run.daylight(3.3, 6) if e.clear_sky > 300) < 0.4
    assert gain_ratio(run, 6, 3) == pytest.approx(1, abs=0.04)
    assert run.rig.offset_k == pytest.approx(DOME.offset_k, abs=0.3)
    assert error_percent(run.daylight(since=6.4)) < 8


@pytest.mark.parametrize(
    "change",
    [{"absorptance": 0.55}, {"conduction_w_m2k": 4}, {"forced_w_m2k": 12}],
    ids=["repainted grey", "insulated", "moved into the wind"],
)
def test_a_changed_rig_is_followed_within_days(change):
    changed = replace(DOME, **change)
    run = Run(9, SUNNY, lambda day: DOME if day < 4 else changed, interval_s=300)
    at_first = [(e._replace(ghi=e.reactive), t) for e, t in run.daylight(4, 4.3)]
    assert abs(bias_percent(at_first)) > 15
    assert abs(bias_percent(run.daylight(since=7))) < 6


def test_slow_soiling_is_followed():
    run = Run(
        24,
        SUNNY,
        lambda day: replace(DOME, absorptance=0.82 * (1 - day / 100)),
        interval_s=300,
    )
    assert abs(bias_percent(run.daylight(since=20))) < 6


def test_swapped_sensors_are_named_on_the_first_day():
    def swap(day, readings):
        reference, flux = (readings[channel] for channel in PAIR_ONLY)
        return readings | {Channel.REFERENCE: flux, Channel.FLUX: reference}

    run = Run(2, tamper=swap)
    assert run.rig.defect is Defect.SENSORS_SWAPPED
    assert run.statuses(since=0.5) - {Status.UNREALISTIC_JUMP} == {
        Status.SENSORS_SWAPPED
    }
    assert all(e.ghi == e.baseline for e, _ in run.daylight(since=0.5))


def test_an_absorber_that_never_warms_is_named_until_it_does():
    white = replace(DOME, absorptance=0.01, sky_emissivity=0)
    run = Run(5, SUNNY, lambda day: white if day < 3 else DOME, channels=PAIR_ONLY)
    assert run.statuses(2, 3) == {Status.ABSORBER_NOT_WARMING}
    assert all(e.ghi is None for e, _ in run.daylight(2, 3))
    assert run.statuses(since=4.5) == {Status.OK}


def test_a_rig_that_a_pyranometer_has_proven_may_stay_cold_for_longer():
    """A day has 11.5 bright hours here. A new rig gets 16 of them, a proven one 40."""
    white = replace(DOME, absorptance=0.01, sky_emissivity=0)
    proof = Certificate("constants", DOME.absorber, (45, 0), Calibration(30, 0.03))
    run = Run(5, SUNNY, white, channels=PAIR_ONLY, certificate=proof)
    assert Status.ABSORBER_NOT_WARMING not in run.statuses(until=3)
    assert run.statuses(since=4) == {Status.ABSORBER_NOT_WARMING}
