"""`explore` in a real browser: in a lesson under Voilà, and in a notebook in JupyterLab."""

import nbformat
import pytest
from nbclient import NotebookClient
from playwright.sync_api import expect
from servers import running

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("browser")]
TOKEN = "secret"
CODE = """import ghxlab as gx
values = {"operation.mass_flow": ("1500 kg/h", "3000 kg/h"), "operation.temperature": (-5, 10), "fluid": ["water"]}
gx.explore(gx.design, gx.example("wehrli"), values, show="pressure_drop")"""


def test_a_lessons_slider_changes_its_numbers_under_voila(visitor):
    page = visitor.page
    page.goto(f"{visitor.address}/voila/render/lessons/01-tour.ipynb")
    numbers = page.locator(".gx-explore .gx-headlines")
    expect(numbers).to_contain_text("171 W", timeout=180_000)  # as Huber and Ochs measured it
    expect(page.get_by_text("This is a still picture")).to_be_hidden()
    picture = page.locator(".gx-explore img").get_attribute("src")
    visitor.drag("Mass flow (kg/h)", to=0)
    expect(visitor.readout("Mass flow (kg/h)")).to_have_text("1200")
    expect(page.locator(".gx-behind")).to_have_count(0)
    expect(numbers).not_to_contain_text("171 W")
    assert page.locator(".gx-explore img").get_attribute("src") != picture
    visitor.click("Reset")
    expect(numbers).to_contain_text("171 W")


def test_in_jupyterlab_a_saved_notebook_has_a_still_picture_and_a_running_one_has_sliders(
    visitor, tmp_path, monkeypatch
):
    monkeypatch.setenv("JUPYTER_TOKEN", TOKEN)
    for name in ("CONFIG", "DATA", "RUNTIME"):
        monkeypatch.setenv(f"JUPYTER_{name}_DIR", str(tmp_path / name))
    monkeypatch.setenv("JUPYTERLAB_WORKSPACES_DIR", str(tmp_path / "workspaces"))
    kernel = {"name": "python3", "display_name": "Python 3"}
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(CODE)], metadata={"kernelspec": kernel})
    (tmp_path / "mine").mkdir()
    nbformat.write(NotebookClient(notebook, store_widget_state=False).execute(), tmp_path / "mine" / "saved.ipynb")
    page = visitor.page
    with running("lab", str(tmp_path / "mine"), "--without-answers") as address:
        page.goto(f"{address}/lab/tree/saved.ipynb?token={TOKEN}")
        expect(page.locator(".jp-OutputArea img")).to_be_visible(timeout=180_000)
        page.get_by_text("| Idle").wait_for()
        page.locator(".jp-CodeCell .cm-content").first.click()
        page.keyboard.press("Control+Enter")
        numbers = page.locator(".gx-explore .gx-headlines")
        expect(numbers).to_be_visible(timeout=180_000)
        expect(page.locator(".jp-OutputArea img").locator("visible=true")).to_have_count(1)

        # Huber and Ochs have 678 and 194 mbar at the two ends, with slightly other properties of water.
        visitor.drag("Mass flow (kg/h)", to=1)
        expect(numbers).to_contain_text("67.")
        visitor.drag("Mass flow (kg/h)", to=0)
        expect(numbers).to_contain_text("19.")
        visitor.drag("Fluid temperature (°C)", to=0)
        expect(page.locator(".gx-explore .gx-banner")).to_contain_text("-5")
        expect(numbers).to_have_count(0)
