"""What GHEtool 2.4.1 computes for the example "house": mean fluid temperatures over 20 years, and the depth."""

from collections.abc import Iterator, Mapping

import ghxlab as gx
from ghxlab.studies.ghetool.course import VARIABLE_FLOW
from ghxlab.studies.rows import UNIFORM_WALL, Row, compare

BASIS = """
The reference is a run of GHEtool 2.4.1 on the example "house", and not a publication. GHEtool gives all boreholes one
wall temperature, so the ground model is "uniform wall". Where the borehole resistance is computed, GHEtool takes a
laminar Nusselt number of 3.66, and ghxlab 4.36. With 3.66, ghxlab agrees within 0.01 K and 0.2 % in depth.
"""

_SAME_RESISTANCE = "Both programs are given this resistance, and a uniform wall temperature."
_OTHER_FILM = "The wall temperature is uniform in both programs; their laminar Nusselt numbers differ."
# The changes; the lowest and highest temperature and the depth; their tolerances in K and percent; a note.
_CASES: dict[str, tuple[Mapping[str, object], tuple[float, float, float], tuple[float, float], str]] = {
    "Rb* of 0.10": ({"borehole.effective_resistance": 0.1}, (3.656, 11.611, 93.80), (0.05, 1), _SAME_RESISTANCE),
    "0.8 kg/s": ({}, (2.962, 11.948, 103.74), (0.3, 4), _OTHER_FILM),
    "4 K, at least 30 %": (VARIABLE_FLOW, (2.352, 13.288, 112.97), (0.3, 4), _OTHER_FILM),
}


def rows() -> Iterator[Row]:
    house = gx.example("house").replace(UNIFORM_WALL)
    for name, (changes, (lowest, highest, depth), (kelvins, percent), note) in _CASES.items():
        plant = house.replace(changes)
        temperatures = gx.simulate(plant).fluid_temperature
        yield compare(f"{name}: lowest temperature", "°C", lowest, temperatures.min(), within=kelvins, note=note)
        yield compare(f"{name}: highest temperature", "°C", highest, temperatures.max(), within=kelvins)
        yield compare(f"{name}: depth for 2 and 17 °C", "m", depth, gx.size(plant).depth, percent=percent)
