"""The antifreeze view, which compares fluids, concentrations and flows."""

import re
from math import prod

import ipywidgets as widgets
import numpy as np
import xarray as xr
from matplotlib.figure import Figure

import ghxlab as gx
from ghxlab.analysis.results.progress import portion
from ghxlab.apps.widgets.answer import (
    Answer,
    Table,
)
from ghxlab.apps.widgets.inputs import added_load_groups, groups, simulation_groups
from ghxlab.apps.widgets.inputs.app_inputs import FROST_MARGIN, AppOption, QuantityOption, proposal_button, text_box
from ghxlab.apps.widgets.inputs.key_inputs import Group, Input, ticked_names
from ghxlab.apps.widgets.view import View
from ghxlab.model.fluids.fluid_names import mixture_names
from ghxlab.model.plant.plant import has_loads
from ghxlab.model.results.finding_codes import DANGER, NOTE, WARNING
from ghxlab.model.schema import units as kinds
from ghxlab.model.schema.arguments import read_argument
from ghxlab.model.schema.fields import Quantity
from ghxlab.plots.comparisons import draw_fluids
from ghxlab.size_limits import MAX_ANTIFREEZE_CANDIDATES

_TABLE_VARIABLES = [
    "total_energy",
    "pump_energy",
    "frost_margin",
    "critical_pressure_drop",
    "lowest_outlet_temperature",
]
_ALCOHOLS = ("ethanol", "methanol")
_TOXIC = "methanol"  # it is compared only if the user ticks it
_MAX_CONCENTRATION = 60  # % by mass; the property data end here
_MAX_FLOW = 1000  # % of the plant's flow
_ROUNDING = 1e-6  # a candidate may be the present plant itself


class Antifreeze(View):
    """Simulates each fluid and flow. Of those that keep the frost margin, it picks the one of lowest electricity."""

    title = "Antifreeze"
    purpose = "Find the fluid, concentration and flow that use the least electricity and do not freeze."
    figure_description = "Electricity, frost margin and pressure drop against the flow, with one line for each fluid"
    first_example = "school"
    figure_size = (9.6, 7.0)

    @classmethod
    def suits(cls, plant: gx.Plant) -> bool:
        return has_loads(plant)

    def groups(self) -> list[Group]:
        self._fluids = {name: AppOption(widgets.Checkbox(name != _TOXIC, description=name)) for name in mixture_names()}
        self._concentrations = text_box(
            "Concentrations (%)", "25; 40", "The shares of antifreeze by mass. Separate the values with semicolons."
        )
        self._flows = text_box("Flows (% of the plant's flow)", "45; 65; 85; 100")
        self._margin = QuantityOption(
            "Minimum frost margin",
            "5 K",
            FROST_MARGIN,
            "How far the coldest fluid must stay above its freezing point. The evaporator's wall is even colder.",
        )
        use_best = proposal_button(
            self, "Use the best candidate", "This replaces your fluid and your flow with those of the best candidate."
        )
        candidates: list[Input] = [*self._fluids.values(), self._concentrations, self._flows, self._margin, use_best]
        return [
            Group("Candidates to compare", candidates, is_open=True),
            groups.operation(is_open=False, is_steady=False),
            simulation_groups.heat_pump(),
            simulation_groups.building_zone(self),
            simulation_groups.weather(),
            simulation_groups.loads(),
            simulation_groups.time_steps(),
            *simulation_groups.borefield(),
            *simulation_groups.hydraulics(),
            *added_load_groups.groups(),
            groups.project(),
            *simulation_groups.tables(self.draft),
        ]

    def answer(self, plant: gx.Plant, units: str) -> Answer:
        margin = read_argument(FROST_MARGIN[0], "The frost margin", self._margin.value)
        with portion(0, 0.1):
            present = self.workbench.recent(gx.simulate, plant)
        if "total_energy" not in present:
            raise gx.InputError(
                "To compare the total electricity, give both the pump's efficiency and the heat pump's COP."
            )
        axes = self._axes(plant, present)
        count = prod(map(len, axes.values()))
        if not 0 < count <= MAX_ANTIFREEZE_CANDIDATES:
            raise gx.InputError(
                f"These fluids, concentrations and flows make {count} candidates. "
                f"Choose them so that there are from 1 to {MAX_ANTIFREEZE_CANDIDATES}."
            )
        with portion(0.1, 1):
            swept = self.workbench.recent(gx.sweep, _simulation_without_series, plant, axes, progress=False)

        def draw(figure: Figure) -> None:
            draw_fluids(figure, swept, "total_energy", margin, units)

        tables = {"candidates": _ranking(swept, units)}
        present_headline = {"Electricity per year, present plant": present["total_energy"]}
        energy_if_safe = swept["total_energy"].where(swept["frost_margin"] >= margin)
        if energy_if_safe.isnull().all():
            message = "No candidate keeps the minimum frost margin. Try a higher concentration or a higher flow."
            return Answer(swept, [gx.Finding("frost", DANGER, message)], draw, present_headline, tables)
        best = swept.isel(energy_if_safe.argmin(...))
        fluid_key, flow_key = axes
        headlines = {
            "Best fluid": best[fluid_key],
            "Best flow": best[flow_key],
            "Electricity per year, best candidate": best["total_energy"],
            **present_headline,
            "Frost margin, best candidate": best["frost_margin"],
        }
        findings = [*gx.findings(best), *_remarks(plant, swept, best, flow_key)]
        if present["frost_margin"] >= margin and present["total_energy"] < best["total_energy"] * (1 - _ROUNDING):
            message = "The present plant keeps the frost margin too, and uses less electricity than the best candidate."
            findings.append(gx.Finding("present_plant", NOTE, message))
        proposal = plant.replace({key: best[key].item() for key in axes})
        return Answer(swept, findings, draw, headlines, tables, proposal=proposal)

    def _axes(self, plant: gx.Plant, present: xr.Dataset) -> dict[str, list[object]]:
        """Return the fluids and the flows to sweep. The flow is varied through the key with which the plant sets it."""
        fluids: list[object] = [
            f"{name} {concentration:g} %"
            for name in ticked_names(self._fluids)
            for concentration in _percentages(self._concentrations.value, _MAX_CONCENTRATION)
        ]
        shares = np.array(_percentages(self._flows.value, _MAX_FLOW)) / 100
        if plant.building_loop is not None and plant.building_loop.unit_flow is not None:
            return {"fluid": fluids, "building_loop.unit_flow": list(shares * plant.building_loop.unit_flow)}
        if plant.operation.delta_t is not None:
            return {"fluid": fluids, "operation.delta_t": list(plant.operation.delta_t / shares)}
        return {"fluid": fluids, "operation.volume_flow": list(shares * present["total_volume_flow"].max().item())}


