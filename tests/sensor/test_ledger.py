"""When a sum starts again, under clocks that are wrong for a long time."""

from datetime import UTC, datetime, timedelta
import json

import pytest

from custom_components.virtual_pyranometer.sensor.ledger import Ledger, Sum
from tests.common import ROOT

START = datetime(2026, 6, 21, tzinfo=UTC)
DAY_H, YEAR_H = 24, 365 * 24
SAMPLE = json.loads((ROOT / "tests/samples/total_2.json").read_text())


def at(hours):
    return START + timedelta(hours=hours)


def run(spells, *, daily=True):
    """Add 1 an hour over each (first, last) hour of the clock, restarting between."""
    stored = Ledger(Sum(0.0, at(spells[0][0]), at(spells[0][0]))).as_dict()
    for first_h, last_h in spells:
        stored = json.loads(json.dumps(stored))
        ledger = Ledger.from_dict(stored, at(first_h), daily=daily)
        for step in range(round(first_h * 120), round(last_h * 120) + 1):
            ledger.follow_clock(now := at(step / 120), daily=daily)
            ledger.total.update(now.timestamp(), 1)
        stored = ledger.as_dict()
    return ledger


@pytest.mark.parametrize(
    ("spells", "value", "since_h"),
    [
        pytest.param([(0, 9), (-3, 2), (14, 15)], 15, 0, id="behind, past midnight"),
        pytest.param([(-2, 9), (-1, 1), (11, 12)], 12, 0, id="back in yesterday"),
        pytest.param([(0, 9), (-20, -8), (21, 22)], 22, 0, id="behind for long"),
        pytest.param([(0, 9), (-50, -49), (33, 34)], 1, 24, id="right the next day"),
        pytest.param(
            [(-9, -3), (6, 9), (-2, 1), (12, 13)], 4, 0, id="off at night, then behind"
        ),
        pytest.param([(0, 9), (33, 34), (10, 11)], 10, 0, id="ahead"),
        pytest.param([(0, 9), (47, 49), (11, 12)], 10, 0, id="ahead, past midnight"),
        pytest.param([(0, 9), (33, 34), (10, 35)], 11, 24, id="the day after ahead"),
        pytest.param([(0, 9), (80, 81), (30, 50)], 2, 48, id="right a day later"),
        pytest.param(
            [(0, 9), (99, 100), (-YEAR_H, 1 - YEAR_H), (11, 12)], 10, 0, id="both"
        ),
        pytest.param([(99, 100), (0, 50)], 2, 48, id="begun ahead"),
        pytest.param([(0, 9), (200 * DAY_H, 200 * DAY_H + 1)], 1, 4800, id="long off"),
    ],
)
def test_a_daily_sum(spells, value, since_h):
    ledger = run(spells)
    assert ledger.total.value == pytest.approx(value, abs=0.01)
    assert ledger.since == at(since_h)
    assert not ledger.is_clock_far_off


@pytest.mark.parametrize("daily", [True, False])
@pytest.mark.parametrize(("off_h", "patience_h"), [(-YEAR_H, 24), (YEAR_H, 6)])
def test_a_far_clock_is_believed_in_the_end(off_h, patience_h, daily):
    spells = [(0, 1), (off_h, off_h + 1), (off_h + 1, off_h + patience_h - 0.1)]
    assert run(spells, daily=daily).is_clock_far_off
    spells.append((off_h + patience_h, off_h + patience_h))
    assert not run(spells, daily=daily).is_clock_far_off


def test_an_old_endless_sum_of_version_1_doubts_no_clock():
    stored = json.loads((ROOT / "tests/samples/total_1.json").read_text())
    ledger = Ledger.from_dict(stored, at(3 * YEAR_H), daily=False)
    ledger.follow_clock(at(3 * YEAR_H), daily=False)
    assert (ledger.total.value, ledger.since) == (3.25, START)
    assert not ledger.is_clock_far_off


def test_the_sample_opens_whole():
    assert Ledger.from_dict(SAMPLE, START, daily=True).as_dict() == SAMPLE


@pytest.mark.parametrize(
    "damage", [{"value": None}, {"value": float("inf")}, {"since": "x"}, {"earlier": 1}]
)
def test_a_damaged_ledger_is_not_used(damage):
    assert Ledger.from_dict(SAMPLE | damage, START, daily=True) is None
