"""The description of a heat network: one source, a tree of supply and return pipes, and consumers."""

from collections.abc import Mapping
from functools import cached_property
from typing import Annotated, Any, Self

from pydantic import Field

from ghxlab.errors import InputError, quoted, require, suggestion
from ghxlab.model.district.insulated_pipe import InsulatedPipe, PipeDefaults
from ghxlab.model.district.signals import Signal, Varying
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
    Roughness,
    Temperature,
    Title,
    VolumetricHeatCapacity,
)
from ghxlab.model.schema.keys import changed
from ghxlab.model.schema.section import Section
from ghxlab.size_limits import MAX_CONSUMERS, MAX_PIPES, MAX_SUPPLY_CURVE_ROWS

STEADY, PLUG_FLOW, WALL, SOIL = PIPE_MODELS = ("steady", "plug flow", "wall", "soil")
NO_COOLING = "Cooling networks cannot be simulated yet"
_NEGATIVE_LOAD = "A load must be positive or 0. For cooling, give a positive cooling_load in its place."
_NEGATIVE_DELTA_T = "It must be positive or 0. For cooling, give a positive temperature_rise in its place."

VaryingTemperature = Annotated[float | Signal, Varying(units.TEMPERATURE, -60, 200)]
VaryingLoad = Annotated[float | Signal, Varying(units.HEAT_FLOW, 0, 1e10, if_negative=_NEGATIVE_LOAD)]
VaryingCoolingLoad = Annotated[float | Signal, Varying(units.HEAT_FLOW, 0, 1e10)]
VaryingTemperatureDifference = Annotated[
    float | Signal, Varying(units.TEMPERATURE_DIFFERENCE, 0, 200, if_negative=_NEGATIVE_DELTA_T)
]
Height = Annotated[float, Quantity(units.LENGTH, -1e4, 1e4)]


class _SectionWithSeries(Section):
    """A section whose values may be time series."""


class SteelHydraulics(Hydraulics):
    """The section `[hydraulics]` of a heat network. Its default roughness, 0.1 mm, is for steel pipes."""

    roughness: Roughness = 1e-4


class DistrictSimulation(Section):
    """The section `[simulation]` of a heat network.

    Attributes
    ----------
    duration
        The simulated time, in s.
    step
        The time step, in s.
    pipe_model
        Which thermal capacities are included: none ("steady"), that of the water ("plug flow"), also those of the
        pipe wall and the insulation ("wall"), or also that of the soil ("soil").
    initial_temperature
        The temperature of all pipes at the start, in °C. Without it, the run starts in steady state.
    """

    duration: Annotated[float, Quantity(units.RUNNING_TIME, 1, 1e10)] | None = None
    step: Annotated[float, Quantity(units.TIME_STEP, 0.01, 86400)] | None = None
    pipe_model: Annotated[str, Choice(PIPE_MODELS, {"plug": PLUG_FLOW})] = WALL
    initial_temperature: Temperature | None = None


class SupplyCurvePoint(Section):
    """One point of the heating curve, by which the supply temperature follows the weather.

    Attributes
    ----------
    outdoor_temperature
        The outdoor temperature, in °C.
    supply_temperature
        The supply temperature at that outdoor temperature, in °C.
    """

    outdoor_temperature: Temperature
    supply_temperature: Temperature


