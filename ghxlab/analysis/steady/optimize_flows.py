"""The distribution of the flow among the boreholes that needs the lowest pump head."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from ghxlab.analysis.hydraulics.loop_network import Loop, loop_of, refuse_rings
from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.steady.balance import can_be_throttled, report_balanced
from ghxlab.analysis.steady.operating_point import operating_point_of
from ghxlab.analysis.steady.target_flows import target_flows
from ghxlab.arrays import FloatArray, floats
from ghxlab.errors import InputError, SolverError, quoted, require, suggestion
from ghxlab.model.plant.plant import Plant
from ghxlab.model.schema import units
from ghxlab.model.schema.arguments import read_argument, read_numbers
from ghxlab.model.schema.fields import Quantity

_ROUNDING = 1 + 1e-9
_PAST_THE_STEP = 1 + 2e-6  # puts a minimum Re of 2300 on the turbulent side of the step in the friction factor


def optimize_flows(plant: Plant, *, lower: Any = None, upper: Any = None, minimum_reynolds: float = 0) -> xr.Dataset:
    """Find the borehole flows, and their valve settings, that need the lowest pump head at the plant's total flow.

    `balance` gives every borehole exactly its target flow. Here each flow may vary between two bounds instead. Among
    distributions that need the same head, the one nearest to the target flows is chosen.

    Parameters
    ----------
    plant : Plant
        The plant, as for `balance`.
    lower, upper : float, str, sequence or dict, optional
        The minimum and maximum flow through a borehole, in m³/s or as a text with its unit, such as "0.6 l/s". Give
        one flow for all boreholes, one for each in the plant's order, or a dictionary by borehole name. By default
        there is no bound.
    minimum_reynolds : float, default 0
        The minimum Reynolds number in every U-tube or annulus. It acts as a further lower bound.

    Returns
    -------
    xarray.Dataset
        The variables of `balance`. For each borehole, `volume_flow` is the best flow and `wanted_flow` the target
        flow, both in m³/s, and `setting` is the handwheel setting. `pressure_drop` is that of the whole loop, and
        `field_pressure_drop` that without the components, both in Pa.

    Examples
    --------
    >>> import ghxlab as gx
    >>> best = gx.optimize_flows(gx.example("oslo"), lower="0.60 l/s", upper="0.74 l/s")
    >>> round(best.field_pressure_drop.item() / 1000)  # kPa
    135
    """
    # Imported here, because the solver would slow down every `import ghxlab`.
    from ghxlab.physics.hydraulics.minimum_head import minimum_head
    from ghxlab.physics.hydraulics.minimum_head_step import UnreachableError

    results = Results(plant)
    loop = loop_of(operating_point_of(plant, 1, results)).with_open_valves()
    refuse_rings(loop.operating_point.field, "The flows with the minimum head are found")
    targets = target_flows(loop)[0]
    minimum, maximum = _circuit_bounds(loop, lower, upper, minimum_reynolds, float(targets.sum()))
    has_valve = can_be_throttled(loop)
    try:
        flows = minimum_head(loop.network(), targets, minimum, maximum, has_valve)
    except UnreachableError:
        require(
            False,
            "boreholes.{name}: valve is missing. Without valves the flows cannot stay within these bounds. "
            "Give it a valve, or widen the bounds.",
            name=loop.operating_point.field.labels[loop.is_open & ~has_valve[loop.circuit, 0]][0],
        )
    except SolverError as error:
        advice = ' Try hydraulics.transition = "blend".' if plant.hydraulics.transition == "step" else ""
        raise SolverError(f"{str(error).removesuffix('.')}.{advice}") from None
    report_balanced(loop, flows, targets, results)
    return results.dataset()


def _circuit_bounds(
    loop: Loop, lower: Any, upper: Any, minimum_reynolds: float, total: float
) -> tuple[FloatArray, FloatArray]:
    """Return the minimum and maximum flow in m³/s, [circuit, 1], after checking that they allow the total flow."""
    field = loop.operating_point.field
    reynolds = read_argument(Quantity(units.NUMBER, 0, 1e7), "minimum_reynolds", minimum_reynolds)
    flow_for_reynolds = reynolds * _PAST_THE_STEP / loop.unthrottled.reynolds_per_flow[loop.u_tubes]
    given_minimum = _read_bound(field.names, "lower", lower, 0.0)
    minimum = loop.per_circuit(np.maximum, np.maximum(given_minimum, flow_for_reynolds), 0.0)
    maximum = loop.per_circuit(np.minimum, _read_bound(field.names, "upper", upper, np.inf), np.inf)
    cause = f" (with minimum_reynolds = {reynolds:g})" if (flow_for_reynolds > given_minimum).any() else ""
    require(
        (minimum <= maximum * _ROUNDING)[loop.circuit] | ~loop.is_open[:, None],
        "The lower bound of {name}{cause} is {minimum:.4g} l/s, which is above its upper bound of {maximum:.4g} l/s.",
        name=field.labels,
        cause=cause,
        minimum=1000 * minimum[loop.circuit],
        maximum=1000 * maximum[loop.circuit],
    )
    require(
        minimum.sum() <= total * _ROUNDING,
        f"The lower bounds{cause} add up to {1000 * minimum.sum():.4g} l/s, more than the plant's flow of "
        f"{1000 * total:.4g} l/s. Lower them, or raise the plant's flow.",
    )
    require(
        maximum.sum() * _ROUNDING >= total,
        f"The upper bounds add up to {1000 * maximum.sum():.4g} l/s, less than the plant's flow of "
        f"{1000 * total:.4g} l/s. Raise them, or lower the plant's flow.",
    )
    return minimum, floats(np.maximum(np.minimum(maximum, total), minimum))


def _read_bound(names: list[str], argument: str, bound: Any, default: float) -> FloatArray:
    """Read `lower` or `upper`, in any of their forms, as flows in m³/s, [borehole, 1]."""
    if isinstance(bound, xr.DataArray) and bound.dims == ("borehole",):
        bound = bound.to_series()
    if hasattr(bound, "index") and hasattr(bound, "to_dict") and set(bound.index) & set(names):
        bound = bound.to_dict()  # a pandas column that is labelled by borehole
    if isinstance(bound, Mapping):
        for name in bound.keys() - set(names):
            raise InputError(
                f"{argument}: {quoted(name)} is not the name of a borehole; {suggestion(str(name), names)}"
            )
        bound = [bound.get(name) for name in names]
    values = np.array(bound, dtype=object)
    if values.shape not in ((), (1,), (len(names),)):
        raise InputError(
            f"{argument} has {values.size} values. Give one flow, or one for each of the {len(names)} boreholes."
        )
    values = np.broadcast_to(values, len(names))
    is_given = np.array([value is not None and value != default for value in values])
    flows = np.full(len(names), default)
    flows[is_given] = read_numbers(Quantity(units.VOLUME_FLOW, 0, 20), argument, values[is_given].tolist())
    return flows[:, None]
