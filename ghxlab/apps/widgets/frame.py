"""The frame of every app: toolbar, grouped inputs, banner, headline figures, findings and plot."""

import logging
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, ClassVar

import ipywidgets as widgets
import pandas as pd
import xarray as xr
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from ghxlab.apps.widgets import markup
from ghxlab.apps.widgets.browser_scripts import Downloads, keyboard_support
from ghxlab.apps.widgets.draft import Draft
from ghxlab.apps.widgets.inputs.key_inputs import Group, set_class, set_visible
from ghxlab.apps.widgets.key_locations import keys_not_shown, place_to_mend
from ghxlab.apps.widgets.toolbar import Toolbar, of_kind
from ghxlab.errors import InputError, SolverError
from ghxlab.files.export import exported
from ghxlab.files.project import example
from ghxlab.files.result_tables import table
from ghxlab.model.plant.plant import Plant
from ghxlab.model.results.findings import Finding
from ghxlab.model.results.optimum import Optimum
from ghxlab.model.schema.section import Section
from ghxlab.model.schema.units import with_shown_units
from ghxlab.plots.style import png
from ghxlab.reports import html
from ghxlab.reports.page import report_page


@dataclass
class Answer:
    """What an app shows for one plant."""

    result: xr.Dataset
    findings: Sequence[Finding]
    headlines: Mapping[str, xr.DataArray] = field(default_factory=dict)
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    optimum: Optimum | None = None

    @property
    def subject(self) -> xr.Dataset | Optimum:
        return self.result if self.optimum is None else self.optimum


def all_figures(result: xr.Dataset, units: str) -> dict[str, pd.DataFrame]:
    return {"All figures": table(result, units=units)[["meaning", "value", "unit"]]}


