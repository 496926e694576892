"""The base class of every app. It lays out the page, and recomputes the answer after each edit."""

import logging
from collections.abc import Callable
from concurrent.futures import CancelledError
from functools import partial
from typing import Any, ClassVar

import ipywidgets as widgets
import xarray as xr
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from ghxlab.apps.widgets import markup
from ghxlab.apps.widgets.answer import BOREHOLES, PIPES, SUMMARY, VALVES, Answer
from ghxlab.apps.widgets.browser_scripts import Downloads, keyboard_support
from ghxlab.apps.widgets.draft import Draft
from ghxlab.apps.widgets.inputs.key_inputs import Group, set_class, set_visible
from ghxlab.apps.widgets.key_locations import keys_not_shown, locate_error
from ghxlab.apps.widgets.toolbar import Toolbar, checked_model
from ghxlab.errors import InputError, SolverError
from ghxlab.files.export import exported
from ghxlab.files.project import example
from ghxlab.model.plant.plant import Plant
from ghxlab.model.schema.section import Section
from ghxlab.model.schema.units import with_shown_units
from ghxlab.plots.style import png
from ghxlab.reports import html
from ghxlab.reports.page import report_page

_SCREEN_DPI = 100
_REPORT_DPI = 130
_DOWNLOAD_DPI = 200


