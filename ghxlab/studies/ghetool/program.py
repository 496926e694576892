"""What GHEtool 2.4.1 computes for the example "house": mean fluid temperatures over 20 years, and the depth."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import ghxlab as gx
from ghxlab.studies.ghetool.cases import VARIABLE_FLOW
from ghxlab.studies.rows import UNIFORM_WALL, Row, compare

BASIS = """
The reference is a run of GHEtool 2.4.1 on the example "house", and not a publication. GHEtool gives all borehole
walls the same temperature, so the ground model is "uniform wall". The temperatures are mean fluid temperatures over
20 years, and the depth is the one that keeps them between 2 and 17 °C.

In the first case, both programs are given the effective borehole thermal resistance Rb* in m K/W. In the other two,
they compute it: at a constant flow of 0.8 kg/s, and at a variable flow with a ΔT of 4 K and a minimum flow of 30 %.
For laminar flow, GHEtool uses a Nusselt number of 3.66, and ghxlab uses 4.36. With 3.66, ghxlab agrees within 0.01 K
in temperature and 0.2 % in depth.
"""

_SAME_RESISTANCE = "Both programs are given this resistance, and both have a uniform borehole wall temperature."
_OTHER_NUSSELT = "Both programs have a uniform borehole wall temperature, but their laminar Nusselt numbers differ."


class _Case(NamedTuple):
    """One run of GHEtool, with the tolerances for comparing ghxlab with it."""

    changes: Mapping[str, object]  # to the example
    lowest: float  # GHEtool's lowest mean fluid temperature, °C
    highest: float  # GHEtool's highest mean fluid temperature, °C
    depth: float  # GHEtool's required depth, m
    temperature_tolerance: float  # K
    depth_tolerance: float  # %
    note: str


_CASES = {
    "Rb* of 0.10": _Case({"borehole.effective_resistance": 0.1}, 3.656, 11.611, 93.80, 0.05, 1, _SAME_RESISTANCE),
    "0.8 kg/s": _Case({}, 2.962, 11.948, 103.74, 0.3, 4, _OTHER_NUSSELT),
    "4 K, at least 30 %": _Case(VARIABLE_FLOW, 2.352, 13.288, 112.97, 0.3, 4, _OTHER_NUSSELT),
}


def rows() -> Iterator[Row]:
    """Yield the comparisons of this study."""
    house = gx.example("house").replace(UNIFORM_WALL)
    for name, case in _CASES.items():
        plant = house.replace(case.changes)
        temperatures = gx.simulate(plant).fluid_temperature
        within = case.temperature_tolerance
        yield compare(
            f"{name}: lowest temperature", "°C", case.lowest, temperatures.min(), within=within, note=case.note
        )
        yield compare(f"{name}: highest temperature", "°C", case.highest, temperatures.max(), within=within)
        depth = gx.size(plant).depth
        yield compare(f"{name}: depth for 2 and 17 °C", "m", case.depth, depth, percent=case.depth_tolerance)
