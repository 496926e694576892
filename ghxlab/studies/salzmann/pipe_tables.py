"""Tables 4-6 to 4-8: the velocities, travel times and U-values of single pipes."""

from itertools import pairwise

import pandas as pd

import ghxlab as gx
from ghxlab.studies.reproduction.case import Case
from ghxlab.studies.rows import compare, published, statement
from ghxlab.studies.salzmann.pipe_case import (
    BASE_SIZE,
    MINUTES_AT_MAXIMUM,
    MINUTES_AT_MINIMUM,
    SIZES,
    SOIL,
    chosen_pipe,
    flow_range,
)
from ghxlab.studies.salzmann.pipes import LENGTHS, MINUTES_TOLERANCE, compare_u_value, u_value_of

IN_SOIL = "buried 0.8 m deep"
_VELOCITIES = {"minimum": 0.9, "maximum": 1.9}  # m/s, table 4-6
_MINUTES = {"minimum": MINUTES_AT_MINIMUM, "maximum": MINUTES_AT_MAXIMUM}
_ONE_STEP = {"simulation.duration": 10}  # the flow is steady


def velocities(case: Case) -> pd.DataFrame:
    """Return table 4-6, with the pressure gradient that goes with each velocity."""
    pipe = chosen_pipe(case, case["size"]).replace(_ONE_STEP | {"hydraulics.roughness": case["roughness"]})
    table = {}
    for (name, by_thesis), flow in zip(_VELOCITIES.items(), flow_range(case["size"], case["flow"]), strict=True):
        result = case.record(gx.simulate(pipe.replace({"consumer.mass_flow": flow})), f"At the {name} flow")
        velocity = result.highest_velocity.item()
        case.compare(compare(f"Velocity at {name} flow", "m/s", by_thesis, velocity, within=0.05))
        table[name] = {
            "mass flow (t/h)": 3.6 * flow,
            "published velocity (m/s)": by_thesis,
            "computed velocity (m/s)": velocity,
            "computed pressure gradient (Pa/m)": result.highest_gradient.item(),
        }
    for name, row in table.items():
        case.state(f"Pressure gradient at {name} flow", "Pa/m", row["computed pressure gradient (Pa/m)"])
    return pd.DataFrame.from_dict(table, orient="index").rename_axis("flow")


def travel_times(case: Case) -> pd.DataFrame:
    """Return table 4-7."""
    pipe = chosen_pipe(case, case["size"]).replace(_ONE_STEP)
    table = pd.DataFrame(index=pd.Index(LENGTHS, name="length (m)"))
    for (name, by_thesis), flow in zip(_MINUTES.items(), flow_range(case["size"], case["flow"]), strict=True):
        at_this_flow = pipe.replace({"consumer.mass_flow": flow})
        results = [gx.simulate(at_this_flow.replace({"pipes.0.length": length})) for length in LENGTHS]
        table[f"published at {name} flow (min)"] = by_thesis
        table[f"computed at {name} flow (min)"] = [
            case.record(result, f"At the {name} flow").mean_travel_time.item() / 60 for result in results
        ]
    for length, row in table[::-1].iterrows():
        for name in _MINUTES:
            minutes = row[f"published at {name} flow (min)"], row[f"computed at {name} flow (min)"]
            case.compare(compare(f"{length} m at {name} flow", "min", *minutes, within=MINUTES_TOLERANCE))
    return table


def u_values(case: Case) -> pd.DataFrame:
    """Return table 4-8, with the heat loss coefficient per metre that goes with each U-value."""
    changes = _ONE_STEP | {"pipe.insulation_conductivity": case["insulation_conductivity"]}
    changes |= SOIL if case["surroundings"] == IN_SOIL else {}
    results = {size: case.record(gx.simulate(chosen_pipe(case, size).replace(changes)), size) for size in SIZES}
    found = {size: u_value_of(result, size) for size, result in results.items()}
    for size in sorted(SIZES, key=lambda size: size not in (SIZES[0], BASE_SIZE, SIZES[-1])):
        case.compare(compare_u_value(size, found[size], f"U of {size}"))
    falls = all(larger < smaller for smaller, larger in pairwise(found.values()))
    case.compare(statement("U with growing pipe size", "falls", "falls" if falls else "does not always fall", falls))
    by_thesis = published("salzmann-2017-table-4-8")["U (W/(m2 K))"]
    columns = {
        "published U (W/(m² K))": by_thesis,
        "computed U (W/(m² K))": found,
        "difference (%)": 100 * (pd.Series(found) / by_thesis - 1),
        "computed heat loss coefficient (W/(m K))": {
            size: run.loss_coefficient.item() for size, run in results.items()
        },
    }
    return pd.DataFrame(columns, index=pd.Index(SIZES, name="size"))
