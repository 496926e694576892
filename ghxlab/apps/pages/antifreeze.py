"""The antifreeze app."""

import re
from collections.abc import Callable
from math import prod

import ipywidgets as widgets
import numpy as np
import xarray as xr
from matplotlib.figure import Figure

import ghxlab as gx
from ghxlab.apps.widgets.frame import Answer, App
from ghxlab.apps.widgets.inputs import groups
from ghxlab.apps.widgets.inputs import simulation_groups as time_groups
from ghxlab.apps.widgets.inputs.app_inputs import Own, text_box
from ghxlab.apps.widgets.inputs.key_inputs import Group
from ghxlab.model.fluids.fluid_names import mixture_names
from ghxlab.model.results.findings import DANGER, NOTE, WARNING
from ghxlab.model.schema import units as kinds
from ghxlab.model.schema.arguments import read_argument
from ghxlab.model.schema.fields import Quantity
from ghxlab.plots.comparisons import draw_fluids
from ghxlab.size_limits import MAX_RUNS_OF_AN_APP

COLUMNS = ["total_energy", "pump_energy", "frost_margin", "critical_pressure_drop", "lowest_outlet_temperature"]


class Antifreeze(App):
    title = "Antifreeze"
    purpose = "Which fluid, what concentration and what flow take the least electricity, and still do not freeze?"
    figure_description = "Electricity, frost margin and pressure drop over the flow, with a line for each fluid"
    first_example = "three-ton"
    figure_size = (9.6, 7.0)

    def groups(self) -> list[Group]:
        self._fluids = {name: Own(widgets.Checkbox(True, description=name)) for name in mixture_names()}
        self._shares = text_box("Concentrations (%)", "15; 30", "By mass; part them with semicolons.")
        self._flows = text_box("Flows (% of the plant's)", "40; 55; 75; 100")
        self._margin = text_box(
            "Least frost margin", "5 K", "Of the coldest fluid. The evaporator's wall is colder still."
        )
        return [
            Group("Candidates", [*self._fluids.values(), self._shares, self._flows, self._margin], is_open=True),
            groups.operation(is_open=False),
            time_groups.heat_pump(),
            time_groups.room(self),
            time_groups.weather(),
            time_groups.loads(),
            time_groups.steps(),
            *time_groups.borefield(),
            *time_groups.hydraulics(),
            groups.project(),
        ]

    def answer(self, plant: gx.Plant, figure: Figure, units: str) -> Answer:
        margin = read_argument(Quantity(kinds.TEMPERATURE_DIFFERENCE, 0, 50), "The frost margin", self._margin.value)
        own = gx.simulate(plant)
        if "total_energy" not in own:
            raise gx.InputError("To weigh the pump against the heat pump, give the pump's efficiency and the COP.")
        axes = self._axes(plant, own)
        count = prod(map(len, axes.values()))
        if not 0 < count <= MAX_RUNS_OF_AN_APP:
            raise gx.InputError(f"These candidates make {count} simulations; choose from 1 to {MAX_RUNS_OF_AN_APP}.")
        swept = gx.sweep(self._counting(count), plant, axes, progress=False)
        draw_fluids(figure, swept, "total_energy", margin, units)
        ranked = gx.table(swept, COLUMNS, units=units).reset_index()
        tables = {"All candidates, the thriftiest first": ranked.sort_values(ranked.columns[2])}
        safe = swept["total_energy"].where(swept["frost_margin"] >= margin)
        if safe.isnull().all():
            finding = gx.Finding("frost", DANGER, "No candidate keeps the frost margin; try more antifreeze or flow.")
            return Answer(swept, [finding], {"This plant": own["total_energy"]}, tables)
        best = swept.isel(safe.argmin(...))
        fluid_key, flow_key = axes
        headlines = {
            "Best fluid": best[fluid_key],
            "Best flow": best[flow_key],
            "Electricity a year": best["total_energy"],
            "This plant": own["total_energy"],
            "Frost margin": best["frost_margin"],
        }
        return Answer(swept, [*gx.findings(best), *_remarks(plant, swept, best, flow_key)], headlines, tables)

    def _axes(self, plant: gx.Plant, own: xr.Dataset) -> dict[str, list[object]]:
        names = [name for name, box in self._fluids.items() if box.value]
        fluids: list[object] = [f"{name} {share:g} %" for name in names for share in _percents(self._shares.value, 60)]
        shares = np.array(_percents(self._flows.value, 1000)) / 100
        if plant.building_loop is not None and plant.building_loop.unit_flow is not None:
            return {"fluid": fluids, "building_loop.unit_flow": list(shares * plant.building_loop.unit_flow)}
        if plant.operation.delta_t is not None:
            return {"fluid": fluids, "operation.delta_t": list(plant.operation.delta_t / shares)}
        return {"fluid": fluids, "operation.volume_flow": list(shares * own["total_volume_flow"].max().item())}

    def _counting(self, count: int) -> Callable[[gx.Plant], xr.Dataset]:
        done = iter(range(count))

        def run(plant: gx.Plant) -> xr.Dataset:
            self.report_progress(next(done) / count, f"Simulating {plant.fluid}")
            return gx.simulate(plant).drop_dims(["time", "heat_pump"], errors="ignore")

        return run


def _percents(text: str, most: float) -> list[float]:
    parts = [each for each in re.split(r";|, |\s+", text.replace("%", " ")) if each]
    return sorted({read_argument(Quantity(kinds.NUMBER, 1, most), "A percentage", each) for each in parts})


def _remarks(plant: gx.Plant, swept: xr.Dataset, best: xr.Dataset, flow_key: str) -> list[gx.Finding]:
    remarks = [gx.Finding("flow", NOTE, "The COP follows the inlet alone. Keep to the maker's least flow.")]
    if best[flow_key].item() in (swept[flow_key].min().item(), swept[flow_key].max().item()):
        remarks.append(gx.Finding("edge", NOTE, "The best flow is at an end of those tried; one beyond may be better."))
    if plant.heat_pump is not None and not plant.heat_pump.varies("cop"):
        remarks.append(
            gx.Finding("constant_cop", WARNING, "The COP is constant, so colder fluid seems to cost nothing.")
        )
    if "anol" in best["fluid"].item():
        remarks.append(
            gx.Finding("safety", NOTE, "Alcohols burn, and methanol is toxic; check what your authority allows.")
        )
    return remarks
