"""The description of a whole ground-source heat pump plant."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any, Self, TypeGuard

import numpy as np
import pandas as pd
import xarray as xr
from pydantic import Field

from ghxlab.errors import InputError
from ghxlab.model.fluids.fluid import Fluid
from ghxlab.model.pipes.tree import check_unique
from ghxlab.model.plant.added_loads import ADDED_LOADS, DryCooler, HotWater, PassiveCooling, Regeneration
from ghxlab.model.plant.borefield import Borefield
from ghxlab.model.plant.borehole import Borehole, BoreholeDefaults
from ghxlab.model.plant.building import Building
from ghxlab.model.plant.building_loop import BuildingLoop, HeatPumpUnit
from ghxlab.model.plant.heat_pump import Corrections, HeatPump
from ghxlab.model.plant.land import Land
from ghxlab.model.plant.loads import KEYS_BESIDE_A_TABLE, Limits, Loads, Simulation
from ghxlab.model.plant.measured_response import INTO_PLANT, ResponseTest
from ghxlab.model.plant.operation import Hydraulics, Operation
from ghxlab.model.plant.pipe_tables import PipeTable
from ghxlab.model.plant.piping import ROOT, Component, Pipe
from ghxlab.model.plant.pump import Pump
from ghxlab.model.plant.rectangle import Rectangle
from ghxlab.model.plant.site import Ground, Weather
from ghxlab.model.plant.typical_values import is_typical, typical_ground
from ghxlab.model.plant.valves import Valve
from ghxlab.model.schema.assumed import ASSUMED, AssumedKeys, Marks, check_marks, remaining_marks
from ghxlab.model.schema.fields import Batch, Title, normalized_name
from ghxlab.model.schema.keys import changed
from ghxlab.model.schema.section import Section
from ghxlab.size_limits import MAX_BOREHOLES, MAX_ENTRIES, MAX_HEAT_PUMPS, MAX_PIPE_TABLES, MAX_PIPES


class Plant(Section):
    """A ground-source heat pump plant: its fluid, boreholes, pipes, heat pump, circulation pump and loads.

    Get a plant from `load` or `example`, or create one from the sections of a project file, given as dictionaries.
    A plain number is in SI units, with temperatures in °C; a text such as "400 ft" carries its own unit. Every
    section is optional, and an analysis names any key that it misses. docs/project-file.md lists all keys.

    A plant cannot be changed; `replace` returns a changed copy. Its values are attributes in SI units.

    Parameters
    ----------
    name : str, default ""
        The title that reports and apps show.
    fluid : str, dict or Fluid, optional
        The heat transfer fluid, such as "propylene glycol 25 %".
    operation : dict, optional
        The total flow (kg/s or m³/s) or the temperature difference (K), and the fluid temperature (°C).
    hydraulics : dict, optional
        The friction correlation (default "colebrook"), the transition (default "blend") and the roughness
        (default 0.007 mm).
    ground : dict, optional
        The kind of ground, its conductivity (W/(m K)), heat capacity (J/(m³ K)) and undisturbed temperature (°C).
    building : dict, optional
        The heat demand at design conditions (W), or a building zone to simulate.
    heat_pump : dict, optional
        The heat pump's capacity (W), COP and pressure drop (Pa).
    corrections : dict, optional
        Which ratings to correct for antifreeze. By default, none is corrected.
    building_loop : dict, optional
        The pipes and valves that connect several heat pumps.
    weather : dict or pandas.Series, optional
        The outdoor temperature (°C) for a building zone or a dry cooler, as `read_weather` returns it or as a
        synthetic year.
    pump : dict, optional
        The circulation pump's efficiency, curve and control.
    loads : dict or pandas.DataFrame, optional
        The hourly heating and cooling loads (W), as `read_loads` returns them, or their yearly energies (J) and
        peaks (W).
    hot_water : dict, optional
        The load of domestic hot water, hourly (W) or for a year (J), and the heat pump's COP for it.
    passive_cooling : dict, optional
        The fluid temperature (°C) up to which the ground cools the building without the compressor.
    regeneration : dict, optional
        The heat of a source that warms the ground, hourly (W) or for a year (J).
    dry_cooler : dict, optional
        A dry cooler that warms or cools the ground with outdoor air. It needs `weather`.
    simulation : dict, optional
        The number of years (default 20), the time step (default 3600 s) and the ground model.
    limits : dict, optional
        The minimum and maximum temperature of the fluid (°C).
    land : dict, optional
        The plot on which boreholes may be drilled, with its no-go zones and the range of depths (m).
    field : dict, optional
        A rectangle of equal boreholes. Without `field` or `boreholes`, the plant has one borehole.
    borehole : dict, optional
        The values that all boreholes share, such as the depth (m) and the pipe size.
    components : list of dict, optional
        Parts through which the whole flow passes, each with its pressure drop (Pa) at one flow.
    heat_pumps : list of dict, optional
        The heat pumps of a building loop, each with its position (m).
    valves : list of dict, optional
        Your own types of balancing valve, each with its Kv (m³/h) at several settings.
    pipe_tables : list of dict, optional
        Your own tables of a borehole pipe's friction factor and Nusselt number over the Reynolds number.
    pipes : list of dict, optional
        The main pipes, which start at the node "plant". They may branch, and close rings.
    boreholes : list of dict, optional
        The boreholes one by one, instead of `field`.
    response_test : dict, optional
        The record of a thermal response test, which `replace` stores along with the result of `response_test`.
    assumed : dict, optional
        The values that are assumed and not known, each as its dotted key with a short text that names its source.
        Every result lists them among its assumptions.

    Raises
    ------
    InputError
        If a key is unknown, a value is out of range, or values contradict each other.

    Examples
    --------
    >>> import ghxlab as gx
    >>> plant = gx.Plant(
    ...     fluid="propylene glycol 25 %",
    ...     operation={"volume_flow": "0.6 l/s", "temperature": "0 degC"},
    ...     borehole={"depth": "400 ft", "probe": "double U", "pipe_size": "32 x 3.0"},
    ... )
    >>> plant.borehole.depth  # m
    121.92
    >>> round(gx.design(plant).pressure_drop.item() / 1000)  # kPa
    48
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
    hot_water: HotWater | None = None
    passive_cooling: PassiveCooling | None = None
    regeneration: Regeneration | None = None
    dry_cooler: DryCooler | None = None
    simulation: Simulation = Simulation()
    limits: Limits = Limits()
    land: Land | None = None
    field: Rectangle | None = None
    borehole: BoreholeDefaults = BoreholeDefaults()
    components: tuple[Component, ...] = Field((), max_length=MAX_ENTRIES)
    heat_pumps: tuple[HeatPumpUnit, ...] = Field((), max_length=MAX_HEAT_PUMPS)
    valves: tuple[Valve, ...] = Field((), max_length=MAX_ENTRIES)
    pipe_tables: tuple[PipeTable, ...] = Field((), max_length=MAX_PIPE_TABLES)
    pipes: tuple[Pipe, ...] = Field((), max_length=MAX_PIPES)
    boreholes: tuple[Borehole, ...] = Field((), max_length=MAX_BOREHOLES)
    response_test: ResponseTest | None = None
    assumed: AssumedKeys = Field(default_factory=Marks)

    @classmethod
    def expanded(cls, shorthand: Any) -> Any:
        """Move hot water out of a table of loads, and treat an empty table of marks as not given."""
        if isinstance(shorthand, Mapping) and _has_hot_water(loads := shorthand.get("loads")):
            section = shorthand.get("hot_water") or {}
            given = section.given() if isinstance(section, Section) else section
            hot_water = {**given, "load": loads["hot_water"]} if isinstance(given, Mapping) else given
            shorthand = {**shorthand, "loads": loads.drop(columns="hot_water"), "hot_water": hot_water}
        if isinstance(shorthand, Mapping) and isinstance(marks := shorthand.get(ASSUMED), Mapping) and not marks:
            return {**shorthand, ASSUMED: None}
        return shorthand

    @property
    def added_loads(self) -> list[str]:
        """The names of those of `hot_water`, `passive_cooling`, `regeneration` and `dry_cooler` that have values."""
        return [name for name in ADDED_LOADS if (section := getattr(self, name)) is not None and section.given()]

    def replace(self, changes: Mapping[str, Any] | xr.Dataset) -> Self:
        """Return a copy of the plant with some values changed.

        Parameters
        ----------
        changes : dict or xarray.Dataset
            The new values by dotted key, such as ``{"operation.temperature": "4 degC"}``. A value is a number in
            SI units, a text with its unit, or a whole section. None removes a value or an entry. Setting one of
            several alternatives, such as `mass_flow` and `volume_flow`, removes the others.

            Refer to an entry of a list by its name or by its number from 0, as in
            ``"components.evaporator.pressure_drop"``. A star, as in ``"boreholes.*.setting"``, means all entries,
            and takes either one value or a list with one value for each entry.

            A value that is set or removed loses its mark in `assumed`, unless `changes` also sets `assumed`.
            A typical `pump.efficiency` is removed when `pump.curve` gets powers or efficiencies.

            The result of `response_test` sets the ground's conductivity and temperature, and the resistance of pipe
            wall and grout. The plant also keeps the test, for its report.

        Returns
        -------
        Plant
            The changed and checked copy. If single boreholes of a rectangular `field` were changed, the copy
            lists all its boreholes in `boreholes`.

        Raises
        ------
        InputError
            If a key is unknown or the changed plant is not valid.

        Examples
        --------
        >>> import ghxlab as gx
        >>> plant = gx.example("wehrli")
        >>> deeper = plant.replace({"borehole.depth": "200 m", "fluid": "ethanol 20 %"})
        >>> plant.borehole.depth, deeper.borehole.depth
        (168.0, 200.0)
        >>> unequal = plant.replace({"boreholes.*.depth": [150, 180]})
        >>> [borehole.depth for borehole in unequal.boreholes]
        [150.0, 180.0]
        """
        if isinstance(changes, xr.Dataset):
            if INTO_PLANT not in changes.encoding:
                raise InputError("Only a result of response_test, just as it was returned, can be put into a plant.")
            measured: Self = changes.encoding[INTO_PLANT](self)
            return measured
        if not self.assumed or ASSUMED in changes:
            return self._with_changes(changes)
        plant = self._with_changes({**changes, ASSUMED: None})
        marks = remaining_marks(self.assumed, self, plant, changes)
        if not marks:
            return plant
        plant = plant.model_copy(update={ASSUMED: marks})
        if any(key.startswith("pump.curve") for key in changes):
            plant = plant._without_typical_efficiency()
        return plant._with_typical_ground() if "ground.kind" in changes else plant

    def _without_typical_efficiency(self) -> Self:
        """Return the plant without a typical pump efficiency that would overrule the power of the pump's curve."""
        is_overruling = self.pump and self.pump._has_power_curve and is_typical(self.assumed.get("pump.efficiency", ""))
        return self.replace({"pump.efficiency": None}) if is_overruling else self

    def _with_typical_ground(self) -> Self:
        """Return the plant with the typical values of its kind of ground, wherever it has those of another kind."""
        values = typical_ground(self.ground.kind if self.ground else None)
        renewed = {key: each for key, each in values.items() if is_typical(self.assumed.get(key, ""))}
        marks = {**self.assumed, **{key: each.source for key, each in renewed.items()}}
        return self._with_changes({key: each.value for key, each in renewed.items()} | {ASSUMED: marks})

    def _with_changes(self, changes: Mapping[str, Any]) -> Self:
        if _has_hot_water(table := changes.get("loads")):
            changes = {**changes, "loads": table.drop(columns="hot_water"), "hot_water.load": table["hot_water"]}
        if isinstance(loads := changes.get("loads"), pd.DataFrame) and self.loads is not None:
            # A DataFrame contains only the values, so the plant keeps `loads.side` and the power limits.
            kept = {key: self.loads.given().get(key) for key in KEYS_BESIDE_A_TABLE}
            changes = {**changes, "loads": kept | Loads.expanded(loads)}
        is_per_borehole = any(str(key).startswith(("boreholes.", "boreholes[")) for key in changes)
        is_named = self.boreholes and all(entry.name for entry in self.boreholes)
        if is_named or not is_per_borehole or "boreholes" in changes:
            return self.from_data(changed(self, changes))
        # To change single boreholes, first change the rectangle and then turn it into a list.
        field_changes = {key: value for key, value in changes.items() if key.split(".")[0] == "field"}
        other_changes = {key: value for key, value in changes.items() if key not in field_changes}
        return self.from_data(changed(listed(self.replace(field_changes)), other_changes))

    def check(self) -> None:
        check_unique((component.name for component in self.components), "components")
        check_unique((normalized_name(valve.name) for valve in self.valves), "valves")
        check_unique((normalized_name(table.name) for table in self.pipe_tables), "pipe_tables")
        check_unique((unit.name for unit in self.heat_pumps if unit.name), "heat_pumps")
        check_marks(self, self.assumed)
        self._borefield  # noqa: B018  (building it checks the boreholes and their connections)

    def _borehole_entries(self) -> list[dict[str, Any]]:
        return [entry.given() for entry in self.boreholes] or (self.field or Rectangle()).entries()

    def _all_pipes(self) -> list[Pipe]:
        return [*self.pipes, *(self.field.pipes(self.borehole.node or ROOT) if self.field else ())]

    @cached_property
    def _borefield(self) -> Borefield:
        return Borefield(
            self.borehole.given(),
            self._borehole_entries(),
            self._all_pipes(),
            self.valves,
            bool(self.boreholes),
            self.pipe_tables,
        )


