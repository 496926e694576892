"""Table 3-1: the undisturbed temperature of the ground at three Swiss sites."""

from typing import NamedTuple

import pandas as pd

import ghxlab as gx
from ghxlab.model.schema import units
from ghxlab.studies.reproduction.case import Case
from ghxlab.studies.reproduction.parameters import Number
from ghxlab.studies.rows import compare, published


class _Site(NamedTuple):
    """One column of the table, with the straight line that is fitted to it."""

    label: str
    surface_temperature: float  # °C
    gradient: float  # K/m


_SITES = {
    "plateau": _Site("Swiss plateau", 10.5, 0.03),
    "cities": _Site("Zurich and Basel", 11.5, 0.04),
    "Davos": _Site("Davos", 7.2, 0.03),
}
_HEADLINE_DEPTH = 100  # m

PARAMETERS = tuple(
    parameter
    for column, site in _SITES.items()
    for parameter in (
        Number(
            f"{column.lower()}_surface",
            f"{site.label}, surface temperature",
            site.surface_temperature,
            4,
            16,
            0.1,
            units.TEMPERATURE,
            "degC",
        ),
        Number(
            f"{column.lower()}_gradient",
            f"{site.label}, gradient",
            site.gradient,
            0,
            0.06,
            0.001,
            units.GRADIENT,
            "K/m",
        ),
    )
)


def temperature_table(case: Case) -> pd.DataFrame:
    """Compute the temperature at each depth of table 3-1."""
    expected = published("huber-ochs-2007-table-3-1")
    # Only the ground matters here. The small load keeps even the shortest borehole free of findings about frost.
    plant = gx.example("wehrli").replace({"heat_pump.capacity": "1 kW", "pump": None})
    computed = pd.DataFrame(index=expected.index)
    table = pd.DataFrame(index=expected.index)
    for column, site in _SITES.items():
        ground = {
            "ground.surface_temperature": case[f"{column.lower()}_surface"],
            "ground.gradient": case[f"{column.lower()}_gradient"],
        }
        # A borehole's mean ground temperature is the temperature at half its depth (equation 6-8).
        depths = {"borehole.depth": 2.0 * expected.index.to_numpy()}
        series = case.record(gx.sweep(gx.design, plant.replace(ground), depths, progress=False), site.label)
        computed[column] = series.ground_temperature.isel(borehole=0).values
        table[f"{site.label}, published (°C)"] = expected[column]
        table[f"{site.label}, computed (°C)"] = computed[column]
    for depth in sorted(expected.index, key=lambda each: each != _HEADLINE_DEPTH):
        for column, site in _SITES.items():
            row = compare(
                f"{site.label}, {depth} m", "°C", expected[column][depth], computed[column][depth], within=0.1
            )
            case.compare(row.calibrated("the surface temperature and the gradient are fitted to this column."))
    return table
