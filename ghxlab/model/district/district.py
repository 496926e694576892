"""A heat network: one source, a tree of supply and return pipes, and consumers."""

from collections.abc import Mapping
from functools import cached_property
from typing import Annotated, Any, Self

from pydantic import ConfigDict, Field

from ghxlab.errors import InputError, quoted, require, suggestion
from ghxlab.model.district.insulated_pipe import InsulatedPipe, PipeDefaults, Roughness
from ghxlab.model.district.signals import VARYING_TEMPERATURE, Signal, Varying
from ghxlab.model.fluids.fluid import Fluid
from ghxlab.model.pipes.tree import Link, branches, check_unique
from ghxlab.model.plant.operation import Hydraulics
from ghxlab.model.plant.piping import ROOT
from ghxlab.model.schema import units
from ghxlab.model.schema.fields import (
    Choice,
    Conductivity,
    Name,
    Pressure,
    Quantity,
    Temperature,
    Title,
    VolumetricHeatCapacity,
)
from ghxlab.model.schema.keys import changed
from ghxlab.model.schema.section import Section
from ghxlab.size_limits import MAX_CONSUMERS, MAX_PIPES, MAX_SUPPLY_CURVE_ROWS

STEADY, PLUG_FLOW, WALL, SOIL = PIPE_MODELS = ("steady", "plug flow", "wall", "soil")
NO_COOLING = "Cooling networks cannot be simulated yet"
_MEANS_COOLING = f"That would mean cooling. {NO_COOLING}; for heating, the value must be positive or 0"

VaryingTemperature = Annotated[float | Signal, VARYING_TEMPERATURE]
VaryingLoad = Annotated[float | Signal, Varying(units.HEAT_FLOW, 0, 1e10, if_negative=_MEANS_COOLING)]
VaryingDrop = Annotated[float | Signal, Varying(units.TEMPERATURE_DIFFERENCE, 0, 200, if_negative=_MEANS_COOLING)]
Height = Annotated[float, Quantity(units.LENGTH, -1e4, 1e4)]


class _WithSignals(Section):
    model_config = ConfigDict(arbitrary_types_allowed=True)

    @classmethod
    def expanded(cls, shorthand: Any) -> Any:
        for key in shorthand if isinstance(shorthand, Mapping) else ():
            if str(key).startswith("cooling") and shorthand[key] is not None:
                raise InputError(f"{quoted(key)} is not a known key. {NO_COOLING}")
        return shorthand


class SteelHydraulics(Hydraulics):
    roughness: Roughness = 1e-4


class Run(Section):
    duration: Annotated[float, Quantity(units.RUNNING_TIME, 1, 1e10)] | None = None
    step: Annotated[float, Quantity(units.TIME_STEP, 0.01, 86400)] | None = None
    pipe_model: Annotated[str, Choice(PIPE_MODELS, {"plug": PLUG_FLOW})] = WALL
    initial_temperature: Temperature | None = None


class CurveRow(Section):
    outdoor_temperature: Temperature
    supply_temperature: Temperature


class Source(_WithSignals):
    alternatives = (("supply_temperature", "supply_curve"),)

    node: Name = ROOT
    supply_temperature: VaryingTemperature | None = None
    supply_curve: tuple[CurveRow, ...] = Field((), max_length=MAX_SUPPLY_CURVE_ROWS)
    outdoor_temperature: VaryingTemperature | None = None
    load: VaryingLoad | None = None
    height: Height = 0.0
    return_pressure: Annotated[float, Quantity(units.LARGE_PRESSURE, 0, 1e7)] | None = None
    pump_efficiency: Annotated[float, Quantity(units.SHARE, 0.01, 1)] | None = None


class Surroundings(_WithSignals):
    temperature: VaryingTemperature | None = None
    yearly_amplitude: Annotated[float, Quantity(units.TEMPERATURE_DIFFERENCE, 0, 40)] = 0.0
    coldest_day: Annotated[float, Quantity(units.NUMBER, -366, 366)] = 20.0
    soil_conductivity: Conductivity | None = None
    soil_volumetric_heat_capacity: VolumetricHeatCapacity | None = None
    depth: Annotated[float, Quantity(units.LENGTH, 0.05, 100)] | None = None


