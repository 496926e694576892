"""Findings on a district's inputs: those that have no effect, and series that do not fit each other or the step."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ghxlab.analysis.district.demands import Curve
from ghxlab.analysis.district.pipe_arrays import PipeArrays
from ghxlab.analysis.district.schedule import Schedule
from ghxlab.analysis.results.collector import Results
from ghxlab.arrays import FloatArray
from ghxlab.errors import named_items, quoted
from ghxlab.model.district.district import STEADY, District, consumer_names, pipe_values, source_names
from ghxlab.model.district.insulated_pipe import is_plastic
from ghxlab.model.schema.section import Section
from ghxlab.model.schema.units import significant

# The steps are too long for a series if their ends miss more than these shares of its peak or its pumping energy.
_NOTABLE_PEAK_ERROR = 0.05
_NOTABLE_PUMPING_ERROR = 0.2
_JOULES_PER_KWH = 3.6e6


def check_inputs(district: District, schedule: Schedule, results: Results) -> None:
    """Flag values that have no effect, series that begin on different dates, and a step that is too long."""
    check_values_in_use(district, schedule.start_dates, results)
    missed = (key for key, curve in schedule.loads_and_flows() if _is_missed_by_the_steps(curve, schedule.times))
    if missed_key := next(missed, None):
        results.flag(
            "coarse_step",
            True,
            "{key} changes considerably within a time step. The heat totals include this, but flows, pressures "
            "and the pump's electricity are computed only at the end of each step. Shorten simulation.step.",
            key=missed_key,
        )


def check_values_in_use(district: District, start_dates: Mapping[str, str], results: Results) -> None:
    """Flag values that have no effect, series that begin on different dates, and doubts about the map."""
    results.flag("doubtful_map", bool(district.map.warning), "{warning}", warning=district.map.warning)
    if district.map.note:
        results.assume(district.map.note)
    for key in _overridden_keys(district):
        is_of_no_pipe = not district.pipes and not key.startswith("consumer.")
        reason = "the network has no pipes" if is_of_no_pipe else "every entry has its own value"
        results.flag("unused_input", True, f"{key} has no effect, because {reason}.")
    results.flag(
        "unused_input",
        district.simulation.initial_temperature is not None and district.simulation.pipe_model == STEADY,
        'simulation.initial_temperature has no effect, because the pipe_model "steady" has no thermal capacity. '
        "Remove it, or choose another simulation.pipe_model.",
    )
    _check_bare_pipes(district, results)
    _check_start_dates(start_dates, results)


def _check_bare_pipes(district: District, results: Results) -> None:
    """Flag plastic pipes that have the conductivity of an insulation, but are bare because it has no thickness."""
    plastic = {
        size for size in {district.pipe.size, *(pipe.size for pipe in district.pipes)} if size and is_plastic(size)
    }
    bare = [
        quoted(pipe.label)
        for pipe in (district.pipes if plastic else ())
        if (pipe.size or district.pipe.size) in plastic
        and (keys := pipe.given().keys() | pipe.inherited(district.pipe).keys()) >= {"insulation_conductivity"}
        and not keys & {"insulation_thickness", "casing_diameter", "resistance"}
    ]
    if bare:
        results.flag(
            "unused_input",
            True,
            "The insulation_conductivity has no effect on {pipes}, because a polyethylene size has no insulation. "
            "Give an insulation_thickness, which is 0 for a bare pipe.",
            pipes=named_items("pipe", bare),
        )


def check_cut_off(pipes: PipeArrays, unmet: float, results: Results) -> None:
    """Flag the parts behind closed pipes. `unmet` is the load in J that the message names, unless it is 0."""
    if not pipes.is_cut_off.any():
        return
    consumers = np.flatnonzero(pipes.is_cut_off[pipes.consumer_node])
    sources = np.flatnonzero(pipes.is_cut_off[pipes.source_node])
    names, of_consumers = source_names(pipes.district), consumer_names(pipes.district)
    groups = {
        "consumer": [of_consumers[consumer] for consumer in consumers],
        "source": [names[source] for source in sources],
    }
    if not (consumers.size or sources.size):
        groups["node"] = [pipes.nodes[node] for node in np.flatnonzero(pipes.is_cut_off)]
    is_at_the_border = pipes.is_cut_off[pipes.near_node] != pipes.is_cut_off[pipes.far_node]
    results.flag(
        "cut_off",
        True,
        "No water reaches {parts}, because every route from the source that holds the pressure is closed at {pipes}."
        "{unmet}",
        parts=" or ".join(named_items(noun, [*map(quoted, group)]) for noun, group in groups.items() if group),
        pipes=named_items("pipe", [quoted(pipes.labels[pipe]) for pipe in np.flatnonzero(is_at_the_border)]),
        unmet=f" A load of {significant(unmet / _JOULES_PER_KWH, 3)} kWh is not met there." if unmet > 0 else "",
    )


def _overridden_keys(district: District) -> list[str]:
    """Return the keys of the shared values that hold for no pipe or consumer."""
    all_have_roughness = all("roughness" in values for values in pipe_values(district))
    return [
        *(["hydraulics.roughness"] if all_have_roughness and "roughness" in district.hydraulics.given() else []),
        *(f"consumer.{key}" for key in _never_inherited(district.consumer, district.consumers)),
        *(f"pipe.{key}" for key in _never_inherited(district.pipe, district.pipes)),
    ]


def _never_inherited(shared: Section, entries: Iterable[Any]) -> list[str]:
    """Return the keys of the shared values that none of the entries inherits."""
    keys = list(shared.given())
    for entry in entries:
        if not keys:
            break
        inherited = entry.inherited(shared)
        keys = [key for key in keys if key not in inherited]
    return keys


def _check_start_dates(dates: Mapping[str, str], results: Results) -> None:
    """Flag series that begin on different days or hours. The year may differ, as it does for typical weather."""
    without_year = {key: date[len("2024-") :] for key, date in dates.items()}
    first, *others = dates or [""]
    if other := next((key for key in others if without_year[key] != without_year[first]), None):
        results.flag(
            "dates_differ",
            True,
            "{difference}, but both are taken to begin at the start of the simulation. Cut them to the same start.",
            difference=f"{first} begins on {dates[first]} and {other} on {dates[other]}",
        )


def _is_missed_by_the_steps(curve: Curve, times: FloatArray) -> bool:
    """Tell whether the values of a load or flow at these instants give a wrong peak or a wrong pumping energy."""
    step = times[1]
    has_samples_within_steps = (np.mod(curve.within(times[0], times[-1]).times, step) > 1e-6 * step).any()
    if not has_samples_within_steps:
        return False
    merged_times, values, positions = curve.merged_with(times)
    values = np.abs(values)
    if values.max() * (1 - _NOTABLE_PEAK_ERROR) > values[positions].max():
        return True
    # Pumping power grows with the cube of the flow.
    true_pumping = float(np.trapezoid(values**3, merged_times))
    sampled_pumping = float(np.trapezoid(values[positions] ** 3, times))
    return abs(sampled_pumping - true_pumping) > _NOTABLE_PUMPING_ERROR * true_pumping
