"""The figures and tables of Salzmann (2017) on single pipes: section 4.1 and appendix A."""

from dataclasses import replace
from functools import partial

from ghxlab.model.schema.units import DIAMETER, LENGTH, TEMPERATURE, TIME_STEP
from ghxlab.studies.reproduction.item import ASSUMED, DIFFERS, REPRODUCED, Item
from ghxlab.studies.reproduction.parameters import Number, Options, Parameter
from ghxlab.studies.salzmann import pipe_run_time, pipe_steps, pipe_tables
from ghxlab.studies.salzmann.pipe_case import FLOW, FLUID, INSULATION, SIZE
from ghxlab.studies.salzmann.pipes import LENGTHS

_LESSON = 11
_ROUGHNESS = Number(
    "roughness", "Pipe roughness", 0.1, 0, 1, 0.01, DIAMETER, "mm", "It acts only on the pressure gradient."
)
_SURROUNDINGS = Options("surroundings", "Surroundings", "casing at 10 °C", ("casing at 10 °C", pipe_tables.IN_SOIL))
_TIME_STEP = Number("time_step", "Time step", 1, 1, 6, 1, TIME_STEP, "min")
_INLET_AFTER = Number("temperature", "Inlet temperature after the step", 95, 70, 100, 1, TEMPERATURE, "degC")
_INLET = Number("temperature", "Inlet temperature", 65, 30, 100, 1, TEMPERATURE, "degC")

_CASING = "The thesis gives no wind speed for TYPE 604a, so the casing of the wall model is assumed to be at 10 °C."
_ONLY_TRAVEL_TIME = "The text gives no temperatures for this figure, so only the travel time of table 4-7 is compared."
_STATEMENTS = "The travel time of table 4-7 and the statements of section 4.1.2 on the TRNSYS models are compared."


def _step_parameters(length: int, temperature: Number) -> tuple[Parameter, ...]:
    return (
        SIZE,
        Number("length", "Pipe length", length, 50, 1000, 50, LENGTH, "m"),
        FLOW,
        temperature,
        FLUID,
        INSULATION,
    )


def _temperature_step(name: str, length: int) -> Item:
    is_discussed = not name.startswith("figure A")
    return Item(
        name=name,
        title=f"Outlet temperature after a step of the inlet temperature (published case: DN 100, {length} m)",
        status=ASSUMED,
        note=f"{_STATEMENTS if is_discussed else _ONLY_TRAVEL_TIME} {_CASING}",
        lesson=_LESSON,
        compute=partial(pipe_steps.temperature_step, length=length, is_discussed=is_discussed),
        parameters=_step_parameters(length, _INLET_AFTER),
        form="The axes and curves are inferred from the caption and section 4.1.2; a marker gives only a time.",
    )


def _flow_step(name: str, length: int) -> Item:
    return Item(
        name=name,
        title=f"Outlet temperature after a step of the flow (published case: DN 100, {length} m)",
        status=ASSUMED,
        note=f"The flow jumps from the minimum to the maximum of table 4-2. {_ONLY_TRAVEL_TIME} {_CASING}",
        lesson=_LESSON,
        compute=partial(pipe_steps.flow_step, length=length),
        parameters=_step_parameters(length, _INLET),
        form="The axes and curves are inferred from the caption and section 4.1.1; the marker gives only a time.",
    )


ITEMS: tuple[Item, ...] = (
    Item(
        name="table 4-6",
        title="Velocity at the minimum and the maximum flow",
        status=REPRODUCED,
        note="The published velocities are those of DN 100, and are compared to their last digit. The pressure "
        "gradient is not in the thesis. It is added for an assumed roughness.",
        lesson=_LESSON,
        compute=pipe_tables.velocities,
        parameters=(SIZE, FLOW, FLUID, _ROUGHNESS),
    ),
    Item(
        name="table 4-7",
        title="Travel time of the water through pipes of eight lengths",
        status=REPRODUCED,
        note="The published times are those of DN 100, and are compared to their last digit. Its minimum flow is "
        "taken as the 30.75 t/h of figure 4-3, which table 4-2 rounds to 30.8 t/h.",
        lesson=_LESSON,
        compute=pipe_tables.travel_times,
        parameters=(SIZE, FLOW, FLUID),
    ),
    Item(
        name="table 4-8",
        title="Overall heat transfer coefficient U of eight pipe sizes",
        status=REPRODUCED,
        note="U refers to the pipe's inner surface. The published values are converted from kJ/(h m² K), and are met "
        "without any resistance outside the casing. DN 300 has the inner diameter of figure 4-3, 309.7 mm, which "
        "table 4-5 misprints.",
        lesson=_LESSON,
        compute=pipe_tables.u_values,
        parameters=(INSULATION, _SURROUNDINGS, FLOW, FLUID),
    ),
    _temperature_step("figure 4-5", 50),
    _temperature_step("figure 4-6", 200),
    replace(
        _temperature_step("figure 4-7", 400),
        status=DIFFERS,
        note="In the thesis, the outlet of TYPE 604a is constant only after about 20 minutes. In the published case, "
        "the wall model makes 99 % of the step much sooner, and the cause is unknown. The travel time and the other "
        f"statements of section 4.1.2 are met. {_CASING}",
    ),
    Item(
        name="figure 4-8",
        title="Run time of one simulated day, against the number of nodes",
        status=ASSUMED,
        note="These are ghxlab's own times, measured as the figure is drawn. They depend on the computer, and cannot "
        "be compared with those of TRNSYS, for which the text gives no numbers. ghxlab needs no nodes inside a pipe, "
        "so a row of short pipes is assumed in their place. The bands span the lengths of 50 and 400 m.",
        lesson=_LESSON,
        compute=pipe_run_time.run_times,
        parameters=(_TIME_STEP, FLOW, FLUID),
        form="The axes and curves are inferred from the caption and section 4.1.2.",
    ),
    *(_temperature_step(f"figure A-{number}", length) for number, length in enumerate((100, 150, 250, 300, 350), 1)),
    *(_flow_step(f"figure A-{number}", length) for number, length in enumerate(LENGTHS, 6)),
)
