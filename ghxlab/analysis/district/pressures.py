"""The pressures and travel times in a district at given instants, and the findings on its pipes and pressures."""

import numpy as np

from ghxlab.analysis.district.pipe_arrays import PipeArrays
from ghxlab.analysis.district.schedule import Schedule
from ghxlab.analysis.fluids.property_table import PropertyTable
from ghxlab.analysis.hydraulics.roughness import check_roughness
from ghxlab.analysis.results.collector import Results
from ghxlab.arrays import FloatArray, ratio
from ghxlab.errors import MAX_NAMED_ITEMS, named_items, quoted
from ghxlab.model.schema.units import significant
from ghxlab.physics.hydraulics.flow_table import between
from ghxlab.physics.hydraulics.friction import LAWS, darcy_factor
from ghxlab.physics.hydraulics.pressure_losses import GRAVITY, boiling_pressure, cross_section
from ghxlab.physics.pipes.pipe_pairs import RETURN, SUPPLY

_RATED_PRESSURE = 25e5  # Pa, of common pipes
_STEEP_GRADIENT = 300.0  # Pa/m; if the pressure is above the rating, pipes steeper than this are named
# These two are assumed, and lie well above the 100 to 200 Pa/m and the 2.5 m/s for which networks are usually designed.
_EXCESSIVE_GRADIENT = 500.0  # Pa/m
_EXCESSIVE_VELOCITY = 3.0  # m/s


