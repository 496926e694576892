"""The pressures and the pumps of a district at given instants, and the findings on its pipes and pressures."""

import numpy as np

from ghxlab.analysis.district.network_flows import NetworkFlows
from ghxlab.analysis.district.pipe_arrays import PipeArrays
from ghxlab.analysis.district.pipe_hydraulics import PipeHydraulics
from ghxlab.analysis.fluids.property_table import PropertyTable
from ghxlab.analysis.results.collector import Results
from ghxlab.arrays import FloatArray, Floats, floats
from ghxlab.errors import MAX_NAMED_ITEMS, named_items, quoted
from ghxlab.model.district.district import District, source_key, source_names, sources_of
from ghxlab.model.schema.units import significant
from ghxlab.physics.hydraulics.flow_table import between
from ghxlab.physics.hydraulics.pressure_losses import GRAVITY, boiling_pressure
from ghxlab.physics.pipes.pipe_pairs import RETURN, SUPPLY

_RATED_PRESSURE = 25e5  # Pa, of common pipes
_STEEP_GRADIENT = 300.0  # Pa/m; if the pressure is above the rating, pipes steeper than this are named
# These two are assumed, and lie well above the 100 to 200 Pa/m and the 2.5 m/s for which networks are usually designed.
_EXCESSIVE_GRADIENT = 500.0  # Pa/m
_EXCESSIVE_VELOCITY = 3.0  # m/s
_ROUNDING = 1e-12  # a share


