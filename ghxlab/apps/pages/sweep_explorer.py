"""The sweep explorer, which plots one result over one or two parameters."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

import ghxlab as gx
from ghxlab.apps.widgets.answer import (
    Answer,
    LateTables,
    Table,
)
from ghxlab.apps.widgets.flow_curves import FALLBACK_FLOW
from ghxlab.apps.widgets.inputs import groups, simulation_groups
from ghxlab.apps.widgets.inputs.app_inputs import dropdown
from ghxlab.apps.widgets.inputs.arranging import picked
from ghxlab.apps.widgets.inputs.fluid_inputs import DEFAULT_CONCENTRATION
from ghxlab.apps.widgets.inputs.key_inputs import Group
from ghxlab.apps.widgets.inputs.sweep_inputs import CONCENTRATION, FLOW, FLUID, NOTHING, PLANT_FLOW, SweepAxis
from ghxlab.apps.widgets.view import View
from ghxlab.model.fluids.fluid_names import mixture_names
from ghxlab.model.results.finding_codes import WARNING
from ghxlab.model.results.findings import all_findings
from ghxlab.plots.style import reused_axes
from ghxlab.plots.variables import MAX_LINES


class Output(NamedTuple):
    """A result that the explorer can plot."""

    variable: str  # its name in the result of `design`
    needs: str = ""  # the parts that a plant must have for it, in words for the error message


RESULTS = {
    "Pressure drop": Output("pressure_drop"),
    "Pressure drop of the field": Output("field_pressure_drop"),
    "Hydraulic power": Output("hydraulic_power"),
    "Electric pump power": Output("pump_power", "a pump"),
    "Pump's share of electricity": Output("pump_share", "a pump and a heat pump"),
    "Minimum Reynolds number": Output("reynolds"),
    "Borehole inlet temperature": Output("return_temperature", "a heat pump and the ground"),
    "Frost margin": Output("frost_margin", "a heat pump and the ground"),
}
_SECOND_LABEL = "Second parameter"


class SweepExplorer(View):
    """Runs `sweep` on `design` or `balance`, and draws the chosen result as lines or as a colour map."""

    title = "Sweep explorer"
    purpose = "Vary one or two parameters of a plant, and see one result as lines or as a colour map."
    figure_description = "The chosen result against the parameters that are varied"
    is_steady = True
    figure_size = (9.6, 5.6)

    def groups(self) -> list[Group]:
        self._first = SweepAxis("First parameter", FLOW, count=40)
        self._second = SweepAxis(_SECOND_LABEL, FLUID, count=6, is_optional=True)
        self._output = dropdown("Result to plot", RESULTS)
        self._kind = dropdown("Type of plot", {"lines": "lines", "colour map": "map"})
        self._analysis = dropdown(
            "Valve settings",
            {"as set": gx.design, "balanced": gx.balance},
            'With "balanced", the valves are set to give the target flows at every point of the sweep.',
        )
        sweep = Group("Sweep", [self._analysis, self._output, self._kind, self._first, self._second], is_open=True)
        roughness = picked(groups.friction(), "hydraulics.roughness")
        return [sweep, groups.operation(*roughness), *simulation_groups.rest_of_a_steady_plant(self.draft)]

    def answer(self, plant: gx.Plant, units: str) -> Answer:
        plant_flow = self._plant_flow(plant)
        result = gx.sweep(self._analysis.value, plant, self._axes(plant, plant_flow), progress=False)
        result.encoding[PLANT_FLOW] = plant_flow
        name, needs = self._output.value
        if name not in result:
            raise gx.InputError(f"This result needs {needs}. Enter the missing values, or plot another result.")
        values = result[name]
        if "borehole" in values.dims:
            values = values.where(values > 0).min("borehole", keep_attrs=True)  # without the closed boreholes
        left_margin = 0.2 if self._has_fluid_names_on_the_left(values) else 0.1
        kind = "map" if values.ndim == 2 and min(values.shape) > MAX_LINES else self._kind.value
        if kind == "map" and values.ndim < 2:
            raise gx.InputError(f"A colour map needs two parameters. Choose one under “{_SECOND_LABEL}”.")

        def draw(figure: Figure) -> None:
            (ax,) = reused_axes(figure, [(left_margin, 0.13, 0.77, 0.84)], purpose=(kind, dict(values.sizes)))
            gx.plot(values.to_dataset(), name, kind=kind, units=units, ax=ax)

        def tables() -> dict[str, Table]:
            return {
                "values": Table("Values in the plot", gx.table(values.to_dataset(), name, units=units).reset_index())
            }

        headlines = {"Minimum": values.min(keep_attrs=True), "Maximum": values.max(keep_attrs=True)}
        findings = [*self._remarks(plant, result), *(all_findings(result) or ())]
        return Answer(result, findings, draw, headlines, LateTables(tables))

    def _plant_flow(self, plant: gx.Plant) -> float:
        """Return the flow in m³/s around which the default range of flows lies."""
        if FLOW in (self._first.chosen, self._second.chosen):
            # The plant as it is may have no result, although most points of the sweep have one.
            with suppress(gx.InputError):
                return float(gx.design(plant)["total_volume_flow"]) or FALLBACK_FLOW
        return FALLBACK_FLOW

    def _axes(self, plant: gx.Plant, plant_flow: float) -> dict[str, object]:
        """Return the values of the chosen parameters, by their keys, as `sweep` takes them."""
        chosen = {self._first.chosen, self._second.chosen}
        if len(chosen) == 1:
            raise gx.InputError(
                f'Both parameters are the {chosen.pop()}. Change one of them, or set the second to "{NOTHING}".'
            )
        mixture = plant.fluid if plant.fluid is not None and plant.fluid.name in mixture_names() else None
        if CONCENTRATION in chosen and FLUID not in chosen and mixture is None:
            raise gx.InputError(
                f"To vary the concentration, choose a glycol or an alcohol under “{groups.FLOW_AND_FLUID}”."
            )
        stated = mixture.written().get("concentration") if mixture else None
        concentration = None if CONCENTRATION in chosen else stated or DEFAULT_CONCENTRATION
        return self._first.values(concentration, plant_flow) | self._second.values(concentration, plant_flow)

    def _has_fluid_names_on_the_left(self, values: xr.DataArray) -> bool:
        return "fluid" in values.dims and (values.ndim == 1 or self._kind.value == "map")

    def _remarks(self, plant: gx.Plant, result: xr.Dataset) -> list[gx.Finding]:
        """Return warnings about inputs that keep the plotted result from changing as it should."""
        remarks = []
        is_constant = plant.fluid is not None and np.isinf(plant.fluid.temperature_range[1])
        if is_constant and "operation.temperature" in result.dims and "fluid" not in result.dims:
            message = "This fluid has constant properties, so the temperature has no effect. Choose another fluid."
            remarks.append(gx.Finding("constant_fluid", WARNING, message))
        plots_the_pump = self._output.value.variable in ("pump_power", "pump_share")
        if plots_the_pump and plant.pump is not None and plant.pump.power is not None:
            message = (
                "The pump's power is a value measured at one operating point, so it stays constant in this sweep. "
                "Give pump.efficiency instead of pump.power to see it vary."
            )
            remarks.append(gx.Finding("fixed_pump_power", WARNING, message))
        return remarks
