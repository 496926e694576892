"""The table of all kinds of finding. After a change, run `python -m docs.write_tables` to update the manual."""

from typing import NamedTuple

DANGER = "danger"
WARNING = "warning"
NOTE = "note"


class FindingCode(NamedTuple):
    """What the manual says about one kind of finding. The texts are Markdown."""

    severity: str  # DANGER, WARNING or NOTE
    meaning: str  # when the finding is given
    remedy: str  # what the user can do about it


# The most severe come first. This order is also that of the result coordinate `finding`, so do not change it.
FINDING_CODES = {
    "frost": FindingCode(
        DANGER,
        "The fluid is colder than its freezing point. The antifreeze app also uses this code when no candidate keeps "
        "the frost margin.",
        "Use more antifreeze, more flow, or more borehole length. In a heat network, keep the water moving with a "
        "`bypass_flow`.",
    ),
    "no_flow": FindingCode(
        DANGER,
        "No fluid flows, so the ground gives no heat.",
        "Check the flow in `[operation]`, the pump and the valves.",
    ),
    "pump_too_small": FindingCode(
        DANGER,
        "The pump cannot reach the required flow and pressure.",
        "Choose a larger pump, raise its `speed` or `set_pressure`, or reduce the pressure drop.",
    ),
    "limit_exceeded": FindingCode(
        WARNING,
        "The simulated fluid temperature passes a limit in `[limits]`.",
        "Add boreholes or make them deeper. `size` finds the required depth, and `size_hybrid` the backup that the "
        "present field needs.",
    ),
    "outside_land": FindingCode(
        WARNING,
        "A borehole lies outside the boundary of `[land]`, in a no-go zone, or within the setback. A tilted borehole "
        "counts along its whole length.",
        "Move the borehole or tilt it less. `lay_out` finds positions on the usable land.",
    ),
    "land_limits": FindingCode(
        WARNING,
        "A borehole is deeper than `land.maximum_depth`, or two are closer together than `land.minimum_spacing`.",
        "Use more and shorter boreholes, or move them apart. `lay_out` keeps both limits.",
    ),
    "unmet_load": FindingCode(
        WARNING,
        "Part of a load is not met, or a room temperature is two dead bands away from its set point.",
        "Choose a larger heat pump or a backup heater. In a heat network, raise the supply temperature or the "
        "consumer's `maximum_flow`. In a cooling network, lower the supply temperature.",
    ),
    "uneven_flow": FindingCode(
        WARNING,
        "The flows do not fit the depths of the boreholes, so the ground cools over 5 % more than it would with "
        "matching flows.",
        "Balance the flows; `balance` finds the valve settings.",
    ),
    "groundwater": FindingCode(
        WARNING,
        "The design relies on the [groundwater flow](ground-response.md#groundwater-flow). Without it, the "
        "boreholes would have to be over 2 % deeper.",
        "Make sure that the flow is known along the whole depth, or size with a lower `ground.darcy_velocity`.",
    ),
    "groundwater_range": FindingCode(
        WARNING,
        "The groundwater is so fast that the moving line source gives too favourable temperatures: the Péclet number "
        "at the borehole is above 0.25.",
        "Add a margin, or use a lower `ground.darcy_velocity`.",
    ),
    "ground_model": FindingCode(
        WARNING,
        "A [simplification of the ground model](methods.md#what-the-ground-model-simplifies) may change the required "
        "depth by over 2 %.",
        "Follow the advice in the message, or add a margin to the depth.",
    ),
    "not_converged": FindingCode(
        WARNING,
        "An iteration ended before it had converged. This can be the loads of a simulation, the search of `optimize`, "
        "or the flows or the steady start of a heat network.",
        "Follow the advice in the message, and treat the values that it names as uncertain.",
    ),
    "load_side": FindingCode(
        WARNING,
        "Loads from a building simulation are taken as ground loads, because `loads.side` is not given.",
        "Set `loads.side` to `building`, or to `ground` if that is what you mean.",
    ),
    "field_loss": FindingCode(
        WARNING,
        "The borefield's real pipes have a pressure drop over 25 % higher than the one estimated from "
        "`building_loop.pressure_gradient`.",
        "Set `building_loop.field_loss` to `network`.",
    ),
    "fluid_range": FindingCode(
        WARNING,
        "A simulation leaves the temperature range of the fluid's data, or the constant heat capacity of a heat "
        "network is over 2 % off.",
        "Use a fluid or a `fluid.table` that covers the temperatures, or treat the result as approximate.",
    ),
    "heat_pump_range": FindingCode(
        WARNING,
        "The heat pump's inlet temperature leaves the range of its data.",
        "Extend `heat_pump.table`, or add borehole length to keep the fluid in the range.",
    ),
    "pressure_range": FindingCode(
        WARNING,
        "The pressure in a heat network falls below that of the air, or so low that the water boils.",
        "Raise `source.return_pressure`.",
    ),
    "reversed_flow": FindingCode(
        WARNING,
        "The flow runs backwards through a borehole on a reverse-return header.",
        "Check the diameters of the header's supply and return pipes.",
    ),
    "ground_overload": FindingCode(
        WARNING,
        "The heat extraction per metre of borehole is too high for the ground's thermal conductivity.",
        "Add boreholes or make them deeper.",
    ),
    "laminar": FindingCode(
        WARNING,
        "The Reynolds number in a U-tube or an annulus is below 2300, so the heat transfer is poor.",
        "Raise the flow, or use a narrower pipe or a less viscous fluid. Weigh this against the pump's electricity.",
    ),
    "pump_share": FindingCode(
        WARNING,
        "Pumping takes over 10 % of the total electricity.",
        "Reduce the flow or the pressure drop, or choose a more efficient pump.",
    ),
    "heat_pump_too_small": FindingCode(
        WARNING,
        "The heat pump covers under 95 % of the demand, or it cannot meet the load of every hour.",
        "Raise `heat_pump.capacity`, or plan a backup heater.",
    ),
    "friction_range": FindingCode(
        WARNING,
        "The friction law is used outside its range of Reynolds numbers.",
        "Choose another `hydraulics.friction`, such as `colebrook`.",
    ),
    "pipe_range": FindingCode(
        WARNING,
        "Ribs lie outside the range of their correlations, or the flow or the fluid lies outside a pipe's table.",
        "Treat the pressure drop and the heat transfer as approximate, or give a table that covers this case.",
    ),
    "roughness_ignored": FindingCode(
        WARNING,
        "The friction law is for smooth pipes. In a ground loop, the roughness would add over 2 % to the friction.",
        "Set `hydraulics.friction` to `colebrook`.",
    ),
    "thermal_range": FindingCode(
        WARNING,
        "A heat transfer correlation, the frost check or an imposed borehole resistance is used outside its range.",
        "Treat the temperatures as approximate. For long peaks or close boreholes, use `simulate` in place of the "
        "frost check.",
    ),
    "temperature_mismatch": FindingCode(
        WARNING,
        "At the peak load, the fluid is over 5 K colder or over 25 K warmer than `operation.temperature`, at which "
        "its properties are taken.",
        "Correct `operation.temperature`, or check the ground temperature.",
    ),
    "high_pressure": FindingCode(
        WARNING,
        "The pressure drop of a ground loop is over 6 bar, or a heat network needs over 25 bar.",
        "Check the flow, the pipe diameters and their units.",
    ),
    "high_gradient": FindingCode(
        WARNING,
        "The pressure gradient in a pipe of a heat network is over 500 Pa/m.",
        "Choose a wider pipe.",
    ),
    "high_velocity": FindingCode(
        WARNING,
        "The velocity in a pipe of a heat network is over 3 m/s.",
        "Choose a wider pipe.",
    ),
    "cold_supply": FindingCode(
        WARNING,
        "The water has [cooled too much](district.md#findings) on its way to a consumer.",
        "Give the consumer a `bypass_flow`, or use a narrower or better insulated pipe.",
    ),
    "warm_supply": FindingCode(
        WARNING,
        "The water of a cooling network is [too warm](cooling-networks.md#findings) when it reaches a consumer.",
        "Lower the supply temperature, give the consumer a `bypass_flow`, or use a narrower or better insulated pipe.",
    ),
    "cooling_ignored": FindingCode(
        WARNING,
        "A district could be meant for [cooling](cooling-networks.md), but it is simulated as a heat network.",
        "Check the supply and return temperatures. For cooling, give a `cooling_load` or a `temperature_rise`.",
    ),
    "valve_too_tight": FindingCode(
        WARNING,
        "A balancing valve would have to close below its lowest setting.",
        "Choose a smaller valve.",
    ),
    "flows_scaled": FindingCode(
        WARNING,
        "The target flows of the boreholes do not add up to the total flow, so they were scaled.",
        "Make the boreholes' `volume_flow` values add up to the flow in `[operation]`.",
    ),
    "unused_input": FindingCode(
        WARNING,
        "An input has no effect, such as a value in `[borehole]` that every borehole overrides.",
        "Remove the input, or change the one that takes its place.",
    ),
    "doubtful_map": FindingCode(
        WARNING,
        "When the network was read from its map, something stayed loose, was drawn twice or did not fit together.",
        "Correct the map and read it again. If the network is as you mean it, remove `map.warning`.",
    ),
    "cut_off": FindingCode(
        WARNING,
        "Closed pipes separate some consumers or sources of a network from the source that holds the pressure.",
        "Open one of these pipes, or add a pipe that closes a ring.",
    ),
    "source_curtailed": FindingCode(
        WARNING,
        "A further source of a network cannot feed all of its `load` or `mass_flow`.",
        "Lower its `load` or `mass_flow` at these times, or move its supply temperature further from the return.",
    ),
    "coarse_step": FindingCode(
        WARNING,
        "The time steps of a heat network miss 5 % of a peak, a fifth of the pumping energy, or a period of unmet "
        "load.",
        "Shorten `simulation.step`.",
    ),
    "dates_differ": FindingCode(
        WARNING,
        "The dated series of a network begin at different times of the year, or not on 1 January in a cold one.",
        "Cut the series so that they have the same start.",
    ),
    "pump_range": FindingCode(
        WARNING,
        "A pump curve or an efficiency correlation is used outside its range.",
        "Add points to `pump.curve`, or choose a pump that fits the operating point.",
    ),
    "blind_objective": FindingCode(
        WARNING,
        "The heat pump's COP does not respond to what `optimize` varies, so the optimum is misleading.",
        "Give `heat_pump.cop_slope` or `heat_pump.table`, and `heat_pump.flow_sensitivity`.",
    ),
    "present_plant": FindingCode(
        WARNING,
        "The original plant has no result, violates a constraint, or is better than the optimum.",
        "Read the saving with care. If the original plant is better, include its values among the choices.",
    ),
    "not_judged": FindingCode(
        WARNING,
        "`optimize` has no result for an option, or for a candidate that did not converge.",
        "Correct the cause that the message names, because a better plant may be among these.",
    ),
    "low_coverage": FindingCode(
        WARNING,
        "The borefield of a [hybrid plant](hybrid.md) serves less than half of the heating or cooling energy.",
        "Check the power limits and the temperature limits. Add boreholes, make them deeper, or regenerate the ground.",
    ),
    "pipe_route": FindingCode(
        WARNING,
        "A pipe of a layout leaves the land or crosses a no-go zone, because no other route exists.",
        "Check that the pipe may be laid there, or leave that part of the land out of `land.boundary`.",
    ),
    "near_collision": FindingCode(
        WARNING,
        "Two [tilted boreholes](layers-and-tilt.md#collisions) pass so close to each other that a usual deviation "
        "of the drill could make them collide.",
        "Change their tilt, azimuth or position.",
    ),
    "below_layers": FindingCode(
        WARNING,
        "The boreholes reach below the last [layer](layers-and-tilt.md#layers), which is taken to continue.",
        "Add the deeper layers, or leave the last layer without a thickness and a bottom.",
    ),
    "flat_optimum": FindingCode(
        NOTE,
        "Other values of a choice are almost as good: in the stated range, the result is within 1 % of the optimum.",
        "Choose freely within this range.",
    ),
    "no_limit_binds": FindingCode(
        NOTE,
        "Even the minimum depth that `size` or `lay_out` tries keeps the temperature limits.",
        "Check the loads and their unit, or use fewer boreholes.",
    ),
    "low_flow": FindingCode(
        NOTE,
        "The mass flow in a borehole is below the minimum that Huber and Ochs (2007) recommend: its depth divided by "
        "the fluid's specific heat capacity and the borehole resistance.",
        "Raise the flow to make better use of the borehole.",
    ),
    "transition": FindingCode(
        NOTE,
        "The Reynolds number in a U-tube or an annulus is between 2300 and 4000, or it stays at exactly 2300 in some "
        "pipe. The pressure drop and the heat transfer are uncertain there.",
        "Leave a margin, or change the flow until it is clearly turbulent.",
    ),
    "relies_on_other_load": FindingCode(
        NOTE,
        "A power limit of a hybrid plant holds only with the other load: without that, the fluid would pass its "
        "temperature limit by over 1 K.",
        "Make sure that the other load will really occur and reach the ground, or choose a lower power limit.",
    ),
    "no_backup_needed": FindingCode(
        NOTE,
        "`size_hybrid` finds that the borefield can serve the whole loads.",
        "Leave out the backup. The boreholes may even be shorter.",
    ),
    "layout_replaced": FindingCode(
        NOTE,
        "`lay_out` has replaced boreholes, pipes or settings that the plant had.",
        "Keep the original project if you still need them.",
    ),
    "passive_cooling_flow": FindingCode(
        WARNING,
        "The flow is so low that passive cooling warms the fluid to over 10 K above its maximum temperature. Rooms are "
        "seldom that warm, so the passive share is too high.",
        "Raise the flow, or lower `operation.delta_t`.",
    ),
    "dry_cooler_frost": FindingCode(
        DANGER,
        "The outdoor air is colder than the freezing point of the fluid in a dry cooler.",
        "Use more antifreeze, or drain the dry cooler in winter.",
    ),
    "regeneration": FindingCode(
        WARNING,
        "Regeneration drives the fluid past a limit, a dry cooler may ice up or never runs, or the ground's yearly "
        "balance is worse than without regeneration.",
        "Use less regeneration, or limit its months and temperatures.",
    ),
    "hot_water_twice": FindingCode(
        WARNING,
        "A plant has both `loads.hot_water_share` and `[hot_water]`, which may be the same water.",
        "Keep only one of them.",
    ),
    "unknown_fan_power": FindingCode(
        WARNING,
        "A dry cooler has no `fan_power`, so the total electricity is too low.",
        "Give `dry_cooler.fan_power` from the data sheet.",
    ),
    "neighbour_affected": FindingCode(
        NOTE,
        "`ground_map` finds that the ground at the boundary changes by more than 1 K. This threshold is ghxlab's own; "
        "the rules differ from place to place.",
        "Keep the boreholes further from the boundary, make them deeper, or balance heat extraction and injection.",
    ),
    "short_test": FindingCode(
        WARNING,
        "A response test heats for less than 36 h or 15 r²/α, or its window is too short or starts too early.",
        "Heat for longer, or change `start` and `end`.",
    ),
    "unsettled_test": FindingCode(
        WARNING,
        "The fitted conductivity changes by over 5 % in the second half of a response test's window. Noisy readings "
        "raise this limit up to 10 %. A rising estimate is a sign of groundwater flow.",
        "Do not design with a conductivity that is still rising. Ask a geologist about the groundwater.",
    ),
    "unsteady_power": FindingCode(
        WARNING,
        "The power of a response test is cut, its hourly means scatter by over 3 %, or its changes move the line "
        "source's conductivity by over 5 %.",
        "Use the fit, which follows the power. It is the default for such a test.",
    ),
    "methods_disagree": FindingCode(
        WARNING,
        "The line source and the fit differ by over 10 % in conductivity, although the power is steady.",
        "Start the window later, or end it with the heating. If they still differ, design with the lower value.",
    ),
    "doubtful_test": FindingCode(
        WARNING,
        "A response test gives an unusual value, the model does not follow its readings, or its undisturbed "
        "temperature or its power is in doubt. It also warns if the plant would count groundwater flow twice.",
        "Check the columns, their units and the data of the test borehole, and look at the residuals.",
    ),
    "resistance_not_taken": FindingCode(
        WARNING,
        "The plant cannot take over the borehole resistance of a response test, for example because its boreholes "
        "are built differently.",
        "Give the plant the diameter and the pipes of the test borehole, or keep its computed resistance.",
    ),
    "soil_frost": FindingCode(
        WARNING,
        "The soil around the buried pipes of a cold network falls below 0 °C.",
        "Keep the fluid warmer with more borehole length, lay the pipes deeper, or insulate them near water pipes.",
    ),
}
SEVERITIES = {code: entry.severity for code, entry in FINDING_CODES.items()}
