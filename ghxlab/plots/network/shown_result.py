"""The result of a heat network as its figures need it: by the items of its sketch, and at one time."""

import textwrap
from contextlib import suppress
from functools import cached_property, partial

import numpy as np
import pandas as pd
import xarray as xr

from ghxlab.analysis.district.pipe_arrays import PipeArrays
from ghxlab.analysis.district.routes import NetworkGraph, NetworkRoute
from ghxlab.analysis.simulation.timeline import Timeline
from ghxlab.arrays import FloatArray, floats
from ghxlab.errors import InputError, quoted, suggestion
from ghxlab.files.result_tables import shown, swept_dimensions, variable
from ghxlab.model.district.district import District
from ghxlab.model.results.findings import MODEL
from ghxlab.model.results.terms import capitalized
from ghxlab.model.schema.arguments import read_argument
from ghxlab.model.schema.fields import Quantity
from ghxlab.model.schema.units import RUNNING_TIME, significant
from ghxlab.plots.network.contents import Colouring, Contents
from ghxlab.plots.network.sketch import Sketch
from ghxlab.plots.readouts import labelled
from ghxlab.plots.style import safe_label

# What the pointer reads at each kind of item, as far as the result has it.
_READ_OUT = {
    "pipe": ("pipe_mass_flow", "pipe_velocity", "pipe_gradient"),
    "node": ("node_supply_temperature", "node_return_temperature", "node_pressure_difference"),
    "consumer": ("consumer_flow",),
    "source": ("source_flow", "source_power"),
}
_DIRECTED = ("pipe_mass_flow", "pipe_velocity")  # the arrows show their signs, and the colours their magnitudes
_MIXED = {"node_supply_temperature": 1, "node_return_temperature": -1}  # with the direction of their flow
_RARE = 0.05  # the share of all temperatures that may lie beyond each end of the colour scale
_SAMPLES = 100_000
_USUAL_COLOURS = ("node_supply_temperature", "supply_temperature")
_SECONDS_AS_STEPS = 3600  # steps per hour of a timeline that can date any second
_NO_FLOW = 1e-7  # of the highest flow at the same time
_HOUR, _DAY, _YEAR = 3600, 86400, 365 * 86400  # s


