"""The flows that need the least pump head."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from ghxlab.analysis.hydraulics.loop_network import Loop, loop_of
from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.steady.balance import adjustable, report_throttled
from ghxlab.analysis.steady.operating_point import operating_point_of
from ghxlab.analysis.steady.target_flows import target_flows
from ghxlab.arrays import FloatArray, floats
from ghxlab.errors import InputError, SolverError, quoted, require, suggestion
from ghxlab.model.plant.plant import Plant
from ghxlab.model.schema import units
from ghxlab.model.schema.arguments import read_argument, read_numbers
from ghxlab.model.schema.fields import Quantity

_ROUNDING = 1 + 1e-9


def optimize_flows(plant: Plant, *, lower: Any = None, upper: Any = None, minimum_reynolds: float = 0) -> xr.Dataset:
    """As `balance`, but with the flows that need the least head at the plant's total flow.

    A bound is a flow in m³/s or with its unit: one for all, one for each borehole in the plant's order,
    or a dictionary by name. Among equally good flows, those nearest the wanted ones are taken.

    >>> import ghxlab as gx
    >>> best = gx.optimize_flows(gx.example("oslo"), lower="0.60 l/s", upper="0.74 l/s")
    >>> round(best.field_pressure_drop.item() / 1000)
    135
    """
    # Imported here: its solver would slow every start.
    from ghxlab.physics.hydraulics.minimum_head import minimum_head
    from ghxlab.physics.hydraulics.minimum_head_step import UnreachableError

    results = Results(plant)
    loop = loop_of(operating_point_of(plant, 1, results)).opened()
    wanted = target_flows(loop)[0]
    least, most = _bounds(loop, lower, upper, minimum_reynolds, float(wanted.sum()))
    has_valve = loop.per_circuit(np.maximum, floats(adjustable(loop))[:, None], 0.0) > 0
    try:
        flows = minimum_head(loop.network(), wanted, least, most, has_valve)
    except UnreachableError:
        name = loop.operating_point.field.labels[loop.is_open & ~has_valve[loop.circuit, 0]][0]
        require(False, "boreholes.{name}: valve is missing; without valves these bounds cannot be kept", name=name)
    except SolverError as error:
        hint = '; try hydraulics.transition = "blend"' if plant.hydraulics.transition == "step" else ""
        raise SolverError(f"{error}{hint}") from None
    report_throttled(loop, flows, wanted, results)
    return results.dataset()


def _bounds(loop: Loop, lower: Any, upper: Any, minimum_reynolds: float, total: float) -> tuple[FloatArray, FloatArray]:
    field = loop.operating_point.field
    reynolds = read_argument(Quantity(units.NUMBER, 0, 1e7), "minimum_reynolds", minimum_reynolds)
    # A hair more, so that a least Re of 2300 lies beyond the step and not on it.
    for_reynolds = reynolds * (1 + 2e-6) / loop.unthrottled.reynolds_per_flow[loop.u_tubes]
    stated = _one_each(field.names, "lower", lower, 0.0)
    least = loop.per_circuit(np.maximum, np.maximum(stated, for_reynolds), 0.0)
    most = loop.per_circuit(np.minimum, _one_each(field.names, "upper", upper, np.inf), np.inf)
    cause = f" (with minimum_reynolds = {reynolds:g})" if (for_reynolds > stated).any() else ""
    require(
        (least <= most * _ROUNDING)[loop.circuit] | ~loop.is_open[:, None],
        "the lower bound of {name}, {least:.4g} l/s" + cause + ", is above its upper bound, {most:.4g} l/s",
        name=field.labels,
        least=1000 * least[loop.circuit],
        most=1000 * most[loop.circuit],
    )
    beside = f"the plant's flow of {1000 * total:.4g} l/s"
    require(
        least.sum() <= total * _ROUNDING,
        f"the lower bounds{cause} add up to {1000 * least.sum():.4g} l/s, more than {beside}",
    )
    require(
        most.sum() * _ROUNDING >= total, f"the upper bounds add up to {1000 * most.sum():.4g} l/s, less than {beside}"
    )
    return least, floats(np.maximum(np.minimum(most, total), least))


def _one_each(names: list[str], argument: str, bound: Any, default: float) -> FloatArray:
    if isinstance(bound, xr.DataArray) and bound.dims == ("borehole",):
        bound = bound.to_series()
    if hasattr(bound, "index") and hasattr(bound, "to_dict") and set(bound.index) & set(names):
        bound = bound.to_dict()  # a pandas column that is labelled by borehole
    if isinstance(bound, Mapping):
        for name in bound.keys() - set(names):
            raise InputError(f"{argument}: {quoted(name)} is no borehole; {suggestion(str(name), names)}")
        bound = [bound.get(name) for name in names]
    values = np.array(bound, dtype=object)
    if values.shape not in ((), (1,), (len(names),)):
        raise InputError(f"{argument}: give one flow, or one for each of the {len(names)} boreholes, not {values.size}")
    values = np.broadcast_to(values, len(names))
    is_given = np.array([value is not None and value != default for value in values])
    flows = np.full(len(names), default)
    flows[is_given] = read_numbers(Quantity(units.VOLUME_FLOW, 0, 20), argument, values[is_given].tolist())
    return flows[:, None]
