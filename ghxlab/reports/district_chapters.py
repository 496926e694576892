"""The summary of a heating or cooling network, and the chapters on its loads, temperatures, pressures and heat loss."""

from collections.abc import Sequence

import numpy as np

from ghxlab.analysis.review.district_review import DistrictResults, DistrictReview
from ghxlab.model.district.district import District, source_key, sources_of
from ghxlab.model.results.finding_codes import DANGER, WARNING
from ghxlab.model.results.findings import Finding
from ghxlab.model.schema.units import HEAT, HEAT_FLOW, LARGE_PRESSURE, LENGTH, MASS_FLOW, POWER, TEMPERATURE
from ghxlab.plots import district_review as figures
from ghxlab.plots.drawings.subject import counted
from ghxlab.reports import blocks
from ghxlab.reports.blocks import IN_PART, VOLUME, Chapter, Value, Writer
from ghxlab.reports.drawings import drawings_chapter
from ghxlab.reports.network_parts import PIPES, leaves_consumers_unserved, outage_sentences, pipes_chapter, route_words
from ghxlab.reports.quantity_chapters import district_quantities_chapter
from ghxlab.reports.summary import GOOD, OPEN, Summary, Verdict, count_of_warnings

_LOADS, _TEMPERATURES, _PRESSURES, _HEAT_LOSS = _TITLES = ("Loads", "Temperatures", "Pressures", "Heat loss")
_HEAT_GAIN = "Heat gain"
# The labels of a cooling network's energies, which the report gives with the opposite sign.
_COOLING_LABELS = {
    "heat_supplied": "cooling supplied",
    "heat_delivered": "cooling delivered to the consumers",
    "heat_lost": "heat gained from the surroundings",
    "heat_stored": "cooling stored in the pipes",
}


def district_chapters(review: DistrictReview, write: Writer) -> list[Chapter]:
    """Return the chapters from the plan to the quantities."""
    district, results = review.district, review.results
    drawings = drawings_chapter(district, results.simulation if results else None, "", write)
    if results is None:
        computed = [write.left_out(each, f"the {each.lower()}", review.why_no_results) for each in (*_TITLES, PIPES)]
    else:
        computed = [
            _loads(district, results, write),
            _temperatures(results, write),
            _pressures(district, results, write),
            _heat_loss(results, write),
            pipes_chapter(district, results.simulation, write, counts_gain=results.cools),
        ]
    return [drawings, *computed, district_quantities_chapter(review.piping, review.why_no_piping, write)]


def district_summary(review: DistrictReview, findings: Sequence[Finding], write: Writer) -> Summary:
    """Return what the first page says about a heating or cooling network."""
    district, results, piping = review.district, review.results, review.piping
    count = len(sources_of(district))
    layout = f"{'One source supplies' if count == 1 else f'{count} sources supply'} "
    layout += f"{route_words(district, piping, write)}."
    layout += f" The fluid is {district.fluid}." if district.fluid and district.fluid.name else ""
    outage = outage_sentences(district)
    values: list[Value] = []
    if piping is not None:
        values = [
            write.value("route length", piping.route_length, LENGTH),
            write.value("fluid in the pipes", piping.volume, VOLUME),
        ]
    if results is None:
        return Summary(Verdict(OPEN, "The network is not simulated.", review.why_no_results), values, [layout, outage])

    simulation = results.simulation
    paragraphs = [
        f"{layout} The simulation covers {_time(results, -1, write)}, and all energies are totals for this period.",
        outage,
        f"{_heat_sentences(results, write)} {_temperature_sentences(results, write)}",
        _pump_sentences(results, write),
    ]
    headline_figures = [
        *_energies(results, write, "heat_supplied", "heat_lost"),
        *write.variables(simulation, "loss_share", _worst_supply(results), "highest_pressure_drop", "pump_electricity"),
    ]
    return Summary(_verdict(district, results, findings), headline_figures + values, paragraphs)


