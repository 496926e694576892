"""A long computation beside the kernel's own thread, so that the page can show its progress and cancel it."""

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

Progress = Callable[[float], object]


class Background:
    """An input that shows the progress. It keeps the outcome of the last question, and works on one at a time."""

    def __init__(self, words: str, when_done: Callable[[], None]) -> None:
        self._words, self._when_done = words, when_done
        self._question: object = None
        self._outcome: Future[Any] | None = None
        self._is_cancelled, self._is_asked = Event(), False
        self._state = widgets.HTML()
        self._cancel, self._again = widgets.Button(description="Cancel"), widgets.Button(description="Start again")

    def build(self, host: Host) -> list[Any]:
        host.on_click(self._cancel, lambda: self._is_cancelled.set())
        host.on_click(self._again, self._forget)
        self._row = (
            widgets.HBox([self._cancel, self._again, self._state]).add_class("gx-toolbar").add_class("gx-search")
        )
        return [self._row]

    def show(self, draft: Draft, result: xr.Dataset | None, error: str) -> None:
        # An edit that is refused asks no question, and nobody waits for the answer to the one before.
        if not self._is_asked and self._outcome and not self._outcome.done():
            self._forget()
        is_stopped, self._is_asked = self._is_cancelled.is_set(), False
        set_visible([self._row], result is None and not error)
        set_visible([self._cancel], not is_stopped)
        set_visible([self._again], is_stopped)
        if is_stopped:
            self._state.value = markup.text("Cancelled. Your plant and your choices are as they were.")

    def outcome(self, question: object, work: Callable[[Progress], Any]) -> Any:
        """What the work gave or raised; None while it goes on, or once it is cancelled."""
        self._is_asked = True
        if question != self._question:
            self._start(question, work)
        assert self._outcome is not None
        return self._outcome.result() if self._outcome.done() and not self._is_cancelled.is_set() else None

    def _forget(self) -> None:
        self._is_cancelled.set()
        self._question = None

    def _start(self, question: object, work: Callable[[Progress], Any]) -> None:
        self._forget()
        # The first answer is part of the page: one that came while the page was loading could be lost.
        loop = None if self._outcome is None else _running_loop()
        outcome: Future[Any] = Future()
        is_cancelled = Event()
        self._question, self._outcome, self._is_cancelled = question, outcome, is_cancelled

        def progress(share: float) -> None:
            if is_cancelled.is_set():
                raise CancelledError
            if loop:
                loop.call_soon_threadsafe(show, share)

        def show(share: float) -> None:
            if not is_cancelled.is_set():
                self._state.value = markup.progress(share, self._words)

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


def _running_loop() -> asyncio.AbstractEventLoop | None:
    try:
        return asyncio.get_running_loop()
    except RuntimeError:
        return None
