"""The figures and the table of chapter 5 of Gagné-Boisvert (2017), on the thermal capacity of boreholes."""

from ghxlab.studies.gagne_boisvert import capacity_corrections, capacity_cycling
from ghxlab.studies.reproduction.item import DIFFERS, Item

ITEMS: tuple[Item, ...] = (
    Item(
        name="figure 5.2",
        title="A borehole under heat pulses of 2, 4 and 8 kW",
        status=DIFFERS,
        note=(
            "In the published case, the heat flows agree, and the ground temperature of 10 °C is calibrated to the "
            "outlet with thermal capacity. Without capacity, the outlet is warmer than published, because ghxlab then "
            "takes the borehole as a line source and not as a cylinder. The fluid is assumed, and the pump is "
            "assumed to stop after the third hour."
        ),
        form="The two panels and their curves are inferred from the caption and section 5.4.",
        lesson=8,
        compute=capacity_cycling.pulses,
        parameters=capacity_cycling.PULSE_PARAMETERS,
    ),
    Item(
        name="table 5.2",
        title="Required borehole length with and without thermal capacity, and by the ASHRAE equation",
        status=DIFFERS,
        note=(
            "In the published case, the three lengths have the published order and each agrees within 15 %. The "
            "capacity saves less length than the published 16 %, and the cause is unknown. The weather, the building "
            "and the fluid are assumed, and the COP is calibrated to the electricity of the first row. The ASHRAE "
            "equation takes its loads from the simulation of the third row."
        ),
        lesson=8,
        compute=capacity_cycling.lengths,
        parameters=capacity_cycling.CYCLING_PARAMETERS,
    ),
    Item(
        name="figure 5.3",
        title="Inlet temperature of a cycling heat pump near the peak load",
        status=DIFFERS,
        note=(
            "The thermal capacity damps the oscillation and raises the minimum, as in the thesis. In the published "
            "case, the heat pump starts less often than published and the damped oscillation is larger. The cause is "
            "the assumed thermostat: with a dead band of 0.5 K, in steps of 3 min, both agree. The weather, the "
            "building and the fluid are assumed too."
        ),
        form="The axes and curves are inferred from the caption and section 5.4, which gives no time for the minima.",
        lesson=8,
        compute=capacity_cycling.cycles,
        parameters=capacity_cycling.CYCLING_PARAMETERS,
    ),
    Item(
        name="figure 5.4",
        title="Correction factor for the ASHRAE sizing equation",
        status=DIFFERS,
        note=(
            "In the published case, every factor falls as the coverage rises, as in the thesis, whose text gives only "
            "the highest and the lowest factor. ghxlab does not reach the highest, 1.24, and finds almost no "
            "difference between one and two boreholes, or between A and B and between the two flows at 50 %. For B′, "
            "the lower flow has the lower factor instead of the higher one. The causes are unknown. "
            "The weather and the building are assumed too."
        ),
        form="The axes, the curves and the flows of the two published factors are inferred from section 5.5.",
        lesson=8,
        compute=capacity_corrections.correction_factors,
        parameters=capacity_corrections.CORRECTION_PARAMETERS,
    ),
    Item(
        name="figure 5.5",
        title="Load of the house in January, and the heat pump's capacity",
        status=DIFFERS,
        note=(
            "The thesis does not give its weather, so a synthetic year like Montréal's is assumed, and the course of "
            "the load is not the published one. In the published case, the load stays above the heat pump's capacity "
            "for more than 100 hours, as in the thesis, but the heat pump runs much longer without a stop than the "
            "published 100 hours. That time depends strongly on the weather, so the cause cannot be checked. "
            "Borehole B at 9 gpm is assumed, at its required depth."
        ),
        form="The axes are inferred from the caption and section 5.5; the two coloured areas are added.",
        lesson=8,
        compute=capacity_corrections.house_load,
        parameters=capacity_corrections.HOUSE_LOAD_PARAMETERS,
    ),
)
