"""The diagnostics download, which users post in public."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict
import re
from typing import Any

from homeassistant.components.diagnostics import REDACTED, async_redact_data
from homeassistant.config_entries import ConfigEntryState
from homeassistant.const import CONF_LOCATION, CONF_PASSWORD, CONF_URL, CONF_USERNAME
from homeassistant.core import HomeAssistant
from homeassistant.util.network import is_ip_address
from yarl import URL

from .const import CONF_FOLLOWED, CONF_WEATHER
from .coordinator import PyranometerConfigEntry
from .engine import Estimate, Estimator, LightEstimator
from .runtime.witness import WitnessRuntime
from .sources.pair_config import pair_configs

_TO_REDACT = {
    CONF_PASSWORD,
    CONF_URL,
    CONF_USERNAME,
    CONF_LOCATION,
    CONF_FOLLOWED,  # Its keys are entity ids, which can hold a host name.
    CONF_WEATHER,  # Its entity id is often the name of a town.
    # These depend on the sun's elevation. With the time, they reveal the location.
    "sun_elevation_deg",
    "sky",
    "clear_sky",
    "baseline",
    "horizon_deg",
    "possible_horizon_deg",
}
# These are copies of the baseline while the absorber gives no value.
_FROM_THE_BASELINE = {"ghi", "uncertainty"}

# An IPv4 address, also as it is spelled in an entity id.
_IPV4 = r"\d{1,3}(?:[._-]\d{1,3}){3}"
# An error can quote any address or name, such as the one that a host name resolves to.
# So only plain words and HTTP status codes are kept of it.
_HARMLESS_WORD = re.compile(r"(?:[A-Za-z]+[,.:;]?|[1-5]\d\d)")


async def async_get_config_entry_diagnostics(
    hass: HomeAssistant, entry: PyranometerConfigEntry
) -> dict[str, Any]:
    """Return the set-up, and the sensors, estimates and constants of its parts."""
    private = _private_words(pair.data for pair in pair_configs(entry))
    report: dict[str, Any] = {
        "data": _scrubbed(entry.data, private),
        "options": dict(entry.options),
        "subentries": [
            _scrubbed(each.data, private) for each in entry.subentries.values()
        ],
    }
    if entry.state is ConfigEntryState.LOADED:
        station = entry.runtime_data
        now = station.data
        pairs = [
            _report(pair, estimate, private)
            for pair, estimate in zip(station.pairs, now.consensus.pairs, strict=True)
        ]
        report |= pairs[0] if pairs else {}
        report |= {"further_pairs": pairs[1:], "station": _estimate(now.estimate)}
        if station.light_sensor is not None:
            report["light"] = _light_report(station.light_sensor, now.witnesses[-1]) | {
                "suspect": station.station.suspect
            }
        if station.weather is not None:
            report["weather_report"] = station.weather_report._asdict()
    return async_redact_data(report, _TO_REDACT)


def _report(
    pair: WitnessRuntime[Estimator], estimate: Estimate, private: re.Pattern[str]
) -> dict[str, Any]:
    certificate = pair.manager.certificates.current
    sources = pair.source.diagnostics()
    if outage := sources.get("outage"):
        words = private.sub(REDACTED, outage).split()
        harmless = (w if _HARMLESS_WORD.fullmatch(w) else REDACTED for w in words)
        sources = sources | {"outage": " ".join(harmless)}
    return {
        "sources": _scrubbed(sources, private),
        "estimate": _estimate(estimate),
        "reference_model": certificate and certificate.model,
        "calibration": asdict(pair.estimator.calibration),
    }


def _light_report(
    light: WitnessRuntime[LightEstimator], own: Estimate
) -> dict[str, Any]:
    return {
        "sources": light.source.diagnostics(),
        "estimate": _estimate(own),
        "calibration": asdict(light.estimator.calibration),
    }


def _estimate(estimate: Estimate) -> dict[str, Any]:
    hidden = _FROM_THE_BASELINE if estimate.reactive is None else ()
    return async_redact_data(estimate._asdict(), hidden)


def _private_words(pairs: Iterable[Mapping[str, Any]]) -> re.Pattern[str]:
    """Return a pattern for the nodes' host names and logins, and any IPv4 address."""
    words: set[str] = set()
    for data in pairs:
        url = URL(data.get(CONF_URL, ""))
        words |= {data.get(CONF_USERNAME, ""), data.get(CONF_PASSWORD, "")}
        for host in (url.host or "", url.raw_host or ""):
            words |= {host} if is_ip_address(host) else {host, host.partition(".")[0]}
    patterns = [
        # An entity id has underscores where its node's name has hyphens or dots.
        "[._-]".join(map(re.escape, re.split("[._-]", word)))
        for word in sorted(filter(None, words), key=len, reverse=True)
    ]
    return re.compile(
        f"(?<![a-z0-9])(?:{'|'.join([_IPV4, *patterns])})(?![a-z0-9])", re.IGNORECASE
    )


def _scrubbed(value: object, private: re.Pattern[str]) -> object:
    """Return a copy without the private words, at any depth."""
    if isinstance(value, str):
        return private.sub(REDACTED, value)
    if isinstance(value, Mapping):
        return {key: _scrubbed(each, private) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_scrubbed(each, private) for each in value]
    return value
