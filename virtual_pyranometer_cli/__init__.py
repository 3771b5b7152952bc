"""The `virtual-pyranometer` command, which reads files and writes tables.

It imports the engine by the same name as the integration does, so that a process has
one copy of each class.
"""

from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
import sys

_ENGINE = "custom_components.virtual_pyranometer.engine"


def _load_engine() -> None:
    """Import the engine without its parent package, which needs Home Assistant."""
    path = Path(__file__).parents[1].joinpath(*_ENGINE.split("."), "__init__.py")
    spec = spec_from_file_location(_ENGINE, path)
    assert spec is not None
    assert spec.loader is not None
    engine = sys.modules[_ENGINE] = module_from_spec(spec)
    spec.loader.exec_module(engine)


if _ENGINE not in sys.modules:
    _load_engine()
