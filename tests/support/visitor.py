"""Operates an app in a real browser, as a user would."""

import json
import re
from pathlib import Path

import ghxlab as gx

_PICTURE = "(plot) => plot.src ?? plot.querySelector('canvas').toDataURL()"


class Visitor:
    """One browser tab on a server. Its methods find inputs, buttons and groups by their exact labels."""

    def __init__(self, page, address):
        self.page = page
        self.address = address
        self.banner = page.locator(".gx-banner")
        self.headlines = page.locator(".gx-headlines")
        plots = page.locator(".gx-results :is(.gx-plot[data-picture] .gx-plot-picture, img):not(.gx-drawings *)")
        self.plot = plots.locator("visible=true").first

    def open(self, app, folder="apps"):
        """Open the app with this address, such as "loop-design", and wait for its plot."""
        self.wait_for_storage()
        self.page.goto(f"{self.address}/voila/render/{folder}/{app}.ipynb")
        self.plot.wait_for()
        return self

    def wait_for_storage(self):
        """Wait until the browser has written the last change. Until then, the page would ask before it is left."""
        self.page.locator(".gx-storage[aria-busy=true]").wait_for(state="detached")

    def reload(self):
        self.wait_for_storage()
        self.page.reload()

    def open_example(self, name):
        """Choose an example in the toolbar, and wait until the page names it."""
        examples = self.box("Example")
        labels = examples.locator("option").all_text_contents()
        examples.select_option(index=[re.split(r"[\s:]", label)[0] for label in labels].index(name))
        self.page.locator(".gx-project-name").filter(has_text=gx.example(name).name).wait_for()
        return self

    def picture(self):
        """Return the pixels of the plot as a text, to compare them with those at another time."""
        return self.plot.evaluate(_PICTURE)

    def wait_for_other_picture(self, before):
        """Wait until the plot differs from what `picture` returned before."""
        plot = self.plot.element_handle()
        self.page.wait_for_function(
            f"([plot, before]) => ({_PICTURE})(plot) !== before", arg=[plot, before], polling=200
        )

    def place(self, panel, x, y):
        """Return the page's coordinates of a place in a panel of the plot, in shares of it from its top left corner."""
        frame = self.plot.locator("..").locator(".gx-plot-panel").nth(panel)
        frame.scroll_into_view_if_needed()
        box = frame.bounding_box()
        return box["x"] + x * box["width"], box["y"] + y * box["height"]

    def drag_in_plot(self, panel, start, end):
        """Drag the mouse between two places of a panel."""
        self.page.mouse.move(*self.place(panel, *start))
        self.page.mouse.down()
        self.page.mouse.move(*self.place(panel, *end), steps=4)
        self.page.mouse.up()

    def kernel_id(self):
        return json.loads(self.page.locator("#jupyter-config-data").text_content())["kernelId"]

    def box(self, label):
        """Return the first visible input with this label."""
        return self.page.get_by_label(label, exact=True).locator("visible=true").first

    def type(self, label, text):
        """Enter a text into a box, which is given by its label or as a locator."""
        box = self.box(label) if isinstance(label, str) else label
        # This is one step, because the answer to an earlier edit may redraw the box between typing and Enter.
        box.evaluate(
            "(box, text) => { box.value = text; box.dispatchEvent(new Event('change', {bubbles: true})) }", text
        )

    def slider(self, label):
        return self.page.locator(".widget-slider").filter(has_text=label).first

    def readout(self, label):
        """Return the number beside a slider."""
        return self.slider(label).locator(".widget-readout")

    def drag(self, label, to):
        """Drag a slider with the mouse, in many small steps, to a share of its length from 0 to 1."""
        self.slider(label).locator(".noUi-handle").hover()
        track = self.slider(label).locator(".noUi-base").bounding_box()
        self.page.mouse.down()
        self.page.mouse.move(track["x"] + to * track["width"] + (to - 0.5) * 8, track["y"], steps=30)
        self.page.mouse.up()

    def choose(self, label, option):
        self.box(label).select_option(option)

    def click(self, text):
        self.page.get_by_text(text, exact=True).locator("visible=true").first.click()

    def unfold(self, group):
        title = self.page.get_by_role("button", name=group, exact=True)
        title.evaluate("(title) => title.ariaExpanded === 'false' && title.click()")

    def download(self, button):
        """Click a button, and return the path of the file that it downloads."""
        with self.page.expect_download() as started:
            self.click(button)
        return Path(started.value.path())

    def upload(self, *paths, button="Open project"):
        with self.page.expect_file_chooser() as chooser:
            self.page.locator(".widget-upload").filter(has_text=button).click()
        chooser.value.set_files(paths)
