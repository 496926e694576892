"""The known differences between ghxlab and the thesis's figures and tables on Reininghaus."""

from collections.abc import Iterable
from dataclasses import replace

from ghxlab.model.results.terms import capitalized
from ghxlab.studies.reproduction.case import Case
from ghxlab.studies.rows import Row
from ghxlab.studies.salzmann.reininghaus import ASSUMED_CURVE, FIRST_DAY, WITH_HEATING_CURVE

# For each case: the quantities that miss their published value, with the value that ghxlab computes for them.
# These values enter no result. They only make a test fail if a known difference changes.
_RECORDED: dict[int, dict[str, float]] = {
    1: {"Time of the minimum supply, constant soil": 254.75, "Delay of the minimum": 15},
    2: {"Delay of the minimum": 30},
    3: {"Minimum supply, soil": 57.5, "Minimum flow, soil": 43.3, "Delay of the minimum": 60},
    4: {
        "Case 4, steady": 83.5,
        "Case 4, plug flow": 83.5,
        "Case 4, soil with seasons": 84.0,
        "Case 4, soil": 84.1,
        "Minimum supply, steady": 70.5,
        "Minimum supply, soil": 73.3,
        "Second week's mean, steady": 83.5,
        "Second week's mean, soil": 84.0,
        "Pressure difference at the source": 0.783,
        "Delay of the minimum": 60,
        "Delay against case 3": 60,
        "Minimum supply temperature": 72.4,
    },
    5: {"Minimum supply, steady": 54.0, "Heat supplied": 1221.5},
    7: {
        "Minimum supply, soil": 67.2,
        "Peak flow, steady": 157.2,
        "Peak flow, soil": 156.6,
        "Minimum flow, soil": 24.52,
        "Steepest rise in one time step": 14.2,
        "Delay of the minimum": 90,
        "Minimum supply temperature": 60.0,
        "Minimum travel time": 92.1,
        "Maximum travel time": 510,
        "Mean travel time": 214,
    },
}
_DRIFT = 0.005  # relative to the recorded value
_FIRST_DAY_MINIMUM = (
    "ghxlab's minimum occurs on the first day, before the supply temperature is raised. The published minima are "
    "those of 11 February, and ghxlab's minimum of the second week agrees with them."
)
_CAUSES = {
    (5, "Heat supplied"): "the published values include the balance errors of their programs.",
    (7, "Minimum supply temperature"): _FIRST_DAY_MINIMUM,
    (7, "Peak flow, steady"): FIRST_DAY,
    (7, "Peak flow, soil"): FIRST_DAY,
}


def compare_in_case(case: Case, number: int, rows: Iterable[Row]) -> None:
    """Add comparisons of one of the seven cases to an item's key numbers, with the known differences marked."""
    for row in rows:
        if (recorded := _RECORDED.get(number, {}).get(row.quantity)) is not None:
            cause = _CAUSES.get((number, row.quantity), "")
            remark = ASSUMED_CURVE if number in WITH_HEATING_CURVE and not cause else ""
            row = row.differs(recorded=recorded, drift=_DRIFT * abs(recorded), cause=cause, remark=remark)
        case.compare(replace(row, quantity=capitalized(row.quantity)))
