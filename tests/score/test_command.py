"""The command, with a stand-in for replay that keeps what it is given."""

import csv
import json
from pathlib import Path
from subprocess import CompletedProcess

import pytest

from devtools.score import replay, simulated
from devtools.score.command import main

from .folders import HEADER, ROWS, add_record

EVERYTHING = [
    f"{HEADER},humidity,wind_speed,cloud_coverage,light,dni",
    *(f"{row},50,2,10,1000,700" for row in ROWS),
]


class Replay:
    def __init__(self):
        self.calls = []
        self.refusal = None
        self.ghi = lambda row, rows: 0 if "T00" in row["time"] else 800

    def __call__(self, command, **_):
        _, source, *flags, output = command
        rows = list(csv.DictReader(source.read_text().splitlines()))
        self.calls.append((" ".join(rows[0]), " ".join(flags)))
        if self.refusal in flags:
            return CompletedProcess(command, 1, "", f"usage\n{source} is refused\n")
        lines = [f"{row['time']},{self.ghi(row, rows)},50,80" for row in rows]
        Path(output.removeprefix("--output=")).write_text(
            "\n".join(["time,ghi,uncertainty,confidence", *lines])
        )
        return CompletedProcess(command, 0, "", "")


@pytest.fixture(autouse=True)
def stand_in(monkeypatch):
    monkeypatch.setattr(replay.subprocess, "run", fake := Replay())
    return fake


@pytest.fixture
def score(tmp_path, capsys):
    def run(*flags, code=0):
        assert main([str(tmp_path), *map(str, flags)]) == code
        out, err = capsys.readouterr()
        return err if code == 2 else out

    return run


def test_each_variant_adds_one_thing_and_none_the_truth(tmp_path, score, stand_in):
    mount = {"tilt": 30, "azimuth": 170, "light_tilt": 10, "absorber": "round"}
    add_record(tmp_path, lines=EVERYTHING, **mount)
    score()
    plain = "time reference_temperature flux_temperature humidity"
    told = "--latitude=0 --longitude=0 --absorber=round"
    assert set(stand_in.calls) == {
        (plain, told),
        (f"{plain} wind_speed", told),
        (plain, f"{told} --tilt=30 --azimuth=170"),
        (f"{plain} cloud_coverage", told),
        (f"{plain} light", f"{told} --light-tilt=10"),
    }


def test_a_light_runs_alone_and_takes_further_flags(tmp_path, score, stand_in):
    lines = [HEADER.replace("flux_temperature", "light"), *ROWS]
    add_record(tmp_path, lines=lines, absorber="flat")
    score("--flags=--hazy")
    assert set(stand_in.calls) == {("time light", "--latitude=0 --longitude=0 --hazy")}


@pytest.mark.parametrize(
    ("pattern", "runs"),
    [
        ("wind$", ["mine/rig +wind"]),
        ("tilt", ["mine/rig +tilt"]),
        ("^unfit/", ["unfit/wall", "unfit/wall +forecast", "unfit/wall +light"]),
        ("fast$", ["mine/rig-fast"]),
    ],
)
def test_only_searches_the_group_the_record_and_the_variant(
    tmp_path, score, pattern, runs
):
    add_record(tmp_path, "rig", EVERYTHING, tilt=30)
    add_record(tmp_path, "wall", EVERYTHING, tilt=90, group="unfit")
    add_record(tmp_path, "rig-fast", EVERYTHING)
    assert score("--list", "--only", pattern).splitlines() == runs


def test_only_a_whole_group_has_a_mean(tmp_path, score):
    add_record(tmp_path, "a")
    add_record(tmp_path, "b", [HEADER, *ROWS[:2]])
    score("--json", path := tmp_path / "figures.json")
    errors = {name: f["MAE %"] for name, f in json.loads(path.read_text()).items()}
    assert errors == {"a": 4, "b": 0, "mean: mine": 2}
    assert "mean" not in score("--only", "/a$", "--markdown")


def test_markdown_lists_measured_rigs_and_their_mean(tmp_path, score):
    measured = {"group": "measured", "kind": "measured"}
    add_record(tmp_path, "a", EVERYTHING, title="Roof | east", **measured)
    add_record(tmp_path, "b", **measured)
    lines = score("--markdown").splitlines()
    assert r"| Roof \| east | measured | 4.0 | −4 | 67 | 0.0 |" in lines
    assert "| **Measured rigs, mean of 2** | measured | 4.0 | −4 | 67 | 0.0 |" in lines
    assert r"| A wind sensor | Roof \| east | measured | 4.0 | 4.0 | 67 |" in lines


def test_a_missed_target_is_named(tmp_path, score):
    add_record(tmp_path)
    targets = {
        "each run": {"MAE %": 1, "covered %": [70, 100]},
        "rig": {"MAE %": 4},
        "mean: mine": {"MAE": 33.2, "RMSE": 57.7},
    }
    (tmp_path / "targets.json").write_text(json.dumps(targets))
    assert score(code=1).splitlines()[-3:] == [
        "Scored 1 of 1 runs. Missed: 2",
        "  rig: covered % is 66.7, and should be 70 to 100",
        "  mean: mine: MAE is 33.3, and should be at most 33.2",
    ]


