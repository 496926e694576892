"""Salzmann (2017), sections 4.2 and 4.3: the pipe measured in Liège, and the network measured in Pongau."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

import ghxlab as gx
from ghxlab.model.schema.units import TEMPERATURE
from ghxlab.studies.rows import Row, bounded, listed, not_run, published, root_mean_square, side_by_side

BASIS = """
The reference is the measured water temperature at the outlet. The measured inlet temperature and flow are the inputs.

The pipe in Liège is modelled with the 13 mm of insulation of the test rig, and not with the 29.35 mm of the thesis.
The number after "Liège" identifies the test run. The wall model includes the thermal capacity of the pipe wall, and
plug flow does not.

The errors in Pongau are mean absolute errors over one week, without its first 3 hours. "While it draws" means the
times at which the flow at that point is above 0.01 kg/s.
"""

THESIS_RUN = "150801"  # the test run in Liège that the thesis uses
LIEGE_RUNS = (THESIS_RUN, "151202", "151204_1", "160104_2")
LARGEST_ERROR_IN_LIEGE = 2.3  # K, accepted for the wall model in the thesis's run
PONGAU_FILE = "PipeDataAIT151218.mos"
PONGAU_POINTS = ("2", "3", "4")  # the consumers; point 1 is the source
MINIMUM_DRAW = 0.01  # kg/s; a consumer with a lower flow counts as standing still
_START_UP = 3 * 3600  # s; the errors of this time depend on the unknown state at the start
_PONGAU_TOLERANCES = {"2": 1.5, "3": 1.25, "4": 2.9}  # K, by measuring point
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
    for run_name in LIEGE_RUNS:
        file_name = liege_file(run_name)
        path = gx.measurement(file_name)
        yield from _liege(run_name, path) if path else [_missing(file_name)]
    path = gx.measurement(PONGAU_FILE)
    yield from _pongau(read_pongau(path)) if path else [_missing(PONGAU_FILE)]


def _missing(file_name: str) -> Row:
    return not_run(f"The comparison with {file_name}", "measured", file_name)


def _read(path: Path) -> pd.DataFrame:
    """Return a file of measurements, with the time in s as the index and the other columns numbered from 1."""
    return pd.read_csv(path, skiprows=2, header=None, index_col=0)


def error_at_most(quantity: str, limit: float, error: float, note: str = "") -> Row:
    """Return a row that passes if an error against a measurement is within a limit, both in K."""
    return bounded(quantity, "K", "measured", error, high=limit, note=note)


def liege_file(run_name: str) -> str:
    """Return the name of the file that holds one test run."""
    return f"PipeDataULg{run_name}.mos"


def liege_tolerance(run_name: str) -> float:
    """Return the RMSE that is accepted for the wall model in one test run, in K."""
    return 0.55 if run_name == THESIS_RUN else 0.75


def read_liege(path: Path) -> pd.DataFrame:
    """Return a test run over the time in s: the `mass_flow` in kg/s, and the water's `inlet` and `outlet` in °C."""
    data = _read(path)
    return pd.DataFrame({"mass_flow": data[1], "inlet": data[5], "outlet": data[3]})


def liege_rig(readings: pd.DataFrame) -> gx.District:
    """Return the test pipe with the measured inlet temperature and flow of one run."""
    rig: gx.District = gx.example("liege")
    return rig.replace(
        {
            "simulation.duration": int(readings.index[-1]),
            "simulation.initial_temperature": readings.outlet.iloc[0],
            "source.supply_temperature": readings.inlet,
            "consumers.0.mass_flow": readings.mass_flow,
        }
    )


def outlet_errors(result: xr.Dataset, readings: pd.DataFrame) -> Any:
    """Return the computed minus the measured outlet temperature of the test pipe at each reading, in K."""
    return np.interp(readings.index, result.time, result.supply_temperature[:, 0]) - readings.outlet


def liege_errors(path: Path, model: str) -> Any:
    """Return the absolute error in K of the outlet temperature at each reading of one test run, for a pipe model."""
    readings = read_liege(path)
    return outlet_errors(gx.simulate(liege_rig(readings).replace({"simulation.pipe_model": model})), readings).abs()


def _liege(run_name: str, path: Path) -> Iterator[Row]:
    errors = liege_errors(path, "wall")
    name = f"Liège {run_name}"
    yield error_at_most(f"{name}: RMSE of the wall model", liege_tolerance(run_name), root_mean_square(errors))
    if run_name == THESIS_RUN:
        note = "No input is fitted. One cell more or fewer in the wall model changes this error by less than 0.1 K."
        yield error_at_most(f"{name}: its largest error", LARGEST_ERROR_IN_LIEGE, errors.max(), note)
        plug_flow_error = root_mean_square(liege_errors(path, "plug flow"))
        note = "This shows the effect of the pipe wall's thermal capacity."
        yield side_by_side(f"{name}: RMSE of plug flow", "K", "measured", plug_flow_error, note)
    else:
        note = "This is from the same run as the row above."
        yield side_by_side(f"{name}: its largest error", "K", "measured", float(errors.max()), note)


