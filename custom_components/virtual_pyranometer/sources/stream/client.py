"""Connects to a node's `/events`."""

import asyncio
from collections.abc import AsyncIterator, Callable, Mapping
from contextlib import asynccontextmanager
from dataclasses import dataclass, field
from enum import StrEnum
from functools import partial
from http import HTTPStatus
import os
from typing import Any, Self

import aiohttp
from aiohttp import hdrs
from homeassistant.const import CONF_PASSWORD, CONF_URL, CONF_USERNAME
from homeassistant.core import HomeAssistant
from homeassistant.helpers.aiohttp_client import async_get_clientsession

from .digest import async_has_asked_for_digest, async_note_digest, is_digest_only
from .events import EndlessEventError, Event, EventParser
from .sensors import Directory

CONNECT_S = 10  # The timeout for connecting, and for listing the sensors.
# A node pings every 10 s, so this timeout means three missed pings.
SILENCE_S = 30
# A node sends all its sensors in one burst, so the list is taken as
# complete when no new sensor has appeared for this long.
LIST_TIMEOUT_S = 1.5

_EVENT_STREAM = "text/event-stream"


class Trouble(StrEnum):
    """Why a node cannot be read. The values are translation keys."""

    BASIC_AUTH_REFUSED = "basic_auth_refused"
    CANNOT_CONNECT = "cannot_connect"
    INVALID_AUTH = "invalid_auth"
    NOT_A_STREAM = "not_a_stream"


class StreamError(Exception):
    """A stream cannot be opened, or has ended. It names no address and no login."""

    def __init__(self, trouble: Trouble, cause: str) -> None:
        super().__init__(cause)
        self.trouble = trouble


class UnreachableError(StreamError):
    """Nothing answers at a node's address."""

    def __init__(self, cause: str) -> None:
        super().__init__(Trouble.CANNOT_CONNECT, cause)


@dataclass(frozen=True)
class Address:
    """A node's web server, and how to log in to it."""

    url: str
    username: str = field(repr=False)
    password: str = field(repr=False)
    is_digest_only: bool = field(compare=False)

    @classmethod
    def of(cls, data: Mapping[str, Any]) -> Self:
        """Return the address in a pair's data."""
        return cls(
            data[CONF_URL],
            data.get(CONF_USERNAME, ""),
            data.get(CONF_PASSWORD, ""),
            is_digest_only(data),
        )


async def async_follow(
    hass: HomeAssistant, address: Address, on_event: Callable[[Event], None]
) -> None:
    """Call `on_event` for each of a node's events, until a StreamError is raised."""
    parser = EventParser()
    try:
        async with asyncio.timeout(CONNECT_S) as limit, _open(hass, address) as body:
            limit.reschedule(hass.loop.time() + SILENCE_S)
            async for chunk in body.iter_any():
                # Only a complete event resets the timeout; other bytes do not.
                if events := parser.feed(chunk):
                    limit.reschedule(hass.loop.time() + SILENCE_S)
                for event in events:
                    on_event(event)
    except TimeoutError:
        raise UnreachableError("it is silent") from None
    except EndlessEventError as error:
        raise StreamError(Trouble.NOT_A_STREAM, f"it sent {error}") from None
    except (aiohttp.ClientError, OSError) as error:
        raise UnreachableError(_cause(error)) from None
    raise StreamError(Trouble.CANNOT_CONNECT, "it closed the connection")


async def async_list_sensors(hass: HomeAssistant, address: Address) -> Directory:
    """Return a node's sensors. Raises StreamError."""
    directory = Directory()
    is_node = False

    def on_event(event: Event) -> None:
        nonlocal is_node
        is_node = True
        count = len(directory.sensors)
        directory.read(event)
        if len(directory.sensors) > count and not limit.expired():
            limit.reschedule(min(end_s, hass.loop.time() + LIST_TIMEOUT_S))

    end_s = hass.loop.time() + CONNECT_S
    try:
        async with asyncio.timeout_at(end_s) as limit:
            await async_follow(hass, address, on_event)
    except TimeoutError:
        if not is_node:
            raise UnreachableError("it is silent") from None
    except StreamError:
        if not directory.sensors:
            raise
    return directory


def _cause(error: Exception) -> str:
    """Describe an error without its own text, which can quote the address or login."""
    if isinstance(error, aiohttp.ClientConnectorDNSError):
        return "its name is not found"
    if isinstance(error, aiohttp.ClientSSLError):
        return "the TLS handshake fails"
    number = getattr(error, "errno", None)
    return os.strerror(number) if number else type(error).__name__


@asynccontextmanager
async def _open(
    hass: HomeAssistant, address: Address
) -> AsyncIterator[aiohttp.StreamReader]:
    get = partial(
        async_get_clientsession(hass).get,
        f"{address.url}/events",
        allow_redirects=False,
        timeout=aiohttp.ClientTimeout(),
    )
    # Try without a login first, to learn which scheme the node uses. Basic
    # authentication would expose the password of a node that expects a digest.
    response = await get()
    if response.status == HTTPStatus.UNAUTHORIZED:
        response.close()
        challenge = response.headers.get(hdrs.WWW_AUTHENTICATE, "")
        if wants_digest := challenge.lower().startswith("digest"):
            async_note_digest(hass, address.url)
        if address.username:
            response = await get(**_login(hass, address, wants_digest=wants_digest))
    try:
        _check(response)
        yield response.content
    finally:
        response.close()


def _login(
    hass: HomeAssistant, address: Address, *, wants_digest: bool
) -> dict[str, Any]:
    login = (address.username, address.password)
    if wants_digest:
        return {"middlewares": [aiohttp.DigestAuthMiddleware(*login)]}
    if address.is_digest_only or async_has_asked_for_digest(hass, address.url):
        raise StreamError(
            Trouble.BASIC_AUTH_REFUSED,
            "it used digest authentication, but now asks for the password in the clear",
        )
    return {"headers": {hdrs.AUTHORIZATION: aiohttp.encode_basic_auth(*login)}}


def _check(response: aiohttp.ClientResponse) -> None:
    status = response.status
    if status == HTTPStatus.UNAUTHORIZED:
        raise StreamError(Trouble.INVALID_AUTH, "it refuses the login")
    if status >= HTTPStatus.INTERNAL_SERVER_ERROR:
        raise StreamError(Trouble.CANNOT_CONNECT, f"it answers {status}")
    if status != HTTPStatus.OK or response.content_type != _EVENT_STREAM:
        cause = f"it answers {status} with {response.content_type}"
        raise StreamError(Trouble.NOT_A_STREAM, cause)
