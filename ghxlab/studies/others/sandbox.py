"""Beier, Smith and Spitler (2011): 52 hours of heat into a borehole in a box of sand."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

import ghxlab as gx
from ghxlab.files.measurements import HOW_TO_GET
from ghxlab.model.series import HOURS_IN_A_YEAR
from ghxlab.studies.rows import Row, not_run, statement

FILE = "Beier_Smith_Spitler_2011_SandBox.txt"
_HEATER, _HOURS = 1056.0, 52
_AIMS = {True: ("with borehole capacity", "under 0.45 K; aim 0.29"), False: ("without it", "over 1 K")}


def rows() -> Iterator[Row]:
    path = gx.measurement(FILE)
    for has_capacity, (words, aim) in _AIMS.items():
        quantity = f"RMS error of the mean fluid temperature, {words}"
        if path is None:
            yield not_run(quantity, aim, f"{FILE} is missing: {HOW_TO_GET}.")
            continue
        measured = pd.read_csv(path, sep="\t", skiprows=2, names=["time", "inlet", "outlet", "power"])
        minutes = np.interp(60 * np.arange(60 * _HOURS) + 30, measured["time"], measured["power"])
        cooling = np.pad(_HEATER * minutes.reshape(-1, 60).mean(axis=1), (0, HOURS_IN_A_YEAR - _HOURS))
        run = gx.simulate(
            gx.example("sandbox").replace({"loads.cooling": cooling, "simulation.borehole_capacity": has_capacity})
        )
        computed = np.interp(measured["time"], run.time, run.fluid_temperature)
        error = float(np.sqrt(np.mean((computed - (measured["inlet"] + measured["outlet"]) / 2)[1:] ** 2)))
        note = "Nothing is fitted. The heater's power is averaged over each hour."
        yield statement(quantity, aim, f"{error:.2f} K", error < 0.45 if has_capacity else error > 1, note)
