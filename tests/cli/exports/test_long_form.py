"""Files with one row for each value."""

from datetime import timedelta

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

AIR, HOT = "{r.iso},north,{r.air}", "{r.iso},dome,{r.hot}"
BLOCKS = "time,sensor,value\n" + lines(HOT) + lines(AIR)
FLUX_TABLE = "#datatype,string\n,result,table,_start,_time,_value,_field,_measurement"
SINCE = ",,0,2026-06-01T00:00:00Z,{r.iso},"
FORMS = {
    "blocks": (BLOCKS, "north", "dome"),
    "in turns": ("Zeit,Fühler,Wert\n" + lines(AIR, HOT), "north", "dome"),
    "newest first": (
        "time,sensor,value\n" + lines(AIR, HOT, record=RECORD[::-1]),
        "north",
        "dome",
    ),
    "numbered": (
        "time,sensor_id,value,unit,status\n"
        + lines("{r.iso},1,{r.air_f},°F,s{r.humidity}", "{r.iso},2,{r.hot},°C,ok"),
        "1",
        "2",
    ),
    "numbered under any name": (
        "time,ch,value\n" + lines("{r.iso},7,{r.air}") + lines("{r.iso},8,{r.hot}"),
        "7",
        "8",
    ),
    "several values": (
        "time,device,battery,temperature,humidity\n"
        + lines("{r.iso},dome,3.1,{r.hot},9", "{r.iso},north,3,{r.air},{r.humidity}"),
        "north",
        "dome",
    ),
    "by field": (
        f"{FLUX_TABLE}\n"
        + lines(SINCE + "{r.hot},b,rig")
        + lines(SINCE + "{r.air},a,rig"),
        "a",
        "b",
    ),
    "tables with other tags": (
        f"{FLUX_TABLE},entity_id\n"
        + lines(SINCE + "{r.hot_f},value,°F,dome", SINCE + "Dome,name_str,°F,dome")
        + f"\n{FLUX_TABLE},room,entity_id\n"
        + lines(SINCE + "{r.air},value,°C,yard,north"),
        "north",
        "dome",
    ),
    "tags in one cell": (
        "name,tags,time,value\n"
        + lines(
            't,"at=roof,id=north",{r.iso},{r.air}',
            't,"at=roof,id=dome",{r.iso},{r.hot}',
        ),
        "north",
        "dome",
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_series_are_told_apart(replay, form):
    text, *names = FORMS[form]
    assert differences(replay(text, *pair(*names))) == EXPECTED


@pytest.mark.parametrize("form", [form for form in FORMS if form != "in turns"])
def test_the_suggested_flags_work(replay, capsys, form):
    assert replay(FORMS[form][0]) is None
    flags = suggested(capsys.readouterr().err)
    assert differences(replay(FORMS[form][0], *flags)) == EXPECTED


def test_series_with_standard_names_need_no_flags(replay, capsys):
    text = BLOCKS.replace("north", REFERENCE).replace("dome", FLUX) + "Total,,355\n"
    assert differences(replay(text)) == EXPECTED
    assert "skipped 1 row" in capsys.readouterr().err


def test_the_humidity_is_the_shields(replay):
    text, *names = FORMS["several values"]
    wide = f"time,{REFERENCE},{FLUX},humidity\n"
    wide += lines("{r.iso},{r.air},{r.hot},{r.humidity}")
    assert replay(text, *pair(*names)) == replay(wide)


LATER = [r._replace(utc=r.utc + timedelta(seconds=20)) for r in RECORD]


@pytest.mark.parametrize(
    ("text", "column"),
    [
        (BLOCKS, "value"),
        (FORMS["in turns"][0], "Wert"),
        (FORMS["newest first"][0], "value"),
        (FORMS["by field"][0], "_value"),
        (FORMS["numbered under any name"][0], "value"),
        (
            "time,sensor,value\n"
            + "".join(sorted((lines(AIR) + lines(HOT, record=LATER)).splitlines(True))),
            "value",
        ),
    ],
    ids=["blocks", "in turns", "newest first", "by field", "numbered", "out of step"],
)
def test_two_series_are_never_taken_for_one(replay, capsys, text, column):
    assert replay(text, f"--column=temperature_difference={column}") is None
    message = capsys.readouterr().err
    assert "series" in message
    assert len(replay(text, message.split()[-1])) == len(RECORD)


def test_one_of_two_stations_can_be_chosen(replay, capsys):
    text = f"time,site,{REFERENCE},{FLUX}\n"
    text += lines("{r.iso},shed,1,2") + lines("{r.iso},roof,{r.air},{r.hot}")
    assert replay(text) is None
    assert "holds a series for each 'site'" in capsys.readouterr().err
    flags = pair(f"roof:{REFERENCE}", f"roof:{FLUX}")
    assert differences(replay(text, *flags)) == EXPECTED


def test_a_column_of_words_is_no_series(replay):
    header, row = (
        f"time,{REFERENCE},{FLUX},sky\n",
        "{r.iso},{r.air},{r.hot},s{r.humidity}",
    )
    assert len(replay(header + lines(row) + lines(row, record=RECORD[-1:]))) == 9


def test_text_is_counted_with_its_own_row(replay, capsys):
    assert replay(BLOCKS.replace("17.25", "Err"), *pair("north", "dome"))
    assert f"3 cells of text in column {REFERENCE}, such as 'Err' in row 11" in (
        capsys.readouterr().err
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (BLOCKS + lines("{r.iso},dome,5"), "has two values for one time"),
        (BLOCKS.replace("17.25", "17,25"), "row 11, column 4: more cells"),
    ],
    ids=["clash", "comma"],
)
def test_what_would_be_misread_is_refused(replay, capsys, text, message):
    assert replay(text, *pair("north", "dome")) is None
    assert message in capsys.readouterr().err
