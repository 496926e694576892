import urllib.error
import urllib.request

import pytest
from playwright.sync_api import expect

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("browser")]


def test_the_front_page_is_the_gallery_and_its_links_lead_to_the_apps_and_back(visitor):
    page = visitor.page
    page.goto(visitor.address)
    assert page.url.endswith("/voila/render/index.ipynb")
    page.get_by_role("link", name="Loop design").click()
    visitor.plot.wait_for()
    # In a new tab, so that the plant is not lost.
    with page.expect_popup() as gallery:
        page.get_by_role("link", name="Gallery").click()
    page.goto(gallery.value.url)
    page.get_by_role("link", name="Fluids and friction").click()
    page.locator("mjx-container").first.wait_for()
    expect(page.get_by_text("gx.friction_factor").first).to_be_visible()


def test_a_missing_page_needs_nothing_from_outside_either(visitor):
    assert visitor.page.goto(f"{visitor.address}/voila/render/none.ipynb").status == 404


@pytest.mark.parametrize(
    ("path", "host"),
    [("/voila/render/index.ipynb", "elsewhere.example"), ("/voila/files/..%2Fpyproject.toml", "localhost")],
)
def test_other_host_names_and_other_files_are_refused(address, path, host):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with pytest.raises(urllib.error.HTTPError, match=r"40[34]"):
        direct.open(urllib.request.Request(address + path, headers={"Host": host}))
