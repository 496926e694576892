"""The chapters on a plant's loads and on its fluid temperatures."""

from math import tau

import numpy as np

from ghxlab.analysis.heat_pumps.backup import has_backup
from ghxlab.analysis.review.loads import ADDED, COOLING, EXTRACTION, HEATING, INJECTION, PASSIVE, MonthlyLoad
from ghxlab.analysis.review.plant_review import SIMULATION, SIZING, PlantReview
from ghxlab.analysis.review.temperatures import LimitMargin, Temperatures
from ghxlab.files.result_tables import table as result_table
from ghxlab.model.plant.loads import MEAN_FLUID
from ghxlab.model.plant.plant import borefield_of
from ghxlab.model.results.terms import capitalized
from ghxlab.model.schema.units import (
    ANGLE,
    DARCY_VELOCITY,
    DURATION,
    HEAT,
    HEAT_FLOW,
    LENGTH,
    TEMPERATURE,
    TEMPERATURE_DIFFERENCE,
)
from ghxlab.plots.drawings.subject import counted
from ghxlab.plots.plant_review import MONTHS, loads_figure, temperatures_figure
from ghxlab.reports import blocks, html
from ghxlab.reports.added_loads import added_loads_sections
from ghxlab.reports.blocks import IN_PART, Chapter, Value, Writer

LOADS = "Loads"
TEMPERATURES = "Fluid temperatures"
LIMIT_NAMES = {"minimum": "lower limit", "maximum": "upper limit"}

_SHORT_LOAD_NAMES = {HEATING: "heating", COOLING: "cooling", EXTRACTION: "extraction", INJECTION: "injection"}


def loads_chapter(review: PlantReview, loads: dict[str, MonthlyLoad], write: Writer) -> Chapter:
    """Return the monthly energies and peaks, or else the heat pump's load at the operating point."""
    if not loads:
        reason = review.missing.get(SIMULATION, "The result has no hourly loads.")
        steady = review.point.result if review.point else None
        values = write.variables(steady, "ground_load", "specific_extraction", "heat_pump_power", "delta_t")
        if not values:
            return write.left_out(LOADS, "the monthly loads", reason)
        at_full_load = blocks.value_table(values, "The heat pump at full load")
        return Chapter(LOADS, write.missing("the monthly loads", reason) + at_full_load, IN_PART)
    simulation = review.simulation
    is_delivered = simulation is not None and "heating_delivered" in simulation
    introduction = write.paragraph(
        "Heating and cooling are what the heat pumps deliver to the building." if is_delivered else "",
        "Heating and cooling are the loads of the building."
        * bool(loads.keys() & {HEATING, COOLING} and not is_delivered),
        "Extraction and injection are the loads on the ground." * bool(loads.keys() & {EXTRACTION, INJECTION}),
        "Within one time step, the two offset each other."
        * (simulation is not None and {EXTRACTION, INJECTION} <= loads.keys()),
        "The cooling is that with the compressor, and the passive cooling comes on top of it."
        * ({COOLING, PASSIVE} <= loads.keys()),
        "The part that the backup serves is left out here; the next chapter has it." * has_backup(review.plant),
        "An energy is the mean of all years, and a peak is the highest value of any year.",
    )
    caption = "The energy and the peak load in each month."
    if loads.keys() & set(ADDED):
        caption += " Loads that give heat to the ground are drawn downwards."
    elif loads.keys() & {COOLING, INJECTION}:
        caption += " Cooling and injection are drawn downwards."
    electricity = write.variables(
        simulation,
        "heat_pump_energy",
        "auxiliary_energy",
        "circulator_energy",
        "pump_energy",
        "fan_energy",
        "total_energy",
    )
    electricity += write.variables(simulation, "seasonal_performance", "coverage")
    return Chapter(
        LOADS,
        introduction
        + blocks.figure(loads_figure(loads, write.units), caption)
        + _monthly_table({name: load for name, load in loads.items() if name not in ADDED}, write)
        + _monthly_table({name: load for name, load in loads.items() if name in ADDED}, write)
        + (blocks.value_table(electricity, "Electricity and performance") if len(electricity) > 1 else "")
        + added_loads_sections(review.plant, simulation, write),
    )


def _monthly_table(loads: dict[str, MonthlyLoad], write: Writer) -> str:
    columns: dict[str, list[str]] = {"month": [*MONTHS, "Year"]}
    for name, load in loads.items():
        heading = _SHORT_LOAD_NAMES.get(name, name)
        columns |= write.even_column(heading, [*load.energies, load.energy], HEAT, has_total=True)
        columns |= write.even_column(f"{heading} peak", [*load.peaks, load.peak], HEAT_FLOW)
    return blocks.table(columns, css_class="months total wide together") if loads else ""


