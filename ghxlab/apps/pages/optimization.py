"""The optimization app."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

import ghxlab as gx
from ghxlab.analysis.optimization.choices import CONCENTRATION, DEPTH, VALVE_STRATEGY, usual_flows
from ghxlab.analysis.optimization.valve_strategies import AS_SET, STRATEGIES
from ghxlab.apps.widgets.background import Background
from ghxlab.apps.widgets.draft import entered
from ghxlab.apps.widgets.frame import Answer, App
from ghxlab.apps.widgets.inputs import groups, network_groups
from ghxlab.apps.widgets.inputs import simulation_groups as time_groups
from ghxlab.apps.widgets.inputs.app_inputs import Action, text_box
from ghxlab.apps.widgets.inputs.fluid_inputs import USUAL_CONCENTRATION
from ghxlab.apps.widgets.inputs.key_inputs import Box, Group, kind_of
from ghxlab.apps.widgets.inputs.search_inputs import FreeOptions, FreeRange, Usual
from ghxlab.files.project import project_file
from ghxlab.files.result_tables import commissioning_sheet, has_valve_sheet, trade_off_tables
from ghxlab.files.text_summary import single_values
from ghxlab.model.fluids.fluid_names import mixture_names
from ghxlab.model.plant.borehole import pipe_sizes
from ghxlab.model.plant.plant import borefield_of
from ghxlab.model.schema import units as kinds
from ghxlab.plots.trade_off import draw_trade_offs

_TERMS = {
    "frost_margin": ("Frost margin (K)", "3", "Of the coldest fluid, above its freezing point."),
    "price_per_kwh": ("Price of a kWh", "", ""),
    "price_per_metre": ("Price of a metre drilled", "", "With both prices, the life-cycle cost is what counts."),
    "lifetime": ("Lifetime (years)", "20", ""),
    "discount_rate": ("Discount rate (%)", "0", ""),
}


class Optimization(App):
    title = "Optimization"
    purpose = "Free the flow, fluid, probe, valves or depth, and find what uses least electricity, or costs least."
    figure_description = "For each choice, how much more it takes away from its best"
    first_example = "oslo-year"

    def groups(self) -> list[Group]:
        self._search = Background("Searching", self.refresh)
        self._ranges = [
            FreeRange("Flow", _flow, is_free=True),
            FreeRange("Concentration", lambda plant: (CONCENTRATION, kinds.SHARE, (0.1, 0.4)), "By mass."),
            FreeRange("Mean depth", _depth, "Without prices, deeper is nearly always better."),
        ]
        self._fluids = FreeOptions("Kind of fluid", ["water", *mixture_names()], mixture_names())
        self._sizes = FreeOptions("Probe size", list(pipe_sizes()), list(pipe_sizes())[:2], "For all boreholes.")
        self._valves = FreeOptions("Valves", STRATEGIES, [each for each in STRATEGIES if each != AS_SET])
        self._terms = {key: text_box(*term) for key, term in _TERMS.items()}
        help_text = '"Previous plant" brings the present one back.'
        keep = Action("Take the best plant", self._take_the_best, help_text, lambda draft: self.current is not None)
        flow, concentration, depth = self._ranges
        return [
            Group("", [self._search], is_wide=True),
            Group("What is free", [flow, self._valves, self._fluids, concentration, self._sizes, depth, keep], True),
            Group("Frost and prices", list(self._terms.values())),
            time_groups.limits(),
            time_groups.loads(False, Box("simulation.years", "Years")),
            groups.operation(is_open=False, over_time=[Box("operation.temperature", "Valves are set at")]),
            *time_groups.rest_of_the_plant(self),
            network_groups.valves(),
            groups.project(),
            network_groups.borehole_table(self.draft),
            network_groups.pipe_table(),
        ]

    def answer(self, plant: gx.Plant, figure: Figure, units: str) -> Answer | None:
        free, terms = self._free(plant), self._arguments()
        best: gx.Optimum | None = self._search.outcome(
            (plant, free, terms), lambda progress: gx.optimize(plant, free, progress=progress, **terms)
        )
        if best is None:
            return None
        result = best.result
        figure.set_figheight(0.8 + 3.8 * ((len(best.curves) + 1) // 2))
        draw_trade_offs(figure, best, units)
        headlines = {f"Best {result[key].attrs['long_name']}": result[key] for key in best.choices}
        if "life_cycle_cost" in result:
            headlines |= {"Life-cycle cost": result["life_cycle_cost"], "Cost saved": result["cost_saving"]}
        headlines |= {"Electricity a year": result["total_energy"], "Saved": result["saving_share"]}
        bound = gx.Finding("binding", "note", f"What binds this optimum: {result['binding'].item()}.")
        tables = {"All figures": single_values(result, units)}
        tables |= trade_off_tables(best, units)
        if has_valve_sheet(result):
            tables["Valve settings"] = commissioning_sheet(result, units).iloc[:, :7]
        return Answer(result, [*gx.findings(result), bound], headlines, tables, best)

    def own_downloads(self) -> list[Any]:
        return [self.download_button("Save the best plant", "-best.toml", lambda: project_file(self._best()))]

    def _free(self, plant: gx.Plant) -> dict[str, Any]:
        free: dict[str, Any] = {key: ends for each in self._ranges for key, ends in each.free(plant).items()}
        free |= self._valves.free(VALVE_STRATEGY) | self._fluids.free("fluid")
        free |= self._sizes.free("boreholes.*.pipe_size" if plant.boreholes else "borehole.pipe_size")
        own = plant.fluid.written().get("concentration") if plant.fluid else None
        if "fluid" in free and CONCENTRATION not in free:
            free["fluid"] = [
                name if name == "water" else f"{name} {own or USUAL_CONCENTRATION}" for name in free["fluid"]
            ]
        if not free:
            raise gx.InputError('Tick at least one thing under "What is free".')
        return free

    def _arguments(self) -> dict[str, Any]:
        units = {"frost_margin": kinds.TEMPERATURE_DIFFERENCE, "discount_rate": kinds.SHARE}
        texts = {key: entered(box.value, units.get(key), "SI") for key, box in self._terms.items()}
        return {key: text for key, text in texts.items() if text}

    def _best(self) -> gx.Plant:
        best = self.shown_answer().optimum
        assert best is not None
        return best.plant

    def _take_the_best(self) -> None:
        best = self._best()
        self.draft.remember()
        self.draft.open(best)


def _flow(plant: gx.Plant) -> Usual:
    ((key, ends),) = usual_flows(plant).items()
    return key, kind_of(key) or kinds.NUMBER, ends


def _depth(plant: gx.Plant) -> Usual:
    depth = float(np.mean(borefield_of(plant).column("depth", 100.0)))
    return DEPTH, kinds.LENGTH, (max(round(depth / 2, -1), 10), min(round(1.5 * depth, -1) + 10, 1000))
