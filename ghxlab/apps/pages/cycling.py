"""The app on heat stored in the borehole, under a heat pump that cycles."""

from matplotlib.figure import Figure

import ghxlab as gx
from ghxlab.apps.widgets.frame import Answer
from ghxlab.apps.widgets.inputs import groups
from ghxlab.apps.widgets.inputs import simulation_groups as time_groups
from ghxlab.apps.widgets.inputs.app_inputs import option
from ghxlab.apps.widgets.inputs.key_inputs import Group
from ghxlab.apps.widgets.simulation_frame import SimulatingApp, as_finding, figures
from ghxlab.plots.comparisons import draw_cycles

STORED, STEADY = "boreholes that store heat", "steady boreholes"


class Cycling(SimulatingApp):
    title = "Cycling and stored heat"
    purpose = "See what the heat stored in fluid and grout does for a heat pump that switches on and off."
    figure_description = "Inlet temperature, heat from the ground and room temperature around the coldest hour"
    first_example = "cycling"
    figure_size = (9.6, 6.8)

    def groups(self) -> list[Group]:
        self._sizes = option("Required depth", {"find it": True, "skip it": False})
        return [
            time_groups.room(self, is_open=True),
            time_groups.weather(),
            time_groups.loads(),
            time_groups.heat_pump(),
            time_groups.limits(False, self._sizes),
            time_groups.steps(with_capacity=False),
            groups.operation(is_open=False),
            *time_groups.borefield(),
            groups.project(),
        ]

    def answer(self, plant: gx.Plant, figure: Figure, units: str) -> Answer:
        plants = {label: plant.replace({"simulation.borehole_capacity": label == STORED}) for label in (STORED, STEADY)}
        self.report_progress(0.1, "Simulating")
        runs = {label: gx.simulate(each) for label, each in plants.items()}
        findings, tables = gx.findings(runs[STORED]), {"All figures": figures(runs, units)}
        headlines = {
            "Lowest inlet": runs[STORED]["lowest_outlet_temperature"],
            "If steady": runs[STEADY]["lowest_outlet_temperature"],
        }
        if self._sizes.value and (plant.limits.minimum is not None or plant.limits.maximum is not None):
            self.report_progress(0.4, "Finding the depths")
            with as_finding(findings, "There is no required depth"):
                sized = {label: gx.size(each) for label, each in plants.items()}
                headlines |= {"Required depth": sized[STORED]["depth"], "Depth if steady": sized[STEADY]["depth"]}
                headlines["By ASHRAE"] = sized[STORED]["ashrae_depth"]
                tables["At the required depths"] = figures(sized, units)
        if "coverage" in runs[STORED]:
            headlines["Coverage"] = runs[STORED]["coverage"]
        draw_cycles(figure, runs, plant.limits.minimum if plant.limits.applies_to != "mean fluid" else None, units)
        return Answer(runs[STORED], findings, headlines, tables)
