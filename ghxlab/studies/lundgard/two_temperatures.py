"""An open question of Lundgård (2022): the pressure drop when the return is warmer than the supply.

The supply half of each circuit runs from the plant to the bottom of the borehole, and the return half from there back
to the plant. The halves have the same pipes, half of the fittings each, and the same mass flow. The balancing valve is
in the return.
"""

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

import ghxlab as gx
from ghxlab.plots.style import BLUE, GREY, VERMILLION
from ghxlab.studies.lundgard.cases import (
    COMMISSIONED,
    RETURN_TEMPERATURE,
    commissioned_flows,
    flow_scale,
    plant_of,
    with_flows,
)
from ghxlab.studies.lundgard.circuits import pipe_drops, single_circuits
from ghxlab.studies.lundgard.comparisons import FIELD_PRESSURE_DROPS, pressure_row
from ghxlab.studies.reproduction.case import Case
from ghxlab.studies.reproduction.drawing import legend_below, mark_published, panels
from ghxlab.studies.rows import bounded

_ESTIMATE = (175, 181)  # kPa; section 5.2.3 expects the result in this range for a return of up to 4 °C


def _at_same_mass_flow(case: Case, plant: gx.Plant, temperature: float) -> tuple[gx.Plant, xr.Dataset]:
    """Return the plant and its balanced field with all the fluid at one temperature, at the supply's mass flows."""
    changed = plant.replace({"operation.temperature": temperature})
    fluid = gx.fluid(case["fluid"])
    expansion = float(fluid.density(case["temperature"]) / fluid.density(temperature))
    changed = with_flows(changed, commissioned_flows() * flow_scale(case) * expansion)
    return changed, case.record(gx.balance(changed), f"At {temperature:g} °C")


def supply_and_return(case: Case) -> Figure:
    """Draw the field's pressure drop against the return temperature, at one supply temperature."""
    plant = plant_of(case)
    supply = case.record(gx.balance(plant), "Supply")
    chosen = case[RETURN_TEMPERATURE.name]
    lowest = max(RETURN_TEMPERATURE.minimum, float(gx.fluid(case["fluid"]).temperature_range[0]))
    temperatures = sorted({*np.arange(lowest, RETURN_TEMPERATURE.maximum + 1).tolist(), chosen})
    mixed, uniform = {}, {}
    for temperature in temperatures:
        warm_plant, returning = _at_same_mass_flow(case, plant, temperature)
        open_valve = single_circuits(case, warm_plant, returning).valve_loss.values
        circuits = (pipe_drops(supply) + pipe_drops(returning)) / 2 + open_valve
        mixed[temperature] = circuits.max().item() / 1000  # balancing throttles all others to the index circuit
        uniform[temperature] = returning.field_pressure_drop.item() / 1000
    at_supply = supply.field_pressure_drop.item() / 1000

    figure, (ax,) = panels()
    ax.axhline(at_supply, color=GREY, linestyle="--", linewidth=2, label="all at the supply temperature")
    ax.plot(
        temperatures, list(uniform.values()), ":", color=VERMILLION, linewidth=2, label="all at the return temperature"
    )
    ax.plot(temperatures, list(mixed.values()), color=BLUE, linewidth=2, label="each half at its own temperature")
    ax.plot(chosen, mixed[chosen], "o", color=BLUE, label="chosen return temperature")
    mark_published(ax, [0], [FIELD_PRESSURE_DROPS[COMMISSIONED] / 1000], label="published, all at 0 °C")
    ax.set(xlabel="Return temperature, from the boreholes (°C)", ylabel="Pressure drop of the field (kPa)")
    legend_below(figure)

    low, high = _ESTIMATE
    case.compare(bounded("With two temperatures", "kPa", f"{low} to {high}", mixed[chosen], low=low, high=high))
    case.compare(pressure_row("With one temperature", FIELD_PRESSURE_DROPS[COMMISSIONED], 1000 * at_supply))
    case.state("Change", "%", 100 * (mixed[chosen] / at_supply - 1))
    return figure
