"""The pipe lab app."""

from typing import Any

from matplotlib.figure import Figure

import ghxlab as gx
from ghxlab.apps.widgets.frame import Answer, App
from ghxlab.apps.widgets.inputs import groups
from ghxlab.apps.widgets.inputs.app_inputs import text_box
from ghxlab.apps.widgets.inputs.district_groups import pipe_group, surroundings_group
from ghxlab.apps.widgets.inputs.entry_tables import Entries
from ghxlab.apps.widgets.inputs.fluid_inputs import fluid_inputs
from ghxlab.apps.widgets.inputs.key_inputs import Box, Group, Input
from ghxlab.model.district.district import PIPE_MODELS, SOIL
from ghxlab.model.schema.arguments import read_argument
from ghxlab.model.schema.keys import split_key, value_at
from ghxlab.plots.district import draw_models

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
            pipe_group(),
            surroundings_group(),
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
