"""Tables 4-1 to 4-3: the measured and the computed pressure drops of the Wehrli plant at five flows."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

import ghxlab as gx
from ghxlab.model.results.terms import capitalized
from ghxlab.plots.style import BLACK, BLUE, GREEN, ORANGE, PURPLE, SKY, VERMILLION
from ghxlab.studies.huber_ochs import cases
from ghxlab.studies.huber_ochs.cases import RATED_FLOW, SECONDS_IN_AN_HOUR
from ghxlab.studies.reproduction.case import Case
from ghxlab.studies.reproduction.drawing import legend_below, mark_published, panels
from ghxlab.studies.rows import Row, bounded, compare, published, side_by_side

PARAMETERS = (cases.FLUID, cases.TEMPERATURE, cases.ROUGHNESS, cases.FRICTION, cases.BENDS, cases.CONNECTING_LENGTH)

# ghxlab's parts in each column of tables 4-1 and 4-2. The spreadsheet counts the U-bend under "other".
_PARTS_OF_COLUMN = {
    "manifold": ["manifold"],
    "lead": ["lead"],
    "flow meter": ["flow meter"],
    "probe": ["probe"],
    "evaporator": ["evaporator"],
    "other": ["other", "fittings"],
}
_LABELS = {
    "manifold": "manifold",
    "lead": "connecting pipes",
    "flow meter": "flow meter",
    "probe": "U-tubes",
    "evaporator": "evaporator",
    "other": "other parts",
    "total": "total",
}
_IMPOSED_COLUMNS = ("manifold", "flow meter", "other")
_USUAL_FLOWS = slice(2000, 3000)  # kg/h; the report's own difference at 1500 kg/h is above its 10 %
_PA_IN_A_MBAR = 100
_MBAR_IN_A_KPA = 10


def measured() -> pd.DataFrame:
    """Return the measured pressure drops in mbar, by flow in kg/h."""
    return published("huber-ochs-2007-table-4-1")


def by_spreadsheet() -> pd.DataFrame:
    """Return the spreadsheet's pressure drops in mbar, by flow in kg/h."""
    return published("huber-ochs-2007-table-4-2")


def over_flows(plant: gx.Plant, flows: ArrayLike) -> xr.Dataset:
    """Return the plant's design at each of these total flows, which are in kg/h."""
    return gx.sweep(gx.design, plant, {"operation.mass_flow": np.divide(flows, SECONDS_IN_AN_HOUR)}, progress=False)


def in_columns(series: xr.Dataset, flows: ArrayLike) -> pd.DataFrame:
    """Return the pressure drops of a result of `over_flows` in mbar, in the columns of tables 4-1 and 4-2."""
    parts = {column: series.loss.sel(part=names).sum("part").values for column, names in _PARTS_OF_COLUMN.items()}
    return pd.DataFrame(parts | {"total": series.pressure_drop.values}, index=np.asarray(flows)) / _PA_IN_A_MBAR


def spreadsheet_row(quantity: str, computed: pd.DataFrame, column: str, flow: int, expected: float) -> Row:
    """Compare one cell of table 4-2, in mbar."""
    row = compare(quantity, "mbar", expected, computed[column][flow], within=1)
    is_input = flow == RATED_FLOW and column in _IMPOSED_COLUMNS
    return row.imposed("the rated pressure drop at this flow is an input.") if is_input else row


def measured_table(case: Case) -> pd.DataFrame:
    """Compute table 4-1: the measured pressure drops beside ghxlab's."""
    computed = _at_the_five_flows(case)
    case.compare(*_against_the_measurement(computed))
    return _interleaved({"measured": measured(), "computed": computed})


def spreadsheet_table(case: Case) -> pd.DataFrame:
    """Compute table 4-2: the spreadsheet's pressure drops beside ghxlab's."""
    computed = _at_the_five_flows(case)
    expected = by_spreadsheet()
    for flow in sorted(expected.index, key=lambda each: each != RATED_FLOW):
        for column in ("total", "probe", "evaporator", "lead", *_IMPOSED_COLUMNS):
            quantity = f"{capitalized(_LABELS[column])}, {flow} kg/h"
            case.compare(spreadsheet_row(quantity, computed, column, flow, expected[column][flow]))
    return _interleaved({"published": expected, "computed": computed})


