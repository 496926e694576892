"""The dashboard of one publication: pick a figure or table, see it reproduced, and move its parameters."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import ipywidgets as widgets
import pandas as pd

from ghxlab.apps.widgets import controls, markup, study_markup
from ghxlab.apps.widgets.browser_scripts import Downloads
from ghxlab.apps.widgets.errors import error_message
from ghxlab.apps.widgets.inputs.key_inputs import set_class, set_visible
from ghxlab.apps.widgets.latest_request import Checkpoint, LatestRequest
from ghxlab.apps.widgets.live_plot import LivePlot
from ghxlab.model.results.finding_codes import DANGER
from ghxlab.model.results.terms import capitalized
from ghxlab.plots.style import png
from ghxlab.reports import html
from ghxlab.studies.reproduction import captions
from ghxlab.studies.reproduction.case import Case
from ghxlab.studies.reproduction.catalogue import find_item, find_publication, items_of
from ghxlab.studies.reproduction.item import Item
from ghxlab.studies.reproduction.parameters import Number, Parameter

_DOWNLOAD_DPI = 200
_WAITING = (
    '<label><progress aria-label="Computing"></progress> Computing … The larger studies take up to a minute.</label>'
)


@dataclass(frozen=True)
class _Outcome:
    """One computed figure or table, or the reason why there is none."""

    item: Item
    changes: dict[str, Any]  # as `reproduce` takes them
    case: Case | None = None
    shown: Any = None  # a Figure or a DataFrame
    error: str = ""


class StudyDashboard:
    """The page of one publication. The attribute `widget` is the whole page."""

    def __init__(self, source: str, first_item: str | None = None) -> None:
        self._publication = publication = find_publication(source)
        self._items = items_of(publication)
        first = find_item(publication, first_item or publication.first_item)
        self._picker = controls.choice(
            "Figure or table",
            [f"{capitalized(item.name)}: {item.title}" for item in self._items],
            self._items.index(first),
        )
        self._controls: dict[str, Any] = {}
        self._is_resetting = False
        self._current: _Outcome | None = None
        self._published: _Outcome | None = None  # of the present item, so that a reset needs no computing
        self._requests = LatestRequest(self._show, self._show_busy)
        self._downloads = Downloads()
        self._about = widgets.HTML()
        self._working = widgets.HTML().add_class("gx-working")
        self._above = widgets.HTML()
        self._plot = LivePlot("", (8, 5))  # each figure brings its own description and size
        self._below = widgets.HTML()
        self._panel = widgets.VBox()
        self._reset_button = _button("Reset to the published case", self._reset)
        self._download_button = _button("Download", self._download)
        self.widget = self._build_page()
        self._build_controls()
        # The first answer is computed without a thread, so that the page comes with it.
        self._requests.run_now(partial(self._compute, first, {}))

    @property
    def item(self) -> Item:
        """The figure or table that is picked."""
        item: Item = self._items[self._picker.index]
        return item

    def _build_page(self) -> Any:
        self._picker.observe(lambda change: self._pick(), "index")
        steps = [_button(label, partial(self._step, step)) for label, step in (("Previous", -1), ("Next", 1))]
        purpose = (
            f"This publication is about {self._publication.subject}. Pick one of its figures or tables to see it "
            "computed by ghxlab. Then move the inputs away from the published case."
        )
        inputs = widgets.VBox([self._panel, self._reset_button, self._download_button, self._working])
        outcome = widgets.VBox([self._above, self._plot.widget, self._below]).add_class("gx-outcome")
        results = widgets.VBox([outcome, self._about])
        parts = [
            widgets.HTML(html.style("apps/widgets/live.css") + markup.heading(self._publication.name, purpose)),
            widgets.HBox([self._picker, *steps]).add_class("gx-picker"),
            widgets.HBox([inputs.add_class("gx-inputs"), results.add_class("gx-results")]).add_class("gx-columns"),
            widgets.HTML(study_markup.index(self._items)),
            self._downloads.widget,
        ]
        return widgets.VBox(parts).add_class("gx-app").add_class("gx-live").add_class("gx-study")

    def _step(self, step: int) -> None:
        self._picker.index = (self._picker.index + step) % len(self._items)

    def _pick(self) -> None:
        self._current = None
        self._show_text(study_markup.title(self.item) + _WAITING)
        self._build_controls()
        self._request()

    def _build_controls(self) -> None:
        """Give the picked item its sliders and lists, set to the published case."""
        previous_rows = self._panel.children
        parameters = self.item.parameters
        self._controls = {parameter.name: _control(parameter) for parameter in parameters}
        for control in self._controls.values():
            control.observe(lambda change: self._request(), "value")
        rows = [controls.with_help(self._controls[each.name], study_markup.help_words(each)) for each in parameters]
        self._panel.children = rows or [widgets.VBox([widgets.HTML(markup.help_line("There is no input to move."))])]
        for row in previous_rows:
            for widget in (*row.children, row):
                widget.close()
        set_visible([self._reset_button], bool(parameters))
        self._about.value = study_markup.lesson_link(self.item)

    def _reset(self) -> None:
        self._is_resetting = True
        for parameter in self.item.parameters:
            self._controls[parameter.name].value = parameter.published
        self._is_resetting = False
        self._request()

    def _request(self) -> None:
        if self._is_resetting:
            return
        entered = {each: _entered(each, self._controls[each.name].value) for each in self.item.parameters}
        changes = {each.name: value for each, value in entered.items() if each.read(value) != each.default}
        self._requests.submit(partial(self._compute, self.item, changes))

    def _compute(self, item: Item, changes: dict[str, Any], checkpoint: Checkpoint) -> Iterator[_Outcome]:
        if not changes and self._published and self._published.item is item:
            yield self._published
            return
        if item.compute is None:
            yield _Outcome(item, changes)
            return
        compute = item.compute
        case = Case(item.parameters, changes, checkpoint)
        shown: list[Any] = []
        error = error_message(lambda: shown.append(compute(case)))
        yield _Outcome(item, changes, error=error) if error else _Outcome(item, changes, case, shown[0])

    def _show(self, outcome: _Outcome) -> None:
        if outcome.item is not self.item:
            return
        self._current = outcome if outcome.case else None
        if outcome.case and not outcome.changes:
            self._published = outcome
        if error := error_message(partial(self._show_outcome, outcome)):
            self._show_text(markup.banner(error))
        is_table = isinstance(outcome.shown, pd.DataFrame)
        self._download_button.description = "Download the table as CSV" if is_table else "Download the figure as PNG"
        set_visible([self._download_button], self._current is not None)

    def _show_text(self, text: str) -> None:
        self._above.value = text
        self._below.value = ""
        set_visible([self._plot.widget], False)

    def _show_outcome(self, outcome: _Outcome) -> None:
        item = outcome.item
        case = outcome.case
        if case is None:
            banner = markup.banner(outcome.error) if outcome.error else ""
            self._show_text(study_markup.title(item) + banner + study_markup.status(item))
            return
        is_table = isinstance(outcome.shown, pd.DataFrame)
        if not is_table:
            self._plot.show(outcome.shown, item.title, meaning=item.name)
        set_visible([self._plot.widget], not is_table)
        above = [
            study_markup.title(item),
            study_markup.which_case(case),
            study_markup.cards(case.rows),
            html.findings((each for each in case.findings if each.severity == DANGER), "SI"),
            f'<div class="gx-wide" tabindex="0">{captions.table_html(outcome.shown)}</div>' if is_table else "",
        ]
        below = [
            study_markup.status(item),
            html.findings((each for each in case.findings if each.severity != DANGER), "SI"),
            study_markup.key_numbers(case),
            study_markup.call(self._publication.name, item, outcome.changes),
        ]
        self._above.value = "".join(above)
        self._below.value = "".join(below)

    def _show_busy(self, is_busy: bool) -> None:
        set_class(self.widget, "gx-behind", is_busy)
        self._download_button.disabled = is_busy
        self._working.value = "Computing …" if is_busy else ""

    def _download(self) -> None:
        outcome = self._current
        if outcome is None or outcome.case is None:
            return
        name = f"{self._publication.name} {outcome.item.name}{' changed' if outcome.changes else ''}"
        title = captions.heading(self._publication.name, outcome.item)
        paragraphs = captions.caption(outcome.item, outcome.case)
        if isinstance(outcome.shown, pd.DataFrame):
            self._downloads.send(name, ".csv", captions.captioned_csv(outcome.shown, title, paragraphs))
        else:
            self._downloads.send(
                name, ".png", png(captions.captioned_copy(outcome.shown, title, paragraphs), _DOWNLOAD_DPI)
            )


def _control(parameter: Parameter) -> Any:
    if isinstance(parameter, Number):
        limits = (parameter.minimum, parameter.maximum)
        return controls.slider(
            capitalized(parameter.label), parameter.unit, parameter.published, limits, parameter.step
        )
    return controls.choice(
        capitalized(parameter.label), parameter.options, parameter.options.index(parameter.published)
    )


def _entered(parameter: Parameter, value: Any) -> Any:
    """Return the value of a control as `reproduce` takes it."""
    if isinstance(parameter, Number):
        return f"{value:.10g} {parameter.unit}" if parameter.unit else float(f"{value:.10g}")
    return value


def _button(label: str, action: Callable[[], None]) -> Any:
    button = widgets.Button(description=label)
    button.on_click(lambda button: action())
    return button
