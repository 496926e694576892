"""The base class and the helpers of the views that compare several simulations of one plant."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import ClassVar

import pandas as pd
import xarray as xr

import ghxlab as gx
from ghxlab.analysis.results.progress import portion
from ghxlab.apps.widgets.inputs.app_inputs import AppOption, dropdown
from ghxlab.apps.widgets.markup import with_full_stop
from ghxlab.apps.widgets.view import View
from ghxlab.files.export import exported
from ghxlab.files.result_tables import last_year
from ghxlab.model.plant.plant import has_loads
from ghxlab.model.results.finding_codes import NOTE, WARNING


class SimulatingView(View):
    """A view whose result is a simulation. Its workbook holds only the last year, to keep the file small."""

    tables_in_every_report: ClassVar[set[str]] = set()  # the report alone would not compare the runs
    result_formats: ClassVar[dict[str, str]] = View.result_formats | {".xlsx": "XLSX, last year"}

    @classmethod
    def suits(cls, plant: gx.Plant) -> bool:
        return has_loads(plant)

    def run_each(
        self, analysis: Callable[[gx.Plant], xr.Dataset], plants: Mapping[str, gx.Plant]
    ) -> dict[str, xr.Dataset]:
        """Return the analysis of each plant, by the plants' names."""
        results = {}
        for number, (name, plant) in enumerate(plants.items()):
            with portion(number / len(plants), (number + 1) / len(plants)):
                results[name] = self.workbench.recent(analysis, plant)
        return results

    def result_file(self, suffix: str) -> bytes:
        result = self.shown_result()
        return exported(last_year(result) if suffix == ".xlsx" else result, suffix, self.draft.units)


def sizing_switch() -> AppOption:
    """Return the list in which the user chooses whether the view also sizes the boreholes."""
    help_text = (
        "This is the depth at which the fluid just stays within the limits. A large field is quicker without it."
    )
    return dropdown("Find the required depth", {"yes": True, "no": False}, help_text)


@contextmanager
def error_as_finding(findings: list[gx.Finding], opening: str) -> Iterator[None]:
    """Turn an input error in the block into a warning that starts with `opening`, and append it to `findings`."""
    try:
        yield
    except gx.InputError as error:
        findings.append(gx.Finding("impossible", WARNING, with_full_stop(f"{opening}: {error}")))


def additional_findings(result: xr.Dataset, other: xr.Dataset, opening: str) -> list[gx.Finding]:
    """Return the warnings and dangers of another run that `result` does not have, each starting with `opening`."""
    known = {each.code for each in gx.findings(result)}
    new = (each for each in gx.findings(other) if each.code not in known and each.severity != NOTE)
    return [gx.Finding(each.code, each.severity, f"{opening}: {each.message}") for each in new]


def side_by_side(runs: Mapping[str, xr.Dataset], units: str) -> pd.DataFrame:
    """Return the single values of several runs as one table, with a column for each run."""
    tables = {label: gx.table(run, units=units) for label, run in runs.items()}
    names = pd.concat(tables.values())[["meaning", "unit"]]
    return names[~names.index.duplicated()].assign(**{label: table["value"] for label, table in tables.items()})
