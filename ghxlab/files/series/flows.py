"""An hourly flow from a table."""

from ghxlab.arrays import FloatArray
from ghxlab.errors import InputError, prefixed
from ghxlab.files.series.headings import FLOW
from ghxlab.files.series.hours import clock_of
from ghxlab.files.series.loads import Columns, Decimal, Step
from ghxlab.files.series.table import find_table
from ghxlab.model.fields import Name
from ghxlab.model.section import Section
from ghxlab.model.units import Kind


class FlowOptions(Section):
    column: Columns = None
    unit: Name | None = None
    decimal: Decimal | None = None
    step: Step | None = None
    sheet: Name | None = None


def parse_flows(content: bytes, options: FlowOptions, kind: Kind) -> FloatArray:
    table = find_table(content, options.sheet, options.column or (), {FLOW}, options.decimal)
    columns = [table.find(each) for each in options.column or ()]
    columns = columns or [n for n, each in enumerate(table.headings) if each.role == FLOW or len(table.headings) == 1]
    if len(columns) != 1:
        raise InputError("it is not clear which column is the flow; choose one with column")
    unit = table.headings[columns[0]].unit or options.unit or ""
    try:
        factor = kind.scale(unit)[0]
    except InputError as error:
        raise prefixed(error, f"{table.label(columns[0])}: ") from None
    values = table.numbers(columns[0], unit) * factor
    if values.min() < 0:
        raise InputError(f"row {table.row_numbers[int((values < 0).argmax())]}: {table.label(columns[0])} is negative")
    return clock_of(table, columns, options.step, values).hourly(values)
