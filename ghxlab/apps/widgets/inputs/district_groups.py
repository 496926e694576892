"""Groups of inputs that the views of a network share."""

from dataclasses import replace

from ghxlab.apps.widgets.draft import Draft
from ghxlab.apps.widgets.inputs import cold_network_groups, groups
from ghxlab.apps.widgets.inputs.arranging import picked
from ghxlab.apps.widgets.inputs.cold_network_groups import is_cold
from ghxlab.apps.widgets.inputs.entry_tables import ENTRY_NAME, EntryTable
from ghxlab.apps.widgets.inputs.key_inputs import Group, Input, Select, TextBox
from ghxlab.apps.widgets.inputs.own_values import own_value
from ghxlab.apps.widgets.inputs.source_inputs import SourceChoice, source_table
from ghxlab.model.district.insulated_pipe import plastic_size_names, size_names

_PIPE_COLUMNS = {
    "name": "Name",
    "from": "From node",
    "to": "To node",
    "length": "Length",
    "size": "Nominal size",
    "inner_diameter": "Inner diameter",
    "outer_diameter": "Outer diameter",
    "casing_diameter": "Casing diameter",
    "insulation_thickness": "Insulation thickness",
    "roughness": "Roughness",
    "closed": "Closed (yes or no)",
}
_CONSUMER_COLUMNS = {
    "name": "Name",
    "node": "Connected to node",
    "load": "Heat load",
    "cooling_load": "Cooling load",
    "mass_flow": "Mass flow",
    "share": "Share of the total load",
    "height": "Elevation",
    "return_temperature": "Return temperature",
    "delta_t": "ΔT",
    "temperature_rise": "Temperature rise",
    "bypass_flow": "Bypass flow",
    "maximum_flow": "Maximum flow",
}
_ONLY_IN_THAT_TABLE = _CONSUMER_COLUMNS.keys() - cold_network_groups.heat_pump_table().columns.keys()


def whole_network() -> list[Group]:
    """Return all groups of inputs of a heat network."""
    pipes = EntryTable(
        "pipes",
        "pipe",
        _PIPE_COLUMNS,
        {"from": "plant", "to": ENTRY_NAME, "length": 100.0, "size": "DN 50"},
        "Each row stands for a supply pipe and its return pipe. Give either a nominal size or the inner and outer "
        "diameters, and either the casing diameter or the insulation thickness. A nominal size includes a casing. "
        "A size such as PE 63 x 5.8 is a bare plastic pipe. Pipes may form rings. Close one to study an outage.",
        accepts_upload=True,
    )
    consumers = EntryTable(
        "consumers",
        "consumer",
        _CONSUMER_COLUMNS,
        {"node": "plant", "load": 0.0},
        "Give each consumer its own heat load or cooling load, a mass flow, or a share of the total load.",
        accepts_upload=True,
        applies=_needs_the_table_of_loads,
    )
    friction = picked(groups.friction(), "hydraulics.friction", "hydraulics.transition")
    return [
        _operation_group(),
        cold_network_groups.borefield_group(),
        cold_network_groups.heat_pump_group(),
        cold_network_groups.ground_group(),
        Group("Table of pipes", [pipes], is_wide=True),
        Group("Table of consumers", [consumers, cold_network_groups.heat_pump_table()], is_wide=True),
        source_table(),
        _source_and_consumers_group(),
        pipe_group(),
        surroundings_group(),
        _simulation_group(),
        Group("Pipe friction", friction),
        groups.fluid(),
        groups.project(),
    ]


def _needs_the_table_of_loads(draft: Draft) -> bool:
    """Tell whether the consumers have a use for the columns of a heating or cooling network."""
    entries = draft.value("consumers") or ()
    return not is_cold(draft) or any(
        own_value(each, key) is not None for each in entries for key in _ONLY_IN_THAT_TABLE
    )


def _unless_cold(box: TextBox) -> TextBox:
    """Return the box so that a cold network shows it only while it has a value."""
    return replace(box, when=lambda draft: not is_cold(draft) or draft.value(box.key) is not None)


def _only_if_cold(box: TextBox) -> TextBox:
    """Return the box so that a heating or cooling network shows it only while it has a value."""
    return replace(box, when=lambda draft: is_cold(draft) or draft.value(box.key) is not None)


def _has_no_borefield(draft: Draft) -> bool:
    return draft.value(cold_network_groups.BOREFIELD) is None


def pipe_group() -> Group:
    """Return the inputs for the size and insulation that all pipes of a district share."""
    inputs: list[Input] = [
        Select(
            "pipe.size",
            "Nominal pipe size",
            "A value in this group applies to every pipe that does not have its own.",
            options=lambda draft: {size: size for size in (*size_names(), *plastic_size_names())},
            may_be_empty=True,
        ),
        TextBox("pipe.inner_diameter", "Pipe inner diameter"),
        TextBox("pipe.outer_diameter", "Pipe outer diameter", "Give either a nominal size or the two diameters."),
        TextBox("pipe.casing_diameter", "Casing diameter"),
        TextBox(
            "pipe.insulation_thickness",
            "Insulation thickness",
            "Give either this or the diameter of the casing around it.",
        ),
        TextBox("pipe.insulation_conductivity", "Insulation thermal conductivity"),
        TextBox("pipe.insulation_volumetric_heat_capacity", "Volumetric heat capacity of the insulation"),
        TextBox("pipe.wall_conductivity", "Thermal conductivity of the pipe wall"),
        TextBox(
            "pipe.wall_volumetric_heat_capacity",
            "Volumetric heat capacity of the pipe wall",
            "Density times specific heat capacity. If this is empty, the value for steel or polyethylene is used.",
        ),
        Select("pipe.twin", "Twin pipe", "A twin pipe has the supply pipe and the return pipe in one casing."),
        TextBox("pipe.spacing", "Distance between supply and return pipe", "Measured from centre to centre."),
        TextBox(
            "pipe.outer_film",
            "Outside heat transfer coefficient",
            "From the casing to the air. Leave it empty for a buried pipe.",
        ),
        TextBox(
            "hydraulics.roughness",
            "Pipe roughness",
            when=lambda draft: draft.value("pipe.roughness") is None,
            remark=groups.remark_on_roughness,
        ),
        TextBox(
            "pipe.roughness",
            "Roughness of all pipes",
            when=lambda draft: draft.value("pipe.roughness") is not None,
        ),
    ]
    return Group("Pipe size and insulation", inputs)


