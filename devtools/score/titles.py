"""What the docs call the public records and their groups."""

from .index import Record

_GROUPS = {
    "measured": "Measured rigs",
    "light": "Inverters alone",
    "unfit": "Things that are no absorbers",
    "level": "Level rigs under open sky",
    "mounted": "Rigs on a roof, on a wall or beside a tree",
    "starts": "The first ten days of a rig, in each month",
    "dark": "Rigs that were set up before eight dark days",
}
_RECORDS = {
    "bumbuna-module": "Back of a PV module, Bumbuna",
    "zackenberg-globe": "Black globe, Zackenberg",
    "bauchi-module": "Tilted PV module, Bauchi",
    "albuquerque-module": "Tilted PV module, Albuquerque",
    "rijsenhout-globe": "Black globe in a field, Rijsenhout",
    "rijsenhout-garden-globe": "Black globe in a shaded garden, Rijsenhout",
    "saddle-mountain-stick": "Wooden stick, Saddle Mountain",
    "india-module": "PV module, India",
    "campo-grande-pv": "An inverter that clips, Campo Grande",
    "bangkok-pv": "An inverter, Bangkok",
    "lyngby-autumn-dome": "Dome, Lyngby in autumn",
    "brasilia-bare-lux": "Bare plate, Brasília",
}


def record_title(record: Record) -> str:
    """Return the title in the index, or a public record's, or else the name."""
    return record.title or _RECORDS.get(record.name, record.name)


def group_title(group: str) -> str:
    """Return the title of a known group, or else its name."""
    return _GROUPS.get(group, group)
