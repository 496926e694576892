"""All boreholes of a plant as one table, with the shared values filled in."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ghxlab.arrays import BoolArray, FloatArray, Floats, floats
from ghxlab.errors import InputError, quoted, require, suggestion
from ghxlab.model.pipes.pipe_sizes import pipe_size
from ghxlab.model.plant.borehole import PROBE_LOOPS, Borehole
from ghxlab.model.plant.connections import connect_circuits
from ghxlab.model.plant.piping import ROOT, Pipe
from ghxlab.model.plant.valves import NO_VALVE, Valve, catalogue_valves
from ghxlab.model.schema.fields import squeezed

# A series has one valve and one flow, so only its first borehole takes these from the shared values.
_ONCE_PER_SERIES = ("valve", "setting", "kv", "volume_flow")


class Borefield:
    """Columns are arrays [borehole, point], with NaN where a value is not given."""

    def __init__(
        self,
        shared: Mapping[str, Any],
        entries: Sequence[Mapping[str, Any]],
        pipes: Sequence[Pipe],
        valves: Sequence[Valve],
        is_listed: bool,
    ) -> None:
        self.names = [entry.get("name") or f"B{number + 1}" for number, entry in enumerate(entries)]
        self.labels = _labels(self.names).astype(object)
        self.is_listed = is_listed
        self._shared = _with_diameters(shared)
        self._own: dict[str, dict[int, Any]] = defaultdict(dict)
        self._columns: dict[str, FloatArray] = {}
        for number, entry in enumerate(entries):
            for key, value in _with_diameters(entry).items():
                self._own[key][number] = value
        self._withhold_shared_values()
        nodes = [node or ROOT for node in self.values("node")]
        self.pipes, self.wiring = pipes, connect_circuits(self.names, nodes, self.values("after"), pipes)
        self.node_names = _labels(self.wiring.circuit_nodes)[self.wiring.circuit]
        self.leader_names = _labels([name or "" for name in self.values("after")])
        self.valve_types = self._valve_types(valves)
        self.valve_names = _labels([valve.name if valve else "" for valve in self.valve_types])
        self.has_valve: BoolArray = self.valve_names[:, 0] != ""
        self.loops = floats([PROBE_LOOPS.get(probe, np.nan) for probe in self.values("probe")])[:, None]
        self._check_geometry()
        self.open_kv, self.kv = self._kv()
        self.is_shut: BoolArray = ((self.column("closed", 0.0) == 1) | (self.kv == 0))[:, 0]
        self.is_open: BoolArray = ~np.isin(self.wiring.circuit, self.wiring.circuit[self.is_shut])

    def values(self, key: str) -> list[Any]:
        values = [self._shared.get(key)] * len(self.names)
        for number, value in self._own.get(key, {}).items():
            values[number] = value
        return values

    def column(self, key: str, default: Floats = np.nan) -> FloatArray:
        if key not in self._columns:
            self._columns[key] = stacked(self.values(key))
        return np.where(np.isnan(self._columns[key]), default, self._columns[key])

    def needed(self, key: str, purpose: str, where: BoolArray | bool = True) -> FloatArray:
        column = self.loops if key == "probe" else self.column(key)
        self.refuse_missing(np.isnan(column) & where, key, purpose)
        return column

    def refuse_missing(self, missing: BoolArray, key: str, purpose: str) -> None:
        if missing.any():
            place = "borehole" if missing.all() else f"boreholes.{self.names[missing.any(axis=1).argmax()]}"
            raise InputError(f"{place}.{key} is missing; {purpose}")

    def require(self, holds: BoolArray, template: str, **values: Any) -> None:
        """Check every borehole, and name the first that fails."""
        place = "boreholes.{name}: " if self.is_listed else "borehole: "
        require(holds, place + template, name=self.labels, **values)

    def overridden_keys(self) -> list[str]:
        """Shared values that hold for no borehole."""
        return [key for key in self._shared if len(self._own.get(key, ())) == len(self.names)]

    def least_distance(self) -> FloatArray:
        """Between the two nearest boreholes whose positions are known."""
        x, y = np.broadcast_arrays(self.column("x"), self.column("y"))
        known = ~np.isnan(x + y)[:, 0]
        x, y, least = x[known], y[known], np.full(x.shape[1], np.inf)
        if len(x) > 1 and np.ptp(y[:, 0]) > np.ptp(x[:, 0]):
            x, y = y, x
        order = np.argsort(x, axis=0)
        x, y = np.take_along_axis(x, order, 0), np.take_along_axis(y, order, 0)
        # Sorted along the longer side, the search ends once that side alone is too far.
        for apart in range(1, len(x)):
            along = x[apart:] - x[:-apart]
            if (along.min(axis=0) >= least).all():
                break
            least = np.minimum(least, np.hypot(along, y[apart:] - y[:-apart]).min(axis=0))
        return least

    def _withhold_shared_values(self) -> None:
        withheld = [(key, number) for number in self._own.get("after", ()) for key in _ONCE_PER_SERIES]
        for key in ("depth", "specific_extraction", "setting", "kv"):
            rivals = Borehole.displaced_by(key, None)
            withheld += [(rival, number) for number in self._own.get(key, ()) for rival in rivals]
        for number, name in self._own.get("valve", {}).items():
            if squeezed(name) == NO_VALVE:
                withheld += [("setting", number), ("kv", number)]
        for key, number in withheld:
            self._own[key].setdefault(number, None)

    def _valve_types(self, own: Sequence[Valve]) -> list[Valve | None]:
        known = {squeezed(valve.name): valve for valve in (*catalogue_valves(), *own)}
        names, found = self.values("valve"), {}
        for name in dict.fromkeys(names):
            found[name] = known.get(squeezed(name or NO_VALVE))
            if found[name] is None and squeezed(name or NO_VALVE) != NO_VALVE:
                hint = suggestion(name, [valve.name for valve in known.values()])
                place = (
                    "borehole" if name == self._shared.get("valve") else f"boreholes.{self.names[names.index(name)]}"
                )
                raise InputError(f"{place}.valve = {quoted(name)}: is unknown; {hint} Add your own as [[valves]]")
        return [found[name] for name in names]

    def valve_groups(self) -> list[tuple[Valve, BoolArray]]:
        """Each valve type in use, and the boreholes that have it."""
        used = {valve.name: valve for valve in self.valve_types if valve is not None}
        return [(valve, self.valve_names[:, 0] == name) for name, valve in used.items()]

    def _kv(self) -> tuple[FloatArray, FloatArray]:
        """Fully open, and as set; infinite without a valve."""
        setting, stated = self.column("setting"), self.column("kv")
        open_kv, kv, highest = (np.full(setting.shape, np.inf) for _ in range(3))
        for valve, has_it in self.valve_groups():
            open_kv[has_it], highest[has_it] = max(valve.kv), max(valve.settings)
            kv[has_it] = valve.kv_at(np.nan_to_num(setting[has_it], nan=np.inf))
        self.refuse_missing(np.isinf(open_kv) & (setting >= 0), "valve", "a setting needs a valve")
        template = "setting {setting:g} is beyond the valve's highest, {highest:g}"
        self.require(~(setting > highest), template, setting=setting, highest=highest)
        template = "kv {kv:g} is above that of the fully open valve, {highest:g}"
        self.require(~(stated > open_kv * (1 + 1e-9)), template, kv=stated, highest=open_kv)
        kv = np.where(np.isnan(stated), kv, stated)
        self.require((kv == 0) | (kv >= 1e-4), "the valve's Kv is only {kv:g}; to close it, give 0", kv=kv)
        return open_kv, kv

    def _check_geometry(self) -> None:
        """Comparisons with NaN are false, so what is not given passes."""
        inner, outer, bore, offset = (
            1000 * self.column(key) for key in ("pipe_inner_diameter", "pipe_outer_diameter", "diameter", "pipe_offset")
        )
        sizes = {"inner": inner, "outer": outer, "bore": bore, "offset": offset}
        closest = outer / np.where(self.loops == 2, np.sqrt(2), 2) * (1 - 1e-9)
        self.require(
            ~(inner >= outer),
            "pipe_inner_diameter ({inner:g} mm) must be less than pipe_outer_diameter ({outer:g} mm), "
            "or the pipe has no wall",
            **sizes,
        )
        self.require(
            ~(2 * closest + outer > bore),
            "pipes of pipe_outer_diameter {outer:g} mm do not fit into a bore of diameter {bore:g} mm",
            **sizes,
        )
        self.require(~(offset < closest), "at a pipe_offset of {offset:g} mm, pipes of {outer:g} mm overlap", **sizes)
        self.require(
            ~(2 * offset + outer > bore * (1 + 1e-9)),
            "at a pipe_offset of {offset:g} mm, pipes of {outer:g} mm lie outside the bore of {bore:g} mm",
            **sizes,
        )


def stacked(values: Sequence[Any]) -> FloatArray:
    """Values that are numbers, None or one number per point, as an array [entry, point]."""
    try:
        column = floats(values)
    except ValueError:
        column = floats(np.broadcast_arrays(*(floats(value) for value in values)))
    return column[:, None] if column.ndim == 1 else column


def _labels(names: Sequence[str]) -> NDArray[np.str_]:
    return np.array(names, dtype=str)[:, None]


def _with_diameters(values: Mapping[str, Any]) -> Mapping[str, Any]:
    if "pipe_size" not in values:
        return values
    size = pipe_size(values["pipe_size"])
    return {**values, "pipe_outer_diameter": size.outer_diameter, "pipe_inner_diameter": size.inner_diameter}