def _has_hot_water(loads: Any) -> TypeGuard[pd.DataFrame]:
    return isinstance(loads, pd.DataFrame) and "hot_water" in loads


def listed(plant: Plant) -> Plant:
    """Return the same plant with the boreholes and headers of its rectangle listed one by one."""
    entries = [{key: Batch(v) if np.ndim(v) else v for key, v in entry.items()} for entry in plant._borehole_entries()]
    entries = [{"name": name} | entry for name, entry in zip(plant._borefield.names, entries, strict=True)]
    return plant.replace({"boreholes": entries, "pipes": plant._all_pipes() or None})


def has_only_land(plant: Plant) -> bool:
    """Tell whether the plant describes its land, but has no boreholes on it yet."""
    return plant.land is not None and plant.field is None and not plant.boreholes


def borefield_of(plant: Plant) -> Borefield:
    """Return the plant's boreholes as one table. Anything other than a `Plant` raises `InputError`."""
    if not isinstance(plant, Plant):
        given = type(plant).__name__
        advice = "For a heat network, use simulate." if given == "District" else "Make one with gx.load or gx.example."
        raise InputError(f"a Plant is needed, not a {given}. {advice}")
    return plant._borefield


def has_loads(plant: Plant) -> bool:
    """Return whether the plant has something to simulate: hourly loads, a building zone or a building loop."""
    has_zone = plant.building is not None and plant.building.heat_loss is not None
    return plant.loads is not None or has_zone or bool(plant.heat_pumps) or "hot_water" in plant.added_loads
