"""Serves the page that the forms link to, so that it needs no internet."""

from pathlib import Path

from aiohttp import web
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.http import HomeAssistantView
from homeassistant.util.hass_dict import HassKey

from ..const import DOMAIN

# The frontend's service worker answers other paths with the frontend itself.
_URL = f"/api/{DOMAIN}/help"
_IS_SERVED: HassKey[bool] = HassKey(f"{DOMAIN}_help")


class _HelpView(HomeAssistantView):
    url = _URL
    name = f"api:{DOMAIN}:help"
    requires_auth = False  # A link carries no token, and the page is the same for all.

    async def get(self, request: web.Request) -> web.FileResponse:
        """Return the page."""
        return web.FileResponse(Path(__file__).with_suffix(".html"))


@callback
def help_link(hass: HomeAssistant, topic: str) -> dict[str, str]:
    """Return the placeholders that go around the text of a link to a topic."""
    # The first form is shown before the integration is set up.
    if "http" in hass.config.components and _IS_SERVED not in hass.data:
        hass.data[_IS_SERVED] = True
        hass.http.register_view(_HelpView)
    # A Markdown link to the same host would replace the form that is being filled in.
    return {
        "help_start": f'<a href="{_URL}#{topic}" target="_blank">',
        "help_end": "</a>",
    }
