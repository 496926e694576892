"""The heat network app."""

import ipywidgets as widgets
import xarray as xr
from matplotlib.figure import Figure

import ghxlab as gx
from ghxlab.apps.widgets.frame import Answer, App, all_figures
from ghxlab.apps.widgets.inputs import groups
from ghxlab.apps.widgets.inputs.app_inputs import Own
from ghxlab.apps.widgets.inputs.district_groups import pipe_group, surroundings_group
from ghxlab.apps.widgets.inputs.entry_tables import Entries
from ghxlab.apps.widgets.inputs.fluid_inputs import fluid_inputs
from ghxlab.apps.widgets.inputs.key_inputs import Box, Group, Input, Select, choose
from ghxlab.plots.district import draw_district

HEADLINES = {
    "heat_lost": "Heat lost",
    "loss_share": "of that supplied",
    "highest_pressure_drop": "Highest pressure drop",
    "worst_consumer": "Worst consumer",
    "lowest_supply_temperature": "Coolest supply",
}


class HeatNetwork(App):
    title = "Heat network"
    purpose = "Enter pipes and consumers, and follow temperature and pressure through the network and through time."
    figure_description = "The network coloured by temperature; temperature and pressure on the way to one consumer"
    model = gx.District
    first_example = "reininghaus"
    figure_size = (9.6, 7.8)

    def groups(self) -> list[Group]:
        self._known: tuple[gx.District, xr.Dataset] | None = None
        self._slider = widgets.IntSlider(0, 0, 0, description="Step in time", continuous_update=False)
        self._consumer = widgets.Dropdown(description="The way to")
        run: list[Input] = [
            Box("source.supply_temperature", "Supply", "Series come with a project file and its tables."),
            Box("consumer.return_temperature", "Return"),
            Box("consumer.delta_t", "or spread"),
            Box("consumer.bypass_flow", "Bypass flow", "Passes each consumer uncooled, and keeps its pipe warm."),
            Box("consumer.pressure_difference", "Each consumer needs"),
            Box("source.load", "Load to be shared"),
            Box("source.pump_efficiency", "Pump efficiency"),
            Select("simulation.pipe_model", "Pipe model"),
            Box("simulation.duration", "Duration"),
            Box("simulation.step", "Step"),
        ]
        pipes = {"name": "Name", "from": "From", "to": "To", "length": "Length", "size": "Size"}
        pipes |= {"inner_diameter": "or inside", "outer_diameter": "outside", "casing_diameter": "casing"}
        pipes |= {"insulation_thickness": "or insulation", "roughness": "Roughness"}
        consumers = {"name": "Name", "node": "Node", "load": "Load", "share": "or share", "height": "Height"}
        consumers |= {"bypass_flow": "Bypass"}
        new_pipe = {"from": "plant", "to": "{name}", "length": 100.0, "size": "DN 50"}
        return [
            Group("View", [Own(self._slider), Own(self._consumer)], is_open=True),
            Group("Operation", run, is_open=True),
            Group("Table of pipes", [Entries("pipes", "pipe", pipes, new_pipe, reads_tables=True)], is_wide=True),
            Group(
                "Table of consumers",
                [Entries("consumers", "consumer", consumers, {"node": "plant", "load": 0.0}, reads_tables=True)],
                is_wide=True,
            ),
            pipe_group(),
            surroundings_group(),
            Group("Fluid", fluid_inputs()),
            groups.project(),
        ]

    def answer(self, plant: gx.District, figure: Figure, units: str) -> Answer:
        if self._known is None or self._known[0] is not plant:
            self.report_progress(0.3, "Simulating")
            if not plant.consumers:
                self._consumer.options = ()
            is_first, self._known = self._known is None, (plant, gx.simulate(plant))
            self._slider.max = self._known[1].sizes["time"] - 1
            if is_first:
                self._slider.value = int(self._known[1]["mass_flow"].values.argmin())
        result = self._known[1]
        if "node_supply_temperature" not in result:
            raise gx.InputError("This network has too many pipes times steps to be drawn; shorten the duration.")
        names = result["consumer"].values.tolist()
        choose(
            self._consumer,
            names,
            self._consumer.value if self._consumer.value in names else result["farthest_consumer"].item(),
        )
        draw_district(figure, result, self._slider.value, self._consumer.value, units)
        tables = {
            **all_figures(result, units),
            "Pipes": gx.table(
                result, ["loss_coefficient", "highest_gradient", "highest_velocity"], units=units
            ).reset_index(),
        }
        return Answer(result, gx.findings(result), {label: result[name] for name, label in HEADLINES.items()}, tables)
