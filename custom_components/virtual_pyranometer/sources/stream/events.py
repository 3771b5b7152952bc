"""Parses server-sent events, as the WHATWG HTML standard defines them."""

from codecs import BOM_UTF8
from typing import NamedTuple

# This is more than the free memory of a node, so no real event is longer.
LONGEST_EVENT_BYTES = 65536


class Event(NamedTuple):
    """One event."""

    kind: str
    data: str
    id: str = ""
    """The last id in the stream so far."""


class EndlessEventError(ValueError):
    """An event is longer than any that a node would send."""


class EventParser:
    """Parses a stream from chunks, which may end in the middle of a line."""

    def __init__(self) -> None:
        self._partial = b""
        self._after_return = False
        self._is_first_line = True
        self._kind = self._id = b""
        self._data: list[bytes] = []
        self._size = 0

    def feed(self, chunk: bytes) -> list[Event]:
        """Return the events that a chunk completes. Raises EndlessEventError."""
        if not chunk:
            return []
        if self._after_return:  # A CRLF may be split, too.
            chunk = chunk.removeprefix(b"\n")
        self._after_return = chunk.endswith(b"\r")
        text = self._partial + chunk.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        *lines, self._partial = text.split(b"\n")
        events = [event for line in lines if (event := self._take(line))]
        self._check(len(self._partial))
        return events

    def _take(self, line: bytes) -> Event | None:
        if self._is_first_line:
            line, self._is_first_line = line.removeprefix(BOM_UTF8), False
        if not line:
            kind, data = self._kind, self._data
            self._kind, self._data, self._size = b"", [], 0
            if not kind and not data:
                return None
            return Event(_text(kind), _text(b"\n".join(data)), _text(self._id))
        self._size += len(line)
        self._check(0)
        field, _, value = line.partition(b":")
        if field == b"event":
            self._kind = value.removeprefix(b" ")
        elif field == b"id" and b"\0" not in value:
            self._id = value.removeprefix(b" ")
        elif field == b"data":
            self._data.append(value.removeprefix(b" "))
        return None

    def _check(self, pending: int) -> None:
        if self._size + pending > LONGEST_EVENT_BYTES:
            raise EndlessEventError(f"an event of over {LONGEST_EVENT_BYTES} bytes")


def _text(data: bytes) -> str:
    return data.decode(errors="replace")
