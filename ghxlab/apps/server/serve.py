"""`ghxlab serve`: the shipped notebooks in Voilà, on loopback."""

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
_HOST, _USUAL_PORT = "127.0.0.1", 8866
# When a whole class comes at once, a page may take minutes to load.
_SECONDS_TO_ARRIVE, _SECONDS_AFTER_LEAVING = 300, 120
_PUBLIC_URL = re.compile(
    r"(?P<scheme>https?)://(?P<host>[\w.-]+)(?P<port>:\d+)?(?P<path>(?:/[\w~-][\w.~-]*)*)/?", re.ASCII | re.IGNORECASE
)
_FIRST_TO_PREHEAT = ("index", "loop-design", "balancing", "simulation", "pump-selection", "sweep-explorer")


class _Page(TornadoVoilaHandler):  # type: ignore[misc]
    async def prepare(self, **options: Any) -> None:
        await super().prepare(**options)
        self.xsrf_token  # noqa: B018  (sets the cookie with which a closing tab ends its kernel)


class _Kernels(AsyncMappingKernelManager):
    """Counts from when the browser left. Jupyter counts from the last message, so a short outage could end a kernel."""

    def notify_disconnect(self, kernel_id: str) -> None:
        super().notify_disconnect(kernel_id)  # type: ignore[no-untyped-call]
        if kernel_id in self:
            self.get_kernel(kernel_id).spared_until = monotonic() + _SECONDS_AFTER_LEAVING  # type: ignore[attr-defined]

    async def cull_kernel_if_idle(self, kernel_id: str) -> None:
        """A preheated kernel comes here only once it has left the pool."""
        if monotonic() > vars(self.get_kernel(kernel_id)).setdefault("spared_until", monotonic() + _SECONDS_TO_ARRIVE):
            await super().cull_kernel_if_idle(kernel_id)  # type: ignore[no-untyped-call]


class _Gallery(Voila):  # type: ignore[misc]
    def init_handlers(self) -> list[Any]:
        to_gallery = (
            rf"(?:/|{re.escape(self.base_url.rstrip('/'))}(?:/?|/voila/?|/voila/tree.*))",
            RedirectHandler,
            {"url": self.base_url + GALLERY, "permanent": False},
        )
        routes = super().init_handlers()
        return [to_gallery, *((r[0], _Page, *r[2:]) if r[1] is TornadoVoilaHandler else r for r in routes)]

    def listen(self) -> None:
        IOLoop.current().add_callback(self._preheat)
        super().listen()

    async def _preheat(self) -> None:
        """One after another: all at once, they would hold up the first visitor for half a minute."""
        root = Path(self.root_dir)
        notebooks = {path.stem: path for path in (root / "index.ipynb", *sorted(root.glob("apps/*.ipynb")))}
        for stem in dict.fromkeys([*_FIRST_TO_PREHEAT, *notebooks]):
            name = str(notebooks[stem].relative_to(root))
            self.kernel_manager.fill_if_needed(delay=0, notebook_name=name)
            with suppress(Exception):  # Voilà logs it, and a visitor would see it
                await (await self.kernel_manager._pools[name][0])["task"]

    def load_config_file(self, *arguments: Any, **options: Any) -> None:
        """A stray voila.json must not open the server to the network, or run code."""


def serve(port: int | None, *, open_browser: bool, public_url: str | None = None) -> None:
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
    config.VoilaKernelManager.preheat_denylist = [".*"]  # `_Gallery` does it
    config.MappingKernelManager.update(cull_idle_timeout=_SECONDS_AFTER_LEAVING, cull_interval=10)
    server = _Gallery(config=config)
    server.initialize([str(shipped("notebooks"))])
    server.start()


def _parts_of(public_url: str) -> tuple[str, str, str]:
    """The origin as a browser sends it, the host name, and the path.

    >>> _parts_of("https://Lab.example.edu:443/heat")
    ('https://lab.example.edu', 'lab.example.edu', '/heat/')
    """
    parts = _PUBLIC_URL.fullmatch(public_url.strip())
    if not parts:
        raise InputError(
            f"--public-url {public_url!r}: give the address that visitors type, such as https://lab.example.edu/ghxlab/"
        )
    scheme, host = parts["scheme"].lower(), parts["host"].lower()
    port = "" if parts["port"] == {"http": ":80", "https": ":443"}[scheme] else parts["port"] or ""
    return f"{scheme}://{host}{port}", host, parts["path"] + "/"


def _check_free(port: int) -> None:
    try:
        socket.create_server((_HOST, port)).close()
    except OSError as error:
        raise InputError(f"port {port} cannot be used ({os.strerror(error.errno or 0)}); choose another") from None
