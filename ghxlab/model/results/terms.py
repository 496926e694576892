"""The usual engineering terms that are displayed in place of a result's own labels and variable names."""

# The usual term for each built-in label of the dimension `part`. The other labels are the names of the user's
# components, so look a label up with `PART_NAMES.get(label, label)`.
PART_NAMES: dict[str, str] = {
    "heat pump unit": "heat pump's heat exchanger",
    "mains": "main pipes",
    "valve": "balancing valve",
    "lead": "connecting pipes",
    "probe": "borehole pipes",
    "fittings": "borehole fittings",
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
    "centre_pipe_reynolds": "Reynolds number, centre pipe",
    "probe_loss": "borehole pressure drop",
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
    "source_node": "node",
    "source_heat": "heat supplied",
    "source_depth": "required mean depth",
    "consumer_node": "node",
    "consumer_heat": "heat delivered",
    "consumer_unmet": "unmet demand",
    "excess": "excess over the optimum",
}

# The usual term for each word of a key that is an abbreviation or is not that term.
_KEY_TERMS = {
    "delta_t": "temperature difference ΔT",
    "probe": "heat exchanger type",
    "inlet": "inlet of the coaxial pipe",
    "lead_length": "connecting pipe length",
    "lead_inner_diameter": "connecting pipe inner diameter",
    "lead_zeta": "connecting pipe loss coefficient ζ",
    "zeta": "loss coefficient ζ",
    "outer_film": "outer heat transfer coefficient",
    "cop": "COP",
    "cop_slope": "COP slope",
    "cooling_cop": "cooling COP",
    "cooling_cop_slope": "cooling COP slope",
    "kv": "Kv",
    "ua": "conductance UA",
    "setting": "valve setting",
    "borehole_capacity": "thermal capacity of the boreholes",
}
# The keys whose last word alone would be unclear.
_WHOLE_KEYS = {
    "operation.temperature": "fluid temperature",
    "field.rows": "rows of boreholes",
    "field.columns": "columns of boreholes",
    "field.spacing": "spacing of the boreholes",
    "field.in_series": "boreholes in series",
    "hydraulics.friction": "friction law",
    "hydraulics.roughness": "pipe roughness",
    "simulation.step": "time step",
    "simulation.years": "simulated years",
    "loads.side": "type of loads",
    "ground.kind": "kind of ground",
    "limits.applies_to": "temperature that is limited",
    "loads.heating": "heating loads",
    "loads.cooling": "cooling loads",
    "loads.heating_limit": "power limit for heating",
    "loads.cooling_limit": "power limit for cooling",
    "limits.minimum": "minimum fluid temperature",
    "limits.maximum": "maximum fluid temperature",
}
# Sections whose name adds nothing to a label.
_SILENT_SECTIONS = ("operation", "hydraulics", "simulation", "components")


def key_in_words(key: str) -> str:
    """Return a dotted key as a label.

    >>> key_in_words("borehole.lead_length"), key_in_words("pipes.*.length")
    ('Borehole connecting pipe length', 'Length of all pipes')
    """
    owner, borefield, of_the_plant = key.partition("borefield.")
    if borefield and owner in ("", "source."):
        return key_in_words(of_the_plant)
    *path, last = key.split(".")
    term = _KEY_TERMS.get(last, last.replace("_", " "))
    owner = " ".join(word.replace("_", " ") for word in path if word not in (*_SILENT_SECTIONS, "*"))
    if key in _WHOLE_KEYS:
        words = _WHOLE_KEYS[key]
    elif "*" in path:
        words = f"{term} of all {owner or path[0]}"
    elif len(path) > 1 and path[0] in ("boreholes", "pipes", "consumers", "sources", "heat_pumps"):
        words = f"{term} of {owner.replace('s ', ' ', 1)}"
    else:
        words = f"{owner} {term}".strip()
    return capitalized(words)


def capitalized(words: str) -> str:
    """Return a text that starts with a capital letter. Unlike `str.capitalize`, it keeps capitals such as "COP"."""
    return words[:1].upper() + words[1:]
