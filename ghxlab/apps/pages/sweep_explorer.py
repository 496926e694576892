"""The sweep explorer app."""

from contextlib import suppress

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

import ghxlab as gx
from ghxlab.apps.widgets.frame import Answer, App
from ghxlab.apps.widgets.inputs import groups
from ghxlab.apps.widgets.inputs.app_inputs import option
from ghxlab.apps.widgets.inputs.fluid_inputs import USUAL_CONCENTRATION
from ghxlab.apps.widgets.inputs.key_inputs import Group
from ghxlab.apps.widgets.inputs.sweep_inputs import CONCENTRATION, FLOW, FLUID, NOTHING, SweepAxis
from ghxlab.model.fluids.fluid_names import mixture_names
from ghxlab.model.results.findings import WARNING, all_findings
from ghxlab.plots.variables import MAX_LINES

# Each result, and the sections that a plant needs for it.
RESULTS = {
    "Pressure drop": ("pressure_drop", ""),
    "Pressure drop of the field": ("field_pressure_drop", ""),
    "Hydraulic power": ("hydraulic_power", ""),
    "Pump power": ("pump_power", "a pump"),
    "Pump share": ("pump_share", "a pump and a heat pump"),
    "Lowest Reynolds number": ("reynolds", ""),
    "Return temperature": ("return_temperature", "a heat pump and the ground"),
    "Frost margin": ("frost_margin", "a heat pump and the ground"),
}


class SweepExplorer(App):
    title = "Sweep explorer"
    purpose = "Vary one or two things about a plant, and see one result as lines or as a map."
    figure_description = "The chosen result over what is varied"
    figure_size = (9.6, 5.6)

    def groups(self) -> list[Group]:
        self._first = SweepAxis("Vary", FLOW, steps=40)
        self._second = SweepAxis("And vary", FLUID, steps=6, is_optional=True)
        self._result = option("Show", RESULTS)
        self._kind = option("As", {"lines": "lines", "map": "map"})
        help_text = "Balanced: set anew to the wanted flows at every point."
        self._analysis = option("Valves", {"as they stand": gx.design, "balanced": gx.balance}, help_text)
        sweep = Group("Sweep", [self._analysis, self._result, self._kind, self._first, self._second], is_open=True)
        plant = [
            groups.boreholes(),
            groups.fittings(),
            groups.components(),
            groups.machines(),
            groups.ground(),
        ]
        return [sweep, groups.operation(is_open=False), groups.friction(), *plant, groups.project()]

    def answer(self, plant: gx.Plant, figure: Figure, units: str) -> Answer:
        result = gx.sweep(self._analysis.value, plant, self._values(plant), progress=False)
        name, needs = self._result.value
        if name not in result:
            raise gx.InputError(f"For this result the plant needs {needs}; enter that, or show another result.")
        values = result[name]
        if "borehole" in values.dims:
            values = values.where(values > 0).min("borehole", keep_attrs=True)
        figure.clear()
        ax = figure.add_axes((0.2 if self._has_names_beside(values) else 0.1, 0.13, 0.77, 0.84))
        kind = "map" if values.ndim == 2 and min(values.shape) > MAX_LINES else self._kind.value
        if kind == "map" and values.ndim < 2:
            raise gx.InputError('A map needs two things to vary; choose one under "And vary".')
        gx.plot(values.to_dataset(), name, kind=kind, units=units, ax=ax)
        headlines = {"Lowest": values.min(keep_attrs=True), "Highest": values.max(keep_attrs=True)}
        findings = [*self._remarks(plant, result), *(all_findings(result) or ())]
        return Answer(
            result,
            findings,
            headlines,
            {"Values": gx.table(values.to_dataset(), name, units=units).reset_index()},
        )

    def _values(self, plant: gx.Plant) -> dict[str, object]:
        chosen = {self._first.chosen, self._second.chosen}
        if len(chosen) == 1:
            raise gx.InputError(f'Both lists vary the {chosen.pop()}; choose something else, or "{NOTHING}", in one.')
        fluid = plant.fluid
        if CONCENTRATION in chosen and FLUID not in chosen and (fluid is None or fluid.name not in mixture_names()):
            raise gx.InputError('To vary the concentration, choose a glycol or an alcohol under "Flow and fluid".')
        if FLOW in chosen:
            # The plant itself may be impossible where most of the sweep is not.
            with suppress(gx.InputError):
                self._first.plant_flow = self._second.plant_flow = gx.design(plant)["total_volume_flow"].item() or 1e-3
        stated = fluid.written().get("concentration") if fluid and fluid.name in mixture_names() else None
        concentration = None if CONCENTRATION in chosen else stated or USUAL_CONCENTRATION
        return self._first.values(concentration) | self._second.values(concentration)

    def _has_names_beside(self, values: xr.DataArray) -> bool:
        return "fluid" in values.dims and (values.ndim == 1 or self._kind.value == "map")

    def _remarks(self, plant: gx.Plant, result: xr.Dataset) -> list[gx.Finding]:
        remarks = []
        is_constant = plant.fluid is not None and np.isinf(plant.fluid.temperature_range[1])
        if is_constant and "operation.temperature" in result.dims and "fluid" not in result.dims:
            message = "This fluid has constant properties, so temperature changes nothing; choose another fluid."
            remarks.append(gx.Finding("constant_fluid", WARNING, message))
        if plant.pump is not None and plant.pump.power is not None and self._result.value[0].startswith("pump"):
            message = "The pump's power is a reading at one duty. Give its efficiency to see the power vary."
            remarks.append(gx.Finding("fixed_pump_power", WARNING, message))
        return remarks
