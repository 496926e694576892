"""The analysis `size` for a cold network: the depth of its boreholes, with the heat from its pipes counted."""

import numpy as np
import xarray as xr

from ghxlab.analysis.cold_network.field_checks import limit_checks
from ghxlab.analysis.cold_network.field_source import about
from ghxlab.analysis.cold_network.network import ColdNetwork
from ghxlab.analysis.cold_network.network_run import TOLERANCE, NetworkRun
from ghxlab.analysis.cold_network.recording import Recording
from ghxlab.analysis.cold_network.simulate import network_dataset, recorded, report_run
from ghxlab.analysis.results.progress import checkpoint, portion
from ghxlab.analysis.sizing.depth_search import MAX_SIZED_DEPTH, MIN_SIZED_DEPTH, DepthSearch, JudgedLimit
from ghxlab.analysis.sizing.size import at_depth, depth_before_collision
from ghxlab.errors import InputError, require
from ghxlab.model.district.district import District
from ghxlab.model.plant.loads import HEAT_PUMP_INLET
from ghxlab.model.plant.plant import borefield_of

_SOIL_DECIDES = (
    " At a small flow, the fluid reaches a heat pump at nearly the temperature of the soil around its pipe, and no "
    "borehole changes that."
)
_FAR_MISS = 0.5  # K
_ROUGH_TOLERANCE = 0.1  # K
_CLOSE_MISS = 0.03  # K


def size_cold_network(district: District) -> xr.Dataset:
    """Return the result of `size` for a cold network."""
    checkpoint(0, "Preparing the simulation")
    network = ColdNetwork(district)
    search = _NetworkSearch(network)
    with portion(0, 0.9):
        depth = search.minimum_depth()
    with portion(0.9, 1, "Simulating the network at that depth"):
        run, recording = search.recorded_at(depth)
        results = network.results
        deciding = max(_judged_limits(run), key=lambda each: each.check.excess)
        sensitivity = search.report(depth, MIN_SIZED_DEPTH, deciding, results)
        report_run(run, recording, sensitivity)
    depths = np.full((len(network.is_passive), 1), np.nan)
    for field in run.fields:
        depths[field.number] = np.mean(field.inputs.ground.geometry.depth)
    results.add("source", source_depth=depths)
    results.add(
        total_length=sum(field.inputs.ground.total_length for field in run.fields),
        binding_date=network.timeline.date(deciding.check.worst),
        binding_time=network.timeline.end_times[deciding.check.worst],
    )
    checkpoint(1)
    return network_dataset(network, None)


class _NetworkSearch(DepthSearch):
    """Searches the mean depth of all open boreholes. The borefields keep the proportions of their depths."""

    def __init__(self, network: ColdNetwork) -> None:
        plants = network.plants
        require(bool(plants), "source.borefield is missing. Sizing finds the depth of a cold network's boreholes.")
        require(
            any(plant.limits.minimum is not None or plant.limits.maximum is not None for plant in plants.values()),
            "{key}.limits.minimum is missing; sizing needs a minimum or a maximum temperature of the fluid.",
            key=network.borefield_key(min(plants)),
        )
        self._network = network
        self._last_miss = np.inf  # K, by which the last trial missed its limit, to either side
        self._latest: tuple[float, NetworkRun, Recording] | None = None
        self._proportions = _proportions(network)
        ends = [(MAX_SIZED_DEPTH, "")]
        for number, plant in plants.items():
            with about(network.borefield_key(number)):
                deepest, collision = depth_before_collision(plant)
            ends += [(deepest / self._proportions[number], collision)] if collision else []
        limits_the_inlet = any(plant.limits.applies_to == HEAT_PUMP_INLET for plant in plants.values())
        super().__init__(*min(ends), way_out=_SOIL_DECIDES * bool(limits_the_inlet and network.pipes.length.any()))

    def recorded_at(self, depth: float) -> tuple[NetworkRun, Recording]:
        """Simulate this mean depth in m with all its results. The latest is kept, because it is usually the answer."""
        if self._latest is None or self._latest[0] != depth:
            self._latest = None  # frees its memory before the next simulation
            run = self._run_at(depth, TOLERANCE)
            self._latest = depth, run, recorded(run)
        return self._latest[1:]

    def limits_at(self, depth: float) -> list[JudgedLimit]:
        with self.next_portion():
            # A rough simulation is enough far from the answer. Close to it, the next trial is likely to be the last.
            if self._last_miss > _FAR_MISS:
                limits = self._judge(self._simulated_at(depth, _ROUGH_TOLERANCE))
                if self._last_miss > _ROUGH_TOLERANCE:
                    return limits
            is_close = self._last_miss < _CLOSE_MISS
            return self._judge(self.recorded_at(depth)[0] if is_close else self._simulated_at(depth, TOLERANCE))

    def _judge(self, run: NetworkRun) -> list[JudgedLimit]:
        limits = _judged_limits(run)
        self._last_miss = abs(max(each.check.excess for each in limits))
        return limits

    def _simulated_at(self, depth: float, tolerance: float) -> NetworkRun:
        run = self._run_at(depth, tolerance)
        run.simulate()
        return run

    def _run_at(self, depth: float, tolerance: float) -> NetworkRun:
        """Return the run with this mean depth in m, ready to be simulated."""
        plants = {}
        for number, plant in self._network.plants.items():
            with about(self._network.borefield_key(number)):
                plants[number] = at_depth(plant, float(np.clip(depth * self._proportions[number], 1, 5000)))
        return NetworkRun(self._network, plants, tolerance)


def _judged_limits(run: NetworkRun) -> list[JudgedLimit]:
    limits = [
        JudgedLimit(check, field.inputs.undisturbed_temperature, field.inputs.plant.limits.applies_to)
        for field in run.fields
        for check in limit_checks(run, field)
    ]
    require(
        bool(limits),
        "No limit of a borefield can decide the depth. The minimum applies only while heat is extracted, and the "
        "maximum only while it is injected. Check that the borefield has a flow, and give it the missing limit.",
    )
    return limits


def _proportions(network: ColdNetwork) -> dict[int, float]:
    """Return the mean depth of each borefield, divided by that of all open boreholes."""
    depths = {}
    for number, plant in network.plants.items():
        with about(network.borefield_key(number)):
            field = borefield_of(plant)
        depths[number] = field.column("depth")[field.is_open | ~field.is_open.any(), 0]
    missing = [number for number, each in depths.items() if np.isnan(each).any()]
    if len(missing) == len(depths):
        return dict.fromkeys(depths, 1.0)
    if missing:
        raise InputError(
            f"{network.borefield_key(missing[0])}.borehole.depth is missing. Give every borefield a depth or none, "
            "because they keep their proportions."
        )
    mean = np.concatenate(list(depths.values())).mean()
    return {number: float(each.mean() / mean) for number, each in depths.items()}
