"""Groups of inputs for the boreholes, main pipes, valves and pump of a borefield's pipe network."""

from ghxlab.apps.widgets.draft import Draft
from ghxlab.apps.widgets.inputs.app_inputs import ActionButton
from ghxlab.apps.widgets.inputs.entry_tables import ENTRY_NAME, EntryTable
from ghxlab.apps.widgets.inputs.key_inputs import Group, Input, Remark, Select, TextBox
from ghxlab.model.plant.plant import listed
from ghxlab.model.plant.valves import catalogue_valves

_BOREHOLE_TABLE_HELP = (
    "An empty cell takes the value that is given for all boreholes. A node is a point where main pipes start or end. "
    "If you open a table from a file, its headings must be the keys of the project file."
)
_HYDRAULIC_COLUMNS = {
    "name": "Name",
    "node": "Connected to node",
    "after": "In series after",
    "depth": "Depth",
    "pipe_size": "Pipe size",
    "pipe_inner_diameter": "Pipe inner diameter",
    "lead_length": "Connecting pipe length",
    "lead_zeta": "Connecting pipe ζ",
    "volume_flow": "Target flow",
    "setting": "Valve setting (0 = closed)",
}
_THERMAL_COLUMNS = {
    "name": "Name",
    "x": "Position x",
    "y": "Position y",
    "depth": "Depth",
    "tilt": "Tilt",
    "azimuth": "Azimuth",
    "node": "Connected to node",
    "lead_length": "Connecting pipe length",
}


def borehole_table(draft: Draft, *, with_positions: bool = False, title: str = "Table of boreholes") -> Group:
    """Return the table with one row for each borehole. It shows either their hydraulic values or their positions."""

    def is_listed(draft: Draft) -> bool:
        return bool(draft.value("boreholes"))

    list_boreholes = ActionButton(
        "List the boreholes",
        lambda: draft.open(listed(draft.checked())),
        "This turns the rectangular field into a table, in which each borehole can have its own values.",
        when=lambda draft: not is_listed(draft),
    )
    columns = _THERMAL_COLUMNS if with_positions else _HYDRAULIC_COLUMNS
    table = EntryTable(
        "boreholes", "borehole", columns, {"depth": 100.0}, _BOREHOLE_TABLE_HELP, when=is_listed, accepts_upload=True
    )
    return Group(title, [list_boreholes, table], is_wide=True)


def pipe_table() -> Group:
    """Return the table of the main pipes between the plant room and the boreholes."""
    columns = {
        "name": "Name",
        "from": "From node",
        "to": "To node",
        "length": "Length",
        "inner_diameter": "Inner diameter",
        "zeta": "Loss coefficient ζ",
        "reverse_return": "Reverse return (yes or no)",
        "return_inner_diameter": "Inner diameter of the return, if different",
    }
    new_pipe = {"from": "plant", "to": ENTRY_NAME, "length": 10.0, "inner_diameter": 0.05}
    help_text = (
        'The main pipes start at the node "plant". They may branch, and form rings. '
        "Each row stands for a supply pipe and its return pipe. Give the length one way."
    )
    table = EntryTable("pipes", "pipe", columns, new_pipe, help_text, accepts_upload=True)
    return Group("Table of main pipes", [table], is_wide=True)


def valves() -> Group:
    """Return the inputs for the balancing valves, with a table for valve types that the catalogue does not have."""

    def valve_types(draft: Draft) -> dict[str, str | None]:
        return {"none": None} | {valve.name: valve.name for valve in (*catalogue_valves(), *draft.plant.valves)}

    columns = {"name": "Name", "settings": "Handwheel settings", "kv": "Kv at each setting"}
    help_text = (
        "Add your own valve types here. Separate the numbers with spaces or semicolons. "
        "Kv is the flow of water in m³/h at a pressure drop of 1 bar."
    )
    new_valve = {"settings": "1 2 3 4", "kv": "1 2.5 5 8"}
    inputs: list[Input] = [
        Select("borehole.valve", "Valve type", "Each borehole has one in its connecting pipes.", options=valve_types),
        TextBox(
            "borehole.volume_flow",
            "Target flow per borehole",
            "If this is empty, the total flow is shared in proportion to the depths.",
        ),
        EntryTable("valves", "valve", columns, new_valve, help_text, title="Own valve types"),
    ]
    return Group("Balancing valves", inputs)


def pump(is_open: bool = False) -> Group:
    """Return the inputs for the pump's curve, control and efficiency."""
    columns = {
        "volume_flow": "Flow",
        "head": "Head",
        "pressure": "Pressure rise",
        "power": "Electric power",
        "efficiency": "Efficiency",
    }
    help_text = (
        "Enter two or more points from the curve of one pump at full speed. For each, give the head or the pressure "
        "rise, and if you know it, the power or the efficiency. If the plant has no given flow, it runs where the "
        "pump curve meets the system curve."
    )
    inputs: list[Input] = [
        EntryTable("pump.curve", "point", columns, help=help_text, title="Pump curve"),
        TextBox("pump.in_parallel", "Pumps in parallel"),
        TextBox("pump.in_series", "Pumps in series"),
        TextBox("pump.speed", "Maximum pump speed"),
        TextBox("pump.minimum_speed", "Minimum pump speed"),
        Select("pump.control", "Pump control", "How the pump is brought down to the flow that the plant needs."),
        TextBox("pump.set_pressure", "Pressure set point"),
        TextBox(
            "pump.set_flow",
            "Flow at the pressure set point",
            "Constant pressure control holds the set point at any flow. Proportional pressure control holds it at "
            "this flow, and half of it at zero flow.",
        ),
        TextBox("pump.efficiency", "Pump efficiency", derived="pump_efficiency"),
        Remark(_remark_on_overruled_curve),
        Select(
            "pump.efficiency_class",
            "Pump efficiency class",
            "If the curve has no power, give either an efficiency (hydraulic power over electric power) or a class.",
            may_be_empty=True,
        ),
        TextBox(
            "pump.nominal_flow",
            "Nominal flow of one pump",
            "The given efficiency or class applies at this flow. At other flows, the efficiency is lower.",
        ),
    ]
    return Group("Pump", inputs, is_open)


def _remark_on_overruled_curve(draft: Draft) -> str:
    pump = draft.plant.pump
    if pump and pump._has_power_curve and (pump.efficiency or pump.efficiency_class):
        return "The powers and efficiencies of the curve are not used. To use them, empty the efficiency and its class."
    return ""
