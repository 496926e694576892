"""The validation as a page of the manual, and as plain text for the command line."""

import pandas as pd

from ghxlab.model.schema.units import significant
from ghxlab.studies import UNPUBLISHED, basis

_INTRODUCTION = """\
# Validation

This page compares the results of ghxlab with published values. Each row is also checked by a test. The command
`ghxlab validate --markdown docs/validation.md` writes the page, and `gx.validate()` returns the rows as a table.

Most of the published values were calculated, and not measured. Agreement with them shows that ghxlab reproduces a
method. It does not show that the method agrees with reality. The measured values are those of the sandbox experiment,
the pipe in Liège, the network in Pongau, and the total pressure drops of the Wehrli plant.

## How to read the tables

The column *Published* holds only what the source says. Every *tolerance* is ghxlab's own choice. A tolerance has the
unit of its row, unless it ends in %. Where the source makes a statement in words, the tolerance "as stated" means that
the computed result must agree with that statement.

| Status | Meaning | Counted as independent |
| --- | --- | --- |
| pass | The result is within the tolerance, and no input was fitted to this value. | yes |
| differs | The result is outside the tolerance, and this difference is known. | yes |
| fail | The result is outside the tolerance unexpectedly, or a known difference has changed. | yes |
| calibrated | An input was calibrated or imposed, so agreement proves little. The note says which input. | no |
| quoted | The two values are shown for information, without a tolerance. | no |
| not run | The row needs a data file that `ghxlab download` fetches. | no |

The note of a row that differs names a cause only if a test shows that this cause accounts for the difference.
Otherwise the note says "Cause unknown".

The rows of one table share their inputs and equations. The size of the differences therefore tells you more than the
number of rows that pass.

| Term | Meaning |
| --- | --- |
| assumed | The source does not give this input, so a value was chosen for it. |
| calibrated | This input was fitted so that a result matches a published value. |
| imposed | This input was taken directly from the published results. |
| "uniform wall" | The ground model in which all borehole walls have the same temperature. |
| Rb | The borehole thermal resistance, between the fluid and the borehole wall. |
| COP | The coefficient of performance of the heat pump. |
| RMSE | The root mean square error. |
| gpm | US gallons per minute; 1 gpm is 0.063 l/s. |
"""
_COUNTED_STATUSES = ("pass", "differs", "fail")
_OTHER_STATUSES = ("calibrated", "quoted", "not run")


def markdown(rows: pd.DataFrame) -> str:
    """Return the page of the manual for the rows of `validate`."""
    sections = [_INTRODUCTION, f"## Summary\n\n{summary(rows)}\n\n{_overview(rows)}"]
    for study, study_rows in rows.groupby("study", sort=False):
        table = _markdown_table(study_rows.drop(columns="study").rename(columns=str.capitalize))
        sections.append("\n\n".join([f"## {study}", *basis(str(study)), f"Rows: {_status_counts(study_rows)}.", table]))
    return "\n".join(sections)


def plain_text(rows: pd.DataFrame) -> str:
    """Return the rows of `validate` as text for a terminal, with one line for each row."""
    lines = []
    for study, study_rows in rows.groupby("study", sort=False):
        lines.append(f"{study}: {_status_counts(study_rows)}")
        lines += [f"  {paragraph}" for paragraph in basis(str(study))]
        for row in study_rows.to_dict("records"):
            values = f"published {_cell(row['published'])}, computed {_cell(row['computed'])} {row['unit']}".strip()
            lines.append(f"  {row['status']:<11}{row['quantity']}: {values}. {row['note']}".rstrip())
    return "\n".join([*lines, summary(rows)])


def summary(rows: pd.DataFrame) -> str:
    """Return two sentences with the number of independent comparisons, their statuses, and the number of other rows."""
    counted = rows[rows["status"].isin(_COUNTED_STATUSES) & ~rows["study"].isin(UNPUBLISHED)]
    if counted.empty:
        return "No row is an independent comparison with a published value."
    return (
        f"Independent comparisons with a published value or statement: {len(counted)} ({_status_counts(counted)}). "
        f"Rows that are not counted: {len(rows) - len(counted)}."
    )


def _overview(rows: pd.DataFrame) -> str:
    """Return a table with the number of rows of each status in each study."""
    studies = [f"{name} (not published, so not counted)" if name in UNPUBLISHED else name for name in rows["study"]]
    counts = pd.crosstab(pd.Series(studies, rows.index), rows["status"]).loc[list(dict.fromkeys(studies))]
    statuses = [status for status in (*_COUNTED_STATUSES, *_OTHER_STATUSES) if status in counts]
    return _markdown_table(counts[statuses].reset_index(names="Study"))


def _status_counts(rows: pd.DataFrame) -> str:
    return ", ".join(f"{count} {status}" for status, count in rows["status"].value_counts().items())


def _markdown_table(frame: pd.DataFrame) -> str:
    lines = [list(frame.columns), ["---"] * len(frame.columns)]
    lines += [[_cell(value) for value in row] for row in frame.itertuples(index=False)]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def _cell(value: object) -> str:
    return significant(value, 5) if isinstance(value, float) else str(value)
