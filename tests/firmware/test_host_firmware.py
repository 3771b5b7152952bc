from functools import partial
from operator import eq
import os
from pathlib import Path
import shutil
import socket
import subprocess

import pytest

from devtools.demo.instance import home_assistant
from tests.end_to_end.api import Api
from tests.end_to_end.esphome_command import esphome

FLOWS = "/api/config/config_entries/flow"
OPTIONS = "/api/config/config_entries/options/flow"


@pytest.fixture
def firmware(tmp_path, socket_enabled):
    if [
        name
        for _, name in socket.if_nameindex()
        if name.startswith(("en", "eth", "wl"))
    ]:
        pytest.fail("Run this through scripts/test-firmware, off the network.")
    shutil.copy(Path(__file__).with_name("host.yaml"), tmp_path)
    esphome("compile", "host.yaml", cwd=tmp_path)
    (program,) = tmp_path.rglob("program")
    with subprocess.Popen(
        [program], stdout=subprocess.DEVNULL, env={"HOME": str(tmp_path)}
    ) as process:
        yield
        process.terminate()


@pytest.mark.usefixtures("firmware")
def test_a_node_is_paired_through_home_assistants_own_integration():
    with home_assistant(os.environ["DEMO_PYTHON"], 0) as instance:
        api = Api(instance.url)
        flow = api.post(FLOWS, {"handler": "esphome"})
        added = api.post(
            f"{FLOWS}/{flow['flow_id']}", {"host": "127.0.0.1", "port": 6053}
        )
        assert added["type"] == "create_entry", added
        api.wait_for("sensor.node_shield", partial(eq, "15.0"))

        flow = (
            f"{FLOWS}/{api.post(FLOWS, {'handler': 'virtual_pyranometer'})['flow_id']}"
        )
        api.post(flow, {"next_step_id": "entities"})
        pair = {
            "reference_temperature": "sensor.node_shield",
            "flux_temperature": "sensor.node_absorber",
            "location": {"elevation": 0},
        }
        options = api.post(
            OPTIONS, {"handler": api.post(flow, pair)["result"]["entry_id"]}
        )
        plain = {"method": "fixed", "gain": 50, "offset": 0, "time_constant": 0}
        api.post(f"{OPTIONS}/{options['flow_id']}", plain)

        # 50 W/m² for each of 10.2 and 6.2 K. Four rounds outlast the first minute,
        # in which every reading is published. The demo has three stations already.
        for watts in ("510.0", "310.0") * 4:
            api.wait_for("sensor.virtual_pyranometer_4_irradiance", partial(eq, watts))
