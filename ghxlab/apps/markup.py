"""The HTML of the apps. Every text passes through `escape` here, so that users' names stay text."""

from base64 import b64encode
from collections.abc import Iterable, Mapping
from html import escape
from importlib.resources import files

import pandas as pd
import xarray as xr

from ghxlab.files.summary import reading
from ghxlab.model.findings import Finding
from ghxlab.model.units import significant, with_shown_units

MOST_ROWS = 300


def heading(title: str, purpose: str) -> str:
    style = files("ghxlab.apps").joinpath("app.css").read_text(encoding="utf-8")
    gallery = '<a href="../index.ipynb" target="_blank">Gallery</a>'
    return f"<style>{style}</style><h1>{escape(title)}{gallery}</h1>{escape(purpose)}"


def text(words: str) -> str:
    return escape(words)


def help_line(words: str) -> str:
    return f'<div class="gx-help">{escape(words)}</div>'


def banner(message: str) -> str:
    return f'<div class="gx-banner" role="alert">{escape(message)}</div>'


def progress(share: float, words: str) -> str:
    return f'<label class="gx-progress"><progress value="{share:.2f}"></progress> {escape(words)} …</label>'


def headlines(values: Mapping[str, xr.DataArray], units: str) -> str:
    cards = (
        f'<div class="gx-headline">{escape(label)} <b>{escape(" ".join(reading(value, units)))}</b></div>'
        for label, value in values.items()
    )
    return f'<div class="gx-headlines" role="status">{"".join(cards)}</div>'


def image(png: bytes, description: str) -> str:
    return f'<img alt="{escape(description)}" src="data:image/png;base64,{b64encode(png).decode()}">'


def findings(found: Iterable[Finding], units: str) -> str:
    return "".join(
        f'<div class="gx-finding {each.severity}"><b>{each.severity.capitalize()}:</b> '
        f"{escape(with_shown_units(each.message, units))}</div>"
        for each in found
    )


def folded_table(title: str, frame: pd.DataFrame, is_open: bool = False) -> str:
    def row(cells: Iterable[object], tag: str) -> str:
        texts = (significant(cell) if isinstance(cell, float) else str(cell) for cell in cells)
        return "<tr>" + "".join(f"<{tag}>{escape(each)}</{tag}>" for each in texts) + "</tr>"

    rows = [
        row(frame.columns, "th"),
        *(row(cells, "td") for cells in frame.head(MOST_ROWS).itertuples(index=False)),
    ]
    rest = f"<p>The download holds all {len(frame)} rows.</p>" if len(frame) > MOST_ROWS else ""
    return _folded(title, f'<div class="scroll"><table>{"".join(rows)}</table></div>{rest}', is_open)


def assumptions(result: xr.Dataset, units: str) -> str:
    lines = result.attrs.get("assumptions", "").splitlines()
    items = "".join(f"<li>{escape(with_shown_units(line, units))}</li>" for line in lines)
    return _folded("Assumptions", f"<ul>{items}</ul>", is_open=False)


def _folded(title: str, body: str, is_open: bool) -> str:
    return f'<details class="gx-details"{" open" * is_open}><summary>{escape(title)}</summary>{body}</details>'
