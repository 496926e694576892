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
from ghxlab.files.text_summary import key_and_other_values
from ghxlab.model.fluids.fluid import Fluid
from ghxlab.model.results.findings import MODEL, Finding, Findings, all_findings
from ghxlab.model.results.optimum import Optimum
from ghxlab.model.schema import units
from ghxlab.model.schema.section import Section
from ghxlab.reports import html
from ghxlab.reports.inputs import inputs_html

# Each long list has its own scroll bar. Otherwise the first list would hide that others follow.
_MODEL_STYLE = """<style>
.gx-model .gx-details .scroll { max-height: none; }
.gx-model .scroll > div:not(.columns) { max-height: 15rem; overflow: auto; }
</style>"""
_FLUID_TEMPERATURES = (-10, 0, 10, 20, 40, 80)  # °C
# Each method of a fluid that gives a property, with its column heading and its kind of quantity.
_FLUID_COLUMNS = {
    "density": ("density", units.DENSITY),
    "viscosity": ("dynamic viscosity", units.VISCOSITY),
    "heat_capacity": ("specific heat capacity", units.HEAT_CAPACITY),
    "conductivity": ("thermal conductivity", units.CONDUCTIVITY),
}


def show_well_in_notebooks() -> None:
    """Register these displays with IPython, if it is running. Datasets from elsewhere keep their usual display."""
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    formatter = shell and shell.display_formatter.formatters.get("text/html")
    if formatter:
        views: dict[type, Callable[[Any], str]] = {Section: model_html, Optimum: optimum_html, xr.Dataset: result_html}
        views |= {Fluid: fluid_html, Findings: findings_html, Finding: lambda finding: findings_html([finding])}
        for kind, view in views.items():
            formatter.for_type(kind, view)


def model_html(model: Section) -> str:
    """Return the display of a plant, a district or one of their sections: the inputs that were given."""
    title = f"{type(model).__name__}: {getattr(model, 'name', None) or ''}".removesuffix(": ")
    inputs = html.folded(title, inputs_html(model, "SI"), is_open=True)
    return f'{html.style()}{_MODEL_STYLE}<div class="gx-model">{inputs}</div>'


def fluid_html(fluid: Fluid) -> str:
    """Return the display of a fluid: a table of its properties if it is given by name, or else its inputs."""
    if fluid.given().keys() - {"name", "concentration"}:
        return model_html(fluid)
    temperatures = np.unique(np.clip(_FLUID_TEMPERATURES, *fluid.temperature_range)).astype(float)
    columns = {"temperature (°C)": temperatures}
    for method, (heading, kind) in _FLUID_COLUMNS.items():
        with suppress(InputError):  # a manufacturer's datasheet may lack a property
            values = getattr(fluid, method)(temperatures)
            columns[f"{heading} ({kind.label('SI')})"] = floats(kind.shown(values, "SI"))
    title = f"Fluid: {fluid}"
    with suppress(InputError):
        title += f", freezes at {fluid.freezing_point:.1f} °C"
    return html.style() + html.folded(title, html.table(pd.DataFrame(columns)), is_open=True)


def findings_html(found: list[Finding]) -> str:
    """Return the display of a list of findings."""
    return html.style() + (html.findings(found, "SI") or html.paragraph("No findings."))


def result_html(result: xr.Dataset) -> str:
    """Return the display of a result: its key figures and findings, with everything else folded."""
    dataset = str(result._repr_html_())
    if MODEL not in result.encoding or (found := all_findings(result)) is None:
        return dataset
    key_values, other_values = key_and_other_values(result, "SI")
    name = result.attrs.get("name")
    title = f"Key figures: {name}" if name else "Key figures"
    has_key_values = len(key_values) > 0
    has_other_values = len(other_values) > 0
    return "".join(
        [
            html.folded(title, html.table(key_values), is_open=True) if has_key_values else "",
            findings_html(found),
            html.folded("Other figures", html.table(other_values), not has_key_values) if has_other_values else "",
            html.folded("Assumptions", html.items(result.attrs.get("assumptions", "").splitlines())),
            html.folded("All variables, in SI units", dataset, is_open=not has_key_values and not has_other_values),
        ]
    )


def optimum_html(optimum: Optimum) -> str:
    """Return the display of an optimum. The key figures of its result start with the best choices."""
    return result_html(optimum.result)
