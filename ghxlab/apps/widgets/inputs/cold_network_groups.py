"""Groups of inputs for the borefields and the heat pumps of a cold network."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import ipywidgets as widgets
import xarray as xr

from ghxlab.apps.widgets.draft import Draft
from ghxlab.apps.widgets.inputs import simulation_groups
from ghxlab.apps.widgets.inputs.entry_tables import EntryTable
from ghxlab.apps.widgets.inputs.key_inputs import (
    Group,
    Input,
    Remark,
    Select,
    TextBox,
    set_visible,
    take_files,
    with_help,
)
from ghxlab.apps.widgets.inputs.source_inputs import SourceChoice
from ghxlab.errors import InputError, error_prefix
from ghxlab.files.project import project_file, uploaded_model
from ghxlab.model.district.cold_network import is_cold_network
from ghxlab.model.plant.borehole import pipe_sizes
from ghxlab.model.plant.plant import Plant

if TYPE_CHECKING:
    from ghxlab.apps.widgets.view import View

BOREFIELD = "source.borefield"
_CONSUMER_COLUMNS = {
    "name": "Name",
    "node": "Connected to node",
    "load_factor": "Factor on the loads",
    "loads.yearly_heating": "Yearly heating",
    "loads.peak_heating": "Peak heating",
    "loads.yearly_cooling": "Yearly cooling",
    "loads.peak_cooling": "Peak cooling",
    "heat_pump.cop": "COP",
    "heat_pump.cooling_cop": "Cooling COP",
    "delta_t": "ΔT",
    "mass_flow": "Mass flow",
}


def is_cold(draft: Draft) -> bool:
    """Tell whether the project is a cold network."""
    return is_cold_network(draft.plant)


def heat_pump_table() -> EntryTable:
    """Return the table of the consumers of a cold network."""
    help_text = (
        "A consumer without loads of its own takes the shared loads, times its factor. One with any load of its own "
        "takes none of the shared loads. For hourly loads, open a project file together with its tables."
    )
    return EntryTable(
        "consumers", "consumer", _CONSUMER_COLUMNS, {"node": "plant"}, help_text, accepts_upload=True, applies=is_cold
    )


def borefield_group(*extra_inputs: Input) -> Group:
    """Return the main inputs of a borefield and its temperature limits, followed by the view's `extra_inputs`."""

    def is_rectangle(draft: Draft) -> bool:
        return not draft.value(f"{BOREFIELD}.boreholes")

    inputs: list[Input] = [
        SourceChoice(),
        TextBox(f"{BOREFIELD}.borehole.depth", "Borehole depth", remark=_remark_on_own_depths),
        TextBox(f"{BOREFIELD}.field.rows", "Number of rows", when=is_rectangle),
        TextBox(f"{BOREFIELD}.field.columns", "Boreholes per row", when=is_rectangle),
        TextBox(f"{BOREFIELD}.field.spacing", "Borehole spacing", when=is_rectangle),
        *(_inside(BOREFIELD, each) for each in simulation_groups.limits().inputs),
    ]
    return Group("Borefield", [*inputs, *extra_inputs], when=is_cold)


def ground_group() -> Group:
    """Return the inputs for a borefield's ground and boreholes, and the buttons that open and save it as a plant."""

    def is_uniform(draft: Draft) -> bool:
        return not draft.value(f"{BOREFIELD}.ground.layers")

    sizes = {size: size for size in pipe_sizes()}
    inputs: list[Input] = [
        SourceChoice(),
        _PlantFile(),
        TextBox(f"{BOREFIELD}.ground.conductivity", "Ground thermal conductivity", when=is_uniform),
        TextBox(f"{BOREFIELD}.ground.volumetric_heat_capacity", "Ground volumetric heat capacity", when=is_uniform),
        TextBox(f"{BOREFIELD}.ground.surface_temperature", "Mean surface temperature"),
        TextBox(f"{BOREFIELD}.ground.gradient", "Geothermal gradient"),
        TextBox(f"{BOREFIELD}.borehole.diameter", "Borehole diameter"),
        TextBox(f"{BOREFIELD}.borehole.buried_depth", "Depth of the boreholes' top"),
        Select(f"{BOREFIELD}.borehole.probe", "Heat exchanger type"),
        Select(f"{BOREFIELD}.borehole.pipe_size", "Pipe size in the boreholes", options=lambda draft: sizes),
        TextBox(f"{BOREFIELD}.borehole.pipe_offset", "Distance of the pipes from the borehole's axis"),
        TextBox(f"{BOREFIELD}.borehole.pipe_conductivity", "Thermal conductivity of the borehole pipes"),
        TextBox(f"{BOREFIELD}.borehole.grout_conductivity", "Grout thermal conductivity"),
        TextBox(
            f"{BOREFIELD}.borehole.effective_resistance",
            "Effective borehole resistance",
            "If this is empty, it is computed from the pipes, the grout and the flow.",
        ),
        Remark(_remark_on_listed_boreholes),
    ]
    return Group("Ground and boreholes", inputs, when=is_cold)


