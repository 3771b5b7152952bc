"""The report names what a simulated rig was built with."""

from dataclasses import replace
from functools import cache

import pytest

from custom_components.virtual_pyranometer.engine import (
    Channel,
    Defect,
    LightSettings,
    Settings,
    Station,
    Status,
)
from custom_components.virtual_pyranometer.engine.station.report import (
    Advice,
    Need,
    Verdict,
    report,
)
from custom_components.virtual_pyranometer.engine.station.trouble import TroubleWatch
from devtools.simulator import BARE_PLATE, DOME, Climate, Day, simulate
from tests.common import MIDNIGHT, SITE, estimator
from tests.engine.learning.weeks import DAY_S, NO_WIND, Run, error_percent
from tests.engine.reference.test_rig_calibration import HAZE, calibrated, days

from .lights import LightRun, lux

SKIES = (Day.CLEAR, Day.FAIR, Day.CLEAR, Day.BROKEN)
WALL = replace(DOME, tilt_deg=90)


def report_on(rig):
    return report(rig.learned_state(), rig.calibration, rig.defect, rig.certificate)


def test_a_new_rig_waits_for_sunshine():
    assert report_on(estimator()) == (0, Need.SUNSHINE, Verdict.LEARNING, None, None)


def test_learning_advances_with_the_weather():
    def after(days):
        return report_on(Run(days, SKIES, interval_s=60, channels=NO_WIND).estimator)

    noon, evening, later = after(0.5), after(1), after(4)
    assert noon.waiting_for is Need.CLEAR_AFTERNOON
    assert evening.waiting_for in (Need.PASSING_CLOUDS, Need.SUNNY_DAYS)
    assert 0.5 < noon.progress < evening.progress < later.progress == 1
    assert (later.verdict, later.advice) == (Verdict.GOOD, None)


@pytest.mark.parametrize(
    ("rig", "how", "advice"),
    [
        (BARE_PLATE, {"climate": {"wind_m_s": 4}}, Advice.WIND_COVER),
        (DOME, {"interval_s": 600}, Advice.FASTER_SENSOR),
        (replace(DOME, shield_error_k=20), {}, Advice.BETTER_SHIELD),
        (replace(DOME, obstacle=(70, 150, 65)), {}, Advice.MORNING_SHADE),
        (replace(DOME, tilt_deg=45, azimuth_deg=90), {}, Advice.LEVEL),
    ],
    ids=lambda value: value if isinstance(value, Advice) else "",
)
def test_the_advice_names_the_rig_s_weakness(rig, how, advice):
    run = Run(
        9, (*SKIES[:3], *SKIES, Day.CLOUDY, Day.BROKEN), rig, channels=NO_WIND, **how
    )
    result = report_on(run.estimator)
    assert result.advice is advice
    assert 100 * result.expected_error == pytest.approx(
        error_percent(run.daylight(5)), abs=8
    )


def test_a_clipped_light_sensor_needs_a_wider_range():
    result = report_on(LightRun(lambda moment: min(lux(moment), 54612)).estimator)
    assert (result.progress, result.advice) == (1, Advice.WIDER_RANGE)


def test_a_fault_comes_before_all_else():
    rig = estimator()
    result = report(rig.learned_state(), rig.calibration, Defect.SENSORS_SWAPPED)
    assert (result.verdict, result.advice) == (Verdict.FAULTY, Defect.SENSORS_SWAPPED)


def test_a_rig_on_a_wall_is_not_made_out_worse_than_it_is():
    may_s = MIDNIGHT - 45 * DAY_S
    run = Run(6, SKIES, WALL, interval_s=300, channels=NO_WIND, start_s=may_s)
    assert 100 * report_on(run.estimator).expected_error == pytest.approx(
        error_percent(run.daylight(2)), abs=8
    )


def test_a_wall_that_the_high_sun_misses_is_not_left_waiting_without_advice():
    run = Run(1, SKIES, WALL, interval_s=600, settings={"tilt": 90, "azimuth": 180})
    assert report_on(run.estimator)[2:] == (Verdict.LEARNING, None, Advice.LEVEL)


def test_a_calibration_completes_learning_and_lowers_the_error():
    certificate, _ = calibrated(days(2, first=-2))
    haze = {"linke_turbidity": HAZE.linke_turbidity}
    run = Run(3, HAZE.days, climate=haze, certificate=certificate)
    after = report_on(run.estimator)
    run.estimator.certify(replace(certificate, error_scale=3))
    with_rare_large_errors = report_on(run.estimator)
    run.estimator.certify(None)
    before = report_on(run.estimator)

    assert (after.progress, after.waiting_for) == (1, None)
    assert 100 * after.expected_error == pytest.approx(
        error_percent(run.daylight(1)), abs=8
    )
    assert after.expected_error < before.expected_error
    assert with_rare_large_errors.expected_error <= before.expected_error


