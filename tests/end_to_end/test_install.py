import json
import shutil
import subprocess
import sys
import tomllib
from zipfile import ZipFile

import pytest

from devtools.simulator import simulate, write_csv
from scripts.lib.release import web_address
from tests.common import NOON, ROOT, SITE, SITE_FLAGS

INTEGRATION = ROOT / "custom_components/virtual_pyranometer"
FILES = {
    path.relative_to(INTEGRATION).as_posix()
    for path in INTEGRATION.rglob("*")
    if path.is_file() and "__pycache__" not in path.parts and path.name[0] != "."
}
# Runs a command, and prints the limit that numpy finds when it is loaded.
AT_NUMPY_IMPORT = """
import os, runpy, sys
os.environ.pop("OPENBLAS_NUM_THREADS", None)
def watch(event, args):
    if event == "import" and args[0] == "numpy":
        print("threads:", os.environ.get("OPENBLAS_NUM_THREADS"))
sys.addaudithook(watch)
runpy.run_path(sys.argv.pop(1), run_name="__main__")
"""


def run(*command, cwd):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_the_wheel_is_whole_and_runs_without_home_assistant(tmp_path):
    source = tmp_path / "source"
    shutil.copytree(ROOT / "custom_components", source / "custom_components")
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, source)
    run("uv", "build", "--wheel", "-p", sys.executable, "-o", tmp_path, cwd=source)
    shutil.rmtree(source)
    (wheel,) = tmp_path.glob("*.whl")
    with ZipFile(wheel) as archive:
        names = set(archive.namelist())
    assert {f"custom_components/virtual_pyranometer/{name}" for name in FILES} <= names
    assert {
        name.replace("engine", "virtual_pyranometer", 1)
        for name in FILES
        if name.startswith("engine/")
    } <= names

    run("uv", "venv", "-p", sys.executable, "env", cwd=tmp_path)
    run("uv", "pip", "install", "-p", "env", wheel, cwd=tmp_path)
    write_csv(tmp_path / "in.csv", simulate(SITE, NOON, 600))
    command = tmp_path / "env/bin/virtual-pyranometer"
    assert run(command, "replay", "in.csv", *SITE_FLAGS, cwd=tmp_path).count("\n") == 11

    python = tmp_path / "env/bin/python"
    printed = run(python, "-c", AT_NUMPY_IMPORT, command, "--help", cwd=tmp_path)
    assert printed.startswith("threads: 1\n")


def test_replay_from_a_checkout_takes_relative_paths(tmp_path):
    write_csv(tmp_path / "in.csv", simulate(SITE, NOON, 600))
    report = run(
        ROOT / "scripts/replay", "in.csv", *SITE_FLAGS, "--output=o", cwd=tmp_path
    )
    assert "RMSE" in report
    assert (tmp_path / "o").read_text().count("\n") == 11


def test_the_release_zip(tmp_path):
    flags = ("--repository=git@example.org:a/b.git", "--output=out.zip")
    run(ROOT / "scripts/release", *flags, cwd=tmp_path)
    with ZipFile(tmp_path / "out.zip") as archive:
        assert set(archive.namelist()) == FILES
        manifest = json.loads(archive.read("manifest.json"))
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]

    assert manifest["documentation"] == "https://example.org/a/b"
    assert manifest["issue_tracker"] == "https://example.org/a/b/issues"
    assert list(manifest) == ["domain", "name", *sorted(list(manifest)[2:])]
    assert manifest["version"] == project["version"]
    assert manifest["requirements"] == [
        requirement
        for requirement in project["dependencies"]
        if not requirement.startswith(("openpyxl", "tqdm"))  # The command line's own.
    ]


@pytest.mark.parametrize(
    ("remote", "address"),
    [
        ("https://user:secret@example.org/a/b.git", "https://example.org/a/b"),
        ("https://example.org:3000/a/b/", "https://example.org:3000/a/b"),
        ("ssh://git@example.org:2222/a/b", "https://example.org/a/b"),
        ("/some/folder", None),
        ("", None),
    ],
)
def test_web_address(remote, address):
    assert web_address(remote) == address
