"""How models, results and findings show in a notebook."""

import sys
from collections.abc import Callable
from typing import Any

import xarray as xr

from ghxlab.files.summary import single_values
from ghxlab.model.findings import MODEL, Finding, Findings, all_findings
from ghxlab.model.optimum import Optimum
from ghxlab.model.section import Section
from ghxlab.reports import html
from ghxlab.reports.inputs import inputs_html


def show_well_in_notebooks() -> None:
    """Does nothing outside IPython. A Dataset that is not ghxlab's looks as it always does."""
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    formatter = shell and shell.display_formatter.formatters.get("text/html")
    if formatter:
        views: dict[type, Callable[[Any], str]] = {Section: model_html, Optimum: optimum_html, xr.Dataset: result_html}
        views |= {Findings: findings_html, Finding: lambda finding: findings_html([finding])}
        for kind, view in views.items():
            formatter.for_type(kind, view)


def model_html(model: Section) -> str:
    title = f"{type(model).__name__}: {getattr(model, 'name', None) or ''}".removesuffix(": ")
    return html.style() + html.folded(title, inputs_html(model, "SI"), is_open=True)


def findings_html(found: list[Finding]) -> str:
    return html.style() + (html.findings(found, "SI") or html.paragraph("No findings."))


def result_html(result: xr.Dataset) -> str:
    own = str(result._repr_html_())
    if MODEL not in result.encoding or (found := all_findings(result)) is None:
        return own
    single = single_values(result, "SI")
    return "".join(
        [
            findings_html(found),
            html.folded(result.attrs.get("name") or "Result", html.table(single), is_open=True) if len(single) else "",
            html.folded("Assumptions", html.items(result.attrs.get("assumptions", "").splitlines())),
            html.folded("The Dataset, in SI", own, is_open=not len(single)),
        ]
    )


def optimum_html(optimum: Optimum) -> str:
    return result_html(optimum.result)
