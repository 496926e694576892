"""The apps in the real Voilà and Chromium, against their budgets."""

import time
from collections.abc import Iterator
from itertools import count

from playwright.sync_api import ElementHandle

from benchmarks.timing import Ratio, seconds, wait_until_quiet
from tests.support.servers import chromium, ghxlab_server
from tests.support.visitor import Visitor

# For each app: a box, and the value around which it is moved.
EDITS = {
    "balancing": ("or volume flow (l/s)", 10),
    "pump-selection": ("Set pressure (kPa)", 60),
    "loop-design": ("Mass flow (kg/h)", 2700),
    "sweep-explorer": ("To (l/s)", 1.2),
}
_REDRAWN = """(before) => {
    const image = document.querySelector(".gx-results img");
    return image && image.src.slice(-200) !== before && image.complete;
}"""


def measure() -> Iterator[Ratio]:
    with ghxlab_server("serve") as (address, server), chromium() as browser:
        start = time.perf_counter()
        Visitor(browser.new_page(), address).open("balancing").page.goto("about:blank")
        yield Ratio(
            "First figure right after the server's start, against its budget", time.perf_counter() - start, 10, 1
        )
        for app, (label, value) in EDITS.items():
            wait_until_quiet(server)
            visitor = Visitor(browser.new_page(), address)
            start = time.perf_counter()
            visitor.open(app)
            yield Ratio(f"First figure of {app}, against its budget", time.perf_counter() - start, 5, 1)
            wait_until_quiet(server)
            values = (f"{value * (1 + step / 50):.4g}" for step in count(1))
            box = visitor.box(label).element_handle()  # finding it takes Playwright a tenth of a second
            redraw = seconds(lambda v=visitor, box=box, texts=values: _edit(v, box, next(texts)), repeats=9)
            yield Ratio(f"Input to redrawn figure in {app}, against its budget", redraw, 0.3, 1)
            visitor.page.close()


def _edit(visitor: Visitor, box: ElementHandle, text: str) -> None:
    before = box.evaluate(
        """(box, text) => {
            box.value = text;
            box.dispatchEvent(new Event("change", {bubbles: true}));
            return document.querySelector(".gx-results img").src.slice(-200);
        }""",
        text,
    )
    visitor.page.wait_for_function(_REDRAWN, arg=before)
