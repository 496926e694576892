"""Runs every analysis that a plant has inputs for, so that all results belong to one and the same plant."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from operator import call

import numpy as np
import xarray as xr

from ghxlab.analysis.ground.ground_map import ground_map, has_boundary, is_ground_map
from ghxlab.analysis.heat_pumps.backup import has_backup
from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.results.progress import portion
from ghxlab.analysis.review.design_point import DesignPoint, critical_point, has_stated_point
from ghxlab.analysis.review.hybrid import backup_curve
from ghxlab.analysis.review.quantities import PlantQuantities, plant_quantities
from ghxlab.analysis.review.temperatures import Temperatures
from ghxlab.analysis.simulation.simulate import simulate
from ghxlab.analysis.sizing.power_limits import with_power_limits
from ghxlab.analysis.sizing.size import at_depth, size
from ghxlab.analysis.steady.balance import balance
from ghxlab.analysis.steady.design import design
from ghxlab.analysis.steady.operating_point import operating_point_of
from ghxlab.errors import InputError, SolverError, require
from ghxlab.model.plant.operation import CONSTANT_FLOWS
from ghxlab.model.plant.plant import Plant, borefield_of, has_loads
from ghxlab.model.results.layout import BOREHOLE_COUNT, Layout
from ghxlab.model.schema.hourly_series import YEAR

# The steps of a review, under which `PlantReview.missing` says why one has no result.
SIMULATION, SIZING, STATED_POINT, HYDRAULICS, BALANCING, QUANTITIES = (
    "simulation", "sizing", "stated point", "hydraulics", "balancing", "quantities",
)  # fmt: skip
BACKUP_CURVE = "backup curve"
GROUND_MAP = "ground map"
RESPONSE_TEST = "response test"

# Takes an analysis and its arguments, and returns the result. A workbench passes one that remembers its results.
Runner = Callable[..., xr.Dataset]

_SERIES = ("fluid_temperature", "outlet_temperature", "ground_load", "mass_flow", "total_volume_flow", "pressure_drop")
_MAX_BALANCING_ROUNDS = 30
_FLOW_TOLERANCE = 1e-5  # relative
_STEADY_VARIABLES = ("loss", "pressure_drop", "total_volume_flow", "volume_flow", "depth", "index_borehole")


@dataclass
class Review:
    """A review in steps. `missing` has the reason for each step that could not be taken."""

    missing: dict[str, str] = field(default_factory=dict, kw_only=True)

    @contextmanager
    def step(self, name: str) -> Iterator[None]:
        """Run one step. If the inputs do not allow it, keep the reason and go on."""
        try:
            yield
        except (InputError, SolverError) as error:
            self.missing[name] = str(error)


@dataclass
class PlantReview(Review):
    """What is known about one plant. Whatever could not be computed is None, with its reason in `missing`."""

    entered: Plant
    plant: Plant  # the plant of all results: the entered one, with the depths filled in if it had none
    is_at_required_depth: bool = False  # whether `plant` got its depths from the sizing
    simulation: xr.Dataset | None = None
    temperatures: Temperatures | None = None
    sizing: xr.Dataset | None = None
    temperatures_at_required_depth: Temperatures | None = None  # only if `plant` has other depths
    hybrid_sizing: xr.Dataset | None = None  # only in the review of a result of `size_hybrid`
    backup_curve: xr.Dataset | None = None  # only for a plant with power limits
    ground_map: xr.Dataset | None = None  # only for a plant with a boundary, or for a result of `ground_map`
    point: DesignPoint | None = None  # with the valves as they are set in `plant`
    balanced: xr.Dataset | None = None  # at the same point
    quantities: PlantQuantities | None = None
    layout: Layout | None = None  # if the plant comes from `lay_out`, which knows the routes of the pipes
    response_test: xr.Dataset | None = None

    @property
    def has_limits(self) -> bool:
        return self.plant.limits.minimum is not None or self.plant.limits.maximum is not None

    @property
    def has_unequal_depths(self) -> bool:
        return len(set(borefield_of(self.plant).values("depth"))) > 1

    @property
    def mean_depth(self) -> float:
        """The mean depth of the boreholes in service in m, as the sizing counts it, or NaN if it is not known."""
        return mean_depth(self.plant)


def mean_depth(plant: Plant) -> float:
    """Return the mean depth of the boreholes in service in m, or NaN if it is not known."""
    boreholes = borefield_of(plant)
    return float(boreholes.column("depth")[boreholes.is_open | ~boreholes.is_open.any()].mean())


def review_plant(plant: Plant, run: Runner = call) -> PlantReview:
    """Size, simulate and balance a plant, and find its pressure drops and quantities, as far as its inputs allow."""
    review = PlantReview(plant, plant)
    with review.step(QUANTITIES):
        review.plant = _with_computed_depths(plant)
    if plant.response_test is not None:
        # Imported here, because SciPy would slow down every start.
        from ghxlab.analysis.response_test.evaluate import evaluate

        with portion(0.0, 0.0, "Evaluating the response test"), review.step(RESPONSE_TEST):
            review.response_test = evaluate(plant.response_test, plant)
    with portion(0.0, 0.3 if has_backup(plant) else 0.55, "Finding the required depth"), review.step(SIZING):
        review.sizing = run(size, review.plant)
        if np.isnan(review.mean_depth):
            review.plant = at_depth(review.plant, review.sizing["depth"].item())
            review.is_at_required_depth = True
    if has_backup(plant) and not np.isnan(review.mean_depth):
        with portion(0.3, 0.55, "Finding the backup at other depths"), review.step(BACKUP_CURVE):
            review.backup_curve = backup_curve(review.plant, run)
    with portion(0.55, 0.72, "Simulating the plant"):
        _simulate(review, run)
    if review.sizing is not None and not review.is_at_required_depth:
        with portion(0.72, 0.9, "Simulating the required depth"), review.step(SIZING):
            sized = at_depth(review.plant, review.sizing["depth"].item())
            review.temperatures_at_required_depth = Temperatures.of(run(simulate, sized), plant.limits)
    if review.simulation is not None and has_boundary(plant):
        with portion(0.9, 0.95, "Mapping the ground"), review.step(GROUND_MAP):
            review.ground_map = run(ground_map, review.plant)
    with portion(0.95, 1.0, "Computing the pressure drops"):
        _find_point(review)
        with review.step(BALANCING):
            review.balanced = _balanced(review)
    _count(review)
    return review


def review_result(plant: Plant, result: xr.Dataset) -> PlantReview:
    """Return the review that follows from one result of this plant, with the depths and valves of that result.

    A sizing and an optimum keep no time series, so their plant is simulated once more.
    """
    review = PlantReview(plant, plant)
    with review.step(QUANTITIES):
        review.plant = _with_computed_depths(plant)
    if "ashrae_depth" in result and "depth" in result:
        review.sizing = result
        review.plant = at_depth(review.plant, result["depth"].item())
        review.is_at_required_depth = True
    if "heating_limit" in result and "cooling_limit" in result:
        review.hybrid_sizing = result
        review.plant = with_power_limits(review.plant, result["heating_limit"].item(), result["cooling_limit"].item())
    if is_ground_map(result):
        review.ground_map = result
    if is_whole_simulation(result):
        review.simulation = result
        review.temperatures = Temperatures.of(result, plant.limits)
    elif review.sizing is not None or review.hybrid_sizing is not None or "binding" in result:
        _simulate(review, call)
        if BOREHOLE_COUNT in result:  # a layout has its own pipes and valves, which its report must show
            _find_point(review)
    elif _is_whole_steady_result(plant, result):
        with review.step(HYDRAULICS):
            if "wanted_flow" in result:
                review.balanced = result
                settings = [kv if np.isfinite(kv) else None for kv in result["kv"].values.tolist()]
                review.plant = review.plant.replace({"boreholes.*.kv": settings})
            review.point = DesignPoint(review.plant, result)
    _count(review)
    return review


def is_whole_simulation(result: xr.Dataset) -> bool:
    """Tell whether this is a plant's simulation with all its steps, from the start to the end of a year."""
    if not all(name in result and result[name].dims == ("time",) for name in _SERIES) or not result.sizes["time"]:
        return False
    times = result["time"].values
    step = times[0]  # each time is the end of a step
    has_every_step = step <= 3600 and abs(times[-1] - step * len(times)) < 1
    return bool(has_every_step and round(times[-1]) % YEAR == 0)


