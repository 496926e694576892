"""The errors that ghxlab raises, checks that work on one case or on many, and helpers that word messages."""

import difflib
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ghxlab.arrays import BoolArray, FloatArray, IntArray

_LONGEST_QUOTE = 80  # characters
_MAX_LISTED_NAMES = 40
MAX_NAMED_ITEMS = 6  # in a finding


@dataclass(frozen=True)
class FailedCheck:
    """A check that failed at one or more points, together with the template of its message.

    A point is one of several cases that are computed at once, as in a sweep. A row is one of several things that
    are checked at each point, such as the boreholes of a field.

    Attributes
    ----------
    broken
        True where the check failed; shape [..., point], with the rows on the leading axes.
    template
        The message, with fields for `str.format`.
    values
        The value of each field, as a scalar or as an array that broadcasts to `broken`.
    prefix
        The file or key that stands in front of the message.
    """

    broken: BoolArray
    template: str
    values: Mapping[str, ArrayLike]
    prefix: str = ""

    @classmethod
    def of(cls, broken: BoolArray, template: str, values: Mapping[str, ArrayLike]) -> "FailedCheck":
        """Return a failed check whose mask is broadcast to the shape of all its values."""
        shape = np.broadcast_shapes((1,), broken.shape, *map(np.shape, values.values()))
        return cls(np.broadcast_to(broken, shape), template, values)

    def points(self) -> BoolArray:
        """Return whether any row failed, for each point."""
        return np.asarray(self.broken.reshape(-1, self.broken.shape[-1]).any(axis=0))

    def badness(self) -> FloatArray:
        """Return a rank for each [row, point]. The message describes the row with the highest rank.

        The rank is the value named `worst`. Without that value, the first row that failed is described.
        """
        ranks = np.where(self.broken, np.asarray(self.values.get("worst", 0.0), dtype=float), -np.inf)
        return ranks.reshape(-1, self.broken.shape[-1])

    def reasons(self, points: IntArray) -> list[str]:
        """Return one message for each of these points.

        If the rows are boreholes, `{others}` in the template counts those that failed besides the worst one.
        """
        rows = self.broken.reshape(-1, self.broken.shape[-1])
        points = np.minimum(points, rows.shape[1] - 1)
        worst_rows = self.badness()[:, points].argmax(axis=0)
        counts = rows[:, points].sum(axis=0)
        index = (*np.unravel_index(worst_rows, self.broken.shape[:-1] or (1,)), points)[-self.broken.ndim :]
        columns = {key: np.broadcast_to(v, self.broken.shape)[index].tolist() for key, v in self.values.items()}
        few_others = {0: "", 1: " and one other borehole"}
        columns["others"] = [few_others.get(n, f" and {n} other boreholes") for n in np.maximum(counts - 1, 0).tolist()]
        return [
            self.prefix + self.template.format_map(dict(zip(columns, row, strict=True)))
            for row in zip(*columns.values(), strict=True)
        ]


class InputError(ValueError):
    """The input cannot be used. The message names the key or file, the value, and what would be right.

    This is a subclass of `ValueError`. It is raised for malformed input, such as an unknown key or a wrong unit,
    and for impossible input, such as a fluid below its freezing point. `sweep` does not stop at an impossible
    point: it stores the message in the result's variable `error`.

    Examples
    --------
    >>> import ghxlab as gx
    >>> try:
    ...     gx.Plant(borehole={"depth": "-5 m"})
    ... except gx.InputError as error:
    ...     print(error)
    borehole.depth = "-5 m": the value must lie between 1 m and 5000 m.
    """

    _failed_check: FailedCheck | None = None


class ColumnQuestion(InputError):
    """A table can be read only after the user has said what some of its columns contain.

    The apps catch this error and ask the user.
    """


class SolverError(RuntimeError):
    """A numerical solver did not converge, so there is no result.

    This is a subclass of `RuntimeError`. Unlike an `InputError`, it does not mean that an input is wrong.

    Examples
    --------
    >>> import ghxlab as gx
    >>> try:
    ...     result = gx.design(gx.example("wehrli"))
    ... except gx.SolverError as error:
    ...     print("There is no result:", error)
    ... else:
    ...     print(round(result.pressure_drop.item() / 1000), "kPa")
    56 kPa
    """


