"""All boreholes of a plant as one table, in which the shared values of `[borehole]` are filled in."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ghxlab.arrays import BoolArray, FloatArray, Floats, floats
from ghxlab.errors import InputError, quoted, require, suggestion
from ghxlab.model.pipes.pipe_sizes import pipe_size
from ghxlab.model.plant.borehole import COAXIAL, PROBE_LOOPS, Borehole
from ghxlab.model.plant.connections import connect_circuits
from ghxlab.model.plant.pipe_fit import check_pipe_fit
from ghxlab.model.plant.pipe_tables import PipeTable, named_tables
from ghxlab.model.plant.piping import ROOT, Pipe
from ghxlab.model.plant.valves import NO_VALVE, Valve, catalogue_valves
from ghxlab.model.schema.fields import normalized_name

# Boreholes in series have one valve and one flow, so only the first of them takes these shared values.
_FIRST_IN_SERIES_ONLY = ("valve", "setting", "kv", "volume_flow")
_MINIMUM_KV = 1e-4  # m³/h, of a valve that is not closed
_TOLERANCE = 1e-9  # relative; equal values may differ by a rounding error


class Borefield:
    """The boreholes of a plant, with their values, valves and connections.

    `column` returns the values of a key as an array [borehole, point], where the points are the cases of a sweep.
    Creating a `Borefield` checks the boreholes' geometry, valves and connections.

    Attributes
    ----------
    names
        The name of each borehole. One without a name is called B1, B2 and so on, by its place in the list.
    labels
        The same names as an array [borehole, 1], for messages.
    is_listed
        Whether the plant lists its boreholes one by one, and not as a rectangle.
    pipes
        The main pipes, including the headers of a rectangle.
    topology
        The circuits, and the pipes through which each one flows.
    node_names
        The node to which each borehole's circuit is connected; [borehole, 1].
    upstream_names
        The borehole that comes before each one in series, or ""; [borehole, 1].
    valve_types
        The valve type of each borehole, or None.
    valve_names
        The name of that type, or ""; [borehole, 1].
    has_valve
        Whether the borehole has a valve type; [borehole].
    loops
        The number of U-tubes in the borehole, 1 for a coaxial pipe, or NaN if `probe` is not given; [borehole, 1].
    is_coaxial
        Whether the borehole has a coaxial pipe; [borehole, 1].
    pipe_tables
        The table of each borehole's pipe, or None.
    open_kv
        The Kv of the fully open valve in m³/h, or infinity without a valve type; [borehole, point].
    kv
        The Kv as it is set in m³/h, or infinity without a valve or orifice; [borehole, point].
    is_shut
        Whether the borehole itself is closed, by `closed` or by a Kv of 0; [borehole].
    is_open
        Whether fluid can flow through it, because no borehole of its circuit is closed; [borehole].
    """

    def __init__(
        self,
        shared: Mapping[str, Any],
        entries: Sequence[Mapping[str, Any]],
        pipes: Sequence[Pipe],
        valves: Sequence[Valve],
        is_listed: bool,
        pipe_tables: Sequence[PipeTable] = (),
    ) -> None:
        self.names = [entry.get("name") or f"B{number + 1}" for number, entry in enumerate(entries)]
        self.labels = _as_text_column(self.names).astype(object)
        self.is_listed = is_listed
        self._shared = _with_diameters(shared)
        self._own: dict[str, dict[int, Any]] = defaultdict(dict)
        self._columns: dict[str, FloatArray] = {}
        for number, entry in enumerate(entries):
            for key, value in _with_diameters(entry).items():
                self._own[key][number] = value
        self._withhold_shared_values()
        nodes = [node or ROOT for node in self.values("node")]
        self.pipes = pipes
        self.topology = connect_circuits(self.names, nodes, self.values("after"), pipes)
        self.node_names = _as_text_column(self.topology.circuit_nodes)[self.topology.circuit]
        self.upstream_names = _as_text_column([name or "" for name in self.values("after")])
        self.valve_types = self._valve_types(valves)
        self.valve_names = _as_text_column([valve.name if valve else "" for valve in self.valve_types])
        self.has_valve: BoolArray = self.valve_names[:, 0] != ""
        used = {valve.name: valve for valve in self.valve_types if valve is not None}
        self._valve_groups = [(valve, self.valve_names[:, 0] == name) for name, valve in used.items()]
        self.loops = floats([PROBE_LOOPS.get(probe, np.nan) for probe in self.values("probe")])[:, None]
        self.is_coaxial: BoolArray = np.array([probe == COAXIAL for probe in self.values("probe")])[:, None]
        self.pipe_tables = named_tables(self.values("pipe_table"), pipe_tables)
        check_pipe_fit(self)
        self.open_kv, self.kv = self._valve_kv()
        self.is_shut: BoolArray = ((self.column("closed", 0.0) == 1) | (self.kv == 0))[:, 0]
        self.is_open: BoolArray = ~np.isin(self.topology.circuit, self.topology.circuit[self.is_shut])

    @property
    def open_circuits(self) -> int:
        """The number of circuits through which fluid can flow. Boreholes in series form one circuit."""
        return int(np.count_nonzero(self.is_open & (self.topology.place_in_series == 0)))

    def values(self, key: str) -> list[Any]:
        """Return each borehole's value of a key: its own, or else the shared one, or else None."""
        values = [self._shared.get(key)] * len(self.names)
        for number, value in self._own.get(key, {}).items():
            values[number] = value
        return values

    def is_given(self, key: str) -> bool:
        """Tell whether the key has a shared value, or one for any single borehole."""
        return key in self._shared or any(value is not None for value in self._own.get(key, {}).values())

    def column(self, key: str, default: Floats = np.nan) -> FloatArray:
        """Return a numeric key as an array [borehole, point], with `default` where no value is given."""
        if key not in self._columns:
            self._columns[key] = stacked(self.values(key))
        column = self._columns[key]
        return column.copy() if default is np.nan else np.where(np.isnan(column), default, column)

    def needed(self, key: str, purpose: str, where: BoolArray | bool = True) -> FloatArray:
        """Return a key's column, or raise `InputError` if a borehole selected by `where` has no value."""
        column = self.loops if key == "probe" else self.column(key)
        self.refuse_missing(np.isnan(column) & where, key, purpose)
        return column

    def refuse_missing(self, missing: BoolArray, key: str, purpose: str) -> None:
        """Raise `InputError` if `missing` is true for any borehole. `purpose` is a clause that says why it matters."""
        if missing.any():
            place = "borehole" if missing.all() else f"boreholes.{self.names[missing.any(axis=1).argmax()]}"
            raise InputError(f"{place}.{key} is missing; {purpose.removesuffix('.')}.")

    def require(self, holds: BoolArray, template: str, **values: Any) -> None:
        """Raise `InputError` unless a condition holds for every borehole. The message names the first that fails."""
        place = "boreholes.{name}: " if self.is_listed else "borehole: "
        require(holds, place + template, name=self.labels, **values)

    def overridden_keys(self) -> list[str]:
        """Return the shared keys that have no effect, because no borehole takes their value."""
        return [key for key in self._shared if len(self._own.get(key, ())) == len(self.names)]

    def minimum_borehole_distance(self) -> FloatArray:
        """Return the minimum distance between two boreholes with known positions, in m; shape [point]."""
        x, y = np.broadcast_arrays(self.column("x"), self.column("y"))
        known = ~np.isnan(x + y)[:, 0]
        x, y = x[known], y[known]
        minimum = np.full(x.shape[1], np.inf)
        if len(x) > 1 and np.ptp(y[:, 0]) > np.ptp(x[:, 0]):
            x, y = y, x
        order = np.argsort(x, axis=0)
        x, y = np.take_along_axis(x, order, 0), np.take_along_axis(y, order, 0)
        # The boreholes are sorted along the field's longer side, so the search can stop
        # as soon as the distance along that side alone exceeds the minimum.
        for apart in range(1, len(x)):
            along = x[apart:] - x[:-apart]
            if (along.min(axis=0) >= minimum).all():
                break
            minimum = np.minimum(minimum, np.hypot(along, y[apart:] - y[:-apart]).min(axis=0))
        return minimum

    def _withhold_shared_values(self) -> None:
        """Mark the shared values that a borehole must not take, by giving it None as its own value.

        This applies to a later borehole in a series, to one that gives an alternative key, and to one without a valve.
        """
        withheld = [(key, number) for number in self._own.get("after", ()) for key in _FIRST_IN_SERIES_ONLY]
        for key in ("depth", "specific_extraction", "setting", "kv"):
            alternatives = Borehole.displaced_by(key, None)
            withheld += [(other, number) for number in self._own.get(key, ()) for other in alternatives]
        for number, name in self._own.get("valve", {}).items():
            if normalized_name(name) == NO_VALVE:
                withheld += [("setting", number), ("kv", number)]
        for key, number in withheld:
            self._own[key].setdefault(number, None)

    def _valve_types(self, own: Sequence[Valve]) -> list[Valve | None]:
        """Return each borehole's valve type. The plant's own types take precedence over the catalogue's."""
        known = {normalized_name(valve.name): valve for valve in (*catalogue_valves(), *own)}
        names = self.values("valve")
        found = {}
        for name in dict.fromkeys(names):
            word = normalized_name(name or NO_VALVE)
            found[name] = known.get(word)
            if found[name] is None and word != NO_VALVE:
                hint = suggestion(name, [valve.name for valve in known.values()])
                place = (
                    "borehole" if name == self._shared.get("valve") else f"boreholes.{self.names[names.index(name)]}"
                )
                raise InputError(
                    f"{place}.valve = {quoted(name)}: this valve type is unknown; {hint} "
                    "You can add your own type under [[valves]]."
                )
        return [found[name] for name in names]

    def valve_groups(self) -> list[tuple[Valve, BoolArray]]:
        """Return each valve type in use, with a mask [borehole] of the boreholes that have it."""
        return self._valve_groups

    def pipe_table_groups(self) -> list[tuple[PipeTable, BoolArray]]:
        """Return each table of a pipe that is in use, with a mask [borehole] of the boreholes that have it."""
        used = {table.name: table for table in self.pipe_tables if table is not None}
        return [(table, np.array([each is table for each in self.pipe_tables])) for table in used.values()]

    def _valve_kv(self) -> tuple[FloatArray, FloatArray]:
        """Return each borehole's Kv when fully open and as it is set, in m³/h. Without a valve, Kv is infinite."""
        setting = self.column("setting")
        given_kv = self.column("kv")
        open_kv, kv, maximum_setting = (np.full(setting.shape, np.inf) for _ in range(3))
        for valve, has_this_type in self.valve_groups():
            open_kv[has_this_type] = max(valve.kv)
            maximum_setting[has_this_type] = max(valve.settings)
            kv[has_this_type] = valve.kv_at(np.nan_to_num(setting[has_this_type], nan=np.inf))
        self.refuse_missing(np.isinf(open_kv) & (setting >= 0), "valve", "a setting needs a valve type")
        template = "the setting {setting:g} is above the valve's maximum setting of {maximum:g}."
        self.require(~(setting > maximum_setting), template, setting=setting, maximum=maximum_setting)
        template = "kv = {kv:g} m³/h is above the Kv of the fully open valve, which is {maximum:g} m³/h."
        self.require(~(given_kv > open_kv * (1 + _TOLERANCE)), template, kv=given_kv, maximum=open_kv)
        kv = np.where(np.isnan(given_kv), kv, given_kv)
        template = "the valve's Kv is only {kv:g} m³/h. Open it further, or give 0 to close it."
        self.require((kv == 0) | (kv >= _MINIMUM_KV), template, kv=kv)
        return open_kv, kv


def stacked(values: Sequence[Any]) -> FloatArray:
    """Return a list of values as an array [entry, point]. Each is a number, one number per point, or None for NaN."""
    try:
        column = floats(values)
    except ValueError:
        column = floats(np.broadcast_arrays(*(floats(value) for value in values)))
    return column[:, None] if column.ndim == 1 else column


def _as_text_column(names: Sequence[str]) -> NDArray[np.str_]:
    return np.array(names, dtype=str)[:, None]


def _with_diameters(values: Mapping[str, Any]) -> Mapping[str, Any]:
    """Return the values with the two diameters that each size of a pipe among them stands for."""
    for pipe in ("pipe", "outer_pipe"):
        if f"{pipe}_size" in values:
            size = pipe_size(values[f"{pipe}_size"])
            values = {
                **values,
                f"{pipe}_outer_diameter": size.outer_diameter,
                f"{pipe}_inner_diameter": size.inner_diameter,
            }
    return values