class NetworkPressures:
    """Computes the pressures of a district from its flows and temperatures, and keeps the extremes that it has seen.

    The first source's pump gives exactly the pressure difference that the index consumer needs, which is the consumer
    with the highest pressure drop. The valves of the other consumers throttle the rest. The pump of each other source
    lifts its flow against the pressure difference that this leaves at its node.

    Attributes
    ----------
    highest_gradient : the pressure gradient from friction, in Pa/m, as [pipe].
    highest_velocity : in m/s, as [pipe].
    highest_required_pressure : the pressure difference that each consumer needs at the first source, in Pa, as
        [consumer]. It is minus infinity for a consumer that never has a flow.
    """

    def __init__(
        self,
        pipes: PipeArrays,
        properties: PropertyTable,
        results: Results,
        *,
        network: NetworkFlows | None = None,
        counts_pumps: bool = True,
    ) -> None:
        district = pipes.district
        sources = sources_of(district)
        self._pipes = pipes
        self._properties = properties
        self._results = results
        self._hydraulics = PipeHydraulics(pipes, network or NetworkFlows(pipes), properties, results)
        self._return_pressure = sources[0].return_pressure
        self._efficiencies = _pump_efficiencies(district, results) if counts_pumps else None
        self._counts_pumps = counts_pumps  # a cold network counts its circulators itself
        self._consumer_drops = _consumer_values(district, "pressure_difference", 0.0)  # Pa
        # The stations are the places that have a height: the consumers, and then the sources.
        self._station_node = np.append(pipes.consumer_node, pipes.source_node)
        level = sources[0].height
        source_heights = [source.given().get("height", level) for source in sources]
        self._heights = np.append(_consumer_values(district, "height", level), source_heights) - level  # m
        self._has_length = pipes.length > 0  # a pipe without a length only joins two nodes
        self.highest_gradient = np.zeros(len(pipes.length))
        self.highest_velocity = np.zeros(len(pipes.length))
        self.highest_required_pressure = np.full(len(pipes.consumer_node), -np.inf)

    def at(
        self,
        flows: FloatArray,
        temperatures: FloatArray,
        fed_flows: FloatArray | None = None,
        *,
        source_difference: Floats | None = None,
        circulations: FloatArray | None = None,
        pipe_flows: FloatArray | None = None,
    ) -> dict[str, FloatArray]:
        """Return the hydraulic series at some instants, each with the time as its first axis.

        `flows` are the consumers' mass flows in kg/s, as [time, consumer]. `fed_flows` are those of all sources but the
        first, which supplies the rest. `temperatures` are in °C, as [time, side, node], where the side is supply or
        return. A `source_difference`, in Pa, is held at the first source in place of what the index consumer needs.
        `circulations` speed up the solution: they estimate what the rings add to the `tree_flows`, [time, side, pipe].
        `pipe_flows`, as [time, pipe], take the place of that solution on both sides.

        The series are result variables, and three more for `check`.
        """
        pipes = self._pipes
        consumers = slice(len(pipes.consumer_node))
        sources = slice(consumers.stop, None)
        source_flows = np.zeros((len(flows), len(pipes.source_node)))
        if fed_flows is not None:
            source_flows[:, 1:] = fed_flows
        total = flows.sum(axis=1)
        rest = total - source_flows.sum(axis=1)
        source_flows[:, 0] = np.where(np.abs(rest) > _ROUNDING * np.abs(total), rest, 0)
        fed = pipes.at_nodes(source_flows, pipes.source_node)
        withdrawals = pipes.at_nodes(flows, pipes.consumer_node) - fed
        series, solved = self._hydraulics.at(withdrawals, fed, temperatures, circulations, pipe_flows)
        self.highest_gradient = np.maximum(self.highest_gradient, solved.highest_by_pipe[0])
        self.highest_velocity = np.maximum(self.highest_velocity, solved.highest_by_pipe[1])
        series["gradient_of_steepest_pipe"], series["velocity_of_fastest_pipe"] = solved.highest_by_time

        drops = solved.to_node
        both_drops = drops[:, SUPPLY] + drops[:, RETURN]
        static = self._static_pressures(temperatures)
        path_drops = both_drops.take(self._station_node, axis=1) + (static[:, SUPPLY] - static[:, RETURN])
        required = np.where(flows != 0, path_drops[:, consumers] + self._consumer_drops, -np.inf)
        self.highest_required_pressure = np.fmax(self.highest_required_pressure, required.max(axis=0))
        if source_difference is None:
            is_reversed = flows.min(axis=1) < 0  # possible only with a single consumer
            at_source = np.where(is_reversed, path_drops[:, 0], np.fmax.reduce(required, axis=1, initial=0))
        else:
            at_source = np.full(len(flows), source_difference)

        differences = at_source[:, None] - path_drops
        held = self._return_pressure or 0.0
        series |= {
            "pressure_drop": at_source,
            "pressure_difference": differences[:, consumers],
            "source_pressure_difference": differences[:, sources],
            "node_pressure_difference": at_source[:, None] - both_drops,
            "node_supply_pressure": (held + at_source[:, None]) - drops[:, SUPPLY],
            "node_return_pressure": held + drops[:, RETURN],
        }
        if self._counts_pumps:
            series |= self._pump_powers(source_flows, differences[:, sources], temperatures)
        if self._return_pressure is not None:
            series |= self._extreme_pressures(series, static, temperatures)
        return series

    def _pump_powers(
        self, flows: FloatArray, differences: FloatArray, temperatures: FloatArray
    ) -> dict[str, FloatArray]:
        """Return the power of all pumps together, from the flows and pressure differences as [time, source]."""
        at_pumps = self._properties.locate(temperatures[:, RETURN, self._pipes.source_node])
        powers = np.nan_to_num(differences) * flows / between(self._properties.density, *at_pumps)
        for number in np.flatnonzero((powers[:, 1:] < 0).any(axis=0)) + 1:
            self._results.assume(
                f"At times, the return pressure at the source {quoted(source_names(self._pipes.district)[number])} is "
                "above the supply pressure. A valve then throttles its flow, and its pump needs no power."
            )
        powers[:, 1:] = np.maximum(powers[:, 1:], 0)
        series = {"hydraulic_power": powers.sum(axis=1)}
        if self._efficiencies is not None:
            series["pump_power"] = (powers / self._efficiencies).sum(axis=1)
        return series

    def _extreme_pressures(
        self, series: dict[str, FloatArray], static: FloatArray, temperatures: FloatArray
    ) -> dict[str, FloatArray]:
        """Return the extremes of the gauge pressures at all consumers and sources that are not cut off."""
        nodes = self._station_node
        sides = [series["node_supply_pressure"][:, nodes], series["node_return_pressure"][:, nodes]]
        gauge = np.stack(sides, axis=1) - static
        return {
            "highest_pressure": np.nanmax(gauge, axis=(1, 2)),
            "lowest_pressure": np.nanmin(gauge, axis=(1, 2)),
            "boiling_margin": np.nanmin(gauge - boiling_pressure(temperatures[:, :, nodes]), axis=(1, 2)),
        }

    def check(self, series: dict[str, FloatArray], timed_results: Results) -> None:
        """Flag excessive pressures, gradients and velocities, and remove the series that serve only these checks."""
        largest_difference = np.nanmax(series["source_pressure_difference"], axis=1)
        self._check_pressure_rating(series.get("highest_pressure", largest_difference), timed_results)
        timed_results.flag(
            "high_gradient",
            series.pop("gradient_of_steepest_pipe") > _EXCESSIVE_GRADIENT,
            f"The pressure gradient is above {_EXCESSIVE_GRADIENT:g} Pa/m in {{pipes}}. "
            "Choose a larger size, or lower the flow.",
            pipes=self._pipes_above(_EXCESSIVE_GRADIENT, self.highest_gradient, "{:,.0f} Pa/m"),
        )
        timed_results.flag(
            "high_velocity",
            series.pop("velocity_of_fastest_pipe") > _EXCESSIVE_VELOCITY,
            f"The velocity is above {_EXCESSIVE_VELOCITY:g} m/s in {{pipes}}. Choose a larger size, or lower the flow.",
            pipes=self._pipes_above(_EXCESSIVE_VELOCITY, self.highest_velocity, "{:,.2f} m/s"),
        )
        if "lowest_pressure" in series:
            key = f"{source_key(self._pipes.district)}.return_pressure"
            place = (
                "a consumer high above the source" if len(self._pipes.source_node) == 1 else "a consumer or a source"
            )
            timed_results.flag(
                "pressure_range",
                series["lowest_pressure"] < 0,
                f"At {place}, the pressure falls below atmospheric pressure. "
                f"Raise {{key}} by more than {-series['lowest_pressure'].min() / 1e5:.2g} bar.",
                key=key,
            )
            boiling_margin = series.pop("boiling_margin")
            timed_results.flag(
                "pressure_range",
                (boiling_margin < 0) & (series["lowest_pressure"] >= 0),
                "The pressure is too low to keep the hot water from boiling. "
                f"Raise {{key}} by more than {-boiling_margin.min() / 1e5:.2g} bar.",
                key=key,
            )

    def _static_pressures(self, temperatures: FloatArray) -> FloatArray:
        """Return the weight of the water from the first source up to each station, in Pa: [time, side, station]."""
        if not self._heights.any():
            return np.zeros((len(temperatures), 2, 1))
        mean_temperatures = (temperatures[:, :, self._station_node] + temperatures[:, :, :1]) / 2
        return GRAVITY * self._heights * between(self._properties.density, *self._properties.locate(mean_temperatures))

    def _check_pressure_rating(self, pressure: FloatArray, timed_results: Results) -> None:
        gradients = self.highest_gradient
        by_falling_drop = np.argsort(-gradients * self._pipes.length)
        steep = by_falling_drop[gradients[by_falling_drop] > _STEEP_GRADIENT][:MAX_NAMED_ITEMS].tolist()
        listed = ", ".join(f"{self._pipes.labels[pipe]} ({gradients[pipe]:.0f} Pa/m)" for pipe in steep)
        timed_results.flag(
            "high_pressure",
            pressure > _RATED_PRESSURE,
            f"The network needs a pressure of {significant(pressure.max() / 1e5, 3)} bar, but common pipes are rated "
            f"for {_RATED_PRESSURE / 1e5:g} bar. {{advice}}",
            advice=f"Enlarge the pipes {listed}."
            if steep
            else "Enlarge the longest pipes, or add pumps along the way.",
        )

    def _pipes_above(self, limit: float, values: FloatArray, value_format: str) -> str:
        """Return a phrase that names the pipes whose values are above the limit, the worst first."""
        worst_first = np.argsort(-values)
        above = worst_first[((values > limit) & self._has_length)[worst_first]]
        names = [f"{quoted(self._pipes.labels[pipe])} ({value_format.format(values[pipe])})" for pipe in above]
        return named_items("pipe", names)


def _consumer_values(district: District, key: str, default: float) -> FloatArray:
    """Return each consumer's value of a key that has no alternative: its own, the shared one, or else the default."""
    shared = district.consumer.given().get(key, default)
    return floats([shared if (own := getattr(each, key)) is None else own for each in district.consumers])


def _pump_efficiencies(district: District, results: Results) -> FloatArray | None:
    """Return the efficiency of each source's pump, or None if no source has one."""
    given = [source.pump_efficiency for source in sources_of(district)]
    lowest = min((each for each in given if each is not None), default=None)
    if lowest is None:
        return None
    for name, efficiency in zip(source_names(district), given, strict=True):
        if efficiency is None:
            results.assume(
                f"The source {quoted(name)} has no pump_efficiency, so its pump is counted with the lowest one of the "
                f"other sources, {100 * lowest:.3g} %."
            )
    return floats([each or lowest for each in given])
