"""The validation rows as a page of the manual, and as plain text."""

import pandas as pd

from ghxlab.model.schema.units import significant
from ghxlab.studies import UNPUBLISHED, basis

_INTRODUCTION = """\
# Validation

This page sets published values beside those of ghxlab. `ghxlab validate --markdown docs/validation.md` writes it, and
each row is also a test. Most published values were themselves computed. Agreement with them shows that ghxlab repeats
a method, and not that the method is true to nature. The measurements are the sandbox, the pipes in Liège and Pongau,
and the quoted totals of the Wehrli plant.

*Published* holds only what the source says. Every *tolerance* is ghxlab's own choice. It is in the row's unit, unless
it ends in %.

| Status | Meaning | Counted |
| --- | --- | --- |
| pass | The result is within the tolerance, and no input was fitted to this value. | yes |
| differs | The result is outside the tolerance. A cause is named only if switching it on closes the gap. | yes |
| fail | The result is outside the tolerance unexpectedly, or a row that differs has changed. | yes |
| calibrated | An input was fitted to this value, or *imposed* from the same result. The note says which. | no |
| quoted | The values are shown side by side, without a tolerance. | no |
| not run | The row needs a file of `ghxlab download`. | no |

The rows of one table share their inputs and equations, so their number says less than the size of the differences.
"""
_COUNTED = ("pass", "differs", "fail")


def cell(value: object) -> str:
    return significant(value, 5) if isinstance(value, float) else str(value)


def tally(rows: pd.DataFrame) -> str:
    return ", ".join(f"{count} {status}" for status, count in rows["status"].value_counts().items())


def summary(rows: pd.DataFrame) -> str:
    """The number of independent comparisons with a published value, and how they came out."""
    counted = rows[rows["status"].isin(_COUNTED) & ~rows["study"].isin(UNPUBLISHED)]
    if counted.empty:
        return "No row is an independent comparison with a published value."
    others = len(rows) - len(counted)
    return (
        f"Independent comparisons with a published value or statement: {len(counted)} ({tally(counted)}). "
        f"Rows that are not counted: {others}."
    )


def markdown(rows: pd.DataFrame) -> str:
    parts = [_INTRODUCTION, f"## Summary\n\n{summary(rows)}\n\n{_overview(rows)}"]
    for study, own in rows.groupby("study", sort=False):
        shown = own.drop(columns="study").rename(columns=str.capitalize)
        parts.append(f"## {study}\n\n{basis(str(study))}\n\n{tally(own)}.\n\n{_table(shown)}")
    return "\n".join(parts)


def _overview(rows: pd.DataFrame) -> str:
    studies = [f"{name} (not published, so not counted)" if name in UNPUBLISHED else name for name in rows["study"]]
    counts = pd.crosstab(pd.Series(studies, rows.index), rows["status"]).loc[list(dict.fromkeys(studies))]
    statuses = [each for each in (*_COUNTED, "calibrated", "quoted", "not run") if each in counts]
    return _table(counts[statuses].reset_index(names="Study"))


def _table(frame: pd.DataFrame) -> str:
    lines = [list(frame.columns), ["---"] * len(frame.columns)]
    lines += [[cell(value) for value in row] for row in frame.itertuples(index=False)]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def plain_text(rows: pd.DataFrame) -> str:
    lines = []
    for study, own in rows.groupby("study", sort=False):
        lines.append(f"{study}: {tally(own)}")
        lines.append(f"  {basis(str(study))}")
        for row in own.to_dict("records"):
            values = f"published {cell(row['published'])}, computed {cell(row['computed'])} {row['unit']}".strip()
            lines.append(f"  {row['status']:<11}{row['quantity']}: {values}. {row['note']}".rstrip())
    return "\n".join([*lines, summary(rows)])
