"""The way into an app: the proxy, the token, the cap, and a page that loads slowly or not at all."""

import re
import shutil
from urllib.parse import unquote, urlencode

import pytest
from helpers import ROOT
from playwright.sync_api import expect
from servers import free_port, kernels, listening, log_of, server_of
from visitor import Visitor

TOKEN = "ground+heat"
NGINX = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")
pytestmark = [
    pytest.mark.slow,
    pytest.mark.xdist_group("browser"),
    pytest.mark.skipif(NGINX is None, reason="nginx is not on PATH"),
]
AROUND_THE_LOCATION = """
daemon off; master_process off; pid nginx.pid; error_log stderr; events {{}}
http {{
    access_log off;
    client_body_temp_path t; proxy_temp_path t; fastcgi_temp_path t; uwsgi_temp_path t; scgi_temp_path t;
    server {{ listen 127.0.0.1:{port}; {location} }}
}}
"""
# A busy computer or a tab in the background is late with its timers, such as the one that looks for the widgets.
LATE_TIMERS = """{
    const onTime = setTimeout.bind(window);
    window.setTimeout = (action, delay, ...rest) => onTime(action, delay === 100 ? 10000 : delay, ...rest);
}"""
CELLS = {
    "small": "import ipywidgets\nipywidgets.HTML('the small app')",
    "broken": "raise ValueError('a fault of the app')",
    "dying": "import os\nos._exit(1)",
    # A busy kernel answers the page's request for the widgets late, and results arrive just before and just after.
    "busy": """
import time
from ipywidgets import HTML, VBox, Widget
first, second = HTML("an old widget"), HTML("still computing")
app = VBox([second])
answer = Widget._handle_control_comm_msg

def answer_late(message):
    time.sleep(4.5)
    app.children = [VBox([first, HTML("in a new box")]), second]
    answer(message)
    second.value = "the result"

Widget._handle_control_comm_msg = answer_late
app
""",
}


@pytest.fixture(scope="module")
def proxy_port():
    return free_port()


@pytest.fixture(scope="module")
def server(browser, proxy_port, tmp_path_factory):
    """A server with one place and a token. Browsers take a name such as lab.localhost for loopback."""
    options = ["--max-visitors", "1", "--public-url", f"http://lab.localhost:{proxy_port}/ghxlab"]
    with server_of(tmp_path_factory.mktemp("notebooks"), CELLS, *options, environment={"GHXLAB_TOKEN": TOKEN}) as both:
        yield both


@pytest.fixture(scope="module")
def context(browser):
    """One browser for all tests, so that each can have the place that the one before has just left."""
    with browser.new_context() as opened:
        opened.set_default_timeout(180_000)
        yield opened


@pytest.fixture
def proxy(server, proxy_port, tmp_path):
    """The manual's nginx, in front of the server."""
    manual = (ROOT / "docs" / "teaching.md").read_text(encoding="utf-8")
    location = re.search(r"```nginx\n(.*?)```", manual, re.DOTALL)[1].replace("http://127.0.0.1:8866", server[0])
    (tmp_path / "nginx.conf").write_text(AROUND_THE_LOCATION.format(port=proxy_port, location=location))
    with listening([NGINX, "-e", "stderr", "-p", tmp_path, "-c", "nginx.conf"], proxy_port) as nginx:
        yield nginx


@pytest.fixture
def page(context, proxy):
    with context.new_page() as opened:
        yield opened
        opened.goto("about:blank")


@pytest.fixture
def link(proxy_port):
    """Gives the address of an app, with the token."""
    query = urlencode({"token": TOKEN})
    return lambda name: f"http://lab.localhost:{proxy_port}/ghxlab/voila/render/apps/{name}.ipynb?{query}"


def test_a_page_loads_although_its_kernel_answers_late_and_keeps_changing_the_widgets(page, link):
    sent = []
    page.add_init_script(LATE_TIMERS)
    page.on("websocket", lambda socket: socket.on("framesent", lambda frame: sent.append(frame)))
    page.goto(link("busy"))
    expect(page.get_by_role("status")).to_contain_text("Loading ghxlab")
    expect(page.locator("body")).to_have_text(
        re.compile(r"an old widget\s+in a new box\s+the result"), use_inner_text=True
    )
    expect(page.locator("#gx-loading")).to_have_count(0)
    assert sum(b"request_state" in frame for frame in sent) == 1  # and not once more for each widget


def test_a_page_that_cannot_load_says_so_from_its_first_bytes_on(server, page, link):
    held = []
    page.route("**/voila-style.js*", lambda route: held.append(route))
    page.goto(link("small"), wait_until="commit")
    expect(page.get_by_text("Loading ghxlab")).to_be_visible()
    held[0].abort()
    expect(page.get_by_role("alert")).to_contain_text("A part of it did not arrive.")
    page.unroute("**/voila-style.js*")
    page.get_by_role("button", name="Reload").press("Enter")
    expect(page.get_by_text("the small app", exact=True)).to_be_visible()

    page.goto(link("dying"))
    expect(page.get_by_role("alert")).to_contain_text("The server could not complete it.")
    page.goto(link("broken"))
    expect(page.get_by_role("alert")).to_contain_text("The app could not be started.")
    assert "a fault of the app" in log_of(server[1])
    assert "Traceback" not in page.content()


def test_a_page_whose_kernel_has_died_says_so_and_reloads_without_a_question(server, page, link):
    questions = []
    page.on("dialog", lambda dialog: (questions.append(dialog), dialog.accept()))
    page.goto(link("small"))
    page.get_by_text("the small app", exact=True).click()  # a browser asks only those who have touched the page
    kernels(server[1])[Visitor(page, "").kernel_id()].kill()
    expect(page.get_by_role("alert")).to_contain_text("Your project is kept in this browser")
    page.evaluate("document.body.classList.add('gx-unsaved')")
    with page.expect_navigation(wait_until="commit") as reloaded:
        page.get_by_role("button", name="Reload").click()
    assert (reloaded.value.status, questions) == (200, [])
    expect(page.get_by_text("the small app", exact=True)).to_be_visible()


def test_one_visitor_enters_the_token_and_keeps_the_only_place_while_the_next_waits(browser, server, proxy, page, link):
    page.context.clear_cookies(name=re.compile("ghxlab-access"))
    page.goto(link("").partition("voila/")[0])
    page.get_by_label("Access token").fill("a guess")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("not the right one")
    page.get_by_label("Access token").fill(TOKEN)
    page.keyboard.press("Enter")
    page.locator("a[href='apps/loop-design.ipynb']").first.click()
    first = Visitor(page, "")
    first.plot.wait_for()
    old_kernel = first.kernel_id()

    with browser.new_page() as second:
        assert second.goto(link("small").replace("lab.localhost", "other.localhost")).status == 403
        assert (second.goto(link("small")).status, "token" in second.url) == (503, False)
        expect(second.get_by_text("All places on this server are taken")).to_be_visible()
        assert page.reload(wait_until="commit").status == 200
        assert first.kernel_id() != old_kernel
        page.goto("about:blank")  # while it is still loading
        expect(second.get_by_text("the small app", exact=True)).to_be_visible()
        assert old_kernel not in kernels(server[1])
        proxy.terminate()
        expect(second.get_by_role("alert")).to_contain_text("connection to the server is lost")
    assert "ground+heat" not in unquote(log_of(server[1]))
