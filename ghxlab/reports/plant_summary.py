"""What the first page of a report says about a plant."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np
import xarray as xr

from ghxlab.analysis.heat_pumps.backup import has_backup
from ghxlab.analysis.review.loads import (
    COOLING,
    EXTRACTION,
    HEATING,
    HOT_WATER,
    INJECTION,
    PASSIVE,
    REGENERATION,
    MonthlyLoad,
)
from ghxlab.analysis.review.plant_review import HYDRAULICS, SIMULATION, SIZING, PlantReview
from ghxlab.analysis.review.temperatures import LimitMargin
from ghxlab.errors import InputError
from ghxlab.model.fluids.fluid import Fluid
from ghxlab.model.plant.borefield import Borefield
from ghxlab.model.plant.borehole import ANNULUS, probe_in_words
from ghxlab.model.plant.plant import Plant, borefield_of
from ghxlab.model.results.finding_codes import DANGER, WARNING
from ghxlab.model.results.findings import Finding
from ghxlab.model.results.terms import key_in_words
from ghxlab.model.schema.units import (
    HEAT,
    HEAT_FLOW,
    LENGTH,
    POWER,
    PRESSURE,
    SHARE,
    TEMPERATURE,
    TEMPERATURE_DIFFERENCE,
    VOLUME_FLOW,
)
from ghxlab.plots.drawings.subject import counted
from ghxlab.reports.blocks import VOLUME, Value, Writer
from ghxlab.reports.hybrid_chapter import backup_sentence
from ghxlab.reports.hydraulic_chapters import balancing_sentence, is_pump_too_small, maximum_sentence, point_in_words
from ghxlab.reports.summary import GOOD, OPEN, Summary, Verdict, count_of_warnings
from ghxlab.reports.thermal_chapters import LIMIT_NAMES, depth_sentence

_MAX_KEY_FIGURES = 8
_MAX_NAMED_INPUTS = 5
_NO_DEPTH = "No depth from"  # the start of the error of a sizing that has tried every depth


def plant_summary(
    review: PlantReview, loads: dict[str, MonthlyLoad], findings: Sequence[Finding], write: Writer
) -> Summary:
    """Return the summary. `findings` are those of the plant itself, and not those of a changed plant."""
    paragraphs = [
        [
            _field_sentence(review, write),
            fluid_sentence(review.plant.fluid, write),
            _load_sentence(review, loads, write),
            backup_sentence(review, write),
        ],
        [depth_sentence(review, write), _depth_comparison(review, write)],
        [_hydraulics_sentence(review, write), balancing_sentence(review, write)],
        [_assumed_sentence(review.entered)],
    ]
    texts = [" ".join(filter(None, sentences)) for sentences in paragraphs]
    return Summary(_verdict(review, findings, write), _key_figures(review, write), texts)


def _verdict(review: PlantReview, findings: Sequence[Finding], write: Writer) -> Verdict:
    temperatures = review.temperatures
    reasons = []
    if np.isnan(review.mean_depth) and review.missing.get(SIZING, "").startswith(_NO_DEPTH):
        level, headline = DANGER, "No depth keeps the temperature limits."
        reasons.append("The chapter on the fluid temperatures says why.")
    elif temperatures is None or not temperatures.margins:
        level, headline = OPEN, "The temperature limits are not checked."
        reasons.append(_why_not_checked(review))
        if review.point is not None and "frost_margin" in review.point.result:
            margin = review.point.result["frost_margin"].item()
            if margin >= 0:
                above = write.amount(margin, TEMPERATURE_DIFFERENCE)
                reasons.append(f"In the frost check, the fluid stays {above} above its freezing point.")
    else:
        is_kept = temperatures.are_limits_kept
        level = GOOD if is_kept else DANGER
        limits = "limits" if len(temperatures.margins) > 1 else "limit"
        where = " at the required depth" * review.is_at_required_depth
        headline = f"The design {'keeps' if is_kept else 'does not keep'} its temperature {limits}{where}."
        courses = " and ".join(limit_course(each, write) for each in temperatures.margins)
        subject = f"the {review.plant.limits.applies_to} temperature"
        reasons.append(f"In {counted(temperatures.years, 'year')}, {subject} {courses}.")
    if HYDRAULICS in review.missing:
        level = OPEN if level == GOOD else level
        reasons.append("The pressure drop at an operating point is not computed.")
    if any(each.severity == DANGER for each in findings):
        reasons.insert(0, headline.replace("The design keeps", "It keeps").replace("The design does", "It does"))
        level, headline = DANGER, "The plant will not work as designed."
    elif level == GOOD and count_of_warnings(findings):
        level = WARNING
    return Verdict(level, headline, " ".join(filter(None, [*reasons, count_of_warnings(findings)])))


def _why_not_checked(review: PlantReview) -> str:
    if review.temperatures is not None:
        if review.has_limits:
            return "The only limit of the project does not apply to these loads."
        return "The project gives no limits."
    if SIMULATION not in review.missing:
        return "This report is of one analysis, which does not simulate the years."
    if review.missing[SIMULATION].startswith("loads is missing"):
        return "The project has no hourly loads, so the years are not simulated."
    return "The inputs do not allow a simulation of the years; the chapter on the fluid temperatures says why."


def limit_course(margin: LimitMargin, write: Writer) -> str:
    """Return the words that say how near a temperature comes to one of its limits."""
    verb = "falls" if margin.name == "minimum" else "rises"
    limit = f"{LIMIT_NAMES[margin.name]} {write.amount(margin.limit, TEMPERATURE)}"
    if margin.margin < 0:
        limit += f", passed by {write.amount(-margin.margin, TEMPERATURE_DIFFERENCE)}"
    return f"{verb} to {write.amount(margin.extreme, TEMPERATURE)} ({limit})"


def _field_sentence(review: PlantReview, write: Writer) -> str:
    field = borefield_of(review.plant)
    depths = field.column("depth")
    words = f"The plant has {counted(len(field.names), 'borehole')}"
    tilted = int(np.count_nonzero(field.column("tilt", 0.0)))
    extent = "long" if tilted else "deep"
    if np.isfinite(depths).all():
        low, high = (write.amount(float(depth), LENGTH, "depth") for depth in (depths.min(), depths.max()))
        words += f", {low} {extent}" if low == high else f", from {low} to {high} {extent}"
    if len(probes := set(field.values("probe"))) == 1 and None not in probes:
        words += f", {'each ' * (len(field.names) > 1)}with a {probe_in_words(probes.pop())}"
    elif field.is_coaxial.any():
        words += f", {field.is_coaxial.sum()} of them with a coaxial pipe"
    if tilted:
        words += f"; {tilted} {'is' if tilted == 1 else 'are'} tilted"
    if closed := int(np.count_nonzero(~field.is_open)):
        words += f"; {closed} {'is' if closed == 1 else 'are'} out of service"
    heat_pumps = len(review.plant.heat_pumps)
    return (
        f"{words}.{_pipe_sentences(field)}"
        + f" A building loop connects {counted(heat_pumps, 'heat pump')} to the ground." * bool(heat_pumps)
    )


def _pipe_sentences(field: Borefield) -> str:
    """Return what sets the boreholes' pipes apart from smooth U-tubes. Each sentence starts with a space."""
    inlets = {inlet or ANNULUS for inlet in np.array(field.values("inlet"), dtype=object)[field.is_coaxial[:, 0]]}
    words = ""
    if len(inlets) == 1:
        down, up = ("annulus", "centre pipe") if ANNULUS in inlets else ("centre pipe", "annulus")
        words += f" The fluid flows down the {down} and up the {up}."
    kinds = [("have ribs inside", field.column("rib_height", 0.0)[:, 0] > 0)]
    kinds += [(f"follow the table “{table.name}”", rows) for table, rows in field.pipe_table_groups()]
    for kind, rows in kinds:
        if rows.any():
            words += f" The U-tubes{'' if rows.all() else ' of ' + counted(int(rows.sum()), 'borehole')} {kind}."
    return words


