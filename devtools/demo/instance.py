"""Starts and stops the demo's Home Assistant."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
import os
from pathlib import Path
import socket
import subprocess
import tempfile
import time
from typing import Any

from .config_folder import HOST, write_config_folder
from .log import cause_of_failure

_ROOT = Path(__file__).parents[2]
# The timeouts are long enough for a slow machine.
_START_TIMEOUT_S = 300
_STOP_TIMEOUT_S = 30
_POLL_S = 0.2
_LOG_TAIL_LINES = 30  # About the length of a traceback.


class DemoError(Exception):
    """Home Assistant could not be started, or did not keep running."""


class Instance:
    """A Home Assistant in its configuration folder."""

    process: subprocess.Popen[bytes]

    def __init__(self, python: str, folder: Path, port: int) -> None:
        self.url, self.folder = f"http://{HOST}:{port}", folder
        self._python, self._port = python, port

    @property
    def log(self) -> str:
        """Return everything that Home Assistant has printed."""
        return (self.folder / "output.log").read_text(errors="replace")

    def error(self, cause: str) -> DemoError:
        """Return an error that quotes the end of the log."""
        tail = self.log.splitlines()[-_LOG_TAIL_LINES:]
        return DemoError("\n".join([f"Home Assistant {cause}. Its log ends:", *tail]))

    def start(self) -> None:
        """Start the process, and wait until it is ready. If that fails, stop it."""
        _free_port(self._port)
        (self.folder / "ready").unlink(missing_ok=True)
        name = str(self.folder)
        arguments = ["-m", "devtools.demo.offline", "--skip-pip", "--config", name]
        with (self.folder / "output.log").open("ab") as log:
            earlier_chars = len(self.log)
            self.process = subprocess.Popen(
                [self._python, *arguments],
                cwd=name,
                env={**os.environ, "PYTHONPATH": os.pathsep.join([name, str(_ROOT)])},
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
            )
        try:
            _wait_until_ready(self, earlier_chars)
        except BaseException:
            self.stop()
            raise

    def stop(self) -> None:
        """Let the process shut down, and kill it if it does not."""
        self.process.terminate()
        try:
            self.process.wait(_STOP_TIMEOUT_S)
        except subprocess.TimeoutExpired, KeyboardInterrupt:
            self.process.kill()
            self.process.wait()


@contextmanager
def home_assistant(
    python: str, port: int, changes: Mapping[str, Any] | None = None
) -> Iterator[Instance]:
    """Run Home Assistant in a temporary folder.

    Port 0 selects a free port. `changes` replace top-level keys of the configuration.
    """
    port = _free_port(port)
    with tempfile.TemporaryDirectory(prefix="virtual-pyranometer-") as name:
        write_config_folder(Path(name), port, changes or {})
        instance = Instance(python, Path(name), port)
        instance.start()
        try:
            yield instance
        finally:
            instance.stop()


def _free_port(port: int) -> int:
    """Return the port after checking that it is free.

    If it is in use, Home Assistant would fall back to listening on every interface.
    """
    try:
        with socket.create_server((HOST, port)) as server:
            return int(server.getsockname()[1])
    except (OSError, OverflowError) as error:
        raise DemoError(
            f"Cannot listen on port {port} ({error}). Choose another with --port."
        ) from error


def _wait_until_ready(instance: Instance, earlier_chars: int) -> None:
    deadline = time.monotonic() + _START_TIMEOUT_S
    while True:
        is_ready = (instance.folder / "ready").exists()
        if cause := cause_of_failure(instance.log[earlier_chars:]):
            raise DemoError(f"Home Assistant failed to start:\n{cause}")
        if is_ready:
            return
        if instance.process.poll() is not None:
            raise instance.error("failed to start")
        if time.monotonic() > deadline:
            raise instance.error(f"was not ready within {_START_TIMEOUT_S} s")
        time.sleep(_POLL_S)
