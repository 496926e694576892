"""Write the pages of the manual that come from the code: variables.md and findings.md.

Run `python docs/write_tables.py` after a change to a result variable or a finding code.
"""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from ghxlab.analysis.results.variables import DISTRICT_VARIABLES, VARIABLES_BY_SUBJECT, Description
from ghxlab.model.results.finding_codes import DANGER, FINDING_CODES, NOTE, WARNING
from ghxlab.model.results.terms import PART_NAMES

NOTICE = "<!-- Written by docs/write_tables.py. Change the code or that script, not this page. -->"

VARIABLES_INTRODUCTION = """\
# Result variables

This page lists every variable that a result can have. The [reference](reference.md#results) says which analysis gives
which variables, and over which dimensions. The [glossary](glossary.md) defines the terms.

A result holds its values in the unit under **In the result**, which is SI with temperatures in °C. A share is a number
from 0 to 1. `table`, `plot`, `export` and `report` convert the values to the unit under **Displayed**, or with
`units="US"` to that under **US**. A dash marks a pure number, a text or a truth value. Costs are in the currency of the
prices that you give."""

DISTRICT_INTRODUCTION = """\
## Names with another meaning in a heat network

In the result of a district, these variables have another meaning or another displayed unit than above. There,
`mass_flow` is that at the source, `hydraulic_power` and `pump_power` are sums over all sources, and `near_node` is the
end of a pipe that is nearer to the source. With several sources, "the source" on this page is the first
source, which holds the pressure."""

PARTS_INTRODUCTION = """\
## Parts of the pressure drop

The variable `loss` has the dimension `part`. Its labels are the names of your components, and those below. For example,
`result.loss.sel(part="probe")` is the frictional pressure drop in the U-tube of the index circuit."""

FINDINGS_INTRODUCTION = """\
# Findings

A finding tells you something about a result that the numbers alone might hide. `findings(result)` returns a list of
them, each with a `code`, a `severity` and a `message`. The [reference](reference.md#findings) shows how to use them in
a sweep.

One further code is not in the tables: `impossible` marks a point of a sweep that has no result. It is a danger, and its
message says why."""

SEVERITY_INTRODUCTIONS = {
    DANGER: "## Dangers\n\nThe plant will not work as it was entered.",
    WARNING: "## Warnings\n\nThe design is poor, an input is doubtful, or the result is less accurate than usual.",
    NOTE: "## Notes\n\nThese are worth knowing, but may need no action.",
}


def markdown_table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [f"| {' | '.join(cells)} |" for cells in (headings, *rows)]
    return "\n".join([lines[0], "|---" * len(headings) + "|", *lines[1:]])


def variable_table(variables: Mapping[str, Description]) -> str:
    rows = []
    for name, (long_name, kind) in variables.items():
        if kind is None:
            units = ["", "", ""]
        else:
            stored = kind.unit.replace("degC", "°C").replace("m2", "m²").replace("m3", "m³")
            units = ["" if stored == "1" else stored, kind.label("SI"), kind.label("US")]
        rows.append([f"`{name}`", long_name, *(unit or "–" for unit in units)])
    return markdown_table(["Variable", "Meaning", "In the result", "Displayed", "US"], rows)


def variables_page() -> list[str]:
    blocks = [VARIABLES_INTRODUCTION]
    for subject, variables in VARIABLES_BY_SUBJECT.items():
        blocks += [f"## {subject}", variable_table(variables)]
    parts = markdown_table(["Label", "Part"], ([f"`{label}`", term] for label, term in PART_NAMES.items()))
    return [*blocks, DISTRICT_INTRODUCTION, variable_table(DISTRICT_VARIABLES), PARTS_INTRODUCTION, parts]


def findings_page() -> list[str]:
    blocks = [FINDINGS_INTRODUCTION]
    for severity, introduction in SEVERITY_INTRODUCTIONS.items():
        rows = [
            [f"`{code}`", entry.meaning, entry.remedy]
            for code, entry in FINDING_CODES.items()
            if entry.severity == severity
        ]
        blocks += [introduction, markdown_table(["Code", "Meaning", "What to do"], rows)]
    return blocks


def pages() -> dict[str, str]:
    """Return the text of each page by its file name."""
    blocks = {"variables.md": variables_page(), "findings.md": findings_page()}
    return {name: "\n\n".join([NOTICE, *each]) + "\n" for name, each in blocks.items()}


if __name__ == "__main__":
    for file_name, text in pages().items():
        Path(__file__).with_name(file_name).write_text(text, encoding="utf-8", newline="\n")