def test_a_given_gain_says_nothing_of_an_absorber_that_has_never_warmed():
    rig = estimator(gain=30)
    result = report(rig.learned_state(), rig.calibration, None, waits_for_sun=True)
    assert result[1:4] == (Need.SUNSHINE, Verdict.LEARNING, None)


WORKING = [
    "ok",
    "learning",
    "waiting_for_sun",
    "night",
    "rain",
    "shaded",
    "light_limited",
]


@pytest.mark.parametrize("status", Status)
def test_every_status_but_those_of_a_working_sensor_is_a_fault(status):
    rig = estimator(gain=30)
    state, now = rig.learned_state(), rig.estimate(MIDNIGHT)._replace(status=status)
    result = report(state, rig.calibration, TroubleWatch().lasting(now, state))
    if status in WORKING:
        assert result.verdict is not Verdict.FAULTY
    else:
        assert result[2:] == (Verdict.FAULTY, None, status)


@cache
def winter():
    skies = (Day.CLEAR, Day.OVERCAST, Day.CLEAR, Day.CLEAR)
    frost = Climate(skies, air_c=-8, dew_point_c=-14)
    start_s = MIDNIGHT - 120 * DAY_S
    return [
        list(simulate(SITE, start_s, 4 * DAY_S, interval_s=600, rig=rig, climate=frost))
        for rig in (DOME, replace(DOME, under_snow=True))
    ]


def play(station, samples, light=lambda ghi: round(4 * ghi) or None, pairs=None):
    """Return each witness's trouble at the end. The inverter is off at night."""
    for at, sample in enumerate(samples):
        for pair in range(len(station.pairs)):
            own = (pairs or {}).get(pair, samples)
            for channel, value in (own[at].readings if own else {}).items():
                station.observe(channel, sample.time_s, value, pair)
        if station.light:
            station.observe_light(sample.time_s, light(sample.ghi))
        snapshot = station.update(sample.time_s)
    return [station.trouble(at, snapshot) for at in range(len(station.witnesses))]


@cache
def first_days():
    station = Station(SITE, Settings(), LightSettings())
    play(station, winter()[0][:NIGHT])
    return [witness.learned_state() for witness in station.witnesses]


def learned(*settings):
    station = Station(SITE, *settings, runner=lambda *_: None)
    for at, each in enumerate(settings):
        station.restore(at, first_days()[isinstance(each, LightSettings)])
    return station


HOUR, DAY, NIGHT = 6, 144, 288  # In samples. The first two days end at NIGHT.
NEXT_DAY, MORNING_AFTER = slice(NIGHT, NIGHT + DAY), slice(NIGHT + DAY, -12 * HOUR)


@pytest.mark.parametrize(
    ("failure", "troubles"),
    [
        (lambda: {"pairs": {1: []}}, [None, Status.INSUFFICIENT_SENSORS, None]),
        (lambda: {"pairs": {0: winter()[1][NEXT_DAY]}}, [Status.SNOW, None, None]),
        (lambda: {"light": lambda _: None}, [None, None, Status.LIGHT_MISSING]),
        (lambda: {"light": lambda _: 0}, [None, None, Status.LIGHT_COVERED]),
    ],
    ids=["silent", "snow", "missing", "covered"],
)
def test_a_trouble_stays_with_its_witness_through_the_night(failure, troubles):
    station, (samples, _) = learned(Settings(), Settings(), LightSettings()), winter()
    assert play(station, samples[NEXT_DAY], **failure()) == troubles
    assert play(station, samples[MORNING_AFTER]) == [None] * 3


def test_a_pair_that_is_outvoted_and_a_dimmed_light_are_named():
    def dimmed(sample):
        air_c, flux_c, *_ = sample.readings.values()
        flux = {Channel.FLUX: air_c + 0.3 * (flux_c - air_c)}
        return sample._replace(readings=sample.readings | flux)

    morning = winter()[0][NIGHT : NIGHT + 12 * HOUR]
    dim = list(map(dimmed, morning))
    station = learned(Settings(), Settings())
    assert play(station, morning, pairs={1: dim}) == [None, Status.OUTLIER]
    station = learned(Settings(), LightSettings())
    assert play(station, morning, lambda ghi: 0.8 * ghi) == [None, Status.LIGHT_COVERED]
    station = learned(Settings(), LightSettings())
    assert play(station, dim) == [Status.ABSORBER_COVERED, None]


def test_an_inverter_may_go_to_sleep_early():
    station, (samples, _) = learned(LightSettings()), winter()
    evening = NIGHT + 15 * HOUR + 3
    play(station, samples[NIGHT:evening])
    off = {"light": lambda _: None}
    assert play(station, samples[evening:][:5], **off) == [Status.LIGHT_MISSING]
    assert play(station, samples[evening + 5 : NIGHT + DAY], **off) == [None]


def test_a_restart_at_night_does_not_hide_a_day_without_readings():
    for after_days, trouble in ((0, None), (1, Status.LIGHT_MISSING)):
        night = winter()[0][NIGHT + after_days * DAY :][:1]
        assert play(learned(LightSettings()), night) == [trouble]
