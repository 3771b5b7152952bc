"""A demo that cannot start says why."""

import socket
import sys

import pytest

from devtools.demo import instance
from devtools.demo.config_folder import HOST, write_config_folder
from devtools.demo.instance import DemoError, home_assistant

pytestmark = pytest.mark.usefixtures("socket_enabled")


def failure(python, port=0, changes=None):
    with pytest.raises(DemoError) as raised, home_assistant(python, port, changes):
        pass
    return str(raised.value)


def test_a_port_in_use():
    with socket.create_server((HOST, 0)) as server:
        port = server.getsockname()[1]
        assert f"port {port} ([Errno" in failure(sys.executable, port)


def test_a_broken_configuration(demo_python):
    message = failure(demo_python, changes={"recorder": {"commit_interval": "soon"}})
    assert "Invalid config for 'recorder'" in message.splitlines()[1]


def test_an_integration_that_fails_to_import(demo_python, monkeypatch):
    def write_broken(folder, *others):
        write_config_folder(folder, *others)
        module = folder / "custom_components/virtual_pyranometer/const.py"
        module.write_text("import nonesuch\n")

    monkeypatch.setattr(instance, "write_config_folder", write_broken)
    message = failure(demo_python)
    assert 'const.py", line 1' in message
    assert message.endswith("ModuleNotFoundError: No module named 'nonesuch'")
    assert "importlib._bootstrap" not in message
    assert "ffmpeg" not in message
