"""A short view of each column that could be meant, so that a user can say what it holds."""

from contextlib import suppress
from dataclasses import dataclass

from ghxlab.arrays import FloatArray
from ghxlab.errors import InputError
from ghxlab.files.tables.headings import TEMPERATURE
from ghxlab.files.tables.loads import weather_column
from ghxlab.files.tables.loads.load_columns import LoadColumns, candidates
from ghxlab.files.tables.loads.load_values import LoadValues
from ghxlab.files.tables.table import Table
from ghxlab.model.schema import units

UNUSED = "unused"
_MAX_SINGLE_COLUMNS = 20  # with more, the zones of one variable are shown as one


@dataclass(frozen=True)
class Preview:
    columns: tuple[int, ...]
    name: str
    unit: str
    first_values: str
    values: FloatArray | None  # hourly in W, or in °C; None if the column cannot be read yet
    role: str | None  # what the reader takes it for, or UNUSED; None if the reader asks


def load_previews(values: LoadValues, found: LoadColumns) -> list[Preview]:
    """The unclear columns first, and the unused ones last."""
    table = values.table
    columns = sorted({*candidates(table), *found.all_used()})
    rows: dict[tuple[str | int, str | None], list[int]] = {}
    for column in columns:
        group = table.headings[column].group
        is_grouped = len(columns) > _MAX_SINGLE_COLUMNS and group.startswith("*")
        role = None if column in found.unclear else found.role(column) or UNUSED
        rows.setdefault((group if is_grouped else column, role), []).append(column)
    previews = [
        _preview(table, group, None if values.is_monthly else values.hourly_sum(group), role)
        for (_, role), group in rows.items()
    ]
    return sorted(previews, key=lambda each: (each.role is not None, each.role == UNUSED))


def weather_previews(table: Table, chosen: int | None, unit: str | None) -> list[Preview]:
    """The likeliest column first."""
    previews = []
    for column in weather_column.likeliest_first(table):
        own_unit, celsius = table.headings[column].unit or unit or "", None
        with suppress(InputError):
            factor, offset = units.TEMPERATURE.scale(own_unit)
            celsius = table.reported_with(column).numbers(column, own_unit) * factor + offset
        previews.append(_preview(table, [column], celsius, TEMPERATURE if column == chosen else UNUSED))
    return previews


def _preview(table: Table, columns: list[int], values: FloatArray | None, role: str | None) -> Preview:
    heading = table.headings[columns[0]]
    name = heading.text or f"Column {columns[0] + 1}"
    if len(columns) > 1:
        name = f"{heading.group.removeprefix('*:')}, the sum of {len(columns)} columns"
    first = [str(cell)[:12] for cell in table.cells(columns[0]) if cell is not None][:4]
    return Preview(tuple(columns), name, table.unit(columns[0]), "; ".join(first), values, role)
