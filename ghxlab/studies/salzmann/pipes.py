"""Salzmann (2017), section 4.1: the heat loss and the travel time of single pipes."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

import ghxlab as gx
from ghxlab.analysis.district.u_value import u_value
from ghxlab.model.district.insulated_pipe import catalogue_size
from ghxlab.studies.rows import Row, compare, listed, published, statement

BASIS = """
The reference is the calculation in the thesis, and ghxlab uses the same inputs. U is the overall heat transfer
coefficient, based on the inner surface of the pipe. DN is the nominal pipe size, and L3 to L21 are pipes of the
Reininghaus network. Table 4-7 gives the travel time of the water through pipes of eight lengths.
"""

LENGTHS = range(50, 401, 50)  # m
# Table 4-7: the travel time in minutes through each of the lengths, by the mass flow in t/h.
MINUTES = {61.6: (0.4, 0.9, 1.3, 1.8, 2.2, 2.6, 3.1, 3.5), 30.8: (0.9, 1.8, 2.6, 3.5, 4.4, 5.3, 6.2, 7.0)}
MINUTES_TOLERANCE = 0.05  # half of the last published digit


def single_pipe() -> gx.District:
    """Return the pipe of the thesis, with its casing at 10 °C and with thermal capacity only in the water."""
    pipe: gx.District = gx.example("single-pipe")
    return pipe.replace({"surroundings": {"temperature": 10}, "simulation.pipe_model": "plug flow"})


def u_value_of(result: xr.Dataset, size: str) -> float:
    """Return the U-value of a simulated pipe of a catalogue size, in W/(m² K) of its inner surface."""
    return u_value(float(result.loss_coefficient[0]), catalogue_size(size)["inner_diameter"])


def compare_u_value(size: str, found: float, quantity: str) -> Row:
    """Return the comparison of a U-value with that of table 4-8."""
    expected = published("salzmann-2017-table-4-8")["U (W/(m2 K))"][size]
    return compare(quantity, "W/(m² K)", expected, found, percent=2)


def rows() -> Iterator[Row]:
    """Yield the comparisons of this study."""
    pipe = single_pipe()
    for size, row in published("salzmann-2017-table-4-8").iterrows():
        run = gx.simulate(pipe.replace({"pipe.size": size, "consumer.mass_flow": f"{row['least flow (t/h)']} t/h"}))
        yield compare_u_value(str(size), u_value_of(run, str(size)), f"Table 4-8: U of {size}")
    district = gx.example("reininghaus").replace({"simulation.duration": 900})
    coefficients = gx.simulate(district).loss_coefficient
    diameters = {each.name: each.inner_diameter for each in district.pipes if each.inner_diameter}
    for name, (value,) in published("salzmann-2017-table-4-14").iterrows():
        found = u_value(float(coefficients.sel(pipe=name)), diameters[str(name)])
        yield compare(f"Table 4-14: U of {name}", "W/(m² K)", value, found, percent=2)
    yield _table_4_7(61.6)
    yield _table_4_7(30.8).differs(
        recorded=(0.88, 1.75, 2.63, 3.51, 4.39, 5.26, 6.14, 7.02),
        drift=0.01,
        cause="the flow in table 4-2 is rounded. At the 30.75 t/h of the thesis's figure 4-3, all eight travel times "
        "round to the published values.",
    )


def travel_minutes(flow: float) -> list[float]:
    """Return the travel time in minutes through each of the eight lengths, at a mass flow in t/h."""
    pipe = single_pipe().replace({"consumer.mass_flow": f"{flow} t/h"})
    return [float(gx.simulate(pipe.replace({"pipes.0.length": n})).mean_travel_time) / 60 for n in LENGTHS]


def _table_4_7(flow: float) -> Row:
    found = travel_minutes(flow)
    return statement(
        f"Table 4-7: minutes through 50 to 400 m at {flow} t/h",
        ", ".join(map(str, MINUTES[flow])),
        listed(found, ".2f"),
        np.allclose(found, MINUTES[flow], rtol=0, atol=MINUTES_TOLERANCE),
        tolerance=f"±{MINUTES_TOLERANCE}",
        numbers=found,
    )