def temperatures_chapter(review: PlantReview, write: Writer) -> Chapter:
    """Return the fluid temperatures over the years against their limits, and the required depth."""
    frost_check = _frost_check(review, write)
    if review.temperatures is None:
        what, reason = "the temperatures over the years and the required depth", review.missing.get(SIMULATION, "")
        if SIMULATION in review.missing and np.isnan(review.mean_depth) and review.has_limits:
            reason = review.missing.get(SIZING, reason)
        if frost_check and SIMULATION not in review.missing:  # the report of a steady result
            return Chapter(TEMPERATURES, frost_check)
        if not frost_check:
            return write.left_out(TEMPERATURES, what, reason)
        return Chapter(TEMPERATURES, write.missing(what, reason) + frost_check, IN_PART)

    runs = {_depth_label(review, review.is_at_required_depth, write): review.temperatures}
    if review.temperatures_at_required_depth is not None:
        runs[_depth_label(review, True, write)] = review.temperatures_at_required_depth
    limits = review.plant.limits
    meaning = "The heat pump inlet temperature is that of the fluid as it comes from the boreholes."
    if limits.applies_to == MEAN_FLUID:
        meaning = "The mean fluid temperature is the mean of the borefield's inlet and outlet."
    years = review.temperatures.years
    has_valves = bool(borefield_of(review.plant).has_valve.any())
    introduction = write.paragraph(
        f"The plant is simulated for {counted(years, 'year')}{', with its valves as they are set' * has_valves}.",
        meaning,
        "The lower limit applies while heat is extracted, and the upper limit while heat is injected."
        if review.has_limits
        else "The project gives no temperature limits.",
    )
    caption = "The range of the temperature while the pump runs."
    if years > 1:
        detail = "the year with the smallest margin to a limit" if review.temperatures.margins else "the last year"
        caption += f" The left side shows all years, and the right side {detail}."
    if len(runs) > 1:
        caption += " The lines are the extremes at the required depth."
    figure = blocks.figure(temperatures_figure(runs, limits, write.units), caption)
    body = introduction + figure + _limits_table(runs, write) + _frost_sentence(review, write)
    body += _groundwater(review, write)
    if review.sizing is not None:
        body += _required_depth(review, write)
    elif SIZING in review.missing:
        body += write.missing("the required depth", review.missing[SIZING])
        return Chapter(TEMPERATURES, body + frost_check, IN_PART, figure)
    return Chapter(TEMPERATURES, body + frost_check, main_figure=figure)


def depth_sentence(review: PlantReview, write: Writer) -> str:
    """Return the sentence that gives the required depth and says what decides it, if the plant was sized."""
    sizing = review.sizing
    if sizing is None:
        return ""
    words = f"The required {_depth_noun(review)} is {write.amount(sizing['depth'].item(), LENGTH, 'depth')}"
    if not (binding := sizing["binding_limit"].item() if "binding_limit" in sizing else ""):
        return f"{words}, which is the smallest depth that is tried." if "binding_limit" in sizing else f"{words}."
    when = f" in {sizing['binding_date'].item()}" if "binding_date" in sizing else ""
    return f"{words}. At this depth, the fluid just reaches the {LIMIT_NAMES[binding]}{when}."


def _depth_noun(review: PlantReview) -> str:
    return "mean depth" if review.has_unequal_depths else "depth"


def _depth_label(review: PlantReview, is_required: bool, write: Writer) -> str:
    depth = review.sizing["depth"].item() if is_required and review.sizing is not None else review.mean_depth
    which = "required" if is_required else "present"
    return f"{which} {_depth_noun(review)} of {write.amount(depth, LENGTH, 'depth')}"


def _limits_table(runs: dict[str, Temperatures], write: Writer) -> str:
    """Return a row for each limit at each depth. Without limits, the table gives the extremes alone."""
    rows = [(label, margin) for label, run in runs.items() for margin in run.margins]
    if not rows:
        run = next(iter(runs.values()))
        extremes = (("minimum temperature", run.lowest), ("maximum temperature", run.highest))
        return blocks.value_table(write.value(label, value, TEMPERATURE) for label, value in extremes)
    return margins_table("boreholes", [(capitalized(label), margin) for label, margin in rows], write)


