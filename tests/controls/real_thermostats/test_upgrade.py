"""A shift in a store of version 1 is taken back. That store knew no habits."""

from functools import partial
import json

import pytest

from tests.common import ROOT
from tests.controls.conftest import STORE

from .bench import STUDY
from .ecobee import Ecobee
from .fritzbox import Fritzbox
from .netatmo import Netatmo
from .tado import Tado

FIELDS = ("original", "asked", "taken", "mode_before", "preset_before", "preset")
# What version 1 wrote for each bench, after 16 minutes of sun.
WRITTEN = {
    "ecobee": (Ecobee, "heat", ([21], [20], [20], "heat", "home", "temp")),
    "netatmo": (Netatmo, "auto", ([21], [20], [20], "auto", "schedule", "manual")),
    "tado": (Tado, "heat", ([21], [20], [20], "auto", "home", "home")),
    "fritzbox_comfort": (
        Fritzbox,
        "heat",
        ([21], [20], None, "heat", "comfort", "comfort"),
    ),
    "fritzbox_onto_comfort": (
        partial(Fritzbox, 22),
        "heat",
        ([22], [21], [21], "heat", None, "comfort"),
    ),
    "fritzbox_onto_eco": (
        partial(Fritzbox, 17),
        "heat",
        ([17], [16], [16], "heat", None, "eco"),
    ),
}


@pytest.mark.parametrize("name", WRITTEN)
async def test_it_is_put_back(room, start, hass_storage, name):
    make, mode, values = WRITTEN[name]
    bench = await start(make())
    before = bench.truth
    await room.shine(600, 16)
    assert bench.truth != before

    old = json.loads((ROOT / "tests/samples/controls_store_1.json").read_text())
    item = old["data"]["controllers"][1] | {"entity_id": STUDY, "registry_id": None}
    item["state"]["shifts"][0] |= dict(zip(FIELDS, values, strict=True), mode=mode)
    old["data"]["controllers"] = [item]
    hass_storage[STORE] = old
    await room.restart()
    assert hass_storage[STORE]["version"] == 2

    await room.shine(100, 16)
    assert (bench.truth, room.repairs()) == (before, [])
