"""Short steps with all the physics, against a loop over pygfunction's load aggregation."""

from collections.abc import Iterator

import numpy as np
from pygfunction.load_aggregation import ClaessonJaved

import ghxlab as gx
from benchmarks.timing import Ratio, peak_megabytes, seconds

_STEPS_OF_THE_PEER, _MINUTES = 50_000, 525_600


def measure() -> Iterator[Ratio]:
    house = gx.example("three-ton").replace({"simulation.step": 60})
    aggregation = ClaessonJaved(60, 60 * _MINUTES)
    aggregation.initialize(gx.g_function(house, aggregation.get_times_for_simulation()).g.values / (2 * np.pi * 2.2))

    def loop() -> None:
        for step in range(1, _STEPS_OF_THE_PEER + 1):
            aggregation.next_time_step(60 * step)
            aggregation.set_current_load(30.0 * (step % 40 < 20))
            aggregation.temporal_superposition()

    peer = seconds(loop, 3) * _MINUTES / _STEPS_OF_THE_PEER
    yield Ratio(
        "A year of minutes, against pygfunction's aggregation alone", seconds(lambda: gx.simulate(house)), peer, 10
    )
    memory = peak_megabytes('gx.simulate(gx.example("three-ton").replace({"simulation.years": 10}))')
    yield Ratio("Peak memory of ten years at six minutes, against its budget", memory, 500, 1, "MB")
