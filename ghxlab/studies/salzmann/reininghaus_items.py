"""The figures and tables of Salzmann (2017), section 4.4, on the planned network of Reininghaus."""

from functools import partial

from ghxlab.studies.reproduction.item import ASSUMED, DIFFERS, REPRODUCED, Item
from ghxlab.studies.salzmann import reininghaus_figures as figures
from ghxlab.studies.salzmann import reininghaus_resizing as resizing
from ghxlab.studies.salzmann import reininghaus_tables as tables
from ghxlab.studies.salzmann.reininghaus_cases import STANET, TRNSYS_CONSTANT_SOIL, Program

_LESSON = 13
_CASE_NAMES = {
    1: "case 1 (the planned network)",
    2: "case 2 (a long main)",
    3: "case 3 (a long main and long branches)",
    4: "case 4 (a long main, with a heating curve)",
    5: "case 5 (long pipes, with a heating curve)",
    6: "case 6 (long pipes at low temperatures)",
    7: "case 7 (long pipes, with a step of the supply temperature)",
}
_CALIBRATED = "The layout and the load are not published, so they are calibrated"
_WITH_SOIL = f"{_CALIBRATED}; the soil's properties are assumed."
_WITH_CURVE = f"{_CALIBRATED}; the soil's properties, the heating curve and the weather are assumed."
_MARKED_EXTREMES = "The markers are the published extremes; between them, the curves follow the assumed load."
_PIPES_ONLY = "The pressure of TRNSYS leaves out the consumer's 0.5 bar, so it is not compared."


def _all_consumers(name: str, program: Program, status: str, note: str) -> Item:
    return Item(
        name=name,
        title=f"Temperatures and flow over two weeks in {_CASE_NAMES[1]}, beside {program.name}",
        status=status,
        note=f"{note} {_MARKED_EXTREMES}",
        form="The axes and curves are inferred from the caption and from sections 4.4.2 and 4.4.3.",
        lesson=_LESSON,
        compute=partial(figures.all_consumers, program),
        parameters=figures.parameters(1, (program,), pressures=False),
    )


def _over_time(name: str, number: int, difference: str = "") -> Item:
    return Item(
        name=name,
        title=f"Supply temperature at the farthest consumer, and flow at the source, in {_CASE_NAMES[number]}",
        status=DIFFERS if difference else ASSUMED,
        note=" ".join(filter(None, (_WITH_CURVE if number in (4, 5) else _WITH_SOIL, _MARKED_EXTREMES, difference))),
        form="The axes and curves are inferred from the caption and from section 4.4.4, and the supply's minimum is "
        "taken in the second week.",
        lesson=_LESSON,
        compute=partial(figures.farthest_consumer, number),
        parameters=figures.parameters(number, figures.BOTH, pressures=False),
    )


def _along_route(
    name: str,
    number: int,
    difference: str = "",
    *,
    programs: tuple[Program, ...] = figures.BOTH,
    pressures: bool = True,
    wide_scale: bool = False,
) -> Item:
    quantities = "Supply temperature and pressure difference" if pressures else "Supply temperature"
    scale = ", on a temperature scale for all seven cases" if wide_scale else ""
    inputs = f"{_CALIBRATED}." if programs == (STANET,) else _WITH_CURVE if number in (4, 5) else _WITH_SOIL
    return Item(
        name=name,
        title=f"{quantities} along the longest route in {_CASE_NAMES[number]}{scale}",
        status=DIFFERS if difference else ASSUMED,
        note=" ".join(filter(None, (inputs, _PIPES_ONLY if len(programs) > 1 else "", difference))),
        form="The axes and curves are inferred from the caption and the text; the dots are the nodes, the instants "
        "lie in the second week, and the source is on the left, where the thesis has it on the right.",
        lesson=_LESSON,
        compute=partial(figures.route_profile, number, programs, pressures=pressures, wide_scale=wide_scale),
        parameters=figures.parameters(number, programs, pressures=pressures),
    )


def _matrix(number: int, difference: str = "") -> Item:
    curve = "; the heating curve and the weather are assumed" if number in (4, 5) else ""
    return Item(
        name=f"table 4-{20 + number}",
        title=f"Results of ghxlab and of the published programs in {_CASE_NAMES[number]}",
        status=DIFFERS if difference else ASSUMED,
        note=f"{_CALIBRATED}, and the heat loss is the main independent comparison{curve}. Pressures and flows are "
        "those at the source, travel times are those to the farthest consumer, and the pressures of TRNSYS leave out "
        f"the consumer's 0.5 bar. {difference}".strip(),
        lesson=_LESSON,
        compute=partial(tables.program_matrix, number),
        parameters=tables.matrix_parameters(number),
    )


