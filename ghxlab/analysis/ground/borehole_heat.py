"""What each borehole of a field delivers, and how they cool each other."""

from dataclasses import replace

import numpy as np
import xarray as xr

from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.results.variables import attributes
from ghxlab.analysis.simulation.simulate import solved, whole_run
from ghxlab.analysis.simulation.simulation_inputs import SimulationInputs, SimulationState
from ghxlab.analysis.simulation.timeline import Timeline
from ghxlab.arrays import FloatArray, floats, ratio
from ghxlab.errors import require
from ghxlab.model.plant.loads import MIXED_INLET
from ghxlab.model.plant.plant import Plant, borefield_of
from ghxlab.model.schema.hourly_series import YEAR
from ghxlab.size_limits import MAX_BOREHOLE_STEPS, MAX_MIXED

_STEPS_AT_ONCE = 4096
_SERIES = ("borehole_load", "borehole_outlet_temperature", "borehole_wall_temperature")


def borehole_heat(plant: Plant) -> xr.Dataset:
    """As `simulate`, and for each open borehole its heat, outlet and wall over time, and its neighbours' influence.

    All circuits get the same inlet temperature, and each borehole the flow that the network gives it.

    >>> import ghxlab as gx
    >>> borehole_heat(gx.example("house").replace({"simulation.years": 1})).heat_share.values.round(3).tolist()
    [0.25, 0.25, 0.25, 0.25]
    """
    field, results = borefield_of(plant), Results(plant)
    boreholes = np.count_nonzero(field.is_open)
    count = boreholes * Timeline.of(plant.simulation, results).steps
    require(
        count <= MAX_BOREHOLE_STEPS, f"boreholes times steps make {count:,}, and {MAX_BOREHOLE_STEPS:,} are allowed"
    )
    require(
        boreholes <= MAX_MIXED,
        f"each borehole's own heat is computed for {MAX_MIXED} open boreholes, not {boreholes}",
    )
    inputs, state = solved(plant.replace({"simulation.ground_model": MIXED_INLET}), results)
    (loads, outlets, walls), influence = _series(inputs, state)

    timeline, depth = inputs.timeline, inputs.loop.operating_point.depth[field.is_open]
    drawn, put_in = (np.maximum(sign * loads, 0).sum(axis=0)[:, None] * timeline.step for sign in (1, -1))
    # Heat that only passes from one borehole to another counts against the one that takes it.
    along = (np.sign(state.load) @ loads[state.steps])[:, None]
    rates, is_first = state.ground_model.fed.capacity_rate, field.wiring.place_in_series[field.is_open] == 0
    names = field.labels[field.is_open, 0]
    results.label("borehole", names.tolist())
    results.add(
        "borehole",
        depth=depth,
        flow_share=rates / rates[is_first].sum(),
        heat_share=along / along.sum(),
        heat_extracted=drawn / timeline.years,
        heat_injected=put_in / timeline.years,
        peak_extraction=loads.max(axis=0)[:, None] / depth,
        neighbour_cooling=(influence.sum(axis=1) - influence.diagonal())[:, None],
    )
    each = {
        name: (("time", "borehole"), values, attributes(name))
        for name, values in zip(_SERIES, (loads, outlets, walls), strict=True)
    }
    each["influence"] = ("borehole", "neighbour"), influence, attributes("influence")
    return whole_run(inputs, state, results).assign_coords(neighbour=names).assign(each)


def _series(inputs: SimulationInputs, state: SimulationState) -> tuple[FloatArray, FloatArray]:
    """The three series as [step, borehole], and the influence."""
    from ghxlab.physics.ground.field_geometry import Groups

    timeline, each_alone = inputs.timeline, Groups.singles(len(inputs.ground.geometry.depth))
    mixed = replace(state.ground_model.mixed, given_groups=each_alone)
    weights, warm_up = mixed.cooling(), inputs.plant.simulation.warm_up_years
    load = np.zeros(timeline.steps)
    load[state.steps] = state.load
    lagged = _lagged(state.all_steps.get("wall_heat_flow", load), mixed.segments.time_constants, timeline, warm_up)
    influence = np.tensordot(lagged[:, -timeline.steps // timeline.years :].mean(axis=1), weights, 1)

    series = np.zeros((len(_SERIES), timeline.steps, len(influence)))
    loads, outlets, walls = series
    walls -= lagged.T @ weights.sum(axis=2)
    if inputs.plant.ground and (gradient := inputs.plant.ground.gradient):
        samples = np.geomspace(timeline.step, inputs.duration, 200)
        for wall, warmth in zip(walls.T, mixed.warmth(gradient, samples), strict=True):
            wall += np.interp(timeline.ends + warm_up * YEAR, samples, warmth)
    # Only the walls' differences come from here; their level is that of the field's simulation.
    rates = state.ground_model.fed.capacity_rate * state.tables.closed_shares(state.ground_model.fed)
    walls += (state.wall - walls @ rates[:, 0] / rates.sum())[:, None]
    outlets[:] = walls
    for first in range(0, len(state.steps), _STEPS_AT_ONCE):
        part = slice(first, first + _STEPS_AT_ONCE)
        steps = state.steps[part]
        loads[steps], outlets[steps] = _shared_out(inputs, state, part, walls[steps].T)
    return series, floats(influence)


def _lagged(load: FloatArray, time_constants: FloatArray, timeline: Timeline, warm_up: int) -> FloatArray:
    """The load after a lag of each time constant, as [term, step]. The years of a warm-up are like the first."""
    from scipy.signal import lfilter

    lagged = np.empty((len(time_constants), len(load)))
    for row, constant in zip(lagged, time_constants, strict=True):
        kept = np.exp(-timeline.step / constant)
        row[:] = lfilter([1 - kept], [1, -kept], load)
        if warm_up:
            before = row[timeline.steps // timeline.years - 1] * np.exp(-YEAR * np.arange(warm_up) / constant).sum()
            row += before * np.exp(-timeline.ends / constant)
    return lagged


def _shared_out(
    inputs: SimulationInputs, state: SimulationState, part: slice, walls: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Heat and outlets, with all walls shifted alike so that the boreholes give just the field's load."""
    fed = state.tables.fed(state.mean[part], state.log_flow[part])
    closed, loop = state.tables.closed_shares(fed), inputs.loop
    places, circuit = loop.operating_point.field.wiring.place_in_series[loop.is_open], loop.circuit[loop.is_open]

    def passed(above_inlet: FloatArray) -> FloatArray:
        """The rise of the fluid in each borehole, and by its end."""
        reached, rises = np.zeros((loop.circuit_ranges.circuits, walls.shape[1])), np.empty((2, *walls.shape))
        for place in range(places.max() + 1):
            here = places == place
            rises[0, here] = closed[here] * (above_inlet[here] - reached[circuit[here]])
            reached[circuit[here]] += rises[0, here]
            rises[1, here] = reached[circuit[here]]
        return rises

    inlet = state.mean[part] - state.half_delta_t[part]
    own, per_kelvin = passed(walls - inlet), passed(np.ones_like(walls))
    given, more = ((fed.capacity_rate * each[0]).sum(axis=0) for each in (own, per_kelvin))
    rise, by_its_end = own + per_kelvin * ratio(state.load[part] - given, more)
    return (fed.capacity_rate * rise).T, (inlet + by_its_end).T
