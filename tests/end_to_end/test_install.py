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
ONE_ENGINE = """
import sys
from virtual_pyranometer_cli import main
assert "homeassistant" not in sys.modules
import custom_components.virtual_pyranometer
from custom_components.virtual_pyranometer.engine import Site
assert Site is main.Site
"""
CALL_MAIN = "from {} import main; raise SystemExit(main())"
REPLAY = ("replay", "in.csv", *SITE_FLAGS)


def run(*command, cwd):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """A folder with the wheel, an environment that has only that, and a record."""
    folder = tmp_path_factory.mktemp("installed")
    source = folder / "source"
    for name in ("custom_components", "virtual_pyranometer_cli"):
        shutil.copytree(ROOT / name, source / name)
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, source)
    run("uv", "build", "--wheel", "-p", sys.executable, "-o", folder, cwd=source)
    shutil.rmtree(source)
    run("uv", "venv", "-p", sys.executable, "env", cwd=folder)
    run("uv", "pip", "install", "-p", "env", *folder.glob("*.whl"), cwd=folder)
    write_csv(folder / "in.csv", simulate(SITE, NOON, 600))
    return folder


def test_the_wheel_is_whole(installed):
    (wheel,) = installed.glob("*.whl")
    with ZipFile(wheel) as archive:
        names = set(archive.namelist())
    assert {f"custom_components/virtual_pyranometer/{name}" for name in FILES} <= names
    assert {
        name.replace("engine", "virtual_pyranometer", 1)
        for name in FILES
        if name.startswith("engine/")
    } <= names
    assert {
        path.relative_to(ROOT).as_posix()
        for path in ROOT.glob("virtual_pyranometer_cli/**/*.py")
    } <= names


@pytest.mark.parametrize(
    "command",
    [
        ["virtual-pyranometer"],
        ["python", "-m", "virtual_pyranometer"],
        ["python", "-m", "virtual_pyranometer_cli"],
        ["python", "-c", CALL_MAIN.format("virtual_pyranometer.cli.main")],
        ["python", "-c", CALL_MAIN.format("virtual_pyranometer_launcher")],
    ],
    ids=lambda command: command[-1],
)
def test_the_wheel_runs_without_home_assistant(installed, command):
    program = installed / "env/bin" / command[0]
    assert run(program, *command[1:], *REPLAY, cwd=installed).count("\n") == 11


def test_the_command_pins_numpy_to_one_thread(installed):
    python = installed / "env/bin/python"
    command = python.with_name("virtual-pyranometer")
    printed = run(python, "-c", AT_NUMPY_IMPORT, command, "--help", cwd=installed)
    assert printed.startswith("threads: 1\n")


def test_the_wheel_has_main_inside_the_integration_too(installed):
    (packages,) = installed.glob("env/lib/*/site-packages")
    code = CALL_MAIN.format("custom_components.virtual_pyranometer.engine.cli.main")
    code = f"import sys; sys.path.append({str(packages)!r}); {code}"
    # This Python has Home Assistant.
    printed = run(sys.executable, "-I", "-c", code, *REPLAY, cwd=installed)
    assert printed.count("\n") == 11


def test_the_command_line_shares_its_engine_with_the_integration():
    run(sys.executable, "-c", ONE_ENGINE, cwd=ROOT)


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
