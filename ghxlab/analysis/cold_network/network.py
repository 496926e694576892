"""All inputs of a cold network that do not depend on the depth of its boreholes."""

from typing import NamedTuple

import numpy as np

from ghxlab.analysis.cold_network.buried_pipes import BuriedPipes
from ghxlab.analysis.cold_network.field_source import without_consumer
from ghxlab.analysis.cold_network.heat_pumps import HeatPumps
from ghxlab.analysis.cold_network.time_steps import Repeating, StepMeans, timeline_of
from ghxlab.analysis.district.input_checks import check_values_in_use
from ghxlab.analysis.district.pipe_arrays import PipeArrays
from ghxlab.analysis.fluids.property_table import PropertyTable
from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.results.progress import checkpoint
from ghxlab.analysis.steady.operating_point import needed
from ghxlab.arrays import FloatArray, IntArray, floats, ratio
from ghxlab.errors import require
from ghxlab.model.district.cold_network import borefields_of, check_cold_network, unused_borefield_keys
from ghxlab.model.district.district import SOIL, District, source_key, sources_of
from ghxlab.physics.hydraulics.flow_table import between
from ghxlab.size_limits import MAX_COLD_SOURCES

_VALUES_AT_ONCE = 400_000  # steps times pipes and consumers
_BLOCKS_IN_A_YEAR = (2, 4, 6, 12, 24, 73, 365, 1460, 8760)  # each divides the hours of a year


class ExpectedFlows(NamedTuple):
    """The flows in kg/s if the fluid stayed at one temperature. The passive flow is what the given ones leave over."""

    typical: FloatArray  # [consumer]; the mean, weighted with the size of the network's load
    typical_passive: float  # the same mean of the passive flow, without its sign
    passive_range: tuple[float, float]  # the lowest passive flow above 0, and the highest