def require(holds: ArrayLike, template: str, **values: ArrayLike) -> None:
    """Raise `InputError` unless the condition `holds` is true everywhere.

    The message is `template`, filled with the `values` at the first point that fails. The error remembers all
    points that fail, so that a sweep can drop those and compute the others.
    """
    is_valid = np.asarray(holds, dtype=bool)
    if np.count_nonzero(is_valid) == is_valid.size:  # quicker than `all` for small arrays
        return
    failed_check = FailedCheck.of(~is_valid, template, values)
    error = InputError(failed_check.reasons(np.flatnonzero(failed_check.points())[:1])[0])
    error._failed_check = failed_check
    raise error


def failed_check_of(error: Exception) -> FailedCheck | None:
    """Return the failed check behind an error from `require`, or None for any other error."""
    return getattr(error, "_failed_check", None)


def is_malformed(error: Exception) -> bool:
    """Tell whether the error is about malformed input, and not about an impossible case or a solver."""
    return isinstance(error, InputError) and error._failed_check is None


def prefixed(error: InputError, prefix: str) -> InputError:
    """Return the same error with a prefix, such as a file name or a key, in front of its message."""
    located = type(error)(f"{prefix}{error}")
    if error._failed_check is not None:
        located._failed_check = replace(error._failed_check, prefix=prefix + error._failed_check.prefix)
    return located


@contextmanager
def error_prefix(prefix: str) -> Iterator[None]:
    """Put a prefix, such as a file name or a key, in front of the message of any `InputError` in this block."""
    try:
        yield
    except InputError as error:
        raise prefixed(error, prefix) from None


def quoted(value: object) -> str:
    """Return a user's value as a message shows it: text in quotes, and cut to a readable length."""
    text = f'"{value}"' if isinstance(value, str) else " ".join(str(value).split())
    return text if len(text) <= _LONGEST_QUOTE else text[: _LONGEST_QUOTE - 3] + "..."


def named_items(noun: str, names: Sequence[str]) -> str:
    """Return a phrase that names the first few items and counts the others.

    >>> named_items("pipe", ["A"])
    'the pipe A'
    >>> named_items("pipe", list("ABCDEFGH"))
    'the pipes A, B, C, D, E, F and 2 more'
    """
    plural = "s" if len(names) > 1 else ""
    others = f" and {len(names) - MAX_NAMED_ITEMS} more" if len(names) > MAX_NAMED_ITEMS else ""
    return f"the {noun}{plural} {', '.join(names[:MAX_NAMED_ITEMS])}{others}"


def suggestion(word: str, known: Iterable[str]) -> str:
    """Return a clause that offers the most similar known name, or else lists the known names.

    The clause starts in lower case and ends with its own punctuation. A name that contains other numbers is never
    offered, because it is another thing and not another spelling: DN 150 is no correction of DN 15.

    >>> suggestion("dept", ["depth", "diameter"])
    'did you mean "depth"?'
    >>> suggestion("DN 15", ["DN 50", "DN 150"])
    'the known names are DN 50, DN 150.'
    """
    names = list(known)
    numbers = _numbers_in(word)
    by_lower_case = {name.lower(): name for name in names if _numbers_in(name) == numbers}
    nearest = difflib.get_close_matches(word.lower()[:100], by_lower_case, n=1)
    # A longer name that contains the word is another quantity: "length" may well mean depth, not lead_length.
    if nearest and f"_{word.lower()}" not in nearest[0]:
        return f'did you mean "{by_lower_case[nearest[0]]}"?'
    if not names:
        return "there are no names to choose from."
    ending = " and others." if len(names) > _MAX_LISTED_NAMES else "."
    return f"the known names are {', '.join(names[:_MAX_LISTED_NAMES])}{ending}"


def _numbers_in(text: str) -> list[str]:
    return [digits.lstrip("0") for digits in re.findall(r"\d+", text)]