def surroundings_group() -> Group:
    """Return the inputs for the air or soil around the pipes."""
    inputs: list[Input] = [
        TextBox(
            "surroundings.temperature",
            "Ambient temperature",
            "For buried pipes, the temperature of the ground surface. For pipes with an outside heat transfer "
            "coefficient, that of the air. Otherwise, that of the casing.",
        ),
        TextBox(
            "surroundings.yearly_amplitude",
            "Annual temperature amplitude",
            "How far the seasons raise and lower the ambient temperature.",
        ),
        TextBox(
            "surroundings.coldest_day",
            "Coldest day",
            "In days from the start of the simulation.",
            when=lambda draft: bool(draft.value("surroundings.yearly_amplitude")),
        ),
        TextBox("surroundings.soil_conductivity", "Soil thermal conductivity"),
        TextBox("surroundings.soil_volumetric_heat_capacity", "Soil volumetric heat capacity"),
        TextBox("surroundings.depth", "Burial depth", "From the ground surface to the centre of the pipes."),
    ]
    return Group("Surroundings", inputs)


def _operation_group() -> Group:
    inputs: list[Input] = [
        SourceChoice(),
        TextBox(
            "source.supply_temperature",
            "Supply temperature",
            "For a time series, open a project file together with its tables.",
            when=_has_no_borefield,
        ),
        _unless_cold(TextBox("consumer.return_temperature", "Return temperature")),
        TextBox(
            "consumer.delta_t",
            "Temperature difference ΔT",
            "Give either the return temperature or the ΔT of each consumer.",
        ),
        _unless_cold(
            TextBox(
                "consumer.bypass_flow",
                "Bypass flow per consumer",
                "It passes the consumer uncooled, and keeps the supply pipe warm.",
            )
        ),
        _unless_cold(
            TextBox(
                "source.load",
                "Total heat load",
                "It is divided among the consumers that have a share. A further source feeds its load instead.",
            )
        ),
        *picked(pipe_group(), "pipe.casing_diameter", "pipe.insulation_thickness", "pipe.insulation_conductivity"),
    ]
    return Group("Operation and insulation", inputs, is_open=True)


def _source_and_consumers_group() -> Group:
    curve = {"outdoor_temperature": "Outdoor temperature", "supply_temperature": "Supply temperature"}
    curve_help = "With a heating curve, the supply temperature follows the outdoor temperature."
    inputs: list[Input] = [
        TextBox("consumer.load", "Heat load per consumer"),
        TextBox("consumer.cooling_load", "Cooling load per consumer"),
        TextBox("consumer.mass_flow", "Mass flow per consumer"),
        _unless_cold(
            TextBox("consumer.share", "Share of the total load per consumer", "Give a load, a flow or a share.")
        ),
        _unless_cold(
            TextBox(
                "consumer.temperature_rise",
                "Temperature rise per consumer",
                "In a cooling network, each consumer warms the water by this much.",
            )
        ),
        _unless_cold(TextBox("consumer.maximum_flow", "Maximum flow per consumer")),
        TextBox("consumer.pressure_difference", "Pressure difference that each consumer needs"),
        _only_if_cold(TextBox("consumer.pump_efficiency", "Efficiency of each consumer's circulator")),
        SourceChoice(),
        TextBox("source.node", "Node of the source"),
        _unless_cold(TextBox("source.pump_efficiency", "Pump efficiency")),
        TextBox("source.return_pressure", "Return pressure at the source", "Above that of the air."),
        TextBox("source.outdoor_temperature", "Outdoor temperature", when=_has_no_borefield),
        EntryTable(
            "source.supply_curve", "point", curve, help=curve_help, title="Heating curve", applies=_has_no_borefield
        ),
    ]
    return Group("Source and consumers", inputs)


def _simulation_group() -> Group:
    inputs: list[Input] = [
        Select(
            "simulation.pipe_model",
            "Pipe model",
            'The models differ in the thermal capacity that they include. "steady" has none, "plug flow" has that of '
            'the water, "wall" adds the steel and the insulation, and "soil" adds the soil.',
        ),
        _only_if_cold(TextBox("simulation.years", "Simulated years", "Give either the years or the duration.")),
        TextBox("simulation.duration", "Duration of the simulation"),
        TextBox("simulation.step", "Time step"),
        TextBox(
            "simulation.initial_temperature",
            "Temperature at the start",
            "If this is empty, the network starts in its steady state.",
        ),
    ]
    return Group("Model and time steps", inputs)
