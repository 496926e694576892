"""Requests that come faster than they can be computed, in an event loop as a kernel has one."""

import asyncio
from concurrent.futures import ThreadPoolExecutor
from threading import Event

from ghxlab.apps.widgets.latest_request import LatestRequest

PATIENCE = 60  # s


def run(scenario):
    """Run a scenario in a thread of its own, since a browser test may have left an event loop in this one."""
    with ThreadPoolExecutor(1) as pool:
        pool.submit(asyncio.run, asyncio.wait_for(scenario(), PATIENCE)).result()


async def until(condition):
    while not condition():
        await asyncio.sleep(0.005)


def test_only_the_latest_of_the_waiting_requests_is_computed():
    started, shown, busy, may_finish = [], [], [], Event()

    def request(number):
        def computation(checkpoint):
            started.append(number)
            may_finish.wait(PATIENCE)
            yield number

        return computation

    async def scenario():
        requests = LatestRequest(shown.append, busy.append)
        requests.submit(request(0))
        await until(lambda: started)
        for number in range(1, 50):
            requests.submit(request(number))
        may_finish.set()
        await until(lambda: 49 in shown)

    run(scenario)
    assert started == shown == [0, 49]
    assert busy == [True] * 51 + [False]  # the first result is shown as lagging behind


def test_a_long_computation_ends_at_its_next_checkpoint():
    shown, has_started = [], Event()

    def endless(checkpoint):
        has_started.set()
        while not Event().wait(0.005):
            checkpoint()
        yield "never"

    async def scenario():
        requests = LatestRequest(shown.append, lambda is_busy: None)
        requests.submit(endless)
        await until(has_started.is_set)
        requests.submit(lambda checkpoint: iter(["latest"]))
        await until(lambda: shown)

    run(scenario)
    assert shown == ["latest"]
