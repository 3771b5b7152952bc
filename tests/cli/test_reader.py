import gzip

import pytest

HEADER = "time,reference_temperature,flux_temperature\n"
CLEAN = HEADER + "2026-06-21T12:00:00Z,20.5,30.25\n2026-06-21T12:01:00Z,20.5,31.5\n"


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        gzip.compress(CLEAN.encode()),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", " , "),
        "\n" + CLEAN.replace("\n", "\n,,\n"),
        CLEAN.replace("flux_temperature", "Flux Temperature"),
        CLEAN.replace("\n", ",café\n").encode("cp1252"),
        CLEAN.encode("utf-16-le"),
        CLEAN.encode("utf-16-be"),
        CLEAN.encode("utf-32"),
        gzip.compress(CLEAN.encode("utf-16")),
        "sep=;\nRoof, June\ntime;10:00\n\n" + CLEAN.replace(",", ";"),
        "# " + CLEAN.replace("25\n", f"25\n# restarted\n# {HEADER}"),
        CLEAN.replace("25\n", "25\n" + HEADER),
        CLEAN.replace("20.5", '"20,5"'),
        CLEAN.replace("flux_temperature", '"Flux\ntemperature\n(°C)"'),
        CLEAN.replace("flux_temperature", "flux_temperature\uff08°C\uff09"),
        CLEAN.replace("time", "Timestamp").replace("_temperature", "-temperature"),
    ],
)
def test_spellings_of_one_file(replay, content):
    differences = [row["temperature_difference"] for row in replay(content)]
    assert differences == ["9.75", "11.00"]


def test_an_empty_cell_is_silence_and_a_word_is_absence(replay):
    rows = replay(
        CLEAN + "2026-06-21T12:02:00Z,,31.5\n2026-06-21T12:03:00Z,unavailable,31.5\n"
        "2026-06-21T12:06:00Z,unavailable,31.5\n"
    )
    assert rows[2]["temperature_difference"] == "11.00"
    assert rows[3]["temperature_difference"] == "11.00"  # It is not overdue yet.
    assert (rows[4]["ghi"], rows[4]["status"]) == ("", "sensor_asymmetry")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        (HEADER, "has a header but no readings"),
        ("Uhrzeit;Leistung\n", "has a header but no readings"),
        ("time,flux_temperature\n", "row 1, column reference_temperature: missing"),
        (HEADER.strip() + ",time\n", "row 1, column time: appears twice"),
        (HEADER.strip() + ",Pressure (m)\n", "column pressure: 'm' is none of hPa"),
        (
            CLEAN + "2026-06-21T12:02:00Z,20,warm\n" * 3,
            "row 4, column flux_temperature: 'warm' is not a number, nor is most",
        ),
        ("\n" + CLEAN + "noon,20,30\n" * 3, "row 5, column time: 'noon' is not a date"),
        (CLEAN + "2026-06-21T12:02:00,20,30\n", "needs Z or a UTC offset"),
        (CLEAN + "2026-06-21,20,30\n", "'2026-06-21' is not a date and time"),
        (CLEAN + "1.78E+09,20,30\n", "is not a date and time"),
        (CLEAN + "0001-01-01T00:00:00+05:00,20,30\n", "is not between the years"),
        (CLEAN + '2026-06-21T12:02:00Z,"1,013",30\n', "or a thousands separator"),
        pytest.param(CLEAN + "9" * 200_000, "row 4: longer than the limit", id="line"),
        pytest.param(HEADER.strip() + ",x" * 1000, "the limit is 1000", id="columns"),
        (
            CLEAN + "2026-06-21T12:02:00Z,20\n",
            "row 4, column flux_temperature: missing",
        ),
        (CLEAN + "2026-06-21T12:02:00Z,20,5,30,5\n", "row 4, column 4: the row has 5"),
        (CLEAN + '2026-06-21T12:02:00Z,"20,30\n', "row 4: not valid CSV"),
        (gzip.compress(CLEAN.encode())[:-12], "is a damaged gzip file"),
        (b"PK\x03\x04...", "save it as CSV"),
    ],
)
def test_a_bad_file_gets_one_line_and_no_output(
    replay, tmp_path, capsys, content, message
):
    assert replay(content) is None
    out, error = capsys.readouterr()
    assert message in error
    assert (out, error.count("\n")) == ("", 1)
    assert [path.name for path in tmp_path.iterdir()] == ["in.csv"]


def lights(*cells, delimiter=";"):
    rows = (f"2026-06-21T12:0{n}:00Z{delimiter}{cell}" for n, cell in enumerate(cells))
    return "\n".join((f"time{delimiter}light", *rows))


@pytest.mark.parametrize(
    "cells", [("1.080", "502"), ("1,080", "502"), ("1.080 W", "502,5 W")]
)
def test_thousands_are_not_taken_for_decimals(replay, capsys, cells):
    assert replay(lights(*cells)) is None
    assert f"row 2, column light: '{cells[0]}' seems to have a thousands" in (
        capsys.readouterr().err
    )


def test_a_column_may_show_that_its_mark_is_decimal(replay):
    expected = replay(lights(0.5, 1.08, 502))
    assert expected
    assert replay(lights("0.500", "1.080", 502)) == expected
    assert replay(lights('"0,500"', '"1,080"', 502, delimiter=",")) == expected


def test_a_missing_file(replay, tmp_path, capsys):
    assert replay(tmp_path / "nowhere.csv") is None
    assert "nowhere.csv: No such file" in capsys.readouterr().err
