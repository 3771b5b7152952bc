"""The action that reports on a station's rigs."""

from datetime import UTC, datetime
from functools import partial
from typing import Any

from homeassistant.const import CONF_LANGUAGE
from homeassistant.core import (
    HomeAssistant,
    ServiceCall,
    ServiceResponse,
    SupportsResponse,
    callback,
)
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.translation import async_get_translations
import voluptuous as vol

from ..const import DOMAIN
from ..coordinator import PyranometerCoordinator
from ..engine import Status
from ..engine.physics.sun import DAY_S, sun_position
from ..engine.station.report import report
from ..runtime.errors import refusal
from .station import STATION_SCHEMA, station_of

# The language becomes part of a file's name, so it must look like one.
_SCHEMA = STATION_SCHEMA.extend(
    {vol.Optional(CONF_LANGUAGE): cv.matches_regex(r"[a-z]{2,3}(-[A-Za-z0-9]{2,4})?\Z")}
)
_WORDS = f"component.{DOMAIN}.selector.report.options"
_STATUSES = f"component.{DOMAIN}.entity.sensor.status.state"
# From one solstice to the other. The sun takes the same paths on its way back.
_MONTHS, _DAY, _ANY_YEAR = (12, 1, 2, 3, 4, 5, 6), 21, 2026
_PATH_STEP_S = 1200


@callback
def async_setup_report(hass: HomeAssistant) -> None:
    """Register the action."""
    hass.services.async_register(
        DOMAIN, "get_report", _get_report, _SCHEMA, SupportsResponse.ONLY
    )


async def _get_report(call: ServiceCall) -> ServiceResponse:
    hass, station = call.hass, station_of(call)
    language = call.data.get(CONF_LANGUAGE, hass.config.language)
    words = {
        **await async_get_translations(hass, language, "selector", [DOMAIN]),
        **await async_get_translations(hass, language, "entity", [DOMAIN]),
    }
    rigs = [
        await _rig(station, index, pair.config.name, "pair", words)
        for index, pair in enumerate(station.pairs)
        if pair.manager.is_active
    ]
    if station.light_sensor is not None:
        name = words[f"{_WORDS}.light_sensor"]
        rigs.append(await _rig(station, len(station.pairs), name, "light", words))
    if not rigs:
        raise refusal("nothing_is_learned")
    latitude, longitude = station.site.latitude, station.site.longitude
    paths = await hass.async_add_executor_job(_sun_paths, latitude, longitude)
    # Any user may ask, so the place is given no more exactly than the picture needs.
    return {"latitude": round(latitude, 1), "sun_paths": paths, "rigs": [*rigs]}


async def _rig(
    coordinator: PyranometerCoordinator,
    index: int,
    name: str,
    kind: str,
    words: dict[str, str],
) -> dict[str, Any]:
    def worded(key: str | None) -> dict[str, str] | None:
        if key is None:
            return None
        text = words.get(f"{_WORDS}.{key}") or words[f"{_STATUSES}.{key}"]
        return {"id": str(key), "text": text}

    station, snapshot = coordinator.station, coordinator.data
    witness = station.witnesses[index]
    calibration = witness.calibration
    result = await coordinator.hass.async_add_executor_job(
        partial(
            report,
            witness.learned_state(),
            calibration,
            witness.defect or station.trouble(index, snapshot),
            witness.certificate,
            waits_for_sun=snapshot.witnesses[index].status is Status.WAITING_FOR_SUN,
        )
    )
    error = result.expected_error
    return {
        "name": name,
        "kind": kind,
        "progress": round(100 * result.progress),
        "waiting_for": worded(result.waiting_for),
        "verdict": worded(result.verdict),
        "expected_error": None if error is None else round(100 * error),
        "advice": worded(result.advice),
        "tilt": calibration.tilt_deg,
        "azimuth": calibration.azimuth_deg,
        "horizon": list(calibration.horizon_deg),
        "possible_horizon": list(calibration.possible_horizon_deg),
    }


def _sun_paths(latitude: float, longitude: float) -> list[Any]:
    """Return the azimuth and the elevation of the risen sun, through seven days."""
    paths = []
    for month in _MONTHS:
        midnight_s = datetime(_ANY_YEAR, month, _DAY, tzinfo=UTC).timestamp()
        midnight_s -= longitude / 360 * DAY_S
        suns = (
            sun_position(midnight_s + time_s, latitude, longitude)
            for time_s in range(0, DAY_S + 1, _PATH_STEP_S)
        )
        points = [
            [round(sun.azimuth_deg, 1), round(sun.elevation_deg, 1)]
            for sun in suns
            if sun.elevation_deg >= 0
        ]
        paths.append({"month": month, "points": points})
    return paths
