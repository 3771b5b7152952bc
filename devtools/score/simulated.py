"""Writes a folder of seeded simulated records, which have every variant among them."""

from collections.abc import Iterator
import csv
from dataclasses import dataclass, replace
from datetime import UTC, datetime
import json
from pathlib import Path
from random import Random

from custom_components.virtual_pyranometer.engine import Channel, Site
from devtools.simulator import BARE_PLATE, DOME, JAR, Climate, Day, Rig, simulate

from .sun import DAY_S

_DAYS = 8
_WARM_UP_HOURS = 72
_INTERVAL_S = 120
_MIXED = (Day.FAIR, Day.CLOUDY, Day.CLEAR, Day.BROKEN, Day.OVERCAST)
_SUMMER = Climate(_MIXED)
_SPRING = Climate(_MIXED, air_c=7, dew_point_c=0, showers_per_day=0.5)
_DARK = Climate((Day.OVERCAST,) * 5 + (Day.CLOUDY,), air_c=6, dew_point_c=1)
_PAIR = (Channel.REFERENCE.value, Channel.FLUX.value)
_PLAIN = (*_PAIR, "humidity", "pressure")

# Plausible choices for the two inputs that the simulator lacks.
_FORECAST_STD = 0.25  # Of the cloud cover, drawn anew each hour.
_LUX_PER_W_M2 = 110
_LUX_NOISE = 0.03
_HIGHEST_LUX = 54_612  # Where a BH1750 stops.


@dataclass(frozen=True)
class _Case:
    name: str
    group: str
    rig: Rig = DOME
    columns: tuple[str, ...] = _PLAIN
    climate: Climate = _SUMMER
    month: int = 6
    latitude: float = 52


_CASES = (
    _Case("dome", "level", columns=(*_PLAIN, "wind_speed")),
    _Case("bare", "level", BARE_PLATE, (*_PLAIN, "wind_speed", "light"), latitude=40),
    _Case("jar", "level", JAR, _PAIR, month=12, latitude=-34),
    _Case("spring", "level", DOME, (*_PLAIN, "cloud_coverage"), _SPRING, month=3),
    _Case("roof-south", "mounted", replace(DOME, tilt_deg=40, azimuth_deg=200)),
    _Case("roof-east", "mounted", replace(BARE_PLATE, tilt_deg=30, azimuth_deg=100)),
    _Case("garden", "mounted", replace(DOME, obstacle=(220, 265, 50))),
    _Case("overcast", "dark", DOME, (*_PLAIN, "cloud_coverage"), _DARK, month=10),
    _Case("lux", "light", columns=("light",)),
)


def write_simulated(folder: Path) -> None:
    """Write the records and their index."""
    index = {}
    for number, case in enumerate(_CASES):
        path = folder / f"{case.name}.csv"
        with path.open("w", newline="", encoding="utf-8") as file:
            columns = ["time", *case.columns, "ghi"]
            writer = csv.DictWriter(file, columns, extrasaction="ignore")
            writer.writeheader()
            # The simulator also draws from the two seeds after the one it is given.
            writer.writerows(_rows(case, seed=10 * number))
        index[case.name] = {
            "latitude": case.latitude,
            "longitude": 0,
            "elevation": 0,
            "kind": "simulated",
            "group": case.group,
            "absorber": case.rig.absorber.value,
            "warm_up_hours": _WARM_UP_HOURS,
        }
        if case.rig.tilt_deg:
            index[case.name] |= {
                "tilt": case.rig.tilt_deg,
                "azimuth": case.rig.azimuth_deg,
            }
    (folder / "index.json").write_text(json.dumps(index, indent=2), encoding="utf-8")


def _rows(case: _Case, seed: int) -> Iterator[dict[str, object]]:
    start_s = datetime(2026, case.month, 10, tzinfo=UTC).timestamp()
    random, skies = Random(seed + 3), case.climate.days
    for time_s, readings, ghi in simulate(
        Site(case.latitude, 0, 0),
        start_s,
        _DAYS * DAY_S,
        interval_s=_INTERVAL_S,
        rig=case.rig,
        climate=case.climate,
        seed=seed,
    ):
        row: dict[str, object] = {key.value: value for key, value in readings.items()}
        if time_s % 3600 == 0:
            sky = skies[int((time_s - start_s) // DAY_S) % len(skies)]
            cover = random.gauss(sky.value, _FORECAST_STD)
            row["cloud_coverage"] = round(100 * min(1, max(0, cover)))
        lux = _LUX_PER_W_M2 * ghi * random.gauss(1, _LUX_NOISE)
        yield row | {
            "time": datetime.fromtimestamp(time_s, UTC).isoformat(),
            "light": min(_HIGHEST_LUX, round(lux)),
            "ghi": ghi,
        }
