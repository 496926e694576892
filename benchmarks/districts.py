"""Heat networks against pandapipes, and their memory and growth with pipes and steps."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import xarray as xr

import ghxlab as gx
from benchmarks.district_networks import over_time, ringed_town, street_grid, tree_town, with_changing_supply
from benchmarks.timing import Ratio, in_turns, pandapipes, peak_megabytes, seconds
from ghxlab.analysis.district.pipe_arrays import PipeArrays
from ghxlab.analysis.district.schedule import Schedule
from ghxlab.analysis.results.collector import Results
from ghxlab.model.district.district import sources_of

_MESHES = {"a town with six rings": ringed_town, "a street grid": street_grid}
_SAMPLED_STEPS = 24  # the peer is timed on the first steps of a mesh, which makes six hours
_SAMPLED_STEPS_OF_REININGHAUS = 192


def measure() -> Iterator[Ratio]:
    yield from _against_pandapipes()
    yield from _growth()
    yield from _memory()


def _against_pandapipes() -> Iterator[Ratio]:
    steady = {name: make() for name, make in _MESHES.items()}
    over_two_weeks = {name: (over_time(district, 14), _SAMPLED_STEPS, 50) for name, district in steady.items()}
    over_two_weeks["the town with a return temperature"] = with_changing_supply(ringed_town(), 14), _SAMPLED_STEPS, 50
    over_two_weeks["Reininghaus"] = gx.example("reininghaus"), _SAMPLED_STEPS_OF_REININGHAUS, 100
    with pandapipes("pandapipes_district.py") as ask:

        def times(district: gx.District, steps: int, repeats: int, rounds: int) -> tuple[float, float]:
            ours, case = partial(seconds, partial(gx.simulate, district), repeats), _for_peer(district, steps)
            return in_turns(ours, lambda: ask(case)["seconds"], rounds)

        for name, district in steady.items():
            yield Ratio(f"The steady state of {name}, against pandapipes", *times(district, 0, 9, 7), 5)
            yield from _differences(name, gx.simulate(district).isel(time=-1), ask(_for_peer(district, 0)))
        for name, (district, steps, aim) in over_two_weeks.items():
            ours, of_a_step = times(district, steps, 9 if name == "Reininghaus" else 1, 3)
            of_peer = of_a_step * district.simulation.duration / district.simulation.step
            yield Ratio(f"Two weeks of {name}, against pandapipes (timed on {steps} steps)", ours, of_peer, aim)


def _differences(name: str, result: xr.Dataset, peer: dict) -> Iterator[Ratio]:
    """Yield the largest differences from the peer's steady state."""
    flows = np.array(peer["flows"])
    flow_error = 100 * np.abs(result.pipe_mass_flow.values - flows).max() / np.abs(flows).max()
    yield Ratio(f"Largest difference of a flow in {name}, as a share of the largest flow", flow_error, 0.5, 1, "%")
    temperatures = np.append(result.node_supply_temperature, result.node_return_temperature)
    temperature_error = np.abs(temperatures - peer["temperatures"]).max()
    yield Ratio(f"Largest difference of a temperature in {name}", temperature_error, 0.1, 1, "K")


def _for_peer(district: gx.District, steps: int) -> dict:
    """Describe the network to the peer, with the loads of its first steps. Its consumers have shares."""
    pipes = PipeArrays(district)
    schedule = Schedule(district, Results())
    first_step = gx.simulate(district.replace({"simulation.duration": schedule.step}))
    starts, ends = np.where(pipes.direction > 0, [pipes.near_node, pipes.far_node], [pipes.far_node, pipes.near_node])
    columns = starts, ends, pipes.length, pipes.inner_diameter, first_step.loss_coefficient.values
    others = sources_of(district)[1:]
    supply = schedule.supply.at(schedule.times[: steps + 1])
    return {
        "node_count": len(pipes.nodes),
        "pipes": list(zip(*(column.tolist() for column in columns), strict=True)),
        "consumer_nodes": pipes.consumer_node.tolist(),
        "shares": schedule.column("share").tolist(),
        "loads": schedule.demands[0].load_or_flow.at(schedule.times[: steps + 1]).tolist(),
        "delta_t": district.consumer.delta_t or supply[0] - district.consumer.return_temperature,
        "return_temperature": district.consumer.return_temperature if np.ptp(supply) else None,
        "supply_temperatures": supply.tolist(),
        "feeds": [(pipes.nodes.index(each.node), each.mass_flow, each.supply_temperature) for each in others],
        "surroundings": district.surroundings.temperature,
        "step": schedule.step,
        "options": {"friction_model": "colebrook", "max_iter_colebrook": 100},
    }


def _growth() -> Iterator[Ratio]:
    pairs = {
        "pipes of a tree": (over_time(tree_town(100), 5), over_time(tree_town(1000), 5)),
        "steps": (over_time(tree_town(100), 5), over_time(tree_town(100), 50)),
        "pipes of the town": (over_time(ringed_town(), 1), over_time(ringed_town(10), 1)),
        "pipes of the street grid": (over_time(street_grid(), 1), over_time(street_grid(84), 1)),
    }
    for name, (small, large) in pairs.items():
        of_large, of_small = in_turns(*(partial(seconds, partial(gx.simulate, each), 1) for each in (large, small)), 3)
        yield Ratio(f"Ten times the {name}, against 15 times the time", of_large, 15 * of_small, 1)


def _memory() -> Iterator[Ratio]:
    years = {
        "a year of hours in the town": ("ringed_town(), 365, 3600", 1000),
        "a year of hours in the street grid": ("street_grid(), 365, 3600", 1000),
        "a year at 15 minutes with 1,000 consumers on a tree": ("tree_town(1000), 365", 2000),
    }
    for name, (arguments, budget) in years.items():
        code = f"from benchmarks.district_networks import *\ngx.simulate(over_time({arguments})).pipe_mass_flow"
        yield Ratio(f"Peak memory of {name}, against its budget", peak_megabytes(code), budget, 1, "MB")
