"""Fills in the number, the positions and the depth of a plant's boreholes."""

from collections.abc import Callable
from math import ceil

import numpy as np

from ghxlab.analysis.sizing.depth_search import MAX_SIZED_DEPTH
from ghxlab.analysis.typical.filling import Filling
from ghxlab.analysis.typical.first_field import FieldEstimator, Trial, grid, rectangle_for
from ghxlab.arrays import FloatArray, floats
from ghxlab.errors import InputError
from ghxlab.model.plant.rectangle import Rectangle
from ghxlab.model.plant.typical_values import estimate, typical
from ghxlab.model.schema import units
from ghxlab.model.schema.assumed import ASSUMED
from ghxlab.size_limits import MAX_SIMULATED_BOREHOLES

_DEEPEST = 200.0  # m; more boreholes are drilled rather than deeper ones
_SHALLOWEST = 30.0  # m
_DEPTH_STEP = 5.0  # m
_MARGIN = 1.03  # on the length, for what the estimate leaves out
_MAX_TRIALS = 12


def fill_positions(filling: Filling) -> None:
    """Give a rectangle its spacing, and put listed boreholes on a grid if none of them has a position."""
    plant = filling.plant
    if not plant.boreholes:
        filling.fill("field.spacing", when=len(filling.field.names) > 1 or has_open_count(filling))
    elif len(plant.boreholes) > 1 and all(entry.x is None and entry.y is None for entry in plant.boreholes):
        count = len(plant.boreholes)
        spacing = units.LENGTH.parse(typical("field.spacing").value)
        x, y = grid(*rectangle_for(count), spacing)[:count].T
        source = estimate(None, f"a grid with a spacing of {spacing:g} m, which is ghxlab's own assumption").source
        positions = {"boreholes.*.x": x, "boreholes.*.y": y}
        filling.plant = plant.replace(positions | {ASSUMED: {**plant.assumed, **dict.fromkeys(positions, source)}})


def has_open_count(filling: Filling) -> bool:
    """Tell whether the number of boreholes is still to be chosen.

    A plant without a field has one borehole. That counts as the user's choice if they gave its depth and its flow.
    """
    if filling.is_typical("field.rows") or filling.is_typical("field.columns"):
        return True
    if filling.plant.boreholes or filling.is_given("field.rows", "field.columns"):
        return False
    return not filling.is_given("borehole.depth", "borehole.specific_extraction") or not has_flow(filling)


def has_flow(filling: Filling) -> bool:
    """Tell whether the user has set the flow in any way: directly, by ΔT, by target flows or by a pump's curve."""
    others = ("borehole.volume_flow", "pump.curve", "building_loop.unit_flow")
    return not filling.is_open("operation.volume_flow") or filling.is_given(*others)


def fill_field(filling: Filling, estimator: FieldEstimator, basis: str) -> Trial:
    """Fill in the number and the depth of the boreholes, and return the trial of that field.

    `basis` names what the estimate rests on, for its mark.
    """
    has_depth = filling.is_given("borehole.depth")
    depth = float(np.nanmean(filling.field.column("depth"))) if has_depth else _DEEPEST
    if has_open_count(filling):
        rows, columns = _shape(filling, lambda places: estimator.trial(places, depth))
        how = f"enough boreholes of {'this depth' if has_depth else f'at most {_DEEPEST:g} m'} for {basis}"
        filling.offer({"field.rows": estimate(rows, how), "field.columns": estimate(columns, how)})
    field = filling.field
    places = np.hstack([field.column("x"), field.column("y")])[field.is_open | ~field.is_open.any()]
    if np.isnan(places).any():
        places = grid(*rectangle_for(len(places)), units.LENGTH.parse(typical("field.spacing").value))[: len(places)]
    if filling.is_open("borehole.depth"):
        if not has_depth:
            depth = _depth(lambda depth: estimator.trial(places, depth))
        how = "the mean of the other boreholes" if has_depth else f"deep enough for {basis}; sizing gives the minimum"
        filling.offer({"borehole.depth": estimate(round(depth, 1), how)})
    return estimator.trial(places, depth)


def _shape(filling: Filling, trial: Callable[[FloatArray], Trial]) -> tuple[int, int]:
    """Return the rows and columns of a rectangle that is just large enough. A side that the user gave is kept."""
    field = filling.plant.field or Rectangle()

    def shape_for(count: int) -> tuple[int, int]:
        rows, columns = rectangle_for(count)
        if filling.is_given("field.columns"):
            step = field.in_series if field.columns % field.in_series else 1
            return step * ceil(count / field.columns / step), field.columns
        if filling.is_given("field.rows"):
            rows, columns = field.rows, ceil(count / field.rows)
        return rows, field.in_series * ceil(columns / field.in_series)

    # A larger field needs more length for the same loads, so this approaches the answer from below.
    count = 1
    while count <= MAX_SIMULATED_BOREHOLES:
        rows, columns = shape_for(count)
        outcome = trial(grid(rows, columns, field.spacing or 0.0))
        use = max(_MARGIN * _finite(outcome.use), outcome.fewest_boreholes / (rows * columns))
        if use <= 1:
            return rows, columns
        count = max(rows * columns + 1, int(rows * columns * use * (0.5 if count == 1 else 1)))
    raise InputError(
        f"These loads would need more than {MAX_SIMULATED_BOREHOLES} boreholes. Check the loads and their unit, the "
        "ground's temperature and the temperature limits."
    )


def _depth(trial: Callable[[float], Trial]) -> float:
    """Return the depth in m that is just enough, rounded up."""
    depth = _DEEPEST
    for _ in range(_MAX_TRIALS):
        earlier = depth
        depth = float(np.clip(depth * _MARGIN * _finite(trial(depth).use), _SHALLOWEST, MAX_SIZED_DEPTH))
        if abs(depth - earlier) < 0.005 * depth:
            break
    if depth == MAX_SIZED_DEPTH:
        raise InputError(
            f"Even at a depth of {MAX_SIZED_DEPTH:g} m, these boreholes are too few for the loads. Add boreholes, or "
            "check the loads and their unit."
        )
    return _DEPTH_STEP * ceil(depth / _DEPTH_STEP)


def _finite(use: float) -> float:
    if not np.isfinite(floats(use)):
        raise InputError(
            "No borefield can keep the fluid within its temperature limits, because the undisturbed ground is already "
            "beyond them. Check ground.surface_temperature and the limits. In cold ground, use more antifreeze."
        )
    return use
