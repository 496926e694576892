"""The description of a heat network: its sources, its supply and return pipes, and its consumers."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Annotated, Any, Self

from pydantic import Field

from ghxlab.errors import InputError, quoted, require, suggestion
from ghxlab.model.district.consumers import Consumer, ConsumerDefaults
from ghxlab.model.district.insulated_pipe import InsulatedPipe, PipeDefaults
from ghxlab.model.district.network_map import NetworkMap, Node, check_positions
from ghxlab.model.district.pipe_graph import ordered_links
from ghxlab.model.district.shared_fields import (
    SectionWithSeries,
    VaryingTemperature,
)
from ghxlab.model.district.signals import Signal
from ghxlab.model.district.sources import ListedSource, Source, in_working_order
from ghxlab.model.fluids.fluid import Fluid
from ghxlab.model.pipes.tree import Link, check_unique
from ghxlab.model.plant.operation import Hydraulics
from ghxlab.model.plant.plant import Plant
from ghxlab.model.schema import units
from ghxlab.model.schema.fields import (
    Choice,
    Conductivity,
    Count,
    Quantity,
    Roughness,
    Temperature,
    Title,
    VolumetricHeatCapacity,
)
from ghxlab.model.schema.keys import changed
from ghxlab.model.schema.section import Section
from ghxlab.size_limits import MAX_CONSUMERS, MAX_NODES, MAX_PIPES, MAX_SOURCES, MAX_YEARS

STEADY, PLUG_FLOW, WALL, SOIL = PIPE_MODELS = ("steady", "plug flow", "wall", "soil")
_ONLY_SOURCE = "source"  # the name of the source in a `[source]` section


class SteelHydraulics(Hydraulics):
    """The section `[hydraulics]` of a heat network. Its default roughness, 0.1 mm, is for steel pipes."""

    roughness: Roughness = 1e-4


class DistrictSimulation(Section):
    """The section `[simulation]` of a heat network.

    Attributes
    ----------
    duration
        The simulated time, in s.
    years
        In a cold network, the number of simulated years of 365 days, instead of `duration`. A year of loads repeats.
    step
        The time step, in s.
    pipe_model
        Which thermal capacities are included: none ("steady"), that of the water ("plug flow"), also those of the
        pipe wall and the insulation ("wall"), or also that of the soil ("soil").
    initial_temperature
        The temperature of all pipes at the start, in °C. Without it, the run starts in steady state.
    """

    alternatives = (("duration", "years"),)

    duration: Annotated[float, Quantity(units.RUNNING_TIME, 1, 1e10)] | None = None
    years: Annotated[int, Count(1, MAX_YEARS)] | None = None
    step: Annotated[float, Quantity(units.TIME_STEP, 0.01, 86400)] | None = None
    pipe_model: Annotated[str, Choice(PIPE_MODELS, {"plug": PLUG_FLOW})] = WALL
    initial_temperature: Temperature | None = None


class Surroundings(SectionWithSeries):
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


class District(Section):
    """A heat network: one or more sources, supply and return pipes that may form rings, and consumers.

    It may heat or cool. It is a cold network if a consumer has a heat pump or a source has a borefield.

    Get a network from `load`, `read_network` or `example`, or create one from the sections of a project file, given as
    dictionaries. Pass it to `simulate` or `size_pipes`, and a cold network also to `size`.

    A plain number is in SI units, with temperatures in °C; a text such as "700 kW" carries its own unit. Loads, flows
    and most temperatures may also be a pandas Series, indexed by seconds or by dates.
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
        The duration (s), the time step (s) and the pipe model (default "wall"). A cold network has `years`
        (default 20), and steps of 1 h by default.
    source : dict, optional
        The source's node (default "plant") and its supply temperature (°C) or heating curve. In a cold
        network, it has a `borefield` instead, which is a `Plant`.
    sources : list of dict, optional
        Several sources, in place of `source`. One holds the pressure, and each other has a mass flow (kg/s) or a
        load (W).
    surroundings : dict, optional
        The temperature (°C) around the pipes, and the soil in which they are buried.
    pipe : dict, optional
        The values that all pipes share, such as the insulation's conductivity (W/(m K)).
    consumer : dict, optional
        The values that all consumers share, such as the return temperature (°C).
    pipes : list of dict, optional
        The pipes, each with the nodes `from` and `to`, a length (m) and a size. They may form rings, and be `closed`.
    consumers : list of dict, optional
        The consumers, each with a node and a `load` (W), a `cooling_load` (W) or a `mass_flow` (kg/s). In a cold
        network, each has a heat pump.
    nodes : list of dict, optional
        The positions of the nodes, each with a name and x and y (m). Only drawings and maps use them.
    map : dict, optional
        The coordinate system and the origin that place those positions on the map.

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

    alternatives = (("source", "sources"),)

    name: Title = ""
    fluid: Fluid | None = None
    hydraulics: SteelHydraulics = SteelHydraulics()
    simulation: DistrictSimulation = DistrictSimulation()
    source: Source = Source()
    sources: tuple[ListedSource, ...] = Field((), max_length=MAX_SOURCES)
    surroundings: Surroundings = Surroundings()
    pipe: PipeDefaults = PipeDefaults()
    consumer: ConsumerDefaults = ConsumerDefaults()
    pipes: tuple[InsulatedPipe, ...] = Field((), max_length=MAX_PIPES)
    consumers: tuple[Consumer, ...] = Field((), max_length=MAX_CONSUMERS)
    nodes: tuple[Node, ...] = Field((), max_length=MAX_NODES)
    map: NetworkMap = NetworkMap()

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
        has_new_fluid = isinstance(changes, Mapping) and any(str(key).split(".")[0] == "fluid" for key in changes)
        return self.from_data(changed(self._without_fluids_of_borefields() if has_new_fluid else self, changes))

    def _without_fluids_of_borefields(self) -> Self:
        """Return the network with borefields that do not repeat its fluid, so that they follow a change of it."""

        def without_fluid(source: Source) -> Source:
            if source.borefield is None:
                return source
            return source.model_copy(update={"borefield": source.borefield.replace({"fluid": None})})

        if self.sources:
            return self.model_copy(update={"sources": tuple(map(without_fluid, self.sources))})
        return self.model_copy(update={"source": without_fluid(self.source)}) if self.source.borefield else self

    def check(self) -> None:
        nodes = {self._sources[0].node, *(link.far for link in self._links)}  # finding the links checks the pipes
        check_unique(consumer_names(self), "consumers")
        connected = [(f"sources.{source.name}", source.node) for source in self._sources]
        for name, consumer in zip(consumer_names(self), self.consumers, strict=True):
            connected.append((f"consumers.{name}", consumer.node))
        for key, node in connected:
            if node not in nodes:
                raise InputError(f"{key}: no pipe connects the node {quoted(node)}; {suggestion(node, sorted(nodes))}")
        for number, source in enumerate(self._sources):
            _check_fluid(f"{source_key(self, number)}.borefield", source.borefield, self.fluid)
        for label, values in zip(self._pipe_labels, self._pipe_values, strict=True):
            _check_diameters(label, values)
        check_positions(self.nodes, self.map)

    @cached_property
    def _pipe_labels(self) -> list[str]:
        return [pipe.label for pipe in self.pipes]

    @cached_property
    def _pipe_values(self) -> list[dict[str, Any]]:
        return [pipe.with_defaults(self.pipe) for pipe in self.pipes]

    @cached_property
    def _links(self) -> list[Link]:
        return ordered_links(self.pipes, self._sources[0].node)

    @cached_property
    def _sources(self) -> list[ListedSource]:
        if not self.sources:
            return [ListedSource.model_construct(name=_ONLY_SOURCE, **self.source.given())]
        has_shares = self.consumer.share is not None or any(each.share is not None for each in self.consumers)
        return in_working_order(self.sources, has_shares=has_shares)


