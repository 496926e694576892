"""The inputs of a plant or district as HTML tables."""

from collections.abc import Hashable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ghxlab.model.district.network_map import CornersReader
from ghxlab.model.district.signals import Signal
from ghxlab.model.geometry.outlines import OutlineReader, outlines_text
from ghxlab.model.plant.plant import Plant
from ghxlab.model.schema.assumed import ASSUMED
from ghxlab.model.schema.fields import Quantity
from ghxlab.model.schema.hourly_series import Series
from ghxlab.model.schema.section import Section, Slot, slots
from ghxlab.model.schema.units import Kind, significant
from ghxlab.reports import html

MAX_ROWS = 500  # of any table in a report
_INPUT_DIGITS = 6
# Widths in characters. A longer text than the widest column is broken into lines.
_PAGE_WIDTH = 100
_WIDEST_COLUMN = 14
_COLUMN_GAP = 2


class _InputTable(NamedTuple):
    title: str  # the dotted key of the section
    frame: pd.DataFrame
    is_list: bool  # True for a row for each entry of a list, False for a row for each key of a section


def inputs_html(model: Section, units: str, is_printed: bool = False) -> str:
    """Return the given inputs under their keys: the sections in two columns, and below them the lists.

    With `is_printed`, a list with more columns than fit on a page is divided into several tables.
    """
    tables = list(_tables(model, "", units))
    sections = "".join(_table_html(each, is_printed) for each in tables if not each.is_list)
    lists = "".join(_table_html(each, is_printed) for each in tables if each.is_list)
    return f'<div class="columns">{sections}</div>{lists}'


def _table_html(table: _InputTable, is_printed: bool) -> str:
    parts = printable_parts(table.frame) if is_printed and table.is_list else [table.frame]
    tables = "".join(html.table(part, MAX_ROWS, is_printed) for part in parts)
    return f"<div>{html.heading(table.title, 3)}{tables}</div>"


def printable_parts(frame: pd.DataFrame) -> list[pd.DataFrame]:
    """Divide the columns among tables that each fit on a page. Each starts with the names, or else with numbers."""
    widths = {
        heading: min(max(map(len, [*str(heading).split(), *column])), _WIDEST_COLUMN) + _COLUMN_GAP
        for heading, column in frame.items()
    }
    if sum(widths.values()) <= _PAGE_WIDTH:
        return [frame]
    if "name" not in frame:
        frame = frame.assign(name=[str(number + 1) for number in range(len(frame))])
    room = _PAGE_WIDTH - widths.pop("name", _WIDEST_COLUMN)
    groups: list[list[Hashable]] = [[]]
    for heading, width in widths.items():
        if sum(widths[each] for each in groups[-1]) + width > room:
            groups.append([])
        groups[-1].append(heading)
    return [frame[["name", *group]] for group in groups]


def _with_marks(table: _InputTable, marks: set[str]) -> _InputTable:
    """Return the table with its assumed values marked. The title names those that are not a row of their own."""
    inner = [key.removeprefix(f"{table.title}.") for key in sorted(marks) if key.startswith(f"{table.title}.")]
    if any(f"{table.title}.".startswith(f"{key}.") for key in marks):
        return table._replace(title=f"{table.title} (assumed)")
    if table.is_list:
        return table._replace(title=f"{table.title} (assumed: {', '.join(inner)})") if inner else table
    values = [f"{value} (assumed)" if key in inner else value for key, value in table.frame.values.tolist()]
    return table._replace(frame=table.frame.assign(value=values))


def _tables(section: Section, title: str, units: str) -> Iterator[_InputTable]:
    """Yield the tables of a section. If it is a plant, its assumed values are marked."""
    marks = {f"{title}.{key}".lstrip(".") for key in getattr(section, ASSUMED, ())}
    return (_with_marks(each, marks) for each in _unmarked_tables(section, title, units))