class ConsumerDefaults(_WithSignals):
    """What holds for every consumer unless its own entry says otherwise."""

    alternatives = (("load", "mass_flow", "share"), ("return_temperature", "delta_t"))

    load: VaryingLoad | None = None
    mass_flow: Annotated[float | Signal, Varying(units.MASS_FLOW, -2e4, 2e4)] | None = None
    share: Annotated[float, Quantity(units.SHARE, 0, 1)] | None = None
    return_temperature: VaryingTemperature | None = None
    delta_t: VaryingDrop | None = None
    bypass_flow: Annotated[float | Signal, Varying(units.MASS_FLOW, 0, 2e4)] | None = None
    maximum_flow: Annotated[float, Quantity(units.MASS_FLOW, 1e-4, 2e4)] | None = None
    pressure_difference: Pressure | None = None
    height: Height | None = None


class Consumer(ConsumerDefaults):
    name: Name | None = None
    node: Name

    def inherited(self, shared: ConsumerDefaults) -> dict[str, Any]:
        """The shared values that hold for this consumer."""
        displaced = {rival for key in self.given() for rival in (key, *self.displaced_by(key, None))}
        return {key: value for key, value in shared.given().items() if key not in displaced}

    def with_defaults(self, shared: ConsumerDefaults) -> dict[str, Any]:
        return self.inherited(shared) | self.given()


class District(Section):
    """A frozen description of one heat network, with the keys of a project file."""

    name: Title = ""
    fluid: Fluid | None = None
    hydraulics: SteelHydraulics = SteelHydraulics()
    simulation: Run = Run()
    source: Source = Source()
    surroundings: Surroundings = Surroundings()
    pipe: PipeDefaults = PipeDefaults()
    consumer: ConsumerDefaults = ConsumerDefaults()
    pipes: tuple[InsulatedPipe, ...] = Field((), max_length=MAX_PIPES)
    consumers: tuple[Consumer, ...] = Field((), max_length=MAX_CONSUMERS)

    def replace(self, changes: Mapping[str, Any]) -> Self:
        """A copy with new values under dotted keys, as `Plant.replace`."""
        return self.from_data(changed(self, changes))

    def check(self) -> None:
        labels = [pipe.label for pipe in self.pipes]
        check_unique((pipe.name for pipe in self.pipes if pipe.name), "pipes")
        nodes = {self.source.node, *(link.far for link in self._links)}
        check_unique(labels, "pipes")
        check_unique(consumer_names(self), "consumers")
        for name, consumer in zip(consumer_names(self), self.consumers, strict=True):
            if consumer.node not in nodes:
                hint = suggestion(consumer.node, sorted(nodes))
                raise InputError(f"consumers.{name}: no pipe connects the node {quoted(consumer.node)}; {hint}")
        for pipe in self.pipes:
            _check_diameters(pipe.label, pipe.with_defaults(self.pipe))

    @cached_property
    def _links(self) -> list[Link]:
        onward = branches([pipe.label for pipe in self.pipes], [(p.start, p.end) for p in self.pipes], self.source.node)
        links, waiting = [], sorted(onward[self.source.node], key=lambda link: link.far, reverse=True)
        while waiting:
            links.append(link := waiting.pop())
            waiting += sorted(onward[link.far], key=lambda each: each.far, reverse=True)
        return links


def links_of(district: District) -> list[Link]:
    """Each pipe is followed at once by all that it feeds, whatever the order of the entries."""
    return district._links


def consumer_names(district: District) -> list[str]:
    return [consumer.name or f"C{number + 1}" for number, consumer in enumerate(district.consumers)]


def _check_diameters(label: str, values: dict[str, Any]) -> None:
    inner, outer, casing, spacing = (
        values.get(key, float("nan")) for key in ("inner_diameter", "outer_diameter", "casing_diameter", "spacing")
    )
    # Equal diameters in different units may differ by a rounding error.
    require(
        not inner > outer * (1 + 1e-9), "pipes.{name}: inner_diameter must not be more than outer_diameter", name=label
    )
    require(not casing < outer, "pipes.{name}: casing_diameter must not be less than outer_diameter", name=label)
    if values.get("twin"):
        template = "pipes.{name}: at this spacing, the two pipes overlap or do not fit into the casing_diameter"
        require(not (spacing <= outer or spacing + outer >= casing), template, name=label)
    else:
        require(not spacing < casing, "pipes.{name}: at this spacing, the two casings overlap", name=label)
