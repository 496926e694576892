"""The checks of the exercises of lesson 12, pipes against measurements. None of them needs a downloaded file."""

from collections.abc import Iterator

import ghxlab as gx
from ghxlab.exercises.kinds import Calculate, Constraint, Design, Exercise, Explain, at_least, at_most
from ghxlab.model.schema import units
from ghxlab.studies.rows import root_mean_square

_INVENTED_READINGS = {60: 17.5, 90: 33.0, 105: 42.0, 150: 51.0}  # °C, by the time in s
_INLET = 52  # °C, in the test of the heat loss


def _rmse_of_plug_flow() -> float:
    result = gx.simulate(gx.example("liege").replace({"simulation.pipe_model": "plug flow"}))
    computed = result.supply_temperature.sel(time=list(_INVENTED_READINGS), consumer="outlet")
    return root_mean_square(computed.values - list(_INVENTED_READINGS.values()))


def _cooling_to_point_3() -> float:
    result = gx.simulate(gx.example("pongau").replace({"consumers.*.mass_flow": [0.10, 0.02, 0.0, 27.0]}))
    return float(result.source_supply_temperature[0] - result.supply_temperature.sel(consumer="3")[0])


def _steady_rig() -> gx.District:
    rig: gx.District = gx.example("liege")
    return rig.replace({"source.supply_temperature": _INLET, "simulation.initial_temperature": None})


def _test_of_the_heat_loss(rig: gx.District) -> Iterator[Constraint]:
    result = gx.simulate(rig)
    cooling = _INLET - result.supply_temperature.max()
    yield at_least("The cooling along the pipe", cooling, 1.5, units.TEMPERATURE_DIFFERENCE, "K")
    yield at_least("The mass flow", result.lowest_mass_flow, 0.11, units.MASS_FLOW, "kg/s")
    yield at_most("The travel time", result.longest_travel_time, 17, units.TRAVEL_TIME, "min")
    yield at_most("The length", result.distance.max(), 60, units.LENGTH, "m")


EXERCISES: dict[int, Exercise] = {
    1: Calculate(
        expected=_rmse_of_plug_flow,
        kind=units.TEMPERATURE_DIFFERENCE,
        unit="K",
        percent=3,
        hint="Plug flow shifts the inlet by the travel time. Square the errors, take their mean, and then the root.",
    ),
    2: Explain(
        right="a",
        hints={
            "b": "A cold pipe takes up heat in its steel. Does the insulation's conductivity decide how much?",
            "c": "An RMSE is made of squares. Can errors of opposite sign cancel in it?",
            "d": "Compare the two resistances of the rig. Which is larger, that of the air or of the insulation?",
        },
    ),
    3: Calculate(
        expected=_cooling_to_point_3,
        kind=units.TEMPERATURE_DIFFERENCE,
        unit="K",
        percent=3,
        hint="Each pipe carries the flows of all consumers behind it. Give the cooling, and not the temperature.",
    ),
    4: Explain(
        right="c",
        hints={
            "a": "Look at the equation for a standstill in lesson 11. Where does the resistance appear in it?",
            "b": "Compare the thermal capacity of the foam with that of water and steel in lesson 11.",
            "d": "Look at the plot of the standstill. Does the sensor react later than the model, or sooner?",
        },
    ),
    5: Design(start=_steady_rig, free=("pipes.0.length", "consumers.*.mass_flow"), constraints=_test_of_the_heat_loss),
}
