"""The drawings of the project in a view: one below the plots, or any of them in the place of the plots."""

from importlib.resources import files
from time import monotonic
from typing import TYPE_CHECKING

import anywidget
import ipywidgets as widgets
import traitlets
import xarray as xr

from ghxlab.apps.widgets.answer import Answer
from ghxlab.apps.widgets.drawings.board import Board
from ghxlab.apps.widgets.drawings.drawing import CROSS_SECTION, KINDS, PLAN, SCHEMATIC, Drawing
from ghxlab.apps.widgets.inputs.key_inputs import set_class
from ghxlab.apps.widgets.latest_request import running_loop
from ghxlab.model.results.findings import MODEL
from ghxlab.plots.drawings.subject import is_result_of

if TYPE_CHECKING:
    from ghxlab.apps.widgets.view import View

# The drawing below the plots of each view, if it is not the schematic. A report has its own drawings, and
# the pipe sizing shows other sizes than the project has.
_BELOW_THE_PLOTS = {
    "ground-and-loads": PLAN,
    "field-layout": PLAN,
    "simulation": PLAN,
    "hybrid-plant": PLAN,
    "ground-map": PLAN,
    "cycling": CROSS_SECTION,
    "cold-network": PLAN,
    "pipe-lab": CROSS_SECTION,
    "report": None,
    "network-report": None,
    "pipe-sizing": None,
}
_PLOTS = "plots"
_REST = 0.25  # s without a change, after which the drawing is brought up to date
_LONG_REST = 0.8  # s; the same while the view computes, because its plots come first
_INTERVAL = 0.4  # s between two drawings while a slider moves, if the drawing is in the place of the plots


class _Sight(anywidget.AnyWidget):
    """Reports whether the panel is on the screen, and keeps it still under the pointer. It shows nothing itself."""

    _esm = files("ghxlab").joinpath("apps/widgets/drawing_panel.js").read_text(encoding="utf-8")
    _css = files("ghxlab").joinpath("apps/widgets/drawing_panel.css").read_text(encoding="utf-8")

    is_on_screen = traitlets.Bool().tag(sync=True)
    is_upright = traitlets.Bool().tag(sync=True)  # the window is higher than it is wide


class DrawingPanel:
    """Shows the schematic, the plan or the cross-section of the project.

    A drawing takes about as long as the view's plots. So one below the plots is made only if it is on the screen and
    out of date, and only when the inputs rest. Outside a notebook, a drawing is made only while its tab is chosen.

    Attributes
    ----------
    tabs : the widget above the plots, with which the user switches between them and the drawings.
    widget : the widget below the plots.
    board : what shows the drawing, or None until one has been needed.
    """

    def __init__(self, view: "View", view_name: str) -> None:
        self._view = view
        self._view_name = view_name
        self._usual_kind = _BELOW_THE_PLOTS.get(view_name, SCHEMATIC)
        self.board: Board | None = None
        self._answer: Answer | None = None
        self._timer: object = None  # stands for the only timer that still counts
        self._outdated_since: float | None = None
        if self._usual_kind is None:
            self.tabs = self.widget = widgets.Box(layout={"display": "none"})
            return
        options = [(kind.capitalize(), kind) for kind in (_PLOTS, *KINDS)]
        self.tabs = widgets.ToggleButtons(options=options).add_class("gx-drawing-tabs")
        self.tabs.observe(lambda change: self._switch(), "value")
        self._sight = _Sight()
        self._sight.observe(lambda change: self._follow(), ["is_on_screen", "is_upright"])
        self.widget = widgets.VBox([self._sight]).add_class("gx-drawings")

    def show(self, answer: Answer | None) -> None:
        """Follow the project. `answer` is the view's current one, or None if there is none yet."""
        self._answer = answer
        if self._usual_kind is not None:
            self._follow()

    @property
    def _is_in_front(self) -> bool:
        return bool(self.tabs.value != _PLOTS)

    def _switch(self) -> None:
        set_class(self.widget, "gx-in-front", self._is_in_front)  # this hides the plots
        if self._is_in_front:
            self._draw()
            self._sight.send("reveal")
        else:
            self._follow()

    def _follow(self) -> None:
        """Grey the drawing out if it is out of date, and then arrange for it to be drawn."""
        self._timer = timer = object()
        if self.board is not None:
            wanted = self._wanted(self.board)
            self.board.show_state(wanted)
            if wanted == self.board.shown:
                self._outdated_since = None
                return
        loop = running_loop()
        if loop is None:
            if self._is_in_front:
                self._draw()
            return
        if not self._is_in_front and not self._sight.is_on_screen:
            return

        def when_rested() -> None:
            if timer is self._timer and self._view.workbench.view_name == self._view_name:
                self._draw()

        self._outdated_since = self._outdated_since or monotonic()
        waits_for_result = self._view.is_behind and (not self._is_in_front or self._shows_quick_results)
        if self._is_in_front and monotonic() - self._outdated_since > _INTERVAL:
            self._draw(self._earlier_schematic() if waits_for_result else None)
        if waits_for_result:
            loop.call_later(_LONG_REST, when_rested)
        else:
            loop.call_later(0.0 if self._is_in_front and not self._view.is_behind else _REST, when_rested)

    @property
    def _shows_quick_results(self) -> bool:
        """Whether the drawing on the page has numbers that will be renewed in a moment."""
        shown = self.board.shown if self.board else None
        return self._view.is_steady and shown is not None and shown.result is not None

    def _earlier_schematic(self) -> Drawing | None:
        """Return the schematic of the latest result. While a slider moves, the numbers so do not come and go."""
        result = self._view.current.result if self._view.current else None
        model = None if result is None else result.encoding.get(MODEL)
        if result is None or model is None or not is_result_of(result, model):
            return None
        return Drawing(SCHEMATIC, None, self._view.draft.units, model, result, is_tall=self._sight.is_upright)

    def _wanted(self, board: Board) -> Drawing:
        result: xr.Dataset | None = None
        if self._answer is not None and is_result_of(self._answer.result, self._view.draft.plant):
            result = self._answer.result
        kind = str(self.tabs.value if self._is_in_front else self._usual_kind)
        return board.wanted(kind, result, self._sight.is_upright)

    def _draw(self, instead: Drawing | None = None) -> None:
        with self._view.workbench.updating():
            if self.board is None:
                self.board = Board(self._view, self._draw, self._download)
                self.widget.children = [self._sight, self.board.widget]
            wanted = self._wanted(self.board)
            if (instead or wanted) != self.board.shown:
                self.board.draw(instead or wanted)
            self._outdated_since = None
            self.board.show_state(wanted)

    def _download(self) -> None:
        if self.board is not None:
            self._view.draft.checked()  # the file must not show a project that the inputs have left behind
            drawing = self._wanted(self.board)
            self._view.workbench.download(f"-{drawing.kind}.png", drawing.png())