def _unmarked_tables(section: Section, title: str, units: str) -> Iterator[_InputTable]:
    """Yield the table of a section's own values, then those of the sections and lists in it.

    `title` is empty for the model itself, whose name is left out because it heads the page.
    """
    slot_of = slots(type(section))
    given = section.given()
    rows = [
        (key, " ".join(text_and_unit(slot_of[key], value, units)).strip())
        for key, value in given.items()
        if not slot_of[key].section and key != ASSUMED and (title or key != "name")
    ]
    if rows:
        yield _InputTable(title or type(section).__name__.lower(), pd.DataFrame(rows, columns=["key", "value"]), False)
    for key, value in given.items():
        dotted_key = f"{title}.{key}".lstrip(".")
        if slot_of[key].section and slot_of[key].is_list and value:
            yield from _list_tables(value, dotted_key, units)
        elif isinstance(value, Section):
            yield from _tables(value, dotted_key, units)


def _list_tables(entries: Sequence[Section], title: str, units: str) -> Iterator[_InputTable]:
    """Yield the table of a list, and then those of the parts of its entries that do not fit into cells."""
    frame = pd.DataFrame([dict(_cells(entry, units)) for entry in entries]).fillna("")
    yield _InputTable(title, frame[sorted(frame.columns, key=lambda column: column != "name")], True)
    for number, entry in enumerate(entries):
        yield from _inner_tables(entry, f"{title}.{getattr(entry, 'name', None) or number}", units)


def _inner_tables(entry: Section, title: str, units: str) -> Iterator[_InputTable]:
    for key, value in entry.given().items():
        if isinstance(value, Plant):
            yield from _tables(value, f"{title}.{key}", units)
        elif isinstance(value, Section):
            yield from _inner_tables(value, f"{title}.{key}", units)
        elif slots(type(entry))[key].section and value:
            yield from _list_tables(value, f"{title}.{key}", units)


def _cells(entry: Section, units: str) -> Iterator[tuple[str, str]]:
    """Yield the column heading and the text of each value in one entry of a list."""
    for key, value in entry.given().items():
        if isinstance(value, Section) and not isinstance(value, Plant):
            yield from ((f"{key.replace('_', ' ')} {inner}", text) for inner, text in _cells(value, units))
        elif slots(type(entry))[key].section:
            yield key.replace("_", " "), "see its own table" * (value != ())
        else:
            text, unit = text_and_unit(slots(type(entry))[key], value, units)
            words = key.replace("_", " ")
            yield f"{words} ({unit})" if unit else words, text


def text_and_unit(slot: Slot, value: Any, units: str) -> tuple[str, str]:
    """Return one input as text, and its unit. A series is described by its range."""
    kind: Kind | None = getattr(slot.reader, "kind", None)
    if isinstance(slot.reader, OutlineReader):
        return outlines_text(value), ""
    if isinstance(slot.reader, CornersReader):
        return str(len(value)), ""
    if isinstance(value, tuple):
        return ", ".join(text_and_unit(slot, each, units)[0] for each in value), kind.label(units) if kind else ""
    if kind and isinstance(value, Series | Signal):
        numbers = np.asarray(kind.shown(np.asarray(value.values if isinstance(value, Signal) else value), units))
        low, mean, high = (
            significant(float(each)) for each in (np.nanmin(numbers), numbers.mean(), np.nanmax(numbers))
        )
        # The samples of a signal or a logger need not be evenly spaced, so their mean would mislead.
        of_mean = f", mean {mean}" * (type(value) is Series)
        return f"{len(numbers):,} values from {low} to {high}{of_mean}", kind.label(units)
    if isinstance(slot.reader, Quantity) and isinstance(value, float):
        return significant(float(slot.reader.kind.shown(value, units)), _INPUT_DIGITS), slot.reader.kind.label(units)
    return ("yes" if value else "no") if isinstance(value, bool) else str(value), ""