class ShownResult:
    """A result with the sketch of its network. It keeps what does not change with the time, so a redraw is quick.

    Attributes
    ----------
    times : in s. A result from which one time has been selected has that one.
    """

    def __init__(self, result: xr.Dataset) -> None:
        if any(result.sizes[dimension] > 1 for dimension in swept_dimensions(result)):
            raise InputError("A drawing shows one network, but a sweep has many. Select one with result.sel(...).")
        self.result = result = result.squeeze(swept_dimensions(result))
        district = _district_of(result)
        self.sketch = (
            Sketch.of_graph(NetworkGraph.of_result(result))
            if district is None
            else Sketch.of_pipes(PipeArrays(district))
        )
        self.graph = self.sketch.graph
        self.times = floats(np.atleast_1d(result["time"].values) if "time" in result.coords else [np.nan])
        self._scales: dict[str, tuple[FloatArray, str]] = {}
        # The place of each item in the result, or -1 if it has been selected away.
        self._places = {
            dimension: result.indexes[dimension].get_indexer(pd.Index(names))
            for dimension, names in self.graph.names.items()
            if dimension in result.indexes
        }

    @cached_property
    def colour_choices(self) -> list[str]:
        """The variables that can colour the drawing."""
        return [str(name) for name, values in self.result.data_vars.items() if self._dimension_of(values)]

    @property
    def usual_colour(self) -> str | None:
        return next((name for name in _USUAL_COLOURS if name in self.colour_choices), None)

    @cached_property
    def busiest_step(self) -> int:
        """The time step in which the consumers together draw the highest flow."""
        flows = self.result.get("consumer_flow", self.result.get("mass_flow"))
        if flows is None or "time" not in flows.dims:
            return 0
        return int(np.nansum(np.abs(flows.transpose("time", ...).values).reshape(len(self.times), -1), axis=1).argmax())

    def step_at(self, time: object) -> int:
        """Return the time step that is nearest to a time in s, or to a text such as "36 h". None is the busiest."""
        if time is None:
            return self.busiest_step
        seconds = read_argument(Quantity(RUNNING_TIME, -np.inf, np.inf), "time", time)
        # A result whose first time is the end of its first step also covers that step.
        step = np.ptp(self.times[:2])
        if not self.times.min() - step * (0 < self.times.min() <= step) - 1e-6 <= seconds <= self.times.max() + 1e-6:
            first, last = (RUNNING_TIME.describe(each) for each in (self.times.min(), self.times.max()))
            raise InputError(f"time = {quoted(time)}: the result covers only the times from {first} to {last}.")
        return int(np.abs(self.times - seconds).argmin())

    def time_in_words(self, step: int) -> str:
        """Return the time of a step, counted from the start of the simulation."""
        time = self.times[step]
        if self.sketch.is_cold and time > 0:  # it begins on 1 January, like a plant
            return Timeline(1, _SECONDS_AS_STEPS).date(round(time) - 1)
        return time_in_words(time, self.times.max()) if np.isfinite(time) else ""

    def usual_consumer(self, preferred: str) -> int | None:
        """Return the consumer that the variable `preferred` names, or else the farthest one that water reaches."""
        nodes, names = self.graph.consumer_node, self.graph.names["consumer"]
        distances = np.where(self.graph.is_cut_off[nodes], -1, self.graph.distances[nodes])
        name = self.result[preferred].item() if preferred in self.result else None
        if name in names and distances[names.index(name)] > 0:
            return names.index(name)
        return int(distances.argmax()) if distances.max(initial=-1) >= 0 else None

    def route_to(self, consumer: int | None) -> NetworkRoute:
        """Return the route from the first source to a consumer. Without one, it is only the source's node."""
        return self.graph.route_through([0] if consumer is None else [0, int(self.graph.consumer_node[consumer])])

    def values(self, name: str, step: int, units: str) -> tuple[FloatArray, str]:
        """Return a variable at one step, for each item of the sketch and in the unit that is shown, and that unit."""
        values = self.result[name]
        at_step, unit = shown(values.isel(time=step) if "time" in values.dims else values, units)
        return floats(np.append(at_step.values, np.nan)[self._places[str(at_step.dims[0])]]), unit

    def contents(self, colour: str | None, step: int, route: NetworkRoute | None, units: str) -> Contents:
        """Return what the drawing shows at one step. `colour` names a variable."""
        colouring = None if colour is None else self._colouring(colour, step, units)
        when = self.time_in_words(step)
        is_total = colour is not None and "time" not in self.result[colour].dims and len(self.times) > 1
        title = f"{'time of the arrows' if is_total else 'time'}: {when}" if when else ""
        return Contents(title, colouring, self._flows(step), route, partial(self._words, step, units))

    def _dimension_of(self, values: xr.DataArray) -> str | None:
        """Return the kind of item for which a variable has numbers, or None if it cannot colour the drawing."""
        dimensions = [str(each) for each in values.dims if each != "time"]
        fits = len(dimensions) == 1 and dimensions[0] in self._places and values.dtype.kind in "fiub"
        return dimensions[0] if fits else None

    def _colouring(self, name: str, step: int, units: str) -> Colouring:
        whole_run = variable(self.result, name)
        if (dimension := self._dimension_of(whole_run)) is None:
            raise InputError(
                f"{name} cannot colour the network, because it has no number for each pipe, node, consumer or source; "
                + suggestion(name, self.colour_choices)
            )
        is_temperature = whole_run.attrs.get("quantity") == "temperature"
        if name not in self._scales:
            self._scales[name] = _scale(
                np.abs(whole_run.values) if name in _DIRECTED else whole_run.values, is_temperature
            )
        limits, extend = self._scales[name]
        low, high = shown(xr.DataArray(limits, name=name, attrs=whole_run.attrs), units)[0].values
        if high - low <= 1e-6 * abs(high):  # one value, apart from rounding errors
            low, high = low - (0.01 * abs(low)), high + (0.01 * abs(high) or 1)
        values, unit = self.values(name, step, units)
        values = np.abs(values) if name in _DIRECTED else values
        label = textwrap.fill(safe_label(self._label(name, unit.replace(" ", "\N{NO-BREAK SPACE}")), 100), 42)
        ends = self._at_pipe_ends(name, values, step) if dimension == "node" else None
        return Colouring(dimension, values, (low, high), label, "plasma" if is_temperature else "viridis", extend, ends)

    def _at_pipe_ends(self, name: str, values: FloatArray, step: int) -> FloatArray:
        """Return the values of the nodes at the near and the far end of each pipe.

        A node in which flows mix has the temperature of the mixture. A pipe that leads into it is given that of the
        node from which its water comes.
        """
        graph = self.graph
        nodes = np.array([graph.near_node, graph.far_node])
        if name not in _MIXED or (flows := self._flows(step)) is None:
            return floats(values[nodes])
        flows = flows * _MIXED[name]
        upstream, downstream = np.where(flows > 0, nodes, nodes[::-1])
        others = graph.source_node if _MIXED[name] > 0 else graph.consumer_node
        inflows = np.bincount(np.concatenate([downstream[flows != 0], others]), minlength=graph.node_count)
        return floats(values[np.where((flows != 0) & (inflows[downstream] > 1), upstream, nodes)])

    def _label(self, name: str, unit: str) -> str:
        return variable_in_words(self.result[name]) + (f" ({unit})" if unit else "")

    def _flows(self, step: int) -> FloatArray | None:
        if "pipe_mass_flow" not in self.colour_choices:
            return None
        flows = np.nan_to_num(self.values("pipe_mass_flow", step, "SI")[0]) * self.graph.direction
        return floats(flows * (np.abs(flows) > _NO_FLOW * np.abs(flows).max()))

    def _words(self, step: int, units: str, dimension: str, number: int) -> list[str]:
        lines = []
        for name in (each for each in _READ_OUT[dimension] if each in self.colour_choices):
            values, unit = self.values(name, step, units)
            lines.append(
                labelled(self._label(name, unit), abs(values[number]) if name in _DIRECTED else values[number])
            )
        return lines


