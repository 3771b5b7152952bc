from contextlib import ExitStack
import os

import pytest
import pytest_socket

from devtools.demo.instance import DemoError, home_assistant

from .api import Api


@pytest.fixture(scope="package")
def demo_python():
    if (python := os.environ.get("DEMO_PYTHON")) is None:
        pytest.fail("Run this through scripts/test, which provides Home Assistant.")
    return python


@pytest.fixture(scope="package")
def demo(demo_python):
    """The demo's real Home Assistant, with the integration's folder copied in."""
    pytest_socket.enable_socket()  # To choose a port; each test's set-up ends it.
    with ExitStack() as stack:
        try:
            instance = stack.enter_context(home_assistant(demo_python, 0))
        except DemoError as error:  # Every test repeats it, so leave out the traceback.
            raise pytest.fail.Exception(str(error), pytrace=False) from None
        yield instance


@pytest.fixture
def api(demo, socket_enabled):
    return Api(demo.url)
