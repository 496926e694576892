"""Salzmann (2017), sections 4.2 and 4.3: the pipe measured in Liège, and the network measured in Pongau."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import ghxlab as gx
from ghxlab.model.schema.units import TEMPERATURE
from ghxlab.studies.rows import Row, bounded, listed, not_run, root_mean_square, side_by_side

BASIS = """
The reference is the measured water temperature at the outlet. The measured inlet temperature and flow are the inputs.

The pipe in Liège is modelled with the 13 mm of insulation of the test rig, and not with the 29.35 mm of the thesis.
The number after "Liège" identifies the test run. The wall model includes the thermal capacity of the pipe wall, and
plug flow does not.

The errors in Pongau are mean absolute errors over one week, without its first 3 hours. "While it draws" means the
times at which the flow at that point is above 0.01 kg/s.
"""

_THESIS_RUN = "150801"  # the test run in Liège that the thesis uses
_LIEGE_RUNS = (_THESIS_RUN, "151202", "151204_1", "160104_2")
_PONGAU_FILE = "PipeDataAIT151218.mos"
_PONGAU_TOLERANCES = {"2": 1.5, "3": 1.25, "4": 2.9}  # K, by measuring point
# Tables 4-12 and 4-13: the error of each program in K, at the points 2, 3 and 4.
_THESIS_ERRORS = {"STANET": "0.3, 0.1, 0.2", "TYPE 709": "2.9, 2.5, 10.6", "TYPE 709 at 0.052 W/(m K)": "0.4, 1.2, 4.7"}
# A short uninsulated pipe to the sensor at point 4. Its thermal resistance gives a time constant of 6500 s.
_STUB = {
    "from": "4",
    "to": "sensor",
    "length": 1,
    "casing_diameter": 0.0337,
    "resistance": 1.87,
    "surroundings_temperature": 20,
}


def rows() -> Iterator[Row]:
    """Yield the comparisons of this study."""
    for run_name in _LIEGE_RUNS:
        file_name = f"PipeDataULg{run_name}.mos"
        path = gx.measurement(file_name)
        yield from _liege(run_name, path) if path else [_missing(file_name)]
    path = gx.measurement(_PONGAU_FILE)
    yield from _pongau(_read(path)) if path else [_missing(_PONGAU_FILE)]


def _missing(file_name: str) -> Row:
    return not_run(f"The comparison with {file_name}", "measured", file_name)


def _read(path: Path) -> pd.DataFrame:
    """Return a file of measurements, with the time in s as the index and the other columns numbered from 1."""
    return pd.read_csv(path, skiprows=2, header=None, index_col=0)


def _at_most(quantity: str, limit: float, error: float, note: str = "") -> Row:
    return bounded(quantity, "K", "measured", error, high=limit, note=note)


def liege_errors(path: Path, model: str) -> Any:
    """Return the absolute error in K of the outlet temperature at each reading of one test run, for a pipe model."""
    data = _read(path)
    mass_flow = data[1]
    outlet = data[3]
    inlet = data[5]
    changes = {
        "simulation.duration": int(data.index[-1]),
        "simulation.initial_temperature": outlet.iloc[0],
        "source.supply_temperature": inlet,
        "consumers.0.mass_flow": mass_flow,
    }
    run = gx.simulate(gx.example("liege").replace(changes).replace({"simulation.pipe_model": model}))
    return (outlet - np.interp(data.index, run.time, run.supply_temperature[:, 0])).abs()


def _liege(run_name: str, path: Path) -> Iterator[Row]:
    errors = liege_errors(path, "wall")
    name = f"Liège {run_name}"
    tolerance = 0.55 if run_name == _THESIS_RUN else 0.75
    yield _at_most(f"{name}: RMSE of the wall model", tolerance, root_mean_square(errors))
    if run_name == _THESIS_RUN:
        note = "No input is fitted. One cell more or fewer in the wall model changes this error by less than 0.1 K."
        yield _at_most(f"{name}: its largest error", 2.3, errors.max(), note)
        plug_flow_error = root_mean_square(liege_errors(path, "plug flow"))
        note = "This shows the effect of the pipe wall's thermal capacity."
        yield side_by_side(f"{name}: RMSE of plug flow", "K", "measured", plug_flow_error, note)
    else:
        note = "This is from the same run as the row above."
        yield side_by_side(f"{name}: its largest error", "K", "measured", float(errors.max()), note)


def _pongau(data: pd.DataFrame) -> Iterator[Row]:
    # Columns 1 to 4 are the temperatures at the points 1 to 4, in K, and 9 is the outdoor temperature.
    # Columns 5 to 8 are the mass flows at the points 1 to 4. Point 1 is the source.
    celsius = data[[1, 2, 3, 4, 9]] + TEMPERATURE.parse("0 K")
    point_flows = data[[6, 7, 8]]
    other_flow = data[5] - point_flows.sum(axis=1)
    after_start_up = data.index > 3 * 3600
    changes = {
        "source.supply_temperature": celsius[1],
        "surroundings.temperature": celsius[9],
        "consumers.*.mass_flow": [data[6], data[7], data[8], other_flow],
        "simulation.duration": data.index[-1],
    }
    network = gx.example("pongau").replace(changes)

    def errors(district: gx.District) -> Any:
        computed = gx.simulate(district).supply_temperature.sel(time=data.index.to_numpy())[:, :3].values
        return (celsius[[2, 3, 4]] - computed).abs()[after_start_up]

    def mean_errors_with_flow(district: gx.District) -> list[float]:
        return list(errors(district).where(point_flows.to_numpy()[after_start_up] > 0.01).mean())

    for (point, limit), error in zip(_PONGAU_TOLERANCES.items(), mean_errors_with_flow(network), strict=True):
        yield _at_most(f"Pongau, point {point}: mean error while it draws", limit, error)

    with_stub = network.replace(
        {
            "pipes": [*network.pipes, _STUB],
            "consumers.4.node": "sensor",
            "consumers.4.mass_flow": data[8] * (data[8] > 0.0015),
        }
    )
    quantity = "Pongau, point 4: mean error of all samples, with the sensor's bare stub"
    yield _at_most(quantity, 3.6, errors(with_stub)[4].mean()).calibrated(
        "the stub is an uninsulated pipe of 1 m to the sensor, and its cooling rate is fitted to the data. "
        "A reading of 0.001 kg/s counts as no flow."
    )

    steady = network.replace({"simulation.pipe_model": "steady"})
    plug_flow = network.replace({"simulation.pipe_model": "plug flow"})
    # The third variant raises the insulation's conductivity from 0.024 to 0.052 W/(m K).
    resistances = [(pipe.resistance or network.pipe.resistance) * 0.024 / 0.052 for pipe in network.pipes]
    variants = steady, plug_flow, plug_flow.replace({"pipes.*.resistance": resistances})
    note = "The thesis uses DN 80 for all pipes. ghxlab does not reproduce its errors, and the cause is unknown."
    for (program, by_thesis), district in zip(_THESIS_ERRORS.items(), variants, strict=True):
        quantity = f"Pongau, points 2, 3, 4: errors of {program} and of the same model here"
        computed_errors = listed(mean_errors_with_flow(district), ".1f")
        yield side_by_side(quantity, "K", by_thesis, computed_errors, note)
