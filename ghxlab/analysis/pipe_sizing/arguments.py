"""Checks and converts the arguments of `size_pipes`."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ghxlab.analysis.pipe_sizing.design_cases import Simultaneity
from ghxlab.arrays import FloatArray, floats
from ghxlab.errors import InputError, error_prefix, quoted, require
from ghxlab.model.district.insulated_pipe import PipeDefaults, is_plastic, values_of_size
from ghxlab.model.schema import units
from ghxlab.model.schema.arguments import read_argument
from ghxlab.model.schema.fields import Quantity
from ghxlab.physics.hydraulics.simultaneity import winter_factor

GRADIENT_LIMIT = Quantity(units.PRESSURE_GRADIENT, 1, 1e5)
VELOCITY_LIMIT = Quantity(units.VELOCITY, 0.05, 20)
_FACTOR = Quantity(units.SHARE, 0.01, 1)
_CONSUMERS = Quantity(units.NUMBER, 1, 1e6)


def listed(text: str) -> list[str]:
    """Return the items of a typed list. Semicolons separate them, because a size may have a decimal comma."""
    return [item.strip() for item in text.split(";") if item.strip()]


def read_limits(gradient: object, velocity: object) -> FloatArray:
    """Return the limits in Pa/m and m/s. One that is None is infinite."""
    require(gradient is not None or velocity is not None, "Give a limit for the gradient, the velocity, or both.")
    given = (GRADIENT_LIMIT, "gradient", gradient), (VELOCITY_LIMIT, "velocity", velocity)
    return floats([np.inf if value is None else read_argument(reader, name, value) for reader, name, value in given])


def read_simultaneity(given: Any) -> Simultaneity | None:
    """Return the factor as a function of the number of consumers. A curve may be a text such as "1: 1; 50: 0.7"."""
    if given is None:
        return None
    if isinstance(given, str) and given.strip().lower() == "winter":
        return winter_factor
    points: list[Any]
    if isinstance(given, Mapping | pd.Series):
        points = list(given.items())
    elif isinstance(given, str) and ":" in given:
        points = [tuple(point.split(":")) for point in listed(given)]
    elif isinstance(given, list | tuple):
        points = list(given)
    else:
        try:
            factor = read_argument(_FACTOR, "simultaneity", given)
        except InputError as error:
            raise InputError(f'{error} It can also be "Winter", or a curve such as "1: 1; 50: 0.7".') from None
        return lambda _: float(factor)
    if not points or not all(isinstance(point, list | tuple) and len(point) == 2 for point in points):
        raise InputError(
            f"simultaneity = {quoted(given)}: each point of a curve needs a number of consumers and a factor, "
            'as in "1: 1; 50: 0.7".'
        )
    rows = sorted(
        (read_argument(_CONSUMERS, "simultaneity: consumers", count), read_argument(_FACTOR, "simultaneity", factor))
        for count, factor in points
    )
    if rows[0][0] > 1:
        rows.insert(0, (1.0, 1.0))  # a single consumer always has its own peak
    counts, factors = floats(rows).T
    require(np.all(np.diff(counts) > 0), "simultaneity: the curve has two factors for one number of consumers.")
    return lambda consumers: float(np.interp(consumers, counts, factors))


def read_sizes(given: object) -> list[str]:
    """Return the stored names of the sizes from the smallest to the largest, or an empty list for None."""
    if given is None:
        return []
    listed = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    with error_prefix("sizes: "):
        names = {PipeDefaults.from_data({"size": each}).size for each in listed}
    sizes = sorted(sorted(filter(None, names)), key=lambda name: values_of_size(name)["inner_diameter"])
    require(bool(sizes), 'sizes is empty. Give at least one size, such as "DN 50".')
    require(len(set(map(is_plastic, sizes))) == 1, "sizes must be all of steel or all of polyethylene.")
    return sizes
