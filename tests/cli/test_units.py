"""A wrong temperature unit is refused, and a hot absorber is not taken for one."""

import pytest

from tests.cli.files import download, wide
from tests.common import NOON

REFERENCE, FLUX = "reference_temperature", "flux_temperature"
AIR, HOT = 28, 66
AIR_F, HOT_F = 82.4, 150.8
AIR_K, HOT_K = 301.15, 339.15

pytestmark = pytest.mark.parametrize("layout", [wide, download])


def rising(levels):
    return {
        name: [(NOON + 1 + 60 * at, level + at / 100) for at in range(40)]
        for name, level in levels.items()
    }


@pytest.mark.parametrize(
    ("levels", "units"),
    [
        ({REFERENCE: HOT, FLUX: AIR}, []),
        ({REFERENCE: HOT, FLUX: AIR}, [f"{REFERENCE}=°C"]),
        ({REFERENCE: HOT, FLUX: AIR, f"{FLUX}_2": HOT}, []),
        ({REFERENCE: AIR, FLUX: HOT, f"{REFERENCE}_2": HOT, f"{FLUX}_2": AIR}, []),
        ({REFERENCE: AIR, FLUX: HOT}, []),
        ({REFERENCE: AIR_F, FLUX: HOT}, [f"{REFERENCE}=°F"]),
        ({REFERENCE: AIR_K, FLUX: HOT}, [f"{REFERENCE}=K"]),
    ],
)
def test_a_hot_absorber_is_let_through(replay, layout, levels, units):
    assert replay(layout(**rising(levels)), *(f"--unit={unit}" for unit in units))


@pytest.mark.parametrize(
    ("levels", "units", "column", "unit"),
    [
        ({REFERENCE: AIR_F, FLUX: HOT_F}, [], REFERENCE, "°F"),
        ({REFERENCE: HOT_F, FLUX: AIR_F}, [], REFERENCE, "°F"),
        ({REFERENCE: 59, FLUX: 54}, [], REFERENCE, "°F"),  # A clear night.
        ({REFERENCE: AIR_F, FLUX: -127}, [], REFERENCE, "°F"),
        ({REFERENCE: AIR_F, "temperature_difference": 20}, [], REFERENCE, "°F"),
        ({REFERENCE: AIR_F, "thermocouple_voltage": 0.5}, [], REFERENCE, "°F"),
        ({REFERENCE: AIR_F, FLUX: 100}, [f"{FLUX}=°F"], REFERENCE, "°F"),
        ({REFERENCE: AIR_F, FLUX: 40}, [f"{FLUX}=°C"], REFERENCE, "°F"),
        ({REFERENCE: AIR_F, FLUX: HOT_F}, [f"{REFERENCE}=°F"], FLUX, "°F"),
        (
            {REFERENCE: AIR, FLUX: HOT, f"{REFERENCE}_2": AIR_F, f"{FLUX}_2": HOT_F},
            [],
            f"{REFERENCE}_2",
            "°F",
        ),
        ({REFERENCE: AIR_K, FLUX: HOT_K}, [], REFERENCE, "K"),
        ({REFERENCE: HOT_K, FLUX: AIR_K}, [], REFERENCE, "K"),
        ({REFERENCE: AIR_K, FLUX: HOT}, [], REFERENCE, "K"),
        ({REFERENCE: AIR_K, "temperature_difference": 20}, [], REFERENCE, "K"),
        ({REFERENCE: AIR_K, FLUX: HOT_K}, [f"{REFERENCE}=K"], FLUX, "K"),
    ],
)
def test_another_unit_is_refused(replay, capsys, layout, levels, units, column, unit):
    flags = [f"--unit={each}" for each in units]
    assert replay(layout(**rising(levels)), *flags) is None
    assert f"column {column}: its values look like {unit}," in capsys.readouterr().err
