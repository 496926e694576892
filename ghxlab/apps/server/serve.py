"""The command `ghxlab serve`, which shows the shipped notebooks as web pages with Voilà, on this computer only.

Each open page has a Python process of its own, called a kernel. A preheated kernel has already run its notebook, so
that a visitor does not have to wait for it.
"""

import os
import re
import socket
from contextlib import suppress
from pathlib import Path
from time import monotonic
from typing import Any

from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from tornado.ioloop import IOLoop
from tornado.web import RedirectHandler
from traitlets.config import Config
from voila.app import Voila
from voila.tornado.handler import TornadoVoilaHandler

from ghxlab.apps.server.lab import LARGEST_MESSAGE, PAGE_SETTINGS, use_own_jupyter_files
from ghxlab.errors import InputError
from ghxlab.resources import shipped

GALLERY = "voila/render/index.ipynb"
_HOST = "127.0.0.1"
_USUAL_PORT = 8866
_SECONDS_TO_ARRIVE = 300  # for a page to load, which may take minutes when a whole class comes at once
_SECONDS_AFTER_LEAVING = 120  # for which a kernel waits for a browser that has lost its connection
_PUBLIC_URL = re.compile(
    r"(?P<scheme>https?)://(?P<host>[\w.-]+)(?P<port>:\d+)?(?P<path>(?:/[\w~-][\w.~-]*)*)/?", re.ASCII | re.IGNORECASE
)
_DEFAULT_PORTS = {"http": ":80", "https": ":443"}  # a browser leaves these out of the origin
_FIRST_TO_PREHEAT = ("index", "loop-design", "balancing", "simulation", "pump-selection", "sweep-explorer")


class _Page(TornadoVoilaHandler):  # type: ignore[misc]
    """Serves one notebook as a page."""

    async def prepare(self, **options: Any) -> None:
        await super().prepare(**options)
        self.xsrf_token  # noqa: B018  (sets the cookie with which a closing tab ends its kernel)


class _Kernels(AsyncMappingKernelManager):
    """Ends an unused kernel a fixed time after its browser has disconnected.

    Jupyter counts the time from the last message instead, so that a short outage could end a kernel that is in use.
    """

    def notify_disconnect(self, kernel_id: str) -> None:
        super().notify_disconnect(kernel_id)  # type: ignore[no-untyped-call]
        if kernel_id in self:
            self.get_kernel(kernel_id).spared_until = monotonic() + _SECONDS_AFTER_LEAVING  # type: ignore[attr-defined]

    async def cull_kernel_if_idle(self, kernel_id: str) -> None:
        """End the kernel if its time is up. A preheated kernel is checked only after a visitor has taken it."""
        if monotonic() > vars(self.get_kernel(kernel_id)).setdefault("spared_until", monotonic() + _SECONDS_TO_ARRIVE):
            await super().cull_kernel_if_idle(kernel_id)  # type: ignore[no-untyped-call]


class _Gallery(Voila):  # type: ignore[misc]
    """The Voilà server, with the gallery as its front page and a preheated kernel for each app."""

    def init_handlers(self) -> list[Any]:
        to_gallery = (
            rf"(?:/|{re.escape(self.base_url.rstrip('/'))}(?:/?|/voila/?|/voila/tree.*))",
            RedirectHandler,
            {"url": self.base_url + GALLERY, "permanent": False},
        )
        routes = [
            (pattern, _Page if handler is TornadoVoilaHandler else handler, *arguments)
            for pattern, handler, *arguments in super().init_handlers()
        ]
        return [to_gallery, *routes]

    def listen(self) -> None:
        IOLoop.current().add_callback(self._preheat)
        super().listen()

    async def _preheat(self) -> None:
        """Start the kernels one after another. All at once, they would hold up the first visitor for half a minute."""
        root = Path(self.root_dir)
        notebooks = {path.stem: path for path in (root / "index.ipynb", *sorted(root.glob("apps/*.ipynb")))}
        for stem in dict.fromkeys([*_FIRST_TO_PREHEAT, *notebooks]):
            name = str(notebooks[stem].relative_to(root))
            self.kernel_manager.fill_if_needed(delay=0, notebook_name=name)
            with suppress(Exception):  # Voilà logs it, and a visitor would see it
                await (await self.kernel_manager._pools[name][0])["task"]

    def load_config_file(self, *arguments: Any, **options: Any) -> None:
        """Load nothing, because a stray voila.json must not open the server to the network, or run code."""


def serve(port: int | None, *, open_browser: bool, public_url: str | None = None) -> None:
    """Run the server until the user stops it. `public_url` is the address that visitors type, behind a proxy."""
    # Refusing other host names keeps web pages from reaching the server by DNS rebinding.
    settings: dict[str, Any] = {"websocket_max_message_size": LARGEST_MESSAGE, "allow_remote_access": False}
    base_url = "/"
    if public_url is not None:
        origin, host, base_url = _parts_of(public_url)
        settings |= {"local_hostnames": ["localhost", host], "allow_origin": origin}
        port = port or _USUAL_PORT  # the proxy would not find the server on the next free port
    if port is not None:
        _check_free(port)
    use_own_jupyter_files()
    # Each visitor has a kernel of their own; threads in each would only compete.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    config = Config(PAGE_SETTINGS)
    config.Voila.update(
        ip=_HOST,
        port=port or _USUAL_PORT,
        port_retries=0 if port else 50,
        open_browser=open_browser,
        base_url=base_url,
        tornado_settings=settings,
    )
    config.VoilaConfiguration.update(
        allow_template_override="NO",
        allow_theme_override="NO",
        preheat_kernel=True,
        default_pool_size=1,
        multi_kernel_manager_class=_Kernels,
    )
    # While many kernels preheat, their messages may take longer to read than the default 4 s.
    config.VoilaExecutor.iopub_timeout = 20
    config.VoilaExecutor.startup_timeout = _SECONDS_TO_ARRIVE
    config.VoilaKernelManager.preheat_denylist = [".*"]  # `_Gallery` preheats the kernels itself
    config.MappingKernelManager.update(cull_idle_timeout=_SECONDS_AFTER_LEAVING, cull_interval=10)
    server = _Gallery(config=config)
    server.initialize([str(shipped("notebooks"))])
    server.start()


def _parts_of(public_url: str) -> tuple[str, str, str]:
    """Return the origin as a browser sends it, the host name and the path of an address.

    >>> _parts_of("https://Lab.example.edu:443/heat")
    ('https://lab.example.edu', 'lab.example.edu', '/heat/')
    """
    parts = _PUBLIC_URL.fullmatch(public_url.strip())
    if not parts:
        raise InputError(
            f"--public-url {public_url!r} is not a valid address. "
            'Give the address that visitors type, such as "https://lab.example.edu/ghxlab/".'
        )
    scheme = parts["scheme"].lower()
    host = parts["host"].lower()
    port = "" if parts["port"] == _DEFAULT_PORTS[scheme] else parts["port"] or ""
    return f"{scheme}://{host}{port}", host, parts["path"] + "/"


def _check_free(port: int) -> None:
    try:
        socket.create_server((_HOST, port)).close()
    except OSError as error:
        reason = os.strerror(error.errno or 0)
        raise InputError(f"Port {port} cannot be used ({reason}). Choose another one with --port.") from None
