"""Simulates and sizes a cold network, and counts its pipes and boreholes."""

from dataclasses import dataclass, field
from operator import call

import numpy as np
import xarray as xr

from ghxlab.analysis.results.progress import portion
from ghxlab.analysis.review.cold_network_years import LimitedTemperature, is_cold_simulation, limited_temperatures
from ghxlab.analysis.review.district_review import has_all_parts
from ghxlab.analysis.review.plant_review import QUANTITIES, SIMULATION, SIZING, Review, Runner, mean_depth
from ghxlab.analysis.review.quantities import Piping, PlantQuantities, district_piping, plant_quantities
from ghxlab.analysis.simulation.simulate import simulate
from ghxlab.analysis.sizing.size import at_depth, size
from ghxlab.model.district.cold_network import borefields_of
from ghxlab.model.district.district import District, source_names
from ghxlab.model.district.sources import Source
from ghxlab.model.plant.loads import Simulation
from ghxlab.model.plant.plant import Plant
from ghxlab.model.schema.hourly_series import YEAR

_NEEDED_VARIABLES = (
    "heat_supplied", "heat_delivered", "heat_lost", "heat_stored", "heat_unmet", "consumer_node", "consumer_heat",
    "source_node", "source_heat", "highest_circulator_pressure", "circulator_pressure_drop", "worst_consumer",
)  # fmt: skip


@dataclass
class ColdNetworkReview(Review):
    """What is known about one cold network. Whatever could not be computed is None, with its reason in `missing`."""

    entered: District
    district: District  # the network of all results: the entered one, or the same at the required depth
    is_at_required_depth: bool = False
    simulation: xr.Dataset | None = None
    temperatures: list[LimitedTemperature] = field(default_factory=list)
    sizing: xr.Dataset | None = None
    piping: Piping | None = None  # of the network, without the borefields
    borefield_quantities: dict[str, PlantQuantities] = field(default_factory=dict)

    @property
    def borefields(self) -> dict[str, Plant]:
        """The borefields, by the names of their sources."""
        pairs = zip(source_names(self.district), borefields_of(self.district), strict=True)
        return {name: plant for name, plant in pairs if plant is not None}


def review_cold_network(district: District, run: Runner = call) -> ColdNetworkReview:
    """Size and simulate a cold network, and find its quantities, as far as its inputs allow."""
    review = ColdNetworkReview(district, district)
    if review.borefields:
        with portion(0.0, 0.7, "Finding the required depth"), review.step(SIZING):
            review.sizing = run(size, district)
            if all(np.isnan(mean_depth(plant)) for plant in review.borefields.values()):
                review.district, review.is_at_required_depth = with_required_depths(district, review.sizing), True
    with portion(0.7, 1.0, "Simulating the network"), review.step(SIMULATION):
        review.simulation = run(simulate, review.district)
    return _completed(review)


def review_cold_result(district: District, result: xr.Dataset) -> ColdNetworkReview | None:
    """Return the review that follows from a whole simulation or sizing of this network, or else None.

    A sizing keeps no time series, so the network is simulated once more at the required depth.
    """
    if not all(name in result for name in _NEEDED_VARIABLES) or not has_all_parts(district, result):
        return None
    if "source_depth" in result:
        review = ColdNetworkReview(district, with_required_depths(district, result), True, sizing=result)
        with review.step(SIMULATION):
            review.simulation = simulate(review.district)
        return _completed(review)
    duration = district.simulation.duration or YEAR * (district.simulation.years or Simulation().years)
    if is_cold_simulation(result) and abs(result["time"].values[-1] - duration) < 1:
        return _completed(ColdNetworkReview(district, district, simulation=result))
    return None


def with_required_depths(district: District, sizing: xr.Dataset) -> District:
    """Return the network with the depths that `size` has found for its borefields."""
    depths = sizing["source_depth"].to_series()

    def sized(source: Source, name: str) -> dict[str, object]:
        return source.given() | {"borefield": source.borefield and at_depth(source.borefield, float(depths[name]))}

    if not district.sources:
        return district.replace({"source": sized(district.source, source_names(district)[0])})
    sources = [sized(each, each.name or f"S{number + 1}") for number, each in enumerate(district.sources)]
    return district.replace({"sources": sources})


def _completed(review: ColdNetworkReview) -> ColdNetworkReview:
    if review.simulation is not None:
        review.temperatures = limited_temperatures(review.simulation, review.district)
    with review.step(QUANTITIES):
        review.borefield_quantities = {name: plant_quantities(plant) for name, plant in review.borefields.items()}
        district = review.district
        review.piping = district_piping(district) if district.pipes else Piping([], district.fluid)
    return review
