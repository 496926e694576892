"""The design report: one HTML page that needs no other file."""

from base64 import b64encode
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from html import escape
from importlib.metadata import version

import pandas as pd
import xarray as xr

from ghxlab.errors import InputError
from ghxlab.files.project import project_file
from ghxlab.files.result_tables import (
    INNER_DIMENSIONS,
    commissioning_sheet,
    has_valve_sheet,
    swept_dimensions,
    table,
    trade_off_tables,
)
from ghxlab.files.text_summary import single_values
from ghxlab.model.district.district import District
from ghxlab.model.plant.plant import Plant
from ghxlab.model.results.findings import MODEL, Finding, all_findings, checked_result
from ghxlab.model.results.optimum import Optimum
from ghxlab.model.schema.units import unit_system
from ghxlab.plots.style import png
from ghxlab.reports import html
from ghxlab.reports.figures import figures
from ghxlab.reports.inputs import MAX_ROWS, inputs_html
from ghxlab.reports.sources import sources

# As many columns as a printed page holds.
_COLUMNS = {
    "borehole": (
        "depth borehole_depth volume_flow velocity reynolds probe_loss borehole_resistance "
        "flow_share heat_share heat_extracted heat_injected peak_extraction neighbour_cooling"
    ),
    "pipe": "near_node far_node pipe_flow pipe_velocity pipe_reynolds pipe_loss loss_coefficient highest_gradient",
    "consumer": "consumer_node consumer_heat consumer_unmet",
}
_MAX_COLUMNS, _DPI = 6, 130
_NO_OUTSIDE = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def report_page(
    subject: xr.Dataset | Optimum,
    units: str,
    model: Plant | District | None = None,
    remarks: Sequence[Finding] = (),
    pictures: Mapping[str, bytes] | None = None,
    tables: Mapping[str, pd.DataFrame] | None = None,
) -> str:
    """An app adds its own `remarks` and `tables`, and `pictures` in place of the usual ones."""
    result, units = checked_result(subject), unit_system(units)
    model = model or result.encoding.get(MODEL)
    title = str(result.attrs.get("name") or "Design report")
    found = list(dict.fromkeys([*(all_findings(result) or ()), *remarks]))
    pictures = pictures or {caption: png(figure, _DPI) for caption, figure in figures(subject, model, units)}
    lost = "This result has lost its findings, so any warning is missing here."
    own_tables = "".join(html.heading(name, 3) + html.table(frame, MAX_ROWS) for name, frame in (tables or {}).items())
    sections = {
        "Findings": html.findings(found, units) or html.paragraph("None." if "findings" in result else lost),
        "Results": "".join(_results(subject, units)) + own_tables,
        "Plots": "".join(
            f"<figure>{html.image(picture, caption)}<figcaption>{escape(caption)}</figcaption></figure>"
            for caption, picture in pictures.items()
        ),
        "Valve sheet": _valve_sheet(result, units),
        "Inputs": _inputs(subject, model, units),
        "Assumptions": html.items(str(result.attrs.get("assumptions") or "None are recorded.").splitlines(), units),
        "Sources": html.items(sources(result, model)),
    }
    about = f"Design report of {date.today():%Y-%m-%d}, by ghxlab {version('ghxlab')}, in {units} units."
    body = "".join(html.heading(name, 2) + content for name, content in sections.items() if content)
    return (
        f'<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8"><title>{escape(title)}</title>'
        f'<meta http-equiv="Content-Security-Policy" content="{_NO_OUTSIDE}">'
        f'<meta name="viewport" content="width=device-width, initial-scale=1">{html.style("reports/page.css")}</head>'
        f"<body>{html.heading(title, 1)}{html.paragraph(about)}{body}</body></html>\n"
    )


def _results(subject: xr.Dataset | Optimum, units: str) -> Iterator[str]:
    result = checked_result(subject)
    if len(single := single_values(result, units)):
        yield html.table(single)
    if swept := swept_dimensions(result):
        names = [
            str(n) for n, v in result.data_vars.items() if set(v.dims) == set(swept) and n not in ("findings", "error")
        ]
        head = result.isel({dim: slice(MAX_ROWS) for dim in swept})
        yield html.heading("The points of the sweep", 3)
        for first in range(0, len(names), _MAX_COLUMNS):
            yield _table(head, names[first : first + _MAX_COLUMNS], units) + "<br>"
        return
    for title, frame in (trade_off_tables(subject, units) if isinstance(subject, Optimum) else {}).items():
        # The plot says more of a range than a long table.
        if frame.iloc[:, 0].dtype.kind != "f":
            yield html.heading(title, 3) + html.table(_in_words(frame))
    for dim, names_in_words in _COLUMNS.items():
        names = [name for name in names_in_words.split() if name in result and result[name].dims == (dim,)]
        if names and "valve_strategy" not in result:
            yield html.heading(f"{dim.capitalize()}s", 3) + _table(result, names, units)


def _table(result: xr.Dataset, names: list[str], units: str) -> str:
    return html.table(_in_words(table(result, names, units=units).reset_index()), MAX_ROWS)


def _in_words(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.rename(columns=lambda name: str(name).replace("_", " "))


def _valve_sheet(result: xr.Dataset, units: str) -> str:
    if not has_valve_sheet(result) or not any(result["valve"].values):
        return ""
    return f'<div class="sheet">{html.table(_in_words(commissioning_sheet(result, units)))}</div>'


def _inputs(subject: xr.Dataset | Optimum, model: Plant | District | None, units: str) -> str:
    if model is None:
        return html.paragraph("This result no longer knows its inputs; pass the plant or district as model.")
    result, words = checked_result(subject), ""
    if isinstance(subject, Optimum):
        words = "These are the inputs of the best plant."
    elif swept := [str(name) for name in result.coords if name not in INNER_DIMENSIONS]:
        words = f"The sweep's values of {', '.join(swept)} take the place of those below."
    elif "ashrae_depth" in result:
        words = "The depth that was found takes the place of any below."
    return html.paragraph(words) + _project_link(model) + inputs_html(model, units)


def _project_link(model: Plant | District) -> str:
    try:
        project = b64encode(project_file(model)).decode()
    except InputError:
        return html.paragraph("The series are too long for the project file to be included.")
    link = f'<a download="project.toml" href="data:application/toml;base64,{project}">Save the project file</a>'
    return f'<p class="screen">{link}, with every series in full.</p>'
