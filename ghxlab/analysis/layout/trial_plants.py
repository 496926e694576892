"""The user's plant without its present field, and the plants with other boreholes that the search tries."""

from functools import cache
from typing import Any

import numpy as np

from ghxlab.analysis.ground.ground_response import GroundResponse
from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.simulation.temperature_limits import require_a_limit
from ghxlab.analysis.sizing.depth_search import MAX_SIZED_DEPTH, MIN_SIZED_DEPTH
from ghxlab.analysis.steady.operating_point import needed
from ghxlab.analysis.typical.complete import fill_flow
from ghxlab.analysis.typical.demand import Demand
from ghxlab.analysis.typical.filling import Filling
from ghxlab.analysis.typical.first_field import EXTRACTION_DELTA_T, FieldEstimator
from ghxlab.arrays import FloatArray
from ghxlab.errors import InputError, require
from ghxlab.model.plant.borefield import Borefield
from ghxlab.model.plant.land import Land
from ghxlab.model.plant.loads import MEAN_FLUID
from ghxlab.model.plant.plant import Plant, borefield_of
from ghxlab.model.plant.valves import NO_VALVE
from ghxlab.model.schema.fields import normalized_name

_FLOW = "operation.volume_flow"
# The keys of a borehole that the layout sets, or that describe the present field's circuits.
_REPLACED = ("depth", "specific_extraction", "node", "lead_length", "setting", "closed")
_OF_ONE_BOREHOLE = (*_REPLACED, "name", "after", "x", "y", "tilt", "azimuth", "kv", "volume_flow")
# A value that `complete` has estimated for the present field says nothing about another one.
_ESTIMATED_FOR_THE_FIELD = ("borehole.lead_inner_diameter", "borehole.valve")


class TrialPlants:
    """Builds the user's plant with other boreholes. Positions are arrays [borehole, x or y] in m.

    Attributes
    ----------
    land : the plant's `[land]`.
    spacing : the minimum distance between two boreholes, in m.
    depth_range : the minimum and the maximum depth, in m.
    bare : the plant without its boreholes and pipes. Its `[borehole]` holds what all boreholes share.
    replaced : a phrase for each of the user's inputs that the layout does not keep.
    """

    def __init__(self, plant: Plant) -> None:
        borefield_of(plant)  # refuses anything but a plant
        self.land: Land = needed(plant.land, "land", "give the plot's boundary, the spacing and the range of depth")
        self.land.usable_area()
        self.spacing = needed(self.land.minimum_spacing, "land.minimum_spacing", "give the distance, such as 6 m")
        self.depth_range = _depth_range(self.land)
        require_a_limit(plant.limits)
        self.bare, self.replaced = _without_field(plant)
        shared = self.bare.borehole
        require(
            not shared.tilt,
            "borehole.tilt: lay_out places only vertical boreholes. Remove the tilt, and incline single boreholes of "
            "the result if you need to.",
        )
        require(
            self.spacing > (shared.diameter or 0),
            "land.minimum_spacing must be greater than borehole.diameter, because boreholes could otherwise overlap.",
        )
        self._is_flow_per_borehole = self._has_flow_per_borehole()
        self._has_estimated_flow = Filling(self.bare).is_typical(_FLOW)
        self._estimated_flow = cache(self._estimate_flow)

    def flow_ratio(self, count: int, other: int) -> float:
        """Return the total flow through so many boreholes, divided by that through an `other` number of them."""
        if self._has_estimated_flow:
            return self._estimated_flow(count) / self._estimated_flow(other)
        return count / other if self._is_flow_per_borehole else 1.0

    @property
    def flow_assumption(self) -> str:
        """The sentence that says how the flow depends on the number of boreholes."""
        operation = self.bare.operation
        if self._has_estimated_flow:
            return "The flow is an estimate, which was renewed for each number of boreholes."
        if self._is_flow_per_borehole:
            return "Each borehole gets the given flow, so the total flow grows with their number."
        source = "The given total flow"
        if self.bare.heat_pumps:
            source = "The flow of the building loop"
        elif operation.delta_t is not None:
            source = "The flow for the given ΔT"
        elif not _states_a_flow(self.bare):
            source = "The flow that the pump delivers"
        return f"{source} is divided among the boreholes, so each gets less if there are more of them."

    def with_boreholes(self, positions: FloatArray, depth: float) -> Plant:
        """Return the plant with boreholes of this depth in m, which are not yet connected by pipes."""
        entries = [{"name": f"B{number}", "x": x, "y": y} for number, (x, y) in enumerate(positions.tolist(), start=1)]
        filling = Filling(self.bare.replace({"boreholes": entries, "borehole.depth": depth}))
        if self._has_estimated_flow:
            fill_flow(filling, self._estimated_flow(len(positions)), has_heat_pump=True)
        return filling.plant

    def ground(self, positions: FloatArray, depth: float) -> GroundResponse:
        """Return the ground around boreholes of this depth in m. This is quicker than building a whole plant."""
        shared = self.bare.borehole.given() | {"depth": depth}
        field = Borefield(shared, [{"x": x, "y": y} for x, y in positions.tolist()], (), self.bare.valves, True)
        return GroundResponse.of(self.bare.ground, field, np.full((len(positions), 1), depth), Results())

    def _has_flow_per_borehole(self) -> bool:
        plant = self.bare
        if plant.heat_pumps or _states_a_flow(plant):
            return not plant.heat_pumps and plant.operation.volume_flow_per_borehole is not None
        if plant.pump is not None and plant.pump.curve:
            return False
        purpose = 'give it, such as "0.5 l/s", or give a total flow or delta_t'
        needed(plant.borehole.volume_flow, "operation.volume_flow_per_borehole", purpose)
        return True

    def _estimate_flow(self, count: int) -> float:
        """Return the total flow in m³/s that `complete` would give to so many boreholes."""
        estimator = FieldEstimator(self.bare, Demand.of(self.bare), None)
        limits = self.bare.limits
        coldest = (limits.minimum or 0.0) - EXTRACTION_DELTA_T / 2 * (limits.applies_to != MEAN_FLUID)
        return estimator.suitable_flow(count, coldest)