def heat_pump_group() -> Group:
    """Return the loads, the heat pump and the circulator that the consumers of a cold network share."""
    columns = {"inlet_temperature": "Inlet temperature", "cop": "COP", "cooling_cop": "Cooling COP"}
    inputs: list[Input] = [
        Remark(_remark_on_hourly_loads),
        TextBox(
            "consumer.loads.yearly_heating",
            "Yearly heating per consumer",
            "A value in this group applies to every consumer that does not have its own.",
        ),
        TextBox("consumer.loads.peak_heating", "Peak heating per consumer"),
        TextBox("consumer.loads.hot_water_share", "Hot water's share of the heating"),
        TextBox("consumer.loads.yearly_cooling", "Yearly cooling per consumer"),
        TextBox("consumer.loads.peak_cooling", "Peak cooling per consumer"),
        Select("consumer.loads.side", "Type of loads", when=lambda draft: draft.value("consumer.loads") is not None),
        TextBox("consumer.load_factor", "Factor on the loads"),
        TextBox("consumer.heat_pump.cop", "COP", "With a slope, this is the COP at an inlet temperature of 0 °C."),
        TextBox("consumer.heat_pump.cop_slope", "Change of the COP per kelvin"),
        TextBox("consumer.heat_pump.cooling_cop", "Cooling COP"),
        TextBox("consumer.heat_pump.cooling_cop_slope", "Change of the cooling COP per kelvin"),
        TextBox("consumer.heat_pump.capacity", "Heating capacity", "If this is empty, the heat pump meets any load."),
        TextBox("consumer.heat_pump.cooling_capacity", "Cooling capacity"),
        TextBox("consumer.heat_pump.pressure_drop", "Pressure drop of the heat pump"),
        TextBox("consumer.heat_pump.rated_flow", "Rated flow of the heat pump"),
        EntryTable(
            "consumer.heat_pump.table",
            "row",
            columns,
            help="The manufacturer's values at several inlet temperatures, in place of a COP and its slope.",
            title="Heat pump table",
        ),
    ]
    return Group("Loads and heat pumps", inputs, when=is_cold)


def _inside(section: str, each: Input) -> Input:
    """Return an input of a plant as that of the plant under this key."""
    assert isinstance(each, TextBox | Select)
    return replace(each, key=f"{section}.{each.key}")


def _remark_on_own_depths(draft: Draft) -> str:
    boreholes = draft.value(f"{BOREFIELD}.boreholes") or ()
    own = sum(each.depth is not None for each in boreholes)
    return f"{own} of the {len(boreholes)} boreholes have their own depth, which this does not change." if own else ""


def _remark_on_listed_boreholes(draft: Draft) -> str:
    is_listed = bool(draft.value(f"{BOREFIELD}.boreholes"))
    return "The boreholes are listed one by one. Each keeps any value that it has itself." * is_listed


def _remark_on_hourly_loads(draft: Draft) -> str:
    loads = draft.plant.consumer.loads
    is_hourly = loads is not None and not loads.is_synthetic and bool(loads.heating or loads.cooling)
    return "The shared loads are given hour by hour. A yearly value that you enter replaces them." * is_hourly


class _PlantFile:
    """The buttons that take a borefield from the project file of a plant, and that save it as one."""

    label = "Open a plant as the borefield"

    def build(self, host: Any) -> list[Any]:
        self._view: View = host
        upload = widgets.FileUpload(description=self.label, accept=".toml,.csv,.txt,.tsv,.xlsx,.geojson", multiple=True)
        host.on_change(upload, partial(self._open, upload))
        self._save = widgets.Button(description="Save the borefield")
        host.on_click(self._save, self._download)
        help_text = (
            "A borefield is the project file of a plant. To change what has no box here, such as single boreholes, "
            "layers or connecting pipes, save it, edit it in the plant workbench, and open it again."
        )
        return with_help(widgets.HBox([upload, self._save]).add_class("gx-toolbar"), help_text)

    def show(self, draft: Draft, result: xr.Dataset | None, error: str) -> None:
        set_visible([self._save], draft.value(BOREFIELD) is not None)

    def _open(self, upload: Any) -> None:
        draft = self._view.draft
        if not (files := take_files(upload)):
            return
        plant = uploaded_model(files, "your borefield is unchanged")
        if not isinstance(plant, Plant):
            raise InputError("This file describes a network. Open the project file of a plant as the borefield.")
        fluid = draft.plant.fluid
        draft.edit({BOREFIELD: plant.replace({"fluid": None})})
        if fluid is None:
            draft.edit({"fluid": plant.fluid})
        elif plant.fluid not in (None, fluid):
            self._view.workbench.tell(f"The borefield takes the network's fluid, {fluid}, in place of {plant.fluid}.")

    def _download(self) -> None:
        draft = self._view.draft
        with error_prefix("To save the borefield, first correct this: "):
            fluid = draft.checked().fluid
        self._view.workbench.download("-borefield.toml", project_file(draft.value(BOREFIELD).replace({"fluid": fluid})))
