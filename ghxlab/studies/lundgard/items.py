"""The figures and tables of Lundgård (2022), in the order of the thesis, and then the questions that it raises."""

from functools import partial

from ghxlab.studies.lundgard import circuits, flows, fluids, pump, two_temperatures
from ghxlab.studies.lundgard.cases import (
    BAND,
    COMMISSIONED,
    DECREASE,
    DISCARDED,
    DISCARDED_INDEX_FLOW,
    EFFICIENCY,
    EVAPORATOR,
    FLOW,
    FLUID,
    INCREASE,
    INDEX_FLOW,
    RETURN_TEMPERATURE,
    ROUGHNESS,
    SCENARIOS,
    TEMPERATURE,
)
from ghxlab.studies.reproduction.item import ASSUMED, DIFFERS, REPRODUCED, Item

_CONDITIONS = (FLUID, ROUGHNESS, TEMPERATURE, FLOW)
_WITH_SCENARIOS = (*_CONDITIONS, BAND, INDEX_FLOW)
_BARS = "The stacked bars and their four parts are inferred from the caption and section 4.2.1."
_BOUNDS = "The axes and the allowed ranges are inferred from the caption and section 4.2.3."
_CURVES = "The axes and curves are inferred from the caption, section {} and appendix G."
_TIE = "Of all flows that need the same pressure, ghxlab takes those nearest to the target flows."

