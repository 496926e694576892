"""The inputs of a district as the kernel takes them, for time steps or for single instants."""

import numpy as np

from ghxlab.analysis.district.feeding import connected_demands, connected_feeds
from ghxlab.analysis.district.pipe_arrays import PipeArrays
from ghxlab.analysis.district.schedule import Schedule
from ghxlab.arrays import FloatArray, IntArray, floats
from ghxlab.physics.pipes.consumer_stepping import LOAD
from ghxlab.physics.pipes.district_arrays import Inputs


def kernel_inputs(
    pipes: PipeArrays, schedule: Schedule, times: FloatArray, heat_capacity: float, *, as_means: bool
) -> Inputs:
    """Return the inputs of the steps between these times, or of one step for each of these times.

    A step between two times has its mean demands, and the exact course of its supply temperatures. Otherwise, all
    inputs are held at their values of that instant. The fluid's specific heat capacity is in J/(kg K).
    """
    lines: list[FloatArray] = []
    starts: list[IntArray] = []
    for curve in schedule.supplies:
        if as_means:
            merged_times, temperatures, step_starts = curve.merged_with(times)
            times_in_steps = (merged_times - times[0]) / schedule.step
            times_in_steps[step_starts] = np.arange(len(step_starts))  # removes rounding errors
            line = floats([times_in_steps, temperatures])
        else:
            # The supply temperature jumps at the start of each step, so it takes two points for each.
            held = curve.at(times).repeat(2)
            line = floats([np.arange(2 * len(times) + 1) // 2, np.append(held[0], held)])
            step_starts = 2 * np.arange(len(times) + 1)
        starts.append(step_starts + sum(earlier.shape[1] for earlier in lines))
        lines.append(line)
    demands = connected_demands(pipes, schedule, times, as_means=as_means)
    demands[:, LOAD] /= heat_capacity
    feeds = connected_feeds(pipes, schedule, times, heat_capacity, as_means=as_means)
    return Inputs(np.hstack(lines), np.column_stack(starts), schedule.ambient(times, as_means=as_means), demands, feeds)