def _shorter_delay(minutes: int, also: str = "") -> str:
    return (
        f"In the published case, the minimum comes {minutes} minutes later in TRNSYS than in STANET. ghxlab's delay "
        f"is shorter{also}; the cause is unknown."
    )


_EARLIER_MINIMUM = (
    "In the published case, ghxlab's minimum at M comes earlier than that of TRNSYS; the cause is unknown."
)
_WARMER_SOIL = ", and its model with soil gives a warmer minimum"
_COLDER_STEADY = (
    "In the published case, the steady model's minimum is colder than that of STANET; the cause is unknown."
)

ITEMS: tuple[Item, ...] = (
    Item(
        name="table 4-14",
        title="Sizes and U-values of the pipes of Reininghaus",
        status=REPRODUCED,
        note="U is the heat loss of one pipe per square metre of its inner wall, and per kelvin between the water and "
        "the casing. ghxlab computes it at the pipe's peak flow, which hardly affects it.",
        lesson=_LESSON,
        compute=tables.u_values,
        parameters=tables.THERMAL_PARAMETERS,
    ),
    _all_consumers("figure 4-37", STANET, ASSUMED, f"{_CALIBRATED}."),
    _along_route("figure 4-38", 1, programs=(STANET,)),
    _all_consumers("figure 4-40", TRNSYS_CONSTANT_SOIL, DIFFERS, f"{_WITH_SOIL} {_EARLIER_MINIMUM}"),
    _along_route("figure 4-41", 1, _EARLIER_MINIMUM, programs=(TRNSYS_CONSTANT_SOIL,), pressures=False),
    Item(
        name="table 4-19",
        title="Mean supply temperature at the farthest consumer in the second week, in the seven cases",
        status=DIFFERS,
        note=f"{_WITH_CURVE} Each computed line stands above the program with the same thermal capacities, and may "
        "lie up to 1 K outside the range of the four programs. In the published case, ghxlab is too cold in case 4, "
        "and its soil makes the supply warmer, where TRNSYS is colder than STANET. The causes are unknown.",
        lesson=_LESSON,
        compute=tables.second_week_means,
        parameters=tables.THERMAL_PARAMETERS,
    ),
    _over_time("figure 4-42", 1),
    _along_route("figure 4-43", 1, _shorter_delay(75), wide_scale=True),
    _along_route("figure 4-44", 1, _shorter_delay(75)),
    _over_time("figure 4-45", 2),
    _along_route("figure 4-46", 2, _shorter_delay(75)),
    _over_time(
        "figure 4-47",
        3,
        "In the published case, the model with soil has a warmer minimum and a lower minimum flow than TRNSYS; the "
        "cause is unknown.",
    ),
    _along_route("figure 4-48", 3, _shorter_delay(105, _WARMER_SOIL)),
    _over_time(
        "figure 4-49",
        4,
        "In the published case, both of ghxlab's models are too cold in the second week; the cause is unknown.",
    ),
    _along_route(
        "figure 4-50", 4, _shorter_delay(120, ", its minima are colder, and its pressure is higher than that of STANET")
    ),
    _over_time("figure 4-51", 5, _COLDER_STEADY),
    _along_route("figure 4-52", 5, _COLDER_STEADY),
    _over_time("figure 4-53", 6),
    _along_route("figure 4-54", 6),
    _over_time(
        "figure 4-55",
        7,
        "In the published case, the peak flow is too high, because the assumed load of the first day is. For an "
        "unknown cause, the model with soil has a warmer minimum and a lower minimum flow than TRNSYS, and does not "
        "flatten the step.",
    ),
    _along_route("figure 4-56", 7, _shorter_delay(120, _WARMER_SOIL)),
    _matrix(1),
    _matrix(2),
    _matrix(3),
    _matrix(4, "In the published case, the minimum supply temperature is too low; the cause is unknown."),
    _matrix(5, "The heat supplied is lower than in TRNSYS and STANET, whose values include their balance errors."),
    _matrix(6),
    _matrix(
        7,
        "In the published case, the maximum flow and pressure are too high, because the assumed load of the first "
        "day is, and the minimum supply temperature falls on that day instead of on 11 February. The travel times "
        "are too short; the cause is unknown.",
    ),
    Item(
        name="resizing case 6",
        aliases=("open question",),
        title="Pipe sizes that suit the low temperatures of case 6",
        status=ASSUMED,
        note="The thesis says that case 6 needs larger pipes, but gives no sizes. Each pipe gets the smallest "
        "catalogue size that keeps both limits throughout the two weeks. The limits and the pump's efficiency of 70 % "
        "are assumed, and the layout and the load are calibrated.",
        lesson=_LESSON,
        compute=resizing.resizing,
        parameters=resizing.PARAMETERS,
    ),
)
