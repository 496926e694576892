"""Checks and converts the arguments of public functions, in the same way as the values of a model."""

from typing import Any

import numpy as np

from ghxlab.arrays import FloatArray, floats
from ghxlab.errors import InputError, prefixed, quoted
from ghxlab.model.schema.fields import Batch, Quantity, Reader


def read_argument(reader: Reader, name: str, value: Any) -> Any:
    """Return one checked argument. An error starts with the argument's name and value."""
    try:
        return reader.read(value, from_file=False)
    except InputError as error:
        raise prefixed(error, f"{name} = {quoted(value)}: ") from None


def read_numbers(reader: Quantity, name: str, values: Any) -> FloatArray:
    """Return an argument as an array in SI units. Each of its values is a number in SI or a text with a unit."""
    if isinstance(values, float):
        return floats(read_argument(reader, name, values))
    try:
        numbers = np.asarray(values)
    except ValueError:
        raise InputError(f"{name} = {quoted(values)}: the values must be numbers, in rows of equal length.") from None
    if numbers.dtype.kind in "iuf" and np.isfinite(numbers).all():
        try:
            return floats(reader.read(Batch(floats(numbers)), from_file=False))
        except InputError:
            pass  # read one by one below, so that the message names the value
    items = np.asarray(values, dtype=object)
    return floats([read_argument(reader, name, value) for value in items.flat]).reshape(items.shape)
