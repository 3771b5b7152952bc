"""What the test run itself prints."""

import logging

from pytest_homeassistant_custom_component.components.recorder.common import (
    async_wait_recording_done,
)


def test_log_lines_go_only_to_pytest():
    assert {type(each).__module__ for each in logging.root.handlers} == {
        "_pytest.logging"
    }


async def test_a_recorded_state_logs_nothing(recorder_mock, hass, caplog):
    hass.states.async_set("sensor.any", "1")
    await async_wait_recording_done(hass)
    assert not [each for each in caplog.records if "recorder" in each.name]