class Source(_SectionWithSeries):
    """The section `[source]`: the plant that heats the water and pumps it through the network.

    Attributes
    ----------
    node
        The node at which the source is connected.
    supply_temperature
        The supply temperature, in °C; a constant or a series.
    supply_curve
        The points of a heating curve, instead of `supply_temperature`.
    outdoor_temperature
        The outdoor temperature for that curve, in °C; a constant or a series.
    load
        The heat load that is divided among the consumers with a `share`, in W; a constant or a series.
    height
        The elevation of the source, in m.
    return_pressure
        The gauge pressure that is held in the return pipe at the source, in Pa. If it is given, the pressures in
        the network are checked, for example against boiling.
    pump_efficiency
        The hydraulic power of the pump divided by its electric power.
    """

    alternatives = (("supply_temperature", "supply_curve"),)

    node: Name = ROOT
    supply_temperature: VaryingTemperature | None = None
    supply_curve: tuple[SupplyCurvePoint, ...] = Field((), max_length=MAX_SUPPLY_CURVE_ROWS)
    outdoor_temperature: VaryingTemperature | None = None
    load: VaryingLoad | None = None
    height: Height = 0.0
    return_pressure: Annotated[float, Quantity(units.LARGE_PRESSURE, 0, 1e7)] | None = None
    pump_efficiency: Annotated[float, Quantity(units.SHARE, 0.01, 1)] | None = None


class Surroundings(_SectionWithSeries):
    """The section `[surroundings]`: the air or soil to which the pipes lose heat.

    Attributes
    ----------
    temperature
        The temperature at the casing, in °C; a constant or a series. For a pipe with `outer_film` it is that of
        the air, and for a buried pipe that of the ground's surface.
    yearly_amplitude
        The amplitude of a yearly cycle around that temperature, in K. The soil damps it with depth.
    coldest_day
        The coldest day of that cycle, in days from the start of the simulation.
    soil_conductivity
        The thermal conductivity of the soil, in W/(m K).
    soil_volumetric_heat_capacity
        The heat capacity of the soil, in J/(m³ K).
    depth
        The depth of the buried pipes' axes below the surface, in m.
    """

    temperature: VaryingTemperature | None = None
    yearly_amplitude: Annotated[float, Quantity(units.TEMPERATURE_DIFFERENCE, 0, 40)] = 0.0
    coldest_day: Annotated[float, Quantity(units.NUMBER, -366, 366)] = 20.0
    soil_conductivity: Conductivity | None = None
    soil_volumetric_heat_capacity: VolumetricHeatCapacity | None = None
    depth: Annotated[float, Quantity(units.LENGTH, 0.05, 100)] | None = None


class ConsumerDefaults(_SectionWithSeries):
    """The section `[consumer]`: values that apply to every consumer that does not give its own.

    Attributes
    ----------
    load
        The heat demand, in W; a constant or a series.
    cooling_load
        The cooling demand, in W; a constant or a series. Only a heat pump can have it together with a `load`.
    mass_flow
        The flow that the consumer takes, in kg/s, instead of `load`; a constant or a series.
    share
        The consumer's fraction of `source.load`, instead of its own `load`.
    return_temperature
        The temperature to which the consumer cools the water, in °C; a constant or a series. If it is above the
        supply temperature, the consumer warms the water, and the network is a cooling network.
    delta_t
        The temperature difference by which it cools the water, in K, instead of `return_temperature`; a constant
        or a series. In a cooling network, the consumer warms the water by it.
    temperature_rise
        The temperature difference by which it warms the water, in K, instead of `delta_t`; a constant or a series.
    bypass_flow
        An additional flow from supply to return that is not cooled, in kg/s; a constant or a series.
    maximum_flow
        The flow through the consumer's fully open valve, in kg/s.
    pressure_difference
        The minimum difference between supply and return pressure that the consumer needs, in Pa.
    height
        The elevation of the consumer, in m. The default is that of the source.
    """

    alternatives = (("load+cooling_load", "mass_flow", "share"), ("return_temperature", "delta_t", "temperature_rise"))

    load: VaryingLoad | None = None
    cooling_load: VaryingCoolingLoad | None = None
    mass_flow: Annotated[float | Signal, Varying(units.MASS_FLOW, -2e4, 2e4)] | None = None
    share: Annotated[float, Quantity(units.SHARE, 0, 1)] | None = None
    return_temperature: VaryingTemperature | None = None
    delta_t: VaryingTemperatureDifference | None = None
    temperature_rise: Annotated[float | Signal, Varying(units.TEMPERATURE_DIFFERENCE, 0, 200)] | None = None
    bypass_flow: Annotated[float | Signal, Varying(units.MASS_FLOW, 0, 2e4)] | None = None
    maximum_flow: Annotated[float, Quantity(units.MASS_FLOW, 1e-4, 2e4)] | None = None
    pressure_difference: Pressure | None = None
    height: Height | None = None


