"""The simulation app."""

import xarray as xr
from matplotlib.figure import Figure

import ghxlab as gx
from ghxlab.analysis.sizing.size import at_depth
from ghxlab.apps.widgets.draft import Draft
from ghxlab.apps.widgets.frame import Answer
from ghxlab.apps.widgets.inputs import groups, network_groups
from ghxlab.apps.widgets.inputs import simulation_groups as time_groups
from ghxlab.apps.widgets.inputs.app_inputs import Action, option, text_box
from ghxlab.apps.widgets.inputs.key_inputs import Box, Group, Remark
from ghxlab.apps.widgets.simulation_frame import SimulatingApp, as_finding, figures, further_findings
from ghxlab.errors import prefixed
from ghxlab.plots.years import draw_years

HEADLINES = {
    "lowest_temperature": "Lowest mean fluid",
    "highest_temperature": "Highest",
    "critical_pressure_drop": "Critical pressure drop",
    "pump_energy": "Pump energy a year",
    "pump_share": "Pump share",
}
_DEPTH, _MEAN_DEPTH = "Required depth", "Required mean depth"


class Simulation(SimulatingApp):
    title = "Simulation and sizing"
    purpose = "Open your loads, and see temperatures, flow regime, pressure drop and pump energy over the years."
    figure_description = "Fluid temperature over the years; load, regime, pressure drop and pump energy in the last"
    first_example = "house"
    figure_size = (9.6, 7.6)

    def groups(self) -> list[Group]:
        self._spread = text_box("Compare with ΔT", "4 K")
        self._least = text_box(
            "and least flow",
            "30 %",
            "A constant flow is set against this variable one; a variable flow against its largest, held constant.",
        )
        self._sizes = option("Required depth", {"find it": True, "skip it": False}, "A large field is quicker without.")
        flow = groups.operation(is_open=False, over_time=[Remark(_series), self._spread, self._least])
        help_text = 'Unequal boreholes keep their proportions. "Previous plant" brings the present one back.'
        take = Action(
            "Take the required depth", self._take_the_depth, help_text, lambda _: bool(self._required_depth())
        )
        return [
            time_groups.loads(True, Box("simulation.years", "Years")),
            time_groups.limits(True, self._sizes, take),
            flow,
            *time_groups.rest_of_the_plant(self),
            groups.project(),
            network_groups.borehole_table(self.draft, with_positions=True),
        ]

    def answer(self, plant: gx.Plant, figure: Figure, units: str) -> Answer:
        self.report_progress(0.05, "Simulating the plant")
        result = gx.simulate(plant)
        is_variable = plant.operation.delta_t is not None or bool(_has_series(plant))
        own, other = ("variable flow", "constant flow")[:: 1 if is_variable else -1]
        runs, remarks = {f"{own} (this plant)": result}, list[gx.Finding]()
        titles: dict[str, str] = {}
        headlines = {label: result[name] for name, label in HEADLINES.items() if name in result}

        if not plant.heat_pumps:
            self.report_progress(0.25, f"Simulating {other}")
            runs[other] = gx.simulate(self._counterpart(plant, result, is_variable))
            remarks += further_findings(result, runs[other], f"With {other}")
            compared = "the largest" if is_variable else f"ΔT of {self._spread.value}, at least {self._least.value}"
            titles[other] = f"{other}: {compared}"
            if "pump_energy" in result:
                headlines[f"With {other}"] = runs[other]["pump_energy"]
        else:
            runs = {"this plant": result}
        tables = {"All figures": figures(runs, units).rename(columns=titles)}

        limits = [limit for limit in (plant.limits.minimum, plant.limits.maximum) if limit is not None]
        if limits and self._sizes.value:
            self.report_progress(0.45, "Finding the depth")
            with as_finding(remarks, "There is no required depth"):
                sized = gx.size(plant)
                is_unequal = len(set(sized["borehole_depth"].values)) > 1
                headlines[_MEAN_DEPTH if is_unequal else _DEPTH] = sized["depth"]
                tables["At the required depth"] = figures({"value": sized}, units)
                if is_unequal:
                    tables["Required depths"] = gx.table(sized, ["borehole_depth"], units=units).reset_index()
                remarks += further_findings(result, sized, "At the required depth")
        self.report_progress(0.9, "Drawing")
        draw_years(figure, runs, limits, units)
        return Answer(result, [*gx.findings(result), *remarks], headlines, tables)

    def _required_depth(self) -> float | None:
        shown = self.current.headlines if self.current else {}
        return next((shown[label].item() for label in (_DEPTH, _MEAN_DEPTH) if label in shown), None)

    def _take_the_depth(self) -> None:
        if depth := self._required_depth():
            self.draft.remember()
            self.draft.open(at_depth(self.draft.checked(), depth))

    def _counterpart(self, plant: gx.Plant, result: xr.Dataset, is_variable: bool) -> gx.Plant:
        if is_variable:
            return plant.replace({"operation.mass_flow": result["largest_mass_flow"], "operation.minimum_flow": None})
        try:
            return plant.replace({"operation.delta_t": self._spread.value, "operation.minimum_flow": self._least.value})
        except gx.InputError as error:
            raise prefixed(error, "The flow to compare with: ") from None


def _has_series(plant: gx.Plant) -> bool:
    return bool(plant.operation.mass_flow_series or plant.operation.volume_flow_series)


def _series(draft: Draft) -> str:
    return "This plant's flow is an hourly series; a flow entered here takes its place." * _has_series(draft.plant)
