"""Runs a long computation in a thread of its own, so that the page can show its progress and cancel it."""

import asyncio
from collections.abc import Callable
from concurrent.futures import CancelledError, Future
from threading import Event, Thread
from typing import Any

import ipywidgets as widgets
import xarray as xr

from ghxlab.apps.widgets import markup
from ghxlab.apps.widgets.draft import Draft
from ghxlab.apps.widgets.inputs.key_inputs import Host, set_visible

Progress = Callable[[float], object]  # takes the share of the work that is done, from 0 to 1


class BackgroundTask:
    """A progress bar with a button to cancel. It works on one request at a time, and keeps the outcome of the last.

    `activity` stands beside the bar. `when_done` is called in the kernel's own thread once the work has ended.
    """

    def __init__(self, activity: str, when_done: Callable[[], None]) -> None:
        self._activity = activity
        self._when_done = when_done
        self._request: object = None
        self._outcome: Future[Any] | None = None
        self._is_cancelled = Event()
        self._was_requested = False  # since the last update of the page
        self._status = widgets.HTML()
        self._cancel = widgets.Button(description="Cancel")
        self._restart = widgets.Button(description="Start again")

    def build(self, host: Host) -> list[Any]:
        host.on_click(self._cancel, lambda: self._is_cancelled.set())  # a lambda, because each run has a new event
        host.on_click(self._restart, self._abandon)
        self._row = widgets.HBox([self._cancel, self._restart, self._status])
        return [self._row.add_class("gx-toolbar").add_class("gx-search")]

    def show(self, draft: Draft, result: xr.Dataset | None, error: str) -> None:
        # After an invalid edit there is no new request, and the outcome of the previous one is no longer needed.
        if not self._was_requested and self._outcome and not self._outcome.done():
            self._abandon()
        self._was_requested = False
        is_stopped = self._is_cancelled.is_set()
        set_visible([self._row], result is None and not error)
        set_visible([self._cancel], not is_stopped)
        set_visible([self._restart], is_stopped)
        if is_stopped:
            self._status.value = markup.text("Cancelled. Your plant and your choices are unchanged.")

    def outcome(self, request: object, work: Callable[[Progress], Any]) -> Any:
        """Return what `work` returned, or raise what it raised. Return None while it runs, and after it is cancelled.

        `request` holds everything that the work depends on. The work starts again only if the request has changed.
        """
        self._was_requested = True
        if request != self._request:
            self._start(request, work)
        assert self._outcome is not None
        return self._outcome.result() if self._outcome.done() and not self._is_cancelled.is_set() else None

    def _abandon(self) -> None:
        self._is_cancelled.set()
        self._request = None

    def _start(self, request: object, work: Callable[[Progress], Any]) -> None:
        self._abandon()
        # The first request is computed without a thread: an answer that arrives while the page loads could be lost.
        loop = None if self._outcome is None else running_loop()
        # The functions below use these locals, because the attributes may soon belong to a later request.
        outcome: Future[Any] = Future()
        is_cancelled = Event()
        self._request = request
        self._outcome = outcome
        self._is_cancelled = is_cancelled

        def progress(share: float) -> None:
            if is_cancelled.is_set():
                raise CancelledError
            if loop:
                loop.call_soon_threadsafe(show, share)

        def show(share: float) -> None:
            if not is_cancelled.is_set():
                self._status.value = markup.progress(share, self._activity)

        def run() -> None:
            try:
                outcome.set_result(work(progress))
            except Exception as error:
                outcome.set_exception(error)
            if loop and not is_cancelled.is_set():
                loop.call_soon_threadsafe(self._when_done)

        show(0.0)
        if loop:
            Thread(target=run, daemon=True).start()
        else:
            run()


def running_loop() -> asyncio.AbstractEventLoop | None:
    """Return the kernel's event loop, or None outside a notebook."""
    try:
        return asyncio.get_running_loop()
    except RuntimeError:
        return None
