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
    part_table,
    swept_dimensions,
    table,
    trade_off_table,
)
from ghxlab.files.text_summary import PARTS_TITLE, key_and_other_values
from ghxlab.model.district.district import District
from ghxlab.model.plant.plant import Plant
from ghxlab.model.results.findings import MODEL, Finding, all_findings, checked_result
from ghxlab.model.results.key_figures import key_figures
from ghxlab.model.results.optimum import Optimum
from ghxlab.model.schema.units import unit_system
from ghxlab.plots.style import png
from ghxlab.reports import html
from ghxlab.reports.figures import figures
from ghxlab.reports.inputs import MAX_ROWS, inputs_html
from ghxlab.reports.sources import sources

# For each dimension, the title and the columns of its table. Any one result has no more of them than fit on a page.
_ITEM_TABLES = {
    "borehole": (
        "Boreholes",
        (
            "depth", "borehole_depth", "volume_flow", "velocity", "reynolds", "probe_loss", "borehole_resistance",
            "flow_share", "heat_share", "heat_extracted", "heat_injected", "peak_extraction", "neighbour_cooling",
        ),
    ),
    "pipe": (
        "Pipes",
        (
            "near_node", "far_node", "pipe_flow", "pipe_velocity", "pipe_reynolds", "pipe_loss",
            "loss_coefficient", "highest_gradient",
        ),
    ),
    "consumer": ("Consumers", ("consumer_node", "consumer_heat", "consumer_unmet")),
}  # fmt: skip
_MAX_SWEEP_COLUMNS = 6
_DPI = 130
# The browser loads nothing from outside the file, and runs no script.
_SECURITY_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def report_page(
    subject: xr.Dataset | Optimum,
    units: str,
    model: Plant | District | None = None,
    remarks: Sequence[Finding] = (),
    pictures: Mapping[str, bytes] | None = None,
    tables: Mapping[str, pd.DataFrame] | None = None,
) -> str:
    """Return the report as an HTML page.

    An app can add its own findings as `remarks`, and its own `tables` by title. Its `pictures`, which are PNG files by
    caption, take the place of the usual plots.
    """
    result = checked_result(subject)
    units = unit_system(units)
    model = model or result.encoding.get(MODEL)
    title = str(result.attrs.get("name") or "Design report")
    found = list(dict.fromkeys([*(all_findings(result) or ()), *remarks]))
    no_findings = "None." if "findings" in result else "This result has lost its findings, so warnings may be missing."
    pictures = pictures or {caption: png(figure, _DPI) for caption, figure in figures(subject, model, units)}
    key_values, other_values = (html.table(each) if len(each) else "" for each in key_and_other_values(result, units))
    result_tables = _sweep_tables(result, units) if swept_dimensions(result) else _detail_tables(subject, units)
    app_tables = [_titled_table(name, frame) for name, frame in (tables or {}).items()]
    sections = {
        "Key figures": key_values,
        "Findings": html.findings(found, units) or html.paragraph(no_findings),
        "Results": "".join([other_values, *result_tables, *app_tables]),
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
        f'<meta http-equiv="Content-Security-Policy" content="{_SECURITY_POLICY}">'
        f'<meta name="viewport" content="width=device-width, initial-scale=1">{html.style("reports/page.css")}</head>'
        f"<body>{html.heading(title, 1)}{html.paragraph(about)}{body}</body></html>\n"
    )


def _titled_table(title: str, frame: pd.DataFrame) -> str:
    return html.heading(title, 3) + html.table(frame, MAX_ROWS)


def _sweep_tables(result: xr.Dataset, units: str) -> Iterator[str]:
    """Yield tables with a row for each point of a sweep: the key figures first, and a few variables to a table."""
    swept = swept_dimensions(result)
    names = [
        str(name)
        for name in dict.fromkeys([*key_figures(result), *result.data_vars])
        if set(result[name].dims) == set(swept) and name not in ("findings", "error")
    ]
    first_points = result.isel({dim: slice(MAX_ROWS) for dim in swept})
    yield html.heading("The points of the sweep", 3)
    for start in range(0, len(names), _MAX_SWEEP_COLUMNS):
        frame = table(first_points, names[start : start + _MAX_SWEEP_COLUMNS], units=units)
        yield html.table(frame.reset_index(), MAX_ROWS) + "<br>"


def _detail_tables(subject: xr.Dataset | Optimum, units: str) -> Iterator[str]:
    """Yield the tables of an optimum's options, and those of the parts, boreholes, pipes and consumers."""
    result = checked_result(subject)
    if isinstance(subject, Optimum):
        for key, curve in subject.curves.items():
            # For a range of numbers, the plot says more than a long table would.
            if curve[key].dtype.kind != "f":
                yield _titled_table(*trade_off_table(subject, key, units))
    if "valve_strategy" in result:
        return  # its values for each borehole are on the valve sheet
    if "loss" in result and result["loss"].dims == ("part",):
        yield _titled_table(PARTS_TITLE, part_table(result, units))
    for dim, (title, columns) in _ITEM_TABLES.items():
        if names := [name for name in columns if name in result and result[name].dims == (dim,)]:
            yield _titled_table(title, table(result, names, units=units).reset_index())


def _valve_sheet(result: xr.Dataset, units: str) -> str:
    if not has_valve_sheet(result) or not any(result["valve"].values):
        return ""
    return f'<div class="sheet">{html.table(commissioning_sheet(result, units))}</div>'


def _inputs(subject: xr.Dataset | Optimum, model: Plant | District | None, units: str) -> str:
    """Return the section on the inputs, with a remark wherever the result is not for exactly these values."""
    if model is None:
        return html.paragraph("This result no longer knows its inputs. Pass the plant or district as model.")
    result = checked_result(subject)
    remark = ""
    if isinstance(subject, Optimum):
        remark = "These are the inputs of the best plant."
    elif swept := [str(name) for name in result.coords if name not in INNER_DIMENSIONS]:
        remark = f"The sweep's values of {', '.join(swept)} replace those below."
    elif "ashrae_depth" in result:
        remark = "The required depth replaces any depth that is given below."
    return html.paragraph(remark) + _project_link(model) + inputs_html(model, units)


def _project_link(model: Plant | District) -> str:
    """Return a link that holds the whole project file, so that a reader can repeat the calculation."""
    try:
        project = b64encode(project_file(model)).decode()
    except InputError:
        return html.paragraph("The series are too long for the project file to be included.")
    link = f'<a download="project.toml" href="data:application/toml;base64,{project}">Save the project file</a>'
    return f'<p class="screen">{link}, with every series in full.</p>'
