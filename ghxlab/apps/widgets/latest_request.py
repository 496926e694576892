"""Keeps a live figure up with its sliders: only the latest request is computed, and those before it are dropped."""

import asyncio
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import suppress
from threading import Lock, Thread
from time import monotonic
from typing import Any

from ghxlab.apps.widgets.background import running_loop

# A computation calls its checkpoint between its steps. The call raises `CancelledError` if the work is not needed.
Checkpoint = Callable[[], None]
# A computation yields what there is to show: first its result, and then perhaps a more complete one.
Computation = Callable[[Checkpoint], Iterator[Any]]

_PAUSE = 0.02  # s; in this time, the kernel reads the slider's messages that arrived while it was drawing
_SHORT_WAIT = 0.3  # s; a first result that is this quick is shown even if the slider has moved on


class LatestRequest:
    """Computes one request at a time in a background thread, and then the latest of those that came meanwhile.

    `show` is called in the kernel's own thread, with each thing that a computation yields. `show_busy` is told whether
    the page lags behind its inputs. Outside a notebook there is no event loop, so a request is computed at once.
    """

    def __init__(self, show: Callable[[Any], None], show_busy: Callable[[bool], None]) -> None:
        self._show = show
        self._show_busy = show_busy
        self._lock = Lock()  # JupyterLab runs cells and widget callbacks in different threads
        self._waiting: Computation | None = None
        self._is_running = False

    def submit(self, computation: Computation) -> None:
        """Request a computation. It takes the place of any request that has not been started."""
        loop = running_loop()
        if loop is None:
            self.run_now(computation)
            return
        self._show_busy(True)
        with self._lock:
            self._waiting = computation
            was_running = self._is_running
            self._is_running = True
        if not was_running:
            loop.call_later(_PAUSE, self._start_next, loop)

    def run_now(self, computation: Computation) -> None:
        """Compute to the end in this thread, and show only the last thing that is yielded."""
        *_, last = computation(lambda: None)
        self._show(last)

    def _start_next(self, loop: asyncio.AbstractEventLoop) -> None:
        with self._lock:
            computation = self._waiting
            self._waiting = None
            self._is_running = computation is not None
        if computation is not None:
            Thread(target=self._run, args=(computation, loop), daemon=True).start()

    def _run(self, computation: Computation, loop: asyncio.AbstractEventLoop) -> None:
        safe_until = monotonic() + _SHORT_WAIT

        def checkpoint() -> None:
            if self._waiting is not None and monotonic() > safe_until:
                raise CancelledError

        try:
            for outcome in computation(checkpoint):
                loop.call_soon_threadsafe(self._deliver, outcome)
                safe_until = 0.0
        except CancelledError:
            pass
        finally:
            with suppress(RuntimeError):  # the kernel is shutting down
                loop.call_soon_threadsafe(loop.call_later, _PAUSE, self._start_next, loop)

    def _deliver(self, outcome: Any) -> None:
        self._show(outcome)
        self._show_busy(self._waiting is not None)
