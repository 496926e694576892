"""Beier, Smith and Spitler (2011): 52 hours of heat injection into a borehole in a box of sand."""

from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np
import pandas as pd

import ghxlab as gx
from ghxlab.arrays import FloatArray, floats
from ghxlab.model.schema.hourly_series import HOURS_IN_A_YEAR
from ghxlab.studies.rows import Row, bounded, compare, not_run, root_mean_square, side_by_side

BASIS = """
The reference is the mean fluid temperature that was measured over 52 hours of heat injection into a borehole in a box
of sand. The input is the measured power of the heater, averaged over each hour. The heat capacity of the grout was
not measured, so this study uses the estimate of the IBPSA Modelica library.

The borehole thermal resistance Rb of 0.165 m K/W is a result of this same experiment. A run that imposes it therefore
checks only how the temperature develops over time. A designer has to compute Rb from the geometry, and the rows with
"Rb computed" show the error that this gives here.
"""

FILE = "Beier_Smith_Spitler_2011_SandBox.txt"
_HEATER_POWER = 1056.0  # W; the file gives the power as a fraction of this
_HOURS = 52
_MAX_RMSE = 0.45  # K
COMPUTED_RESISTANCE = {"borehole.effective_resistance": None}
WITHOUT_CAPACITY = {"simulation.borehole_capacity": False}
_RESISTANCE_REMARK = (
    "The borehole wall of the test rig is an aluminium tube, but an isothermal wall lowers Rb only to 0.198 m K/W. "
    "A grout conductivity of 0.95 W/(m K), in place of the reported 0.73, would give 0.165 m K/W, but there is no "
    "evidence that the grout had this conductivity."
)
_SAME_RUN = "This is from the same run as the row above."


def rows() -> Iterator[Row]:
    """Yield the comparisons of this study."""
    hourly = gx.example("sandbox").replace(COMPUTED_RESISTANCE | WITHOUT_CAPACITY | {"simulation.step": "1 h"})
    resistance = gx.simulate(hourly).borehole_resistance[_HOURS // 2]
    row = compare("Rb computed from the geometry", "m K/W", 0.165, resistance, percent=2)
    yield row.differs(recorded=0.200, drift=0.002, remark=_RESISTANCE_REMARK)
    path = gx.measurement(FILE)
    if path is None:
        yield not_run("The mean fluid temperature", "measured", FILE)
        return
    imposed = errors(path, {})
    steady = errors(path, WITHOUT_CAPACITY)
    computed = errors(path, COMPUTED_RESISTANCE)
    row = bounded("Rb imposed: RMSE", "K", "measured", root_mean_square(imposed), high=_MAX_RMSE)
    yield row.imposed("Rb is set to 0.165 m K/W, the result of this experiment.")
    yield side_by_side("Rb imposed: largest error", "K", "measured", float(imposed.max()), _SAME_RUN)
    note = "This shows the effect of the borehole's thermal capacity."
    yield side_by_side("Rb imposed, without thermal capacity: RMSE", "K", "measured", root_mean_square(steady), note)
    yield bounded("Rb computed: RMSE", "K", "measured", root_mean_square(computed), high=_MAX_RMSE).differs(
        recorded=2.16, drift=0.05, cause="the computed Rb is 21 % above the measured one, so the fluid is too warm."
    )
    yield side_by_side("Rb computed: largest error", "K", "measured", float(computed.max()), _SAME_RUN)


def errors(path: Path, changes: Mapping[str, object]) -> FloatArray:
    """Return the absolute error in K of the mean fluid temperature at each reading, for the example with `changes`."""
    measured = pd.read_csv(path, sep="\t", skiprows=2, names=["time", "inlet", "outlet", "power"])
    middle_of_each_minute = 60 * np.arange(60 * _HOURS) + 30
    relative_power = np.interp(middle_of_each_minute, measured["time"], measured["power"])
    hourly_power = _HEATER_POWER * relative_power.reshape(-1, 60).mean(axis=1)
    cooling = np.pad(hourly_power, (0, HOURS_IN_A_YEAR - _HOURS))
    run = gx.simulate(gx.example("sandbox").replace({"loads.cooling": cooling, **changes}))
    computed = np.interp(measured["time"], run.time, run.fluid_temperature)
    return floats(np.abs(computed - measured[["inlet", "outlet"]].mean(axis=1))[1:])
