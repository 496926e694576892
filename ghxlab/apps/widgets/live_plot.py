"""A matplotlib figure on a page: it fits its column, zooms, and shows the values under the pointer."""

import logging
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from importlib.resources import files
from threading import RLock
from typing import Any

import anywidget
import traitlets
from IPython.core.getipython import get_ipython
from matplotlib.axes import Axes
from matplotlib.backend_bases import MouseButton, MouseEvent
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from ghxlab.apps.widgets.plotting.canvas import PlotCanvas
from ghxlab.apps.widgets.plotting.readout import Reading, read
from ghxlab.apps.widgets.plotting.zoom import Zoom, panels
from ghxlab.arrays import FloatArray, floats
from ghxlab.plots.style import png

_SCREEN_DPI = 100  # until the browser has reported the width of the column
_DPI_RANGE = (30, 300)
_MOUSE_EVENTS = {"press": "button_press_event", "move": "motion_notify_event", "release": "button_release_event"}


class _Controls(anywidget.AnyWidget):
    """The buttons, the readout and the handling of the pointer, around ipympl's canvas."""

    _esm = files("ghxlab").joinpath("apps/widgets/live_plot.js").read_text(encoding="utf-8")
    _css = files("ghxlab").joinpath("apps/widgets/live_plot.css").read_text(encoding="utf-8")

    canvas_id = traitlets.Unicode().tag(sync=True)
    description = traitlets.Unicode().tag(sync=True)
    inches = traitlets.Float().tag(sync=True)  # the width of the figure
    # For each panel: left, top, width and height as shares of the figure, and whether it is zoomed.
    panels = traitlets.List[Any]().tag(sync=True)
    tool = traitlets.Enum(["", "zoom", "pan"], "").tag(sync=True)
    is_editable = traitlets.Bool().tag(sync=True)
    takes_clicks = traitlets.Bool().tag(sync=True)
    captures_touch = traitlets.Bool().tag(sync=True)


