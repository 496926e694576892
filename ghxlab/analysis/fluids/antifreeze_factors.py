"""The public functions for the antifreeze correction factors and the power parameter of Gagné-Boisvert (2017)."""

from typing import Any

import xarray as xr

from ghxlab.analysis.heat_pumps.performance import HeatPumpPerformance
from ghxlab.analysis.results.variables import attributes
from ghxlab.arrays import FloatArray, floats
from ghxlab.model.fluids.fluid import Fluid
from ghxlab.model.fluids.fluid import fluid as read_fluid
from ghxlab.model.plant.heat_pump import Corrections, HeatPump
from ghxlab.model.schema import units
from ghxlab.model.schema.arguments import read_argument, read_numbers
from ghxlab.model.schema.fields import Quantity
from ghxlab.physics.fluids import antifreeze_corrections

# The result variable for each key of `[corrections]`.
_FACTOR_VARIABLES = {"head_loss": "head_loss_factor", "capacity": "capacity_factor", "power": "power_factor"}


def antifreeze_factors(fluid: Fluid | str, temperature: float | str = 0) -> xr.Dataset:
    """Return the factors that correct a heat pump's ratings with water for an antifreeze mixture.

    Each factor is the value with this fluid divided by the value with water (Gagné-Boisvert 2017, chapter 6). To
    apply the factors to a plant, switch them on in its `[corrections]`.

    Parameters
    ----------
    fluid : Fluid or str
        The fluid, or its name, such as "propylene glycol 25 %".
    temperature : float or str, default 0
        The temperature of the fluid, in °C or as a text with its unit.

    Returns
    -------
    xarray.Dataset
        Three numbers without a unit:

        - `head_loss_factor`: for the pressure drop of the heat pump's heat exchanger.
        - `capacity_factor`: for the heating capacity.
        - `power_factor`: for the electric power.

    Examples
    --------
    >>> import ghxlab as gx
    >>> gx.antifreeze_factors("propylene glycol 25 %").capacity_factor.round(2).item()
    0.95
    """
    mixture = read_fluid(fluid)
    celsius = read_argument(Quantity(units.TEMPERATURE), "temperature", temperature)
    mixture.density(celsius)  # raises an error if the fluid's properties are not known at this temperature
    factors = HeatPumpPerformance(HeatPump(), Corrections(), mixture).factors(celsius, tuple(_FACTOR_VARIABLES))
    return xr.Dataset({name: ((), factors[key], attributes(name)) for key, name in _FACTOR_VARIABLES.items()})


def power_parameter(volume_flow: Any, diameter: Any) -> FloatArray:
    """Return the power parameter V³ / D⁵ of a pipe with the flow V and the inner diameter D.

    At a given friction factor, the hydraulic power per length of pipe is proportional to this parameter
    (Gagné-Boisvert 2017, eq. 6.3).

    Parameters
    ----------
    volume_flow : float, str or array_like
        The flow V, in m³/s or as a text with its unit.
    diameter : float, str or array_like
        The inner diameter D, in m or as a text with its unit.

    Returns
    -------
    numpy.ndarray
        The parameter in gpm³/in⁵. This is not an SI unit, but it is the unit of the chart in the publication.

    Examples
    --------
    >>> import ghxlab as gx
    >>> gx.power_parameter("9 gpm", "1.25 in").round().item()
    239.0
    """
    flows = read_numbers(Quantity(units.VOLUME_FLOW, 0, 20), "volume_flow", volume_flow)
    diameters = read_numbers(Quantity(units.DIAMETER, 1e-3, 3), "diameter", diameter)
    return floats(antifreeze_corrections.power_parameter(flows, diameters))
