"""The inputs that cause each kind of finding, and its remedy in the words of the workbench."""

from typing import Any, NamedTuple

from ghxlab.apps.widgets.inputs.cold_network_groups import BOREFIELD
from ghxlab.model.district.cold_network import is_cold_network
from ghxlab.model.district.district import District
from ghxlab.model.results.finding_codes import FINDING_CODES
from ghxlab.model.results.findings import Finding

FLOW = "the flow"  # stands for the key with which the plant sets its flow


class Cause(NamedTuple):
    """What a finding leads to."""

    keys: tuple[str, ...]  # dotted keys, or the labels of a view's options or groups; the most likely cause first
    remedy: str | None = None  # None takes the manual's, and an empty text leaves the advice to the message


def _inputs(*keys: str, remedy: str | None = None) -> Cause:
    return Cause(keys, remedy)


_MORE_LENGTH = ("borehole.depth", "field.columns", "boreholes")
_FLUID = ("fluid.concentration", "fluid")
_FREE = "Variables to optimize"
_CANDIDATE_FLOWS = "Flows (% of the plant's flow)"
_DEPTH = f"{BOREFIELD}.borehole.depth"
_COLUMNS = f"{BOREFIELD}.field.columns"
_SIZE = ("pipe.size", "pipe.inner_diameter", "pipes")

