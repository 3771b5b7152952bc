"""Serves the card's modules and texts, so that a browser never mixes two releases.

All files are under one hash of their contents, which relative imports inherit. They
are served from memory, because an update replaces the files before the restart.
"""

from collections.abc import Mapping
from hashlib import sha256
import json
from pathlib import Path, PurePath

from aiohttp import hdrs, web
from homeassistant.helpers.http import HomeAssistantView

from ..const import DOMAIN

FOLDER = Path(__file__).parent / "www"
ENTRY = "virtual-pyranometer-card.js"

_CONTENT_TYPES = {".js": "text/javascript", ".json": "application/json"}
_HASH_DIGITS = 12  # Enough to distinguish the versions of the card.
_FOR_A_YEAR = "public, max-age=31536000, immutable"


def read_files(folder: Path = FOLDER) -> dict[str, bytes]:
    """Return the files by their relative paths, and a list of the languages."""
    languages = sorted(path.stem for path in folder.glob("translations/*.json"))
    return {"languages.json": json.dumps(languages).encode()} | {
        path.relative_to(folder).as_posix(): path.read_bytes()
        for path in sorted(folder.rglob("*"))
        if path.suffix in _CONTENT_TYPES
    }


class CardView(HomeAssistantView):
    """The files of this release."""

    url = f"/{DOMAIN}/{{path:.+}}"
    name = f"{DOMAIN}:card"
    requires_auth = False  # A browser sends no token with an import.

    def __init__(self, files: Mapping[str, bytes]) -> None:
        release = sha256(repr(files).encode()).hexdigest()[:_HASH_DIGITS]
        self._files = {f"{release}/{path}": body for path, body in files.items()}
        self.entry_url = f"/{DOMAIN}/{release}/{ENTRY}"

    async def get(self, request: web.Request, path: str) -> web.Response:
        """Return a file. A page that asks for an older card is sent to this one."""
        if path in self._files:
            response = web.Response(
                body=self._files[path],
                content_type=_CONTENT_TYPES[PurePath(path).suffix],
                charset="utf-8",
                headers={hdrs.CACHE_CONTROL: _FOR_A_YEAR},
            )
            response.enable_compression()
            return response
        if PurePath(path).name == ENTRY:
            raise web.HTTPFound(self.entry_url)
        raise web.HTTPNotFound
