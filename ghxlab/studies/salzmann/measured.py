"""Salzmann (2017), sections 4.2 and 4.3: the pipe measured in Liège, and the network measured in Pongau."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import ghxlab as gx
from ghxlab.files.measurements import HOW_TO_GET
from ghxlab.model.schema.units import TEMPERATURE
from ghxlab.studies.rows import Row, bounded, not_run, root_mean_square, side_by_side

BASIS = """
The reference is the measured water temperature at the outlet, with the measured inlet temperature and flow as inputs.
The pipe in Liège has the rig's 13 mm of insulation, and not the thesis's 29.35 mm. RMSE is the root mean square
error. The errors in Pongau are mean absolute errors over one week, without its first 3 hours; a point draws water
when its flow is above 0.01 kg/s.
"""

_LIEGE, _PONGAU = ("150801", "151202", "151204_1", "160104_2"), "PipeDataAIT151218.mos"
_PONGAU_LIMITS = {"2": 1.5, "3": 1.25, "4": 2.9}
# Tables 4-12 and 4-13, for the points 2, 3 and 4.
_QUOTED = {"STANET": "0.3, 0.1, 0.2", "TYPE 709": "2.9, 2.5, 10.6", "TYPE 709 at 0.052 W/(m K)": "0.4, 1.2, 4.7"}
# Its resistance gives a time constant of 6500 s.
_STUB = {
    "from": "4",
    "to": "sensor",
    "length": 1,
    "casing_diameter": 0.0337,
    "resistance": 1.87,
    "surroundings_temperature": 20,
}


def rows() -> Iterator[Row]:
    for name in (*(f"PipeDataULg{run}.mos" for run in _LIEGE), _PONGAU):
        if (path := gx.measurement(name)) is None:
            yield not_run(f"The comparison with {name}", "measured", f"{name} is missing: {HOW_TO_GET}.")
        else:
            yield from _pongau(_read(path)) if name == _PONGAU else _liege(name[11:-4], path)


def _read(path: Path) -> pd.DataFrame:
    return pd.read_csv(path, skiprows=2, header=None, index_col=0)


def _at_most(quantity: str, limit: float, found: float) -> Row:
    return bounded(quantity, "K", "measured", found, high=limit)


def liege_errors(path: Path, model: str) -> Any:
    """The absolute error of the outlet temperature at each reading of one run, with this pipe model."""
    data = _read(path)
    timing = {"simulation.duration": int(data.index[-1]), "simulation.initial_temperature": data[3].iloc[0]}
    rig = gx.example("liege").replace(timing | {"source.supply_temperature": data[5], "consumers.0.mass_flow": data[1]})
    run = gx.simulate(rig.replace({"simulation.pipe_model": model}))
    return (data[3] - np.interp(data.index, run.time, run.supply_temperature[:, 0])).abs()


def _liege(name: str, path: Path) -> Iterator[Row]:
    wall, is_the_thesis = liege_errors(path, "wall"), name == _LIEGE[0]
    yield _at_most(f"Liège {name}: RMSE of the wall model", 0.55 if is_the_thesis else 0.75, root_mean_square(wall))
    if is_the_thesis:
        note = "No input is fitted. One cell more or fewer in the model of the wall changes this by under 0.1 K."
        yield bounded(f"Liège {name}: its largest error", "K", "measured", wall.max(), high=2.3, note=note)
        plug, note = (
            root_mean_square(liege_errors(path, "plug flow")),
            "This shows what the wall's thermal capacity changes.",
        )
        yield side_by_side(f"Liège {name}: RMSE of plug flow", "K", "measured", plug, note)
    else:
        yield side_by_side(f"Liège {name}: its largest error", "K", "measured", float(wall.max()), "Of the run above.")


def _pongau(data: pd.DataFrame) -> Iterator[Row]:
    celsius, late = data[[1, 2, 3, 4, 9]] + TEMPERATURE.parse("0 K"), data.index > 3 * 3600
    flows = [data[6], data[7], data[8], data[5] - data[[6, 7, 8]].sum(axis=1)]
    series = {
        "source.supply_temperature": celsius[1],
        "surroundings.temperature": celsius[9],
        "consumers.*.mass_flow": flows,
    }
    week = gx.example("pongau").replace(series | {"simulation.duration": data.index[-1]})

    def errors(district: gx.District) -> Any:
        computed = gx.simulate(district).supply_temperature.sel(time=data.index.to_numpy())[:, :3].values
        return (celsius[[2, 3, 4]] - computed).abs()[late]

    def while_drawing(district: gx.District) -> list[float]:
        return list(errors(district).where(data[[6, 7, 8]].to_numpy()[late] > 0.01).mean())

    for (point, limit), found in zip(_PONGAU_LIMITS.items(), while_drawing(week), strict=True):
        yield _at_most(f"Pongau, point {point}: mean error while it draws", limit, found)
    with_stub = week.replace(
        {
            "pipes": [*week.pipes, _STUB],
            "consumers.4.node": "sensor",
            "consumers.4.mass_flow": data[8] * (data[8] > 0.0015),
        }
    )
    row = _at_most(
        "Pongau, point 4: mean error of all samples, with the sensor's bare stub", 3.6, errors(with_stub)[4].mean()
    )
    yield row.calibrated("the stub's cooling is fitted to the data. It is 1 m long, and 0.001 kg/s counts as no flow.")
    leakier = [(each.resistance or week.pipe.resistance) * 0.024 / 0.052 for each in week.pipes]
    plug = week.replace({"simulation.pipe_model": "plug flow"})
    variants = week.replace({"simulation.pipe_model": "steady"}), plug, plug.replace({"pipes.*.resistance": leakier})
    for (program, quoted), district in zip(_QUOTED.items(), variants, strict=True):
        found_here = ", ".join(f"{each:.1f}" for each in while_drawing(district))
        note = "The thesis takes DN 80 for all pipes. ghxlab does not reproduce its figures, and the cause is unknown."
        yield side_by_side(
            f"Pongau, points 2, 3, 4: errors of {program} and of the same model here", "K", quoted, found_here, note
        )
