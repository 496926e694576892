"""The HTML of the apps. Every text passes through `escape` here, so that users' names stay text."""

from collections.abc import Mapping, Sequence
from html import escape

import pandas as pd
import xarray as xr

from ghxlab.files.text_summary import reading
from ghxlab.reports import html

MAX_ROWS = 300


def heading(title: str, purpose: str) -> str:
    gallery = '<a href="../index.ipynb" target="_blank">Gallery</a>'
    return f"{html.style('apps/widgets/app.css')}<h1>{escape(title)}{gallery}</h1>{escape(purpose)}"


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


def folded_table(title: str, frame: pd.DataFrame, is_open: bool = False) -> str:
    return html.folded(title, html.table(frame, MAX_ROWS), is_open)


def assumptions(result: xr.Dataset, units: str) -> str:
    return html.folded("Assumptions", html.items(result.attrs.get("assumptions", "").splitlines(), units))


def unseen(keys: Sequence[str]) -> str:
    words = "They are kept, and count wherever they apply. The report lists their values."
    return html.folded("Inputs that this app does not show", html.paragraph(words) + html.items(keys)) if keys else ""
