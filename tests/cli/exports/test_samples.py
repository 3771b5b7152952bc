"""Invented files in the layouts of real loggers, portals and weather stations."""

from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest

from .record import FLUX, REFERENCE, differences, lines, pair, suggested

SAMPLES = Path(__file__).with_name("samples")
BERLIN = "--timezone=Europe/Berlin"
LIGHT_FLAGS = (BERLIN, "--latitude=50", "--longitude=9")
FIRST_LIGHT = datetime.fromisoformat("2025-06-17T00:30+02:00")
DAVIS = (SAMPLES / "davis.txt").read_text()
DAVIS_ROWS = [line.split() for line in DAVIS.splitlines()[3:]]
DAVIS_WITH_TABS = (
    "\t\tTemp\tHi\tOut\tWind\tWind\t\tSolar\tHi Solar\tIn\tArc.\n"
    "Date\tTime\tOut\tTemp\tHum\tSpeed\tDir\tBar\tRad.\tRad.\tTemp\tInt.\n"
) + "".join("\t".join(row) + "\n" for row in DAVIS_ROWS)
DAVIS_FORMS = {
    "spaces": DAVIS,
    "a title": f"Weather at the allotment, exported 18/06/25 8:00a\n{DAVIS}",
    "decimal commas": DAVIS[:250] + DAVIS[250:].replace(".", ","),
    "empty cells": DAVIS[:260] + DAVIS[260:].replace("---", "   "),
    "tabs": DAVIS_WITH_TABS,
    "tabs and a rule": DAVIS_WITH_TABS.replace("Int.\n", f"Int.\n{'-' * 80}\n"),
}


def plain(header, rows, start=FIRST_LIGHT, minutes=30):
    return f"time,{header}\n" + "".join(
        f"{(start + timedelta(minutes=minutes * n)).isoformat()},{row}\n"
        for n, row in enumerate(rows)
    )


def last_cells(name, delimiter, at=-1):
    rows = (SAMPLES / name).read_text().splitlines()
    return [row.split(delimiter)[at] for row in rows if row[:1].isdecimal()]


@pytest.mark.parametrize(
    ("name", "columns"),
    [
        ("ecowitt.csv", ("Outdoor Temperature", "WN34 CH1")),
        ("campbell-toa5.dat", ("Shield_Avg", "Black_Avg")),
        ("hobo.csv", ("shield", "black")),
        ("grafana.csv", ("Shield", "Black")),
        ("influxdb.csv", ("shield", "black")),
        ("thingspeak.csv", ("field1", "field2")),
    ],
)
def test_a_rig_is_read_and_its_flags_are_guessed(replay, capsys, name, columns):
    rows = replay(SAMPLES / name, BERLIN, *pair(*columns))
    time, difference = differences(rows)[0]
    assert (f"{time.astimezone(UTC):%H:%M}", difference) == ("10:00", "13.30")
    assert replay(SAMPLES / name, BERLIN) is None
    assert replay(SAMPLES / name, BERLIN, *suggested(capsys.readouterr().err)) == rows


def test_two_loggers_are_joined(replay):
    files = {name: SAMPLES / f"logger-{name}.csv" for name in ("shield", "black")}
    rows = replay(files, BERLIN, *pair("logger-shield", "logger-black"))
    assert differences(rows)[1][1] == "13.30"


@pytest.mark.parametrize("form", DAVIS_FORMS)
def test_davis(replay, capsys, form):
    assert replay(DAVIS_FORMS[form], *LIGHT_FLAGS) is None
    message = capsys.readouterr().err
    assert "Wind Dir, Bar, Solar Rad., Hi Solar Rad., In Temp" in message
    assert suggested(message) == ["--column=light=Solar Rad."]
    rows = replay(DAVIS_FORMS[form], *LIGHT_FLAGS, *suggested(message))
    assert len(rows) == 48
    assert rows == replay(plain("light", [row[8] for row in DAVIS_ROWS]), *LIGHT_FLAGS)


