"""The checks of the exercises of lesson 4, balancing a borefield."""

from collections.abc import Iterator

import ghxlab as gx
from ghxlab.exercises.kinds import Calculate, Constraint, Design, Exercise, Explain, at_least, at_most
from ghxlab.model.schema import units


def _flow_of_the_deeper_borehole() -> float:
    pair = gx.Plant(
        fluid={"name": "HX35"},
        operation={"volume_flow": "1.5 l/s", "temperature": "0 degC"},
        hydraulics={"roughness": "0.1 mm"},
        borehole={"probe": "single U", "pipe_size": "45 x 2.4"},
        boreholes=[{"name": "shallow", "depth": "180 m"}, {"name": "deep", "depth": "310 m"}],
    )
    return float(gx.design(pair).volume_flow.sel(borehole="deep"))


def _kv_of_ebc5() -> float:
    return float(gx.balance(gx.example("oslo")).kv.sel(borehole="EBC5"))


def _within_reach_of_the_pump(plant: gx.Plant) -> Iterator[Constraint]:
    result = gx.design(plant)
    flows = result.volume_flow
    yield at_most("The pressure drop of the field", result.field_pressure_drop, 145, units.PRESSURE, "kPa")
    yield at_least("The minimum flow", flows.min(), 0.61, units.VOLUME_FLOW, "l/s")
    yield at_most("The maximum flow", flows.max(), 0.78, units.VOLUME_FLOW, "l/s")
    deep_flows = flows.where(result.depth > 290)
    yield at_least("The minimum flow of the deep boreholes", deep_flows.min(), 0.72, units.VOLUME_FLOW, "l/s")


EXERCISES: dict[int, Exercise] = {
    1: Explain(
        right="b",
        hints={
            "a": "Can an unchanged circuit carry more flow at a lower pressure drop?",
            "c": "Which boreholes does that main pipe supply, and what happens to their flows?",
            "d": "A balancing valve has only a handwheel. What does its Kv depend on?",
        },
    ),
    2: Calculate(
        expected=_flow_of_the_deeper_borehole,
        kind=units.VOLUME_FLOW,
        unit="l/s",
        percent=3,
        hint="The two pressure drops are equal, and the two flows add up to the total. Which borehole gets less?",
    ),
    3: Calculate(
        expected=_kv_of_ebc5,
        kind=units.KV,
        unit="m3/h",
        percent=1.5,
        hint="Count the supply and the return, subtract the main pipes too, and use the flow in m³/h and the density.",
    ),
    4: Explain(
        right="d",
        hints={
            "a": "A small pressure drop would give a small saving. Why is the saving exactly zero?",
            "b": "Estimate the Reynolds number of 2.88 l/s in a pipe of 120 mm.",
            "c": "The field is balanced again after the change. What flows does it have then?",
        },
    ),
    5: Design(
        start=lambda: gx.example("oslo"),
        free=("boreholes.*.setting",),
        constraints=_within_reach_of_the_pump,
    ),
}
