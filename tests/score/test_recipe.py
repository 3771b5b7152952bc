"""The docs' recipe for a record, from a simulated download to the real replay."""

from datetime import UTC, datetime
import json
from pathlib import Path
import re
import subprocess
import sys
from zoneinfo import ZoneInfo

from custom_components.virtual_pyranometer.engine import Channel, Site
from devtools.simulator import Climate, Day, simulate
from tests.common import MIDNIGHT

ROOT = Path(__file__).parents[2]
ENTITIES = {
    Channel.REFERENCE: "sensor.shield_temperature",
    Channel.FLUX: "sensor.black_temperature",
    Channel.HUMIDITY: "sensor.shield_humidity",
    Channel.WIND: "sensor.not_listed",
}


def example(language):
    page = (ROOT / "docs/records.md").read_text()
    return re.search(f"```{language}\n(.*?)```", page, re.DOTALL)[1]


def download(samples):
    """Entity by entity, out of step, without repeats, and with an outage."""
    lines = ["entity_id,state,last_changed"]
    for number, (channel, entity) in enumerate(ENTITIES.items()):
        last = None
        for count, (time_s, readings, _) in enumerate(samples):
            state = "unavailable" if 300 <= count < 303 else readings[channel]
            if state != last:
                time = datetime.fromtimestamp(time_s + 0.137 * (number + 1), UTC)
                lines.append(f"{entity},{state},{time:%FT%T.%f}"[:-3] + "Z")
            last = state
    return "\n".join(lines)


def test_a_download_and_a_logger_become_a_record(tmp_path):
    climate = Climate((Day.CLEAR, Day.FAIR))
    site, zone = Site(52.5, 13.4, 40), ZoneInfo("Europe/Berlin")
    samples = list(simulate(site, MIDNIGHT, 4 * 86400, interval_s=120, climate=climate))
    (tmp_path / "history.csv").write_text(download(samples[:2000]))
    (tmp_path / "history-2.csv").write_text(download(samples[1500:]))
    logged = (
        f"{datetime.fromtimestamp(time_s + 1, zone):%F %T},{ghi}"
        for time_s, _, ghi in samples
    )
    (tmp_path / "pyranometer.csv").write_text("\n".join(["time,ghi", *logged]))

    subprocess.run([sys.executable, "-c", example("python")], cwd=tmp_path, check=True)
    (tmp_path / "records/index.json").write_text(example("json"))
    command = [ROOT / "scripts/score", "records", "--plot=my-rig.png", "--json=out"]
    subprocess.run(command, cwd=tmp_path, check=True)

    figures = json.loads((tmp_path / "out").read_text())["my-rig"]
    assert figures["MAE %"] < 12
    assert figures["covered %"] > 80
    assert (tmp_path / "my-rig.png").stat().st_size
