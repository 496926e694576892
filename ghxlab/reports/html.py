"""Pieces of HTML for reports, notebooks and apps. Every text passes through `escape` here, so that it stays text."""

from base64 import b64encode
from collections.abc import Iterable
from html import escape
from importlib.resources import files

import pandas as pd

from ghxlab.files.text_summary import readable
from ghxlab.model.results.findings import Finding
from ghxlab.model.schema.units import with_shown_units


def style(*more: str) -> str:
    """Return a style element with the CSS of these pieces, and of any further files of the package."""
    sheets = (files("ghxlab").joinpath(name) for name in ("reports/pieces.css", *more))
    return f"<style>{''.join(sheet.read_text(encoding='utf-8') for sheet in sheets)}</style>"


def heading(words: str, level: int) -> str:
    """Return a heading of the level 1 to 6."""
    return f"<h{level}>{escape(words)}</h{level}>"


def paragraph(words: str) -> str:
    """Return a paragraph of plain text."""
    return f"<p>{escape(words)}</p>"


def items(lines: Iterable[str], units: str = "SI") -> str:
    """Return a bulleted list. With `units="US"`, US units are added to the SI quantities in its lines."""
    return f"<ul>{''.join(f'<li>{escape(with_shown_units(line, units))}</li>' for line in lines)}</ul>"


def image(png: bytes, description: str) -> str:
    """Return an embedded picture, with the description as its alternative text."""
    return f'<img alt="{escape(description)}" src="data:image/png;base64,{b64encode(png).decode()}">'


def findings(found: Iterable[Finding], units: str) -> str:
    """Return a box for each finding, in the colour of its severity."""
    return "".join(
        f'<div class="gx-finding {each.severity}"><b>{each.severity.capitalize()}:</b> '
        f"{escape(with_shown_units(each.message, units))}</div>"
        for each in found
    )


def table(frame: pd.DataFrame, max_rows: int | None = None) -> str:
    """Return a table without its index, with rounded numbers and headings in words; see `readable`."""

    def row(cells: Iterable[str], tag: str) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    texts = readable(frame.iloc[:max_rows])
    rows = "".join(row(cells, "td") for cells in texts.itertuples(index=False))
    remark = paragraph(f"These are the first {max_rows} of {len(frame):,} rows.") if len(texts) < len(frame) else ""
    return f'<table class="gx-table"><thead>{row(texts.columns, "th")}</thead><tbody>{rows}</tbody></table>{remark}'


def folded(title: str, body: str, is_open: bool = False) -> str:
    """Return a section that a click on its title opens and closes. `body` is HTML, and is not escaped."""
    return (
        f'<details class="gx-details"{" open" * is_open}><summary>{escape(title)}</summary>'
        f'<div class="scroll" tabindex="0">{body}</div></details>'
    )