class LivePlot:
    """Shows a figure of `size` inches. `description` says what it shows, for those who cannot see it.

    The figure keeps its size in inches at any width of the page, so it looks as it does in the report. The browser
    sends one message at a time, and waits for the reply before it sends the next.
    """

    def __init__(self, description: str, size: tuple[float, float]) -> None:
        self.figure = Figure(figsize=size, dpi=_SCREEN_DPI)
        self._canvas = PlotCanvas(self.figure, self._repaint)
        self._zoom = Zoom(self.figure)
        self._pixel_width: float | None = None  # as the browser needs it
        self._is_drawing = False
        self._lock = RLock()  # JupyterLab runs cells and the browser's messages in different threads
        self._pressed_axes: Axes | None = None
        # While the plot is editable, this gives the readout for a pixel, also during a drag. It sees the zoomed plot.
        self.guide: Callable[[float, float], Reading | None] | None = None
        self._on_click: Callable[[Axes, FloatArray, bool], Callable[[], None] | None] | None = None
        self.widget = _Controls(canvas_id=self._canvas.model_id, description=description, inches=size[0])
        self.widget.on_msg(lambda widget, message, buffers: self._reply(message))

    @property
    def tool(self) -> str:
        """The tool that the user has chosen: "zoom", "pan", or "" for none."""
        return str(self.widget.tool)

    def redraw(self, draw: Callable[[Figure], None], meaning: object = None) -> None:
        """Let `draw` change the figure, and show the result.

        A zoom stays until a label of an axis changes, or `meaning` does. That is for what no label tells, such as the
        units of a drawing.
        """
        with self._drawing():
            try:
                draw(self.figure)
            except BaseException:
                self.figure.clear()  # the next drawing must not reuse axes that are half done
                raise
            finally:
                self._zoom.drop_outdated(meaning)
        self._repaint()

    def show(self, figure: Figure, description: str, meaning: object) -> None:
        """Show a finished figure in place of the present one. For `meaning`, see `redraw`."""
        with self._lock:
            self.figure = self._canvas.figure = self._zoom.figure = figure
            figure.set_canvas(self._canvas)
            self.widget.description = description
            self.redraw(lambda figure: None, meaning)

    def png(self, dpi: float) -> bytes:
        """Return the whole figure as a PNG file, however the user has zoomed."""
        with self._drawing():
            picture = png(self.figure, dpi)
        if self.figure.get_layout_engine():  # it has moved the panels to suit the file
            self._repaint()
        return picture

    def on_pointer(self, callback: Callable[[MouseEvent], None]) -> None:
        """Call `callback` when the user presses, drags or releases the pointer in a panel, unless a tool is chosen.

        It gets matplotlib's event, with `name`, `inaxes`, and `xdata` and `ydata`. A drag keeps the axes in which it
        began, even outside them. A finger scrolls the page and does not drag, unless `widget.captures_touch` is set.
        """
        self.widget.is_editable = True
        for name in _MOUSE_EVENTS.values():
            self._canvas.mpl_connect(name, lambda event: callback(event))  # matplotlib holds a method only weakly

    def on_click(self, find_action: Callable[[Axes, FloatArray, bool], Callable[[], None] | None]) -> None:
        """Act on a click or a tap in a panel. Unlike `on_pointer`, this leaves the readout and the zoom as they are.

        `find_action` gets the zoomed axes, the pixel, and whether Shift was held. What it returns is then called
        without the zoom, so that it may redraw the figure.
        """
        self.widget.takes_clicks = True
        self._on_click = find_action

    def reset_zoom(self) -> None:
        """Show the whole of each panel again."""
        self._zoom.reset()
        self._repaint()

    def zoomed(self) -> AbstractContextManager[None]:
        """Return a context in which the axes have the limits that the user sees."""
        return self._zoom.applied()

    @contextmanager
    def _drawing(self) -> Iterator[None]:
        """Within this block the figure is changing, so it is neither painted nor read."""
        with self._lock:
            self._is_drawing = True
            try:
                yield
            finally:
                self._is_drawing = False

    def _repaint(self) -> None:
        is_seen = self._pixel_width is not None or hasattr(get_ipython(), "kernel")
        if self._is_drawing or not is_seen:
            return
        with self._lock, self._zoom.applied():
            self.figure.set_dpi(self._dpi())
            self._canvas.paint()
            boxes = [(panel[0].get_position(), self._zoom.is_zoomed(panel[0])) for panel in panels(self.figure)]
        self.widget.inches = self.figure.get_figwidth()
        self.widget.panels = [
            [*(round(float(share), 4) for share in (box.x0, 1 - box.y1, box.width, box.height)), is_zoomed]
            for box, is_zoomed in boxes
        ]

    def _dpi(self) -> float:
        if self._pixel_width is None:
            return _SCREEN_DPI
        # The hundredth of a pixel keeps a rounding error from costing a whole one.
        return min(max((self._pixel_width + 0.01) / self.figure.get_figwidth(), _DPI_RANGE[0]), _DPI_RANGE[1])

    def _reply(self, message: dict[str, Any]) -> None:
        reading = None
        try:
            with self._lock:
                reading = self._handle(message)
        except Exception:
            logging.getLogger(__name__).exception("a plot failed")  # ipywidgets would hide it
        self.widget.send({"id": message.get("id"), "reading": reading})

    def _handle(self, message: dict[str, Any]) -> dict[str, Any] | None:
        """Act on a message of `live_plot.js`. Its positions are shares of the figure, from the top left corner."""
        kind = message["kind"]
        if kind == "width":
            self._pixel_width = float(message["pixels"])
            if self.figure.axes and (self._dpi() != self.figure.dpi or not self.widget.panels):
                self._repaint()
        elif kind == "reset":
            self.reset_zoom()
        elif kind == "click":
            self._click(floats(self._pixel(message["at"])), bool(message.get("shift")))
        elif kind in _MOUSE_EVENTS:
            self._pass_on(kind, *self._pixel(message["at"]))
            if self.guide and kind != "release":
                return self._read([], *self._pixel(message["at"]))
        elif panel := self._panel(message["panel"]):
            if kind == "read":
                return self._read(panel, *self._pixel(message["at"]))
            first, second = (self._pixel(corner) for corner in message["box"])
            x, y = zip(first, second, strict=True)
            self._zoom.show_box(panel, Bbox.from_extents(min(x), min(y), max(x), max(y)))
            self._repaint()
        return None

    def _click(self, pixel: FloatArray, has_shift: bool) -> None:
        with self._zoom.applied():
            ax = next((panel[0] for panel in panels(self.figure) if panel[0].bbox.contains(*pixel)), None)
            action = self._on_click(ax, pixel, has_shift) if self._on_click and ax else None
        if action is not None:
            action()

    def _panel(self, number: int) -> list[Axes]:
        """Return the panel with this number. After a redraw, it may be gone."""
        present = panels(self.figure)
        return present[number] if 0 <= number < len(present) else []

    def _pixel(self, shares: list[float]) -> tuple[float, float]:
        return shares[0] * self.figure.bbox.width, (1 - shares[1]) * self.figure.bbox.height

    def _read(self, panel: list[Axes], x: float, y: float) -> dict[str, Any] | None:
        with self._zoom.applied():
            is_guided = self.widget.is_editable and not self.tool
            reading = self.guide(x, y) if self.guide and is_guided else read(panel, x, y)
        if reading is None:
            return None
        at = [reading.pixel[0] / self.figure.bbox.width, 1 - reading.pixel[1] / self.figure.bbox.height]
        return {"name": reading.name, "values": reading.values, "at": at}

    def _pass_on(self, kind: str, x: float, y: float) -> None:
        """Hand an event of the pointer to matplotlib's callbacks, with the coordinates of the zoomed plot."""
        with self._zoom.applied():
            event = MouseEvent(_MOUSE_EVENTS[kind], self._canvas, x, y, MouseButton.LEFT)  # type: ignore[arg-type]
            if kind == "press":
                self._pressed_axes = event.inaxes
            elif self._pressed_axes in self.figure.axes:
                event.inaxes = self._pressed_axes
                event.xdata, event.ydata = self._pressed_axes.transData.inverted().transform((x, y))
        self._canvas.callbacks.process(event.name, event)
