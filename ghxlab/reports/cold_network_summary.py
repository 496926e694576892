"""What the first page of a report says about a cold network."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from ghxlab.analysis.review.cold_network_review import ColdNetworkReview
from ghxlab.analysis.review.cold_network_years import has_whole_years
from ghxlab.analysis.review.plant_review import SIMULATION, mean_depth
from ghxlab.model.district.district import sources_of
from ghxlab.model.plant.loads import MEAN_FLUID
from ghxlab.model.plant.plant import borefield_of
from ghxlab.model.results.finding_codes import DANGER, WARNING
from ghxlab.model.results.findings import Finding
from ghxlab.model.results.terms import capitalized
from ghxlab.model.schema.hourly_series import YEAR
from ghxlab.model.schema.units import ENERGY, HEAT, LENGTH, PRESSURE, SHARE
from ghxlab.plots.district import time_kind
from ghxlab.plots.drawings.subject import counted
from ghxlab.reports.blocks import Value, Writer
from ghxlab.reports.network_parts import leaves_consumers_unserved, outage_sentences, route_words
from ghxlab.reports.plant_summary import fluid_sentence, limit_course
from ghxlab.reports.summary import GOOD, OPEN, Summary, Verdict, count_of_warnings
from ghxlab.reports.thermal_chapters import LIMIT_NAMES


def cold_network_summary(review: ColdNetworkReview, findings: Sequence[Finding], write: Writer) -> Summary:
    """Return the verdict, the key figures and the network in a few sentences."""
    district, simulation = review.district, review.simulation
    layout = [f"{_layout_sentences(review, write)} {fluid_sentence(district.fluid, write)}", outage_sentences(district)]
    if simulation is None:
        return Summary(Verdict(OPEN, "The network is not simulated.", review.missing[SIMULATION]), [], layout)
    paragraphs = [
        *layout,
        _heat_sentences(simulation, write),
        depth_sentences(review, write),
        f"The circulator of “{simulation['worst_consumer'].item()}” must give the highest pressure, which is "
        f"{write.amount(simulation['circulator_pressure_drop'].item(), PRESSURE)}.",
    ]
    return Summary(_verdict(review, simulation, findings, write), _key_figures(review, simulation, write), paragraphs)


def period_of(simulation: xr.Dataset, write: Writer) -> str:
    """Return the simulated time in words."""
    duration = simulation["time"].values[-1]
    if has_whole_years(simulation):
        return counted(round(duration / YEAR), "year")
    return time_kind(simulation).describe(duration, write.units)


def depth_sentences(review: ColdNetworkReview, write: Writer) -> str:
    """Return the sentences that give the required depth and compare the present one with it, if it is known."""
    sizing = review.sizing
    if sizing is None:
        return ""
    fields = [borefield_of(plant) for plant in review.borefields.values()]
    depths = np.concatenate([field.column("depth")[field.is_open | ~field.is_open.any(), 0] for field in fields])
    noun = "depth" if np.ptp(depths) == 0 else "mean depth"
    required = sizing["depth"].item()
    words = f"With the heat from the pipes counted, the required {noun} is {write.amount(required, LENGTH, 'depth')}"
    if binding := sizing["binding_limit"].item():
        words += (
            f". At this depth, the fluid just reaches the {LIMIT_NAMES[binding]} in {sizing['binding_date'].item()}."
        )
    else:
        words += ", which is the smallest depth that is tried."
    if review.is_at_required_depth:
        return f"{words} This report describes the network at the required depth."
    return f"{words} The present {noun} is {write.amount(float(depths.mean()), LENGTH, 'depth')}."


def _layout_sentences(review: ColdNetworkReview, write: Writer) -> str:
    plants = list(review.borefields.values())
    others = len(sources_of(review.district)) - len(plants)
    boreholes = sum(len(borefield_of(plant).names) for plant in plants)
    parts = [f"{counted(len(plants), 'borefield')} with {counted(boreholes, 'borehole')}"] * bool(plants)
    parts += [f"{counted(others, 'source')} with a given temperature"] * bool(others)
    return (
        f"This cold network serves the heat pumps of {route_words(review.district, review.piping, write)}. "
        f"It has {' and '.join(parts)}."
    )


def _heat_sentences(simulation: xr.Dataset, write: Writer) -> str:
    """Return what the buildings get and where the heat comes from: in a mean year, or in a shorter simulation."""
    years = simulation["time"].values[-1] / YEAR
    is_yearly = has_whole_years(simulation)
    when = "In a mean year" if is_yearly else f"In {period_of(simulation, write)}"

    def amount(total: float) -> str:
        return write.rounded(abs(total) / (years if is_yearly else 1), HEAT)

    sentences = []
    if "heating_energy" in simulation:
        heating, cooling = (simulation[f"{each}_energy"].item() * years for each in ("heating", "cooling"))
        parts = [f"{amount(total)} of {name}" for name, total in (("heating", heating), ("cooling", cooling)) if total]
        sentences += [f"{when}, the heat pumps deliver {' and '.join(parts)}."] * bool(parts)
    taken, supplied, lost = (simulation[name].item() for name in ("heat_delivered", "heat_supplied", "heat_lost"))
    sentences.append(
        f"{'On balance, they' if sentences else f'{when}, the heat pumps on balance'} "
        f"{f'take {amount(taken)} from' if taken >= 0 else f'give {amount(taken)} to'} the fluid. "
        f"The source{'s' * (simulation.sizes['source'] > 1)} "
        f"{('supplies', 'supply', 'takes up', 'take up')[2 * (supplied < 0) + (simulation.sizes['source'] > 1)]} "
        f"{amount(supplied)}, and the pipes {'lose' if lost > 0 else 'gain'} {amount(lost)}."
    )
    if taken > 0 > lost:
        share = write.amount(simulation["pipe_heat_share"].item(), SHARE)
        sentences.append(f"This gain is {share} of all the heat that the heat pumps take while they heat.")
    if is_yearly and "total_energy" in simulation:
        electricity = write.amount(simulation["total_energy"].item(), ENERGY, "total_energy")
        sentences.append(
            f"The heat pumps and the circulators use {electricity} of "
            f"electricity a year, of which the circulators use {write.amount(simulation['pump_share'].item(), SHARE)}."
        )
    return " ".join(sentences)


def _verdict(review: ColdNetworkReview, simulation: xr.Dataset, findings: Sequence[Finding], write: Writer) -> Verdict:
    warnings = count_of_warnings(findings)
    judged = [each for each in review.temperatures if each.margins]
    reasons = []
    for each in judged:
        where = f" at “{each.source}”" * (len(review.temperatures) > 1 and each.limits.applies_to == MEAN_FLUID)
        courses = " and ".join(limit_course(margin, write) for margin in each.margins)
        reasons.append(f"the {each.limits.applies_to} temperature{where} {courses}.")
    reasons = list(dict.fromkeys(reasons))
    reasons[:1] = [f"In {period_of(simulation, write)}, {first}" for first in reasons[:1]]
    explanation = " ".join([*map(capitalized, reasons), warnings]).strip()
    if leaves_consumers_unserved(review.district, findings):
        return Verdict(DANGER, "The network does not meet all of its loads.", explanation)
    if any(margin.margin < 0 for each in judged for margin in each.margins):
        return Verdict(DANGER, "The network does not keep its temperature limits.", explanation)
    if any(each.severity == DANGER for each in findings):
        return Verdict(DANGER, "The network will not work as designed.", explanation)
    if not judged:
        reason = "No borefield has a temperature limit that applies to these loads."
        return Verdict(OPEN, "The temperatures are not checked against limits.", f"{reason} {warnings}".strip())
    headline = f"The network keeps its temperature limits{' at the required depth' * review.is_at_required_depth}."
    return Verdict(WARNING if warnings else GOOD, headline, explanation)


def _key_figures(review: ColdNetworkReview, simulation: xr.Dataset, write: Writer) -> list[Value]:
    values = []
    if review.borefield_quantities:
        drilled = sum(each.drilled_length for each in review.borefield_quantities.values())
        values.append(write.value("drilled length", drilled, LENGTH))
    is_uniform = len({mean_depth(plant) for plant in review.borefields.values()}) == 1
    label = "required depth" if is_uniform else "required mean depth"
    values += [each._replace(label=label) for each in write.variables(review.sizing, "depth")]
    names = ["lowest_supply_temperature", "highest_supply_temperature", "pipe_heat_share"]
    names += ["seasonal_performance", "total_energy"] * has_whole_years(simulation)
    return values + write.variables(simulation, *names, "circulator_pressure_drop")
