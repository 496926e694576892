"""Nothing is lost: the project stays in the visitor's browser."""

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect
from servers import GHXLAB, free_port, kernels, listening
from visitor import Visitor

import ghxlab as gx

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("browser")]
FLOW = "Mass flow (kg/h)"
# A slow disk: every other transaction waits for this one, which goes on as long as `isHeld` is true.
HOLD_THE_STORAGE = """() => new Promise((held) => {
    window.isHeld = true;
    indexedDB.open("ghxlab").onsuccess = ({ target }) => {
        const parts = target.result.transaction("parts", "readwrite").objectStore("parts");
        const hold = () => window.isHeld && (parts.count().onsuccess = hold);
        hold();
        held();
    };
})"""


def wait_until_stored(visitor):
    expect(visitor.page.locator(".gx-storage[aria-busy=false]")).to_contain_text("Stored in this browser")


def set_flow(visitor, flow, pressure_drop):
    visitor.type(FLOW, flow)
    expect(visitor.headlines).to_contain_text(pressure_drop)
    wait_until_stored(visitor)


def test_two_tabs_keep_their_own_projects_through_a_lost_kernel_until_a_new_project_clears_one(visitor, server):
    first = visitor.open("loop-design")
    set_flow(first, "3000", "67.8 kPa")
    second = Visitor(first.page.context.new_page(), first.address).open("loop-design")
    expect(second.box(FLOW)).to_have_value("3000")
    set_flow(second, "2000", "32.5 kPa")

    kernels(server[1])[first.kernel_id()].kill()
    first.page.reload()
    expect(first.headlines).to_contain_text("67.8 kPa")
    first.type(FLOW, "much")
    expect(first.banner).to_be_visible()
    first.page.keyboard.press("Control+z")
    expect(first.box(FLOW)).to_have_value("3000")
    first.click("New project")
    expect(first.page.locator(".gx-storage[aria-busy=false] [role=status]")).to_be_empty()
    first.page.reload()
    expect(first.page).to_have_title("Ground and loads")
    assert gx.load(first.download("Save project")) == gx.Plant()

    stored = first.box("Stored projects")
    expect(stored.locator("option")).to_have_count(3)  # its title, the second tab's project, and deleting
    stored.select_option(index=1)
    first.click("3 Hydraulics")
    expect(first.headlines).to_contain_text("32.5 kPa")
    second.page.goto("about:blank")


def test_uploaded_loads_and_the_view_survive_a_restart_of_the_server(visitor, tmp_path):
    heating = np.round(np.maximum(40 * np.cos(np.linspace(0, 2 * np.pi, 8760)), 0), 2)
    pd.DataFrame({"Heating [kW]": heating}).to_csv(tmp_path / "mine.csv", index=False)
    port = free_port()
    command = [*GHXLAB, "serve", "--no-browser", "--port", str(port)]
    visitor.address = f"http://127.0.0.1:{port}"
    with listening(command, port):
        visitor.open("ground-and-loads").upload(tmp_path / "mine.csv", button="Open loads")
        wait_until_stored(visitor)
        visitor.click("US")
        visitor.click("3 Hydraulics")
        expect(visitor.headlines).to_contain_text("psi")
        wait_until_stored(visitor)
    with listening(command, port):
        visitor.page.reload()
        expect(visitor.headlines).to_contain_text("psi")
        assert visitor.page.url.endswith("/loop-design.ipynb")
        np.testing.assert_allclose(gx.load(visitor.download("Save project")).loads.heating, 1000 * heating)
        visitor.page.goto("about:blank")


def test_a_page_asks_before_it_is_left_while_a_change_is_still_being_written(visitor):
    page = visitor.open("loop-design").page
    visitor.box(FLOW).click()  # a browser asks only those who have touched the page
    set_flow(visitor, "2000", "32.5 kPa")
    page.evaluate(HOLD_THE_STORAGE)
    visitor.type(FLOW, "3000")
    expect(visitor.headlines).to_contain_text("67.8 kPa")
    page.once("dialog", lambda dialog: dialog.dismiss())
    with page.expect_event("dialog", timeout=30_000):
        page.evaluate("setTimeout(() => location.reload())")
    page.evaluate("window.isHeld = false")
    visitor.reload()
    expect(visitor.headlines).to_contain_text("67.8 kPa")


def test_a_browser_without_storage_says_so_and_asks_before_the_work_is_left(visitor):
    visitor.page.add_init_script("indexedDB.open = () => { throw new DOMException('', 'SecurityError') }")
    visitor.open("loop-design").box(FLOW).click()  # a browser asks only those who have touched the page
    visitor.type(FLOW, "3000")
    expect(visitor.page.locator(".gx-unsaved")).to_contain_text("Not stored in this browser")
    visitor.page.once("dialog", lambda dialog: dialog.dismiss())
    with visitor.page.expect_event("dialog"):
        visitor.page.evaluate("setTimeout(() => location.reload())")
    assert gx.load(visitor.download("Save project")).operation.mass_flow == pytest.approx(3000 / 3600)
    visitor.page.on("dialog", lambda dialog: dialog.accept())