class ColdNetwork:
    """A checked cold network.

    Attributes
    ----------
    results : the assumptions and findings on the inputs.
    has_pipes : whether the district has any pipe. If not, `pipes` holds one without a length that leads nowhere.
    plants : the borefield of each source that has one, by the number of the source.
    is_passive : whether the consumers' circulators drive the source's flow, because none is given, as [source].
    block_size : the number of steps that are solved together.
    """

    def __init__(self, district: District) -> None:
        check_cold_network(district)
        self.district = district
        self.results = results = Results(district)
        self.timeline = timeline = timeline_of(district, results)
        self.properties = PropertyTable(district.fluid, results)
        self.has_pipes = bool(district.pipes)
        self.pipes = pipes = PipeArrays(_as_simulated(district, results))
        means = StepMeans(timeline, results)
        self.heat_pumps = HeatPumps(pipes, timeline, means, self.properties, results)
        self.buried_pipes = BuriedPipes(pipes, timeline, means, self.properties, results)

        sources = sources_of(district)
        require(
            len(sources) <= MAX_COLD_SOURCES,
            f"A cold network may have at most {MAX_COLD_SOURCES} sources, but this one has {len(sources)}.",
        )
        self.plants = {
            number: without_consumer(plant, self.borefield_key(number))
            for number, plant in enumerate(borefields_of(district))
            if plant is not None
        }
        self.is_passive = np.array([each.mass_flow is None for each in sources])
        self._flows = [self._given_flow(number, means) for number in range(len(sources))]
        self._temperatures = [self._given_temperature(number, means) for number in range(len(sources))]

        check_values_in_use(district, means.start_dates, results)
        means.check_start()
        results.flag(
            "unused_input",
            bool(unused := unused_borefield_keys(district)),
            "These parts of a plant have no effect, because the network's consumers and its simulation take their "
            "place: {keys}.",
            keys=", ".join(unused),
        )
        self._check_sources()
        steps_at_once = _VALUES_AT_ONCE / (len(pipes.length) + len(pipes.consumer_node))
        sizes = [timeline.steps_per_year // blocks for blocks in _BLOCKS_IN_A_YEAR]
        self.block_size = next((size for size in sizes if size <= steps_at_once), sizes[-1])

    def borefield_key(self, number: int) -> str:
        """Return the dotted key of a source's borefield."""
        return f"{source_key(self.district, number)}.borefield"

    def blocks(self) -> list[IntArray]:
        """Return the steps of the simulation in blocks. Each year begins with a block of its own."""
        steps = np.arange(self.timeline.step_count)
        return [steps[first : first + self.block_size] for first in range(0, len(steps), self.block_size)]

    def given_flows(self, steps: IntArray) -> FloatArray:
        """Return the sources' own flows in kg/s, as [step, source]. They are 0 for a passive source."""
        return np.column_stack([each.at(steps) for each in self._flows])

    def given_temperatures(self, steps: IntArray) -> FloatArray:
        """Return the sources' supply temperatures in °C, as [step, source]. They are NaN for a borefield."""
        return np.column_stack([each.at(steps) for each in self._temperatures])

    def heat_capacity_and_density(self, temperature: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return the fluid's specific heat capacity in J/(kg K) and its density in kg/m³."""
        place = self.properties.locate(temperature)
        return between(self.properties.heat_capacity, *place), between(self.properties.density, *place)

    def expected_flows(self, temperature: float) -> ExpectedFlows:
        """Return the flows of the whole simulation if the fluid stayed at this temperature, in °C."""
        consumers = len(self.heat_pumps.each)
        sums, weight, lowest, highest = np.zeros(consumers + 1), 0.0, np.inf, 0.0
        period = max(self.heat_pumps.period, *(len(each.values) for each in self._flows))
        for steps in self.blocks():
            if steps[0] >= period:
                break
            checkpoint()
            inlet = np.full((len(steps), consumers), temperature)
            draw = self.heat_pumps.draw(
                self.heat_pumps.asked(steps), inlet, *self.heat_capacity_and_density(inlet[:, 0])
            )
            passive = np.abs(draw.flows.sum(axis=1) - self.given_flows(steps).sum(axis=1))
            weights = np.abs(draw.loads.sum(axis=1)) + 1e-9  # in case the loads always offset each other
            sums += weights @ np.column_stack([draw.flows, passive])
            weight += weights.sum()
            lowest, highest = min(lowest, passive.min(where=passive > 0, initial=np.inf)), max(highest, passive.max())
        *typical, typical_passive = ratio(sums, weight).tolist()
        return ExpectedFlows(floats(typical), typical_passive, (min(lowest, highest), highest))

    def given_flow_values(self, number: int) -> FloatArray:
        """Return all values of a source's own flow that are above 0, in kg/s."""
        values = self._flows[number].values
        return values[values > 0]

    def _given_flow(self, number: int, means: StepMeans) -> Repeating:
        source, key = sources_of(self.district)[number], source_key(self.district, number)
        require(
            number == 0 or source.load is None,
            "{key}.load cannot be used in a cold network, where the heat of a source follows from its temperature. "
            "Give its mass_flow instead.",
            key=key,
        )
        is_cut_off = self.pipes.is_cut_off[self.pipes.source_node[number]]
        return means.of(0.0 if is_cut_off else source.mass_flow or 0.0, f"{key}.mass_flow")

    def _given_temperature(self, number: int, means: StepMeans) -> Repeating:
        source, key = sources_of(self.district)[number], source_key(self.district, number)
        if source.supply_temperature is not None:
            return means.of(source.supply_temperature, f"{key}.supply_temperature")
        if not source.supply_curve:
            return Repeating(floats([np.nan]))
        key = f"{key}.outdoor_temperature"
        outdoor = means.of(needed(source.outdoor_temperature, key, "the supply_curve needs it"), key)
        rows = sorted((row.outdoor_temperature, row.supply_temperature) for row in source.supply_curve)
        return Repeating(floats(np.interp(outdoor.values, *floats(rows).T)))

    def _check_sources(self) -> None:
        """Flag the keys of a source that have no effect, or less than they have in a plant."""
        has_rated_drop = any(each.performance.heat_pump.knows("pressure_drop") for each in self.heat_pumps.each)
        for number, source in enumerate(sources_of(self.district)):
            key = source_key(self.district, number)
            self.results.flag(
                "unused_input",
                source.outdoor_temperature is not None and not source.supply_curve,
                "{key}.outdoor_temperature has no effect, because this source has no supply_curve.",
                key=key,
            )
            if (plant := source.borefield) is not None:
                misses_head_loss = plant.corrections.head_loss and (has_rated_drop or not plant.components)
                self.results.flag(
                    "unused_input",
                    plant.corrections.capacity or plant.corrections.power or misses_head_loss,
                    "{key}.borefield.corrections does not apply to the consumers' heat pumps. Give their ratings for "
                    "the network's fluid.",
                    key=key,
                )


def _as_simulated(district: District, results: Results) -> District:
    """Return the district with the pipe model that suits it, and with at least one pipe."""
    if not district.pipes:
        node = sources_of(district)[0].node
        stub = {"from": node, "to": "b" if node == "a" else "a", "length": 0, "size": "DN 1000", "resistance": 1}
        return district.replace({"pipes": [stub | {"roughness": 0}], "pipe": None, "nodes": None})
    site = district.surroundings
    has_soil = site.soil_conductivity is not None and site.soil_volumetric_heat_capacity is not None
    if has_soil and "pipe_model" not in district.simulation.given():
        results.assume('The soil around the pipes has thermal capacity (simulation.pipe_model "soil").')
        return district.replace({"simulation.pipe_model": SOIL})
    return district