class PongauWeek(NamedTuple):
    """The measurements in Pongau, each with the time in s as its index."""

    temperatures: pd.DataFrame  # °C, at the points "1" to "4" and "outdoor"
    flows: pd.DataFrame  # kg/s, at the points "1" to "4"


def read_pongau(path: Path) -> PongauWeek:
    """Return the week of measurements in Pongau. The file has its temperatures in K."""
    data = _read(path)
    temperatures = data[[1, 2, 3, 4, 9]].set_axis(["1", *PONGAU_POINTS, "outdoor"], axis=1)
    return PongauWeek(
        temperatures + TEMPERATURE.parse("0 K"), data[[5, 6, 7, 8]].set_axis(["1", *PONGAU_POINTS], axis=1)
    )


def pongau_network(week: PongauWeek) -> gx.District:
    """Return the network as it is built, with the measured flows, source temperature and outdoor temperature."""
    point_flows = [week.flows[point] for point in PONGAU_POINTS]
    other_flow = week.flows["1"] - week.flows[list(PONGAU_POINTS)].sum(axis=1)
    network: gx.District = gx.example("pongau")
    return network.replace(
        {
            "source.supply_temperature": week.temperatures["1"],
            "surroundings.temperature": week.temperatures["outdoor"],
            "consumers.*.mass_flow": [*point_flows, other_flow],
            "simulation.duration": week.flows.index[-1],
        }
    )


def point_errors(result: xr.Dataset, week: PongauWeek) -> pd.DataFrame:
    """Return the computed minus the measured temperature in K, for each point and each reading after the start-up."""
    measured = week.temperatures[list(PONGAU_POINTS)]
    computed = result.supply_temperature.sel(time=measured.index.to_numpy(), consumer=list(PONGAU_POINTS))
    errors: pd.DataFrame = -measured.sub(computed.values)
    return errors[errors.index > _START_UP]


def errors_while_drawing(result: xr.Dataset, week: PongauWeek) -> pd.DataFrame:
    """Return the `point_errors`, with NaN wherever a consumer stands still."""
    errors = point_errors(result, week)
    return errors.where(week.flows.loc[errors.index, errors.columns] > MINIMUM_DRAW)


def thesis_errors(model: str, conductivity: float) -> dict[str, float]:
    """Return the mean error in K at each point, from table 4-12 or 4-13, for a model and an insulation conductivity."""
    table = published("salzmann-2017-tables-4-12-and-4-13")
    row = table[(table.index == model) & (table["conductivity (W/(m K))"] == conductivity)].iloc[0]
    return {point: float(row[f"point {point} (K)"]) for point in PONGAU_POINTS}


def _pongau(week: PongauWeek) -> Iterator[Row]:
    network = pongau_network(week)

    def mean_errors_with_flow(district: gx.District) -> list[float]:
        return list(errors_while_drawing(gx.simulate(district), week).abs().mean())

    for (point, limit), error in zip(_PONGAU_TOLERANCES.items(), mean_errors_with_flow(network), strict=True):
        yield error_at_most(f"Pongau, point {point}: mean error while it draws", limit, error)

    with_stub = network.replace(
        {
            "pipes": [*network.pipes, _STUB],
            "consumers.4.node": "sensor",
            "consumers.4.mass_flow": week.flows["4"] * (week.flows["4"] > 0.0015),
        }
    )
    quantity = "Pongau, point 4: mean error of all samples, with the sensor's bare stub"
    yield error_at_most(quantity, 3.6, point_errors(gx.simulate(with_stub), week)["4"].abs().mean()).calibrated(
        "the stub is an uninsulated pipe of 1 m to the sensor, and its cooling rate is fitted to the data. "
        "A reading of 0.001 kg/s counts as no flow."
    )

    steady = network.replace({"simulation.pipe_model": "steady"})
    plug_flow = network.replace({"simulation.pipe_model": "plug flow"})
    # The third variant raises the insulation's conductivity from 0.024 to 0.052 W/(m K).
    resistances = np.array([pipe.resistance or network.pipe.resistance for pipe in network.pipes]) * 0.024 / 0.052
    variants = {
        "STANET": (thesis_errors("STANET", 0.024), steady),
        "TYPE 709": (thesis_errors("TYPE 709", 0.024), plug_flow),
        "TYPE 709 at 0.052 W/(m K)": (
            thesis_errors("TYPE 709", 0.052),
            plug_flow.replace({"pipes.*.resistance": resistances.tolist()}),
        ),
    }
    note = "The thesis uses DN 80 for all pipes. ghxlab does not reproduce its errors, and the cause is unknown."
    for program, (by_thesis, district) in variants.items():
        quantity = f"Pongau, points 2, 3, 4: errors of {program} and of the same model here"
        computed_errors = listed(mean_errors_with_flow(district), ".1f")
        yield side_by_side(quantity, "K", listed(by_thesis.values(), ".1f"), computed_errors, note)
