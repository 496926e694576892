"""The analysis `size`: a search for the minimum borehole depth that keeps the fluid within its temperature limits."""

import numpy as np
import xarray as xr

from ghxlab.analysis.ground.collisions import is_tilted, longest_scale
from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.results.progress import checkpoint
from ghxlab.analysis.simulation.simulate import report_run, solve_plant
from ghxlab.analysis.simulation.simulation_inputs import SimulationInputs, SimulationState
from ghxlab.analysis.simulation.temperature_limits import deciding_checks, require_a_limit
from ghxlab.analysis.sizing.ashrae import ashrae_depth
from ghxlab.analysis.sizing.depth_search import FIRST_DEPTH, MAX_SIZED_DEPTH, MIN_SIZED_DEPTH, DepthSearch, JudgedLimit
from ghxlab.errors import require
from ghxlab.model.district.cold_network import is_cold_network
from ghxlab.model.district.district import District
from ghxlab.model.plant.plant import Plant, borefield_of

_SHORT_OF_COLLISION = 0.01  # m
_WAY_OUT = " Or leave the peaks to a backup: size_hybrid and the Hybrid plant view find what a given field can serve."


def size(plant: Plant | District) -> xr.Dataset:
    """Find the minimum borehole depth at which the fluid stays within the plant's temperature limits.

    The plant is simulated at several depths from 5 to 1000 m. Boreholes of unequal depth keep their proportions.
    Tilted boreholes are tried only up to the length at which two of them would collide.

    Parameters
    ----------
    plant : Plant or District
        It needs what `simulate` needs, except for the depth, and `limits.minimum` or `limits.maximum` (°C) or both.
        The limits apply to the mean fluid temperature, unless `limits.applies_to` is "heat pump inlet".
        A district must be a cold network, whose borefields have the limits. The heat from its pipes is counted.

    Returns
    -------
    xarray.Dataset
        The results of `simulate` at the depth that was found, except for the time series, and also:

        - `depth` (m), the mean depth, and `total_length` (m), the sum. Boreholes that are shut off do not count.
        - `borehole_depth` (m), with one value for each borehole.
        - `binding_limit`, the limit that decides: "minimum" or "maximum". It is empty if even 5 m is enough.
        - `binding_time` (s) and `binding_date`, when the fluid comes closest to that limit.
        - `ashrae_depth` (m), by the ASHRAE equation with three load pulses, or NaN if that has no solution.
        - `ashrae_correction`, the simulated depth divided by `ashrae_depth`.

        A cold network has `source_depth` (m), the mean depth of each borefield, in place of `borehole_depth`, and no
        ASHRAE depth. Its `pipe_heat_share` is the share of the heat pumps' heat that the pipes get from the soil.

    Raises
    ------
    InputError
        If no depth keeps the fluid within the limits. The message says why.

    Examples
    --------
    >>> import ghxlab as gx
    >>> house = gx.example("house").replace({"simulation.years": 2})
    >>> result = gx.size(house)
    >>> round(result.depth.item()), result.binding_limit.item()
    (86, 'minimum')
    """
    if isinstance(plant, District):
        require(
            is_cold_network(plant),
            "size finds the depth of boreholes, but this network has no source with a borefield. "
            "To choose the sizes of its pipes, use size_pipes.",
        )
        # Imported here, because numba would slow down every import of ghxlab.
        from ghxlab.analysis.cold_network.size import size_cold_network

        return size_cold_network(plant)
    return sized(plant).dataset().drop_dims("heat_pump", errors="ignore")