def _is_whole_steady_result(plant: Plant, result: xr.Dataset) -> bool:
    """Tell whether this is a steady result from which no borehole and no part has been cut out."""
    if not all(name in result for name in _STEADY_VARIABLES) or result["borehole"].ndim != 1:
        return False
    has_all_parts = result["loss"].ndim == 1 and np.isclose(result["loss"].sum(), result["pressure_drop"])
    return bool(has_all_parts and result["borehole"].values.tolist() == borefield_of(plant).names)


def _with_computed_depths(plant: Plant) -> Plant:
    """Return the plant with the depth that follows from `specific_extraction`, if it gives that instead of a depth."""
    if np.isnan(borefield_of(plant).column("specific_extraction")).all():
        return plant
    depth = float(operating_point_of(plant, 1, Results()).depth[0, 0])
    own_values = {"boreholes.*.specific_extraction": None} if plant.boreholes else {}
    return plant.replace(own_values | {"borehole.depth": depth})


def _simulate(review: PlantReview, run: Runner) -> None:
    with review.step(SIMULATION):
        plant = review.plant
        require(
            has_loads(plant),
            "loads is missing; give the hourly heating and cooling, or a building and its weather.",
        )
        review.simulation = run(simulate, plant)
        review.temperatures = Temperatures.of(review.simulation, plant.limits)