def _worst_supply(results: DistrictResults) -> str:
    """Return the name of the variable with the worst temperature at which the water reaches a consumer."""
    return "highest_supply_temperature" if results.cools else "lowest_supply_temperature"


def _energies(results: DistrictResults, write: Writer, *names: str) -> list[Value]:
    return [write.value(_label(results, name), results.sign * results.simulation[name].item(), HEAT) for name in names]


def _label(results: DistrictResults, name: str) -> str:
    """Return the label of one of the energies of the heat balance."""
    if name == "heat_supplied" and not results.cools and len(results.source_names) > 1:
        return "heat supplied by all sources"
    return _COOLING_LABELS[name] if results.cools else str(results.simulation[name].long_name)


def _heat_sentences(results: DistrictResults, write: Writer) -> str:
    simulation = results.simulation
    supplied, delivered, lost = (
        write.amount(results.sign * simulation[name].item() + 0.0, HEAT)
        for name in ("heat_supplied", "heat_delivered", "heat_lost")
    )
    subject = "The source supplies" if len(results.source_names) == 1 else "Together, the sources supply"
    words = (
        f"{subject} {supplied}{' of cooling' * results.cools}, with a peak of "
        f"{write.amount(results.source_power.max(), HEAT_FLOW)}. The consumers get {delivered}, and the pipes "
        f"{f'gain {lost} of heat' if results.cools else f'lose {lost}'}."
    )
    if 1 < len(results.source_names) <= figures.MAX_SOURCES_DRAWN:
        heat = results.sign * simulation["source_heat"].values + 0.0
        parts = [
            f"“{name}” supplies {write.amount(each, HEAT)}"
            for name, each in zip(results.source_names, heat, strict=True)
        ]
        words += f" {', '.join(parts[:-1])} and {parts[-1]}."
    return words


def _temperature_sentences(results: DistrictResults, write: Writer) -> str:
    simulation = results.simulation
    supply = simulation["source_supply_temperature"].values
    if has_several := len(results.source_names) > 1:
        feeding = simulation["source_outlet_temperature"].values[simulation["source_flow"].values > 0]
        supply = feeding if feeding.size else supply
    low, high = (write.amount(each, TEMPERATURE) for each in (supply.min(), supply.max()))
    words = f"The water leaves the source{'s' * has_several} at {low if low == high else f'{low} to {high}'}."
    if np.isfinite(worst := simulation[_worst_supply(results)].item()):
        bound = "no more" if results.cools else "no less"
        words += f" It reaches the consumers at {bound} than {write.amount(worst, TEMPERATURE)}."
    return words


def _pump_sentences(results: DistrictResults, write: Writer) -> str:
    simulation = results.simulation
    critical = simulation.isel(time=results.critical_step)
    first, *others = results.source_names
    pump = f"“{first}” holds the pressure. Its pump" if others else "The pump"
    words = (
        f"{pump} must give up to {write.amount(critical['pressure_drop'].item(), LARGE_PRESSURE)}, at a flow of "
        f"{write.amount(critical['mass_flow'].item(), MASS_FLOW)}. The critical consumer, which needs this pressure, "
        f"is “{simulation['worst_consumer'].item()}”."
    )
    pressures = results.pump_points()[0][1:]
    if np.isfinite(pressures).any():
        highest = int(np.nanargmax(pressures))
        which = (
            f"The pump of “{others[highest]}” must give up to"
            if len(others) == 1
            else (f"Of the other pumps, that of “{others[highest]}” must give the most, up to")
        )
        words += f" {which} {write.amount(pressures[highest], LARGE_PRESSURE)}."
    return words


