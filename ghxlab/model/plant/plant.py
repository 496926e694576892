"""A ground loop: fluid, boreholes, pipes, components, heat pump and pump."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd
from pydantic import Field

from ghxlab.errors import InputError
from ghxlab.model.fluids.fluid import Fluid
from ghxlab.model.pipes.tree import check_unique
from ghxlab.model.plant.borefield import Borefield
from ghxlab.model.plant.borehole import Borehole, BoreholeDefaults
from ghxlab.model.plant.building import Building
from ghxlab.model.plant.building_loop import BuildingLoop, Unit
from ghxlab.model.plant.heat_pump import Corrections, HeatPump
from ghxlab.model.plant.loads import Limits, Loads, Simulation
from ghxlab.model.plant.operation import Hydraulics, Operation
from ghxlab.model.plant.piping import ROOT, Component, Pipe
from ghxlab.model.plant.pump import Pump
from ghxlab.model.plant.rectangle import Rectangle
from ghxlab.model.plant.site import Ground, Weather
from ghxlab.model.plant.valves import Valve
from ghxlab.model.schema.fields import Batch, Title, squeezed
from ghxlab.model.schema.keys import changed
from ghxlab.model.schema.section import Section
from ghxlab.size_limits import MAX_BOREHOLES, MAX_ENTRIES, MAX_HEAT_PUMPS, MAX_PIPES


class Plant(Section):
    """A frozen description of one plant, with the keys of a project file.

    Make one with `load`, `example`, or from the sections as dictionaries:

    >>> plant = Plant(fluid="MPG 25 %", borehole={"depth": "400 ft"})
    >>> plant.borehole.depth
    121.92
    """

    alternatives = (("field", "boreholes"),)

    name: Title = ""
    fluid: Fluid | None = None
    operation: Operation = Operation()
    hydraulics: Hydraulics = Hydraulics()
    ground: Ground | None = None
    building: Building | None = None
    heat_pump: HeatPump | None = None
    corrections: Corrections = Corrections()
    building_loop: BuildingLoop | None = None
    weather: Weather | None = None
    pump: Pump | None = None
    loads: Loads | None = None
    simulation: Simulation = Simulation()
    limits: Limits = Limits()
    field: Rectangle | None = None
    borehole: BoreholeDefaults = BoreholeDefaults()
    components: tuple[Component, ...] = Field((), max_length=MAX_ENTRIES)
    heat_pumps: tuple[Unit, ...] = Field((), max_length=MAX_HEAT_PUMPS)
    valves: tuple[Valve, ...] = Field((), max_length=MAX_ENTRIES)
    pipes: tuple[Pipe, ...] = Field((), max_length=MAX_PIPES)
    boreholes: tuple[Borehole, ...] = Field((), max_length=MAX_BOREHOLES)

    def replace(self, changes: Mapping[str, Any]) -> Self:
        """A copy with new values under dotted keys, such as `{"operation.temperature": "4 degC"}`.

        An entry of a list is called by its name or number, or `*` for all:
        `"components.evaporator.pressure_drop"`, `"boreholes.*.setting"`.
        None removes a value, and one of several alternatives drops the others.
        """
        if isinstance(loads := changes.get("loads"), pd.DataFrame) and self.loads is not None:
            # A table holds only values, so the side on which they count stays.
            changes = {**changes, "loads": self.loads.given() | Loads.expanded(loads)}
        is_per_borehole = any(str(key).startswith(("boreholes.", "boreholes[")) for key in changes)
        is_named = self.boreholes and all(entry.name for entry in self.boreholes)
        if is_named or not is_per_borehole or "boreholes" in changes:
            return self.from_data(changed(self, changes))
        # A rectangle first takes its own changes, and then turns into a list.
        first = {key: value for key, value in changes.items() if key.split(".")[0] == "field"}
        rest = {key: value for key, value in changes.items() if key not in first}
        return self.from_data(changed(listed(self.replace(first)), rest))

    def check(self) -> None:
        check_unique((component.name for component in self.components), "components")
        check_unique((squeezed(valve.name) for valve in self.valves), "valves")
        check_unique((unit.name for unit in self.heat_pumps if unit.name), "heat_pumps")
        self._borefield  # noqa: B018  (building it checks the boreholes and their wiring)

    def _entries(self) -> list[dict[str, Any]]:
        return [entry.given() for entry in self.boreholes] or (self.field or Rectangle()).entries()

    def _pipes(self) -> list[Pipe]:
        return [*self.pipes, *(self.field.pipes(self.borehole.node or ROOT) if self.field else ())]

    @cached_property
    def _borefield(self) -> Borefield:
        return Borefield(self.borehole.given(), self._entries(), self._pipes(), self.valves, bool(self.boreholes))


def listed(plant: Plant) -> Plant:
    """The same plant, with a rectangle's boreholes and headers written out one by one."""
    entries = [{key: Batch(v) if np.ndim(v) else v for key, v in entry.items()} for entry in plant._entries()]
    entries = [{"name": name} | entry for name, entry in zip(plant._borefield.names, entries, strict=True)]
    return plant.replace({"boreholes": entries, "pipes": plant._pipes() or None})


def borefield_of(plant: Plant) -> Borefield:
    if not isinstance(plant, Plant):
        raise InputError(f"a Plant is needed, not a {type(plant).__name__}; make one with load or example")
    return plant._borefield
