"""How models, results and findings show in a notebook."""

import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ghxlab.arrays import floats
from ghxlab.errors import InputError
from ghxlab.files.text_summary import single_values
from ghxlab.model.fluids.fluid import Fluid
from ghxlab.model.results.findings import MODEL, Finding, Findings, all_findings
from ghxlab.model.results.optimum import Optimum
from ghxlab.model.schema import units
from ghxlab.model.schema.section import Section
from ghxlab.reports import html
from ghxlab.reports.inputs import inputs_html

# Each long list scrolls alone, or the first would hide that others follow.
_MODEL_STYLE = """<style>
.gx-model .gx-details .scroll { max-height: none; }
.gx-model .scroll > div:not(.columns) { max-height: 15rem; overflow: auto; }
</style>"""
_FLUID_TEMPERATURES = (-10, 0, 10, 20, 40, 80)
_FLUID_COLUMNS = {
    "density": units.DENSITY,
    "viscosity": units.VISCOSITY,
    "heat_capacity": units.HEAT_CAPACITY,
    "conductivity": units.CONDUCTIVITY,
}
_GAINS = ("saving", "saving_share", "cost_saving", "binding")


def show_well_in_notebooks() -> None:
    """Does nothing outside IPython. A Dataset that is not ghxlab's looks as it always does."""
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    formatter = shell and shell.display_formatter.formatters.get("text/html")
    if formatter:
        views: dict[type, Callable[[Any], str]] = {Section: model_html, Optimum: optimum_html, xr.Dataset: result_html}
        views |= {Fluid: fluid_html, Findings: findings_html, Finding: lambda finding: findings_html([finding])}
        for kind, view in views.items():
            formatter.for_type(kind, view)


def model_html(model: Section) -> str:
    title = f"{type(model).__name__}: {getattr(model, 'name', None) or ''}".removesuffix(": ")
    inputs = html.folded(title, inputs_html(model, "SI"), is_open=True)
    return f'{html.style()}{_MODEL_STYLE}<div class="gx-model">{inputs}</div>'


def fluid_html(fluid: Fluid) -> str:
    """A fluid that is given by name shows what that name stands for."""
    if fluid.given().keys() - {"name", "concentration"}:
        return model_html(fluid)
    temperatures = np.unique(np.clip(_FLUID_TEMPERATURES, *fluid.temperature_range)).astype(float)
    columns = {"temperature (°C)": temperatures}
    for name, kind in _FLUID_COLUMNS.items():
        with suppress(InputError):  # a maker's sheet may lack a property
            columns[f"{name.replace('_', ' ')} ({kind.label('SI')})"] = floats(
                kind.shown(getattr(fluid, name)(temperatures), "SI")
            )
    title = f"Fluid: {fluid}"
    with suppress(InputError):
        title += f", freezes at {fluid.freezing_point:.1f} °C"
    return html.style() + html.folded(title, html.table(pd.DataFrame(columns)), is_open=True)


def findings_html(found: list[Finding]) -> str:
    return html.style() + (html.findings(found, "SI") or html.paragraph("No findings."))


def result_html(result: xr.Dataset) -> str:
    return _result_html(result, is_open=True)


def _result_html(result: xr.Dataset, is_open: bool) -> str:
    own = str(result._repr_html_())
    if MODEL not in result.encoding or (found := all_findings(result)) is None:
        return own
    single = single_values(result, "SI")
    return "".join(
        [
            findings_html(found),
            html.folded(result.attrs.get("name") or "Result", html.table(single), is_open) if len(single) else "",
            html.folded("Assumptions", html.items(result.attrs.get("assumptions", "").splitlines())),
            html.folded("The Dataset, in SI", own, is_open=not len(single)),
        ]
    )


def optimum_html(optimum: Optimum) -> str:
    result = optimum.result
    names = [name for name in (*optimum.choices, *_GAINS) if name in result.variables]
    gains = single_values(result.reset_coords()[names], "SI")
    return html.folded("The best choices", html.table(gains), is_open=True) + _result_html(result, is_open=False)
