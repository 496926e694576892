"""The kernels of `ghxlab serve`: one for each open page, and a few spare ones that are ready for any page."""

import asyncio
import sys
from collections import deque
from contextlib import suppress
from typing import Any
from uuid import uuid4

import zmq
from jupyter_client.asynchronous.client import AsyncKernelClient
from jupyter_core.utils import ensure_async
from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from tornado.ioloop import IOLoop, PeriodicCallback
from tornado.websocket import WebSocketHandler
from traitlets import Integer

from ghxlab.apps.server.places import Place, Places, Stage

_SPARE_KERNELS = 2
_STARTS_AT_ONCE = 2  # so that in a crowd the first visitors are served first, and not everybody last
_SECONDS_TO_DRAW = 2  # after a page has connected, in which no spare kernel is started
_SECONDS_FOR_LOADING = 10  # for which a page that is loading delays the start of a spare kernel
_FILES_PER_KERNEL = 50  # the sockets and pipes that the server opens for a kernel and its page, with a reserve


class Kernels(AsyncMappingKernelManager):
    """Gives each visitor a kernel, up to the cap, and ends it when the visitor has gone."""

    max_visitors = Integer().tag(config=True)

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)  # type: ignore[no-untyped-call]
        self.places = Places(self.max_visitors)
        self.sockets: dict[WebSocketHandler, str] = {}  # the open connections, each with the id of its kernel
        self._spare: deque[str] = deque()
        self._starts: dict[str, asyncio.Task[AsyncKernelClient]] = {}  # of every kernel that has not been ended
        self._may_start = asyncio.Semaphore(_STARTS_AT_ONCE)
        self._can_start = True  # False after a failed start, until a visitor's kernel has started
        self._clock = PeriodicCallback(self._tick, 1000)

    def open(self) -> None:
        """Start the first spare kernel, and the clock."""
        files = 1024 + _FILES_PER_KERNEL * self.max_visitors
        _allow_open_files(files)
        self.context.set(zmq.MAX_SOCKETS, min(files, int(self.context.get(zmq.SOCKET_LIMIT))))
        self._refill()
        self._clock.start()

    def admit(self, browser: str) -> Place | None:
        """Return a place with a kernel, which may still be starting. Return None if all places are taken."""
        place = self.places.take(browser)
        if place is None and (old := self.places.given_up_by(browser)):
            self.leave(old.kernel_id)
            place = self.places.take(browser)
        if place:
            place.kernel_id = self._spare.popleft() if self._spare else self._begin()
        return place

    async def client(self, kernel_id: str) -> AsyncKernelClient:
        """Wait until the kernel runs, and return the client through which a notebook's cells are sent to it."""
        return await asyncio.shield(self._starts[kernel_id])

    def stop_listening(self, kernel_id: str) -> None:
        """Close that client. Nobody reads its messages after the last cell, so they would pile up."""
        start = self._starts.get(kernel_id)
        if start and start.done() and start.exception() is None:
            start.result().stop_channels()

    def leave(self, kernel_id: str) -> None:
        """End a kernel at once. Its place is kept for a moment, for the same browser only."""
        if place := self.places.of_kernel(kernel_id):
            place.enter(Stage.LEFT)
        with suppress(ValueError):
            self._spare.remove(kernel_id)
        if start := self._starts.pop(kernel_id, None):
            IOLoop.current().add_callback(self._end, kernel_id, start)

    async def shutdown_kernel(self, kernel_id: str, now: bool = False, restart: bool = False) -> None:  # type: ignore[override]
        """End a kernel at its page's request."""
        self.leave(kernel_id)

    async def shutdown_all(self, now: bool = False) -> None:  # type: ignore[override]
        """Stop the clock. The launcher ends all kernels when the server exits, even one that is just starting."""
        self._clock.stop()

    def _begin(self) -> str:
        kernel_id = str(uuid4())
        self._starts[kernel_id] = asyncio.create_task(self._start(kernel_id))
        return kernel_id

    async def _start(self, kernel_id: str) -> AsyncKernelClient:
        async with self._may_start:
            if kernel_id not in self._starts:
                raise ConnectionAbortedError("The visitor has left before the kernel's turn came.")
            await self.start_kernel(kernel_id=kernel_id)
        client: AsyncKernelClient = self.get_kernel(kernel_id).client()  # type: ignore[assignment]
        client.start_channels(stdin=False, hb=False, control=False)
        client.allow_stdin = False
        try:
            await client.wait_for_ready()
        except RuntimeError:
            client.stop_channels()
            raise
        self._can_start = True
        return client

    async def _end(self, kernel_id: str, start: asyncio.Task[AsyncKernelClient]) -> None:
        await asyncio.wait([start])
        for socket in [socket for socket, its_kernel in self.sockets.items() if its_kernel == kernel_id]:
            socket.close()
        if start.exception() is None:
            start.result().stop_channels()
        if kernel_id in self:
            await self._async_shutdown_kernel(kernel_id, now=True)  # type: ignore[no-untyped-call]

    async def _tick(self) -> None:
        for place in self.places.tick():
            self.leave(place.kernel_id)
        for kernel_id, start in list(self._starts.items()):
            if start.done() and (start.exception() or not await ensure_async(self.get_kernel(kernel_id).is_alive())):
                self.log.warning("Kernel %s has stopped.", kernel_id)
                self._can_start &= start.exception() is None
                self.leave(kernel_id)
        if self._can_start and not any(map(_needs_the_processor, self.places.taken)):
            self._refill()

    def _refill(self) -> None:
        if len(self._spare) < _SPARE_KERNELS and all(start.done() for start in self._starts.values()):
            self._spare.append(self._begin())


def _allow_open_files(count: int) -> None:
    """Raise this process's limit on open files as far as the system allows. The usual one would not hold a class."""
    if sys.platform != "win32":
        import resource

        present, highest = resource.getrlimit(resource.RLIMIT_NOFILE)
        if 0 <= present < count:
            with suppress(ValueError, OSError):
                resource.setrlimit(resource.RLIMIT_NOFILE, (min(count, highest) if highest > 0 else count, highest))


def _needs_the_processor(place: Place) -> bool:
    """Return whether this visitor is probably still waiting for the first figure."""
    if place.stage is Stage.CONNECTED:
        return place.seconds < _SECONDS_TO_DRAW
    return place.stage in (Stage.OPENED, Stage.LOADING) and place.seconds < _SECONDS_FOR_LOADING
