"""The findings on parts of a district that are cut off, on its further sources, and on the division of its flow."""

from ghxlab.analysis.district.input_checks import check_cut_off
from ghxlab.analysis.district.ring_steps import DIVISION_TOLERANCE
from ghxlab.analysis.district.time_loop import DistrictRun
from ghxlab.errors import quoted
from ghxlab.model.district.district import source_key, source_names, sources_of
from ghxlab.model.schema.units import significant
from ghxlab.physics.pipes.consumer_stepping import UNMET
from ghxlab.physics.pipes.source_stepping import NOT_FOUND, SHARE_NOT_FED, SMALLEST_DELTA_T

_NOTABLE_SHARE_NOT_FED = 1e-6  # less is a rounding error
_JOULES_PER_KWH = 3.6e6


def check_sources_and_rings(run: DistrictRun) -> None:
    """Add the findings of this module."""
    is_cut_off = run.pipes.is_cut_off[run.pipes.consumer_node]
    check_cut_off(run.pipes, run.fluid.heat_capacity * run.consumer_totals[UNMET, is_cut_off].sum(), run.results)
    _note_the_shared_load(run)
    _check_further_sources(run)
    run.results.flag(
        "not_converged",
        run.division_errors.size > 0,
        f"The division of the flow among the rings was not found within {100 * DIVISION_TOLERANCE:g} % in "
        f"{run.division_errors.size} of the steps. It may be wrong there by about "
        f"{significant(100 * run.division_errors.max(initial=0), 2)} %. "
        "Shorten simulation.step, or give consumers with very small loads a bypass_flow.",
    )


def _note_the_shared_load(run: DistrictRun) -> None:
    """Say which load the consumers share, if that follows only from the order of the sources."""
    first, *others = sources_of(run.district)
    if first.load is not None and first.return_pressure is None and any(each.load is not None for each in others):
        run.results.assume(
            f"Of the sources with a load, {quoted(first.name)} is listed first. So it holds the pressure, and "
            f"{source_key(run.district)}.load is the total that the consumers share. Any other load is fed in."
        )


def _check_further_sources(run: DistrictRun) -> None:
    """Flag what a source could not feed, and a load whose flow was not found."""
    for source, name in list(enumerate(source_names(run.district)))[1:]:
        offered, not_fed = run.source_offers[source], run.source_totals[SHARE_NOT_FED, source]
        if not_fed > _NOTABLE_SHARE_NOT_FED * offered:
            has_load = "load" in run.schedule.feeds[source]
            kwh, tonnes = run.fluid.heat_capacity * not_fed / _JOULES_PER_KWH, not_fed / 1000
            or_too_close = f", or its ΔT between supply and return is below {SMALLEST_DELTA_T:g} K" if has_load else ""
            run.results.flag(
                "source_curtailed",
                True,
                "The source {name} cannot feed {amount}, which is {share} % of its {key}. At times, the consumers "
                f"draw less water than the sources offer{or_too_close}.",
                name=quoted(name),
                amount=f"{significant(kwh, 3)} kWh" if has_load else f"{significant(tonnes, 3)} t of water",
                share=significant(100 * not_fed / offered, 2),
                key="load" if has_load else "mass_flow",
            )
        run.results.flag(
            "not_converged",
            run.source_totals[NOT_FOUND, source] > 0,
            "The search for the flow of the source {name} did not converge in {count:.0f} of the steps, so it misses "
            "its load there. Shorten simulation.step, or give the source a mass_flow.",
            name=quoted(name),
            count=run.source_totals[NOT_FOUND, source],
        )
