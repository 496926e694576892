"""The chapters that only the report of a result has: all its values and tables, and its plots."""

from collections.abc import Iterator, Mapping

import pandas as pd
import xarray as xr

from ghxlab.files.result_tables import part_table, swept_dimensions, table, trade_off_table
from ghxlab.files.text_summary import PARTS_TITLE, key_and_other_values
from ghxlab.model.district.district import District
from ghxlab.model.plant.plant import Plant
from ghxlab.model.results.findings import checked_result
from ghxlab.model.results.key_figures import key_figures
from ghxlab.model.results.optimum import Optimum
from ghxlab.reports import blocks, html
from ghxlab.reports.blocks import Chapter, Value
from ghxlab.reports.figures import figures
from ghxlab.reports.inputs import MAX_ROWS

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
            "loss_coefficient", "highest_velocity", "highest_gradient", "pipe_heat_lost",
        ),
    ),
    "source": ("Sources of the network", ("source_node", "source_heat", "source_depth")),
    "consumer": ("Consumers", ("consumer_node", "consumer_heat", "consumer_unmet")),
}  # fmt: skip
_MAX_SWEEP_COLUMNS = 6


def key_values(result: xr.Dataset, units: str) -> list[Value]:
    """Return the key figures of a result."""
    return [Value(*row) for row in key_and_other_values(result, units)[0].values.tolist()]


def results_chapter(
    subject: xr.Dataset | Optimum, has_own_chapters: bool, tables: Mapping[str, pd.DataFrame], units: str
) -> Chapter:
    """Return the single values that are no key figures, the tables of the result, and an app's own `tables`.

    With `has_own_chapters`, other chapters show the values of the parts, boreholes, pipes and consumers.
    """
    result = checked_result(subject)
    other_values = blocks.value_table(Value(*row) for row in key_and_other_values(result, units)[1].values.tolist())
    is_sweep = swept_dimensions(result)
    result_tables = _sweep_tables(result, units) if is_sweep else _detail_tables(subject, has_own_chapters, units)
    app_tables = [blocks.table(frame, title) for title, frame in tables.items()]
    return Chapter("Results", "".join([other_values, *result_tables, *app_tables]))


def plots_chapter(
    subject: xr.Dataset | Optimum,
    model: Plant | District | None,
    has_own_chapters: bool,
    pictures: Mapping[str, bytes],
    units: str,
) -> Chapter:
    """Return an app's `pictures`, which are PNG files by caption, or else the plots that suit the result."""
    if pictures:
        drawn = [blocks.captioned(html.image(picture, caption), caption) for caption, picture in pictures.items()]
    else:
        drawn = [blocks.figure(each, caption) for caption, each in figures(subject, model, has_own_chapters, units)]
    return Chapter("Plots", "".join(drawn))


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
        yield blocks.table(frame.reset_index(), css_class="wide")


def _detail_tables(subject: xr.Dataset | Optimum, has_own_chapters: bool, units: str) -> Iterator[str]:
    """Yield the tables of an optimum's options, and those of the parts, boreholes, pipes and consumers."""
    result = checked_result(subject)
    if isinstance(subject, Optimum):
        for key, curve in subject.curves.items():
            # For a range of numbers, the plot says more than a long table would.
            if curve[key].dtype.kind != "f":
                yield blocks.table(*trade_off_table(subject, key, units)[::-1])
    if "valve_strategy" in result or has_own_chapters:
        return  # its values for each borehole are on the valve sheet, or in the other chapters
    if "loss" in result and result["loss"].dims == ("part",):
        yield blocks.table(part_table(result, units), PARTS_TITLE)
    for dim, (title, columns) in _ITEM_TABLES.items():
        if names := [name for name in columns if name in result and result[name].dims == (dim,)]:
            yield blocks.table(table(result, names, units=units).reset_index(), title)
