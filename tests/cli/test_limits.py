"""No file takes memory or disk out of proportion, and a lack of them is explained."""

import io
from pathlib import Path
from random import Random
import re
import subprocess
import sys
import tempfile
import tracemalloc
from zipfile import ZIP_BZIP2, ZIP_DEFLATED, ZipFile

from openpyxl import Workbook
import pytest

from tests.cli.files import download, wide
from tests.common import NOON, SITE, SITE_FLAGS
from virtual_pyranometer_cli.reading import spool
from virtual_pyranometer_cli.reading.hints import Hints
from virtual_pyranometer_cli.reading.reader import open_readings

SHEET = "xl/worksheets/sheet1.xml"
ROWS = [["time", "light"], ["2026-06-21T12:00:00Z", 5], ["2026-06-21T12:01:00Z", 6]]
AS_CSV = "".join(f"{time},{light}\n" for time, light in ROWS)


def workbook(more_rows="", dimension="A1:B3", compression=ZIP_DEFLATED):
    book = Workbook()
    for row in ROWS:
        book.active.append(row)
    book.save(saved := io.BytesIO())
    with ZipFile(saved) as old, ZipFile(new := io.BytesIO(), "w", compression) as out:
        for name in old.namelist():
            text = old.read(name).decode()
            if name == SHEET:
                text = text.replace("</sheetData>", f"{more_rows}</sheetData>")
                text = text.replace("A1:B3", dimension)
            out.writestr(name, text)
    return new.getvalue()


def cell(name, value="<v>1</v>"):
    return f'<row r="{re.sub("[A-Z]", "", name)}"><c r="{name}">{value}</c></row>'


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (cell("XFD4"), "sheet Sheet, cell XFD4: beyond the limit of 1000 columns"),
        (cell("ALM4"), "cell ALM4: beyond the limit of 1000 columns"),
        (cell("A10005"), "A10005: follows 10001 empty rows; the limit is 10000"),
        (cell("XFD4") + cell("A1048576"), "the limit of 1000 columns"),
        (cell("XFD1048576"), "cell XFD1048576: beyond the limit"),
        (cell("A99999999999"), "a row beyond the limit of 1048576"),
        ("".join(cell(f"XFD{n}", "") for n in range(4, 999)), "1000 times its size"),
    ],
    ids=lambda value: value[-24:],
)
def test_a_far_cell_is_refused(replay, capsys, rows, message):
    assert replay(workbook(rows)) is None
    assert message in capsys.readouterr().err


def test_a_workbook_that_unpacks_without_measure_is_refused(replay, capsys):
    assert replay(workbook(" " * 6_000_000, compression=ZIP_BZIP2)) is None
    assert "the limit of 1000 times its size" in capsys.readouterr().err


def test_a_declared_size_and_a_far_empty_cell_do_no_harm(replay):
    data = workbook(cell("XFD4", "") + cell("XFD1048576", ""), "A1:XFD1048576")
    assert replay(data) == replay(AS_CSV)


def test_a_gap_keeps_the_numbers_of_the_rows(replay, capsys):
    assert replay(workbook(cell("B10004"))) == replay(AS_CSV)
    assert "such as row 10004" in capsys.readouterr().err


@pytest.fixture
def short_runs(monkeypatch):
    monkeypatch.setattr(spool, "_CELLS_PER_RUN", 1500)


def read(path):
    with open_readings([path], SITE, Hints()) as reader:
        reader.select_witnesses()
        yield from ((row.time_s, row.witnesses["light"]) for row in reader)


@pytest.mark.usefixtures("short_runs")
@pytest.mark.parametrize("layout", [wide, download])
@pytest.mark.parametrize("order", ["shuffled", "reversed", "halves"])
def test_rows_are_sorted_without_holding_them(tmp_path, layout, order):
    series = [(NOON + 1 + 2 * n, n) for n in range(4000)]
    mixed = {
        "shuffled": Random(0).sample(series, len(series)),
        "reversed": series[::-1],
        "halves": series[2000:] + series[:2000],
    }[order]
    header, *rows = layout(light=mixed).splitlines()
    ballast = "x" * 2000
    (path := tmp_path / "in.csv").write_text(
        f"{header},note\n" + "".join(f"{row},{ballast}\n" for row in rows)
    )
    tracemalloc.start()
    try:
        assert all(a == b for a, b in zip(read(path), series, strict=True))
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < path.stat().st_size / 2


@pytest.mark.usefixtures("short_runs")
def test_equal_times_keep_their_order():
    rows = [(n % 3, "", n, ["cell"]) for n in range(5000)]
    assert list(spool.Spool(rows)) == rows[0::3] + rows[1::3] + rows[2::3]


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="It needs /dev/full")
@pytest.mark.usefixtures("short_runs")
@pytest.mark.parametrize(
    "content",
    [workbook(), download(light=[(NOON + n, 1) for n in range(600)])],
    ids=["workbook", "download"],
)
def test_a_full_temporary_folder_is_named(replay, capsys, monkeypatch, content):
    real = tempfile.TemporaryFile

    def on_a_full_disk(*mode, **options):
        return real(*mode, **options) if mode else Path("/dev/full").open("w+b")

    monkeypatch.setattr(tempfile, "TemporaryFile", on_a_full_disk)
    assert replay(content) is None
    assert "No space left on device; set TMPDIR" in capsys.readouterr().err


CAPPED = """
import resource, sys
from virtual_pyranometer_cli.main import main
room = int(sys.argv.pop(1)) * 2**20
pages = int(open("/proc/self/statm").read().split()[0])
resource.setrlimit(resource.RLIMIT_AS, (pages * resource.getpagesize() + room, -1))
sys.exit(main())
"""


@pytest.mark.skipif(sys.platform != "linux", reason="It needs Linux's cap on memory")
@pytest.mark.parametrize(
    ("room_mb", "rows", "command"),
    [
        (20, 20, ["replay", "--output={}.out", "{}"]),  # Too little for OpenBLAS.
        (38, 50_000, ["replay", "--output={}.out", "{}"]),
        (38, 50_000, ["calibrate", "--sensor=light", "--output={}.out", "{}"]),
        (38, 50_000, ["orientations", "--clouds={}"]),
    ],
)
def test_a_lack_of_memory_gets_one_line_and_no_output(tmp_path, room_mb, rows, command):
    series = [(NOON - n, n) for n in range(rows)]
    (path := tmp_path / "in.csv").write_text(wide(light=series, ghi=series))
    flags = [each.format(path) for each in command]
    done = subprocess.run(
        [sys.executable, "-c", CAPPED, str(room_mb), *flags, *SITE_FLAGS],
        capture_output=True,
        text=True,
        check=False,
        timeout=120,
        cwd=Path(__file__).parents[2],
    )
    assert (done.returncode, done.stdout) == (1, "")
    assert re.fullmatch("virtual-pyranometer: out of memory; .*\n", done.stderr)
    assert list(tmp_path.iterdir()) == [path]
