"""Prints what the demo's Home Assistant would otherwise download as it starts."""

import json
from pathlib import Path

import homeassistant
from homeassistant.bootstrap import CORE_INTEGRATIONS, DEFAULT_INTEGRATIONS

_PACKAGE = Path(homeassistant.__file__).parent
_CONFIGURED = {"esphome", "history", "isal", "logbook", "recorder"}


def main() -> None:
    """Print the requirements of every integration that is loaded or imported."""
    waiting = {*CORE_INTEGRATIONS, *DEFAULT_INTEGRATIONS, *_CONFIGURED}
    seen: set[str] = set()
    while waiting:
        seen.add(domain := waiting.pop())
        path = _PACKAGE / "components" / domain / "manifest.json"
        manifest = json.loads(path.read_text(encoding="utf-8"))
        for requirement in manifest.get("requirements", []):
            print(requirement)
        for key in ("dependencies", "after_dependencies"):
            waiting |= set(manifest.get(key, [])) - seen


if __name__ == "__main__":
    main()
