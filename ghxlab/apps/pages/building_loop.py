"""The app on one pipe or two."""

from matplotlib.figure import Figure

import ghxlab as gx
from ghxlab.apps.widgets.frame import Answer
from ghxlab.apps.widgets.inputs import groups
from ghxlab.apps.widgets.inputs import simulation_groups as time_groups
from ghxlab.apps.widgets.inputs.entry_tables import Entries
from ghxlab.apps.widgets.inputs.fluid_inputs import fluid_inputs
from ghxlab.apps.widgets.inputs.key_inputs import Box, Group, Input, Select
from ghxlab.apps.widgets.simulation_frame import SimulatingApp, as_finding, figures, further_findings
from ghxlab.model.plant.building_loop import DIRECT, ONE_PIPE, REVERSE, BuildingLoop
from ghxlab.model.schema.units import LENGTH
from ghxlab.plots.comparisons import draw_layouts


class BuildingLoops(SimulatingApp):
    title = "One pipe or two"
    purpose = "Place a building's heat pumps, and compare one pipe with two in direct or reverse return."
    figure_description = "Plan of the heat pumps; electricity, head and flow of the three layouts"
    first_example = "office"
    figure_size = (9.6, 7.0)

    def groups(self) -> list[Group]:
        loop: list[Input] = [
            Select(
                "building_loop.layout", "Layout", "All three are computed; the findings and downloads are this one's."
            ),
            Box("building_loop.unit_flow", "Flow of a unit"),
            Box("building_loop.pressure_gradient", "Pipes lose", "At their full flow."),
            Box("building_loop.minimum_flow", "Least main flow"),
            Box("building_loop.control_band", "Control band", "On one pipe, the flow rises within this of a limit."),
            Select("building_loop.field_loss", "Field loses by its"),
            Box("building_loop.distance_to_field", "Way to the field"),
            Select("building_loop.circulator_class", "Circulators"),
            Box("pump.efficiency", "Main pump's efficiency"),
        ]
        columns = {"name": "Name", "x": "x", "y": "y", "size": "Size"}
        help_text = "In the order of the pipe. Units without loads or a room of their own share the plant's, by size."
        table = Entries("heat_pumps", "unit", columns, {"x": 0.0, "y": 0.0}, help_text)
        return [
            Group("Building loop", loop, is_open=True),
            Group("Table of heat pumps", [table], is_wide=True),
            time_groups.heat_pump(),
            time_groups.room(self),
            time_groups.weather(),
            time_groups.loads(),
            time_groups.limits(),
            time_groups.steps(),
            Group("Fluid", fluid_inputs()),
            *time_groups.borefield(),
            groups.project(),
        ]

    def answer(self, plant: gx.Plant, figure: Figure, units: str) -> Answer:
        if not plant.heat_pumps:
            raise gx.InputError('This plant has no building loop; add units under "Table of heat pumps".')
        chosen, result = (plant.building_loop or BuildingLoop()).layout, gx.simulate(plant)
        if "total_energy" not in result:
            raise gx.InputError("pump.efficiency is missing; the layouts differ in their pumping")
        runs, findings = {}, gx.findings(result)
        for number, layout in enumerate((ONE_PIPE, REVERSE, DIRECT), start=1):
            self.report_progress(number / 4, f"Simulating {layout}")
            with as_finding(findings, f"There is no result for {layout}"):
                runs[layout] = (
                    result if layout == chosen else gx.simulate(plant.replace({"building_loop.layout": layout}))
                )
                findings += further_findings(result, runs[layout], f"With {layout}")
        places = {
            str(name): (float(LENGTH.shown(unit.x, units)), float(LENGTH.shown(unit.y, units)))
            for name, unit in zip(result["heat_pump"].values, plant.heat_pumps, strict=True)
        }
        draw_layouts(figure, runs, places, units)
        headlines = {layout.capitalize(): run["total_energy"] for layout, run in runs.items()}
        headlines |= {"Pumping share": result["pump_share"], "Pipes inside": result["interior_pipe_length"]}
        return Answer(result, findings, headlines, {"All figures": figures(runs, units)})