@pytest.mark.parametrize("form", ["spaces", "tabs"])
def test_both_rows_of_davis_name_a_column(replay, form):
    rows = replay(DAVIS_FORMS[form], BERLIN, *pair("Temp Out", "In Temp"))
    assert [row["temperature_difference"] for row in rows[:10]] == ["8.50"] * 10


@pytest.mark.parametrize(
    ("name", "listed", "light", "cells"),
    [
        (
            "battery-portal.csv",
            "Uhrzeit, Netzbezug [kW], Stromerzeugung [kW], Akku Spannung [V]",
            "Stromerzeugung",
            [c.replace(",", ".") for c in last_cells("battery-portal.csv", ";", 2)],
        ),
        (
            "sma.csv",
            "Metering.TotWhOut, Operation.Evt.Msg, GridMs.TotW (Avg)",
            "GridMs.TotW",
            last_cells("sma.csv", ","),
        ),
    ],
    ids=["battery", "sma"],
)
def test_a_portal_is_offered_as_a_light(replay, capsys, name, listed, light, cells):
    assert replay(SAMPLES / name, *LIGHT_FLAGS) is None
    message = capsys.readouterr().err
    assert f"which has '{listed}" in message
    assert suggested(message) == [f"--column=light={light}"]
    assert replay(SAMPLES / name, *LIGHT_FLAGS, *suggested(message)) == replay(
        plain("light", cells), *LIGHT_FLAGS
    )


@pytest.mark.parametrize(
    ("header", "cells", "guesses"),
    [
        ("Current (A),Voltage (V)", "{r.air},{r.hot}", [f"{REFERENCE}=ITS_NAME"]),
        ("Total (kWh),Today (Hz)", "5{r.utc:%M}.5,50", [f"{REFERENCE}=ITS_NAME"]),
        ("Load (W),Roof (W)", "{r.air},{r.hot}", ["light=Roof"]),
        ("Night (W),Inverter temp", "NaN,{r.hot}", ["light=Night"]),
        ("T1,T2,Solar", "{r.air},{r.hot},{r.hot}", [f"{REFERENCE}=T1", f"{FLUX}=T2"]),
    ],
)
def test_only_what_can_be_right_is_guessed(replay, capsys, header, cells, guesses):
    assert replay(f"time,{header}\n" + lines("{r.iso}," + cells)) is None
    assert suggested(capsys.readouterr().err) == [f"--column={g}" for g in guesses]


NO_HEADER = (SAMPLES / "no-header.csv").read_text()


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        (NO_HEADER, []),
        (NO_HEADER, ["--column=light=33"]),
        (f"Roof\n{NO_HEADER}", []),
        (f"{NO_HEADER}Total,1,2\n", []),
        (NO_HEADER.replace(",", "   "), []),
        (NO_HEADER.splitlines()[0], []),
        ("1000,33,250\n2000,185,255\n", []),
    ],
    ids=["plain", "named", "title", "totals", "spaces", "one row", "no times"],
)
def test_a_reading_is_no_header(replay, capsys, text, flags):
    assert replay(text, *flags) is None
    message = capsys.readouterr().err.partition("in.csv")[2]
    assert "the header is missing" in message
    assert "33" not in message


@pytest.mark.parametrize(
    ("stamp", "minute"), [("start", 30), ("end", -30), ("none", 0)]
)
def test_hourly_energy_counts_where_the_flag_says(replay, stamp, minute):
    midnight = FIRST_LIGHT.replace(minute=0)
    flags = ("--column=light=Energy Produced", f"--hourly-means={stamp}")
    rows = replay(SAMPLES / "hourly-energy.csv", *LIGHT_FLAGS, *flags)
    cells = last_cells("hourly-energy.csv", ",")
    centred = plain("light", cells, midnight + timedelta(minutes=minute), 60)
    assert rows == [
        row | {"time": (midnight + timedelta(hours=hour)).isoformat()}
        for hour, row in enumerate(replay(centred, *LIGHT_FLAGS))
    ]