ITEMS: tuple[Item, ...] = (
    Item(
        name="figure 4.1",
        title="The pressure drop of each circuit at the commissioned flows",
        status=REPRODUCED,
        note="The text gives the pressure drop of the field and the index borehole, whose valve is fully open. "
        "The evaporator is not included. The thesis computed these values, and nothing was measured.",
        form=_BARS,
        lesson=4,
        compute=partial(circuits.one_case, name=COMMISSIONED),
        parameters=_CONDITIONS,
    ),
    Item(
        name="figure 4.2",
        title="The system curve at the commissioned flows, and the installed pump",
        status=ASSUMED,
        note="The thesis shows the manufacturer's chart of a larger pump, of which the text gives only the operating "
        "point. This figure shows the installed pump instead, with an assumed curve through its one published point. "
        "The pump efficiency is calibrated to the published 4.35 kW. The pressure drop includes the evaporator.",
        form=_CURVES.format("4.1"),
        lesson=4,
        compute=partial(pump.operating_points, names=(COMMISSIONED,)),
        parameters=(*_CONDITIONS, EVAPORATOR, EFFICIENCY),
    ),
    Item(
        name="figure 4.3",
        title="The pressure drop of each circuit in the three scenarios",
        status=REPRODUCED,
        note="In the published case, each flow may change by 0.02 l/s in scenario 1, and by +15 % or −5 % in scenario "
        "2. Scenario 3 is like scenario 1, but it first lowers the target flow of EBC1. The text gives the pressure "
        "drop of scenario 3 and the index borehole, but no value of a single bar.",
        form=_BARS,
        lesson=4,
        compute=circuits.three_scenarios,
        parameters=_WITH_SCENARIOS,
    ),
    Item(
        name="figure 4.4",
        title="What the three scenarios save",
        status=DIFFERS,
        note="The savings of scenarios 1 and 3 are met. For scenario 2, the text gives a saving of 8.3 %, but its own "
        "flows in table 4.1 save 8.63 %, as the optimum of ghxlab does.",
        form="The four bars are inferred from the caption and section 4.2.2.",
        lesson=4,
        compute=circuits.savings,
        parameters=_WITH_SCENARIOS,
    ),
    Item(
        name="figure 4.5",
        title="The pressure drop of each circuit in the scenario that the thesis discarded",
        status=REPRODUCED,
        note="This is scenario 3 with another target flow for EBC1, which is 0.62 l/s in the published case. The text "
        "gives the pressure drop of the field, and says that three valves are then fully open.",
        form=_BARS,
        lesson=4,
        compute=partial(circuits.one_case, name=DISCARDED),
        parameters=(*_CONDITIONS, BAND, DISCARDED_INDEX_FLOW),
    ),
    Item(
        name="table 4.1",
        title="The optimal flows of the three scenarios",
        status=DIFFERS,
        note="In each published scenario, two manifolds have the published flows. The third can share its flow in many "
        f"ways that all need the same pressure, so its flows differ. {_TIE} The published flows of scenario 1 add up "
        "to 12.60 l/s; with 0.600 l/s for EBB3, they agree with the total of 12.56 l/s and with table 4.2.",
        lesson=4,
        compute=flows.flow_table,
        parameters=_WITH_SCENARIOS,
    ),
    Item(
        name="figure 4.6",
        title="The optimal flows of scenario 1",
        status=DIFFERS,
        note="In the published case, the flows at manifolds A and C are met, but the optimum at manifold B is not "
        f"unique. {_TIE} The published 0.640 l/s of EBB3 contradicts the total flow and table 4.2, which both need "
        "0.600 l/s.",
        form=_BOUNDS,
        lesson=4,
        compute=partial(flows.optimal_flows, name="scenario 1"),
        parameters=(*_CONDITIONS, BAND),
    ),
    Item(
        name="figure 4.7",
        title="The optimal flows of scenario 2",
        status=DIFFERS,
        note="In the published case, the flows at manifolds A and C are met, but the optimum at manifold B is not "
        f"unique. {_TIE}",
        form=_BOUNDS,
        lesson=4,
        compute=partial(flows.optimal_flows, name="scenario 2"),
        parameters=(*_CONDITIONS, INCREASE, DECREASE),
    ),
    Item(
        name="figure 4.8",
        title="The optimal flows of scenario 3",
        status=DIFFERS,
        note="In the published case, the flows at manifolds A and B are met. At manifold C they differ in the last "
        f"digit, because the optimum there is not unique. {_TIE}",
        form=_BOUNDS,
        lesson=4,
        compute=partial(flows.optimal_flows, name="scenario 3"),
        parameters=_WITH_SCENARIOS,
    ),
    Item(
        name="figure 4.9",
        title="The Reynolds number in each of the 41 pipe sections",
        status=REPRODUCED,
        note="The text gives no values. It says that the Reynolds number is over 4000 in every section and every "
        "scenario, which holds with the thesis's properties of HX35. The sections are numbered as in the thesis, and "
        "the main pipes have their own scale.",
        form="The axes and curves are inferred from the caption and section 4.2.4.",
        lesson=4,
        compute=flows.reynolds_numbers,
        parameters=_WITH_SCENARIOS,
    ),
    Item(
        name="figure 4.10",
        title="The handwheel settings of the balancing valves",
        status=DIFFERS,
        note="The text gives no settings, so the markers are the Kv values of table 4.2, converted with the valve's "
        "table. In the published scenarios 1 and 2, the settings at manifold B differ, because the optimal flows "
        "there are not unique.",
        form="The axes and curves are inferred from the caption and section 4.2.5.",
        lesson=4,
        compute=flows.valve_settings,
        parameters=_WITH_SCENARIOS,
    ),
    Item(
        name="table 4.2",
        title="The flow coefficients Kv of the balancing valves",
        status=DIFFERS,
        note="The published scenario 3 is met within 3 %, and so are manifolds A and C in scenarios 1 and 2. At "
        "manifold B these two differ, because the optimal flows there are not unique; at the thesis's own flows, they "
        "are met too. Most values are about 2 % lower, because the thesis leaves the density out of the valve's law.",
        lesson=4,
        compute=flows.kv_table,
        parameters=_WITH_SCENARIOS,
    ),
    Item(
        name="table 4.3",
        title="The pump's power, and its energy over a heating season of 5568 h",
        status=ASSUMED,
        note="The published powers come from the pump manufacturer's program. ghxlab uses one efficiency for all "
        "cases, which is calibrated to the commissioned one. As in the thesis, the pump runs at full flow all season.",
        lesson=4,
        compute=pump.energy_table,
        parameters=(*_CONDITIONS, EVAPORATOR, EFFICIENCY),
    ),
    Item(
        name="figure 4.11",
        title="The system curves of the three scenarios, and the installed pump",
        status=DIFFERS,
        note="The published 243 and 238 kPa of scenarios 1 and 2 are higher than the computed values, and also higher "
        "than the thesis's own savings imply; the cause is unknown. The manufacturer's charts are not in the text, so "
        "the curve of the installed pump is assumed. The efficiency is calibrated, and the evaporator is included.",
        form=_CURVES.format("4.3"),
        lesson=4,
        compute=partial(pump.operating_points, names=SCENARIOS),
        parameters=_WITH_SCENARIOS,
    ),
    Item(
        name="figure 4.12",
        title="The pressure drop of the field against the fluid's temperature",
        status=REPRODUCED,
        note="The markers are table 4.4. The field is balanced to the commissioned flows at each temperature.",
        form="The axes and curves are inferred from the caption and section 4.4.1.",
        lesson=2,
        compute=partial(fluids.variation_figure, variation=fluids.BY_TEMPERATURE),
        parameters=(FLUID, ROUGHNESS, FLOW),
    ),
    Item(
        name="table 4.4",
        title="The pressure drop of the field by fluid and temperature",
        status=REPRODUCED,
        note="All 20 published values are met within 0.3 %. The field is balanced to the commissioned flows at each "
        "temperature, and water is taken only from 1 °C.",
        lesson=2,
        compute=partial(fluids.variation_table, variation=fluids.BY_TEMPERATURE),
        parameters=(FLUID, ROUGHNESS, FLOW),
    ),
    Item(
        name="figure 4.13",
        title="The pressure drop of the field against the roughness of the pipes",
        status=REPRODUCED,
        note="The markers are table 4.5. They span the range of 0.1 to 0.4 mm that the thesis takes as usual for "
        "polyethylene pipes. Water is taken no colder than 1 °C.",
        form="The axes and curves are inferred from the caption, section 4.4.2 and appendix F.",
        lesson=2,
        compute=partial(fluids.variation_figure, variation=fluids.BY_ROUGHNESS),
        parameters=(FLUID, TEMPERATURE, FLOW),
    ),
    Item(
        name="table 4.5",
        title="The pressure drop of the field by fluid and roughness",
        status=REPRODUCED,
        note="All 12 published values are met within 0.3 %. The published heading reads 0.01 to 0.04 mm, but the text "
        "and the thesis's script use 0.1 to 0.4 mm. Water is taken no colder than 1 °C.",
        lesson=2,
        compute=partial(fluids.variation_table, variation=fluids.BY_ROUGHNESS),
        parameters=(FLUID, TEMPERATURE, FLOW),
    ),
    Item(
        name="minor losses",
        title="The share of the bends and tees in the pressure drop",
        status=DIFFERS,
        note="Minor losses are the pressure drops of the fittings. The published shares of 2.53 to 3.32 % are met if "
        "the fittings of all 41 pipe sections are added up and divided by the pressure drop of the field. However, "
        "the pressure drops of parallel circuits do not add up. The pump has to overcome only the fittings of the "
        "index circuit, whose share is smaller.",
        lesson=4,
        compute=circuits.minor_losses,
        parameters=_WITH_SCENARIOS,
    ),
    Item(
        name="installed pump",
        title="Is the installed pump large enough?",
        status=ASSUMED,
        note="The thesis finds that the installed pump, which gives about 230 kPa at 12.56 l/s, suffices only for "
        "scenario 3. The rest of the pump's curve is assumed, and it is corrected for the fluid's density. The "
        "pressure drops include the evaporator; for those of scenarios 1 and 2, see figure 4.11.",
        lesson=4,
        compute=pump.installed_pump,
        parameters=(*_CONDITIONS, EVAPORATOR, INDEX_FLOW),
    ),
    Item(
        name="viscosity",
        title="What the doubtful viscosity of HX24 and HX35 does",
        status=ASSUMED,
        note="For HX35 at 3 °C, the thesis uses 3.45 mm²/s, but the pump data sheet in its appendix has 5.47 mm²/s. "
        "Melinder's data for ethanol are more viscous than the thesis's too; here the names are assumed to give the "
        "share of ethanol by volume. With 35 vol%, the published flows do not reach the required Reynolds "
        "number of 4000, so that pressure drop is uncertain. The data sheet's values are always those at 3 °C.",
        lesson=2,
        compute=fluids.viscosity,
        parameters=(ROUGHNESS, TEMPERATURE, FLOW),
    ),
    Item(
        name="supply and return temperatures",
        aliases=("open question",),
        title="The pressure drop when the supply and the return have different temperatures",
        status=ASSUMED,
        note="The thesis takes all the fluid at 0 °C, calls this its main uncertainty, and estimates 175 to 181 kPa. "
        "Here the fluid is assumed to have the chosen fluid temperature from the plant to the bottom of every "
        "borehole, and the return temperature from there back to the plant, including the balancing valve. Each half "
        "has half of the fittings and the same mass flow, and the flows are measured in the supply. The field is "
        "balanced. The buoyancy of the warmer half is left out, although it can be as large as the change shown.",
        lesson=4,
        compute=two_temperatures.supply_and_return,
        parameters=(*_CONDITIONS, RETURN_TEMPERATURE),
    ),
)
