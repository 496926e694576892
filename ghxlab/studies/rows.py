"""Published tables, and the rows in which a published value meets a computed one."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import inf
from typing import SupportsFloat

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ghxlab.errors import InputError, quoted, suggestion
from ghxlab.model.schema.units import ENERGY
from ghxlab.resources import shipped

COLUMNS = ("quantity", "unit", "published", "computed", "tolerance", "status", "note")
# For comparisons with a program whose g-function gives all boreholes one wall temperature.
UNIFORM_WALL = {"simulation.ground_model": "uniform wall"}


def published(name: str) -> pd.DataFrame:
    """A table of a publication, such as "huber-ochs-2007-table-4-1", in the units its headings name."""
    files = {path.stem: path for path in sorted((shipped("data") / "published").glob("*.csv"))}
    if name not in files:
        raise InputError(f"there is no table {quoted(name)}; {suggestion(str(name), files)}")
    return pd.read_csv(files[name], comment="#", index_col=0)


@dataclass(frozen=True)
class Row:
    """One comparison. `published` holds only what the source says, and any bound of ghxlab's is in `tolerance`."""

    quantity: str
    unit: str
    published: float | str
    computed: float | str
    tolerance: str
    status: str
    note: str = ""
    numbers: tuple[float, ...] = ()  # what was computed, also where `computed` is a sentence

    def calibrated(self, how: str) -> "Row":
        """Mark that an input was fitted to this value, so that agreement proves nothing."""
        return self._not_counted(f"Calibrated: {how}")

    def imposed(self, what: str) -> "Row":
        """Mark that an input was taken from the very result that is compared, so that agreement proves little."""
        return self._not_counted(f"Imposed: {what}")

    def _not_counted(self, note: str) -> "Row":
        return replace(self, status="calibrated" if self.status == "pass" else self.status, note=note)

    def differs(self, *, recorded: float | Sequence[float], drift: float, cause: str = "", remark: str = "") -> "Row":
        """Mark a known miss. It fails again if its numbers move from the `recorded` ones by more than `drift`.

        Give a `cause` only if a test shows that switching it on closes the gap.
        """
        if self.status != "fail":
            return self
        known = np.atleast_1d(recorded)
        if len(known) != len(self.numbers) or not (np.abs(known - self.numbers) <= drift).all():
            listed = ", ".join(f"{each:g}" for each in known)
            return replace(self, note=f"This row is known to differ, but its result has moved away from {listed}.")
        reason = f"Cause: {cause}" if cause else "Cause unknown."
        return replace(self, status="differs", note=f"{reason} {remark}".strip())


def compare(
    quantity: str,
    unit: str,
    published: SupportsFloat,
    computed: SupportsFloat,
    *,
    percent: float = 0.0,
    within: float = 0.0,
    note: str = "",
) -> Row:
    """A row that passes if the difference is within the percentage or the absolute amount."""
    expected, found = float(published), float(computed)
    agrees = abs(found - expected) <= max(within, abs(expected) * percent / 100)
    limits = [f"{percent:g} %"] * bool(percent) + [f"±{within:g}"] * bool(within)
    return Row(quantity, unit, expected, found, " or ".join(limits) or "exact", _status(agrees), note, (found,))


def bounded(
    quantity: str,
    unit: str,
    published: float | str,
    computed: SupportsFloat,
    *,
    low: float = -inf,
    high: float = inf,
    note: str = "",
) -> Row:
    """A row that passes if the computed value lies between two bounds."""
    found = float(computed)
    words = f"at most {high:g}" if low == -inf else f"at least {low:g}" if high == inf else f"{low:g} to {high:g}"
    return Row(quantity, unit, published, found, words, _status(low <= found <= high), note, (found,))


def statement(
    quantity: str,
    published: str,
    computed: str,
    holds: bool,
    note: str = "",
    *,
    tolerance: str = "as stated",
    numbers: Sequence[float] = (),
) -> Row:
    """A row for what the source says in words, such as an order or a trend."""
    return Row(quantity, "", published, computed, tolerance, _status(holds), note, tuple(numbers))


def side_by_side(quantity: str, unit: str, published: float | str, computed: float | str, note: str) -> Row:
    """A row that is shown for information and has no tolerance."""
    return Row(quantity, unit, published, computed, "", "quoted", note)


def not_run(quantity: str, published: str, reason: str) -> Row:
    return Row(quantity, "", published, "", "", "not run", reason)


def _status(holds: bool) -> str:
    return "pass" if holds else "fail"


def kwh(energy: SupportsFloat) -> float:
    return float(ENERGY.convert(float(energy), "kWh"))


def root_mean_square(errors: ArrayLike) -> float:
    return float(np.sqrt(np.mean(np.square(errors))))
