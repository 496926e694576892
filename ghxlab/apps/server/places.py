"""The cap on visitors: who has a place on the server, and for how long.

A place is one open page with its kernel. Time is counted in ticks of the server's loop, which are a second apart. If
the server is overloaded or asleep, the ticks come later, and so nobody loses a place through the server's own delay.
"""

import math
from dataclasses import dataclass
from enum import Enum

_SECONDS_OF_SILENCE = 20  # after which a page whose script has not started gives way to the same browser's next page


class Stage(Enum):
    """How far a visit has come. The value is the number of seconds for which it may stay there."""

    REQUESTED = 20  # the page was asked for by a program that will probably never show it
    OPENED = 300  # it was asked for by a browser, which may be too busy to say more for minutes
    LOADING = 600  # a browser has said that it is loading the page
    CONNECTED = math.inf
    DISCONNECTED = 120  # the browser may come back after a short outage
    LEFT = 10  # the kernel is gone, but the place is kept for a reload


@dataclass(eq=False)
class Place:
    """The place of one page. `browser` is the name in the visitor's cookie."""

    browser: str
    kernel_id: str = ""
    stage: Stage = Stage.REQUESTED
    seconds: int = 0  # in this stage

    def enter(self, stage: Stage) -> None:
        if self.stage is not Stage.LEFT:
            self.stage, self.seconds = stage, 0


class Places:
    """The places that are taken. No method waits, so the cap holds even if all visitors arrive at once."""

    def __init__(self, maximum: int) -> None:
        self.maximum = maximum
        self.taken: list[Place] = []

    def of_kernel(self, kernel_id: str) -> Place | None:
        return next((place for place in self.taken if place.kernel_id == kernel_id), None)

    def of_browser(self, browser: str, *stages: Stage) -> Place | None:
        """Return a place of this browser that is in one of the stages."""
        return next((place for place in self.taken if place.browser == browser and place.stage in stages), None)

    def given_up_by(self, browser: str) -> Place | None:
        """Return a place of this browser whose page is probably gone, so that its next page may have the place."""
        # A page that is left before its script has started cannot say so.
        silent = [place for place in self.taken if place.stage is Stage.OPENED and place.seconds > _SECONDS_OF_SILENCE]
        own = (place for place in silent if place.browser == browser)
        return self.of_browser(browser, Stage.DISCONNECTED) or next(own, None)

    def take(self, browser: str) -> Place | None:
        """Give the browser the place that it has just left, or else a free one. Return None if there is none."""
        if kept := self.of_browser(browser, Stage.LEFT):
            self.taken.remove(kept)
        if len(self.taken) >= self.maximum:
            return None
        self.taken.append(Place(browser))
        return self.taken[-1]

    def tick(self) -> list[Place]:
        """Let a second pass. Return the places whose time is up; the caller must end their kernels."""
        for place in self.taken:
            place.seconds += 1
        expired = [place for place in self.taken if place.seconds > place.stage.value]
        self.taken = [place for place in self.taken if place not in expired]
        return expired
