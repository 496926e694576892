"""The figures and tables of chapters 2 and 4, on circulators, and the open question that they leave."""

from dataclasses import replace
from functools import partial

from ghxlab.model.schema import units
from ghxlab.studies.gagne_boisvert import circulator_efficiency, circulator_operation, circulator_power
from ghxlab.studies.gagne_boisvert import circulator_parameters as shared
from ghxlab.studies.reproduction.item import ASSUMED, REPRODUCED, Item
from ghxlab.studies.reproduction.parameters import Number

_LESSON = 5
_LOW_FLOW_RATIO = replace(shared.FLOW_RATIO, published=75)
_OFF_NOMINAL = (
    "The thesis does not print its regressions for the other two flows. ghxlab lowers the nominal efficiency by the "
    "middle of the published range of losses, so agreement with that range is imposed."
)

# The thesis prints this figure three times: as figures 4.3, 6.2 and 7.2.
EFFICIENCY_CLASSES = Item(
    name="figure 4.3",
    title="The efficiency of three classes of circulators",
    status=ASSUMED,
    note="The lines are the thesis's regressions through 86 circulators, of which it lists only three. These three "
    "are assumed to be of the class best. The regression was fitted to such pumps, so they do not test it. The two "
    "curves of figure 2.1 are added for comparison.",
    form="The axes and curves are inferred from the caption and section 4.4.1.",
    lesson=_LESSON,
    compute=circulator_efficiency.efficiency_classes,
    parameters=(shared.hydraulic_power(50), shared.FLOW_RATIO),
)

