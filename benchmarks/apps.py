"""The apps in the real Voilà and Chromium, against their budgets."""

import time
from collections.abc import Iterator
from itertools import count

from benchmarks.timing import Ratio, seconds
from tests.servers import chromium, running
from tests.visitor import Visitor

# For each app: a box, and the value around which it is moved.
EDITS = {
    "balancing": ("or volume flow (l/s)", 10),
    "pump-selection": ("Set pressure (kPa)", 60),
    "loop-design": ("Mass flow (kg/h)", 2700),
    "sweep-explorer": ("To (l/s)", 1.2),
}
_SECONDS_TO_PREHEAT = 12
_REDRAWN = """(before) => {
    const image = document.querySelector(".gx-results img");
    return image && image.src.slice(-200) !== before && image.complete;
}"""


def measure() -> Iterator[Ratio]:
    with running("serve") as address, chromium() as browser:
        for app, (label, value) in EDITS.items():
            time.sleep(_SECONDS_TO_PREHEAT)
            visitor = Visitor(browser.new_page(), address)
            start = time.perf_counter()
            visitor.open(app)
            yield Ratio(f"First figure of {app}, against its budget", time.perf_counter() - start, 5, 1)
            time.sleep(_SECONDS_TO_PREHEAT)  # the next visitor's kernel is starting
            values = (f"{value * (1 + step / 50):.4g}" for step in count(1))
            redraw = seconds(lambda v=visitor, box=label, texts=values: _edit(v, box, next(texts)), repeats=9)
            yield Ratio(f"Input to redrawn figure in {app}, against its budget", redraw, 0.3, 1)
            visitor.page.close()


def _edit(visitor: Visitor, label: str, text: str) -> None:
    before = visitor.box(label).evaluate(
        """(box, text) => {
            box.value = text;
            box.dispatchEvent(new Event("change", {bubbles: true}));
            return document.querySelector(".gx-results img").src.slice(-200);
        }""",
        text,
    )
    visitor.page.wait_for_function(_REDRAWN, arg=before)
