"""The figures and tables of chapter 7 of Gagné-Boisvert (2017): one pipe or two."""

from dataclasses import replace
from functools import partial

from ghxlab.model.plant.building_loop import ONE_PIPE, REVERSE
from ghxlab.model.schema import units
from ghxlab.studies.gagne_boisvert import building_loop_buildings as buildings
from ghxlab.studies.gagne_boisvert import building_loop_cycling as cycling
from ghxlab.studies.gagne_boisvert import building_loop_operation as operation
from ghxlab.studies.gagne_boisvert import building_loop_sweeps as sweeps
from ghxlab.studies.gagne_boisvert.building_loop_cases import OUTDOOR_TEMPERATURE, ZONE_THERMAL_MASS
from ghxlab.studies.gagne_boisvert.building_loop_settings import (
    CASE,
    CONTROL_BAND,
    DEPTH,
    FLOW,
    FLUID,
    GROUND_TEMPERATURE,
    MINIMUM_FLOW,
    PRESSURE_GRADIENT,
    PUBLISHED_DEPTH,
)
from ghxlab.studies.gagne_boisvert.building_loop_tables import case_table
from ghxlab.studies.gagne_boisvert.building_loops import SMALL_CONTROL_VALVE
from ghxlab.studies.gagne_boisvert.circulator_items import EFFICIENCY_CLASSES
from ghxlab.studies.reproduction.item import ASSUMED, DIFFERS, REPRODUCED, Item
from ghxlab.studies.reproduction.parameters import Number, Options

_LESSON = 10
_IMPOSED_DEPTH = replace(DEPTH, published=PUBLISHED_DEPTH)
_CYCLING_PARAMETERS = (
    FLUID,
    GROUND_TEMPERATURE,
    FLOW,
    Number(
        "outdoor_temperature", "mean outdoor temperature", OUTDOOR_TEMPERATURE, -20, 10, 0.1, units.TEMPERATURE, "degC"
    ),
    Number(
        "thermal_mass", "thermal capacity of each zone", ZONE_THERMAL_MASS / 1e6, 3, 20, 1, units.THERMAL_MASS, "MJ/K"
    ),
)
_CYCLING_NOTE = (
    "Four heat pumps cycle under thermostats for 30 hours, and the hourly method then gets their hourly mean loads. "
    "The building zones and the borefield are assumed, and the outdoor temperature is calibrated to the published "
    "482 kWh of heating. Both methods run without start-up losses here, whereas both have them in the thesis."
)
_CYCLING_FORM = "The panels and curves are inferred from the caption and section 7.6."
_OFFICE_NOTE = (
    "The hourly loads, the shape of the borefield and the main pump's efficiency are assumed, and the annual loads "
    "and the pipe lengths are calibrated."
)
_MIXED_NOTE = (
    "In the published case, the boreholes are sized so that the fluid just keeps its limits, and they come out up to "
    "5 % shallower than published. For this reason the head of the one-pipe loop's main pump misses its tolerance of "
    "2 %, and it is met at the published depth. All other values are met."
)
_COOLING_NOTE = (
    "In the published case, the boreholes are sized so that the fluid just keeps its limits, and they come out more "
    "than 5 % shallower than published. The cause is unknown, but the depth depends strongly on the peak load. The "
    "one-pipe loop therefore pumps more and at a lower head than published, and these values are met at the published "
    "depth."
)


def _table(number: int, subject: str) -> Item:
    """Return the item of one of the four cases."""
    has_mixed_loads = number in (1, 3)
    warm_ground = replace(GROUND_TEMPERATURE, published=20, minimum=14, maximum=24)
    return Item(
        name=f"table 7.{number + 2}",
        title=f"A year of the three layouts in {subject} (case {number})",
        status=DIFFERS,
        note=f"{_MIXED_NOTE if has_mixed_loads else _COOLING_NOTE} {_OFFICE_NOTE}",
        lesson=_LESSON,
        compute=partial(case_table, number=number),
        parameters=(
            DEPTH,
            FLUID if has_mixed_loads else replace(FLUID, published="water"),
            GROUND_TEMPERATURE if has_mixed_loads else warm_ground,
            FLOW,
            PRESSURE_GRADIENT,
            CONTROL_BAND,
        ),
    )


