"""Boreholes: what they share, and what each has of its own."""

import re
from dataclasses import dataclass
from functools import cache
from typing import Annotated, Any, ClassVar

from ghxlab.errors import InputError
from ghxlab.model import units
from ghxlab.model.fields import (
    Choice,
    Conductivity,
    Count,
    Diameter,
    Length,
    Name,
    Quantity,
    Reader,
    Resistance,
    Switch,
    VolumeFlow,
    VolumetricHeatCapacity,
    Zeta,
)
from ghxlab.model.section import Section
from ghxlab.resources import shipped_toml

PROBE_LOOPS = {"single U": 1, "double U": 2}

Coordinate = Annotated[float, Quantity(units.LENGTH, -1e8, 1e8)]
Depth = Annotated[float, Quantity(units.LENGTH, 1, 5000)]


@cache
def pipe_sizes() -> dict[str, dict[str, float]]:
    return {
        name: {key: units.DIAMETER.parse(value) for key, value in entry.items() if key != "source"}
        for name, entry in shipped_toml("catalogues/pipes.toml").items()
    }


@dataclass(frozen=True)
class _PipeSize(Reader):
    """A catalogue size; the outer diameter alone will do where only one wall is listed."""

    def read(self, value: Any, from_file: bool) -> str:
        def numbers(text: str) -> list[float]:
            return [float(each) for each in re.findall(r"[0-9]+(?:\.[0-9]+)?", text.replace(",", "."))]

        typed = numbers(str(value)[:100])
        matches = [name for name in pipe_sizes() if typed and numbers(name)[: len(typed)] == typed]
        if len(matches) == 1:
            return matches[0]
        options = ", ".join(matches or pipe_sizes())
        raise InputError(f"must be one of {options}; or give pipe_inner_diameter and pipe_outer_diameter")


class BoreholeDefaults(Section):
    """What holds for every borehole unless its own entry says otherwise."""

    alternatives: ClassVar[tuple[tuple[str, ...], ...]] = (
        ("depth", "specific_extraction"),
        ("pipe_size", "pipe_inner_diameter+pipe_outer_diameter"),
        ("setting", "kv"),
    )

    node: Name | None = None
    depth: Depth | None = None
    specific_extraction: Annotated[float, Quantity(units.LINEAR_HEAT_FLOW, 0.1, 1000)] | None = None
    buried_depth: Annotated[float, Quantity(units.LENGTH, 0, 1000)] | None = None
    diameter: Diameter | None = None
    probe: Annotated[str, Choice(PROBE_LOOPS, {"single": "single U", "double": "double U"})] | None = None
    pipe_size: Annotated[str, _PipeSize()] | None = None
    pipe_inner_diameter: Diameter | None = None
    pipe_outer_diameter: Diameter | None = None
    pipe_conductivity: Conductivity | None = None
    pipe_volumetric_heat_capacity: VolumetricHeatCapacity | None = None
    pipe_offset: Diameter | None = None
    grout_conductivity: Conductivity | None = None
    grout_volumetric_heat_capacity: VolumetricHeatCapacity | None = None
    grout_resistance: Resistance | None = None
    effective_resistance: Resistance | None = None
    zeta: Zeta | None = None
    bends: Annotated[int, Count(0, 1000)] | None = None
    sleeves: Annotated[int, Count(0, 1000)] | None = None
    lead_length: Length | None = None
    lead_inner_diameter: Diameter | None = None
    lead_zeta: Zeta | None = None
    joined_at_head: Switch | None = None
    valve: Name | None = None
    # Zero closes the valve and so changes the network: a sweep takes these one by one.
    setting: Annotated[float, Quantity(units.NUMBER, 0, 1000, sweeps_on_arrays=False)] | None = None
    kv: Annotated[float, Quantity(units.KV, 0, 1e5, sweeps_on_arrays=False)] | None = None
    closed: Switch | None = None
    volume_flow: VolumeFlow | None = None


class Borehole(BoreholeDefaults):
    """One borehole. It hangs on a `node` of the pipes, or in series `after` another borehole."""

    alternatives = (*BoreholeDefaults.alternatives, ("node", "after"))

    name: Name | None = None
    after: Name | None = None
    x: Coordinate | None = None
    y: Coordinate | None = None
