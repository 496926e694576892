"""Published tables, and the rows in which a published value meets a computed one."""

from dataclasses import dataclass, replace
from typing import SupportsFloat

import pandas as pd

from ghxlab.errors import InputError, quoted, suggestion
from ghxlab.model.units import ENERGY
from ghxlab.resources import shipped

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
    quantity: str
    unit: str
    published: float | str
    computed: float | str
    tolerance: str
    status: str
    note: str = ""

    def calibrated(self, how: str) -> "Row":
        """An input was fitted to this value, so agreement proves nothing."""
        return replace(self, status="calibrated" if self.status == "pass" else self.status, note=how)

    def explained(self, cause: str) -> "Row":
        """A miss whose cause was found."""
        return replace(self, status="differs", note=cause) if self.status == "fail" else self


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
    """Passes if the difference is within the percentage or the absolute amount."""
    expected, found = float(published), float(computed)
    agrees = abs(found - expected) <= max(within, abs(expected) * percent / 100)
    limits = [f"{percent:g} %"] * bool(percent) + [f"±{within:g}"] * bool(within)
    return Row(quantity, unit, expected, found, " or ".join(limits) or "exact", "pass" if agrees else "fail", note)


def statement(quantity: str, published: str, computed: str, holds: bool, note: str = "") -> Row:
    return Row(quantity, "", published, computed, "as stated", "pass" if holds else "fail", note)


def not_run(quantity: str, published: str, reason: str) -> Row:
    return Row(quantity, "", published, "", "", "not run", reason)


def kwh(energy: SupportsFloat) -> float:
    return float(ENERGY.convert(float(energy), "kWh"))