def margins_table(first_heading: str, rows: list[tuple[str, LimitMargin]], write: Writer) -> str:
    """Return a row for each limit, after the label that says what it belongs to."""
    margins = [margin for _, margin in rows]

    def tenths(heading: str, numbers: list[float], is_difference: bool = False) -> dict[str, list[str]]:
        kind = TEMPERATURE_DIFFERENCE if is_difference else TEMPERATURE
        ((title, shown),) = write.column(heading, numbers, kind).items()
        # A limit that is passed by a little must not look as if it were kept.
        return {title: [f"{each:.2f}" if -0.1 < each < 0 and is_difference else f"{each:z.1f}" for each in shown]}

    columns = {
        first_heading: [label for label, _ in rows],
        "limit": [LIMIT_NAMES[each.name].split()[0] for each in margins],
        **tenths("allowed", [each.limit for each in margins]),
        **tenths("reached", [each.extreme for each in margins]),
        **tenths("margin", [each.margin for each in margins], is_difference=True),
        "when": [each.date for each in margins],
        "verdict": ["kept" if each.margin >= 0 else "NOT KEPT" for each in margins],
    }
    return blocks.table(columns, css_class="wide")


def _frost_sentence(review: PlantReview, write: Writer) -> str:
    simulation = review.simulation
    if simulation is None or "frost_margin" not in simulation:
        return ""
    margin = simulation["frost_margin"].item()
    distance = write.amount(abs(margin), TEMPERATURE_DIFFERENCE)
    where = f"At the {_depth_label(review, review.is_at_required_depth, write)}, the coldest fluid anywhere in the loop"
    return write.paragraph(
        f"{where} {'stays' if margin >= 0 else 'falls'} {distance} "
        f"{'above' if margin >= 0 else 'below'} its freezing point."
    )


def _groundwater(review: PlantReview, write: Writer) -> str:
    """Return the groundwater flow that the temperatures include, and what it does for them."""
    ground, simulation = review.plant.ground, review.simulation
    if ground is None or not ground.darcy_velocity or simulation is None or "groundwater_benefit" not in simulation:
        return ""
    values = [write.value("Darcy velocity", ground.darcy_velocity, DARCY_VELOCITY)]
    if ground.flow_azimuth is not None:
        values.append(write.value("direction of the flow, clockwise from +y", ground.flow_azimuth % tau, ANGLE))
    values += write.variables(simulation, "groundwater_peclet")
    benefit = simulation["groundwater_benefit"].item()
    paragraph = write.paragraph(
        "The temperatures include groundwater that flows past the boreholes, equally fast at all depths.",
        f"At the {_depth_label(review, review.is_at_required_depth, write)}, the deciding temperature would be about "
        f"{write.amount(abs(benefit), TEMPERATURE_DIFFERENCE)} {'less' if benefit >= 0 else 'more'} favourable "
        "without this flow.",
    )
    return html.heading("Groundwater flow", 3) + paragraph + blocks.value_table(values)


def _required_depth(review: PlantReview, write: Writer) -> str:
    sizing = review.sizing
    assert sizing is not None
    sentences = [depth_sentence(review, write)]
    if "total_length" in sizing:
        length = write.amount(sizing["total_length"].item(), LENGTH)
        sentences.append(f"The boreholes in service then have an active length of {length} in total.")
    if np.isfinite(by_ashrae := sizing["ashrae_depth"].item()):
        sentences.append(f"As a check, the ASHRAE sizing equation gives {write.amount(by_ashrae, LENGTH, 'depth')}.")
    if not review.is_at_required_depth:
        sentences.append("All other chapters describe the plant at its present depth.")
    body = html.heading("Required depth", 3) + write.paragraph(*sentences)
    if "borehole_depth" in sizing and sizing["borehole_depth"].ndim and len(set(sizing["borehole_depth"].values)) > 1:
        body += write.paragraph("The boreholes keep their proportions, which gives these depths.")
        body += blocks.folded_table(result_table(sizing, ["borehole_depth"], units=write.units).reset_index())
    return body


def _frost_check(review: PlantReview, write: Writer) -> str:
    """Return the steady frost check, which looks at one long peak load in ground that has not been cooled yet."""
    if review.point is None or "frost_margin" not in review.point.result:
        return ""
    values: list[Value] = write.variables(
        review.point.result, "return_temperature", "source_temperature", "freezing_point", "frost_margin"
    )
    duration = write.amount(review.plant.operation.peak_duration, DURATION)
    sentence = (
        f"In this check, the heat pump runs at full load for {duration} without a break. It starts from undisturbed "
        "ground, so the check does not include the cooling of the ground over the years."
    )
    return html.heading("Frost check at the peak load", 3) + write.paragraph(sentence) + blocks.value_table(values)
