"""The graphs and the closing questions of the GHEtool course's chapter on pump energy.

The chapter does not number its graphs, so they are counted in the order in which they first appear.
"""

from ghxlab.studies.ghetool import energy, hourly, steady, viscosity
from ghxlab.studies.reproduction.item import ASSUMED, DIFFERS, Item

_LESSON = 6
_ASSUMED = (
    "The load and the ground are assumed, and a single U-tube is calibrated in place of the chapter's double one."
)
_WITH_REYNOLDS = "The upper plot is inferred from the caption and the text, and the Reynolds number is added."

ITEMS: tuple[Item, ...] = (
    Item(
        name="figure 1",
        aliases=("graph 1",),
        title="Pressure drop over the flow, with cold and with warm fluid",
        status=ASSUMED,
        note="The markers are the two values that the text reads from its graph. The chapter names no borefield for "
        "this graph, so its four boreholes of 120 m are assumed, without connecting pipes. The single U-tube is "
        "calibrated to the 40 kPa. In the published case ghxlab is below the 18 kPa, but within the tolerance of 20 %.",
        form="The axes and curves are inferred from the caption and the text.",
        lesson=_LESSON,
        compute=steady.pressure_drop_curves,
        parameters=steady.CURVE_PARAMETERS,
    ),
    Item(
        name="figure 2",
        aliases=("graph 2",),
        title="Hourly pressure drop at a constant flow near the transition",
        status=DIFFERS,
        note="In the chapter, the flow switches between laminar and turbulent in winter. Over the 20 years of "
        "ghxlab's published case it switches mostly in spring and autumn, and even in a few hours of June. The cause "
        "is unknown, but warmer ground moves the switches: most are in winter in the first year, and all are with "
        f"ground of 14 °C in place of 10 °C. {_ASSUMED}",
        form=_WITH_REYNOLDS,
        lesson=_LESSON,
        compute=hourly.at_published_flow,
        parameters=hourly.CONSTANT_PARAMETERS,
    ),
    Item(
        name="figure 3",
        aliases=("graph 3",),
        title="Hourly fluid temperature at constant flow",
        status=ASSUMED,
        note="The chapter gives no temperature. It says that the flow is laminar during a cold spell around 25 "
        f"January, and ghxlab checks this for the coldest hour of its own load. {_ASSUMED}",
        form="The axes are inferred from the caption and the text, and the colours of the flow regime are added.",
        lesson=_LESSON,
        compute=hourly.fluid_temperature,
        parameters=hourly.TEMPERATURE_PARAMETERS,
    ),
    Item(
        name="figure 4",
        aliases=("graph 4",),
        title="Hourly pressure drop at a higher constant flow",
        status=ASSUMED,
        note="The chapter gives no number. It says that the doubled flow stays turbulent, so that the jumps of figure "
        f"2 disappear. {_ASSUMED}",
        form=_WITH_REYNOLDS,
        lesson=_LESSON,
        compute=hourly.at_doubled_flow,
        parameters=hourly.DOUBLED_PARAMETERS,
    ),
    Item(
        name="figure 5",
        aliases=("graph 5",),
        title="Hourly pressure drop at variable flow",
        status=ASSUMED,
        note="The flow follows the load so that the temperature difference ΔT stays constant, down to a minimum flow. "
        "The chapter gives no number. It says that the mean pressure drop is lower than at constant flow, above all in "
        f"summer. {_ASSUMED}",
        form="The upper plot is inferred from the caption and the text. The flow and the constant case are added.",
        lesson=_LESSON,
        compute=hourly.at_variable_flow,
        parameters=hourly.VARIABLE_PARAMETERS,
    ),
    Item(
        name="figure 6",
        aliases=("graph 6",),
        title="Hourly load of the building and of the ground",
        status=ASSUMED,
        note="This is ghxlab's assumed load, because the chapter does not publish its own. It has the chapter's "
        "heating demand of 22 MWh a year, a long base load and rare peaks. The peaks are calibrated to the chapter's "
        "3333 full-load hours, and the cooling demand is assumed. The findings are for the first year at 0.8 kg/s.",
        form="The upper plot is inferred from the caption and the text, and the ground load is added.",
        lesson=_LESSON,
        compute=hourly.building_load,
        parameters=hourly.LOAD_PARAMETERS,
    ),
    Item(
        name="figure 7",
        aliases=("graph 7",),
        title="Efficiency of an assumed pump over the flow, and its running hours at variable flow",
        status=ASSUMED,
        note="The chapter shows a manufacturer's curve and gives none of its numbers, so this datasheet is assumed, "
        "with the chapter's 70 % as its best efficiency. The lower plot shows why the chapter advises choosing a pump "
        "for its whole operating range: the highest flow is rare. The hours are those of the first year. "
        "Their efficiency follows from the affinity laws, which are optimistic at low speeds.",
        form="The upper plot is inferred from the caption, and the hourly values are added.",
        lesson=_LESSON,
        compute=energy.efficiency_curve,
        parameters=energy.EFFICIENCY_PARAMETERS,
    ),
    Item(
        name="figure 8",
        aliases=("graph 8",),
        title="Cumulative pump energy at constant and at variable flow",
        status=ASSUMED,
        note=f"The markers are the chapter's yearly values. {_ASSUMED} The energy at variable flow depends on the peak "
        "load, which is calibrated. The pump efficiency and the COP are the same at every flow, as in the chapter, and "
        "that favours the variable flow.",
        form="The axes and curves are inferred from the caption and the text.",
        lesson=_LESSON,
        compute=energy.cumulative_energy,
        parameters=energy.PARAMETERS,
    ),
    Item(
        name="monthly estimate",
        title="Pump energy from an hourly simulation and from monthly loads",
        status=DIFFERS,
        note="The monthly estimate runs the pump at its peak power for the full-load hours, which are each month's "
        "energy divided by its peak load. As in the chapter, the published case is too low at constant flow and too "
        "high at variable flow. At variable flow ghxlab's estimate is well below the published 37 kWh, and the cause "
        f"is unknown. {_ASSUMED}",
        lesson=_LESSON,
        compute=energy.monthly_table,
        parameters=energy.PARAMETERS,
    ),
    Item(
        name="question 1",
        title="Why can turbulent flow have a lower pressure drop than laminar flow?",
        status=ASSUMED,
        note="At one volume flow, the pressure drop is proportional to the friction factor and the density, and the "
        "density hardly changes. In the published case the cold fluid is so viscous that its laminar friction factor, "
        "64/Re, is above the turbulent one of the warm fluid. The chapter gives no answer. The borefield is assumed as "
        "in figure 1.",
        form="The left plot is inferred from the question, and the friction factor is added as the answer.",
        lesson=_LESSON,
        compute=steady.friction_factors,
        parameters=steady.QUESTION_PARAMETERS,
    ),
    Item(
        name="question 2",
        title="Why is the pressure drop higher in winter, although the flow is constant?",
        status=ASSUMED,
        note="The colder fluid is more viscous, so its Reynolds number is lower. While the flow stays turbulent, that "
        "raises the friction factor, and the density and the velocity hardly change. The hours are those of the last "
        f"year, and the chapter gives no answer. {_ASSUMED}",
        lesson=_LESSON,
        compute=viscosity.coldest_and_warmest_hour,
        parameters=viscosity.SEASON_PARAMETERS,
    ),
    Item(
        name="question 3",
        title="Why does the pump's energy at constant flow depend on the fluid temperature?",
        status=ASSUMED,
        note="The pump's power is proportional to the pressure drop, which depends on the viscosity and so on the "
        "temperature. Where the flow changes between laminar and turbulent, the highest power need not belong to the "
        f"coldest or the warmest hour. The chapter gives no answer. {_ASSUMED}",
        form="The chapter has no such graph; the axes are inferred from the question.",
        lesson=_LESSON,
        compute=viscosity.power_over_temperature,
        parameters=viscosity.POWER_PARAMETERS,
    ),
)