def has_pipes(result: xr.Dataset) -> bool:
    """Tell whether there is a network to draw. A cold network may have all its heat pumps at the source."""
    return result.sizes.get("pipe", 0) > 0


def _scale(values: FloatArray, may_cut: bool) -> tuple[FloatArray, str]:
    """Return the limits of a colour scale for all these values, and the ends at which it is cut short.

    Standing water takes the temperature of the soil. A scale that reached so far would give all other pipes one colour.
    """
    is_finite = np.isfinite(values)
    if not is_finite.any():
        return floats([0, 1]), "neither"
    values = values.ravel("K") if is_finite.all() else values[is_finite]
    extremes = floats([values.min(), values.max()])
    if not may_cut:
        return extremes, "neither"
    sample = values if len(values) <= _SAMPLES else np.random.default_rng(0).choice(values, _SAMPLES)
    usual = np.quantile(sample, [_RARE, 1 - _RARE])
    is_cut = np.abs(extremes - usual) > 2 * max(np.ptp(usual), 1.0)
    return np.where(is_cut, usual, extremes), ("neither", "min", "max", "both")[int(is_cut[0] + 2 * is_cut[1])]


def variable_in_words(values: xr.DataArray) -> str:
    """Return the description of a variable."""
    words = str(values.attrs.get("long_name", values.name))
    is_derived = values.attrs.get("variable", values.name) != values.name  # and has only inherited the description
    return str(values.name) if is_derived else capitalized(words)


def time_in_words(time: float, duration: float) -> str:
    """Return a time in s since the start, in the words that suit a simulation of this duration.

    >>> time_in_words(90, 600), time_in_words(36.25 * 3600, 7 * 86400), time_in_words(400 * 86400, 1e9)
    ('1.5 min', 'day 2, 12:15 (36.25 h)', 'year 2, day 36, 00:00 (9600 h)')
    """
    if duration <= 3 * _HOUR:
        return f"{significant(time / 60)} min"
    year, rest = divmod(round(time), _YEAR) if duration > _YEAR else (None, round(time))
    day, rest = divmod(rest, _DAY)
    clock = f"day {day + 1}, {rest // _HOUR:02}:{rest % _HOUR // 60:02}" + f":{rest % 60:02}" * bool(rest % 60)
    return f"{'' if year is None else f'year {year + 1}, '}{clock} ({significant(round(time / _HOUR, 2), 8)} h)"


def _district_of(result: xr.Dataset) -> District | None:
    """Return the district that was simulated, or None if it is not known."""
    district = result.encoding.get(MODEL)
    if not isinstance(district, District):
        return None
    if "error" not in result:
        return district
    # A point of a sweep has the district from before the sweep, and its own values as coordinates.
    if error := result["error"].item():
        raise InputError(f"This point of the sweep has no result: {error}")
    changes = {str(key): values.item() for key, values in result.coords.items() if "." in str(key) and not values.ndim}
    with suppress(InputError):
        return district.replace(changes) if changes else None
    return None
