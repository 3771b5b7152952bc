"""Files for each sensor or month, and the sheets of a workbook."""

from datetime import timedelta
import io

from openpyxl import Workbook
import pytest

from .record import (
    EXPECTED,
    FLUX,
    RECORD,
    REFERENCE,
    differences,
    lines,
    pair,
    suggested,
)

PARIS = "--timezone=Europe/Paris"
HEADER, ROW = f"time,{REFERENCE},{FLUX}\n", "{r.iso},{r.air},{r.hot}"
LOGGER = "Timestamp,Temperature (°C),Relative Humidity (%)\n"
AIR, HOT = "{r.iso},{r.air},{r.humidity}", "{r.iso},{r.hot},9"
SENSORS = {"b.csv": LOGGER + lines(HOT), "a.csv": LOGGER + lines(AIR)}
WIDE = f"{HEADER.strip()},humidity\n" + lines(ROW + ",{r.humidity}")


@pytest.mark.parametrize(
    "flags",
    [
        pair("a", "b"),
        pair("a.csv:Temperature", "b.csv:Temperature (°C)"),
        [*pair("a", "b"), "--column=humidity=Relative Humidity"],
    ],
)
def test_a_file_for_each_sensor_gives_the_humidity_of_the_shield(replay, flags):
    assert replay(SENSORS, *flags) == replay(WIDE)


def test_the_absorbers_humidity_is_used_only_on_request(replay):
    files = SENSORS | {"a.csv": "time,T\n" + lines("{r.iso},{r.air}")}
    assert not replay(files, *pair("a", "b"))[0]["enthalpy"]
    named = "--column=humidity=b:Relative Humidity"
    assert replay(files, *pair("a", "b"), named)[0]["enthalpy"]


def test_the_suggested_flags_work(replay, capsys):
    assert replay(SENSORS) is None
    assert replay(SENSORS, *suggested(capsys.readouterr().err)) == replay(WIDE)


def test_loggers_out_of_step_keep_their_own_times(replay):
    later = [r._replace(utc=r.utc + timedelta(seconds=20)) for r in RECORD]
    files = SENSORS | {"b.csv": LOGGER + lines(HOT, record=later)}
    rows = lines("{r.iso},{r.air},,{r.humidity}")
    rows += lines("{r.iso},,{r.hot},", record=later)
    one = f"{HEADER.strip()},humidity\n" + "".join(sorted(rows.splitlines(True)))
    assert replay(files, *pair("a", "b")) == replay(one)


def test_months_may_overlap_and_differ_in_their_units(replay):
    files = {
        "3.csv": f"{FLUX} (°F);{REFERENCE} (°F);time\n"
        + lines("{r.hot_f};{r.air_f};{r.iso}", record=RECORD[6:]),
        "1.csv": HEADER + lines(ROW, record=RECORD[:5]),
        "2.csv": HEADER + lines(ROW, record=RECORD[1:6]),
    }
    assert differences(replay(files)) == EXPECTED


def test_a_pattern_names_the_months_of_a_sensor(replay):
    files = {
        f"{name}-{month}.csv": LOGGER + lines(row, record=RECORD[month : month + 4])
        for name, row in (("a", AIR), ("b", HOT))
        for month in (0, 4)
    }
    assert replay(files, *pair("a-*", "b-*:Temperature")) == replay(WIDE)


def test_one_file_shows_the_date_order_of_another(replay):
    files = {f"{n}.csv": f"{HEADER}{n}/07/2026 12:00,20,30" for n in ("01", "13")}
    assert replay(files, PARIS)[0]["time"].startswith("2026-07-01")


@pytest.mark.parametrize(
    ("files", "flags", "message"),
    [
        (
            {"a.csv": WIDE, "b.csv": HEADER + lines("{r.iso},{r.air},40")},
            [],
            f"for the same period; choose one file, as in --column={FLUX}=a:{FLUX}",
        ),
        (SENSORS, pair("Temperature", "Temperature"), "cannot be both"),
        (SENSORS, pair("a", "c:Temperature"), "missing from the files"),
        (
            {"a.csv": WIDE, "b.csv": "time,x\n" + lines("{r.iso},1")},
            [],
            "b.csv: none of",
        ),
        ({"a.csv": WIDE, "out.csv": WIDE}, [], "would overwrite the input"),
        ({"a.csv": WIDE}, ["--column=time=Zeit"], "column 'Zeit': missing"),
    ],
)
def test_what_cannot_be_joined_is_refused(replay, capsys, files, flags, message):
    assert replay(files, *flags) is None
    assert message in capsys.readouterr().err


def workbook(**sheets):
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for (cell,) in sheet.iter_rows(min_col=5, max_col=5):
            cell.number_format = "0%"
    book.save(data := io.BytesIO())
    return data.getvalue()


def test_a_workbook_gives_what_its_csv_gives(replay, capsys):
    rows = [
        ["Roof"],
        [],
        ["Date", "Time", "Reference\ntemperature", FLUX, "humidity", "Remark"],
        *(
            [r.local.date(), r.local.time(), r.air, r.hot, r.humidity / 100]
            for r in RECORD
        ),
        ["Mean", None, "=AVERAGE(C4:C11)"],
    ]
    data = workbook(Notes=[["Built in May"]], Empty=[], Readings=rows)
    read = replay({"in.xlsx": data}, PARIS)
    assert "sheet Readings: skipped 1 row without a time, such as row 12" in (
        capsys.readouterr().err
    )
    assert differences(read) == EXPECTED
    assert [row["ghi"] for row in read] == [row["ghi"] for row in replay(WIDE)]


def test_the_sheets_of_a_workbook_are_joined(replay):
    data = workbook(
        Shade=[["When", "Temp"], *([r.local, r.air] for r in RECORD)],
        Sun=[["When", "Temp"], *([r.local, r.hot] for r in RECORD)],
        Events=[["When", "What"], [RECORD[0].local, "started"]],
    )
    assert differences(replay(data, PARIS, *pair("Shade", "Sun:Temp"))) == EXPECTED