def _verdict(district: District, results: DistrictResults, findings: Sequence[Finding]) -> Verdict:
    warnings = count_of_warnings(findings)
    if any(each.severity == DANGER for each in findings):
        return Verdict(DANGER, "The network will not work as designed.", warnings)
    if leaves_consumers_unserved(district, findings):
        return Verdict(DANGER, "The network does not meet all of its loads.", warnings)
    if not (results.peak_loads > 0).any():
        reasons = f"The simulation shows only its flows and temperatures. {warnings}".strip()
        headline = f"No consumer of this network has a {'cooling' if results.cools else 'heat'} load."
        return Verdict(WARNING if warnings else OPEN, headline, reasons)
    if warnings:
        return Verdict(WARNING, "The network meets its loads, but with warnings.", warnings)
    checks = "The checks of its temperatures, pressure gradients and velocities give no warning."
    return Verdict(GOOD, "The network meets its loads.", checks)


def _time(results: DistrictResults, step: int, write: Writer) -> str:
    kind = figures.time_kind(results.simulation)
    return kind.describe(results.simulation["time"].values[step], write.units).replace(" ", "\N{NO-BREAK SPACE}")


def _loads(district: District, results: DistrictResults, write: Writer) -> Chapter:
    simulation = results.simulation
    what, extreme = ("cooling", "maximum") if results.cools else ("heat", "minimum")
    columns = {
        "consumer": simulation["consumer"].values.tolist(),
        "node": simulation["consumer_node"].values.tolist(),
        **write.column("peak load", results.peak_loads, HEAT_FLOW),
        **write.column(f"{what} delivered", results.sign * simulation["consumer_heat"] + 0.0, HEAT),
        **write.column("unmet demand", simulation["consumer_unmet"], HEAT),
        **write.column("maximum flow", simulation["consumer_flow"].max("time"), MASS_FLOW),
        **write.column(f"{extreme} supply temperature", results.worst_supply_temperatures, TEMPERATURE),
    }
    count = len(results.source_names)
    introduction = write.paragraph(
        f"The {'source supplies' if count == 1 else 'sources supply'} the consumers' loads and the heat "
        f"{'gain' if results.cools else 'loss'} of the pipes for {_time(results, -1, write)}.",
        "Cooling is given as a positive number in this report." * results.cools,
        "A consumer that is given by its flow has no peak load in the table."
        * bool(np.isnan(results.peak_loads).any()),
    )
    caption = f"The {what} and the flow that leave the source{'s' * (count > 1)}.{_drawn_sources(count)}"
    figure = blocks.figure(figures.load_figure(results, write.units), caption)
    sources = _source_table(district, results, write) if count > 1 else ""
    return Chapter(_LOADS, introduction + figure + sources + blocks.table(columns, "Consumers", "wide"))


def _drawn_sources(count: int) -> str:
    most = figures.MAX_SOURCES_DRAWN
    return f" Only the first {most} of the {counted(count, 'source')} have their own lines." * (count > most)


def _source_table(district: District, results: DistrictResults, write: Writer) -> str:
    simulation = results.simulation
    others = ["feeds a load" if each.mass_flow is None else "feeds a flow" for each in sources_of(district)[1:]]
    columns = {
        "source": results.source_names,
        "node": simulation["source_node"].values.tolist(),
        "control": ["holds the pressure", *others],
        **write.column(
            f"{'cooling' if results.cools else 'heat'} supplied", results.sign * simulation["source_heat"] + 0.0, HEAT
        ),
        **write.column("peak power", (results.sign * simulation["source_power"]).max("time") + 0.0, HEAT_FLOW),
        **write.column("maximum flow", simulation["source_flow"].max("time"), MASS_FLOW),
    }
    remark = write.paragraph("The sources need not reach their peaks at the same time.")
    return blocks.table(columns, "Sources of the network", "wide") + remark


