"""Figure 4-8: the time that a simulation takes, against the number of nodes of its pipe."""

from time import thread_time

import numpy as np
from matplotlib.figure import Figure

import ghxlab as gx
from ghxlab.studies.reproduction.case import Case
from ghxlab.studies.reproduction.drawing import legend_below, panels
from ghxlab.studies.salzmann.pipe_case import BASE_SIZE, MODELS, PLUG_FLOW, WALL, chosen_pipe
from ghxlab.studies.salzmann.pipe_steps import INITIAL_TEMPERATURE, INLET_BEFORE, STYLES, step_series

NODE_COUNTS = (1, 30, 50, 100)  # those of the thesis, and the undivided pipe
_LENGTHS = (50, 400)  # m; the shortest and the longest of the thesis give the spread
_DURATION = 24 * 3600  # s
_INLET_AFTER = 95  # °C


def divided(pipe: gx.District, length: float, count: int) -> gx.District:
    """Return a pipe of a length in m as a row of `count` equal pipes, each of which ends at a node."""
    row = [{"from": str(node), "to": str(node + 1), "length": length / count} for node in range(count)]
    return pipe.replace({"pipes": row, "source.node": "0", "consumers.0.node": str(count)})


def run_times(case: Case) -> Figure:
    """Measure and draw the processor time of one day with a step of temperature, for each model and number of nodes."""
    pipe = chosen_pipe(case, BASE_SIZE)
    gx.simulate(pipe)  # the first simulation loads or compiles code, which must not be timed
    day = pipe.replace(
        {
            "simulation": {
                "duration": _DURATION,
                "step": case["time_step"],
                "initial_temperature": INITIAL_TEMPERATURE,
            },
            "source.supply_temperature": step_series(INLET_BEFORE, _INLET_AFTER, _DURATION),
        }
    )
    figure, (ax,) = panels()
    outlets = {}
    for label, changes in MODELS.items():
        seconds = np.zeros((len(NODE_COUNTS), len(_LENGTHS)))
        for row, column in np.ndindex(seconds.shape):
            district = divided(day, _LENGTHS[column], NODE_COUNTS[row]).replace(changes)
            start = thread_time()  # unlike the clock, it leaves out the work of other programs and threads
            result = gx.simulate(district)
            seconds[row, column] = thread_time() - start
            outlets[label, NODE_COUNTS[row], _LENGTHS[column]] = case.record(result, label).supply_temperature
        colour = STYLES[label]["color"]
        ax.plot(NODE_COUNTS, seconds.mean(axis=1), label=label, **STYLES[label])
        ax.fill_between(NODE_COUNTS, seconds.min(axis=1), seconds.max(axis=1), color=colour, alpha=0.15, linewidth=0)
        case.state(f"100 nodes, {label}", "s", seconds[-1].mean())
    for label in (PLUG_FLOW, WALL):
        change = abs(outlets[label, NODE_COUNTS[-1], _LENGTHS[-1]] - outlets[label, 1, _LENGTHS[-1]]).max()
        case.state(f"Largest change of the outlet from 1 to 100 nodes, {label}", "K", change)
    ax.set(xlabel="Number of nodes", ylabel="Processor time on this computer (s)", xticks=NODE_COUNTS, ylim=(0, None))
    legend_below(figure)
    return figure
