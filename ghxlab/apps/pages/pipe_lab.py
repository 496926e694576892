"""The pipe lab, which compares how the models of an insulated pipe respond to a step change."""

from dataclasses import replace
from typing import Any

import ghxlab as gx
from ghxlab.apps.widgets.answer import (
    Answer,
    Table,
)
from ghxlab.apps.widgets.inputs.app_inputs import QuantityOption
from ghxlab.apps.widgets.inputs.arranging import last, picked
from ghxlab.apps.widgets.inputs.district_groups import pipe_group, surroundings_group, whole_network
from ghxlab.apps.widgets.inputs.key_inputs import Group, Input, TextBox
from ghxlab.apps.widgets.view import View
from ghxlab.model.district.cold_network import is_cold_network
from ghxlab.model.district.district import PIPE_MODELS, SOIL, WALL
from ghxlab.model.schema.arguments import read_argument
from ghxlab.model.schema.keys import split_key, value_at
from ghxlab.plots.district import draw_models

_SHARE_BEFORE_THE_STEP = 0.1  # of the duration


class PipeLab(View):
    """Simulates one pipe with each pipe model. The headline values and findings are those of the wall model."""

    title = "Pipe lab"
    purpose = "Send a step change of temperature or flow into an insulated pipe, and compare the four pipe models."
    figure_description = "The outlet temperature and the heat loss over time, for each pipe model"
    first_example = "single-pipe"

    @classmethod
    def suits(cls, plant: gx.District) -> bool:
        return len(plant.consumers) == 1 and isinstance(plant.source.supply_temperature, float)

    def groups(self) -> list[Group]:
        new_temperature = QuantityOption(
            "Inlet temperature after the step",
            "95 degC",
            "source.supply_temperature",
            "Type the value with its unit, or leave it empty for no change. "
            "The step comes after a tenth of the duration.",
        )
        new_flow = QuantityOption(
            "Mass flow after the step", "", "consumer.mass_flow", 'Type "0 kg/s" to see the water cool at a standstill.'
        )
        self._after_the_step = {"source.supply_temperature": new_temperature, "consumer.mass_flow": new_flow}
        inputs: list[Input] = [
            TextBox("source.supply_temperature", "Inlet temperature"),
            new_temperature,
            TextBox("consumer.mass_flow", "Mass flow"),
            new_flow,
            TextBox(
                "consumer.delta_t",
                "Temperature difference ΔT",
                "The consumer at the end of the pipe cools the water by this much before it returns.",
            ),
            TextBox("pipes.*.length", "Pipe length"),
            *picked(pipe_group(), "pipe.insulation_thickness"),
            TextBox("simulation.duration", "Duration of the simulation"),
            TextBox("simulation.step", "Time step"),
        ]
        rest = [last(replace(group, is_open=False)) for group in whole_network()]
        return [Group("Step change", inputs, is_open=True), pipe_group(), surroundings_group(), *rest]

    def answer(self, plant: gx.District, units: str) -> Answer:
        if plant.sources or is_cold_network(plant):
            kind = "is a cold network" if is_cold_network(plant) else "has a table of sources"
            raise gx.InputError(f"The pipe lab sends a step change from a single source, but this project {kind}.")
        steps = {
            key: _step_series(plant, key, box.value) for key, box in self._after_the_step.items() if box.value.strip()
        }
        models = [each for each in PIPE_MODELS if each != SOIL or plant.surroundings.soil_conductivity is not None]
        swept = gx.sweep(gx.simulate, plant.replace(steps), {"simulation.pipe_model": models}, progress=False)
        wall_model = swept.sel({"simulation.pipe_model": WALL})
        headlines = {
            "Travel time of the water": wall_model["shortest_travel_time"],
            "Pressure drop": wall_model["highest_pressure_drop"],
            "Heat loss coefficient of one pipe": wall_model["loss_coefficient"][0],
        }
        energies = gx.table(swept, ["heat_supplied", "heat_delivered", "heat_lost", "heat_stored"], units=units)
        tables = {"energies": Table("Energy balance", energies.reset_index())}
        return Answer(
            swept, gx.findings(wall_model), lambda figure: draw_models(figure, swept, units), headlines, tables
        )


def _step_series(district: gx.District, key: str, text: str) -> dict[str, Any]:
    """Return a series that jumps from the key's constant value to the value in `text`."""
    before = value_at(district, key)
    reader = split_key(gx.District, key)[1].reader
    duration = district.simulation.duration
    if not isinstance(before, float) or reader is None:
        raise gx.InputError(
            f"A step change needs a constant {key} to start from. Give one, or leave the value after the step empty."
        )
    if duration is None:
        raise gx.InputError("simulation.duration is missing. The step change comes after a tenth of it.")
    after = read_argument(reader, "The value after the step", text)
    step_time = _SHARE_BEFORE_THE_STEP * duration
    return {"times": [0, step_time, step_time, duration], "values": [before, before, after, after]}
