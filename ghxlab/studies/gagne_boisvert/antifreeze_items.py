"""The figures and tables of chapter 6, on the choice of an antifreeze."""

from dataclasses import replace

from ghxlab.model.schema import units
from ghxlab.studies.gagne_boisvert import antifreeze_pipes, antifreeze_tables, antifreeze_year_figures
from ghxlab.studies.gagne_boisvert import circulator_parameters as shared
from ghxlab.studies.gagne_boisvert.circulator_items import EFFICIENCY_CLASSES
from ghxlab.studies.reproduction.item import ASSUMED, DIFFERS, Item
from ghxlab.studies.reproduction.parameters import Number, Options

_LESSON = 9
_GLYCOL = shared.fluid("propylene glycol 30 %")
_HIGH_FLOW = Number("flow", "flow", 9, 5, 11, 0.5, units.VOLUME_FLOW, "gpm")
_TWO_FLOWS = replace(_HIGH_FLOW, help="This is the high flow. The low flow is half of it.")
# The parameters of every simulated year.
_HOUSE = (
    shared.ROUGHNESS,
    Number(
        "ground_temperature", "undisturbed ground temperature", 10, 6, 16, 0.5, units.TEMPERATURE, "degC",
        "The thesis does not give it. The assumed value matches its results with one borehole.",
    ),
    Number(
        "borehole_length", "total length of borehole", 150, 120, 250, 5, units.LENGTH, "m",
        "Two boreholes in parallel each have half of it.",
    ),
    shared.efficiency_class("high"),
)  # fmt: skip
_ASSUMED = (
    "The weather, the house and the heat pump's ratings are assumed, the ground temperature and the connecting pipes "
    "are chosen to match, and the COP is calibrated on water at 4.5 gpm."
)
_HEADINGS = (
    "PG is propylene glycol, SPF the seasonal performance factor, Rb the borehole resistance, and the inlet is the "
    "heat pump's."
)

ITEMS: tuple[Item, ...] = (
    replace(
        EFFICIENCY_CLASSES, name="figure 6.2", form="The axes and curves are inferred from the caption and section 6.4."
    ),
    Item(
        name="figure 6.3",
        title="Borehole resistance and friction in laminar and turbulent flow",
        status=ASSUMED,
        note="The roughness is assumed, and the position of the pipes in the borehole is that fitted in chapter 5. "
        "The markers are for 30 % propylene glycol at 0 °C, and the diamond marks only a flow. The text names the "
        "pipe of 1.25 in, and the pipe of 1 in is added. The published ratio of the friction at the two flows is "
        "compared with the median over the temperatures.",
        form="The axes, their ranges and the curves are inferred from the caption and section 6.5.",
        lesson=_LESSON,
        compute=antifreeze_pipes.resistance_and_friction,
        parameters=(_GLYCOL, shared.temperature(0, minimum=-10), shared.ROUGHNESS),
    ),
    Item(
        name="figure 6.4",
        title="A chart of the hydraulic power for any flow and pipe diameter",
        status=ASSUMED,
        note="The power parameter is the cube of the flow over the fifth power of the diameter. Straight lines are "
        "fitted to flows of 2 to 12 gpm in pipes of 0.75 to 1.5 in. The thesis does not say which of these points "
        "it uses, so whole gpm, steps of 0.25 in and the right end of the chart are assumed.",
        form="The axes and curves are inferred from the caption and section 6.5.",
        lesson=_LESSON,
        compute=antifreeze_pipes.power_parameter_chart,
        parameters=(
            _GLYCOL,
            shared.temperature(0),
            shared.ROUGHNESS,
            Number(
                "maximum_parameter",
                "maximum power parameter",
                500,
                250,
                7500,
                250,
                help="It is in gpm³/in⁵. Only the points up to it are shown and fitted.",
            ),
        ),
    ),
    Item(
        name="figure 6.5",
        title="The pump's power and the heat pump's inlet temperature through the year",
        status=DIFFERS,
        note="The published extremes are met. The text says that the pump needs 10 to 15 % less power in summer. In "
        "the published case, ghxlab finds this at 9 gpm but not at 4.5 gpm, where the flow is laminar in winter and "
        f"turbulent in summer; the cause of this difference is unknown. {_ASSUMED}",
        form="The axes and curves are inferred from the caption and section 6.7.1.",
        lesson=_LESSON,
        compute=antifreeze_year_figures.through_the_year,
        parameters=(_GLYCOL, _TWO_FLOWS, *_HOUSE),
    ),
    Item(
        name="figure 6.6",
        title="The parts of the year's peak pressure drop",
        status=ASSUMED,
        note="The text gives no part for antifreeze, so the sums are compared with tables 6.3 and 6.4. The length of "
        "the connecting pipes and the ground temperature are chosen to match the published results. Panel c has two "
        "boreholes of half the depth, each with its own connecting pipes.",
        form="The parts and the use of bars are inferred from the caption and sections 6.5 and 6.7.1.",
        lesson=_LESSON,
        compute=antifreeze_year_figures.peak_pressure_drops,
        parameters=(_GLYCOL, _TWO_FLOWS, *_HOUSE[:3]),
    ),
    Item(
        name="table 6.2",
        title="The factors that correct a heat pump's ratings for antifreeze",
        status=DIFFERS,
        note="Each factor is the value with antifreeze over that with water, and the published ones are for propylene "
        "glycol at 0 °C. Only the capacity factor at 25 % misses its tolerance of 0.002, and narrowly. With the "
        "reference water at 1 °C instead of 0 °C, all nine values are met. The constants for capacity and power are "
        "published only for propylene glycol, and ghxlab uses them for every fluid.",
        lesson=_LESSON,
        compute=antifreeze_pipes.correction_factors,
        parameters=(
            Options(
                "antifreeze",
                "antifreeze",
                "propylene glycol",
                ("propylene glycol", "ethylene glycol", "ethanol", "methanol"),
            ),
            shared.temperature(0),
        ),
    ),
    Item(
        name="table 6.3",
        title="A year with each fluid at the low flow",
        status=DIFFERS,
        note="Every value of the table is met at the published 4.5 gpm, but the text has 30 % PG and ethanol laminar "
        "for around 90 % of the running time, and ghxlab for less; the cause is unknown. Water would freeze, so its "
        f"row is hypothetical. {_ASSUMED} {_HEADINGS}",
        lesson=_LESSON,
        compute=antifreeze_tables.low_flow,
        parameters=(replace(_HIGH_FLOW, published=4.5, minimum=3), *_HOUSE),
    ),
    Item(
        name="table 6.4",
        title="A year with each fluid at the high flow, in one borehole and in two parallel ones",
        status=DIFFERS,
        note="The values for one borehole are met at the published 9 gpm, though the two worst fluids change places "
        "and some pumps have the grade D, not F. For parallel boreholes the thesis has a warmer inlet, for an unknown "
        "reason, and so less electricity: there they beat one borehole at half the flow, and in ghxlab they do not. "
        f"{_ASSUMED} {_HEADINGS}",
        lesson=_LESSON,
        compute=antifreeze_tables.high_flow,
        parameters=(_TWO_FLOWS, *_HOUSE),
    ),
    Item(
        name="table 6.5",
        title="What a simulation misses without the antifreeze corrections",
        status=ASSUMED,
        note="The corrections are those of table 6.2, and PG is propylene glycol. Only the signs of the changes are "
        f"tested: leaving out a correction must lower the electricity. {_ASSUMED}",
        lesson=_LESSON,
        compute=antifreeze_tables.without_corrections,
        parameters=(_HIGH_FLOW, *_HOUSE),
    ),
)
