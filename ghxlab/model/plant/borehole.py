"""Boreholes: what they share, and what each has of its own."""

from dataclasses import dataclass
from typing import Annotated, Any, ClassVar

from ghxlab.model.pipes.pipe_sizes import pipe_size
from ghxlab.model.schema import units
from ghxlab.model.schema.fields import (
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
from ghxlab.model.schema.section import Section
from ghxlab.resources import shipped_toml

PROBE_LOOPS = {"single U": 1, "double U": 2}

Coordinate = Annotated[float, Quantity(units.LENGTH, -1e8, 1e8)]
Depth = Annotated[float, Quantity(units.LENGTH, 1, 5000)]


def pipe_sizes() -> list[str]:
    """The sizes of U-tubes that the apps list. Any other can be typed."""
    catalogue = shipped_toml("catalogues/pipes.toml")
    return [*catalogue["usual"], *catalogue["also_offered"]]


@dataclass(frozen=True)
class _PipeSize(Reader):
    """A pipe size in any usual spelling. It is kept under its one name."""

    def read(self, value: Any, from_file: bool) -> str:
        return pipe_size(str(value)).name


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