def _states_a_flow(plant: Plant) -> bool:
    return any(key in plant.operation.given() for key in plant.operation.alternatives[0])


def _depth_range(land: Land) -> tuple[float, float]:
    low = needed(land.minimum_depth, "land.minimum_depth", "give the smallest depth that is worth drilling")
    high = needed(land.maximum_depth, "land.maximum_depth", "give the greatest depth that may be drilled")
    require(
        low <= MAX_SIZED_DEPTH and high >= MIN_SIZED_DEPTH,
        f"land: the depth must be allowed to lie between {MIN_SIZED_DEPTH:g} and {MAX_SIZED_DEPTH:g} m, because only "
        "those depths are tried. Check land.minimum_depth and land.maximum_depth.",
    )
    return max(low, MIN_SIZED_DEPTH), min(high, MAX_SIZED_DEPTH)


def _without_field(plant: Plant) -> tuple[Plant, list[str]]:
    """Return the plant without its boreholes and pipes, and a phrase for each given input that is lost with them."""
    filling = Filling(plant)
    field = borefield_of(plant)
    shared = plant.borehole.given()
    has_valve = normalized_name(shared.get("valve", NO_VALVE)) != NO_VALVE
    dropped = [key for key in (*_REPLACED, *("kv",) * has_valve) if key in shared]
    changes: dict[str, Any] = {"field": None, "boreholes": None, "pipes": None}
    changes |= {f"borehole.{key}": None for key in dropped}
    changes |= {key: None for key in _ESTIMATED_FOR_THE_FIELD if filling.is_typical(key)}

    own_keys = dict.fromkeys(key for entry in plant.boreholes for key in entry.given())
    lost = [key for key in own_keys if key not in ("name", "x", "y")]
    differing = []
    for key in (key for key in own_keys if key not in _OF_ONE_BOREHOLE):
        values = field.values(key)
        if all(each == values[0] for each in values):
            changes[f"borehole.{key}"] = values[0]  # as in a table that repeats a value in every row
            lost.remove(key)
        elif key not in shared and None not in values and not key.startswith(("lead_", "valve")):
            differing.append(key)
    if differing:
        raise InputError(
            f"borehole.{differing[0]} is missing. The present boreholes differ in it, but lay_out gives all boreholes "
            "the values of [borehole]."
        )

    count = len(field.names)
    has_own_field = bool(plant.boreholes) or filling.is_given("field.rows", "field.columns")
    replaced = [f"the {count} boreholes" if count > 1 else "the borehole"] * has_own_field
    replaced += [f"their own values of {', '.join(lost)}"] * bool(lost)
    replaced += ["their connection in series"] * bool(plant.field and plant.field.in_series > 1)
    replaced += ["the main pipes"] * bool(field.pipes)
    replaced += [key for key in (f"borehole.{each}" for each in dropped) if not filling.is_typical(key)]
    return plant.replace(changes), replaced
