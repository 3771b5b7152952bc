from concurrent.futures import ThreadPoolExecutor
import os
import sys

import numpy as np
import pytest

from custom_components.virtual_pyranometer.engine import TEMPERATURES
from devtools.simulator import simulate, write_csv
from tests.common import MIDNIGHT, NOON, SITE, SITE_FLAGS
from virtual_pyranometer_cli.main import main

from .test_reader import CLEAN


@pytest.fixture
def source(tmp_path):
    path = tmp_path / "in.csv"
    path.write_text(CLEAN)
    return path


def test_the_columns_of_the_contract(replay):
    row = replay(
        "time,reference_temperature,flux_temperature,humidity,pressure\n"
        "2026-06-21T14:00:00+02:00,25,35,50,900\n"
    )[0]
    assert list(row)[:5] == ["time", "ghi", "uncertainty", "enthalpy", "air_density"]
    assert row["time"] == "2026-06-21T14:00:00+02:00"
    assert float(row["enthalpy"]) == pytest.approx(53.55, abs=0.03)
    assert row["air_density"] == "1.0446"


def test_flags_set_the_constants(replay):
    rows = replay(
        "time,reference_temperature,flux_temperature\n"
        "2026-06-21T12:00:00Z,15,20\n2026-06-21T12:00:10Z,15,26\n",
        *("--method=fixed", "--gain=50", "--offset=1", "--time-constant=0"),
    )
    assert [row["ghi"] for row in rows] == ["200.0", "500.0"]


@pytest.mark.parametrize("step_k", [0.5, 0.07])
def test_a_coarse_thermometer_is_named(replay, capsys, step_k):
    rows = (f"{NOON + 60 * n},{15 + n / 100},{25 + n % 3 * step_k}" for n in range(60))
    assert replay("\n".join(["time,reference_temperature,flux_temperature", *rows]))
    said = capsys.readouterr().err
    assert ("steps of 0.5 K or more (flux_temperature)" in said) == (step_k == 0.5)


def test_the_report_matches_numpy(replay, tmp_path, capsys):
    samples = list(simulate(SITE, NOON - 3 * 3600, 6 * 3600))
    write_csv(tmp_path / "day.csv", samples)
    rows = replay(tmp_path / "day.csv")
    truth = np.array([sample.ghi for sample in samples])
    errors = np.array([float(row["ghi"]) for row in rows]) - truth
    index = truth / np.array([float(row["clear_sky"]) for row in rows])
    table = {
        line[:14].strip(): [float(cell) for cell in line[14:].split()]
        for line in capsys.readouterr().out.splitlines()[2:]
    }

    for sky, chosen in {
        "overall": index >= 0,
        "clear": index >= 0.8,
        "partly cloudy": (index >= 0.4) & (index < 0.8),
        "overcast": index < 0.4,
    }.items():
        error, mae = errors[chosen], np.abs(errors[chosen]).mean()
        percent, rmse = 100 * mae / truth[chosen].mean(), np.sqrt((error**2).mean())
        expected = [chosen.sum(), mae, percent, rmse, error.mean()]
        assert table[sky][:5] == pytest.approx(expected, abs=0.1)
        r_squared = 1 - rmse**2 / truth[chosen].var()
        assert table[sky][5] == pytest.approx(r_squared, abs=0.002, rel=0.002)


def test_neither_the_truth_nor_later_rows_change_an_estimate(replay, tmp_path):
    samples = list(simulate(SITE, MIDNIGHT, 2 * 86400))
    write_csv(tmp_path / "whole.csv", samples)
    write_csv(tmp_path / "part.csv", [s._replace(ghi=0) for s in samples[:2200]])
    assert replay(tmp_path / "part.csv") == replay(tmp_path / "whole.csv")[:2200]


def test_a_night_has_nothing_to_score(replay, tmp_path, capsys):
    write_csv(tmp_path / "night.csv", simulate(SITE, MIDNIGHT, 600), TEMPERATURES)
    assert {row["ghi"] for row in replay(tmp_path / "night.csv")} == {"0.0"}
    assert "Nothing to score" in capsys.readouterr().out


def test_faults_are_counted_aloud(replay, capsys):
    replay(CLEAN + "2026-06-21T12:02:00Z,20,-127\n")
    assert "value_out_of_range (flux_temperature): 1" in capsys.readouterr().err


def test_a_failure_keeps_the_old_output(replay, tmp_path):
    (tmp_path / "out.csv").write_text("precious")
    assert replay(CLEAN + "2026-13-01T12:00Z,1,2\n") is None
    assert (tmp_path / "out.csv").read_text() == "precious"


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("in.csv", "overwrite the input"),
        ("no/out.csv", "cannot write"),
        (".", "directory"),
    ],
)
def test_bad_outputs(source, capsys, name, message):
    assert main(
        ["replay", str(source), *SITE_FLAGS, f"--output={source.parent / name}"]
    )
    assert message in capsys.readouterr().err
    assert source.read_text() == CLEAN


def test_standard_output_holds_only_the_table(tmp_path, capsys):
    write_csv(tmp_path / "in.csv", simulate(SITE, NOON, 120))
    assert main(["replay", str(tmp_path / "in.csv"), *SITE_FLAGS]) == 0
    out, error = capsys.readouterr()
    assert [line[:4] for line in out.splitlines()] == ["time", "2026", "2026"]
    assert "RMSE" in error


def test_a_named_pipe_is_written_and_not_replaced(source):
    os.mkfifo(pipe := source.parent / "pipe")
    with ThreadPoolExecutor() as pool:
        text = pool.submit(pipe.read_text)
        assert main(["replay", str(source), *SITE_FLAGS, f"--output={pipe}"]) == 0
    assert text.result().count("\n") == 3
    assert pipe.is_fifo()


def test_an_impossible_flag(source, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["replay", str(source), "--latitude=120", "--longitude=0"])
    assert "--latitude: 120 is not between -90 and 90" in capsys.readouterr().err


def test_a_progress_bar_only_on_a_terminal(replay, capsys, monkeypatch):
    replay(CLEAN)
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    replay(CLEAN)
    assert "0%|" in capsys.readouterr().err


def test_a_tilt_can_be_told(replay):
    level, wall = replay(CLEAN), replay(CLEAN, "--tilt=90", "--azimuth=0")
    assert (level[0]["status"], wall[0]["status"]) == ("learning", "shaded")