_OF_PLANTS = {
    "frost": _inputs(
        "Concentrations (%)", *_FLUID, *_MORE_LENGTH, remedy="Use more antifreeze, more flow, or more borehole length."
    ),
    "no_flow": _inputs(FLOW, "pump.curve", remedy="Check the flow, the pump and the valves."),
    "pump_too_small": _inputs(
        "pump.curve", FLOW, remedy="Choose a larger pump, raise its speed or set point, or reduce the pressure drop."
    ),
    "limit_exceeded": _inputs(
        *_MORE_LENGTH,
        remedy="Add boreholes or make them deeper. The Sizing view finds the required depth. If there is no room, "
        "the Hybrid plant view finds the backup that these boreholes need.",
    ),
    "unmet_load": _inputs(
        "heat_pump.capacity", "building.auxiliary", remedy="Choose a larger heat pump, or add a backup."
    ),
    "uneven_flow": _inputs(
        "borehole.valve", "boreholes", remedy="Balance the flows. The Balancing view finds the valve settings."
    ),
    "outside_land": _inputs(
        "boreholes.0.x",
        "land.boundary",
        remedy="Move the borehole or tilt it less. The Field layout view finds positions on the usable land.",
    ),
    "land_limits": _inputs(
        *_MORE_LENGTH,
        remedy="Use more and shorter boreholes, or move them apart. The Field layout view keeps both limits.",
    ),
    "ground_model": _inputs("simulation.ground_model", FLOW),
    "groundwater": _inputs("ground.darcy_velocity", remedy=""),
    "groundwater_range": _inputs("ground.darcy_velocity", remedy=""),
    "not_converged": _inputs(_FREE, "hydraulics.transition", FLOW),
    "load_side": _inputs("loads.side", "loads", remedy=""),
    "field_loss": _inputs("building_loop.field_loss", remedy="Compute the pressure drop from the field's own pipes."),
    "fluid_range": _inputs(
        "fluid", remedy="Use a fluid whose data cover the temperatures, or treat the result as approximate."
    ),
    "heat_pump_range": _inputs(
        "heat_pump.table",
        *_MORE_LENGTH,
        remedy="Extend the heat pump's table, or add borehole length to keep the fluid within it.",
    ),
    "reversed_flow": _inputs("pipes", "field.header"),
    "neighbour_affected": _inputs(*_MORE_LENGTH),
    "ground_overload": _inputs(*_MORE_LENGTH),
    "laminar": _inputs(FLOW, *_FLUID),
    "pump_share": _inputs(FLOW, "pump.efficiency", "pump.curve"),
    "heat_pump_too_small": _inputs("heat_pump.capacity", remedy="Choose a larger heat pump, or plan a backup heater."),
    "friction_range": _inputs("hydraulics.friction", remedy="Choose another friction law, such as Colebrook's."),
    "roughness_ignored": _inputs(
        "hydraulics.friction", "hydraulics.roughness", remedy="Colebrook's law includes the roughness."
    ),
    "pipe_range": _inputs("borehole.rib_height", "borehole.pipe_table", FLOW),
    "thermal_range": _inputs(
        "field.spacing",
        "boreholes.0.x",
        "fluid",
        remedy="Treat the temperatures as approximate. For long peaks or close boreholes, use the Sizing view.",
    ),
    "temperature_mismatch": _inputs(
        "operation.temperature",
        "ground.surface_temperature",
        remedy="Correct the mean fluid temperature, or check the ground temperature.",
    ),
    "high_pressure": _inputs(FLOW, "borehole.pipe_inner_diameter"),
    "valve_too_tight": _inputs("borehole.valve", "borehole.volume_flow"),
    "flows_scaled": _inputs(
        "borehole.volume_flow", FLOW, remedy="Make the target flows of the boreholes add up to the total flow."
    ),
    "unused_input": _inputs(),
    "pump_range": _inputs("pump.curve", FLOW, remedy="Choose a pump, or data, that fit the operating point."),
    "blind_objective": _inputs("heat_pump.cop_slope", remedy="Say how the COP changes with the temperature and flow."),
    "present_plant": _inputs(_FREE, "Candidates to compare"),
    "not_judged": _inputs(_FREE),
    "flat_optimum": _inputs(_FREE),
    "pipe_route": _inputs("land.no_go", "land.boundary", remedy=""),
    "layout_replaced": _inputs("boreholes", "pipes", remedy=""),
    "no_limit_binds": _inputs("loads", "field.columns", "boreholes"),
    "low_coverage": _inputs(*_MORE_LENGTH, remedy=""),
    "relies_on_other_load": _inputs("loads.yearly_cooling", "loads"),
    "no_backup_needed": _inputs(*_MORE_LENGTH, remedy="The Sizing view finds out how short the boreholes may be."),
    "near_collision": _inputs("boreholes.0.tilt", "borehole.tilt", "borehole.azimuth", remedy=""),
    "below_layers": _inputs("ground.layers", remedy=""),
    "low_flow": _inputs(FLOW),
    "transition": _inputs(FLOW, *_FLUID),
    "passive_cooling_flow": _inputs(FLOW, remedy="Raise the flow."),
    "dry_cooler_frost": _inputs(*_FLUID),
    "regeneration": _inputs("regeneration.yearly_energy", "regeneration.heat", remedy=""),
    "hot_water_twice": _inputs("loads.hot_water_share", "hot_water.yearly_energy", remedy=""),
    "unknown_fan_power": _inputs(
        "dry_cooler.fan_power", "dry_cooler.mode", remedy="Enter the fans' power from the data sheet."
    ),
    "short_test": _inputs("response_test.start", "response_test.end", remedy=""),
    "unsettled_test": _inputs("response_test.end", "response_test.start", remedy=""),
    "unsteady_power": _inputs("response_test.method", remedy=""),
    "methods_disagree": _inputs("response_test.start", "response_test.end", remedy=""),
    "doubtful_test": _inputs("response_test.ground_temperature", "response_test.depth", remedy=""),
    "resistance_not_taken": _inputs("borehole.diameter", "borehole.pipe_size", remedy=""),
    # The views add the codes below.
    "impossible": _inputs("Sweep", _FREE, "limits.minimum", "borehole.depth", remedy=""),
    "other_power_limits": _inputs("loads.heating_limit", remedy=""),
    "binding": _inputs(_FREE, "Frost margin and prices", remedy=""),
    "flow": _inputs(_CANDIDATE_FLOWS, remedy=""),
    "edge": _inputs(_CANDIDATE_FLOWS, remedy="Add a flow beyond the best one."),
    "constant_cop": _inputs("heat_pump.cop_slope", remedy=""),
    "safety": _inputs("Candidates to compare", remedy=""),
    "constant_fluid": _inputs("fluid", remedy=""),
    "fixed_pump_power": _inputs("pump.efficiency", remedy=""),
    "load_shape": _inputs("loads.yearly_heating", "loads.yearly_cooling", "loads", remedy=""),
    "incomplete": _inputs("ground.kind", "fluid", remedy=""),
    "outdated": _inputs("Fill in typical values", remedy=""),
    "conductivity": _inputs("ground.conductivity", "ground.kind", remedy=""),
}
_OF_DISTRICTS = {
    "frost": _inputs("consumer.bypass_flow", "fluid", remedy="Keep the water moving with a bypass flow."),
    "unmet_load": _inputs(
        "source.supply_temperature",
        "consumer.maximum_flow",
        remedy="Raise the supply temperature, or the consumer's maximum flow.",
    ),
    "not_converged": _inputs("simulation.step", "consumer.bypass_flow"),
    "fluid_range": _OF_PLANTS["fluid_range"]._replace(keys=("fluid", "source.supply_temperature")),
    "pressure_range": _inputs("source.return_pressure", remedy=""),
    "roughness_ignored": _OF_PLANTS["roughness_ignored"],
    "high_pressure": _inputs(*_SIZE),
    "high_gradient": _inputs(*_SIZE),
    "high_velocity": _inputs(*_SIZE),
    "cold_supply": _inputs(
        "consumer.bypass_flow",
        "pipe.insulation_thickness",
        remedy="Give the consumer a bypass flow, or use a narrower or better insulated pipe.",
    ),
    "warm_supply": _inputs(
        "source.supply_temperature",
        "consumer.bypass_flow",
        "pipe.insulation_thickness",
        remedy="Lower the supply temperature, give the consumer a bypass flow, or insulate the pipe better.",
    ),
    "cooling_ignored": _inputs(
        "source.supply_temperature",
        "consumer.return_temperature",
        remedy="Check the supply and return temperatures. For cooling, give a cooling load or a temperature rise.",
    ),
    "unused_input": _inputs(),
    "doubtful_map": _inputs(
        "Joining distance", "map.warning", remedy="Correct the map, or remove this warning if all is as you mean it."
    ),
    "cut_off": _inputs("pipes", remedy="Open one of the closed pipes."),
    "pipe_sizes": _inputs("pipes", remedy=""),
    "source_curtailed": _inputs("sources", remedy="Lower the load or the mass flow of that source."),
    "coarse_step": _inputs("simulation.step", remedy="Use a shorter time step."),
    "dates_differ": _inputs("source.load", "consumers"),
    "soil_frost": _inputs(_DEPTH, "surroundings.depth", "pipe.insulation_thickness"),
    "impossible": _inputs("simulation.pipe_model", remedy=""),
}
_DEEPER = "Add boreholes or make them deeper."
_OWN_FLOW = ("consumer.delta_t", "consumer.mass_flow")
# In a cold network, these take the place of the causes above, and add those of its borefields and heat pumps.
_OF_COLD_NETWORKS = {
    "frost": _inputs(*_FLUID, _DEPTH, remedy="Use more antifreeze, a smaller ΔT, or more borehole length."),
    "limit_exceeded": _inputs(
        _DEPTH, _COLUMNS, remedy=f"{_DEEPER} The button “Size the boreholes” in the Cold network view finds the depth."
    ),
    "unmet_load": _inputs("consumer.heat_pump.capacity", remedy="Choose a larger heat pump, or add a backup."),
    "heat_pump_too_small": _OF_PLANTS["heat_pump_too_small"]._replace(keys=("consumer.heat_pump.capacity",)),
    "heat_pump_range": _OF_PLANTS["heat_pump_range"]._replace(keys=("consumer.heat_pump.table", _DEPTH)),
    "load_side": _inputs("consumer.loads.side", remedy=""),
    "laminar": _inputs(*_OWN_FLOW, _COLUMNS, remedy="Use a smaller ΔT, or fewer and deeper boreholes."),
    "transition": _inputs(*_OWN_FLOW, _COLUMNS, remedy="Use a smaller ΔT, or fewer and deeper boreholes."),
    "low_flow": _inputs(*_OWN_FLOW),
    "no_flow": _inputs("pipes", "sources", remedy=""),
    "pump_share": _inputs(*_OWN_FLOW, "consumer.pump_efficiency", remedy="Use wider pipes or a larger ΔT."),
    "not_converged": _inputs("simulation.step", *_OWN_FLOW, remedy=""),
    "fluid_range": _OF_PLANTS["fluid_range"],
    "ground_model": _inputs(_DEPTH, remedy=""),
    "thermal_range": _inputs(f"{BOREFIELD}.field.spacing", "fluid", remedy="Treat the temperatures as approximate."),
    "impossible": _inputs(f"{BOREFIELD}.limits.minimum", _COLUMNS, remedy=""),
}
# Some messages of a code have a cause of their own. Each is known by a few of its words.
_BY_WORDS = {
    ("thermal_range", "Prandtl"): ("fluid.concentration", "fluid", "operation.temperature"),
    ("thermal_range", "effective_resistance"): (FLOW,),
    ("thermal_range", "peak_duration"): (),
    ("ground_model", "More depth"): (FLOW, "limits.minimum", "limits.maximum"),
    ("heat_pump_range", "Tighten the limits"): ("limits.minimum", "limits.maximum"),
    ("unmet_load", "passive cooling"): ("passive_cooling.active_cooling", "passive_cooling.maximum_temperature"),
    ("regeneration", "dry cooler"): ("dry_cooler.months", "dry_cooler.mode"),
    ("regeneration", "yearly balance"): ("regeneration.yearly_energy", "dry_cooler.mode"),
    ("relies_on_other_load", "takes from"): ("loads.yearly_heating", "loads"),
    ("unused_input", "The weather"): ("weather",),
    ("unused_input", "own loads or building"): ("loads", "heat_pumps"),
    ("unused_input", "building_loop has"): ("heat_pumps",),
    ("unused_input", "ignores heat_pumps"): ("heat_pumps",),
    ("unused_input", "[operation]"): ("operation.volume_flow",),
    ("unused_input", "shares add up"): ("consumer.share",),
    ("unused_input", "need not be free"): (_FREE,),
}


