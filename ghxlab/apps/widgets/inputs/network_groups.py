"""Groups of inputs for the pipes, valves and pumps of a network."""

from ghxlab.apps.widgets.draft import Draft
from ghxlab.apps.widgets.inputs.app_inputs import Action
from ghxlab.apps.widgets.inputs.entry_tables import Entries
from ghxlab.apps.widgets.inputs.key_inputs import Box, Group, Input, Select
from ghxlab.model.plant.plant import listed
from ghxlab.model.plant.valves import catalogue_valves

_TABLE_HELP = "An empty cell takes the value for all boreholes. A table's headings are the project file's keys."
_HYDRAULIC_COLUMNS = {
    "name": "Name",
    "node": "On node",
    "after": "or after",
    "depth": "Depth",
    "pipe_size": "Pipe size",
    "pipe_inner_diameter": "Pipe inside",
    "lead_length": "Lead",
    "lead_zeta": "Lead ζ",
    "volume_flow": "Wanted",
    "setting": "Setting (0 shuts)",
}
_THERMAL_COLUMNS = {"name": "Name", "x": "x", "y": "y", "depth": "Depth", "node": "On node", "lead_length": "Lead"}


def borehole_table(draft: Draft, *, with_positions: bool = False) -> Group:
    columns = _THERMAL_COLUMNS if with_positions else _HYDRAULIC_COLUMNS

    def is_listed(draft: Draft) -> bool:
        return bool(draft.value("boreholes"))

    help_text = "Turns the rectangle into a table, in which each borehole can differ."
    unfold = Action(
        "List the boreholes", lambda: draft.open(listed(draft.checked())), help_text, lambda d: not is_listed(d)
    )
    table = Entries("boreholes", "borehole", columns, {"depth": 100.0}, _TABLE_HELP, when=is_listed, reads_tables=True)
    return Group("Table of boreholes", [unfold, table], is_wide=True)


def pipe_table() -> Group:
    columns = {
        "name": "Name",
        "from": "From node",
        "to": "To node",
        "length": "Length",
        "inner_diameter": "Inside",
        "zeta": "ζ",
        "reverse_return": "Reverse return (yes, no)",
    }
    new_pipe = {"from": "plant", "to": "{name}", "length": 10.0, "inner_diameter": 0.05}
    help_text = 'Pipes branch like a tree from the node "plant". A length is one way.'
    return Group(
        "Table of pipes", [Entries("pipes", "pipe", columns, new_pipe, help_text, reads_tables=True)], is_wide=True
    )


def valves() -> Group:
    def types(draft: Draft) -> dict[str, str | None]:
        return {"none": None} | {valve.name: valve.name for valve in (*catalogue_valves(), *draft.plant.valves)}

    help_text = "Your own types. Part the numbers with spaces or semicolons; Kv is in m³/h."
    new_valve = {"settings": "1 2 3 4", "kv": "1 2.5 5 8"}
    inputs: list[Input] = [
        Select("borehole.valve", "Valve", "In every borehole's lead.", options=types),
        Box("borehole.volume_flow", "Wanted flow", "Of each borehole. If empty, flows follow the depths."),
        Entries("valves", "valve", {"name": "Name", "settings": "Settings", "kv": "Kv"}, new_valve, help_text),
    ]
    return Group("Valves", inputs)


def pump(is_open: bool = False) -> Group:
    columns = {"volume_flow": "Flow", "head": "Head", "pressure": "or", "power": "Power", "efficiency": "or η"}
    help_text = "Two or more points of one pump at full speed. Without a flow, the plant runs at the operating point."
    inputs: list[Input] = [
        Entries("pump.curve", "point", columns, help=help_text),
        Box("pump.in_parallel", "Pumps in parallel"),
        Box("pump.in_series", "Pumps in series"),
        Box("pump.speed", "Highest speed"),
        Select("pump.control", "Control", "How the pump gets down to the duty."),
        Box("pump.set_pressure", "Set pressure"),
        Box("pump.set_flow", "at the flow", "For the pressure controls; the proportional one holds half at no flow."),
        Box("pump.efficiency", "Efficiency", derived="pump_efficiency"),
        Select("pump.efficiency_class", "or class", "Where the curve gives no power.", may_be_empty=True),
        Box("pump.nominal_flow", "Nominal flow", "Away from it, an efficiency or class is lowered."),
    ]
    return Group("Pump", inputs, is_open)
