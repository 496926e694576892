"""The two apps on heat networks."""

from typing import Any

import ipywidgets as widgets
import xarray as xr
from matplotlib.figure import Figure

import ghxlab as gx
from ghxlab.apps import groups
from ghxlab.apps.entries import Entries
from ghxlab.apps.fluid_inputs import fluid_inputs
from ghxlab.apps.frame import Answer, App, all_figures
from ghxlab.apps.inputs import Box, Group, Input, Select, choose
from ghxlab.apps.own_inputs import Own, text_box
from ghxlab.model.arguments import read_argument
from ghxlab.model.district import PIPE_MODELS, SOIL
from ghxlab.model.keys import split_key, value_at
from ghxlab.plots.district import draw_district, draw_models

HEADLINES = {
    "heat_lost": "Heat lost",
    "loss_share": "of that supplied",
    "highest_pressure_drop": "Highest pressure drop",
    "worst_consumer": "Worst consumer",
    "lowest_supply_temperature": "Coolest supply",
}
_SHARE_BEFORE_THE_STEP = 0.1


class PipeLab(App):
    title = "Pipe lab"
    purpose = "Send a step of temperature or flow into an insulated pipe, and compare the four pipe models."
    figure_description = "Outlet temperature and heat loss over time, for each pipe model"
    model = gx.District
    first_example = "single-pipe"

    def groups(self) -> list[Group]:
        self._steps = {
            "source.supply_temperature": text_box("then steps to", "95 degC", "With its unit; empty for no step."),
            "consumer.mass_flow": text_box("then changes to", "", 'Try "0 kg/s" for a standstill.'),
        }
        temperature, flow = self._steps.values()
        inputs: list[Input] = [
            Box("source.supply_temperature", "Inlet"),
            temperature,
            Box("consumer.mass_flow", "Flow"),
            flow,
            Box("consumer.delta_t", "Returns cooler by"),
            Box("simulation.duration", "Duration"),
            Box("simulation.step", "Step"),
        ]
        pipes = Entries(
            "pipes",
            "pipe",
            {"from": "From", "to": "To", "length": "Length"},
            {"from": "plant", "to": "{name}", "length": 100.0},
        )
        return [
            Group("Step", inputs, is_open=True),
            Group("Length", [pipes], is_open=True),
            _pipe(),
            _surroundings(),
            Group("Fluid", fluid_inputs()),
            groups.project(),
        ]

    def blank(self) -> gx.District:
        pipe, outlet = (
            {"name": "pipe", "from": "plant", "to": "end", "length": 100.0},
            {"name": "outlet", "node": "end"},
        )
        return gx.District.from_data({"fluid": "water", "pipes": [pipe], "consumers": [outlet]})

    def answer(self, plant: gx.District, figure: Figure, units: str) -> Answer:
        steps = {key: _stepped(plant, key, box.value) for key, box in self._steps.items() if box.value.strip()}
        models = [each for each in PIPE_MODELS if each != SOIL or plant.surroundings.soil_conductivity is not None]
        swept = gx.sweep(gx.simulate, plant.replace(steps), {"simulation.pipe_model": models}, progress=False)
        draw_models(figure, swept, units)
        own = swept.sel({"simulation.pipe_model": "wall"})
        headlines = {
            "Travel time": own["shortest_travel_time"],
            "Pressure drop": own["highest_pressure_drop"],
            "Loss of one pipe": own["loss_coefficient"][0],
        }
        energies = gx.table(swept, ["heat_supplied", "heat_delivered", "heat_lost", "heat_stored"], units=units)
        return Answer(swept, gx.findings(own), headlines, {"Energy balance": energies.reset_index()})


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
            _pipe(),
            _surroundings(),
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


def _stepped(district: gx.District, key: str, text: str) -> dict[str, Any]:
    before, reader, duration = (
        value_at(district, key),
        split_key(gx.District, key)[1].reader,
        district.simulation.duration,
    )
    if not isinstance(before, float) or reader is None:
        raise gx.InputError(f"A step needs a constant {key} to start from; or leave the step's box empty.")
    if duration is None:
        raise gx.InputError("simulation.duration is missing; the step comes after a tenth of it")
    after, moment = read_argument(reader, "The step", text), _SHARE_BEFORE_THE_STEP * duration
    return {"times": [0, moment, moment, duration], "values": [before, before, after, after]}


def _pipe() -> Group:
    inputs: list[Input] = [
        Select("pipe.size", "Size", "These hold where a pipe has none of its own.", may_be_empty=True),
        Box("pipe.casing_diameter", "Casing"),
        Box("pipe.insulation_thickness", "or thickness", "Of the insulation."),
        Box("pipe.insulation_conductivity", "Insulation λ"),
        Box("pipe.wall_volumetric_heat_capacity", "Wall ρc"),
        Select("pipe.twin", "Twin pipe", "Supply and return in one casing."),
        Box("pipe.spacing", "Axes apart"),
        Box("pipe.outer_film", "Outer film", "For a pipe in air."),
        Box("hydraulics.roughness", "Roughness"),
        Box(
            "pipe.roughness",
            "Shared roughness",
            "Replaces the one above.",
            when=lambda draft: draft.value("pipe.roughness") is not None,
        ),
    ]
    return Group("Pipes", inputs)


def _surroundings() -> Group:
    inputs: list[Input] = [
        Box("surroundings.temperature", "Surroundings"),
        Box("surroundings.yearly_amplitude", "Yearly amplitude"),
        Box("surroundings.soil_conductivity", "Soil λ"),
        Box("surroundings.soil_volumetric_heat_capacity", "Soil ρc"),
        Box("surroundings.depth", "Depth of the axes"),
    ]
    return Group("Surroundings", inputs)
