"""The memory that a server needs, and each visitor of an app."""

from collections.abc import Iterator

from benchmarks.timing import Ratio, wait_until_quiet
from ghxlab.resources import shipped
from tests.support.servers import chromium, ghxlab_server, kernels
from tests.support.visitor import Visitor


def measure() -> Iterator[Ratio]:
    with ghxlab_server("serve") as (address, server), chromium() as browser:
        for notebook in sorted((shipped("notebooks") / "apps").glob("*.ipynb")):
            page = browser.new_page()
            page.set_default_timeout(300_000)
            kernel_id = Visitor(page, address).open(notebook.stem).kernel_id()
            own = kernels(server)[kernel_id].memory_full_info().uss / 2**20
            yield Ratio(f"A visitor of {notebook.stem}, against its budget", own, 500, 1, "MB")
            page.goto("about:blank")
        wait_until_quiet(server)
        waiting = sum(each.memory_full_info().pss for each in (server, *server.children())) / 2**20
        yield Ratio("The server and its preheated kernels, against their budget", waiting, 3000, 1, "MB")
