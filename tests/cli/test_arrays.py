from dataclasses import replace
from datetime import UTC, datetime
from functools import cache
from statistics import fmean

import pytest

from custom_components.virtual_pyranometer.engine import Channel
from devtools.simulator import DOME, simulate
from tests.common import MIDNIGHT, SITE
from tests.engine.learning.weeks import MIXED, Climate

PLAIN = ["--method=fixed", "--gain=50", "--offset=0", "--elevation=0"]
NOON = "2026-06-21T12:00:00Z"
RIGS = (
    replace(DOME, offset_k=-0.2, conduction_w_m2k=18, heat_capacity_j_m2k=1800),
    replace(DOME, offset_k=0.1, conduction_w_m2k=11, heat_capacity_j_m2k=2600),
)


@cache
def days_of(rig):
    return list(
        simulate(
            SITE, MIDNIGHT, 6 * 86400, interval_s=120, rig=rig, climate=Climate(MIXED)
        )
    )


@pytest.mark.parametrize("trouble", ["shaded", "stuck"])
def test_three_pairs_with_one_in_trouble_do_as_well_as_a_sound_one(replay, trouble):
    third = replace(DOME, obstacle=(100, 220, 80)) if trouble == "shaded" else DOME
    pairs = [days_of(rig) for rig in (third, *RIGS)]
    lines = [
        "time,humidity,"
        + ",".join(f"reference_temperature_{n},flux_temperature_{n}" for n in "123")
    ]
    stuck_at = int(3.5 * 720)
    for at, samples in enumerate(zip(*pairs, strict=True)):
        cells = [
            s.readings[c] for s in samples for c in (Channel.REFERENCE, Channel.FLUX)
        ]
        if trouble == "stuck" and at > stuck_at:
            cells[1] = pairs[0][stuck_at].readings[Channel.FLUX]
        time = datetime.fromtimestamp(samples[0].time_s, UTC).isoformat()
        lines.append(
            ",".join(map(str, [time, samples[0].readings[Channel.HUMIDITY], *cells]))
        )
    rows = replay("\n".join(lines))[3 * 720 :]

    def error(column):
        truths = (sample.ghi for sample in pairs[0][3 * 720 :])
        return fmean(
            abs(float(row[column]) - t) for row, t in zip(rows, truths, strict=True)
        )

    assert (
        error("ghi") <= fmean([error("ghi_2"), error("ghi_3")]) < 0.7 * error("ghi_1")
    )
    assert sum(row["left_out"] == "1" for row in rows) > 200
    assert sum(bool({"2", "3"} & set(row["left_out"])) for row in rows) < 20


def test_columns_without_a_number_are_shared(replay, capsys):
    header = "time,reference_temperature,flux_temperature,"
    header += "Flux Temperature 2,temperature_difference7"
    first, second = replay(
        f"{header}\n{NOON},15,25,26,14\n{NOON},15,25,unavailable,14", *PLAIN
    )
    assert [first[f"ghi_{n}"] for n in "127"] == ["500.0", "550.0", "700.0"]
    assert (float(first["ghi"]), first["spread"]) == (pytest.approx(550), "200.0")
    assert (second["left_out"], second["status_2"]) == ("2", "sensor_asymmetry")
    assert "pair 2 left out (sensor_asymmetry): 1" in capsys.readouterr().err
    (alone,) = replay(f"{header}\n{NOON},15,25,26,14", *PLAIN, "--pair=2")
    assert (alone["ghi"], "spread" in alone) == ("550.0", False)


@pytest.mark.parametrize(
    ("columns", "flags", "message"),
    [
        (
            "reference_temperature,"
            + ",".join(f"flux_temperature_{n}" for n in range(1, 10)),
            [],
            "flux_temperature_9: a station has at most 8",
        ),
        (
            "reference_temperature_1,flux_temperature_1,flux_temperature_2",
            [],
            "reference_temperature_2: missing",
        ),
        ("flux_temperature,flux_temperature_1", [], "is the same as flux_temperature"),
        ("temperature_difference", ["--pair=3"], "has no pair 3, only 1"),
    ],
)
def test_columns_that_make_no_array(replay, capsys, columns, flags, message):
    assert replay(f"time,{columns}\n", *flags) is None
    assert message in capsys.readouterr().err
