"""The first page of a report: the title, the verdict, the key figures and the design in a few sentences."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from html import escape
from typing import NamedTuple

from ghxlab.errors import InputError
from ghxlab.model.results.finding_codes import DANGER, WARNING
from ghxlab.model.results.findings import Finding
from ghxlab.model.results.terms import capitalized
from ghxlab.plots.drawings.subject import counted
from ghxlab.reports import html
from ghxlab.reports.blocks import Chapter, Value

GOOD = "good"
OPEN = "open"  # something that matters was not checked

_SIGNS = {GOOD: "✓", OPEN: "?", WARNING: "!", DANGER: "✕"}
_MAX_WARNINGS = 3  # on the first page
_LONG_VALUE = 14  # characters; a longer key figure is a text, and gets smaller letters


@dataclass(frozen=True)
class Cover:
    """What the user writes on the first page. Each text may be empty."""

    client: str = ""
    site: str = ""
    author: str = ""
    remarks: str = ""

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if not isinstance(value, str):
                raise InputError(f"{name} must be a text, not a {type(value).__name__}.")


class Verdict(NamedTuple):
    """The answer to the client's first question: does the design work?"""

    level: str  # GOOD, OPEN, WARNING or DANGER
    headline: str
    reasons: str = ""


@dataclass
class Summary:
    """What the first page says about a design."""

    verdict: Verdict | None = None
    key_figures: list[Value] = field(default_factory=list)
    paragraphs: list[str] = field(default_factory=list)  # plain text


def count_of_warnings(findings: Sequence[Finding]) -> str:
    """Return a sentence that says how many warnings there are, if there are any."""
    count = sum(each.severity == WARNING for each in findings)
    return f"{counted(count, 'warning')} {'needs' if count == 1 else 'need'} attention." if count else ""


def first_page(
    title: str, cover: Cover, summary: Summary, findings: Sequence[Finding], chapters: Sequence[Chapter], units: str
) -> str:
    """Return the first page. It shows every danger in full, and the start of the first warnings."""
    facts = {"Client": cover.client, "Site": cover.site, "Author": cover.author, "Date": f"{date.today():%Y-%m-%d}"}
    listed = "".join(
        f"<div><dt>{name}</dt><dd>{escape(text)}</dd></div>" for name, text in facts.items() if text.strip()
    )
    parts = [
        f'<header><p class="kind">Design report</p>{html.heading(title, 1)}<dl>{listed}</dl></header>',
        html.heading("Summary", 2),
        _verdict(summary.verdict),
        html.findings([each for each in findings if each.severity == DANGER], units),
        _warnings([each for each in findings if each.severity == WARNING], units),
        *map(html.paragraph, filter(None, summary.paragraphs)),
        _key_figures(summary.key_figures),
    ]
    if cover.remarks.strip():
        parts.append(f'{html.heading("Remarks", 3)}<p class="remarks">{escape(cover.remarks.strip())}</p>')
    if summary.verdict is not None:
        main_figure = next((each.main_figure for each in chapters if each.main_figure), "")
        parts.append(f'<div class="spare" aria-hidden="true"><div>{main_figure}</div></div>')
    contents = "".join(
        f"<li>{escape(each.title)}{f' <i>({each.status})</i>' if each.status else ''}</li>" for each in chapters
    )
    parts.append(f"<nav>{html.heading('Contents', 3)}<ol>{contents}</ol></nav>")
    return f'<section class="summary{" full" * (summary.verdict is not None)}">{"".join(parts)}</section>'


def _verdict(verdict: Verdict | None) -> str:
    if verdict is None:
        return ""
    return (
        f'<div class="verdict {verdict.level}"><span aria-hidden="true">{_SIGNS[verdict.level]}</span>'
        f"<p><b>{escape(verdict.headline)}</b> {escape(verdict.reasons)}</p></div>"
    )


def _warnings(warnings: list[Finding], units: str) -> str:
    """Return the first sentence of the first warnings. The chapter on the findings has all of them in full."""
    starts = [
        Finding(each.code, each.severity, each.message.split(". ")[0].removesuffix(".") + ".")
        for each in warnings[:_MAX_WARNINGS]
    ]
    further = len(warnings) - len(starts)
    remark = f"The chapter on the findings has {counted(further, 'more warning')}." if further else ""
    return html.findings(starts, units) + (html.paragraph(remark) if remark else "")


def _key_figures(values: list[Value]) -> str:
    if not values:
        return ""
    tiles = "".join(
        f"<div><dt>{escape(capitalized(each.label))}</dt><dd{' class=text' * (len(each.text) > _LONG_VALUE)}>"
        f"{escape(each.text)}<small>{escape(each.unit)}</small></dd></div>"
        for each in values
    )
    return f'{html.heading("Key figures", 3)}<dl class="tiles">{tiles}</dl>'
