"""The validation rows as a page of the manual, and as plain text."""

import pandas as pd

from ghxlab.model.units import significant

_INTRODUCTION = """\
# Validation

Written by `ghxlab validate --markdown docs/validation.md`. Each row is also a test.

- **pass**: within the tolerance.
- **calibrated**: an input was fitted to this value, so the row is no validation.
- **differs**: outside the tolerance, for the cause in the note.
- **quoted**: shown side by side, but not aimed at.
- **not run**: needs a file of `ghxlab download`.
"""


def cell(value: object) -> str:
    return significant(value, 5) if isinstance(value, float) else str(value)


def tally(rows: pd.DataFrame) -> str:
    return ", ".join(f"{count} {status}" for status, count in rows["status"].value_counts().items())


def markdown(rows: pd.DataFrame) -> str:
    parts = [_INTRODUCTION]
    for study, own in rows.groupby("study", sort=False):
        columns = [column for column in own.columns if column != "study"]
        lines = [[column.capitalize() for column in columns], ["---"] * len(columns)]
        lines += [[cell(value) for value in row] for row in own[columns].itertuples(index=False)]
        body = "".join(f"| {' | '.join(line)} |\n" for line in lines)
        parts.append(f"## {study}\n\n{tally(own)}.\n\n{body}")
    return "\n".join(parts)


def plain_text(rows: pd.DataFrame) -> str:
    lines = []
    for study, own in rows.groupby("study", sort=False):
        lines.append(f"{study}: {tally(own)}")
        for row in own.to_dict("records"):
            values = f"published {cell(row['published'])}, computed {cell(row['computed'])} {row['unit']}".strip()
            lines.append(f"  {row['status']:<11}{row['quantity']}: {values}. {row['note']}".rstrip())
    return "\n".join(lines)
