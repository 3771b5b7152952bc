import pytest

from .bench import COVER

GUSTS = "sensor.gusts"


@pytest.fixture
def blow(home):
    async def run(km_h):
        home.hass.states.async_set(GUSTS, km_h, {"unit_of_measurement": "km/h"})
        await home.settle()

    return run


@pytest.fixture
async def start(room, blow, request, tmp_path):
    """Return a function that sets up a cover's integration, and a control for it."""
    room.hass.config.config_dir = str(tmp_path)
    benches = []

    async def run(kind, tuning=None, *, follow_slats=False, **physical):
        benches.append(bench := kind(room.home, request))
        vars(bench).update(physical)
        await bench.start()
        await blow(5)
        safety, awning = {"wind": GUSTS}, {}
        if bench.retracted_position is not None:
            awning["retracted_position"] = bench.retracted_position
        # Short waits keep the tests fast.
        tuning = {"close_delay": 1, "open_delay": 2, "minimum_hold": 5} | (tuning or {})
        result = await room.control(
            "blind",
            COVER,
            awning,
            safety=safety,
            daylight={"follow_slats": follow_slats},
            tuning=tuning,
        )
        assert result["type"] == "create_entry"
        return bench

    yield run
    for bench in benches:
        await bench.stop()