def _temperatures(results: DistrictResults, write: Writer) -> Chapter:
    first, *others = results.source_names
    caption = (
        f"The temperatures at the source{'s' * bool(others)}, and the supply temperature at the consumer that gets the "
        f"{'warmest' if results.cools else 'coldest'} water, while water flows there.{_drawn_sources(1 + len(others))}"
    )
    values = write.variables(
        results.simulation,
        _worst_supply(results),
        "lowest_return_temperature",
        "highest_return_temperature",
        "farthest_consumer",
        "shortest_travel_time",
        "longest_travel_time",
    )
    figure = blocks.figure(figures.temperature_figure(results, write.units), caption)
    remark = write.paragraph(f"In this table, the source is “{first}”, which holds the pressure." * bool(others))
    return Chapter(_TEMPERATURES, figure + blocks.value_table(values) + remark, main_figure=figure)


def _pressures(district: District, results: DistrictResults, write: Writer) -> Chapter:
    simulation = results.simulation
    first, *others = results.source_names
    critical = simulation.isel(time=results.critical_step)
    when = (
        f"{_time(results, results.critical_step, write)} after the start" if results.critical_step else "at the start"
    )
    of_the_first = f" of “{first}”" * bool(others)
    introduction = write.paragraph(
        f"The differential pressure is the supply pressure minus the return pressure. The pump{of_the_first} gives "
        "just what the critical consumer needs, and the valves of the other consumers throttle the rest.",
        "Each other pump works against the differential pressure at its node." * bool(others),
        f"The operating point is the moment with the highest differential pressure{of_the_first}, which is {when}.",
    )
    caption = f"The differential pressure at {f'“{first}”' if others else 'the source'} over time"
    caption += (
        ", and the pressures along the route to the critical consumer at the operating point."
        * ("node_pressure_difference" in simulation)
        or "."
    )
    powers = write.variables(critical, "hydraulic_power", "pump_power")
    at_the_point = write.variables(critical, "pressure_drop", "mass_flow") + powers
    overall = write.variables(simulation, "worst_consumer", "pump_electricity")
    if others:
        highest = simulation["hydraulic_power"].max().item()
        overall.append(write.value("maximum hydraulic power of all pumps", highest, POWER))
    gauge = ""
    if "highest_pressure" in simulation:
        overall += [
            write.value("maximum gauge pressure", simulation["highest_pressure"].max().item(), LARGE_PRESSURE),
            write.value("minimum gauge pressure", simulation["lowest_pressure"].min().item(), LARGE_PRESSURE),
        ]
    else:
        reason = f"{source_key(district)}.return_pressure is missing; they are measured from it."
        gauge = write.missing("the gauge pressures", reason)
    tables = blocks.side_by_side(
        "" if others else blocks.value_table(at_the_point, "At the operating point"),
        blocks.value_table(overall, "In the simulation"),
    )
    if others:
        pressures, flows = results.pump_points()
        columns = {
            "source": results.source_names,
            **write.column("maximum differential pressure", pressures, LARGE_PRESSURE),
            **write.column("flow at that moment", flows, MASS_FLOW),
        }
        tables += blocks.table(columns, "The operating point of each pump")
    figure = blocks.figure(figures.pressure_figure(results, write.units), caption)
    return Chapter(_PRESSURES, introduction + figure + tables + gauge, IN_PART if gauge else "")


def _heat_loss(results: DistrictResults, write: Writer) -> Chapter:
    names = tuple(_COOLING_LABELS)
    energies = [results.sign * results.simulation[name].item() for name in names]
    texts = write.even_column("", energies, HEAT, digits=5).popitem()[1]
    labels = [_label(results, name) for name in names]
    balance = [Value(label, text, HEAT.label(write.units)) for label, text in zip(labels, texts, strict=True)]
    balance += write.variables(results.simulation, "loss_share")
    title = _HEAT_GAIN if results.cools else _HEAT_LOSS
    figure = blocks.figure(
        figures.heat_loss_figure(results, write.units), f"The {title.lower()} of all pipes together."
    )
    return Chapter(title, figure + blocks.value_table(balance, f"Heat balance of {_time(results, -1, write)}"))