def _simulation_without_series(plant: gx.Plant) -> xr.Dataset:
    return gx.simulate(plant).drop_dims(["time", "heat_pump"], errors="ignore")


def _percentages(text: str, maximum: float) -> list[float]:
    """Read a list such as "15; 22,5 %" as sorted numbers from 1 to `maximum`, without repetitions."""
    parts = [each for each in re.split(r";|, |\s+", text.replace("%", " ")) if each]
    return sorted({read_argument(Quantity(kinds.NUMBER, 1, maximum), "A percentage", each) for each in parts})


def _ranking(swept: xr.Dataset, units: str) -> Table:
    rows = gx.table(swept, _TABLE_VARIABLES, units=units).reset_index()
    (energy_column,) = gx.table(swept, "total_energy", units=units).columns
    return Table("All candidates, with the lowest electricity first", rows.sort_values(energy_column))


def _remarks(plant: gx.Plant, swept: xr.Dataset, best: xr.Dataset, flow_key: str) -> list[gx.Finding]:
    """Return the findings about the comparison itself, and about the safety of the best fluid."""
    message = "Do not go below the minimum flow that the heat pump's manufacturer gives."
    if plant.heat_pump is None or plant.heat_pump.flow_sensitivity is None:
        message = (
            "Unless you give heat_pump.flow_sensitivity, the COP depends only on the inlet temperature, and not on the "
            f"flow. {message}"
        )
    remarks = [gx.Finding("flow", NOTE, message)]
    if best[flow_key].item() in (swept[flow_key].min().item(), swept[flow_key].max().item()):
        message = "The best flow is the lowest or the highest that was tried. A flow beyond it may be even better."
        remarks.append(gx.Finding("edge", NOTE, message))
    if plant.heat_pump is not None and not plant.heat_pump.varies("cop"):
        message = (
            "The COP is constant, so a colder fluid does not raise the heat pump's electricity in this comparison. "
            "Give heat_pump.cop_slope or the manufacturer's table."
        )
        remarks.append(gx.Finding("constant_cop", WARNING, message))
    if best["fluid"].item().startswith(_ALCOHOLS):
        message = "Alcohols are flammable, and methanol is toxic. Check which fluids your local authority allows."
        remarks.append(gx.Finding("safety", NOTE, message))
    return remarks
