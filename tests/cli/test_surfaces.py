import sys

from matplotlib.image import imread
import pytest

from devtools.simulator import Climate, Day, simulate, write_csv
from tests.common import MIDNIGHT, SITE, SITE_FLAGS
from tests.engine.daylight.oracle import pvlib_plane, pvlib_sun
from virtual_pyranometer_cli.main import main

ONE_ROW = "time,reference_temperature,flux_temperature\n2026-06-21T12:00Z,15,30\n"


def exit_code(*arguments):
    try:
        return main([*arguments, *SITE_FLAGS])
    except SystemExit as refusal:
        return refusal.code


def test_each_surface_gets_a_column(replay, tmp_path):
    samples = list(simulate(SITE, MIDNIGHT, 86400, interval_s=300))
    write_csv(source := tmp_path / "day.csv", samples)
    planes = {"east": (90, 90), 'Hall: "a", b': (90, 270), "roof": (30, 180)}
    rows = replay(source, *(f"--surface={n}:{t}:{a}" for n, (t, a) in planes.items()))

    sun = pvlib_sun(SITE, (sample.time_s for sample in samples))
    for name, plane in planes.items():
        expected = pvlib_plane(sun, (float(row["ghi"]) for row in rows), *plane).sum()
        assert sum(float(row[name]) for row in rows) == pytest.approx(
            expected, rel=0.06
        )


def test_a_name_is_no_formula(replay):
    assert "'=1+1" in replay(ONE_ROW, "--surface==1+1:0:0")[0]


@pytest.mark.parametrize(
    ("surfaces", "cause"),
    [
        (["south:90"], "NAME:TILT:AZIMUTH"),
        ([":90:0"], "NAME:TILT:AZIMUTH"),
        (["a:steep:0"], "NAME:TILT:AZIMUTH"),
        (["a:200:0"], "tilt must be between 0 and 180"),
        (["a:90:nan"], "azimuth must be between"),
        (["ghi:0:0"], "already is a column named 'ghi'"),
        (["a:0:0", "a:90:0"], "already is a column named 'a'"),
    ],
)
def test_a_bad_surface_is_named(tmp_path, capsys, surfaces, cause):
    (source := tmp_path / "in.csv").write_text(ONE_ROW)
    output = tmp_path / "out.csv"
    flags = [f"--surface={surface}" for surface in surfaces]
    assert exit_code("replay", str(source), f"--output={output}", *flags)
    assert cause in capsys.readouterr().err
    assert not output.exists()


def test_the_table_of_recorded_clouds_and_its_heat_map(tmp_path, capsys):
    climate = Climate((Day.OVERCAST,))
    start_s = MIDNIGHT - 20 * 86400
    samples = list(
        simulate(SITE, start_s, 30 * 86400, interval_s=1800, climate=climate)
    )
    write_csv(source := tmp_path / "june.csv", samples)
    plot = tmp_path / "map.png"
    assert not exit_code(
        "orientations", "--month=6", f"--clouds={source}", f"--plot={plot}"
    )

    title, _, flat, *_, best = capsys.readouterr().out.splitlines()
    assert "June, recorded clouds (30 of 30 days)" in title
    recorded = sum(sample.ghi for sample in samples) / 2000
    assert [float(cell) for cell in flat.split()[1:]] == pytest.approx(
        [recorded] * 8, rel=0.03
    )
    assert int(best.split()[2].rstrip(",")) < 10
    assert imread(plot).std() > 0.2


@pytest.mark.parametrize(
    ("flag", "cause"),
    [
        ("--month=13", "--month"),
        ("--plot=map.doc", "must end in .png"),
        ("--plot=nowhere/map.png", "no such folder"),
        ("--clouds=in.csv", "ghi"),
        ("--clouds=short.csv", "no day with three hours of daylight"),
        ("--plot=map.png", "pip install matplotlib"),
    ],
)
def test_orientations_names_what_is_wrong(tmp_path, monkeypatch, capsys, flag, cause):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    (tmp_path / "in.csv").write_text(ONE_ROW)
    (tmp_path / "short.csv").write_text("time,ghi\n2026-06-21T12:00Z,800\n")
    assert exit_code("orientations", flag)
    printed = capsys.readouterr()
    assert cause in printed.err
    assert not printed.out
