"""Prints what Home Assistant would otherwise download as it sets up integrations."""

import json
from pathlib import Path
import sys

import homeassistant
from homeassistant.bootstrap import CORE_INTEGRATIONS, DEFAULT_INTEGRATIONS

_PACKAGE = Path(homeassistant.__file__).parent
_CONFIGURED = {"history", "isal", "logbook", "recorder"}


def main() -> None:
    """Print the requirements of the named integrations. `demo` names the demo's."""
    waiting = set(sys.argv[1:])
    if "demo" in waiting:
        waiting |= {*CORE_INTEGRATIONS, *DEFAULT_INTEGRATIONS, *_CONFIGURED}
    seen = {"demo"}
    while waiting := waiting - seen:
        seen.add(domain := waiting.pop())
        path = _PACKAGE / "components" / domain / "manifest.json"
        manifest = json.loads(path.read_text(encoding="utf-8"))
        for requirement in manifest.get("requirements", []):
            print(requirement)
        for key in ("dependencies", "after_dependencies"):
            waiting |= set(manifest.get(key, []))


if __name__ == "__main__":
    main()
