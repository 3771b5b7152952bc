"""Writes the configuration folder of a Home Assistant that needs no onboarding."""

from collections.abc import Mapping
from datetime import UTC, datetime
import json
from pathlib import Path
import shutil
from typing import Any

HOST = "127.0.0.1"

_DEMO = Path(__file__).parent
_ROOT = _DEMO.parents[1]
_INTEGRATION = _ROOT / "custom_components" / "virtual_pyranometer"

# The demo's home is chosen so that the sun is high whenever the demo starts.
_LOCAL_HOUR = 14
_LATITUDE_DEG = 40  # North or south, whichever has summer.
_ELEVATION_M = 200
_APRIL = 4
_SEPTEMBER = 9
_MOST_HOURS_WEST = 11  # The time zone is between UTC-11 and UTC+12.
_LONGITUDE_DEG_PER_HOUR = 15

_ONBOARDING_STORE_VERSION = 4  # As in Home Assistant's `onboarding` integration.


def afternoon_somewhere(now: datetime) -> dict[str, Any]:
    """Return a location where it is now about 14:00 in the summer half of the year."""
    hours_east = (
        _LOCAL_HOUR - now.astimezone(UTC).hour + _MOST_HOURS_WEST
    ) % 24 - _MOST_HOURS_WEST
    return {
        "latitude": _LATITUDE_DEG
        if _APRIL <= now.month <= _SEPTEMBER
        else -_LATITUDE_DEG,
        "longitude": _LONGITUDE_DEG_PER_HOUR * hours_east,
        "elevation": _ELEVATION_M,
        "time_zone": f"Etc/GMT{-hours_east:+d}",  # In these names, + means west.
    }


def write_config_folder(folder: Path, port: int, changes: Mapping[str, Any]) -> None:
    """Fill an empty folder. `changes` replace top-level keys of the configuration."""
    for component in (_INTEGRATION, _DEMO / "simulated_rig"):
        shutil.copytree(component, folder / "custom_components" / component.name)
    shutil.copytree(_ROOT / "blueprints", folder / "blueprints")
    shutil.copy(_DEMO / "dashboard.yaml", folder)
    configuration = {
        "homeassistant": {
            "name": "Demo",
            "unit_system": "metric",
            "country": "GB",
            **afternoon_somewhere(datetime.now(UTC)),
            "auth_providers": [
                {
                    "type": "trusted_networks",
                    "trusted_networks": [HOST],
                    "allow_bypass_login": True,
                }
            ],
        },
        "recorder": {"commit_interval": 1},
        "energy": {},
        "history": {},
        "logbook": {},
        "lovelace": {
            "dashboards": {
                "lovelace": {
                    "mode": "yaml",
                    "title": "Sun",
                    "icon": "mdi:white-balance-sunny",
                    "filename": "dashboard.yaml",
                }
            }
        },
        "simulated_rig": {},
        "cover": [
            {"platform": "simulated_rig", "name": name, "has_slats": name != "Blind"}
            for name in ("Blind", "Summer slats", "Winter slats")
        ],
        "input_number": {
            "winter_room": {"name": "Room", "min": 18, "max": 28, "initial": 21}
        },
        "climate": [{"platform": "simulated_rig", "name": "Radiator"}],
        **changes,
    }
    lines = {key: json.dumps(value) for key, value in configuration.items()}
    # The automation editor saves to this file, and then reloads the configuration.
    (folder / "automations.yaml").write_text("[]\n")
    lines.setdefault("automation", "!include automations.yaml")
    (folder / "configuration.yaml").write_text(
        "".join(f"{key}: {value}\n" for key, value in lines.items())
    )

    steps = ["user", "core_config", "analytics", "integration"]
    _store(folder, "onboarding", _ONBOARDING_STORE_VERSION, {"done": steps})
    _store(folder, "http", 1, {"server_host": [HOST], "server_port": port})
    _store(folder, "frontend.system_data", 1, {"core": {"default_panel": "lovelace"}})
    # Without a disabled entry, the marketplace sets itself up and goes online.
    marketplace = {
        "entry_id": "marketplace",
        "domain": "marketplace",
        "title": "Marketplace",
        "source": "system",
        "version": 1,
        "data": {},
        "disabled_by": "user",
    }
    _store(folder, "core.config_entries", 1, {"entries": [marketplace]})


def _store(folder: Path, key: str, version: int, data: dict[str, Any]) -> None:
    path = folder / ".storage" / key
    path.parent.mkdir(exist_ok=True)
    path.write_text(json.dumps({"version": version, "key": key, "data": data}))
