"""Beier, Smith and Spitler (2011): 52 hours of heat into a borehole in a box of sand."""

from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np
import pandas as pd

import ghxlab as gx
from ghxlab.arrays import FloatArray, floats
from ghxlab.files.measurements import HOW_TO_GET
from ghxlab.model.schema.hourly_series import HOURS_IN_A_YEAR
from ghxlab.studies.rows import Row, bounded, compare, not_run, root_mean_square, side_by_side

BASIS = """
The reference is the measured mean fluid temperature over 52 hours. The heater's measured power is averaged over each
hour. The grout's heat capacity was not measured, and is the estimate that the IBPSA Modelica library uses. The
borehole resistance Rb of 0.165 m K/W is a result of this same experiment, so a run that imposes it checks only the
course in time. A designer has to compute Rb from the geometry, and the rows with the computed Rb show what that gives
here.
"""

FILE = "Beier_Smith_Spitler_2011_SandBox.txt"
_HEATER, _HOURS = 1056.0, 52
_LARGEST_RMSE = 0.45  # K
COMPUTED_RESISTANCE = {"borehole.effective_resistance": None}
WITHOUT_CAPACITY = {"simulation.borehole_capacity": False}
_RESISTANCE_REMARK = (
    "The rig's borehole wall is an aluminium tube, but a wall at one temperature lowers Rb only to 0.198 m K/W. "
    "A grout of 0.95 W/(m K), in place of the reported 0.73, would give 0.165, but nothing shows that the grout had it."
)


def rows() -> Iterator[Row]:
    hourly = gx.example("sandbox").replace(COMPUTED_RESISTANCE | WITHOUT_CAPACITY | {"simulation.step": "1 h"})
    resistance = gx.simulate(hourly).borehole_resistance[_HOURS // 2]
    row = compare("Rb computed from the geometry", "m K/W", 0.165, resistance, percent=2)
    yield row.differs(recorded=0.200, drift=0.002, remark=_RESISTANCE_REMARK)
    path = gx.measurement(FILE)
    if path is None:
        yield not_run("The mean fluid temperature", "measured", f"{FILE} is missing: {HOW_TO_GET}.")
        return
    imposed, steady, computed = (errors(path, changes) for changes in ({}, WITHOUT_CAPACITY, COMPUTED_RESISTANCE))
    row = bounded("Rb imposed: RMSE", "K", "measured", root_mean_square(imposed), high=_LARGEST_RMSE)
    yield row.imposed("Rb is the experiment's own 0.165 m K/W.")
    yield side_by_side("Rb imposed: largest error", "K", "measured", float(imposed.max()), "Of the run above.")
    note = "This shows what the thermal capacity of the borehole changes."
    yield side_by_side("Rb imposed, without thermal capacity: RMSE", "K", "measured", root_mean_square(steady), note)
    yield bounded("Rb computed: RMSE", "K", "measured", root_mean_square(computed), high=_LARGEST_RMSE).differs(
        recorded=2.16, drift=0.05, cause="the computed Rb is 21 % above the experiment's, so the fluid is too warm."
    )
    yield side_by_side("Rb computed: largest error", "K", "measured", float(computed.max()), "Of the run above.")


def errors(path: Path, changes: Mapping[str, object]) -> FloatArray:
    """The absolute error of the mean fluid temperature at each reading, with these changes to the example."""
    measured = pd.read_csv(path, sep="\t", skiprows=2, names=["time", "inlet", "outlet", "power"])
    minutes = np.interp(60 * np.arange(60 * _HOURS) + 30, measured["time"], measured["power"])
    cooling = np.pad(_HEATER * minutes.reshape(-1, 60).mean(axis=1), (0, HOURS_IN_A_YEAR - _HOURS))
    run = gx.simulate(gx.example("sandbox").replace({"loads.cooling": cooling, **changes}))
    computed = np.interp(measured["time"], run.time, run.fluid_temperature)
    return floats(np.abs(computed - measured[["inlet", "outlet"]].mean(axis=1))[1:])