class App:
    """A page with a toolbar, grouped inputs, an error banner, headline values, findings, a plot and tables.

    A subclass sets the class attributes, lists its inputs in `groups`, and computes and draws in `answer`. This class
    does the rest. The attribute `widget` is the whole page.
    """

    title: ClassVar[str]
    purpose: ClassVar[str]  # one or two sentences below the title
    figure_description: ClassVar[str]  # for screen readers, and as the caption in the report
    model: ClassVar[type[Section]] = Plant  # or District; the code of the apps calls both a plant
    first_example: ClassVar[str] = "wehrli"  # opened if the app is given no plant
    figure_size: ClassVar[tuple[float, float]] = (9.6, 6.2)  # width and height in inches
    # The keys of the tables that the app does not add to the report, because the report has their contents already.
    tables_in_every_report: ClassVar[set[str]] = {SUMMARY, BOREHOLES, PIPES, VALVES}
    result_formats: ClassVar[dict[str, str]] = {".xlsx": "XLSX", ".csv": "CSV", ".nc": "netCDF"}  # names by suffix

    def groups(self) -> list[Group]:
        """Create and return the app's groups of inputs, from top to bottom. This is called once."""
        raise NotImplementedError

    def answer(self, plant: Any, figure: Figure, units: str) -> Answer | None:
        """Compute the answer for a plant, and draw it into the figure in "SI" or "US" units.

        An app that computes in the background returns None until it is done, and then calls `refresh`.
        """
        raise NotImplementedError

    def blank(self) -> Section:
        """Return the plant with which a new project starts."""
        return self.model()

    def extra_downloads(self) -> list[Any]:
        """Return the download buttons that only this app has."""
        return []

    def result_file(self, suffix: str) -> bytes:
        """Return the result that is shown as a file with this suffix."""
        return exported(self.shown_answer().subject, suffix, self.draft.units)

    def __init__(self, plant: Any = None) -> None:
        self.draft = Draft(example(self.first_example) if plant is None else checked_model(self.model, plant))
        self.current: Answer | None = None  # None while an input is invalid or the answer is being computed
        self._is_updating = False
        self._figure = Figure(figsize=self.figure_size, dpi=_SCREEN_DPI)
        FigureCanvasAgg(self._figure)  # a permanent canvas keeps the measured sizes of texts, so redrawing is faster
        self._downloads = Downloads()
        self._toolbar = Toolbar(self.blank)
        self._banner = widgets.HTML()
        self._summary = widgets.HTML()
        self._details = widgets.HTML()
        self._progress = widgets.HTML()
        self._image = widgets.HTML()
        self._groups = self.groups()
        self.widget = self._build_page()
        self.refresh()

    def refresh(self) -> None:
        """Recompute the answer, and update the page."""
        self._react(lambda: None)

    def on_change(self, widget: Any, action: Callable[[], None]) -> None:
        """Run `action` whenever the user changes the widget's value, and then update the page."""
        widget.observe(lambda change: self._react(action), "value")

    def on_click(self, button: Any, action: Callable[[], None]) -> None:
        """Run `action` whenever the user clicks the button, and then update the page."""
        button.on_click(lambda button: self._react(action))

    def download_button(self, label: str, suffix: str, content: Callable[[], bytes]) -> Any:
        """Return a button that sends `content()` to the browser, as a file named after the plant."""

        def download(button: Any) -> None:
            if error := error_message(lambda: self._downloads.send(self.draft.plant.name, suffix, content())):
                self._banner.value = self._as_banner(error)

        button = widgets.Button(description=label)
        button.on_click(download)
        return button

    def report_progress(self, share: float, activity: str) -> None:
        """Show a progress bar, filled to a share from 0 to 1, until the answer is ready."""
        self._progress.value = markup.progress(share, activity)

    def shown_answer(self) -> Answer:
        """Return the answer on the page. It is an error if there is none."""
        if self.current is None:
            raise InputError("There is no result to download. Correct the input first.")
        return self.current

    def shown_result(self) -> xr.Dataset:
        """Return the result on the page. It is an error if there is none."""
        return self.shown_answer().result

    def _build_page(self) -> Any:
        self._answer_box = widgets.VBox([self._image, self._download_buttons(), self._details])
        beside = [group.build(self) for group in self._groups if not group.is_wide]
        above = [group.build(self) for group in self._groups if group.is_wide]
        inputs = widgets.VBox(beside).add_class("gx-inputs")
        self._results = widgets.VBox([self._banner, self._summary, *above, self._answer_box]).add_class("gx-results")
        return widgets.VBox(
            [
                widgets.HTML(markup.heading(self.title, self.purpose)),
                *self._toolbar.build(self),
                widgets.HBox([inputs, self._results]).add_class("gx-columns"),
                self._progress,
                self._downloads.widget,
                keyboard_support(),
            ]
        ).add_class("gx-app")

    def _react(self, action: Callable[[], None]) -> None:
        """Run an edit, recompute, and update the page. Errors go into the banner, since ipywidgets would hide them."""
        if self._is_updating:
            return  # updating the widgets triggers their callbacks, too
        self._is_updating = True
        set_class(self._results, "gx-busy", True)
        try:
            edit_error = error_message(action)
            error = error_message(self._recompute)
            messages = (edit_error, self._with_location(error))
            self._banner.value = "".join(self._as_banner(message) for message in messages if message)
            set_visible([self._summary, self._answer_box], self.current is not None)
            result = self.current.result if self.current else None
            for each in (self._toolbar, *(each for group in self._groups for each in group.inputs)):
                each.show(self.draft, result, error)
        finally:
            set_class(self._results, "gx-busy", False)
            self._progress.value = ""
            self._is_updating = False

    def _recompute(self) -> None:
        self.current = None
        units = self.draft.units
        answer = self.answer(self.draft.checked(), self._figure, units)
        if answer is None:
            return
        self._summary.value = markup.headlines(answer.headlines, units) + html.findings(answer.findings, units)
        self._image.value = html.image(png(self._figure), self.figure_description)
        tables = "".join(markup.folded_table(title, frame) for title, frame in answer.tables.values())
        hidden_keys = markup.hidden_keys(keys_not_shown(self._groups, self.draft.plant))
        self._details.value = tables + markup.assumptions(answer.result, units) + hidden_keys
        self.current = answer

    def _as_banner(self, message: str) -> str:
        return markup.banner(with_shown_units(message, self.draft.units))

    def _with_location(self, error: str) -> str:
        """Add to an error message which input to correct, and unfold the group of that input."""
        location = locate_error(self._groups, error)
        if location is None:
            return error
        group, directions = location
        group.unfold()
        return f"{markup.with_full_stop(error)} {directions}"

    def _download_buttons(self) -> Any:
        buttons = [
            self.download_button(f"Results as {name}", suffix, partial(self.result_file, suffix))
            for suffix, name in self.result_formats.items()
        ]
        buttons.append(self.download_button("Plot as PNG", ".png", lambda: png(self._figure, dpi=_DOWNLOAD_DPI)))
        report = self.download_button("Report", ".html", self._report)
        return widgets.HBox([report, *self.extra_downloads(), *buttons]).add_class("gx-toolbar")

    def _report(self) -> bytes:
        answer = self.shown_answer()
        picture = {f"{self.figure_description}.": png(self._figure, dpi=_REPORT_DPI)}
        tables = {
            table.title: table.frame for key, table in answer.tables.items() if key not in self.tables_in_every_report
        }
        return report_page(answer.subject, self.draft.units, None, answer.findings, picture, tables).encode()


def error_message(action: Callable[[], None]) -> str:
    """Run the action. Return the message of the error that it raised, or an empty text if it raised none."""
    try:
        action()
    except (InputError, SolverError) as error:
        return str(error)
    except CancelledError:
        raise  # the work is no longer needed, which is no fault
    except Exception as error:
        # The traceback names the server's paths, so it goes to the log and not to the page.
        logging.getLogger(__name__).exception("an app failed")
        return f"This is a fault in ghxlab ({type(error).__name__}). Please save your work and report the fault."
    return ""
