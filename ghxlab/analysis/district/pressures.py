"""The flows, pressures and travel times of a district at given instants, and what they say about its pipes."""

import numpy as np

from ghxlab.analysis.district.pipe_arrays import PipeArrays
from ghxlab.analysis.district.schedule import Schedule
from ghxlab.analysis.fluids.property_table import PropertyTable
from ghxlab.analysis.hydraulics.roughness import check_roughness
from ghxlab.analysis.results.collector import Results
from ghxlab.arrays import FloatArray, floats, ratio
from ghxlab.errors import quoted
from ghxlab.physics.hydraulics.flow_table import between
from ghxlab.physics.hydraulics.friction import LAWS, darcy_factor
from ghxlab.physics.hydraulics.pressure_losses import GRAVITY, boiling_pressure, cross_section

HIGHEST_PRESSURE, _STEEP = 25e5, 300.0  # Pa, the rating of usual pipes; Pa/m
# Assumed: well above the 100 to 200 Pa/m and the 2.5 m/s for which networks are usually designed.
_EXCESSIVE_GRADIENT, _EXCESSIVE_VELOCITY = 500.0, 3.0
_NAMED_PIPES = 6


class Pressures:
    def __init__(self, pipes: PipeArrays, schedule: Schedule, properties: PropertyTable, results: Results) -> None:
        self._pipes, self._properties, district = pipes, properties, pipes.district
        self._hydraulics, self._source = district.hydraulics, district.source
        self._roughness = pipes.column("roughness", district.hydraulics.roughness)
        is_own = ~np.isnan(pipes.column("roughness"))
        if "roughness" not in district.hydraulics.given() and not is_own.all():
            results.assume("Where no roughness is given, it is 0.1 mm, that of steel pipe in use.")
        results.flag(
            "roughness_ignored", LAWS[district.hydraulics.friction].smooth_only, "This friction law is for smooth pipe."
        )
        keys = np.where(is_own, [f"pipes.{label}.roughness" for label in pipes.labels], "hydraulics.roughness")
        check_roughness(self._roughness / pipes.inner, keys, [f"the pipe {quoted(label)}" for label in pipes.labels])
        self._needs = floats([each.get("pressure_difference", 0.0) for each in schedule.consumers])
        self._rises = floats(
            [each.get("height", self._source.height) - self._source.height for each in schedule.consumers]
        )
        self._has_length = pipes.length > 0  # one without only joins two nodes
        self._zeta = pipes.column("zeta", 0.0) / 2
        self.steepest, self.fastest = np.zeros((2, len(pipes.length)))
        self.highest_need = np.full(len(self._needs), -np.inf)

    def at(self, flows: FloatArray, temperatures: FloatArray) -> dict[str, FloatArray]:
        """From the consumers' flows [time, consumer] and the temperatures [time, side, node]."""
        pipes, properties, node = self._pipes, self._properties, self._pipes.consumer_node
        carried, area = pipes.carried(flows), cross_section(pipes.inner)
        located = properties.locate((temperatures[:, :, 1:] + temperatures[:, :, pipes.parent]) / 2)
        density, viscosity = between(properties.density, *located), between(properties.viscosity, *located)
        flux = (carried / area)[:, None]
        law, transition = self._hydraulics.friction, self._hydraulics.transition
        factor = darcy_factor(np.abs(flux) * pipes.inner / viscosity, self._roughness / pipes.inner, law, transition)
        dynamic = flux * np.abs(flux) / (2 * density)
        gradient = factor / pipes.inner * dynamic
        steepest, fastest = np.abs(gradient).max(axis=1), np.abs(flux[:, 0]) / density.min(axis=1)
        self.steepest = np.maximum(self.steepest, steepest.max(axis=0))
        self.fastest = np.maximum(self.fastest, fastest.max(axis=0))
        losses = gradient * pipes.length + self._zeta * dynamic
        out, back = pipes.along_paths(losses[:, 0]), pipes.along_paths(losses[:, 1])
        columns = np.zeros((len(flows), 2, 1))
        if self._rises.any():
            # The weight of the water above the source, in supply and return.
            means = (temperatures[:, :, node] + temperatures[:, :, :1]) / 2
            columns = GRAVITY * self._rises * between(properties.density, *properties.locate(means))
        on_the_way = out[:, node] + back[:, node] + columns[:, 0] - columns[:, 1]
        needs = np.where(flows != 0, on_the_way + self._needs, -np.inf)
        self.highest_need = np.maximum(self.highest_need, needs.max(axis=0))
        drop = np.where(flows.min(axis=1) < 0, on_the_way[:, 0], np.maximum(needs.max(axis=1), 0))
        stays = ratio(density[:, 0] * area * pipes.length, np.abs(carried), np.nan)
        returning = between(properties.density, *properties.locate(temperatures[:, 1, 0]))
        found = {
            "pressure_drop": drop,
            "hydraulic_power": drop * flows.sum(axis=1) / returning,
            "pressure_difference": drop[:, None] - on_the_way,
            "travel_time": pipes.along_paths(stays)[:, node],
            "node_pressure_difference": drop[:, None] - out - back,
            "steepest": steepest[:, self._has_length].max(axis=1, initial=0),
            "fastest": fastest[:, self._has_length].max(axis=1, initial=0),
        }
        if (base := self._source.return_pressure) is not None:
            at_consumers = base + np.stack([drop[:, None] - out[:, node], back[:, node]], axis=1) - columns
            found["highest_pressure"] = np.maximum(at_consumers.max(axis=(1, 2)), base + drop)
            found["lowest_pressure"] = np.minimum(at_consumers.min(axis=(1, 2)), base)
            spare = (at_consumers - boiling_pressure(temperatures[:, :, node])).min(axis=(1, 2))
            at_source = np.stack([base + drop, np.full_like(drop, base)], axis=1)
            found["above_boiling"] = np.minimum(
                spare, (at_source - boiling_pressure(temperatures[:, :, 0])).min(axis=1)
            )
        return found

    def check(self, series: dict[str, FloatArray], results: Results) -> None:
        highest = series.get("highest_pressure", series["pressure_drop"])
        steep = [pipe for pipe in np.argsort(-self.steepest * self._pipes.length) if self.steepest[pipe] > _STEEP]
        listed = ", ".join(
            f"{self._pipes.labels[pipe]} ({self.steepest[pipe]:.0f} Pa/m)" for pipe in steep[:_NAMED_PIPES]
        )
        advice = f"Enlarge the pipes {listed}." if steep else "Enlarge the longest pipes, or add pumps along the way."
        template = f"The network needs {highest.max() / 1e5:.3g} bar, and usual pipes are rated for 25. {{advice}}"
        results.flag("high_pressure", highest > HIGHEST_PRESSURE, template, advice=advice)
        limits = (
            ("high_gradient", "pressure gradient", series.pop("steepest"), self.steepest, _EXCESSIVE_GRADIENT, "Pa/m"),
            ("high_velocity", "velocity", series.pop("fastest"), self.fastest, _EXCESSIVE_VELOCITY, "m/s"),
        )
        for code, quantity, over_time, by_pipe, limit, unit in limits:
            template = (
                f"The {quantity} is above {limit:g} {unit} in {{pipes}}. Choose a larger size, or lower the flow."
            )
            results.flag(code, over_time > limit, template, pipes=self._named(by_pipe, limit, unit))
        if "lowest_pressure" in series:
            template = "At a high consumer the pressure falls below that of the air; raise source.return_pressure."
            results.flag("pressure_range", series["lowest_pressure"] < 0, template)
            spare = series.pop("above_boiling")
            template = (
                "The pressure is too low to keep water this hot from boiling; "
                f"raise source.return_pressure by more than {-spare.min() / 1e5:.2g} bar."
            )
            results.flag("pressure_range", (spare < 0) & (series["lowest_pressure"] >= 0), template)

    def _named(self, values: FloatArray, limit: float, unit: str) -> str:
        """The pipes whose values are above the limit, the worst first."""
        above = [pipe for pipe in np.argsort(-values) if values[pipe] > limit and self._has_length[pipe]]
        digits = 0 if limit >= 100 else 2
        named = [
            f"{quoted(self._pipes.labels[pipe])} ({values[pipe]:,.{digits}f} {unit})" for pipe in above[:_NAMED_PIPES]
        ]
        others = f" and {len(above) - len(named)} more" if len(above) > len(named) else ""
        return ("the pipe " if len(above) == 1 else "the pipes ") + ", ".join(named) + others
