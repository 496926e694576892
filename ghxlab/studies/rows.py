"""The published tables, and the rows of the validation, each of which compares a published and a computed value."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from math import inf
from pathlib import Path
from typing import SupportsFloat

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ghxlab.errors import InputError, quoted, suggestion
from ghxlab.files.measurements import HOW_TO_GET, measurement
from ghxlab.model.schema.units import ENERGY
from ghxlab.resources import shipped

COLUMNS = ("quantity", "unit", "published", "computed", "tolerance", "status", "note")
# The change to a plant for comparing it with a program in which all borehole walls have the same temperature.
UNIFORM_WALL = {"simulation.ground_model": "uniform wall"}


def published(name: str) -> pd.DataFrame:
    """Return a table from one of the publications that ghxlab is compared with.

    Parameters
    ----------
    name : str
        The authors, year and number of the table, such as "huber-ochs-2007-table-4-1". This is the name of a file in
        `data/published`, without ".csv". For an unknown name, the error suggests a known one or lists them.

    Returns
    -------
    pandas.DataFrame
        The table, with its first column as the index. The values are not converted to SI. Their units are in the
        column headings, or else in the comment at the top of the file.

    Examples
    --------
    The measured total pressure drop of the Wehrli plant at 2700 kg/h, in mbar:

    >>> import ghxlab as gx
    >>> int(gx.published("huber-ochs-2007-table-4-1").loc[2700, "total"])
    604
    """
    files = {path.stem: path for path in sorted((shipped("data") / "published").glob("*.csv"))}
    if name not in files:
        raise InputError(f"There is no published table {quoted(name)}; {suggestion(str(name), files)}")
    return pd.read_csv(files[name], comment="#", index_col=0)


@dataclass(frozen=True)
class Row:
    """One comparison of a computed value with a published one."""

    quantity: str  # what is compared; unique within a study, because users select rows by it
    unit: str  # of the published and the computed value
    published: float | str  # only what the source says, and never a bound that ghxlab chose
    computed: float | str  # ghxlab's result
    tolerance: str  # the accepted difference or range, as text
    status: str  # "pass", "differs", "fail", "calibrated", "quoted" or "not run"
    note: str = ""  # what is assumed or calibrated, or why the values differ
    numbers: tuple[float, ...] = ()  # the computed numbers, even if `computed` is text; `differs` checks them

    def calibrated(self, how: str) -> "Row":
        """Return the row marked as calibrated: an input was fitted to this value, so agreement proves nothing."""
        return self._not_counted(f"Calibrated: {how}")

    def imposed(self, what: str) -> "Row":
        """Return the row marked as imposed: an input was taken from the compared result, so agreement proves little."""
        return self._not_counted(f"Imposed: {what}")

    def _not_counted(self, note: str) -> "Row":
        return replace(self, status="calibrated" if self.status == "pass" else self.status, note=note)

    def differs(self, *, recorded: float | Sequence[float], drift: float, cause: str = "", remark: str = "") -> "Row":
        """Return a failing row marked as a known difference.

        The row still fails if its numbers are further than `drift` from the `recorded` ones. Give a `cause` only if a
        test shows that it accounts for the difference. `remark` is added to the note.
        """
        if self.status != "fail":
            return self
        expected = np.atleast_1d(recorded)
        if len(expected) != len(self.numbers) or not (np.abs(expected - self.numbers) <= drift).all():
            note = f"This row is known to differ, but its result is not the expected {listed(expected, 'g')}."
            return replace(self, note=note)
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
    """Return a row that passes if the difference is at most `percent` of the published value, or at most `within`."""
    expected = float(published)
    found = float(computed)
    agrees = abs(found - expected) <= max(within, abs(expected) * percent / 100)
    limits = [text for limit, text in ((percent, f"{percent:g} %"), (within, f"±{within:g}")) if limit]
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
    """Return a row that passes if the computed value is between `low` and `high`."""
    found = float(computed)
    bounds = f"at most {high:g}" if low == -inf else f"at least {low:g}" if high == inf else f"{low:g} to {high:g}"
    return Row(quantity, unit, published, found, bounds, _status(low <= found <= high), note, (found,))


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
    """Return a row for a statement in words, such as an order or a trend. It passes if `holds` is true."""
    return Row(quantity, "", published, computed, tolerance, _status(holds), note, tuple(numbers))


def side_by_side(quantity: str, unit: str, published: float | str, computed: float | str, note: str) -> Row:
    """Return a row that is shown for information and has no tolerance."""
    return Row(quantity, unit, published, computed, "", "quoted", note)


def not_run(quantity: str, published: str, file_name: str) -> Row:
    """Return a row for a comparison whose data file has not been downloaded."""
    return Row(quantity, "", published, "", "", "not run", f"{file_name} is missing: {HOW_TO_GET}.")


class MissingMeasurement(InputError):
    """The error for a figure or table that needs a file of measurements which has not been downloaded."""


def measurement_file(file_name: str) -> Path:
    """Return the path of a downloaded file of measurements, or raise `MissingMeasurement`."""
    path = measurement(file_name)
    if path is None:
        raise MissingMeasurement(f"This needs the measurements in {file_name}, which is missing: {HOW_TO_GET}.")
    return path


def _status(holds: bool) -> str:
    return "pass" if holds else "fail"


def listed(numbers: Iterable[float], number_format: str) -> str:
    """Return the numbers as text, separated by commas, each in a format such as ".1f"."""
    return ", ".join(format(number, number_format) for number in numbers)


def kwh(energy: SupportsFloat) -> float:
    """Convert an energy from J to kWh."""
    return float(ENERGY.convert(float(energy), "kWh"))


def root_mean_square(errors: ArrayLike) -> float:
    """Return the root mean square of the errors (RMSE), in their unit."""
    return float(np.sqrt(np.mean(np.square(errors))))