def fluid_sentence(fluid: Fluid | None, write: Writer) -> str:
    """Return the sentence that names the fluid and its freezing point."""
    if fluid is None:
        return ""
    name = f"{fluid}{' by mass' * isinstance(fluid.concentration, float)}"
    words = f"The fluid is {name}" if fluid.name else "The fluid is given by its properties"
    with suppress(InputError):  # a fluid of the user's own may have no freezing point
        words += f", and freezes at {write.amount(float(fluid.freezing_point), TEMPERATURE)}"
    return f"{words}."


def _load_sentence(review: PlantReview, loads: dict[str, MonthlyLoad], write: Writer) -> str:
    def described(names: tuple[str, ...]) -> str:
        parts = [
            f"{write.rounded(loads[name].energy, HEAT)} of {name} (peak {write.rounded(loads[name].peak, HEAT_FLOW)})"
            for name in names
            if name in loads
        ]
        return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))

    sentences = []
    if of_the_building := described((HEATING, HOT_WATER, COOLING, PASSIVE)):
        origin = " from the borefield" * has_backup(review.plant)
        sentences.append(f"In a mean year, the building gets {of_the_building}{origin}.")
    if not loads.keys() & {HEATING, COOLING, PASSIVE} and (of_the_ground := described((EXTRACTION, INJECTION))):
        sentences.append(f"In a mean year, the loads on the ground are {of_the_ground}.")
    if regeneration := described((REGENERATION,)):
        sentences.append(f"The loop gets {regeneration}.")
    return " ".join(sentences)


