"""Results as people read them: rounded numbers, headings in words, and the summary that `ghxlab run` prints.

Reports, notebook displays and apps all take their numbers from here.
"""

import re
import textwrap
from collections.abc import Sequence

import pandas as pd
import xarray as xr

from ghxlab.files.result_tables import LONG_NAMES, part_table, shown, table
from ghxlab.model.results.findings import findings
from ghxlab.model.results.key_figures import key_figures
from ghxlab.model.results.rounding import rounded_texts
from ghxlab.model.results.terms import COLUMN_HEADINGS
from ghxlab.model.schema.units import with_shown_units

# The columns of a short table of boreholes. A result has only some of them.
BOREHOLE_COLUMNS = (
    "depth", "borehole_depth", "volume_flow", "reynolds", "kv", "setting",
    "flow_share", "heat_share", "heat_extracted", "neighbour_cooling",
)  # fmt: skip
PARTS_TITLE = "Pressure drop along the index circuit"

_NAME_AND_UNIT = re.compile(r"(?P<name>.*?)(?: \((?P<unit>.*)\))?", re.DOTALL)
_HEADING_WIDTH = 12  # characters; a longer column heading of the text summary takes several lines


def reading(values: xr.DataArray, units: str) -> tuple[str, str]:
    """Return a single value as rounded text, and its unit. `units` is "SI" or "US"."""
    converted, unit = shown(values, units)
    value = converted.item()
    (text,), unit = _cell_texts(["–" if value == "" else value], unit, str(values.name))
    return text, unit


def readable(frame: pd.DataFrame) -> pd.DataFrame:
    """Return a table for display, in which every cell is a text and the numbers are rounded to suit their unit.

    If there is a column "unit", each row is one quantity. Otherwise each column is one, with a heading such as
    "volume_flow (l/s)". Variable names in headings become words if the table comes from `table`.
    """
    headings = [str(heading) for heading in frame.columns]
    lower_case = [heading.lower() for heading in headings]
    if "unit" in lower_case:
        unit_column = lower_case.index("unit")
        # A column such as "rise (%)" is not in the row's unit, so that unit must not change from kWh to MWh.
        keeps_unit = any(_split_heading(heading)[1] for heading in headings)
        rows = []
        for variable, *cells in frame.itertuples():
            given_unit = str(cells[unit_column])
            texts, unit = _cell_texts(cells, given_unit, str(variable))
            if keeps_unit and unit != given_unit:
                texts, unit = _cell_texts(cells, "", str(variable))[0], given_unit
            texts[unit_column] = unit
            rows.append(texts)
        return pd.DataFrame(rows, columns=headings)

    long_names = frame.attrs.get(LONG_NAMES, {})
    columns = []
    for heading, (_, column) in zip(headings, frame.items(), strict=True):
        name, unit = _split_heading(heading)
        texts, unit = _cell_texts(column.tolist(), unit, name)
        words = COLUMN_HEADINGS.get(name, long_names[name]) if name in long_names else name
        columns.append(pd.Series(texts, name=f"{words} ({unit})" if unit else words, dtype=object))
    return pd.concat(columns, axis=1) if columns else frame


def _split_heading(heading: str) -> tuple[str, str]:
    match = _NAME_AND_UNIT.fullmatch(heading)
    assert match is not None
    return match["name"], match["unit"] or ""


def _cell_texts(cells: Sequence[object], unit: str, variable: str) -> tuple[list[str], str]:
    """Return the cells of one quantity as texts, and their unit. Only the floats among them are rounded."""
    numbers, unit = rounded_texts([cell for cell in cells if isinstance(cell, float)], unit, variable)
    rounded = iter(numbers)
    return [next(rounded) if isinstance(cell, float) else "" if cell is None else str(cell) for cell in cells], unit


def single_values(result: xr.Dataset, units: str) -> pd.DataFrame:
    """Return the variables that have a single value as a table of texts, with the key figures first."""
    return pd.concat(key_and_other_values(result, units))


def key_and_other_values(result: xr.Dataset, units: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return two tables of texts: the key figures, and all other variables that have a single value.

    For one point of a sweep, the key figures start with the values of the swept keys.
    """
    leading = [*result.coords, *key_figures(result)]
    others = [name for name in result.data_vars if name not in (*leading, "findings", "error")]

    def listed(names: Sequence[object]) -> pd.DataFrame:
        single = [result[name] for name in names if not result[name].dims]
        rows = [(each.attrs.get("long_name", each.name), *reading(each, units)) for each in single]
        return pd.DataFrame(rows, index=[each.name for each in single], columns=["quantity", "value", "unit"])

    return listed(leading), listed(others)


def summary(result: xr.Dataset, units: str) -> str:
    """Return one result as plain text: key figures and findings first, then the details and the assumptions."""
    key_values, other_values = key_and_other_values(result, units)
    sections = [
        (result.attrs["name"] or "Key figures", _value_lines(key_values)),
        ("Findings", [with_shown_units(str(finding), units) for finding in findings(result)] or ["none"]),
        ("Other figures", _value_lines(other_values)),
    ]
    if "loss" in result:
        sections.append((PARTS_TITLE, _table_lines(part_table(result, units))))
    if "borehole" in result.dims:
        columns = [name for name in BOREHOLE_COLUMNS if name in result and result[name].dims]
        sections.append(("Boreholes", _table_lines(table(result, columns, units=units).reset_index())))
    if result.sizes.get("source", 0) > 1:
        columns = [name for name in ("source_node", "source_heat", "source_depth") if name in result]
        sections.append(("Sources", _table_lines(table(result, columns, units=units).reset_index())))
    assumptions = result.attrs["assumptions"].splitlines()
    sections.append(("Assumptions", [with_shown_units(line, units) for line in assumptions]))
    return "\n\n".join("\n  ".join([title, *lines]) for title, lines in sections)


def table_text(title: str, frame: pd.DataFrame, notes: Sequence[str] = ()) -> str:
    """Return a table as plain text, with its title above and some sentences below."""
    return "\n  ".join([title, *_table_lines(frame), *notes])


def _value_lines(values: pd.DataFrame) -> list[str]:
    width = max(map(len, values["quantity"]), default=0)
    return [f"{name:<{width}} {value:>9} {unit}".rstrip() for name, value, unit in values.itertuples(index=False)]


def _table_lines(frame: pd.DataFrame) -> list[str]:
    """Lay out a table in columns of fixed width, with the first aligned to the left and the others to the right."""
    texts = readable(frame)
    wrapped = [textwrap.wrap(heading, _HEADING_WIDTH, break_long_words=False) for heading in texts.columns]
    height = max(map(len, wrapped))
    heading_rows = zip(*([""] * (height - len(lines)) + lines for lines in wrapped), strict=True)
    rows = [*heading_rows, *texts.itertuples(index=False)]
    first_width, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    return ["  ".join([first.ljust(first_width), *map(str.rjust, cells, widths)]).rstrip() for first, *cells in rows]