def sources_of(district: District) -> list[ListedSource]:
    """Return all sources, whether they are given as `source` or as `sources`. The first one holds the pressure."""
    return district._sources


def source_names(district: District) -> list[str]:
    """Return the name of each source, in the order of `sources_of`."""
    return [str(source.name) for source in district._sources]


def source_key(district: District, number: int = 0) -> str:
    """Return the dotted key of a source for a message, such as "sources.North". They count as in `sources_of`."""
    return f"sources.{district._sources[number].name}" if district.sources else "source"


def links_of(district: District) -> list[Link]:
    """Return the pipes in the order of `ordered_links`, as seen from the source that holds the pressure."""
    return district._links


def pipe_labels(district: District) -> Sequence[str]:
    """Return the name by which results and messages refer to each pipe."""
    return district._pipe_labels


def pipe_values(district: District) -> Sequence[Mapping[str, Any]]:
    """Return each pipe's own and shared values, with the diameters that follow from them."""
    return district._pipe_values


def consumer_values(district: District) -> list[dict[str, Any]]:
    """Return each consumer's own values together with the shared values that apply to it."""
    inherited: dict[tuple[str, ...], dict[str, Any]] = {}  # without a heat pump, it depends only on the own keys
    values = []
    for consumer in district.consumers:
        own = consumer.given()
        if (keys := tuple(own)) not in inherited:
            inherited[keys] = consumer.inherited(district.consumer)
        values.append(consumer.with_defaults(district.consumer) if "heat_pump" in own else inherited[keys] | own)
    return values


def consumer_names(district: District) -> list[str]:
    """Return the name of each consumer. One without a name is called C1, C2 and so on, by its place in the list."""
    return [consumer.name or f"C{number + 1}" for number, consumer in enumerate(district.consumers)]


def has_constant_inputs(district: District) -> bool:
    """Tell whether no input of a heat or cooling network changes with time."""
    sections = [*district._sources, district.surroundings, district.consumer, *district.consumers]
    has_series = any(Signal in map(type, vars(section).values()) for section in sections)
    return not has_series and not district.surroundings.yearly_amplitude


def _check_fluid(key: str, borefield: Plant | None, fluid: Fluid | None) -> None:
    """Refuse a borefield that names another fluid than the network."""
    if borefield is None or borefield.fluid is None or borefield.fluid == fluid:
        return
    of_network = "the network names no fluid" if fluid is None else f"the network's fluid is {fluid}"
    raise InputError(
        f"{key}.fluid is {borefield.fluid}, but {of_network}. The same fluid flows through both, so give it in the "
        "network's section [fluid], and remove it from the borefield."
    )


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
