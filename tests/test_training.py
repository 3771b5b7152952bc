"""Training sees what the engine sees. Nothing here needs its libraries."""

from functools import cache
import gzip
import json

import numpy as np
import pytest

from custom_components.virtual_pyranometer.engine import Station
from custom_components.virtual_pyranometer.engine.learning.summary import SummaryEntry
from custom_components.virtual_pyranometer.engine.methods.curve import SCALES, Curve
from custom_components.virtual_pyranometer.engine.model.network import FUSION
from custom_components.virtual_pyranometer.engine.physics.sun import sun_position
from devtools.simulator.chance import Dice
from devtools.simulator.library import own_station, read_stations
from devtools.simulator.logs import draw_log
from devtools.simulator.spells import draw_spell
from devtools.train.curves import curves_at, identity_outputs
from devtools.train.examples import Examples, examples_of_spell, observe
from devtools.train.integration import integrate
from devtools.train.past import Skies, decays_of, entries_of
from tests.common import MIDNIGHT, estimator, feed


@cache
def library():
    return [own_station(5, days=28)]


@cache
def spell():
    return draw_spell(Dice(2), library())


def test_the_curve_of_training_is_the_engines():
    random = np.random.default_rng(0)
    outputs = random.normal(size=(200, len(SCALES))).astype(np.float32)
    terms = random.normal([0.8, 0, 0], [1.5, 0.3, 0.3], (200, 3))

    each = [Curve(row).at(*at) for row, at in zip(outputs, terms.tolist(), strict=True)]

    assert (
        pytest.approx(np.array(each), abs=1e-4)
        == np.array(curves_at(np, outputs, terms)).T
    )


def test_training_starts_from_a_curve_that_changes_nothing():
    curve = Curve(identity_outputs().astype(np.float32))
    assert curve.at(0.8, 0.3, -0.2)[0] == pytest.approx(0.83)


def first_log(is_wanted):
    """Return a short log. The rigs before it need no temperatures."""
    for seed in range(1000):
        log = draw_log(
            Dice(seed), spell(), lambda _, time_s, __: np.zeros((2, len(time_s)))
        )
        if 3 <= len(log.spell.time_s) / 1440 <= 6 and is_wanted(log):
            return draw_log(Dice(seed), spell(), integrate)
    raise AssertionError


@pytest.mark.parametrize(
    "is_wanted",
    [
        lambda log: log.gap_s == 60 and log.sensed.rig and log.humidity_percent[0] >= 0,
        lambda log: log.gap_s == 120 and log.sensed.rig and log.wind_m_s[0] >= 0,
        lambda log: log.gap_s == 3600 and log.sensed.rig,
        lambda log: log.gap_s == 300 and not log.sensed.rig and not log.sensed.is_unfit,
    ],
    ids=["humidity", "wind", "hourly", "light"],
)
def test_the_quick_summary_is_the_engines(is_wanted):
    log = first_log(lambda log: np.isnan(log.reports).all() and is_wanted(log))
    station = Station(log.site, log.sensed.settings)
    for at in range(len(log.time_s)):
        observe(station, log, at)
    summary = station.witnesses[0].learned_state().summary
    entries, _ = entries_of(log, Skies(spell()))

    # At dusk and dawn, the two may begin an entry at different readings.
    quick = {round(entry.time_s): entry for entry in entries}
    pairs = [(x, quick[x.time_s]) for x in summary.entries if x.time_s in quick]
    assert len(pairs) > 0.9 * len(entries)
    own, twin = np.array(pairs).transpose(1, 2, 0)
    # The quick sky is that of the true air, and not of the air in the shield.
    tolerances = SummaryEntry(
        0.5, 5, 0.1, 0.3, 4, 2, 6, 0.03, 0.1, 0.01, 0.005, 0.03, 5e-4, 0.15, 0
    )
    for name, a, b, tolerance in zip(
        SummaryEntry._fields, own, twin, tolerances, strict=True
    ):
        assert (np.isnan(a) == np.isnan(b)).all(), name
        assert np.nan_to_num(abs(a - b)).mean() <= tolerance, name
    decays = decays_of(log, entries)
    assert len(set(decays) & set(summary.decays)) >= 0.75 * len(
        {*decays, *summary.decays}
    )


def test_the_weights_do_well_on_new_rigs_of_the_prior():
    """This fails if an input has changed, and the networks were not trained again."""
    rows = Examples.joined(
        [
            rig
            for at in range(3)
            for rig in examples_of_spell(99, at, library(), integrate)
        ]
    )
    answers = [FUSION(inputs) for inputs in rows.inputs.astype(np.float32)]
    index, width = curves_at(np, np.array([each for each, _ in answers]), rows.terms)
    error = abs(index - rows.truth[:, 0])

    assert len(np.unique(rows.rig)) == 36
    assert rows.weight @ error < 0.65 * rows.weight @ abs(
        rows.terms[:, 0] - rows.truth[:, 0]
    )
    assert 0.82 < np.mean(error < width) < 0.98
    assert np.mean([novelty > 0.02 for _, novelty in answers]) < 0.03


def test_training_may_ask_after_sunset():
    rig = estimator()
    feed(rig, MIDNIGHT, reference=20, flux=20)
    assert np.isfinite(rig.clues(MIDNIGHT).inputs).all()


def test_a_stations_file_gives_its_whole_days(tmp_path):
    site = {"latitude": 45, "longitude": 0, "elevation": 0, "step_s": 600}
    (tmp_path / "index.json").write_text(json.dumps({"here": site}))
    with gzip.open(tmp_path / "here.csv.gz", "wt") as file:
        file.write("time,ghi,air_temperature,humidity\n")
        for step in range(3 * 144):
            time_s = MIDNIGHT + 600 * step
            up = np.sin(np.radians(sun_position(time_s, 45, 0).elevation_deg))
            # Haurwitz's clear sky, halved. The second day has a gap around noon.
            ghi = (
                ""
                if 200 < step < 230
                else 549 * up * np.exp(-0.059 / up)
                if up > 0
                else 0
            )
            file.write(f"{np.datetime64(int(time_s), 's')}Z,{ghi},20,50\n")

    (days,) = read_stations(tmp_path)

    assert (days.number - MIDNIGHT // 86400).tolist() == [0, 2]
    assert days.series[0, :, 480:960] == pytest.approx(0.5, abs=0.04)
