"""Findings on a district's inputs: those that have no effect, and series that do not fit each other or the step."""

from collections.abc import Mapping

import numpy as np

from ghxlab.analysis.district.schedule import Curve, Schedule
from ghxlab.analysis.results.collector import Results
from ghxlab.arrays import FloatArray
from ghxlab.model.district.district import District

_MISSED_PEAK, _MISSED_PUMPING = 0.05, 0.2


def check_inputs(district: District, schedule: Schedule, results: Results) -> None:
    for key in _overridden(district):
        results.flag("unused_input", True, f"{key} has no effect, since every entry has its own.")
    _check_dates(schedule.dates, results)
    if missed := next((key for key, curve in schedule.demands() if _is_missed(curve, schedule.times)), None):
        template = (
            "{key} changes between the steps. The heat includes that, but flows, pressures and pump electricity "
            "are those of the steps' ends; shorten simulation.step."
        )
        results.flag("coarse_step", True, template, key=missed)


def _overridden(district: District) -> list[str]:
    consumer, pipe = district.consumer, district.pipe
    is_rough = "roughness" in pipe.given() or all("roughness" in each.given() for each in district.pipes)
    roughness = ["hydraulics.roughness"] if is_rough and "roughness" in district.hydraulics.given() else []
    return (
        roughness
        + [
            f"consumer.{key}"
            for key in consumer.given()
            if not any(key in each.inherited(consumer) for each in district.consumers)
        ]
        + [f"pipe.{key}" for key in pipe.given() if not any(key in each.inherited(pipe) for each in district.pipes)]
    )


def _check_dates(dates: Mapping[str, str], results: Results) -> None:
    """The year may differ, as that of a typical weather does."""
    first, *others = dates or [""]
    if other := next((key for key in others if dates[key][5:] != dates[first][5:]), None):
        message = f"{first} begins on {dates[first]} and {other} on {dates[other]}, yet both begin with the run."
        results.flag("dates_differ", True, "{message} Cut them to the same start.", message=message)


def _is_missed(curve: Curve, times: FloatArray) -> bool:
    """Pumping goes with the cube of the flow."""
    if not (np.mod(curve.within(times[0], times[-1]).times, times[1]) > 1e-6 * times[1]).any():
        return False
    fine, values, places = curve.refined(times)
    values = np.abs(values)
    if values.max() * (1 - _MISSED_PEAK) > values[places].max():
        return True
    pumping, seen = float(np.trapezoid(values**3, fine)), float(np.trapezoid(values[places] ** 3, times))
    return abs(seen - pumping) > _MISSED_PUMPING * pumping
