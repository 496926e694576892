"""The checks of the exercises of lesson 2, on fluids and friction."""

from collections.abc import Iterator

import ghxlab as gx
from ghxlab.analysis.steady.operating_point import needed_fluid
from ghxlab.exercises.kinds import Calculate, Constraint, Design, Exercise, Explain, at_least, at_most
from ghxlab.model.schema import units

_TURBULENT_REYNOLDS = 4000


def _plant_with_antifreeze() -> gx.Plant:
    plant: gx.Plant = gx.example("wehrli")
    return plant.replace(
        {
            "fluid": "ethylene glycol 25 %",
            "operation.volume_flow": "1.4 l/s",
            "operation.temperature": "0 degC",
            "hydraulics": {"friction": "colebrook", "transition": "blend", "roughness": "0.007 mm"},
        }
    )


def _laminar_pressure_drop() -> float:
    plant = _plant_with_antifreeze().replace({"fluid": "propylene glycol 25 %", "operation.volume_flow": "0.8 l/s"})
    return float(gx.design(plant).probe_loss[0])


def _flow_for_turbulence() -> float:
    plant = gx.Plant.from_data(
        {
            "fluid": "ethanol 20 %",
            "operation": {"volume_flow": "1 l/s", "temperature": 0},
            "field": {"columns": 3},
            "borehole": {"depth": 100, "probe": "single U", "pipe_inner_diameter": "32.6 mm"},
        }
    )
    result = gx.design(plant)
    return float(result.total_volume_flow * _TURBULENT_REYNOLDS / result.reynolds[0])


def _turbulent_with_a_small_pump(plant: gx.Plant) -> Iterator[Constraint]:
    result = gx.design(plant)
    yield at_most("The freezing point", float(needed_fluid(plant.fluid).freezing_point), -10, units.TEMPERATURE, "degC")
    yield at_least("The Reynolds number", result.reynolds.min(), _TURBULENT_REYNOLDS)
    yield at_most("The total flow", result.total_volume_flow, 0.8, units.VOLUME_FLOW, "l/s")
    yield at_most("The pressure drop", result.pressure_drop, 80, units.PRESSURE, "kPa")


EXERCISES: dict[int, Exercise] = {
    1: Explain(
        right="b",
        hints={
            "a": "The fluid that goes down must also come up again. What is left of its weight?",
            "c": "Look at the Reynolds number of the case that we calculated by hand.",
            "d": "How much does the roughness of this pipe add to the friction, even with water?",
        },
    ),
    2: Calculate(
        expected=_laminar_pressure_drop,
        kind=units.PRESSURE,
        unit="kPa",
        percent=2,
        hint="How many pipes share the flow, and how long is each? Let the Reynolds number choose the friction law.",
    ),
    3: Calculate(
        expected=_flow_for_turbulence,
        kind=units.VOLUME_FLOW,
        unit="l/s",
        percent=2,
        hint="Find the velocity from the Reynolds number, then the flow in one pipe, and then that of all boreholes.",
    ),
    4: Design(
        start=_plant_with_antifreeze,
        free=("fluid.concentration", "operation.volume_flow", "borehole.probe", "borehole.pipe_size"),
        constraints=_turbulent_with_a_small_pump,
    ),
}