class NetworkPressures:
    """Computes the pressures of a district from its flows and temperatures, and keeps the extremes that it has seen.

    The source's pump gives exactly the pressure difference that the index consumer needs, which is the consumer with
    the highest pressure drop. The valves of the other consumers throttle the rest.

    Attributes
    ----------
    highest_gradient : the pressure gradient from friction, in Pa/m, as [pipe].
    highest_velocity : in m/s, as [pipe].
    highest_required_pressure : the pressure difference that each consumer needs at the source, in Pa, as [consumer].
    """

    def __init__(self, pipes: PipeArrays, schedule: Schedule, properties: PropertyTable, results: Results) -> None:
        self._pipes = pipes
        self._properties = properties
        self._hydraulics = hydraulics = pipes.district.hydraulics
        self._source = source = pipes.district.source
        self._relative_roughness = pipes.column("roughness", hydraulics.roughness) / pipes.inner_diameter
        has_own_roughness = ~np.isnan(pipes.column("roughness"))
        if "roughness" not in hydraulics.given() and not has_own_roughness.all():
            results.assume("Where no roughness is given, it is 0.1 mm, which is typical of steel pipe in service.")
        results.flag(
            "roughness_ignored",
            LAWS[hydraulics.friction].smooth_only,
            "The friction law in hydraulics.friction is for smooth pipes, so the roughness has no effect. "
            'Set it to "colebrook" to include the roughness.',
        )
        keys = np.where(
            has_own_roughness, [f"pipes.{label}.roughness" for label in pipes.labels], "hydraulics.roughness"
        )
        check_roughness(self._relative_roughness, keys, [f"the pipe {quoted(label)}" for label in pipes.labels])
        self._consumer_drops = schedule.column("pressure_difference", 0.0)  # Pa
        self._heights = schedule.column("height", source.height) - source.height  # m
        self._has_length = pipes.length > 0  # a pipe without a length only joins two nodes
        self._zeta_per_side = pipes.column("zeta", 0.0) / 2
        self.highest_gradient = np.zeros(len(pipes.length))
        self.highest_velocity = np.zeros(len(pipes.length))
        self.highest_required_pressure = np.full(len(schedule.consumers), -np.inf)

    def at(self, flows: FloatArray, temperatures: FloatArray) -> dict[str, FloatArray]:
        """Return the hydraulic series at some instants, each with the time as its first axis.

        `flows` are the consumers' mass flows in kg/s, as [time, consumer]. `temperatures` are in °C, as [time, side,
        node], where the side is supply or return. The series are result variables, and three more for `check`.
        """
        pipes = self._pipes
        properties = self._properties
        nodes = pipes.consumer_node
        pipe_flows = pipes.pipe_flows(flows)
        area = cross_section(pipes.inner_diameter)

        # These arrays are [time, side, pipe]. Each pipe has the mean temperature of its two ends.
        in_properties = properties.locate((temperatures[:, :, 1:] + temperatures[:, :, pipes.near_node]) / 2)
        density = between(properties.density, *in_properties)
        viscosity = between(properties.viscosity, *in_properties)
        mass_flux = (pipe_flows / area)[:, None]
        reynolds = np.abs(mass_flux) * pipes.inner_diameter / viscosity
        friction = darcy_factor(
            reynolds, self._relative_roughness, self._hydraulics.friction, self._hydraulics.transition
        )
        dynamic_pressure = mass_flux * np.abs(mass_flux) / (2 * density)
        gradient = friction / pipes.inner_diameter * dynamic_pressure
        pipe_drops = gradient * pipes.length + self._zeta_per_side * dynamic_pressure

        steeper_side = np.abs(gradient).max(axis=1)
        faster_side = np.abs(mass_flux[:, 0]) / density.min(axis=1)
        self.highest_gradient = np.maximum(self.highest_gradient, steeper_side.max(axis=0))
        self.highest_velocity = np.maximum(self.highest_velocity, faster_side.max(axis=0))

        supply_drops = pipes.sum_from_source(pipe_drops[:, SUPPLY])
        return_drops = pipes.sum_from_source(pipe_drops[:, RETURN])
        static = self._static_pressures(temperatures)
        path_drops = supply_drops[:, nodes] + return_drops[:, nodes] + static[:, SUPPLY] - static[:, RETURN]
        required = np.where(flows != 0, path_drops + self._consumer_drops, -np.inf)
        self.highest_required_pressure = np.maximum(self.highest_required_pressure, required.max(axis=0))
        is_reversed = flows.min(axis=1) < 0  # possible only with a single consumer
        at_source = np.where(is_reversed, path_drops[:, 0], np.maximum(required.max(axis=1), 0))

        residence_times = ratio(density[:, SUPPLY] * area * pipes.length, np.abs(pipe_flows), np.nan)
        density_at_pump = between(properties.density, *properties.locate(temperatures[:, RETURN, 0]))
        series = {
            "pressure_drop": at_source,
            "hydraulic_power": at_source * flows.sum(axis=1) / density_at_pump,
            "pressure_difference": at_source[:, None] - path_drops,
            "travel_time": pipes.sum_from_source(residence_times)[:, nodes],
            "node_pressure_difference": at_source[:, None] - supply_drops - return_drops,
            "gradient_of_steepest_pipe": steeper_side[:, self._has_length].max(axis=1, initial=0),
            "velocity_of_fastest_pipe": faster_side[:, self._has_length].max(axis=1, initial=0),
        }
        if (return_pressure := self._source.return_pressure) is not None:
            # These are gauge pressures as [time, side, place], where the places are the consumers and then the source.
            above_return = np.stack([at_source[:, None] - supply_drops[:, nodes], return_drops[:, nodes]], axis=1)
            of_source = np.stack([return_pressure + at_source, np.full_like(at_source, return_pressure)], axis=1)
            gauge = np.concatenate([return_pressure + above_return - static, of_source[:, :, None]], axis=2)
            boiling = boiling_pressure(temperatures[:, :, np.append(nodes, 0)])
            series["highest_pressure"] = np.maximum(gauge[:, :, :-1].max(axis=(1, 2)), of_source[:, SUPPLY])
            series["lowest_pressure"] = np.minimum(gauge[:, :, :-1].min(axis=(1, 2)), of_source[:, RETURN])
            series["boiling_margin"] = (gauge - boiling).min(axis=(1, 2))
        return series

    def check(self, series: dict[str, FloatArray], timed_results: Results) -> None:
        """Flag excessive pressures, gradients and velocities, and remove the series that serve only these checks."""
        self._check_pressure_rating(series.get("highest_pressure", series["pressure_drop"]), timed_results)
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
            timed_results.flag(
                "pressure_range",
                series["lowest_pressure"] < 0,
                "At a consumer high above the source, the pressure falls below atmospheric pressure. "
                f"Raise source.return_pressure by more than {-series['lowest_pressure'].min() / 1e5:.2g} bar.",
            )
            boiling_margin = series.pop("boiling_margin")
            timed_results.flag(
                "pressure_range",
                (boiling_margin < 0) & (series["lowest_pressure"] >= 0),
                "The pressure is too low to keep the hot water from boiling. "
                f"Raise source.return_pressure by more than {-boiling_margin.min() / 1e5:.2g} bar.",
            )

    def _static_pressures(self, temperatures: FloatArray) -> FloatArray:
        """Return the weight of the water column from the source up to each consumer, in Pa: [time, side, consumer]."""
        if not self._heights.any():
            return np.zeros((len(temperatures), 2, 1))
        mean_temperatures = (temperatures[:, :, self._pipes.consumer_node] + temperatures[:, :, :1]) / 2
        return GRAVITY * self._heights * between(self._properties.density, *self._properties.locate(mean_temperatures))

    def _check_pressure_rating(self, pressure: FloatArray, timed_results: Results) -> None:
        gradients = self.highest_gradient
        by_falling_drop = np.argsort(-gradients * self._pipes.length)
        steep = [pipe for pipe in by_falling_drop if gradients[pipe] > _STEEP_GRADIENT][:MAX_NAMED_ITEMS]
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
        above = [pipe for pipe in np.argsort(-values) if values[pipe] > limit and self._has_length[pipe]]
        names = [f"{quoted(self._pipes.labels[pipe])} ({value_format.format(values[pipe])})" for pipe in above]
        return named_items("pipe", names)
