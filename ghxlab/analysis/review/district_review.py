"""Simulates a heat network, and finds its loads, its critical moment and its quantities."""

from dataclasses import dataclass
from operator import call

import numpy as np
import xarray as xr

from ghxlab.analysis.district.pipe_arrays import PipeArrays
from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.results.progress import portion
from ghxlab.analysis.review.plant_review import Runner
from ghxlab.analysis.review.quantities import Piping, district_piping
from ghxlab.analysis.simulation.simulate import simulate
from ghxlab.arrays import FloatArray, floats
from ghxlab.errors import InputError, SolverError
from ghxlab.model.district.cold_network import is_cold_network
from ghxlab.model.district.district import District, consumer_names, source_names

_NEEDED_VARIABLES = (
    "heat_supplied", "heat_delivered", "heat_lost", "heat_stored", "heat_unmet", "loss_share", "heat_loss",
    "supply_temperature", "source_supply_temperature", "return_temperature", "lowest_supply_temperature",
    "mass_flow", "consumer_flow", "pressure_drop", "pressure_difference", "hydraulic_power", "worst_consumer",
    "consumer_node", "consumer_heat", "consumer_unmet", "distance", "near_node", "far_node",
    "loss_coefficient", "highest_gradient", "highest_velocity", "pipe_heat_lost",
    "source_node", "source_heat", "source_flow", "source_power", "source_outlet_temperature",
    "source_inlet_temperature", "source_pressure_difference",
)  # fmt: skip


@dataclass(frozen=True)
class DistrictResults:
    """A heat network's simulation, and what follows from it."""

    simulation: xr.Dataset
    cools: bool
    source_power: FloatArray  # W, [time]; the heating or the cooling that all sources supply, both as positive values
    peak_loads: FloatArray  # W, [consumer]; the highest demand, or NaN for a consumer that gives a flow instead
    # °C, [consumer]; the lowest for heating and the highest for cooling while water flows, or NaN if it never does
    worst_supply_temperatures: FloatArray

    @property
    def sign(self) -> int:
        """The factor that turns a heat flow of the result into the heating or cooling that the network is for."""
        return -1 if self.cools else 1

    @property
    def source_names(self) -> list[str]:
        """The names of the sources, with the one that holds the pressure first."""
        return [str(name) for name in self.simulation["source"].values]

    @property
    def critical_step(self) -> int:
        """The number of the instant at which the first source's pump gives the highest pressure."""
        return int(self.simulation["pressure_drop"].values.argmax())

    def pump_points(self) -> tuple[FloatArray, FloatArray]:
        """Return each pump's highest differential pressure in Pa and its flow then in kg/s, or NaN if it is idle."""
        flows = self.simulation["source_flow"].values
        is_counted = flows > 0
        is_counted[:, 0] = True  # this pump holds the pressure even without a flow
        pressures = np.where(is_counted, self.simulation["source_pressure_difference"].values, -np.inf)
        at_the_peak = pressures.argmax(axis=0), np.arange(flows.shape[1])
        runs = is_counted.any(axis=0)
        return floats(np.where(runs, pressures[at_the_peak], np.nan)), floats(
            np.where(runs, flows[at_the_peak], np.nan)
        )


@dataclass(frozen=True)
class DistrictReview:
    """What is known about one heat network. Whatever could not be computed is None, and has a reason."""

    district: District
    results: DistrictResults | None
    piping: Piping | None
    why_no_results: str = ""
    why_no_piping: str = ""


def review_district(district: District, run: Runner = call) -> DistrictReview:
    """Return the review of a heat network, which `run` simulates."""
    results = piping = None
    why_no_results = why_no_piping = ""
    try:
        with portion(0.0, 1.0, "Simulating the network"):
            results = _results(district, run(simulate, district))
    except (InputError, SolverError) as error:
        why_no_results = str(error)
    try:
        piping = district_piping(district)
    except InputError as error:
        why_no_piping = str(error)
    return DistrictReview(district, results, piping, why_no_results, why_no_piping)


def is_whole_district_result(district: District, result: xr.Dataset) -> bool:
    """Tell whether this is a simulation of the network from which no time and no part has been cut out."""
    if is_cold_network(district):
        return False
    if not all(name in result for name in _NEEDED_VARIABLES) or not has_all_parts(district, result):
        return False
    duration, step = district.simulation.duration or 0.0, district.simulation.step or np.inf
    return result.sizes.get("time") == round(duration / step) + 1


def has_all_parts(district: District, result: xr.Dataset) -> bool:
    """Tell whether a result has all consumers, sources, pipes and nodes of the network, in their usual order."""
    names = {"consumer": consumer_names(district), "source": source_names(district)}
    if district.pipes:
        pipes = PipeArrays(district)
        names |= {"pipe": pipes.labels, "node": pipes.nodes}
    return all(dim in result.dims and result[dim].values.tolist() == list(each) for dim, each in names.items())


def _results(district: District, simulation: xr.Dataset) -> DistrictResults:
    # Imported here, because numba would slow down every import of ghxlab.
    from ghxlab.analysis.district.schedule import Schedule

    schedule = Schedule(district, Results())
    source_power = schedule.heat_sign * simulation["source_power"].values.sum(axis=1)
    ends = schedule.times[[0, -1]]
    peak_loads = [
        demand.share * demand.load_or_flow.merged_with(ends)[1].max() if demand.has_load else np.nan
        for demand in schedule.demands
    ]
    arriving = np.where(simulation["consumer_flow"].values > 0, simulation["supply_temperature"].values, np.nan)
    worst = (np.fmax if schedule.cools else np.fmin).reduce(arriving)
    return DistrictResults(simulation, schedule.cools, floats(source_power), floats(peak_loads), floats(worst))
