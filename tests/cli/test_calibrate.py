from contextlib import redirect_stdout
import csv
from datetime import UTC, datetime
import io
import json

from matplotlib.image import imread
import pytest

from custom_components.virtual_pyranometer.engine import Channel
from custom_components.virtual_pyranometer.engine.reference import file_format
from devtools.simulator import Climate, Day, write_csv
from tests.common import ROOT, SITE_FLAGS
from tests.engine.reference.test_rig_calibration import days
from virtual_pyranometer_cli.main import main

SAMPLES = ROOT / "tests/samples"
RIG = json.loads((SAMPLES / "calibration_rig_1.json").read_text())
NOON_ROW = (
    "time,reference_temperature,flux_temperature,cell\n2026-06-21T12:00Z,15,25,250\n"
)


def calibrate(source, *flags):
    output = source.with_suffix(".json")
    with redirect_stdout(io.StringIO()) as printed:
        code = main(
            ["calibrate", str(source), *SITE_FLAGS, f"--output={output}", *flags]
        )
    return code, output, printed.getvalue()


def write(path, samples, **columns):
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["time", *columns])
        for sample in samples:
            time = datetime.fromtimestamp(sample.time_s, UTC).isoformat()
            writer.writerow([time, *(cell(sample) for cell in columns.values())])
    return path


def mae(rows, samples):
    pairs = zip(rows, samples, strict=True)
    return sum(abs(float(row["ghi"]) - sample.ghi) for row, sample in pairs) / len(rows)


def test_calibrate_and_replay(tmp_path, replay):
    write_csv(first := tmp_path / "first.csv", days(2))
    write_csv(later := tmp_path / "later.csv", samples := days(1, first=2))
    plots = [tmp_path / name for name in ("calibrate.png", "replay.png")]
    code, file, report = calibrate(first, f"--plot={plots[0]}")

    assert code == 0
    table = {line[:20].strip(): line[20:].split() for line in report.splitlines()[3:-1]}
    assert {"hinge", "odd quintic", "exponential", "fusion"} < set(table)
    assert table["self-calibration"][-1] == "before"
    assert table[json.loads(file.read_text())["model"]][-1] == "after"
    calibrated = replay(later, f"--calibration={file}", f"--plot={plots[1]}")
    assert mae(calibrated, samples) < 0.7 * mae(replay(later), samples)
    assert all(imread(plot).std() > 0.1 for plot in plots)


def test_a_cheap_sensor_in_millivolts(tmp_path, replay):
    def cell(sample):
        return round(0.2 * 1000 * (sample.ghi / 1000) ** 1.25 + 0.05, 2)

    source = write(tmp_path / "cell.csv", days(2), cell=cell, ghi=lambda s: s.ghi)
    _, file, report = calibrate(source, "--sensor=Cell")
    assert "Chose power" in report

    later = write(tmp_path / "later.csv", samples := days(1, first=2), cell=cell)
    rows = replay(later, f"--calibration={file}")
    assert mae(rows, samples) < 2
    assert rows[0]["ghi"] == "0.0"


def test_a_refusal_keeps_the_old_file(tmp_path, capsys):
    write_csv(source := tmp_path / "in.csv", days(0.3))
    source.with_suffix(".json").write_text("old")
    code, file, _ = calibrate(source)
    assert (code, file.read_text()) == (1, "old")
    assert "it takes 6 hours" in capsys.readouterr().err

    source.write_text(NOON_ROW)
    assert calibrate(source)[0] == 1
    assert "column ghi: missing" in capsys.readouterr().err


@pytest.mark.parametrize(
    "path", sorted(SAMPLES.glob("calibration_*.json")), ids=lambda path: path.stem
)
def test_every_released_calibration_opens(replay, path):
    # 10 K at 50 W/m² per K, or 250 in the cell; both curves then give 600.
    (row,) = replay(NOON_ROW, f"--calibration={path}")
    assert float(row["ghi"]) == pytest.approx(600, rel=0.01)
    data = json.loads(path.read_text())
    assert file_format.to_json(file_format.from_json(data)) == data