class App:
    """An app names its inputs and answers for a plant; the frame does the rest."""

    title: ClassVar[str]
    purpose: ClassVar[str]
    figure_description: ClassVar[str]
    model: ClassVar[type[Section]] = Plant
    first_example: ClassVar[str] = "wehrli"
    figure_size: ClassVar[tuple[float, float]] = (9.6, 6.2)
    tables_of_any_report: ClassVar[set[str]] = {"All figures", "Boreholes", "Pipes", "Valve settings"}
    result_formats: ClassVar[dict[str, str]] = {"XLSX": ".xlsx", "CSV": ".csv", "netCDF": ".nc"}

    def groups(self) -> list[Group]:
        raise NotImplementedError

    def blank(self) -> Section:
        """What "New project" opens."""
        return self.model()

    def answer(self, plant: Any, figure: Figure, units: str) -> Answer | None:
        """Compute, and draw into the figure. None while the answer is yet to come; `refresh` then asks again."""
        raise NotImplementedError

    def __init__(self, plant: Any = None) -> None:
        self.draft = Draft(example(self.first_example) if plant is None else of_kind(self.model, plant))
        self.current: Answer | None = None
        self._figure = Figure(figsize=self.figure_size, dpi=100)
        FigureCanvasAgg(self._figure)  # one that stays keeps the texts' measurements from one redraw to the next
        self._is_updating = False
        self._downloads, self._toolbar = Downloads(), Toolbar(self.blank)
        self._banner, self._summary, self._details = widgets.HTML(), widgets.HTML(), widgets.HTML()
        self._progress, self._image = widgets.HTML(), widgets.HTML()
        self._groups = self.groups()
        self._answer_box = widgets.VBox([self._image, self._download_buttons(), self._details])
        beside, above = ([g.build(self) for g in self._groups if g.is_wide == wide] for wide in (False, True))
        inputs = widgets.VBox(beside).add_class("gx-inputs")
        self._results = widgets.VBox([self._banner, self._summary, *above, self._answer_box]).add_class("gx-results")
        self.widget = widgets.VBox(
            [
                widgets.HTML(markup.heading(self.title, self.purpose)),
                *self._toolbar.build(self),
                widgets.HBox([inputs, self._results]).add_class("gx-columns"),
                self._progress,
                self._downloads.widget,
                keyboard_support(),
            ]
        ).add_class("gx-app")
        self.refresh()

    def refresh(self) -> None:
        self._react(lambda: None)

    def on_change(self, widget: Any, action: Callable[[], None]) -> None:
        widget.observe(lambda change: self._react(action), "value")

    def on_click(self, button: Any, action: Callable[[], None]) -> None:
        button.on_click(lambda button: self._react(action))

    def _react(self, action: Callable[[], None]) -> None:
        """Every edit comes through here: an exception in a widget's callback would show nowhere."""
        if self._is_updating:
            return
        self._is_updating = True
        set_class(self._results, "gx-busy", True)
        try:
            refusal = _message_of(action)
            error = _message_of(self._recompute)
            self._banner.value = "".join(
                self._as_banner(each) for each in (refusal, self._with_signpost(error)) if each
            )
            set_visible([self._summary, self._answer_box], self.current is not None)
            result = self.current.result if self.current else None
            for each in (self._toolbar, *(each for group in self._groups for each in group.inputs)):
                each.show(self.draft, result, error)
        finally:
            set_class(self._results, "gx-busy", False)
            self._progress.value = ""
            self._is_updating = False

    def _recompute(self) -> None:
        self.current, units = None, self.draft.units
        answer = self.answer(self.draft.checked(), self._figure, units)
        if answer is None:
            return
        self._summary.value = markup.headlines(answer.headlines, units) + html.findings(answer.findings, units)
        self._image.value = html.image(png(self._figure), self.figure_description)
        tables = "".join(markup.folded_table(title, frame) for title, frame in answer.tables.items())
        unseen = markup.unseen(keys_not_shown(self._groups, self.draft.plant))
        self._details.value = tables + markup.assumptions(answer.result, units) + unseen
        self.current = answer

    def _as_banner(self, message: str) -> str:
        return markup.banner(with_shown_units(message, self.draft.units))

    def _with_signpost(self, error: str) -> str:
        """Also opens the group that the sentence leads to."""
        place = place_to_mend(self._groups, error)
        if place is None:
            return error
        place[0].unfold()
        return f"{error.rstrip('.')}{'' if error.endswith('?') else '.'} {place[1]}"

    def _download_buttons(self) -> Any:
        buttons = [
            self.download_button(f"Results as {name}", end, partial(self.result_file, end))
            for name, end in self.result_formats.items()
        ]
        buttons.append(self.download_button("Plot as PNG", ".png", lambda: png(self._figure, dpi=200)))
        report = self.download_button("Report", ".html", self._report)
        return widgets.HBox([report, *self.own_downloads(), *buttons]).add_class("gx-toolbar")

    def _report(self) -> bytes:
        answer, picture = self.shown_answer(), {f"{self.figure_description}.": png(self._figure, dpi=130)}
        tables = {name: frame for name, frame in answer.tables.items() if name not in self.tables_of_any_report}
        return report_page(answer.subject, self.draft.units, None, answer.findings, picture, tables).encode()

    def own_downloads(self) -> list[Any]:
        """Buttons for what only this app offers."""
        return []

    def result_file(self, suffix: str) -> bytes:
        return exported(self.shown_answer().subject, suffix, self.draft.units)

    def report_progress(self, share: float, words: str) -> None:
        """Shown until the answer is there."""
        self._progress.value = markup.progress(share, words)

    def shown_answer(self) -> Answer:
        if self.current is None:
            raise InputError("There is no result to download; mend the input first.")
        return self.current

    def shown_result(self) -> xr.Dataset:
        return self.shown_answer().result

    def download_button(self, label: str, suffix: str, content: Callable[[], bytes]) -> Any:
        def download(button: Any) -> None:
            if error := _message_of(lambda: self._downloads.send(self.draft.plant.name, suffix, content())):
                self._banner.value = self._as_banner(error)

        button = widgets.Button(description=label)
        button.on_click(download)
        return button


def _message_of(action: Callable[[], None]) -> str:
    """Run the action, and say what went wrong, if anything did."""
    try:
        action()
    except (InputError, SolverError) as error:
        return str(error)
    except Exception as error:
        # The traceback names the server's paths, so it goes to the log and not to the page.
        logging.getLogger(__name__).exception("an app failed")
        return f"This is a fault in ghxlab ({type(error).__name__}). Please save your project and report it."
    return ""
