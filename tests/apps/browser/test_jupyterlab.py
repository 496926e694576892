"""The gallery where Voilà runs inside JupyterLab's server: on Binder, and under `ghxlab lab`."""

import json
import os
import shutil
import sys
from pathlib import Path

import pytest
from helpers import ROOT
from playwright.sync_api import expect
from servers import free_port, listening, running

from ghxlab.apps.server.lab import LARGEST_MESSAGE, PAGE_SETTINGS_IN_JUPYTER
from ghxlab.resources import shipped

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("browser")]
BINDER_CONFIG = ROOT / "binder" / "jupyter_server_config.json"
TOKEN = "secret"


@pytest.fixture
def address():
    """These tests start servers of their own."""


@pytest.fixture(autouse=True)
def own_jupyter_folders(tmp_path, monkeypatch):
    for name in ("CONFIG", "DATA", "RUNTIME"):
        (tmp_path / name).mkdir()
        monkeypatch.setenv(f"JUPYTER_{name}_DIR", str(tmp_path / name))
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")


def check_gallery(visitor):
    """The whole page with its pictures; an app that answers; the way back; and a lesson to its end."""
    page = visitor.page
    expect(page.get_by_text("Thermal capacity per metre of pipe")).to_be_visible()
    pictures = page.get_by_alt_text("Open this app")
    expect(pictures).to_have_count(len(list(shipped("notebooks").glob("apps/*.ipynb"))))
    page.wait_for_function("[...document.images].every((picture) => picture.complete)")
    assert all(pictures.evaluate_all("(pictures) => pictures.map((picture) => picture.naturalWidth)"))
    page.locator("mjx-container").first.wait_for()
    gallery_kernel, base_url = visitor.kernel_id(), page.url.partition("voila/render/")[0]
    page.get_by_role("link", name="Loop design").click()
    visitor.plot.wait_for()
    # Binder's memory would not hold a kernel for every page that was visited.
    assert gallery_kernel not in page.request.get(f"{base_url}api/kernels?token={TOKEN}").text()
    assert visitor.kernel_id() in page.request.get(f"{base_url}api/kernels?token={TOKEN}").text()
    expect(page.get_by_text("import", exact=True)).to_have_count(0)
    before = visitor.headlines.text_content()
    visitor.type("Mass flow (kg/h)", "2000")
    expect(visitor.headlines).not_to_have_text(before)
    with page.expect_popup() as popup:
        page.get_by_role("link", name="Gallery").click()
    gallery = popup.value
    gallery.get_by_role("link", name="Fluids and friction").click()
    gallery.locator("mjx-container").first.wait_for(timeout=180_000)
    expect(gallery.locator(".jp-OutputArea img").first).to_be_visible()
    expect(gallery.get_by_role("link", name="sweep explorer")).to_be_visible()
    gallery.close()


def test_binders_first_page_is_the_whole_gallery(visitor, tmp_path):
    # What binder/postBuild does, and the options with which BinderHub starts JupyterLab.
    shutil.copy(BINDER_CONFIG, tmp_path / "CONFIG")
    shutil.copytree(shipped("data") / "jupyter" / "voila", tmp_path / "DATA" / "voila")
    shutil.copytree(shipped("notebooks"), tmp_path / "home" / "notebooks")
    port, base_url = free_port(), "/user/someone-ghxlab-a1b2c3/"
    as_on_binder = [f"--NotebookApp.base_url={base_url}", f"--NotebookApp.token={TOKEN}", f"--port={port}"]
    here = ["--ip=127.0.0.1", "--no-browser", "--allow-root", f"--ServerApp.root_dir={tmp_path / 'home'}"]
    with listening([sys.executable, "-m", "jupyterlab", *as_on_binder, *here], port):
        visitor.page.goto(f"http://127.0.0.1:{port}{base_url}?token={TOKEN}")
        assert f"{base_url}voila/render/notebooks/index.ipynb" in visitor.page.url
        check_gallery(visitor)


def test_ghxlab_lab_shows_the_whole_gallery_as_a_notebook_and_as_a_page(visitor, tmp_path, monkeypatch):
    monkeypatch.setenv("JUPYTER_TOKEN", TOKEN)
    with running("lab", str(tmp_path / "mine")) as address:
        visitor.page.goto(f"{address}/?token={TOKEN}")
        visitor.page.wait_for_function("document.querySelector('img[alt=\"Open this app\"]')?.naturalWidth > 0")
        visitor.page.goto(f"{address}/voila/render/index.ipynb")
        check_gallery(visitor)


def test_binder_has_the_settings_of_ghxlab_lab():
    config = json.loads(BINDER_CONFIG.read_text())
    assert {name: config[name] for name in PAGE_SETTINGS_IN_JUPYTER} == PAGE_SETTINGS_IN_JUPYTER
    assert config["ServerApp"]["tornado_settings"]["websocket_max_message_size"] == LARGEST_MESSAGE