ITEMS: tuple[Item, ...] = (
    replace(
        EFFICIENCY_CLASSES,
        name="figure 7.2",
        lesson=_LESSON,
        form="The axes and curves are inferred from the caption and section 7.3.",
    ),
    Item(
        name="figure 7.3",
        title="How the main flow is controlled with two pipes and with one",
        status=REPRODUCED,
        note="The lines are the flows of simulated loops with ten equal heat pumps. The markers are the limits, the "
        "minimum flow and the control band that section 7.4 gives. They are inputs too, so the agreement shows only "
        "that the control works as described.",
        lesson=_LESSON,
        compute=operation.flow_control,
        parameters=(MINIMUM_FLOW, CONTROL_BAND),
        form="The axes and curves are inferred from the caption and section 7.4.",
    ),
    Item(
        name="figure 7.6",
        title="Four heat pumps stop and start while their supply cools from 10 to 0 °C",
        status=ASSUMED,
        note="The text gives trends but no numbers, and the trends are compared. The hours at which the heat pumps "
        "switch are assumed, and so are the fluid, the depth of 127 m and the 30 m to the borefield, which are those "
        "of case 1. The supply temperature is imposed, and each curve is interpolated between runs at fixed supply "
        "temperatures.",
        lesson=_LESSON,
        compute=operation.ten_hours,
        parameters=(
            FLOW,
            Number("load", "heating load of each heat pump", 7, 2, 7.5, 0.5, units.HEAT_FLOW, "kW"),
            PRESSURE_GRADIENT,
            CONTROL_BAND,
            MINIMUM_FLOW,
        ),
        form="The four panels are inferred from the caption and section 7.5.2.7.",
    ),
    Item(
        name="figure 7.8",
        title="The efficiency that a heat pump loses by cycling",
        status=ASSUMED,
        note="The thesis draws this curve from a transient model of a heat pump, and its text gives neither that "
        "model's time constants nor any value of the curve. Equation 7.19, which the four case studies use, is assumed "
        "in its place. That equation includes power drawn while the heat pump is off, whereas the thesis likens its "
        "figure to a heat pump without such power.",
        lesson=_LESSON,
        compute=operation.part_load_factor,
        parameters=(
            Number("temperature", "inlet temperature of the heat pump", 10, 1, 34, 1, units.TEMPERATURE, "degC"),
            Options("mode", "mode", "heating", ("heating", "cooling")),
        ),
        form="The left axes are inferred from the caption, and the right panel is an addition.",
    ),
    Item(
        name="section 7.6",
        title="The electricity of cycling heat pumps, and that by the hourly part-load method",
        status=ASSUMED,
        note=_CYCLING_NOTE,
        lesson=_LESSON,
        compute=cycling.method_table,
        parameters=_CYCLING_PARAMETERS,
    ),
    Item(
        name="figure 7.10",
        title="Cycling heat pumps against the hourly part-load method, on one pipe",
        status=ASSUMED,
        note=_CYCLING_NOTE,
        lesson=_LESSON,
        compute=partial(cycling.thirty_hours, layout=ONE_PIPE),
        parameters=_CYCLING_PARAMETERS,
        form=_CYCLING_FORM,
    ),
    Item(
        name="figure 7.11",
        title="Cycling heat pumps against the hourly part-load method, with reverse return",
        status=ASSUMED,
        note=f"{_CYCLING_NOTE} The hourly method gives every heat pump with a load its flow for the whole hour, so "
        "its temperature difference ΔT is smaller.",
        lesson=_LESSON,
        compute=partial(cycling.thirty_hours, layout=REVERSE),
        parameters=_CYCLING_PARAMETERS,
        form=_CYCLING_FORM,
    ),
    Item(
        name="figure 7.12",
        title="The electricity of a one-pipe loop over its control band",
        status=DIFFERS,
        note="In the published case, a wider band needs more pumping and less electricity for the heat pumps, as the "
        "thesis says. But the best band is wider than the published 5.5 to 6.5 K, and the cause is unknown. That "
        f"case imposes the depth, and its optimum is very flat. {_OFFICE_NOTE}",
        lesson=_LESSON,
        compute=sweeps.control_band,
        parameters=(CASE, _IMPOSED_DEPTH, FLOW, PRESSURE_GRADIENT, MINIMUM_FLOW),
        form="The three curves are inferred from the last paragraph of section 7.6.",
    ),
    Item(
        name="figure 7.13",
        title="The heat pumps of a building, and the length of pipe that joins them",
        status=ASSUMED,
        note="The text gives the size of each building but not the positions of its heat pumps. They are calibrated "
        "to the pipe lengths of tables 7.3 to 7.6, so the agreement proves nothing.",
        lesson=_LESSON,
        compute=buildings.positions,
        parameters=(
            Options("building", "building", "long", tuple(buildings.CASE_OF_BUILDING)),
            Number("stretch", "factor on the building's length", 1, 0.5, 2, 0.1),
        ),
        form="The plan is inferred from the caption and section 7.7, and the bars are an addition.",
    ),
    Item(
        name="figure 7.14",
        title="The hourly heating and cooling loads of the office",
        status=ASSUMED,
        note="The text gives only the three annual sums, to which the heat gains are calibrated. The hourly values "
        "come from assumed building zones in synthetic weather, so their peaks are not those of the thesis.",
        lesson=_LESSON,
        compute=buildings.load_profiles,
        parameters=(
            Number("warming", "rise of the outdoor temperature", 0, -4, 4, 0.5, units.TEMPERATURE_DIFFERENCE, "K"),
            Number("gains", "factor on the daytime heat gains", 1, 0, 2, 0.1, help="The core zones keep their gains."),
        ),
        form="The two panels are inferred from the caption and section 7.7.",
    ),
    _table(1, "the square office with mixed loads"),
    _table(2, "the square office with cooling loads"),
    _table(3, "the long office with mixed loads"),
    _table(4, "the long office with cooling loads"),
    Item(
        name="section 7.7.1",
        title="What a smaller control valve costs",
        status=DIFFERS,
        note="The thesis says that a Cv of 3.5 raises the pumping energy by 20 % and all electricity by less than 1 %, "
        "but it names neither the case nor the layout. Case 1 with reverse return is assumed, at the published depth, "
        "and both rises are higher there. Direct return meets the first figure but not the second, and the cause is "
        f"unknown. {_OFFICE_NOTE}",
        lesson=_LESSON,
        compute=sweeps.control_valve,
        parameters=(
            Number(
                "valve_cv",
                "Cv of the control valve",
                SMALL_CONTROL_VALVE,
                2,
                25,
                0.5,
                help="Cv is the flow in gpm at a pressure drop of 1 psi.",
            ),
            CASE,
            FLOW,
            PRESSURE_GRADIENT,
        ),
    ),
    Item(
        name="figure 7.15",
        title="The electricity of the three layouts over the design pressure gradient",
        status=DIFFERS,
        note="In the published case, narrow pipes cost two pipes more than one pipe, as the thesis says. But one pipe "
        "overtakes direct return at a lower gradient than the published 3 ft/100 ft, and the cause is unknown. That "
        f"case imposes the depths. {_OFFICE_NOTE}",
        lesson=_LESSON,
        compute=sweeps.pressure_gradient,
        parameters=(FLUID, GROUND_TEMPERATURE, FLOW, CONTROL_BAND, _IMPOSED_DEPTH),
        form="The axes and curves are inferred from the caption and section 7.7.1.",
    ),
    Item(
        name="figure 7.16",
        title="The electricity of the three layouts over the flow through each heat pump",
        status=ASSUMED,
        note="The trends of section 7.7.1 are compared, and the published case imposes the depths. The pipes are "
        f"sized anew for each flow, and a heat pump's COP depends only on its inlet temperature. {_OFFICE_NOTE}",
        lesson=_LESSON,
        compute=sweeps.heat_pump_flow,
        parameters=(FLUID, GROUND_TEMPERATURE, PRESSURE_GRADIENT, CONTROL_BAND, _IMPOSED_DEPTH),
        form="The axes and curves are inferred from the caption and section 7.7.1.",
    ),
)
