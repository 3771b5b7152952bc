"""Keeps a stored file that cannot be read, so that it is never overwritten."""

import logging
from pathlib import Path
from typing import Any

from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.storage import Store
from homeassistant.util import dt as dt_util

_LOGGER = logging.getLogger(__name__)

DAMAGE = (
    AttributeError,
    HomeAssistantError,
    KeyError,
    NotImplementedError,
    TypeError,
    ValueError,
)
"""What reading a damaged file can raise."""


async def async_set_aside(
    store: Store[Any], cause: object, consequence: str, label: str = "damaged"
) -> bool:
    """Rename a store's file, and log what follows from that. Tell if it worked."""
    path = Path(store.path)
    aside = path.with_name(f"{path.name}.{label}.{dt_util.utcnow():%Y%m%dT%H%M%S}")
    try:
        await store.hass.async_add_executor_job(path.rename, aside)
    except OSError as failure:
        kept_as, is_renamed = f"it was ({failure.strerror})", False
    else:
        kept_as, is_renamed = aside.name, True
    _LOGGER.warning(
        "Cannot read %s (%r). %s. The file is kept as %s",
        path,
        cause,
        consequence,
        kept_as,
    )
    return is_renamed
