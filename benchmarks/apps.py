"""Measures how long the apps take to open and to redraw, with a real server and Chromium."""

import time
from collections.abc import Iterator
from itertools import count

from playwright.sync_api import ElementHandle

from benchmarks.timing import Ratio, seconds, wait_until_quiet
from tests.support.servers import chromium, ghxlab_server
from tests.support.visitor import Visitor

_COLD_START_BUDGET = 10  # s
_FIRST_FIGURE_BUDGET = 5  # s
_REDRAW_BUDGET = 0.3  # s
# For each app: the label of the box that is edited, and the value from which the edits start.
EDITS = {
    "balancing": ("Volume flow (l/s)", 10),
    "pump-selection": ("Pressure set point (kPa)", 60),
    "loop-design": ("Mass flow (kg/h)", 2700),
    "sweep-explorer": ("Last value (l/s)", 1.2),
}
_REDRAWN = """(before) => {
    const image = document.querySelector(".gx-results img");
    return image && image.src.slice(-200) !== before && image.complete;
}"""


def measure() -> Iterator[Ratio]:
    """Yield the time to the first figure and the time to redraw after an edit, each against its budget."""
    with ghxlab_server("serve") as (address, server), chromium() as browser:
        start = time.perf_counter()
        Visitor(browser.new_page(), address).open("balancing").page.goto("about:blank")
        elapsed = time.perf_counter() - start
        yield Ratio("First figure right after the server's start, against its budget", elapsed, _COLD_START_BUDGET, 1)
        for app, (label, value) in EDITS.items():
            wait_until_quiet(server)
            visitor = Visitor(browser.new_page(), address)
            start = time.perf_counter()
            visitor.open(app)
            elapsed = time.perf_counter() - start
            yield Ratio(f"First figure of {app}, against its budget", elapsed, _FIRST_FIGURE_BUDGET, 1)
            wait_until_quiet(server)
            values = (f"{value * (1 + step / 50):.4g}" for step in count(1))
            box = visitor.box(label).element_handle()  # finding it takes Playwright a tenth of a second
            redraw = seconds(lambda v=visitor, box=box, texts=values: _edit(v, box, next(texts)), repeats=9)
            yield Ratio(f"Input to redrawn figure in {app}, against its budget", redraw, _REDRAW_BUDGET, 1)
            visitor.page.close()


def _edit(visitor: Visitor, box: ElementHandle, text: str) -> None:
    """Enter the text into the box, and wait until the plot has changed."""
    before = box.evaluate(
        """(box, text) => {
            box.value = text;
            box.dispatchEvent(new Event("change", {bubbles: true}));
            return document.querySelector(".gx-results img").src.slice(-200);
        }""",
        text,
    )
    visitor.page.wait_for_function(_REDRAWN, arg=before)
