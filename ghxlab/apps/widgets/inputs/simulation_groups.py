"""Groups of inputs that the apps which simulate share."""

from ghxlab.apps.widgets.draft import Draft
from ghxlab.apps.widgets.inputs import groups, network_groups
from ghxlab.apps.widgets.inputs.app_inputs import Action
from ghxlab.apps.widgets.inputs.entry_tables import Entries
from ghxlab.apps.widgets.inputs.key_inputs import Box, Group, Host, Input, Remark, Select
from ghxlab.apps.widgets.inputs.load_inputs import LoadTable, WeatherFile
from ghxlab.model.plant.loads import GROUND


def rest_of_the_plant(host: Host) -> list[Group]:
    """All but its loads, limits, flow and name."""
    return [*borefield(), heat_pump(), room(host), weather(), steps(), *hydraulics()]


def borefield() -> list[Group]:
    return [groups.boreholes(), probe(), groups.ground(with_frost_check=False)]


def hydraulics() -> list[Group]:
    return [network_groups.pump(), groups.fittings(), groups.components(), groups.friction()]


def loads(is_open: bool = False, *more: Input) -> Group:
    def has_a_choice(draft: Draft) -> bool:
        """A building loop's loads are always the building's."""
        own = draft.plant.loads
        return own is not None and (not draft.plant.heat_pumps or "side" in own.given())

    def meaning(draft: Draft) -> str:
        if has_a_choice(draft) and draft.value("loads.side") == GROUND:
            return "They count as heat drawn from the ground and put into it. If they are the building's, say so here."
        return "They are the building's, and pass through the heat pump." * (draft.plant.loads is not None)

    side = Select("loads.side", "Loads are those of the", when=has_a_choice)
    return Group("Loads", [LoadTable(), side, Remark(meaning), *more], is_open)


def limits(is_open: bool = False, *more: Input) -> Group:
    inputs: list[Input] = [
        Box("limits.minimum", "Minimum"),
        Box("limits.maximum", "Maximum", "Leave one empty to size for heating or cooling alone."),
        Select("limits.applies_to", "Limits hold for the"),
    ]
    return Group("Limits", [*inputs, *more], is_open)


def steps(with_capacity: bool = True) -> Group:
    inputs: list[Input] = [
        Box("simulation.step", "Step"),
        Box("simulation.warm_up_years", "Years before", "These go by in hourly steps, and are not shown."),
        Box("simulation.years", "Years shown"),
    ]
    capacity = Select("simulation.borehole_capacity", "Boreholes store heat", "It needs the grout's ρc.")
    return Group("Time steps", [*inputs, capacity] if with_capacity else inputs)


def probe() -> Group:
    inputs: list[Input] = [
        Box("borehole.buried_depth", "Buried depth", "From the surface to the top of the active length."),
        Box("borehole.pipe_offset", "Pipe offset", "From the borehole's axis to a pipe's centre."),
        Box("borehole.pipe_conductivity", "Pipe λ"),
        Box("borehole.grout_conductivity", "Grout λ"),
        Box("borehole.grout_volumetric_heat_capacity", "Grout ρc"),
        Box(
            "borehole.effective_resistance", "Imposed Rb*", "As from a response test; the flow then does not change it."
        ),
    ]
    help_text = (
        "With a mixed inlet, each borehole has its own wall temperature; a uniform wall gives shorter boreholes. "
        "Automatic takes the mixed inlet, except for equal boreholes with an imposed Rb*."
    )
    return Group("Inside the borehole", [*inputs, Select("simulation.ground_model", "Ground model", help_text)])


def heat_pump() -> Group:
    columns = {"inlet_temperature": "Inlet", "capacity": "Heats", "cop": "COP", "cooling_cop": "Cooling COP"}
    inputs: list[Input] = [
        Box("heat_pump.capacity", "Capacity"),
        Box("heat_pump.capacity_slope", "its slope", "With a slope, a value is that at an inlet of 0 °C."),
        Box("heat_pump.cop", "COP"),
        Box("heat_pump.cop_slope", "its slope, per K"),
        Box("heat_pump.cop_factor", "its factor"),
        Box("heat_pump.cooling_capacity", "Cooling capacity"),
        Box("heat_pump.cooling_capacity_slope", "and its slope"),
        Box("heat_pump.cooling_cop", "Cooling COP", "Watts of cooling for each watt of electricity."),
        Box("heat_pump.cooling_cop_slope", "and its slope, per K"),
        Entries("heat_pump.table", "row", columns, help="Or the maker's table, over the temperature from the ground."),
        Box("heat_pump.pressure_drop", "Pressure drop"),
        Box("heat_pump.rated_flow", "at the flow of"),
        Box(
            "heat_pump.flow_sensitivity",
            "Flow sensitivity",
            "At less flow, the COP follows: 0 the inlet, 0.5 the mean, 1 the outlet.",
        ),
        Select("corrections.capacity", "Correct the capacity", "For antifreeze, if the ratings are with water."),
        Select("corrections.power", "Correct the power"),
        Select("corrections.head_loss", "Correct the head loss"),
    ]
    return Group("Heat pump", inputs)


def room(host: Host, is_open: bool = False) -> Group:
    def has_loads(draft: Draft) -> bool:
        return draft.plant.loads is not None

    def drop_loads() -> None:
        host.draft.remember()
        host.draft.set_now("loads", None)

    inputs: list[Input] = [
        Action("Take a room instead of the loads", drop_loads, "A plant has one or the other.", has_loads),
        Box("building.heat_loss", "Heat loss"),
        Box("building.thermal_mass", "Thermal mass", "What warms with the air within one cycle."),
        Box("building.set_point", "Heated to"),
        Box("building.cooling_set_point", "Cooled to"),
        Box("building.dead_band", "Dead band"),
        Box("building.gains", "Gains"),
        Box("building.daytime_gains", "and from 8 to 18 h"),
        Box("building.auxiliary", "Backup heater"),
        Select("building.control", "Control", "On and off by a thermostat, or as a share of each step."),
    ]
    return Group("Room", inputs, is_open)


def weather() -> Group:
    def source(draft: Draft) -> str:
        own = draft.plant.weather
        return "" if own is None else own.note if own.temperature else "This climate is synthetic."

    inputs: list[Input] = [
        WeatherFile(),
        Remark(source),
        Box("weather.mean", "or yearly mean"),
        Box("weather.yearly_amplitude", "Yearly amplitude"),
        Box("weather.daily_amplitude", "Daily amplitude"),
        Box("weather.lowest", "Lowest"),
    ]
    return Group("Weather", inputs)
