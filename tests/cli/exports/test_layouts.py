"""Headers, units, times and stray text, as loggers and dashboards write them."""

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
HEADER = f"time,{REFERENCE},{FLUX}\n"
ROW = "{r.iso},{r.air},{r.hot}"
PLAIN = HEADER + lines(ROW)
LAYOUTS = {
    "a row of units": (
        '"TOA5","Roof","CR1000X","7","Std.04","CPU:a.CR1X","9","Minute"\n'
        '"TIMESTAMP","RECORD","T1_Avg","T2_Avg"\n"TS","RN","degF","Deg C"\n'
        '"","","Avg","Avg"\n' + lines('"{r.local}",40000,{r.air_f},{r.hot}'),
        "T1_Avg",
        "T2_Avg",
    ),
    "units above": (
        ",°F,°F\nwhen,A,B\n" + lines("{r.iso},{r.air_f},{r.hot_f}"),
        "A",
        "B",
    ),
    "labels": (
        '"Plot Title: 7"\n"#","Date Time, GMT-05:00","Temp, *F (LGR S/N: 7, '
        'LBL: in sun)","Temp, °F (LGR S/N: 7, SEN S/N: 9, LBL: north)","Stopped"\n'
        + lines("1,06/21/26 06:{r.utc:%M}:00 AM,{r.hot_f},{r.air_f}"),
        "north",
        "in sun",
    ),
    "units in the cells": (
        "Time,Probe one 1,Probe two 2\n" + lines("{r.local},{r.air_f} °F,{r.hot}℃"),
        "Probe one 1",
        "Probe two 2",
    ),
    "units that change": (
        "Time;A;B\n"
        + lines("{r.iso};{r.air} °C;{r.hot} °C", record=RECORD[:3]).replace(".", ",")
        + lines("{r.iso};{r.air_f} °F;{r.hot_f} °F", record=RECORD[3:]),
        "A",
        "B",
    ),
    "units after the names": (
        "dateutc,tempf,Black ball degF\n"
        + lines("{r.utc:%Y-%m-%d %H:%M},{r.air_f},{r.hot_f}"),
        "tempf",
        "Black ball",
    ),
    "groups": (
        ",Indoor,,Outdoor,,CH2\nTime,Temperature(℉),Humidity(%),Temperature(℉),"
        "Humidity(%),Temperature(℉)\n"
        + lines("{r.local:%Y/%m/%d %H:%M},70,5,{r.air_f},{r.humidity},{r.hot_f}"),
        "Outdoor:Temperature",
        "CH2",
    ),
    "an unknown time": (
        "Nr;Seriennummer;Zeitpunkt;A;B\n"
        + lines("1;1700000000;{r.local:%d.%m.%Y %H:%M};{r.air};{r.hot}"),
        "A",
        "B",
    ),
    "an unknown date and clock": (
        "Datum;Uhrzeit;A;B\n" + lines("{r.local:%d.%m.%Y;%H:%M};{r.air};{r.hot}"),
        "A",
        "B",
    ),
    "a zone by name": (
        "Stamp (Asia/Tokyo),A,B\n" + lines("2026-06-21 20:{r.utc:%M},{r.air},{r.hot}"),
        "A",
        "B",
    ),
    "an abbreviated zone": (
        'created_at,"Temp (S 1:2), *F, a","Temp (S 1:3), *C, b"\n'
        + lines("{r.local} CEST,{r.air_f},{r.hot}"),
        "a",
        "b",
    ),
    "names in two rows": (
        "Time\tTemp\tTemp\n\tOut\t2nd\n" + lines("{r.iso}\t{r.air}\t{r.hot}"),
        "Temp:Out",
        "Temp:2nd",
    ),
    "spaces, flush right": (
        f"{'time':>21}{'Probe one':>12}{'Probe two':>12}\n"
        + lines("{r.local:%m/%d/%Y %I:%M %p}  {r.air_f:>9} °F{r.hot_f:>9} °F"),
        "Probe one",
        "Probe two",
    ),
    "spaces, flush left": (
        f"{'time':<26}{'Note':<8}{'A long name':<12}B\n"
        + lines("{r.utc:%Y-%m-%d %H:%M} UTC              {r.air:<12}{r.hot}"),
        "A long name",
        "B",
    ),
    "single spaces": (
        "time first_long_name B\n" + lines("{r.iso} {r.air} {r.hot}"),
        "first_long_name",
        "B",
    ),
    "single spaces, one in the time": (
        "time A B\n" + lines("{r.local} {r.air} {r.hot}"),
        "A",
        "B",
    ),
    "spaces and numbered rows": (
        f"{'time':>21}{'A':>7}{'B':>7}\n" + lines("1 {r.local}{r.air:>7}{r.hot:>7}"),
        "A",
        "B",
    ),
    "a code fence": (f"```csv\n{PLAIN}```\n", REFERENCE, FLUX),
    "wide digits": (PLAIN.replace(",17.", ",\uff11\uff17\uff0e"), REFERENCE, FLUX),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_record(replay, layout):
    text, *names = LAYOUTS[layout]
    assert differences(replay(text, PARIS, *pair(*names))) == EXPECTED


@pytest.mark.parametrize("layout", list(LAYOUTS)[:-2])
def test_the_suggested_flags_work(replay, capsys, layout):
    text = LAYOUTS[layout][0]
    assert replay(text, PARIS) is None
    flags = suggested(capsys.readouterr().err)
    assert differences(replay(text, PARIS, *flags)) == EXPECTED


def test_a_misspelt_name_is_corrected(replay, capsys):
    assert replay("t,Shade,Globe\n" + lines(ROW), *pair("Shade", "Glob")) is None
    message = capsys.readouterr().err
    assert "which has 't, Shade, Globe'" in message
    assert suggested(message) == [f"--column={FLUX}=Globe"]


def test_the_humidity_is_that_of_the_shields_group(replay):
    text, *names = LAYOUTS["groups"]
    plain = f"{HEADER.strip()},humidity\n" + lines(ROW + ",{r.humidity}")
    assert [row["enthalpy"] for row in replay(text, PARIS, *pair(*names))] == [
        row["enthalpy"] for row in replay(plain)
    ]


def test_a_row_of_statistics_leaves_the_humidity_to_the_shield(replay):
    header, rows = f"{HEADER.strip()},humidity\n", lines(ROW + ",{r.humidity}")
    assert replay(header + ",Avg,Smp,Smp\n" + rows) == replay(header + rows)


def test_only_a_fixed_offset_overrules_the_heading(replay, capsys):
    text = f"Time (UTC+1),{REFERENCE},{FLUX}\n2026-06-21 12:00,20,30\n"
    assert replay(text, PARIS)[0]["time"].endswith("+01:00")
    assert "as its heading says, and not in Europe/Paris" in capsys.readouterr().err
    assert replay(text, "--timezone=+03:00")[0]["time"].endswith("+03:00")


@pytest.mark.parametrize("dashes", ["-", "--", "--.-", "\N{EM DASH}", "-- °C"])
def test_dashes_are_no_value(replay, capsys, dashes):
    assert replay(PLAIN.replace("17.25", dashes)) == replay(
        PLAIN.replace("17.25", "nan")
    )
    assert "skipped" not in capsys.readouterr().err


@pytest.mark.parametrize("text", ["Err", "#DIV/0!", "about 17", "17 hPa"])
def test_text_among_numbers_is_skipped_and_counted(replay, capsys, text):
    assert replay(PLAIN.replace("17.25", text)) == replay(PLAIN.replace("17.25", ""))
    assert (
        f"skipped 3 cells of text in column {REFERENCE}, such as {text!r} in row 3"
        in capsys.readouterr().err
    )


def test_a_shared_column_counts_its_text_once(replay, capsys):
    text = f"{HEADER.strip()},{FLUX}_2\n" + lines(ROW + ",{r.hot}")
    assert replay(text.replace("17.25", "Err"))
    assert "skipped 3 cells" in capsys.readouterr().err


@pytest.mark.parametrize(
    "row", ["Total,137,218", ",17.2,27.2", "8 rows", "Mean (n=8),1,2"]
)
def test_a_row_of_totals_is_skipped_and_counted(replay, capsys, row):
    assert differences(replay(PLAIN + row)) == EXPECTED
    assert "skipped 1 row without a time, such as row 10" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            PLAIN + f"time,{FLUX},{REFERENCE}\n" + lines(ROW),
            "row 10, column time: anoth",
        ),
        (PLAIN + "TS,°F,°F\n" + lines(ROW), "another header starts here"),
        (PLAIN + "Mai 3 2026 12:00,1,2", "is not a date and time"),
        (PLAIN.replace("Z,", " CST,"), "needs the zone that it abbreviates"),
        (HEADER + ",°C,ohm\n" + lines(ROW), "'ohm' is none of °C"),
        (f"{REFERENCE},{FLUX}\n1,2\n", "say --column=time=ITS_NAME"),
    ],
    ids=lambda value: value[-20:],
)
def test_what_would_be_misread_is_refused(replay, capsys, text, message):
    assert replay(text) is None
    assert message in capsys.readouterr().err


@pytest.mark.parametrize(
    ("headings", "cells", "note"),
    [
        ("light", "on", "'light' is not read as light, because it holds text"),
        ("cloud_coverage", "few", "such as 'few'"),
        ("light_lx,light_w", "1,2", "or --column=light=light_w"),
    ],
)
def test_an_unrelated_witness_gets_only_a_note(replay, capsys, headings, cells, note):
    text = f"{HEADER.strip()},{headings}\n" + lines(f"{ROW},{cells}")
    assert replay(text) == replay(PLAIN)
    assert note in capsys.readouterr().err


def test_a_lamp_that_reports_late_is_no_light(replay):
    silent = lines(ROW + ",", record=RECORD[:1]) * 150
    text = f"{HEADER.strip()},light\n{silent}" + lines(ROW + ",off")
    assert "light_ghi" not in replay(text)[0]
    assert replay(text, "--column=light=light") is None


def test_a_dashboard_may_change_the_prefix_of_the_light(replay):
    plain = "time,light\n" + lines("{r.iso},900", "{r.iso},1500")
    scaled = "time,light\n" + lines("{r.iso},900 W", "{r.iso},1.5 kW")
    assert replay(scaled) == replay(plain)
