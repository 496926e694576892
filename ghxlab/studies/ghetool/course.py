"""The GHEtool course's chapter on pressure drop, pump power and pump energy."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

import ghxlab as gx
from ghxlab.studies.ghetool import comparisons
from ghxlab.studies.ghetool.cases import CRITICAL_REYNOLDS, VARIABLE_FLOW, published_plant
from ghxlab.studies.rows import Row, bounded

BASIS = """
The reference is the calculation with GHEtool in the course's chapter on pressure drop, pump power and pump energy.
GHEtool gives all borehole walls the same temperature, so the ground model is "uniform wall".

The chapter names a double U-tube. This study uses a single U-tube, because only that matches the published pressure
drops. The chapter gives neither its ground properties nor its load. Both are assumed, and the peak loads are
calibrated.

"Transition" is the flow at which laminar flow becomes turbulent, and "the regime switches" means a change between the
two.
"""


def rows() -> Iterator[Row]:
    """Yield the comparisons of this study."""
    plant = published_plant()
    constant = gx.simulate(plant)
    variable = gx.simulate(plant.replace(VARIABLE_FLOW))
    yield from _steady(plant)
    yield from _regimes(plant, constant)
    yield from comparisons.energy_rows(constant, variable)
    yield comparisons.full_load_row(constant)
    yield from comparisons.monthly_rows(constant, variable)


def _steady(plant: gx.Plant) -> Iterator[Row]:
    def design_at(flow: str, temperature: float) -> xr.Dataset:
        return gx.design(plant.replace({"operation.volume_flow": flow, "operation.temperature": temperature}))

    yield comparisons.injection_row("1 l/s at 18 °C", design_at("1 l/s", 18))
    yield comparisons.extraction_row("0.5 l/s at 0 °C", design_at("0.5 l/s", 0))
    flows = np.linspace(0.0003, 0.0008, 501)
    warm = gx.sweep(gx.design, plant.replace({"operation.temperature": 18}), {"operation.volume_flow": flows})
    transition_flow = flows[np.diff(warm.pressure_drop).argmax()]  # the pressure drop jumps there
    yield comparisons.transition_row("Transition at 18 °C", transition_flow)
    yield comparisons.turbulent_below_laminar_row(
        "0.55 l/s: turbulent injection against laminar extraction",
        design_at("0.55 l/s", 18),
        design_at("0.55 l/s", 0),
        "The values are the pressure drops during heat injection at 18 °C and heat extraction at 0 °C.",
    )


def _regimes(plant: gx.Plant, constant: xr.Dataset) -> Iterator[Row]:
    yield comparisons.switching_row("0.8 kg/s: the regime switches", constant)
    doubled = gx.simulate(plant.replace({"operation.mass_flow": 1.6}))
    yield comparisons.always_turbulent_row("1.6 kg/s: the flow", doubled)
    highest = gx.simulate(plant.replace({"borehole.probe": "double U"})).least_reynolds.max()
    row = bounded("0.8 kg/s in a double U: highest Reynolds number", "", "over 2300", highest, low=CRITICAL_REYNOLDS)
    cause = "each pipe of a double U-tube carries half the flow. In a single U-tube, the flow is turbulent in summer."
    yield row.differs(recorded=1514, drift=15, cause=cause)