class Consumer(ConsumerDefaults):
    """One entry of `[[consumers]]`. It has all keys of `ConsumerDefaults`, and these in addition.

    Attributes
    ----------
    name
        The consumer's name. The default is C1, C2 and so on, by its place in the list.
    node
        The node at which the consumer is connected.
    """

    name: Name | None = None
    node: Name

    def inherited(self, shared: ConsumerDefaults) -> dict[str, Any]:
        """Return the shared values that apply, because this consumer gives neither the key nor an alternative."""
        displaced = {other for key in self.given() for other in (key, *self.displaced_by(key, None))}
        return {key: value for key, value in shared.given().items() if key not in displaced}

    def with_defaults(self, shared: ConsumerDefaults) -> dict[str, Any]:
        """Return this consumer's own values together with the shared values that apply to it."""
        return self.inherited(shared) | self.given()


class District(Section):
    """A district heating network: one heat source, a tree of supply and return pipes, and consumers.

    Get a network from `load` or `example`, or create one from the sections of a project file, given as dictionaries.
    Pass it to `simulate`. A plain number is in SI units, with temperatures in °C; a text such as "700 kW" carries its
    own unit. Loads, flows and most temperatures may also be a pandas Series, indexed by seconds or by dates.
    docs/district.md lists all keys.

    A network cannot be changed; `replace` returns a changed copy. Its values are attributes in SI units.

    Parameters
    ----------
    name : str, default ""
        The title that reports and apps show.
    fluid : str, dict or Fluid, optional
        The fluid in the pipes, such as "water".
    hydraulics : dict, optional
        The friction correlation (default "colebrook"), the transition (default "blend") and the roughness
        (default 0.1 mm).
    simulation : dict, optional
        The duration (s), the time step (s) and the pipe model (default "wall").
    source : dict, optional
        The source's node (default "plant") and its supply temperature (°C) or heating curve.
    surroundings : dict, optional
        The temperature (°C) around the pipes, and the soil in which they are buried.
    pipe : dict, optional
        The values that all pipes share, such as the insulation's conductivity (W/(m K)).
    consumer : dict, optional
        The values that all consumers share, such as the return temperature (°C).
    pipes : list of dict, optional
        The pipes, each with the nodes `from` and `to`, a length (m) and a size. They must form a tree.
    consumers : list of dict, optional
        The consumers, each with a node and a load (W) or a mass flow (kg/s).

    Raises
    ------
    InputError
        If a key is unknown, a value is out of range, or the pipes do not connect all consumers to the source.

    Examples
    --------
    >>> import ghxlab as gx
    >>> network = gx.District(
    ...     fluid="water",
    ...     simulation={"duration": "6 h", "step": "10 min"},
    ...     source={"supply_temperature": "70 degC"},
    ...     surroundings={"temperature": "10 degC"},
    ...     pipe={"size": "DN 50", "insulation_conductivity": "0.026 W/(m K)"},
    ...     pipes=[{"from": "plant", "to": "school", "length": "0.4 km"}],
    ...     consumers=[{"node": "school", "load": "120 kW", "return_temperature": "40 degC"}],
    ... )
    >>> network.pipes[0].length, network.consumers[0].load  # m, W
    (400.0, 120000.0)
    """

    name: Title = ""
    fluid: Fluid | None = None
    hydraulics: SteelHydraulics = SteelHydraulics()
    simulation: DistrictSimulation = DistrictSimulation()
    source: Source = Source()
    surroundings: Surroundings = Surroundings()
    pipe: PipeDefaults = PipeDefaults()
    consumer: ConsumerDefaults = ConsumerDefaults()
    pipes: tuple[InsulatedPipe, ...] = Field((), max_length=MAX_PIPES)
    consumers: tuple[Consumer, ...] = Field((), max_length=MAX_CONSUMERS)

    def replace(self, changes: Mapping[str, Any]) -> Self:
        """Return a copy of the network with some values changed.

        Parameters
        ----------
        changes : dict
            The new values by dotted key, such as ``{"source.supply_temperature": "80 degC"}``. A value is a number
            in SI units, a text with its unit, a series, or a whole section. None removes a value or an entry.
            Setting one of several alternatives, such as `load` and `mass_flow`, removes the others.

            Refer to a pipe or a consumer by its name or by its number from 0, as in ``"pipes.0.length"``. A star,
            as in ``"consumers.*.load"``, means all entries, and takes one value or a list with one for each entry.

        Returns
        -------
        District
            The changed and checked copy.

        Raises
        ------
        InputError
            If a key is unknown or the changed network is not valid.

        Examples
        --------
        >>> import ghxlab as gx
        >>> street = gx.example("street").replace({"consumers.*.load": ["300 kW", "500 kW"]})
        >>> [consumer.load for consumer in street.consumers]  # W
        [300000.0, 500000.0]
        """
        return self.from_data(changed(self, changes))

    def check(self) -> None:
        nodes = {self.source.node, *(link.far for link in self._links)}  # finding the links checks the pipes
        check_unique(consumer_names(self), "consumers")
        for name, consumer in zip(consumer_names(self), self.consumers, strict=True):
            if consumer.node not in nodes:
                hint = suggestion(consumer.node, sorted(nodes))
                raise InputError(f"consumers.{name}: no pipe connects the node {quoted(consumer.node)}; {hint}")
        for pipe in self.pipes:
            _check_diameters(pipe.label, pipe.with_defaults(self.pipe))

    @cached_property
    def _links(self) -> list[Link]:
        onward = branches(self.pipes, self.source.node)
        links = []
        waiting = sorted(onward[self.source.node], key=lambda link: link.far, reverse=True)
        while waiting:
            links.append(link := waiting.pop())
            waiting += sorted(onward[link.far], key=lambda each: each.far, reverse=True)
        return links


