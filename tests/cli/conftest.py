import csv

import pytest

from tests.common import SITE_FLAGS
from virtual_pyranometer_cli.main import main


@pytest.fixture
def replay(tmp_path):
    """Replay text, bytes, a path or files by name; return the rows, or else None."""

    def save(name, content):
        if isinstance(content, str):
            content = content.encode()
        if not isinstance(content, bytes):
            return content
        (tmp_path / name).write_bytes(content)
        return tmp_path / name

    def run(content, *flags):
        files = content if isinstance(content, dict) else {"in.csv": content}
        sources = [str(save(name, each)) for name, each in files.items()]
        output = tmp_path / "out.csv"
        if main(["replay", *sources, *SITE_FLAGS, f"--output={output}", *flags]):
            return None
        with output.open(newline="") as file:
            return list(csv.DictReader(file))

    return run
