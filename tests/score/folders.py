"""Small folders of records for the tests."""

import gzip
import json

ENTRY = {"latitude": 0, "longitude": 0, "group": "mine", "warm_up_hours": 0}
HEADER = "time,reference_temperature,flux_temperature,ghi"
ROWS = [
    "2026-03-20T00:00:00Z,20,20,0",
    "2026-03-20T11:00:00Z,20,35,800",
    "2026-03-20T12:00:00Z,20,36,900",
    "2026-03-20T13:00:00Z,20,35,800",
]


def add_record(folder, name="rig", lines=(HEADER, *ROWS), **entry):
    """Write a record, and add it to the index. A key that is None is left out."""
    (folder / f"{name}.csv.gz").write_bytes(gzip.compress("\n".join(lines).encode()))
    path = folder / "index.json"
    index = json.loads(path.read_text()) if path.exists() else {}
    index[name] = {k: v for k, v in (ENTRY | entry).items() if v is not None}
    path.write_text(json.dumps(index))