def difference_table(case: Case) -> pd.DataFrame:
    """Compute table 4-3: how far the calculation falls short of the measurement."""
    by_gauge = measured()
    expected = published("huber-ochs-2007-table-4-3")
    shortfall = by_gauge - _at_the_five_flows(case)
    percent = 100 * shortfall / by_gauge
    for flow in sorted(expected.index, key=lambda each: each != RATED_FLOW):
        for column in ("total", "probe"):
            name = f"{capitalized(_LABELS[column])}, {flow} kg/h"
            one_mbar = round(100 / by_gauge[column][flow], 2)  # the tolerance of table 4-2, in % of the measurement
            case.compare(
                compare(
                    f"{name}: relative", "%", expected[f"{column} (%)"][flow], percent[column][flow], within=one_mbar
                ),
                compare(f"{name}: absolute", "mbar", expected[column][flow], shortfall[column][flow], within=1),
            )
    lines = []
    for column in ("probe", "total"):
        label = f"{_LABELS[column]}: measured minus calculated"
        lines += [
            (label, "published", "kPa", *expected[column] / _MBAR_IN_A_KPA),
            (label, "computed", "kPa", *shortfall[column] / _MBAR_IN_A_KPA),
            (label, "published", "%", *expected[f"{column} (%)"]),
            (label, "computed", "%", *percent[column]),
        ]
    return _by_flow(lines, "difference", expected.index)


def curves(case: Case) -> Figure:
    """Draw the computed pressure drops over the flow, with the measured ones as markers."""
    case.compare(*_against_the_measurement(_at_the_five_flows(case)))
    by_gauge = measured() / _MBAR_IN_A_KPA
    flows = np.linspace(1400, 3100, 171)
    series = case.record(over_flows(cases.plant_of(case, PARAMETERS), flows), "Along the curves")
    computed = in_columns(series, flows) / _MBAR_IN_A_KPA
    figure, (large, small) = panels(1, 2)
    for ax, title, colours in (
        (large, "Whole loop and large parts", {"total": BLACK, "probe": BLUE, "evaporator": VERMILLION}),
        (small, "Small parts", {"lead": GREEN, "flow meter": ORANGE, "manifold": PURPLE, "other": SKY}),
    ):
        for column, colour in colours.items():
            ax.plot(flows, computed[column], color=colour, linewidth=2, label=_LABELS[column])
            mark_published(ax, by_gauge.index, by_gauge[column], colour)
        ax.set(title=title, xlabel="Total flow (kg/h)", ylabel="Pressure drop (kPa)", ylim=(0, None))
    mark_published(small, [], [], label="measured")
    legend_below(figure, columns=4)
    return figure


def _at_the_five_flows(case: Case) -> pd.DataFrame:
    flows = measured().index
    return in_columns(case.record(over_flows(cases.plant_of(case, PARAMETERS), flows)), flows)


def _against_the_measurement(computed: pd.DataFrame) -> Iterator[Row]:
    by_gauge = measured()
    for column in ("total", "probe", "lead"):
        yield side_by_side(
            f"{capitalized(_LABELS[column])}, {RATED_FLOW} kg/h",
            "kPa",
            by_gauge[column][RATED_FLOW] / _MBAR_IN_A_KPA,
            computed[column][RATED_FLOW] / _MBAR_IN_A_KPA,
            "The published value is measured.",
        )
    errors = 100 * (computed["total"] / by_gauge["total"] - 1).abs()
    note = "This is for the total pressure drop. The report's usual flows are taken to be 2000 to 3000 kg/h."
    yield bounded("Largest error at usual flows", "%", "below 10", errors.loc[_USUAL_FLOWS].max(), high=10, note=note)


def _interleaved(tables: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """Return tables in mbar as one table in kPa, with one row for each part and source."""
    lines = [
        (label, source, "kPa", *table[column] / _MBAR_IN_A_KPA)
        for column, label in _LABELS.items()
        for source, table in tables.items()
    ]
    return _by_flow(lines, "pressure drop", measured().index)


def _by_flow(lines: list[tuple[object, ...]], subject: str, flows: pd.Index) -> pd.DataFrame:
    headings = [subject, "source", "unit", *(f"{flow} kg/h" for flow in flows)]
    return pd.DataFrame(lines, columns=headings).set_index([subject, "source"])
