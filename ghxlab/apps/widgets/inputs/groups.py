"""Groups of inputs that several apps share."""

from collections.abc import Sequence

import xarray as xr

from ghxlab.apps.widgets.draft import Draft
from ghxlab.apps.widgets.inputs.entry_tables import Entries
from ghxlab.apps.widgets.inputs.fluid_inputs import fluid_inputs
from ghxlab.apps.widgets.inputs.key_inputs import Box, Group, Input, Remark, Select
from ghxlab.model.plant.borehole import pipe_sizes


def operation(is_open: bool = True, over_time: Sequence[Input] = ()) -> Group:
    """A simulation, which adds the inputs `over_time`, finds the temperature itself."""
    temperature = Box(
        "operation.temperature", "Temperature", "The fluid's mean at the coldest duty; it sets the viscosity."
    )
    least = Box(
        "operation.minimum_flow", "Least flow", "With a spread: the share of the largest flow that always runs."
    )
    inputs: list[Input] = [
        Box("operation.mass_flow", "Mass flow", derived="" if over_time else "mass_flow"),
        Box("operation.volume_flow", "or volume flow", derived="" if over_time else "total_volume_flow"),
        Box(
            "operation.delta_t",
            "or spread ΔT",
            'Give one of the three. Any box takes a unit, such as "9 gpm".',
            "delta_t",
        ),
        least if over_time else temperature,
        *over_time,
        *fluid_inputs(),
    ]
    return Group("Flow and fluid", inputs, is_open)


def _is_rectangle(draft: Draft) -> bool:
    return not draft.value("boreholes")


def _listed(draft: Draft) -> str:
    count = len(draft.value("boreholes") or ())
    return f"This plant lists {count} boreholes. The values below hold where one has none of its own." * bool(count)


class _OtherSize(Box):
    """A box for a pipe size that the list does not offer. It is empty while the size is one of the list."""

    def show(self, draft: Draft, result: xr.Dataset | None, error: str) -> None:
        super().show(draft, result, error)
        if draft.value(self.key) in pipe_sizes():
            self._box.value = ""


def boreholes(is_open: bool = False) -> Group:
    sizes = {"own diameters": None} | {size: size for size in pipe_sizes()}
    inputs: list[Input] = [
        Remark(_listed),
        Box("field.rows", "Rows", when=_is_rectangle),
        Box("field.columns", "Boreholes in a row", when=_is_rectangle),
        Box("field.spacing", "Spacing", when=_is_rectangle),
        Box("field.in_series", "In series", when=_is_rectangle),
        Select("field.header", "Connection", "On one manifold, or each row on a header.", when=_is_rectangle),
        Box("field.header_inner_diameter", "Header inside", when=_is_rectangle),
        Box("borehole.depth", "Depth", derived="depth"),
        Box(
            "borehole.specific_extraction",
            "or load",
            "Give the depth, or the heat drawn per length.",
            "specific_extraction",
        ),
        Box("borehole.diameter", "Bore diameter"),
        Select("borehole.probe", "Probe"),
        Select("borehole.pipe_size", "Pipe size", "Outer diameter × wall in mm, or inches.", lambda draft: sizes),
        _OtherSize("borehole.pipe_size", "or type a size", "Such as 45 x 2.6, 40 SDR 17 or 1 in schedule 40."),
        Box("borehole.pipe_inner_diameter", "or pipe inside"),
        Box("borehole.pipe_outer_diameter", "and outside"),
        Box(
            "borehole.grout_resistance",
            "Grout Rc",
            "From the pipe's inside to the rock; 0.08 m K/W is typical.",
        ),
    ]
    return Group("Boreholes", inputs, is_open)


def fittings() -> Group:
    inputs: list[Input] = [
        Box("borehole.lead_length", "Lead length", "From the manifold to the borehole, one way."),
        Box("borehole.lead_inner_diameter", "Lead inside"),
        Select("borehole.joined_at_head", "Joined at the head", "If so, both U share one pair of leads."),
        Box("borehole.lead_zeta", "ζ of the leads"),
        Box("borehole.bends", "Bends of 90°", "In each U, ζ = 2 apiece."),
        Box("borehole.sleeves", "Sensor sleeves", "In each U, ζ = 1 apiece."),
        Box("borehole.zeta", "Other ζ in each U", "Huber and Ochs count 4 for the probe's foot."),
    ]
    return Group("Leads and fittings", inputs)


def components() -> Group:
    columns = {"name": "Name", "pressure_drop": "Loss", "mass_flow": "at", "volume_flow": "or at", "cv": "or Cv"}
    help_text = "Evaporator, manifold, meter: each carries the whole flow, and its loss grows with the square of it."
    new_entry = {"pressure_drop": 0.0, "volume_flow": "1 l/s"}
    return Group("Components", [Entries("components", "component", columns, new_entry, help_text)])


def machines() -> Group:
    inputs: list[Input] = [
        Box("heat_pump.capacity", "Heating capacity", "Leave it empty to take the building's demand."),
        Box("heat_pump.cop", "COP"),
        Box("building.heating", "Space heating"),
        Box("building.hot_water", "Hot water"),
        Box("building.other", "Other demand"),
        Box("pump.efficiency", "Pump efficiency", derived="pump_efficiency"),
        Box(
            "pump.power",
            "or pump power",
            "Wire to water, or the electric power read at this duty.",
            "pump_power",
        ),
    ]
    return Group("Heat pump, building and pump", inputs)


def ground(with_frost_check: bool = True) -> Group:
    inputs: list[Input] = [
        Box("ground.conductivity", "Ground λ"),
        Box("ground.volumetric_heat_capacity", "Ground ρc"),
        Box("ground.surface_temperature", "Surface, yearly mean"),
        Box("ground.air_temperature", "or air, yearly mean"),
        Select(
            "ground.region",
            "Region",
            "The surface is 0.8, 1.4 or 2.0 K warmer than the air.",
            when=lambda draft: draft.value("ground.air_temperature") is not None,
        ),
        Box("ground.gradient", "Gradient"),
    ]
    peak = Box("operation.peak_duration", "Peak lasts", "Full load without a break: 2, 5 or 20 days are usual.")
    return Group("Ground and frost check", [*inputs, peak]) if with_frost_check else Group("Ground", inputs)


def friction() -> Group:
    inputs: list[Input] = [
        Select("hydraulics.friction", "Friction law", "Petukhov, Blasius and Konakov ignore roughness."),
        Select("hydraulics.transition", "Transition", "A step at Re 2300, or a blend up to 4000."),
        Box("hydraulics.roughness", "Roughness", "New PE pipe has 0.007 mm."),
    ]
    return Group("Friction", inputs)


def project() -> Group:
    return Group("Project", [Box("name", "Name")])
