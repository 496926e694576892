"""Pieces of HTML for reports, notebooks and apps. Every text passes through `escape` here, so that it stays text."""

from base64 import b64encode
from collections.abc import Iterable
from html import escape
from importlib.resources import files

import pandas as pd

from ghxlab.model.results.findings import Finding
from ghxlab.model.schema.units import significant, with_shown_units


def style(*more: str) -> str:
    sheets = (files("ghxlab").joinpath(name) for name in ("reports/pieces.css", *more))
    return f"<style>{''.join(sheet.read_text(encoding='utf-8') for sheet in sheets)}</style>"


def heading(words: str, level: int) -> str:
    return f"<h{level}>{escape(words)}</h{level}>"


def paragraph(words: str) -> str:
    return f"<p>{escape(words)}</p>"


def items(lines: Iterable[str], units: str = "SI") -> str:
    return f"<ul>{''.join(f'<li>{escape(with_shown_units(line, units))}</li>' for line in lines)}</ul>"


def image(png: bytes, description: str) -> str:
    return f'<img alt="{escape(description)}" src="data:image/png;base64,{b64encode(png).decode()}">'


def findings(found: Iterable[Finding], units: str) -> str:
    return "".join(
        f'<div class="gx-finding {each.severity}"><b>{each.severity.capitalize()}:</b> '
        f"{escape(with_shown_units(each.message, units))}</div>"
        for each in found
    )


def table(frame: pd.DataFrame, most_rows: int | None = None) -> str:
    def row(cells: Iterable[object], tag: str) -> str:
        texts = (significant(cell) if isinstance(cell, float) else "" if cell is None else str(cell) for cell in cells)
        return "<tr>" + "".join(f"<{tag}>{escape(each)}</{tag}>" for each in texts) + "</tr>"

    rows = "".join(row(cells, "td") for cells in frame.iloc[:most_rows].itertuples(index=False))
    is_cut = most_rows is not None and len(frame) > most_rows
    rest = paragraph(f"These are the first {most_rows} of {len(frame):,} rows.") if is_cut else ""
    return f'<table class="gx-table"><thead>{row(frame.columns, "th")}</thead><tbody>{rows}</tbody></table>{rest}'


def folded(title: str, body: str, is_open: bool = False) -> str:
    return (
        f'<details class="gx-details"{" open" * is_open}><summary>{escape(title)}</summary>'
        f'<div class="scroll" tabindex="0">{body}</div></details>'
    )
