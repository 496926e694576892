"""A model's inputs as tables."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ghxlab.model.district.signals import Signal
from ghxlab.model.schema.fields import Quantity
from ghxlab.model.schema.hourly_series import Series
from ghxlab.model.schema.section import Section, Slot, slots
from ghxlab.model.schema.units import Kind, significant
from ghxlab.reports import html

MAX_ROWS = 500
_DIGITS = 6


def inputs_html(model: Section, units: str) -> str:
    """The sections in two columns, and below them the lists."""
    tables = list(_tables(model, "", units))
    sections, lists = (
        "".join(
            f"<div>{html.heading(title, 3)}{html.table(frame, MAX_ROWS)}</div>"
            for title, frame, is_list in tables
            if is_list == wanted
        )
        for wanted in (False, True)
    )
    return f'<div class="columns">{sections}</div>{lists}'


def _tables(section: Section, title: str, units: str) -> Iterator[tuple[str, pd.DataFrame, bool]]:
    known, given = slots(type(section)), section.given()
    read = [(key, *_reading(known[key], value, units)) for key, value in given.items() if not known[key].section]
    if rows := [(key, f"{text} {unit}".strip()) for key, text, unit in read if title or key != "name"]:
        yield title or type(section).__name__.lower(), pd.DataFrame(rows, columns=["key", "value"]), False
    for key, value in given.items():
        name = f"{title}.{key}".lstrip(".")
        if known[key].section and known[key].is_list and value:
            frame = pd.DataFrame([dict(_cells(entry, units)) for entry in value]).fillna("")
            yield name, frame[sorted(frame.columns, key=lambda column: column != "name")], True
        elif isinstance(value, Section):
            yield from _tables(value, name, units)


def _cells(entry: Section, units: str) -> Iterator[tuple[str, str]]:
    for key, value in entry.given().items():
        if isinstance(value, Section):
            yield from ((f"{key} {inner}", text) for inner, text in _cells(value, units))
        else:
            text, unit = _reading(slots(type(entry))[key], value, units)
            yield key.replace("_", " ") + f" ({unit})" * bool(unit), text


def _reading(slot: Slot, value: Any, units: str) -> tuple[str, str]:
    kind: Kind | None = getattr(slot.reader, "kind", None)
    if isinstance(value, tuple):
        return ", ".join(_reading(slot, each, units)[0] for each in value), kind.label(units) if kind else ""
    if kind and isinstance(value, Series | Signal):
        numbers = np.asarray(kind.shown(np.asarray(value.values if isinstance(value, Signal) else value), units))
        low, mean, high = (significant(float(each)) for each in (numbers.min(), numbers.mean(), numbers.max()))
        return f"{len(numbers):,} values from {low} to {high}, mean {mean}", kind.label(units)
    if isinstance(slot.reader, Quantity) and isinstance(value, float):
        return significant(float(slot.reader.kind.shown(value, units)), _DIGITS), slot.reader.kind.label(units)
    return ("yes" if value else "no") if isinstance(value, bool) else str(value), ""
