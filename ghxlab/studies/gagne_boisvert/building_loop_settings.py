"""What the figures and tables of chapter 7 share: their parameters, and the style of each layout."""

from typing import Any

import ghxlab as gx
from ghxlab.model.plant.building_loop import DIRECT, ONE_PIPE, REVERSE
from ghxlab.model.schema import units
from ghxlab.plots.style import BLUE, GREEN, VERMILLION
from ghxlab.studies.reproduction.case import Case
from ghxlab.studies.reproduction.parameters import Number, Options

SIZED_DEPTH = "sized depth"
PUBLISHED_DEPTH = "published depth"

COLOURS = {ONE_PIPE: VERMILLION, REVERSE: BLUE, DIRECT: GREEN}
_DASHES = {ONE_PIPE: "-", REVERSE: "--", DIRECT: ":"}

_FLUIDS = ("water", "propylene glycol 20 %", "propylene glycol 30 %", "ethylene glycol 25 %", "methanol 15 %")
FLUID = Options("fluid", "fluid", "propylene glycol 20 %", _FLUIDS)
GROUND_TEMPERATURE = Number("temperature", "undisturbed ground temperature", 10, 7, 16, 0.5, units.TEMPERATURE, "degC")
FLOW = Number(
    "flow", "flow through each heat pump", 9, 4.5, 9, 0.25, units.VOLUME_FLOW, "gpm", "9 gpm is 0.57 l/s, or 3 gpm/ton."
)
PRESSURE_GRADIENT = Number(
    "pressure_gradient", "design pressure gradient", 196, 98, 392, 49, units.PRESSURE_GRADIENT, "Pa/m",
    "Each pipe is sized for this gradient. 196 Pa/m is 2 ft of water per 100 ft.",
)  # fmt: skip
CONTROL_BAND = Number(
    "control_band", "control band of one pipe", 6, 2, 12, 1, units.TEMPERATURE_DIFFERENCE, "K",
    "The main flow rises when the fluid comes this close to 0 °C or 35 °C.",
)  # fmt: skip
MINIMUM_FLOW = Number("minimum_flow", "minimum main flow", 30, 20, 80, 5, units.SHARE, "%", "Of the design flow.")
DEPTH = Options(
    "depth", "borehole depth", SIZED_DEPTH, (SIZED_DEPTH, PUBLISHED_DEPTH),
    "At the sized depth, the fluid from the borefield just reaches 0 °C or 35 °C.",
)  # fmt: skip
CASE = Options(
    "case", "case", "1", ("1", "2", "3", "4"),
    "1 and 2 are the square building, 3 and 4 the long one. 1 and 3 have mixed loads, 2 and 4 only cooling.",
)  # fmt: skip

# The key of the plant that each parameter sets.
_KEYS = {
    "fluid": "fluid",
    "temperature": "ground.surface_temperature",
    "flow": "building_loop.unit_flow",
    "pressure_gradient": "building_loop.pressure_gradient",
    "control_band": "building_loop.control_band",
    "minimum_flow": "building_loop.minimum_flow",
}


def adjusted(plant: gx.Plant, case: Case, *names: str) -> gx.Plant:
    """Return the plant with the values of these parameters."""
    return plant.replace({_KEYS[name]: case[name] for name in names if case.is_changed(name)})


def layout_style(layout: str) -> dict[str, Any]:
    """Return the colour, dashes and label of a layout's line. The dashes show lines that lie on each other."""
    return {"color": COLOURS[layout], "linestyle": _DASHES[layout], "linewidth": 2.2, "label": layout}