ITEMS: tuple[Item, ...] = (
    Item(
        name="figure 2.1",
        title="The efficiency of the circulators of 2003, and of the European reference circulator",
        status=REPRODUCED,
        note="The curves are equations 2.1 to 2.3. The text reads two values from them, which are the markers. COSTIC "
        "is the French institute that surveyed 77 circulators in 2003.",
        form="The axes and curves are inferred from the caption and section 2.1.2.",
        lesson=_LESSON,
        compute=circulator_efficiency.older_correlations,
        parameters=(
            shared.hydraulic_power(100),
            Number(
                "electric_power", "electric power", 400, 10, 1000, 10, units.POWER, "W", "It is for the right panel."
            ),
            shared.FLOW_RATIO,
        ),
    ),
    Item(
        name="figure 4.1",
        title="The operating point of a circulator, and four ways to reduce the flow",
        status=ASSUMED,
        note="The thesis's figure shows typical curves, and the text gives no number for it. The loop here is the "
        "Wehrli plant of Huber and Ochs with an assumed circulator, and the legend gives the electric power of each "
        "control mode at the reduced flow. In ghxlab a pump loses no efficiency at low speed. So the lines of equal "
        "efficiency stay open, while those of a real pump close around its best efficiency point.",
        form="The axes and curves are inferred from the caption and section 4.1.",
        lesson=_LESSON,
        compute=circulator_operation.operating_points,
        parameters=(
            Number(
                "flow_share",
                "reduced flow",
                60,
                30,
                95,
                5,
                units.SHARE,
                "%",
                "It is a share of the flow at full speed.",
            ),
            shared.fluid("water"),
            shared.temperature(4),
            shared.ROUGHNESS,
        ),
    ),
    Item(
        name="figure 4.2",
        title="The hydraulic power for each flow and head",
        status=REPRODUCED,
        note="The markers are the three circulators of table 4.2 and the example of section 2.1.1. The thesis uses "
        "water of 1000 kg/m³, which is water at 4 °C.",
        form="The axes and curves are inferred from the caption and section 4.3.",
        lesson=_LESSON,
        compute=circulator_power.power_chart,
        parameters=(
            Number("flow", "flow", 30, 2, 78, 1, units.VOLUME_FLOW, "gpm"),
            Number("head", "head", 50, 2, 65, 1, units.LENGTH, "ft"),
            shared.fluid("water"),
            shared.temperature(4),
        ),
    ),
    EFFICIENCY_CLASSES,
    Item(
        name="figure 4.4",
        title="Circulators of the class best at their nominal flow, and at 25 % less and more",
        status=ASSUMED,
        note=f"{_OFF_NOMINAL} The marker is the one value that the text reads from its own curve.",
        form="The axes and curves are inferred from the caption and section 4.4.2.",
        lesson=_LESSON,
        compute=partial(circulator_efficiency.off_nominal_efficiency, efficiency_class="best"),
        parameters=(shared.hydraulic_power(150), _LOW_FLOW_RATIO),
    ),
    Item(
        name="figure 4.5",
        title="Circulators of the class low at their nominal flow, and at 25 % less and more",
        status=ASSUMED,
        note=f"{_OFF_NOMINAL} The text gives no efficiency from this figure.",
        form="The axes and curves are inferred from the caption and section 4.4.2.",
        lesson=_LESSON,
        compute=partial(circulator_efficiency.off_nominal_efficiency, efficiency_class="low"),
        parameters=(shared.hydraulic_power(150), _LOW_FLOW_RATIO),
    ),
    Item(
        name="figure 4.6",
        title="The loss of efficiency away from the nominal flow",
        status=ASSUMED,
        note="The thesis shows single circulators, but gives only the range of their losses, and finds no trend with "
        "the power. ghxlab imposes the middle of each range for every class and power. The right panel is added: it "
        "shows the parabolas that ghxlab assumes for the flows in between.",
        form="The axes of the left panel are inferred from the caption and section 4.4.2.",
        lesson=_LESSON,
        compute=circulator_efficiency.efficiency_loss,
        parameters=(_LOW_FLOW_RATIO, shared.hydraulic_power(150), shared.efficiency_class("high")),
    ),
    Item(
        name="table 4.1",
        title="The grades of pump power, and what each allows",
        status=REPRODUCED,
        note="The limits are in watts of pump power per kilowatt of the heat pump's capacity, and above D the grade is "
        "F. ghxlab takes them from this table; the computed limits show where its grades change. The last two columns "
        "are added, for the chosen heat pump and flow. The text's example of a 10 kW heat pump is compared.",
        lesson=_LESSON,
        compute=circulator_power.grades,
        parameters=(
            Number("pump_power", "electric power of the pump", 260, 20, 800, 10, units.POWER, "W"),
            Number("capacity", "capacity of the heat pump", 10, 4, 40, 1, units.HEAT_FLOW, "kW"),
            Number(
                "flow", "flow", 9, 3, 30, 0.5, units.VOLUME_FLOW, "gpm", "The example has no flow; this one is assumed."
            ),
        ),
    ),
    Item(
        name="table 4.2",
        title="Three circulators at their best efficiency point",
        status=ASSUMED,
        note="The hydraulic power is computed from the published flow and head. The published electric power and "
        "efficiency come from catalogues. Beside them stand the estimates of a class, which is assumed to be best in "
        "the published case. That class was fitted to such pumps, so they do not test it.",
        lesson=_LESSON,
        compute=circulator_power.catalogue_pumps,
        parameters=(shared.efficiency_class("best"), shared.fluid("water"), shared.temperature(4)),
    ),
    Item(
        name="viscous fluid",
        title="A circulator with cold antifreeze instead of the datasheet's water",
        status=ASSUMED,
        note="Chapter 9 asks whether the efficiency curves hold for viscous antifreeze, and gives no number. ghxlab "
        "answers only what the loop's pressure drop does to the flow and the power; the losses inside the circulator "
        "need measurements with antifreeze, which the thesis does not have. The loop is the Wehrli plant of Huber and "
        "Ochs, with an assumed pump curve on the left and a class on the right. A wave in a curve is the transition "
        "to laminar flow.",
        lesson=_LESSON,
        compute=circulator_operation.viscous_fluid,
        parameters=(
            shared.fluid("propylene glycol 30 %"),
            shared.temperature(0, minimum=-10),
            Number("flow", "flow", 0.75, 0.3, 1.1, 0.05, units.VOLUME_FLOW, "l/s", "It is for the right panel."),
            shared.ROUGHNESS,
            shared.efficiency_class("high"),
        ),
        aliases=("viscous fluids", "circulators with a viscous fluid"),
    ),
)
