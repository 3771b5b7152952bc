"""Polls a pair of chips, more often while the light changes."""

from collections.abc import Callable, Collection
from datetime import datetime
import logging
import time
from typing import Any

from homeassistant.core import CALLBACK_TYPE, HassJob, HomeAssistant, callback
from homeassistant.helpers.event import async_call_later

from ...const import CONF_BUS, CONF_HYGROMETERS, CONF_MULTIPLEXER
from ...engine import TEMPERATURES, Channel, Site
from ...engine.physics.sun import sun_position
from ...engine.station.pacing import FAST_S, Pacer
from .. import Reading, ReadingCallback
from ..backlog import Backlog
from ..entities import EntitySource
from ..pair_config import PairConfig
from .bme280 import Chip, measure
from .bus import I2cError, Port
from .trim import Measurement

_LOGGER = logging.getLogger(__name__)

# A chip counts as lost after this many failed reads in a row. Single
# failures are normal, because a long cable sometimes loses a transfer.
_MISSES_OF_A_LOST_CHIP = 3


class I2cSource:
    """Reads a pair's chips, and its wind entity if it has one."""

    def __init__(self, hass: HomeAssistant, pair: PairConfig, site: Site) -> None:
        self._hass, self._pair, self._site = hass, pair, site
        data = pair.data
        self._bus: int = data[CONF_BUS]
        self._multiplexer: int | None = data.get(CONF_MULTIPLEXER)
        self._chips = {c: Chip(Port.parse(data[c])) for c in TEMPERATURES}
        self._air = [Channel.REFERENCE, Channel.PRESSURE]
        if data[Channel.REFERENCE] in data[CONF_HYGROMETERS]:
            self._air.append(Channel.HUMIDITY)
        self._wind = EntitySource(hass, pair, [Channel.WIND])
        self._pacer, self._backlog = Pacer(), Backlog()
        self._misses = dict.fromkeys(TEMPERATURES, 0)
        self._latest: dict[Channel, Measurement | I2cError] = {}

    @property
    def channels(self) -> Collection[Channel]:
        """Return the channels that have a sensor."""
        return [*self._air, Channel.FLUX, *self._wind.channels]

    @property
    def has_logged_fault(self) -> bool:
        """Tell if it has logged why readings are missing."""
        return max(self._misses.values()) >= _MISSES_OF_A_LOST_CHIP

    def identity(self) -> dict[str, list[str]]:
        """Return each chip's port, but not the bus number, which can change."""
        return {c.value: [f"i2c {chip.port}"] for c, chip in self._chips.items()}

    def diagnostics(self) -> dict[str, Any]:
        """Return each chip's latest result."""
        return self._wind.diagnostics() | {
            channel.value: str(result)
            if isinstance(result, I2cError)
            else result._asdict()
            for channel, result in self._latest.items()
        }

    async def async_history(self, start: datetime, end: datetime) -> list[Reading]:
        """Return the readings since the station started."""
        return await self._backlog.async_readings(self._hass, start, end)

    @callback
    def async_start(self, on_reading: ReadingCallback) -> CALLBACK_TYPE:
        """Start polling, and return the callback that stops it."""
        hass, deliver = self._hass, self._backlog.tee(on_reading)
        stop_wind = self._wind.async_start(deliver)
        cancel: Callable[[], object]

        @callback
        def start_read(_: datetime | None = None) -> None:
            nonlocal cancel
            cancel = hass.async_create_task(
                read(), "read I2C", eager_start=False
            ).cancel

        async def read() -> None:
            nonlocal cancel
            started_s = hass.loop.time()
            wait_s = await self._async_read(deliver)
            wait_s -= min(hass.loop.time() - started_s, wait_s / 2)
            job = HassJob(start_read, cancel_on_shutdown=True)
            cancel = async_call_later(hass, wait_s, job)

        @callback
        def stop() -> None:
            cancel()
            stop_wind()

        start_read()
        return stop

    async def _async_read(self, deliver: ReadingCallback) -> float:
        """Read both chips, deliver the values, and return the seconds to wait."""
        results = await self._hass.async_add_executor_job(
            measure, self._bus, self._multiplexer, list(self._chips.values())
        )
        time_s = time.time()
        self._latest = dict(zip(self._chips, results, strict=True))
        values: dict[Channel, float | None] = {}
        for channel, result in self._latest.items():
            values |= self._values(channel, result)
        if values:
            deliver(time_s, values)
        sun = sun_position(time_s, self._site.latitude, self._site.longitude)
        wait_s = self._pacer.wait_s(
            time_s, values.get(Channel.FLUX), is_dark=sun.elevation_deg <= 0
        )
        should_retry = any(
            0 < n < _MISSES_OF_A_LOST_CHIP for n in self._misses.values()
        )
        return FAST_S if should_retry else wait_s

    def _values(
        self, channel: Channel, result: Measurement | I2cError
    ) -> dict[Channel, float | None]:
        channels = self._air if channel is Channel.REFERENCE else [channel]
        title, misses = self._pair.title, self._misses[channel]
        if isinstance(result, I2cError):
            self._misses[channel] = misses + 1
            if misses + 1 != _MISSES_OF_A_LOST_CHIP:
                return {}
            _LOGGER.warning("%s cannot read its %s: %s", title, channel, result)
            return dict.fromkeys(channels)
        if misses >= _MISSES_OF_A_LOST_CHIP:
            _LOGGER.info("%s can read its %s again", title, channel)
        self._misses[channel] = 0
        measured = {
            channel: result.temperature_c,
            Channel.PRESSURE: result.pressure_hpa,
            Channel.HUMIDITY: result.humidity_percent,
        }
        # A valid raw pressure or humidity can equal the reset value. It is then
        # skipped, and not reported as missing.
        return {c: measured[c] for c in channels if measured[c] is not None}