def test_light_at_night_and_a_look_ahead_are_faults(tmp_path, score, stand_in):
    add_record(tmp_path)
    stand_in.ghi = lambda row, rows: len(rows)
    out = score(code=1)
    assert "rig: 4 W/m² at night" in out
    assert "rig: later rows change earlier results" in out


def test_a_refused_run_does_not_stop_the_others(tmp_path, score, stand_in):
    add_record(tmp_path, tilt=999)
    stand_in.refusal = "--tilt=999"
    out = score(code=1)
    assert "Scored 1 of 2 runs" in out
    assert f"rig +tilt: {tmp_path}/rig.csv.gz is refused" in out


def test_a_plot_is_of_one_record(tmp_path, score):
    add_record(tmp_path, "a", EVERYTHING)
    add_record(tmp_path, "b")
    path = tmp_path / "a.png"
    assert "2 are chosen" in score("--plot", path, code=2)
    score("--plot", path, "--only", "/a")
    assert path.read_bytes().startswith(b"\x89PNG")


def test_without_a_folder_seeded_rigs_have_every_variant(monkeypatch, capsys):
    monkeypatch.setattr(simulated, "_DAYS", 0.4)
    monkeypatch.setattr(simulated, "_WARM_UP_HOURS", 0)
    outputs = []
    for _ in range(2):
        main([])
        outputs.append(capsys.readouterr().out)
    assert outputs[0] == outputs[1]
    for name in ("+wind", "+tilt", "+forecast", "+light", "mean: light"):
        assert name in outputs[0]


@pytest.mark.parametrize(
    ("record", "cause"),
    [
        ({"latitude": None}, "rig has no latitude"),
        ({"latitude": "52 N"}, "latitude must be a number, not '52 N'"),
        ({"longitude": 200}, "longitude 200 is outside -180 to 180"),
        ({"group": 1}, "group must be text"),
        ({"warm_up_hours": 72}, "spans 13.0 hours"),
        ({"longitude": 180, "warm_up_hours": 1}, "no ghi above 0 with the sun above"),
        ({"lines": []}, "has no column time"),
        ({"lines": [HEADER]}, "has no rows"),
        ({"lines": ["time,light"]}, "has no column ghi"),
        ({"lines": ["time,ghi,ghi"]}, "more than one column ghi"),
        ({"lines": ["time,ghi"]}, "neither a column flux_temperature nor"),
        ({"lines": ["time,flux_temperature,ghi"]}, "no column reference_temperature"),
        ({"lines": ["entity_id,state,last_changed"]}, "is a history download"),
        ({"lines": [HEADER, "noon,1,2,3"]}, "line 2: the time 'noon' is not"),
        ({"lines": [HEADER, "2026-03-20T12:00,1,2,3"]}, "has no UTC offset"),
        ({"lines": [HEADER, "2026-03-20T12:00Z,1,2,x"]}, "the ghi 'x' is not a"),
        ({"lines": [HEADER, "2026-03-20T12:00Z,1,2,inf"]}, "is not finite"),
        ({"lines": [HEADER, "2026-03-20T12:00Z,1"]}, "line 2: 2 cells for 4 columns"),
        ({"lines": [HEADER, *ROWS[::-1]]}, "line 3: 2026-03-20T12:00:00Z is earlier"),
    ],
)
def test_a_bad_record_is_named_before_any_replay(
    tmp_path, score, stand_in, record, cause
):
    add_record(tmp_path, "good")
    add_record(tmp_path, **record)
    assert cause in score(code=2)
    assert not stand_in.calls


@pytest.mark.parametrize(
    ("file", "content", "cause"),
    [
        ("index.json", None, "index.json: No such file"),
        ("index.json", "{", "is not valid JSON"),
        ("index.json", "[]", "must hold a JSON object"),
        ("index.json", "{}", "lists no records"),
        ("index.json", '{"rig": 1}', "rig must be a JSON object"),
        ("rig.csv.gz", None, "has no file rig.csv.gz or rig.csv"),
        ("rig.csv.gz", HEADER, "Not a gzipped file"),
        ("rig.csv", HEADER, "has both"),
        ("targets.json", '{"rig": {"mae": 1}}', "'mae' is none of MAE %"),
        ("targets.json", '{"rig": {"MAE": [2, 1]}}', "a number or [lowest, highest]"),
    ],
)
def test_a_bad_file_is_named(tmp_path, score, file, content, cause):
    add_record(tmp_path)
    if content is None:
        (tmp_path / file).unlink()
    else:
        (tmp_path / file).write_text(content)
    assert cause in score(code=2)


@pytest.mark.parametrize(
    ("flag", "cause"),
    [
        ("--only=+wind", "is not a regular expression"),
        ("--only=other", "matches no run"),
        ("--plot=a.txt", "must end in .png"),
        ("--json=missing/a.json", "there is no folder missing"),
        ("--json=.", "it is a folder"),
    ],
)
def test_a_bad_flag_is_named(tmp_path, score, flag, cause):
    add_record(tmp_path)
    assert cause in score(flag, code=2)