@pytest.mark.parametrize(
    ("content", "flags", "cause"),
    [
        ("{", [], "not JSON"),
        ("[" * 100_000, [], "not JSON"),
        ("[]", [], "no calibration of Virtual Pyranometer"),
        (" " * 5_000_001, [], "longer than 5,000,000 bytes"),
        (RIG | {"version": 99}, [], "version 99; this release reads 1 to "),
        (RIG | {"rig": {}}, [], "lacks 'gain_w_m2k'"),
        (RIG | {"curve": [[0, 0], [9, 5], [10, 4]]}, [], "must rise"),
        (RIG | {"clear_index": float("nan")}, [], "no finite number"),
        (RIG, ["--absorber=round"], "is for a flat absorber"),
        (RIG, ["--method=fixed"], "cannot go with"),
    ],
    ids=range(10),
)
def test_a_bad_calibration_is_named(replay, tmp_path, capsys, content, flags, cause):
    file = tmp_path / "calibration.json"
    file.write_text(content if isinstance(content, str) else json.dumps(content))
    assert replay(NOON_ROW, f"--calibration={file}", *flags) is None
    assert cause in capsys.readouterr().err


def test_a_difference_or_a_voltage_stands_in_for_the_flux(tmp_path, replay):
    def kelvin(sample):
        return sample.readings[Channel.FLUX] - sample.readings[Channel.REFERENCE]

    def run(*flags, **columns):
        return replay(write(tmp_path / "rig.csv", samples, **columns), *flags)

    samples = days(1)
    air = {"reference_temperature": lambda s: s.readings[Channel.REFERENCE]}
    pair = run(**air, flux_temperature=lambda s: s.readings[Channel.FLUX])
    difference = run(**air, temperature_difference=kelvin)
    type_j = run(
        "--sensitivity=52", **air, thermocouple_voltage=lambda s: 0.052 * kelvin(s)
    )
    alone = run(thermocouple_voltage=lambda sample: 0.041 * kelvin(sample))

    assert mae(type_j, samples) == pytest.approx(mae(difference, samples), rel=0.01)
    for rows in (difference, alone):
        assert mae(rows, samples) == pytest.approx(mae(pair, samples), rel=0.2)
    assert {row["air_density"] for row in alone} == {""}
    assert {row["status"] for row in alone} == {"night", "learning", "ok"}


def test_a_disc_is_where_learning_starts(replay):
    (row,) = replay(NOON_ROW, "--disc=20:0.1:aluminium:10")
    assert 170 < float(row["ghi"]) < 230  # A typical rig would give 400.


def test_when_nothing_wins_the_file_keeps_what_was_learned(tmp_path, replay):
    samples = days(3, climate=Climate((Day.FAIR,)))
    wrong = [sample._replace(ghi=1.3 * sample.ghi) for sample in samples[:1000]]
    write_csv(first := tmp_path / "first.csv", [*wrong, *samples[1000:1440]])
    write_csv(later := tmp_path / "later.csv", samples[1440:])
    write_csv(whole := tmp_path / "whole.csv", samples)
    _, file, report = calibrate(first)
    assert "the file keeps self-calibration" in report
    rows = replay(later, f"--calibration={file}")
    assert "learning" not in {row["status"] for row in rows}
    assert mae(rows, samples[1440:]) == pytest.approx(
        mae(replay(whole)[1440:], samples[1440:]), rel=0.02
    )


def test_a_calibration_file_keeps_its_plane():
    data = json.loads((SAMPLES / "calibration_rig_2.json").read_text())
    data["rig"] |= {"tilt_deg": 35, "azimuth_deg": 200, "possible_horizon_deg": []}
    certificate = file_format.from_json(data)
    assert (certificate.rig.tilt_deg, certificate.rig.azimuth_deg) == (35, 200)
    assert file_format.to_json(certificate) == data
