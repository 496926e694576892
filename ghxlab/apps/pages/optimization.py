"""The optimization view, which minimizes the electricity or the life-cycle cost of a plant."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

import ghxlab as gx
from ghxlab.analysis.optimization.choices import CONCENTRATION, DEPTH, VALVE_STRATEGY, default_flow_range
from ghxlab.analysis.optimization.valve_strategies import AS_SET, STRATEGIES
from ghxlab.apps.widgets.answer import (
    SUMMARY,
    SUMMARY_TITLE,
    VALVES,
    Answer,
    Table,
    headline_values,
    valve_table,
)
from ghxlab.apps.widgets.draft import with_default_unit
from ghxlab.apps.widgets.inputs import groups, network_groups, simulation_groups
from ghxlab.apps.widgets.inputs.app_inputs import proposal_button, text_box
from ghxlab.apps.widgets.inputs.arranging import last
from ghxlab.apps.widgets.inputs.fluid_inputs import DEFAULT_CONCENTRATION, with_concentration
from ghxlab.apps.widgets.inputs.key_inputs import Group, Input, TextBox, kind_of
from ghxlab.apps.widgets.inputs.search_inputs import DefaultRange, FreeOptions, FreeRange
from ghxlab.apps.widgets.view import View
from ghxlab.files.project import project_file
from ghxlab.files.result_tables import has_valve_sheet, trade_off_tables
from ghxlab.files.text_summary import single_values
from ghxlab.model.fluids.fluid_names import mixture_names
from ghxlab.model.plant.borehole import pipe_sizes
from ghxlab.model.plant.plant import borefield_of, has_loads
from ghxlab.model.results.finding_codes import NOTE
from ghxlab.model.schema import units as kinds
from ghxlab.plots.trade_off import draw_trade_offs

HEADLINES = {
    "life_cycle_cost": "Life-cycle cost",
    "cost_saving": "Cost saved",
    "total_energy": "Electricity per year",
    "saving_share": "Electricity saved",
}
_VARIABLES_TITLE = "Variables to optimize"
# The arguments of `optimize` that have a box, each with its label, its text at the start and its help text.
_ARGUMENTS = {
    "frost_margin": ("Minimum frost margin (K)", "3", "How far the coldest fluid must stay above its freezing point."),
    "price_per_kwh": ("Electricity price per kWh", "", ""),
    "price_per_metre": (
        "Drilling price per metre",
        "",
        "If you give both prices, the life-cycle cost is minimized instead of the electricity.",
    ),
    "lifetime": ("Lifetime (years)", "20", ""),
    "discount_rate": ("Discount rate per year (%)", "0", ""),
}
_ARGUMENT_KINDS = {"frost_margin": kinds.TEMPERATURE_DIFFERENCE, "discount_rate": kinds.SHARE}
_VALVES_HELP = (
    'With "balanced", each borehole gets its target flow. With "least head", the flows may differ a little from that '
    'to lower the pump head. With "by depth", they are in proportion to the depths.'
)


class Optimization(View):
    """Runs `optimize` on the variables that the user has ticked."""

    title = "Optimization"
    purpose = (
        "Find the flow, fluid, U-tube size, valve settings or depth with the lowest electricity or the lowest cost."
    )
    figure_description = "For each variable, how much the electricity or the cost rises away from the optimum"
    first_example = "school"

    @classmethod
    def suits(cls, plant: gx.Plant) -> bool:
        return has_loads(plant)

    def groups(self) -> list[Group]:
        flow = FreeRange("Flow", _flow_range, "If the plant has a given ΔT, that is varied instead.", is_free=True)
        concentration = FreeRange("Concentration", _concentration_range, "The share of antifreeze by mass.")
        depth = FreeRange("Mean depth", _depth_range, "Without prices, deeper boreholes are nearly always better.")
        self._ranges = [flow, concentration, depth]
        self._fluids = FreeOptions("Type of fluid", ["water", *mixture_names()], mixture_names())
        self._sizes = FreeOptions(
            "U-tube size",
            pipe_sizes(),
            pipe_sizes()[:2],
            "All boreholes get the same size. In a coaxial borehole, it is that of the centre pipe.",
        )
        new_settings = [each for each in STRATEGIES if each != AS_SET]
        self._valves = FreeOptions("Valve settings", STRATEGIES, new_settings, _VALVES_HELP)
        self._argument_boxes = {name: text_box(*texts) for name, texts in _ARGUMENTS.items()}
        use_best = proposal_button(
            self, "Use the best plant", "This replaces your inputs with those of the best plant."
        )
        variables: list[Input] = [flow, self._valves, self._fluids, concentration, self._sizes, depth, use_best]
        valve_temperature = TextBox(
            "operation.temperature",
            "Fluid temperature when the valves are set",
            "If this is empty, the lowest mean fluid temperature of the simulation is used.",
        )
        return [
            Group(_VARIABLES_TITLE, variables, is_open=True),
            Group("Frost margin and prices", list(self._argument_boxes.values())),
            simulation_groups.limits(),
            simulation_groups.loads(simulation_groups.years()),
            groups.operation(valve_temperature, is_open=False, is_steady=False),
            *simulation_groups.rest_of_the_plant(self),
            groups.project(),
            network_groups.borehole_table(self.draft),
            network_groups.pipe_table(),
            last(network_groups.borehole_table(self.draft, with_positions=True, title="Positions of the boreholes")),
        ]

    def answer(self, plant: gx.Plant, units: str) -> Answer:
        best = self.workbench.recent(gx.optimize, plant, self._free(plant), progress=False, **self._arguments())
        result = best.result

        def draw(figure: Figure) -> None:
            rows_of_plots = (len(best.curves) + 1) // 2
            figure.set_figheight(0.8 + 3.8 * rows_of_plots)  # inches
            draw_trade_offs(figure, best, units)

        headlines = {f"Best {result[key].attrs['long_name']}": result[key] for key in best.choices}
        headlines |= headline_values(result, HEADLINES)
        tables = {SUMMARY: Table(SUMMARY_TITLE, single_values(result, units))}
        for number, (title, frame) in enumerate(trade_off_tables(best, units).items()):
            tables[f"trade-off {number}"] = Table(title, frame)
        if has_valve_sheet(result):
            tables[VALVES] = valve_table(result, units)
        findings = [*gx.findings(result), _active_constraints(result)]
        return Answer(result, findings, draw, headlines, tables, optimum=best, proposal=best.plant)

    def extra_downloads(self) -> list[Any]:
        return [
            self.download_button(
                "Save the best plant", "-best.toml", lambda: project_file(self.shown_answer().proposal)
            )
        ]

    def _free(self, plant: gx.Plant) -> dict[str, Any]:
        """Return the ticked variables as the argument `free` of `optimize`."""
        free: dict[str, Any] = {key: bounds for each in self._ranges for key, bounds in each.free(plant).items()}
        free |= self._valves.free(VALVE_STRATEGY) | self._fluids.free("fluid")
        free |= self._sizes.free("boreholes.*.pipe_size" if plant.boreholes else "borehole.pipe_size")
        concentration = plant.fluid.written().get("concentration") if plant.fluid else None
        if "fluid" in free and CONCENTRATION not in free:
            free["fluid"] = with_concentration(free["fluid"], concentration or DEFAULT_CONCENTRATION)
        if not free:
            raise gx.InputError(f"Tick at least one variable under “{_VARIABLES_TITLE}”.")
        return free

    def _arguments(self) -> dict[str, Any]:
        """Return the frost margin and the prices as keyword arguments of `optimize`, without the empty boxes."""
        texts = {
            key: with_default_unit(box.value, _ARGUMENT_KINDS.get(key), "SI")
            for key, box in self._argument_boxes.items()
        }
        return {key: text for key, text in texts.items() if text}


def _active_constraints(result: xr.Dataset) -> gx.Finding:
    """Return a note that names the constraints and bounds which keep the optimum from being better."""
    constraints = result["binding"].item()
    if constraints == "nothing":
        return gx.Finding("binding", NOTE, "No constraint limits this optimum.")
    return gx.Finding("binding", NOTE, f"This optimum is limited by: {constraints}.")


def _flow_range(plant: gx.Plant) -> DefaultRange:
    ((key, bounds),) = default_flow_range(plant).items()
    return DefaultRange(key, kind_of(key) or kinds.NUMBER, bounds)


def _concentration_range(plant: gx.Plant) -> DefaultRange:
    return DefaultRange(CONCENTRATION, kinds.SHARE, (0.1, 0.4))


def _depth_range(plant: gx.Plant) -> DefaultRange:
    """Return about 50 to 150 % of the mean depth, rounded to 10 m and kept between 10 m and 1000 m."""
    depth = float(np.mean(borefield_of(plant).column("depth", 100.0)))
    lower = max(round(depth / 2, -1), 10)
    upper = min(round(1.5 * depth, -1) + 10, 1000)
    return DefaultRange(DEPTH, kinds.LENGTH, (lower, upper))
