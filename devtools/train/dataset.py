"""Makes the examples on all cores, and keeps them for the next run."""

from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from hashlib import sha256
from pathlib import Path
import pickle

import numpy as np
from tqdm import tqdm

from devtools.simulator.library import Days, own_station, read_stations

from .examples import RIGS_PER_SPELL, Examples, examples_of_spell
from .integration import compiled

_ROOT = Path(__file__).parents[2]
_ENGINE = _ROOT / "custom_components/virtual_pyranometer/engine"
_SPELLS_PER_FILE = 25
_integrator = cache(compiled)


def examples(
    seed: int, rigs: int, weather: Path | None, cache_folder: Path
) -> Examples:
    """Return the examples of about this many rigs."""
    simulator = sorted((_ROOT / "devtools/simulator").glob("*.py"))
    files = sorted(weather.iterdir()) if weather else []
    library = cache_folder / f"library-{seed}-{_digest([*simulator, *files])}.pickle"
    if not library.exists():
        stations = [*(read_stations(weather) if weather else ()), own_station(seed)]
        _write(library, pickle.dumps(stations))
    code = [
        *(
            x
            for part in ("physics", "intake", "learning", "methods", "station")
            for x in sorted((_ENGINE / part).rglob("*.py"))
        ),
        *(
            Path(__file__).with_name(f"{x}.py")
            for x in ("examples", "integration", "past")
        ),
    ]
    prefix = cache_folder / f"examples-{_digest([library, *code])}"
    count = -(-rigs // (RIGS_PER_SPELL * _SPELLS_PER_FILE))
    with ProcessPoolExecutor() as pool:
        paths = pool.map(partial(_make_file, seed, library, prefix), range(count))
        return Examples.joined(
            [read(path) for path in tqdm(paths, "Simulating", count, mininterval=10)]
        )


def read(path: Path) -> Examples:
    """Return the examples in a file of the cache."""
    with np.load(path) as arrays:
        return Examples(*arrays.values())


def _make_file(seed: int, library: Path, prefix: Path, number: int) -> Path:
    if not (path := prefix.with_name(f"{prefix.name}-{number}.npz")).exists():
        found = [
            rig
            for spell in range(
                number * _SPELLS_PER_FILE, (number + 1) * _SPELLS_PER_FILE
            )
            for rig in examples_of_spell(seed, spell, _library(library), _integrator())
        ]
        np.savez(
            part := path.with_suffix(".part.npz"), **Examples.joined(found)._asdict()
        )
        part.replace(path)
    return path


@cache
def _library(path: Path) -> list[Days]:
    stations: list[Days] = pickle.loads(path.read_bytes())
    return stations


def _write(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    (part := path.with_suffix(".part")).write_bytes(content)
    part.replace(path)


def _digest(paths: list[Path]) -> str:
    return sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()[:12]
