"""The arguments of public functions, read as the keys of a model are."""

from typing import Any

import numpy as np

from ghxlab.arrays import FloatArray, floats
from ghxlab.errors import InputError, prefixed, quoted
from ghxlab.model.schema.fields import Batch, Quantity, Reader


def read_argument(reader: Reader, name: str, value: Any) -> Any:
    try:
        return reader.read(value, from_file=False)
    except InputError as error:
        raise prefixed(error, f"{name} = {quoted(value)}: ") from None


def read_numbers(reader: Quantity, name: str, values: Any) -> FloatArray:
    """One value or an array of them, in SI or as texts with units."""
    if isinstance(values, float):
        return floats(read_argument(reader, name, values))
    try:
        numbers = np.asarray(values)
    except ValueError:
        raise InputError(f"{name} = {quoted(values)}: must be numbers in rows of equal length") from None
    if numbers.dtype.kind in "iuf" and np.isfinite(numbers).all():
        try:
            return floats(reader.read(Batch(floats(numbers)), from_file=False))
        except InputError:
            pass  # read one by one below, so that the message names the value
    each = np.asarray(values, dtype=object)
    return floats([read_argument(reader, name, value) for value in each.flat]).reshape(each.shape)
