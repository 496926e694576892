"""The words that go with a reproduced figure or table, so that it can be understood wherever it is shown."""

import csv
import io
from copy import deepcopy
from math import inf
from typing import Any

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from ghxlab.model.results.finding_codes import NOTE
from ghxlab.plots.style import FONT_SIZE, safe_label
from ghxlab.reports import html
from ghxlab.studies.reproduction.case import Case
from ghxlab.studies.reproduction.item import Item

_CAPTION_FONT_SIZE = 9.5
_LINE_HEIGHT = 1.25 / 72  # inches for each point of the font size
_WIDEST_LINE = 0.92  # of the room between the margins; on a screen, letters are rounded up to whole pixels
_SPACE_WIDTH = 0.4 / 72  # inches for each point of the font size
_MARGIN = 0.12  # inches


def heading(source: str, item: Item) -> str:
    """Return the source, the name and the title of an item in one line."""
    return f"{source}, {item.name}: {item.title}"


def status_sentence(item: Item) -> str:
    """Return the status of the published case with its note."""
    return f"Status: {item.status}. {item.note}"


def change_sentence(case: Case) -> str:
    """Return a sentence that lists the changed parameters, or an empty text for the published case."""
    if not case.changes:
        return ""
    return f"This is not the published case ({'; '.join(case.changes)}). The published values have not changed."


def caption(item: Item, case: Case) -> list[str]:
    """Return the paragraphs of a caption: changes, status, inferred form, and each danger and warning."""
    found = [f"{each.severity.capitalize()}: {each.message}" for each in case.findings if each.severity != NOTE]
    return [text for text in (change_sentence(case), f"{status_sentence(item)} {item.form}".strip(), *found) if text]


def add_caption(figure: Figure, title: str, paragraphs: list[str]) -> None:
    """Make the figure taller, and write the title above its plots and the paragraphs below them."""
    width, plot_height = figure.get_size_inches()

    def wrapped(texts: list[str], font_size: float) -> tuple[str, float]:
        room = _WIDEST_LINE * (width - 2 * _MARGIN)
        lines = [line for text in texts for line in _lines(text, font_size, room)]
        text = "\n".join(lines)
        return safe_label(text, len(text)), len(lines) * font_size * _LINE_HEIGHT + _MARGIN

    title_text, above = wrapped([title], FONT_SIZE)
    caption_text, below = wrapped(paragraphs, _CAPTION_FONT_SIZE)
    height = plot_height + above + below
    figure.set_size_inches(width, height)
    legend_height = 0.0
    for legend in figure.legends:  # the layout would leave a legend at the lower edge, on top of the caption
        legend.set_bbox_to_anchor((0, below / height, 1, plot_height / height))
        legend_height = legend.get_window_extent().height / figure.dpi + _MARGIN
    layout: Any = figure.get_layout_engine()
    layout.set(rect=(0, (below + legend_height) / height, 1, (plot_height - legend_height) / height))
    left = _MARGIN / width
    figure.text(left, 1 - _MARGIN / 2 / height, title_text, va="top", fontsize=FONT_SIZE)
    figure.text(left, _MARGIN / 2 / height, caption_text, va="bottom", fontsize=_CAPTION_FONT_SIZE, color="#333333")


def _lines(text: str, font_size: float, room: float) -> list[str]:
    """Break a text into lines that are at most `room` inches wide."""
    font = FontProperties(size=font_size)
    space = font_size * _SPACE_WIDTH
    lines: list[str] = []
    used = inf
    for word in text.split():
        width = text_to_path.get_text_width_height_descent(word, font, ismath=False)[0] / 72
        if used + space + width > room:
            lines.append(word)
            used = width
        else:
            lines[-1] += f" {word}"
            used += space + width
    return lines


def captioned_copy(figure: Figure, title: str, paragraphs: list[str]) -> Figure:
    """Return a copy of the figure with its title and caption."""
    copy = deepcopy(figure)
    add_caption(copy, title, paragraphs)
    return copy


def captioned_csv(frame: pd.DataFrame, title: str, paragraphs: list[str]) -> bytes:
    """Return a table as a CSV file that a spreadsheet can open, with its title and caption in the rows below it."""
    text = io.StringIO()
    _with_index_columns(frame).to_csv(text, index=False, lineterminator="\r\n")
    csv.writer(text).writerows([[], [title], *([paragraph] for paragraph in paragraphs)])
    return text.getvalue().encode("utf-8-sig")


def table_html(frame: pd.DataFrame) -> str:
    """Return a reproduced table as HTML, with its index as the first columns and its numbers rounded."""
    return html.table(_with_index_columns(frame))


def _with_index_columns(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.reset_index(drop=all(name is None for name in frame.index.names))


class CaptionedTable(pd.DataFrame):
    """A DataFrame that a notebook shows with its title and caption. Tables derived from it are plain DataFrames."""

    def _repr_html_(self) -> str:
        title = html.paragraph(self.attrs.get("title", ""))
        paragraphs = "".join(html.paragraph(text) for text in self.attrs.get("caption", ()))
        return f'{html.style()}{title}<div style="overflow-x: auto">{table_html(self)}</div><small>{paragraphs}</small>'
