"""The chapter's second and third question: how the fluid's temperature acts on a pump that runs at constant flow."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import ghxlab as gx
from ghxlab.files.result_tables import last_year
from ghxlab.model.schema.hourly_series import HOURS_IN_A_YEAR
from ghxlab.model.schema.units import significant
from ghxlab.plots.style import BLACK, BLUE, GREY
from ghxlab.studies.ghetool import cases
from ghxlab.studies.ghetool.hourly import seasonal_pressure_drops
from ghxlab.studies.reproduction.case import Case
from ghxlab.studies.reproduction.drawing import legend_below, panels
from ghxlab.studies.rows import kwh, statement

_SHARED = (cases.FLUID, cases.ROUGHNESS, cases.GROUND_TEMPERATURE, cases.U_TUBE, cases.TRANSITION)
SEASON_PARAMETERS = (cases.DOUBLED_FLOW, *_SHARED)
POWER_PARAMETERS = (cases.FLOW, *_SHARED)


def coldest_and_warmest_hour(case: Case) -> pd.DataFrame:
    """Compute each step from the fluid's temperature to the pressure drop, in the coldest and in the warmest hour."""
    result = cases.at_constant_flow(case, SEASON_PARAMETERS)
    year = last_year(result)
    temperatures = year.fluid_temperature.where(year.mass_flow > 0)
    plant = cases.plant_of(case, SEASON_PARAMETERS).replace({"operation.mass_flow": case["flow"]})
    fluid = gx.fluid(case["fluid"])
    columns = {}
    for name, temperature in (("warmest hour", float(temperatures.max())), ("coldest hour", float(temperatures.min()))):
        design = gx.design(plant.replace({"operation.temperature": temperature}))
        hour = case.record(design, f"In the {name}").isel(borehole=0)
        cells = {
            ("mean fluid temperature", "°C"): temperature,
            ("density", "kg/m³"): fluid.density(temperature),
            ("velocity", "m/s"): hour.velocity,
            ("dynamic viscosity", "mPa s"): 1e3 * fluid.viscosity(temperature),
            ("Reynolds number", ""): hour.reynolds,
            ("friction factor", ""): hour.friction_factor,
            ("pressure drop", "kPa"): hour.pressure_drop / 1e3,
        }
        columns[name] = {key: float(value) for key, value in cells.items()}
    table = pd.DataFrame(columns).rename_axis(["quantity", "unit"]).reset_index("unit")
    changes = 100 * (table["coldest hour"] / table["warmest hour"] - 1).drop("mean fluid temperature")
    for quantity in ("dynamic viscosity", "friction factor", "pressure drop"):
        case.state(f"Change of the {quantity}", "%", changes[quantity])
    winter, summer = seasonal_pressure_drops(result)
    found = f"{winter:.1f} against {summer:.1f} kPa"
    case.compare(statement("Mean pressure drop, winter against summer", "higher", found, winter > summer))
    # The change is a text, because the numbers of one row share the row's unit.
    table["change"] = changes.map(lambda change: f"{change:+.1f} %").reindex(table.index, fill_value="")
    return table


def power_over_temperature(case: Case) -> Figure:
    """Draw the pump's power at constant flow over the fluid's temperature, and how often each temperature occurs."""
    result = cases.at_constant_flow(case, POWER_PARAMETERS)
    running = result.isel(time=np.flatnonzero(result.mass_flow > 0))
    temperatures = running.fluid_temperature.values
    order = temperatures.argsort()
    powers = running.pump_power.values[order]
    case.state("Pump energy, hour by hour", "kWh/a", kwh(result.pump_energy))
    case.state("At the lowest power all year", "kWh/a", kwh(powers.min() * result.running_time))
    case.state("At the highest power all year", "kWh/a", kwh(powers.max() * result.running_time))
    found = f"{significant(powers.min(), 3)} to {significant(powers.max(), 3)} W"
    case.compare(statement("Pump power", "depends on the temperature", found, powers.max() > 1.01 * powers.min()))

    figure, (power_axes, hours) = panels(2, sharex=True, height=6.2, height_ratios=(3, 2))
    power_axes.plot(temperatures[order], powers, color=BLUE, linewidth=2.5, label="pump power at constant flow")
    power_axes.axhline(powers.mean(), color=BLACK, linestyle="--", linewidth=1, label="mean of all running hours")
    power_axes.set(ylabel="Electric power of the pump (W)", ylim=(0, 1.1 * powers.max()))
    years = result.sizes["time"] / HOURS_IN_A_YEAR
    edges = np.arange(np.floor(temperatures.min()), temperatures.max() + 0.5, 0.5)
    counts, _ = np.histogram(temperatures, edges)
    hours.bar(edges[:-1] + 0.25, counts / years, width=0.45, color=GREY, label="hours in each step of 0.5 K")
    hours.set(xlabel="Mean fluid temperature (°C)", ylabel="Hours of the mean year")
    legend_below(figure)
    return figure