def _depth_comparison(review: PlantReview, write: Writer) -> str:
    if review.sizing is None:
        reason = review.missing.get(SIZING, "")
        return f"{reason.split('. ')[0]}." if reason.startswith(_NO_DEPTH) else ""
    if review.is_at_required_depth:
        return "This report describes the plant at the required depth."
    surplus = review.mean_depth - review.sizing["depth"].item()
    if abs(surplus) < 0.05:  # m; less would be rounded away
        return "This is also the present depth."
    amount = f"{abs(LENGTH.shown(surplus, write.units)):.1f}\N{NO-BREAK SPACE}{LENGTH.label(write.units)}"
    present = f"The present {'mean ' * review.has_unequal_depths}depth"
    return f"{present} is {amount} {'more' if surplus > 0 else 'less'} than that."


def _hydraulics_sentence(review: PlantReview, write: Writer) -> str:
    point = review.point
    if point is None:
        return ""
    sentences = [
        f"The pressure drop is {write.amount(point.pressure_drop, PRESSURE)} at {point_in_words(review, write)}."
    ]
    if point.date:
        sentences.append("This is the simulation's critical point, with the highest pressure drop.")
    if not point.building_loop_parts:
        facts = [
            f"{verb} {write.amount(point.result[name].item(), kind)}{noun}"
            for name, verb, kind, noun in (
                ("pump_speed", "runs at", SHARE, " of its full speed"),
                ("pump_power", "uses", POWER, ""),
            )
            if name in point.result and np.isfinite(point.result[name].item())
        ]
        sentences += [f"The pump then {' and '.join(facts)}."] * bool(facts and not is_pump_too_small(review))
    return " ".join([*sentences, maximum_sentence(review, write)]).strip()


def _assumed_sentence(plant: Plant) -> str:
    if not plant.assumed:
        return ""
    names = [words[:1].lower() + words[1:] for words in map(key_in_words, plant.assumed)]
    others = f" and {len(names) - _MAX_NAMED_INPUTS} more" if len(names) > _MAX_NAMED_INPUTS else ""
    verb, pronoun = ("is", "it") if len(names) == 1 else ("are", "them")
    return (
        f"{counted(len(names), 'input')} {verb} assumed, and not known for this project: "
        f"{', '.join(names[:_MAX_NAMED_INPUTS])}{others}. The appendix marks {pronoun}. "
        f"Confirm {pronoun} before you build."
    )


def _key_figures(review: PlantReview, write: Writer) -> list[Value]:
    point, temperatures, counted_up = review.point, review.temperatures, review.quantities

    def variable(label: str, result: xr.Dataset | None, name: str) -> list[Value]:
        return [each._replace(label=label) for each in write.variables(result, name)]

    values = [write.value("drilled length", counted_up.drilled_length, LENGTH)] if counted_up else []
    values += variable(f"required {'mean ' * review.has_unequal_depths}depth", review.sizing, "depth")
    if temperatures is not None:
        words = f"{review.plant.limits.applies_to} temperature"
        values.append(write.value(f"minimum {words}", temperatures.lowest, TEMPERATURE))
        values.append(write.value(f"maximum {words}", temperatures.highest, TEMPERATURE))
    elif point is not None:
        values += variable("heat extraction at full load", point.result, "ground_load")
        values += variable("frost margin at the peak load", point.result, "frost_margin")
    if point is not None:
        values.append(write.value("flow at the operating point", point.flow, VOLUME_FLOW))
        values.append(write.value("pressure drop at the operating point", point.pressure_drop, PRESSURE))
    if review.simulation is not None:
        values += write.variables(review.simulation, "pump_energy")
    elif point is not None:
        values += write.variables(point.result, "pump_power", "pump_share")
    if counted_up is not None:
        values.append(write.value("fluid in the pipes", counted_up.piping.volume, VOLUME))
    return values[:_MAX_KEY_FIGURES]
