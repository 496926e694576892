"""The HTML of a publication's dashboard."""

import json
from collections import Counter
from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

import pandas as pd

from ghxlab.model.results.rounding import rounded_texts
from ghxlab.model.results.terms import capitalized
from ghxlab.reports import html
from ghxlab.resources import shipped
from ghxlab.studies.reproduction import captions
from ghxlab.studies.reproduction.case import Case
from ghxlab.studies.reproduction.item import STATUSES, Item
from ghxlab.studies.reproduction.parameters import Parameter
from ghxlab.studies.rows import Row

_MAX_CARDS = 4
_LONGEST_CARD_VALUE = 14  # characters
# What the status of a key number means for a reader.
_AGREEMENT = {"pass": "agrees", "differs": "differs", "fail": "differs", "calibrated": "not independent"}


def title(item: Item) -> str:
    """Return the heading above a figure or table."""
    return html.heading(f"{capitalized(item.name)}: {item.title}", 2)


def which_case(case: Case) -> str:
    """Return a line that says whether the inputs are those of the published case."""
    changed = captions.change_sentence(case)
    if changed:
        return f'<div class="gx-case gx-changed">{escape(changed)}</div>'
    return '<div class="gx-case">This is the published case.</div>'


def status(item: Item) -> str:
    """Return the status of the published case, with what is assumed and from what a figure's form is inferred."""
    return f"<p><b>Status: {escape(item.status)}.</b> {escape(item.note)} {escape(item.form)}</p>"


def help_words(parameter: Parameter) -> str:
    """Return the line below a slider or list."""
    return f"{parameter.help} Start: {parameter.describe(parameter.default)}.".strip()  # type: ignore[arg-type]


def cards(rows: Sequence[Row]) -> str:
    """Return the first key numbers as cards, each with its published value if there is one."""
    shown: list[str] = []
    for row in rows:
        published, computed, unit = _texts(row)
        if len(computed) <= _LONGEST_CARD_VALUE and len(shown) < _MAX_CARDS:
            has_number = published[-1:].isdigit()
            reference = f"Published: {published} {unit if has_number else ''}" if published else "\N{NO-BREAK SPACE}"
            value = f"<div><b>{escape(f'{computed} {unit}')}</b><small>{escape(reference)}</small></div>"
            shown.append(f'<div class="gx-headline">{escape(row.quantity)} {value}</div>')
    return f'<div class="gx-headlines" role="status">{"".join(shown)}</div>'


def key_numbers(case: Case) -> str:
    """Return the folded table of all key numbers. Only the published case is judged against the published values."""
    table = pd.DataFrame(
        [(row.quantity, *_texts(row)) for row in case.rows], columns=["quantity", "published", "computed", "in"]
    )
    if not case.changes:
        table["accepted difference"] = [row.tolerance for row in case.rows]
        table["comparison"] = [_AGREEMENT.get(row.status, "") for row in case.rows]
        table["note"] = [row.note for row in case.rows]
    return html.folded("All key numbers", html.table(table.rename(columns={"in": "unit"})))


def _texts(row: Row) -> tuple[str, str, str]:
    """Return the published and the computed value as rounded texts, and their unit."""
    numbers = [value for value in (row.published, row.computed) if not isinstance(value, str)]
    rounded, unit = rounded_texts(numbers, row.unit)
    computed = row.computed if isinstance(row.computed, str) else rounded[-1]
    if isinstance(row.published, str):
        return row.published, computed, unit
    return f"{row.published:.6g}" if unit == row.unit else rounded[0], computed, unit


def call(source: str, item: Item, changes: Mapping[str, Any]) -> str:
    """Return the folded line of Python that gives the same figure or table in a notebook."""
    arguments = [json.dumps(each, ensure_ascii=False) for each in (source, item.name)]
    arguments += [f"changes={json.dumps(changes, ensure_ascii=False)}"] if changes else []
    code = f"import ghxlab as gx\ngx.reproduce({', '.join(arguments)})"
    return html.folded("The same in Python", f"<pre>{escape(code)}</pre>")


def lesson_link(item: Item) -> str:
    """Return a link to the lesson that explains an item."""
    (lesson,) = (shipped("notebooks") / "lessons").glob(f"{item.lesson:02}-*.ipynb")
    return f'<p><a href="../lessons/{lesson.name}" target="_blank">Lesson {item.lesson}</a> explains the method.</p>'


def index(items: Sequence[Item]) -> str:
    """Return the folded list of a publication's items, with the number of items of each status in its title."""
    counts = Counter(item.status for item in items)
    totals = ", ".join(f"{name}: {counts[name]}" for name in STATUSES if counts[name])
    table = pd.DataFrame([(item.name, item.title, item.status) for item in items], columns=["item", "title", "status"])
    return html.folded(f"All {len(items)} items ({totals})", html.table(table))
