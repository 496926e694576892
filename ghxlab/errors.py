"""The errors that ghxlab raises, and checks that work on one case or on many."""

import difflib
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ghxlab.arrays import BoolArray, FloatArray, IntArray


@dataclass(frozen=True)
class FailedCheck:
    """The points of a batch at which something is wrong, and the words to say what."""

    broken: BoolArray
    template: str
    values: Mapping[str, ArrayLike]
    prefix: str = ""

    @classmethod
    def of(cls, broken: BoolArray, template: str, values: Mapping[str, ArrayLike]) -> "FailedCheck":
        shape = np.broadcast_shapes((1,), broken.shape, *map(np.shape, values.values()))
        return cls(np.broadcast_to(broken, shape), template, values)

    def points(self) -> BoolArray:
        return np.asarray(self.broken.reshape(-1, self.broken.shape[-1]).any(axis=0))

    def badness(self) -> FloatArray:
        """[row, point]. The value named `worst` ranks the broken cases; without one, the first comes first."""
        ranks = np.where(self.broken, np.asarray(self.values.get("worst", 0.0), dtype=float), -np.inf)
        return ranks.reshape(-1, self.broken.shape[-1])

    def reasons(self, points: IntArray) -> list[str]:
        """One message for each of these points. `{others}` in the template counts further rows that fail."""
        rows = self.broken.reshape(-1, self.broken.shape[-1])
        points = np.minimum(points, rows.shape[1] - 1)
        worst, counts = self.badness()[:, points].argmax(axis=0), rows[:, points].sum(axis=0)
        place = (*np.unravel_index(worst, self.broken.shape[:-1] or (1,)), points)[-self.broken.ndim :]
        columns = {key: np.broadcast_to(v, self.broken.shape)[place].tolist() for key, v in self.values.items()}
        columns["others"] = [f" and {count - 1} more" if count > 1 else "" for count in counts.tolist()]
        return [
            self.prefix + self.template.format_map(dict(zip(columns, row, strict=True)))
            for row in zip(*columns.values(), strict=True)
        ]


class InputError(ValueError):
    """Input that cannot be used. The message names the key, the value and what would be right."""

    _failed_check: FailedCheck | None = None


class ColumnQuestion(InputError):
    """A table can be read once the user says what some of its columns hold. The apps ask instead of refusing."""


class SolverError(RuntimeError):
    """A solver did not converge, so there is no result."""


def require(holds: ArrayLike, template: str, **values: ArrayLike) -> None:
    """Raise `InputError` unless the condition holds everywhere; a sweep drops just the failing points."""
    fine = np.asarray(holds, dtype=bool)
    if fine.all():
        return
    failed_check = FailedCheck.of(~fine, template, values)
    error = InputError(failed_check.reasons(np.flatnonzero(failed_check.points())[:1])[0])
    error._failed_check = failed_check
    raise error


def failed_check_of(error: InputError) -> FailedCheck | None:
    """The impossible points behind an error; None if the input is malformed rather than impossible."""
    return error._failed_check


def prefixed(error: InputError, prefix: str) -> InputError:
    """The same error, with the file or key in front."""
    located = type(error)(f"{prefix}{error}")
    if error._failed_check is not None:
        located._failed_check = replace(error._failed_check, prefix=prefix + error._failed_check.prefix)
    return located


def quoted(value: object) -> str:
    """A user's value as it is shown in a message, cut to a readable length."""
    text = f'"{value}"' if isinstance(value, str) else " ".join(str(value).split())
    return text if len(text) <= 80 else text[:77] + "..."


def suggestion(word: str, known: Iterable[str]) -> str:
    """The nearest known word, or else the first dozens of them.

    A word with other numbers is another thing, not another spelling: DN 150 is no correction of DN 15.
    """
    names, numbers = list(known), _numbers(word)
    by_lower_case = {name.lower(): name for name in names if _numbers(name) == numbers}
    nearest = difflib.get_close_matches(word.lower()[:100], by_lower_case, n=1)
    if nearest:
        return f'did you mean "{by_lower_case[nearest[0]]}"?'
    if not names:
        return "there is none."
    return "known are " + ", ".join(names[:40]) + (" ..." if len(names) > 40 else ".")


def _numbers(text: str) -> list[str]:
    return [digits.lstrip("0") for digits in re.findall(r"\d+", text)]