def cause_of(finding: Finding, plant: Any) -> Cause:
    """Return the keys that a finding of this plant or district leads to, and its remedy. An unknown code has none."""
    keys, remedy = (_OF_DISTRICTS if isinstance(plant, District) else _OF_PLANTS).get(finding.code, Cause((), ""))
    if isinstance(plant, District) and is_cold_network(plant):
        # Any other finding of a borefield concerns a part of it that only its file holds.
        of_the_file = Cause(("Open a plant as the borefield",), _OF_PLANTS.get(finding.code, Cause((), "")).remedy)
        keys, remedy = _OF_COLD_NETWORKS.get(finding.code) or _OF_DISTRICTS.get(finding.code, of_the_file)
        return Cause(keys, FINDING_CODES[finding.code].remedy if remedy is None else remedy)
    if isinstance(plant, District) and finding.code == "unmet_load" and "of the cooling load" in finding.message:
        remedy = "Lower the supply temperature, or raise the consumer's maximum flow."
    special = (own for (code, words), own in _BY_WORDS.items() if code == finding.code and words in finding.message)
    if remedy is None:
        remedy = FINDING_CODES[finding.code].remedy
    return Cause(next(special, keys), remedy)


def flow_key(plant: Any, is_steady: bool) -> str:
    """Return the key with which the plant sets its flow in a steady analysis, or else in a simulation."""
    if plant.heat_pumps and not is_steady:
        return "building_loop.unit_flow"
    given = plant.operation.given()
    for name in ("mass_flow", "volume_flow", "volume_flow_per_borehole", "delta_t"):
        if name in given or f"{name}_series" in given:
            return f"operation.{name}"
    if any(each.volume_flow is not None for each in (plant.borehole, *plant.boreholes)):
        return "borehole.volume_flow"
    return "pump.speed" if plant.pump is not None and plant.pump.curve else "operation.volume_flow"