def sized(plant: Plant, shallowest: float = MIN_SIZED_DEPTH) -> Results:
    """Return the results of `size`. If less than the depth `shallowest` is needed, they are for that depth, in m."""
    search = _PlantSearch(plant)
    depth = max(search.minimum_depth(), shallowest)
    inputs, state, results = search.simulate(depth)
    deciding = max(_judged_limits(inputs, state), key=lambda each: each.check.excess)
    deciding_step = int(state.running_steps[deciding.check.worst])
    depth_sensitivity = search.report(depth, shallowest, deciding, results)
    depth_by_ashrae = ashrae_depth(inputs, state, (MIN_SIZED_DEPTH, search.deepest))
    results.add(
        total_length=inputs.ground.total_length,
        binding_date=inputs.timeline.date(deciding_step),
        binding_time=inputs.timeline.end_times[deciding_step],
        ashrae_depth=depth_by_ashrae,
        ashrae_correction=depth / depth_by_ashrae,
    )
    results.label("borehole", inputs.loop.operating_point.field.names)
    results.add("borehole", borehole_depth=inputs.loop.operating_point.depth)
    report_run(inputs, state, results, depth_sensitivity)
    checkpoint(1)
    return results


def at_depth(plant: Plant, depth: float) -> Plant:
    """Return the plant with this mean depth of its open boreholes, in m. Unequal boreholes keep their proportions."""
    field = borefield_of(plant)
    if not plant.boreholes or np.isnan(field.column("depth")).all():
        return plant.replace({"borehole.depth": depth})
    depths = field.needed("depth", "give every borehole a depth or none, because they keep their proportions")[:, 0]
    counts_for_the_mean = field.is_open | ~field.is_open.any()
    proportions = depths / depths[counts_for_the_mean].mean()
    allowed_depths = np.clip(depth * proportions, 1, 5000)  # the range of the key
    return plant.replace({"borehole.depth": None, "boreholes.*.depth": allowed_depths})


class _PlantSearch(DepthSearch):
    """Searches the mean depth of a plant's open boreholes."""

    def __init__(self, plant: Plant) -> None:
        borefield_of(plant)  # refuses a plant without boreholes first
        require_a_limit(plant.limits)
        is_hybrid_possible = plant.loads is not None and not plant.heat_pumps
        super().__init__(*depth_before_collision(plant), way_out=_WAY_OUT * is_hybrid_possible)
        self._plant = plant
        self._latest: tuple[float, tuple[SimulationInputs, SimulationState, Results]] | None = None

    def simulate(self, depth: float) -> tuple[SimulationInputs, SimulationState, Results]:
        """Solve the plant at this depth. The latest solution is kept, because it is usually the answer."""
        if self._latest is None or self._latest[0] != depth:
            self._latest = None  # frees its memory before the next simulation
            results = Results(self._plant)
            if "applies_to" not in self._plant.limits.given():
                results.assume("The temperature limits apply to the mean of the field's inlet and outlet temperatures.")
            with self.next_portion():
                inputs, state = solve_plant(at_depth(self._plant, depth), results)
            self._latest = depth, (inputs, state, results)
        return self._latest[1]

    def limits_at(self, depth: float) -> list[JudgedLimit]:
        inputs, state, _ = self.simulate(depth)
        self.has_thermostat = state.has_thermostat
        return _judged_limits(inputs, state)


def _judged_limits(inputs: SimulationInputs, state: SimulationState) -> list[JudgedLimit]:
    limits = inputs.plant.limits
    return [
        JudgedLimit(each, inputs.undisturbed_temperature, limits.applies_to) for each in deciding_checks(limits, state)
    ]


def depth_before_collision(plant: Plant) -> tuple[float, str]:
    """Return the largest mean depth that may be tried, in m, and which boreholes would collide beyond it, if any."""
    if not is_tilted(borefield_of(plant)):
        return MAX_SIZED_DEPTH, ""
    field = borefield_of(at_depth(plant, FIRST_DEPTH))
    scale, collision = longest_scale(field, field.column("depth") * MAX_SIZED_DEPTH / FIRST_DEPTH)
    return max(scale * MAX_SIZED_DEPTH - (_SHORT_OF_COLLISION if collision else 0), MIN_SIZED_DEPTH), collision