def links_of(district: District) -> list[Link]:
    """Return the pipes depth first: each pipe is followed directly by all pipes that it supplies.

    Branches are sorted by the names of their nodes, so the order of the entries does not matter.
    """
    return district._links


def consumer_names(district: District) -> list[str]:
    """Return the name of each consumer. One without a name is called C1, C2 and so on, by its place in the list."""
    return [consumer.name or f"C{number + 1}" for number, consumer in enumerate(district.consumers)]


def _check_diameters(label: str, values: dict[str, Any]) -> None:
    """Check that a pipe's diameters and spacing fit together.

    Each condition is negated, so that a missing value passes: every comparison with NaN is false.
    """
    inner, outer, casing, spacing = (
        values.get(key, float("nan")) for key in ("inner_diameter", "outer_diameter", "casing_diameter", "spacing")
    )
    # Equal diameters in different units may differ by a rounding error.
    require(
        not inner > outer * (1 + 1e-9), "pipes.{name}: inner_diameter must not be more than outer_diameter.", name=label
    )
    require(not casing < outer, "pipes.{name}: casing_diameter must not be less than outer_diameter.", name=label)
    if values.get("twin"):
        template = "pipes.{name}: at this spacing, the two pipes overlap or do not fit into the casing_diameter."
        require(not (spacing <= outer or spacing + outer >= casing), template, name=label)
    else:
        require(
            not spacing < casing, "pipes.{name}: at this spacing, the two casings overlap. Increase it.", name=label
        )
