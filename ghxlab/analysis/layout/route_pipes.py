"""The function `route_pipes`, which takes the lengths of any plant's pipes from its plan."""

from typing import TYPE_CHECKING

import numpy as np

from ghxlab.analysis.hydraulics.loop_network import refuse_rings
from ghxlab.errors import quoted, require
from ghxlab.model.plant.land import Land
from ghxlab.model.plant.piping import ROOT
from ghxlab.model.plant.plant import Plant, borefield_of
from ghxlab.model.plant.positions import position_text, positions_of
from ghxlab.model.plant.typical_values import estimate
from ghxlab.model.schema.assumed import ASSUMED
from ghxlab.size_limits import MAX_LAID_OUT_BOREHOLES

if TYPE_CHECKING:
    from ghxlab.analysis.layout.manifolds import PipePlan

_AROUND_THE_FIELD = 10.0  # m of free land, for a plant without a boundary


def route_pipes(plant: Plant) -> Plant:
    """Give the connecting pipes and the main pipes the lengths of their shortest routes on the plan.

    Each node gets the position from which the routes to its boreholes are shortest, and the node "plant" is at
    `land.plant_room`. The routes pass around the no-go zones. Use this after you have moved boreholes by hand, and
    then `balance` the valves again.

    Parameters
    ----------
    plant : Plant
        Every borehole needs its position, and every main pipe must lead from the plant room straight to a manifold.
        Without `land.plant_room`, the pipes begin at the edge of the land, or else 10 m from the field.

    Returns
    -------
    Plant
        The plant with each borehole's `lead_length` and each main pipe's `length`. The former are marked as assumed.

    Examples
    --------
    >>> import ghxlab as gx
    >>> house = gx.example("house").replace({"land.plant_room": [-8, 0]})
    >>> [borehole.lead_length for borehole in gx.route_pipes(house).boreholes]
    [8.0, 14.0, 10.0, 15.3]
    """
    from ghxlab.analysis.layout.connection import pipe_length

    plan = pipe_plan_of(plant)
    key = "boreholes.*.lead_length"
    changes: dict[str, object] = {"borehole.lead_length": None, key: [pipe_length(route) for route in plan.leads]}
    links = borefield_of(plant).topology.links
    if lengths := {link.pipe: pipe_length(plan.mains[link.far]) for link in links if link.far in plan.mains}:
        # A key such as "pipes.1.length" would mean the pipe with the name "1", if there is one.
        changes["pipes.*.length"] = [lengths.get(number, pipe.length) for number, pipe in enumerate(plant.pipes)]
    routed = plant.replace(changes)
    how = f"the shortest routes on the plan, from a plant room at {position_text(tuple(plan.plant_room), 'SI')}"
    how += ". Some of them leave the land or cross a no-go zone" * bool(plan.cut_off)
    return routed.replace({ASSUMED: {**routed.assumed, key: estimate(None, how).source}})


def pipe_plan_of(plant: Plant) -> "PipePlan":
    """Return the manifolds and routes of a plant's present boreholes. For a plant from `lay_out`, they are its own."""
    # Imported here, because shapely and SciPy would slow down every import of ghxlab.
    from ghxlab.analysis.layout.manifolds import PipePlanner

    field = borefield_of(plant)
    positions = positions_of(field)
    require(
        len(positions) <= MAX_LAID_OUT_BOREHOLES,
        f"Routes are found for at most {MAX_LAID_OUT_BOREHOLES} boreholes, but the plant has {len(positions)}.",
    )
    require(
        field.is_listed or not np.isnan(positions).any(), "field.spacing is missing; the pipes' routes depend on it."
    )
    for axis, column in zip("xy", positions.T, strict=True):
        field.refuse_missing(np.isnan(column)[:, None], axis, "the pipes' routes depend on it")
    refuse_rings(field, "Routes are found")
    for link in field.topology.links:
        require(
            link.near == ROOT and (plant.field is None or not plant.field.pipes(ROOT)),
            "Routes are found only for manifolds that each have one main pipe from the plant room, but the pipe "
            "{pipe} is part of a header.",
            pipe=quoted(field.pipes[link.pipe].label),
        )
    land = plant.land or Land()
    if land.boundary is None:
        room = land.plant_room_position()
        points = np.vstack([positions, *land.zones(), *([] if room is None else [room])])
        (west, south), (east, north) = points.min(axis=0) - _AROUND_THE_FIELD, points.max(axis=0) + _AROUND_THE_FIELD
        boundary = [[west, south], [east, south], [east, north], [west, north]]
        land = Land(boundary=boundary, no_go=[each.tolist() for each in land.zones()], plant_room=room)
    upstream = {number: field.names.index(name) for number, name in enumerate(field.values("after")) if name}
    nodes = np.where(field.upstream_names == "", field.node_names, "")[:, 0]
    members = {str(node): np.flatnonzero(nodes == node) for node in dict.fromkeys(nodes) if node}
    return PipePlanner(land).plan(positions, members, upstream)
