"""What the apps that simulate have in common."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import ClassVar

import pandas as pd
import xarray as xr

import ghxlab as gx
from ghxlab.apps.widgets.frame import App
from ghxlab.files.export import exported
from ghxlab.files.result_tables import last_year
from ghxlab.model.results.findings import NOTE, WARNING


class SimulatingApp(App):
    tables_of_any_report: ClassVar[set[str]] = set()  # its figures set several runs side by side
    result_formats: ClassVar[dict[str, str]] = {"XLSX, last year": ".xlsx", "CSV": ".csv", "netCDF": ".nc"}

    def result_file(self, suffix: str) -> bytes:
        result = self.shown_result()
        return exported(last_year(result) if suffix == ".xlsx" else result, suffix, self.draft.units)


@contextmanager
def as_finding(findings: list[gx.Finding], lead: str) -> Iterator[None]:
    try:
        yield
    except gx.InputError as error:
        findings.append(gx.Finding("impossible", WARNING, f"{lead}: {error}."))


def further_findings(own: xr.Dataset, other: xr.Dataset, lead: str) -> list[gx.Finding]:
    """What another run warns of, and the plant's own does not."""
    known = {each.code for each in gx.findings(own)}
    news = (each for each in gx.findings(other) if each.code not in known and each.severity != NOTE)
    return [gx.Finding(each.code, each.severity, f"{lead}: {each.message}") for each in news]


def figures(runs: Mapping[str, xr.Dataset], units: str) -> pd.DataFrame:
    """The single values of several runs side by side."""
    tables = {label: gx.table(run, units=units) for label, run in runs.items()}
    names = pd.concat(tables.values())[["meaning", "unit"]]
    return names[~names.index.duplicated()].assign(**{label: table["value"] for label, table in tables.items()})
