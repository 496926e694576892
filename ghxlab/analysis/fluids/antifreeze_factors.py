"""The factors for antifreeze, and the power parameter, for use on their own."""

from typing import Any

import xarray as xr

from ghxlab.analysis.heat_pumps.performance import HeatPumpPerformance
from ghxlab.analysis.results.variables import attributes
from ghxlab.arrays import FloatArray, floats
from ghxlab.model.fluids.fluid import Fluid
from ghxlab.model.fluids.fluid import fluid as fluid_named
from ghxlab.model.plant.heat_pump import Corrections, HeatPump
from ghxlab.model.schema import units
from ghxlab.model.schema.arguments import read_argument, read_numbers
from ghxlab.model.schema.fields import Quantity
from ghxlab.physics.fluids import antifreeze_corrections as corrections


def antifreeze_factors(fluid: Fluid | str, temperature: float | str = 0) -> xr.Dataset:
    """By what a heat pump's head loss, heating capacity and power differ from those with water.

    >>> antifreeze_factors("propylene glycol 25 %").capacity_factor.round(2).item()
    0.95
    """
    own, celsius = fluid_named(fluid), read_argument(Quantity(units.TEMPERATURE), "temperature", temperature)
    own.density(celsius)  # refuses a temperature at which the fluid is not known
    factors = HeatPumpPerformance(HeatPump(), Corrections(), own).factors(celsius, ("head_loss", "capacity", "power"))
    return xr.Dataset({f"{key}_factor": ((), value, attributes(f"{key}_factor")) for key, value in factors.items()})


def power_parameter(volume_flow: Any, diameter: Any) -> FloatArray:
    """Gagné-Boisvert's V³ / D⁵, in gpm³/in⁵ as on his chart.

    >>> power_parameter("9 gpm", "1.25 in").round().item()
    239.0
    """
    flows = read_numbers(Quantity(units.VOLUME_FLOW, 0, 20), "volume_flow", volume_flow)
    return floats(
        corrections.power_parameter(flows, read_numbers(Quantity(units.DIAMETER, 1e-3, 3), "diameter", diameter))
    )
