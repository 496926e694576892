"""The usual engineering terms that are displayed in place of a result's own labels and variable names."""

# The usual term for each built-in label of the dimension `part`. The other labels are the names of the user's
# components, so look a label up with `PART_NAMES.get(label, label)`.
PART_NAMES: dict[str, str] = {
    "heat pump unit": "heat pump's heat exchanger",
    "mains": "main pipes",
    "valve": "balancing valve",
    "lead": "connecting pipes",
    "probe": "U-tube",
    "fittings": "U-bend and fittings",
}

# Column headings for tables with one row for each part, borehole, pipe, consumer or option. There the first column
# already says what the row is about, and the long names would not fit on a page. Any other column gets its long name.
COLUMN_HEADINGS: dict[str, str] = {
    "loss": "pressure drop",
    "depth": "depth",
    "borehole_depth": "required depth",
    "node": "node",
    "volume_flow": "volume flow",
    "velocity": "velocity",
    "reynolds": "Reynolds number",
    "probe_loss": "U-tube pressure drop",
    "borehole_resistance": "effective borehole resistance",
    "valve": "valve",
    "setting": "valve setting",
    "kv": "valve Kv",
    "valve_loss": "valve pressure drop",
    "flow_share": "share of flow",
    "heat_share": "share of heat",
    "heat_extracted": "heat extracted per year",
    "heat_injected": "heat injected per year",
    "peak_extraction": "peak heat extraction",
    "neighbour_cooling": "cooling by neighbours",
    "near_node": "from node",
    "far_node": "to node",
    "pipe_flow": "volume flow",
    "pipe_velocity": "velocity",
    "pipe_reynolds": "Reynolds number",
    "pipe_loss": "pressure drop, supply and return",
    "loss_coefficient": "heat loss coefficient of one pipe",
    "highest_gradient": "maximum pressure gradient",
    "highest_velocity": "maximum velocity",
    "consumer_node": "node",
    "consumer_heat": "heat delivered",
    "consumer_unmet": "unmet demand",
    "excess": "excess over the optimum",
}