def _find_point(review: PlantReview) -> None:
    """Take the operating point that the plant states. If it states none, take the simulation's critical point."""
    plant, simulation = review.plant, review.simulation
    if simulation is None and plant.heat_pumps:  # a steady design would leave out the whole building loop
        review.missing[HYDRAULICS] = f"A building loop needs a simulation. {review.missing[SIMULATION]}"
    elif simulation is None or has_stated_point(plant):
        with review.step(HYDRAULICS if simulation is None else STATED_POINT):
            review.point = DesignPoint(plant, design(plant))
    if simulation is not None and review.point is None:
        with review.step(HYDRAULICS):
            review.point = critical_point(plant, simulation)


def _balanced(review: PlantReview) -> xr.Dataset:
    require(
        borefield_of(review.plant).has_valve.any(),
        "borehole.valve is missing; the boreholes have no balancing valves.",
    )
    if review.point is None:
        raise InputError(review.missing[HYDRAULICS])
    plant = review.point.plant
    boreholes = borefield_of(plant)
    starts_a_circuit = boreholes.is_open & (boreholes.topology.place_in_series == 0)
    has_all_targets = not np.isnan(boreholes.column("volume_flow")[starts_a_circuit]).any()
    if has_all_targets or plant.operation.given().keys() & {*CONSTANT_FLOWS, "delta_t"}:
        return balance(plant)
    # The pump's curve sets the flow. Balancing changes the system curve, and so moves the point where the two meet.
    flow = review.point.flow
    for _ in range(_MAX_BALANCING_ROUNDS):
        result = balance(plant.replace({"operation.volume_flow": flow}))
        if np.isclose(result["operating_flow"].item(), flow, rtol=_FLOW_TOLERANCE, atol=0):
            return result
        flow = result["operating_flow"].item()
    raise SolverError("The flow of the pump with balanced valves was not found. Give a flow in [operation].")


def _count(review: PlantReview) -> None:
    if QUANTITIES not in review.missing or review.is_at_required_depth:
        review.missing.pop(QUANTITIES, None)
        with review.step(QUANTITIES):
            review.quantities = plant_quantities(review.plant)
