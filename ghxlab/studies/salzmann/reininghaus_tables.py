"""The tables on Reininghaus: the pipes' U-values, the mean supply temperatures, and the comparison of the programs."""

from dataclasses import replace
from math import nan
from typing import NamedTuple

import pandas as pd
import xarray as xr

from ghxlab.analysis.district.u_value import u_value
from ghxlab.studies.reproduction.case import Case
from ghxlab.studies.reproduction.parameters import Parameter
from ghxlab.studies.rows import Row, bounded, compare, published, statement
from ghxlab.studies.salzmann.reininghaus import (
    FITTED_LAYOUT,
    SCALED_LOAD,
    main_rows,
    published_means,
    published_results,
    second_week_row,
)
from ghxlab.studies.salzmann.reininghaus_cases import (
    CASES,
    FLUID,
    INSULATION,
    LOAD,
    ROUGHNESS,
    STANET,
    TRNSYS,
    TRNSYS_CONSTANT_SOIL,
    TRNSYS_PLUG_FLOW,
    pipe_model_parameter,
    recorded_run,
    second_week_mean,
    setup_of,
    temperature_parameter,
)
from ghxlab.studies.salzmann.reininghaus_differences import compare_in_case

THERMAL_PARAMETERS = (INSULATION, LOAD, FLUID)
_MWH = 3.6e9  # J


def u_values(case: Case) -> pd.DataFrame:
    """Return table 4-14: the size and the U-value of each pipe."""
    setup = setup_of(case, 1, THERMAL_PARAMETERS)
    run = recorded_run(case, setup)
    pipes = pd.DataFrame([pipe.given() for pipe in setup.district().pipes]).set_index("name").rename_axis("pipe")
    coefficients = run.loss_coefficient.to_series()
    computed = pd.Series({name: u_value(coefficients[name], inner) for name, inner in pipes.inner_diameter.items()})
    # The thesis prints the same U-value for all pipes of one size, and the file has one pipe of each size.
    one_of_each_size = published("salzmann-2017-table-4-14")["U (W/(m2 K))"]
    by_diameter = {pipes.inner_diameter[name]: one_of_each_size[name] for name in one_of_each_size.index}
    for name in one_of_each_size.index:
        case.compare(compare(f"U of {name}", "W/(m² K)", one_of_each_size[name], computed[name], percent=2))
    return pd.DataFrame(
        {
            "length (m)": pipes.length,
            "inner diameter (mm)": 1e3 * pipes.inner_diameter,
            "outer diameter (mm)": 1e3 * pipes.outer_diameter,
            "casing diameter (mm)": 1e3 * pipes.casing_diameter,
            "computed heat loss coefficient (W/(m K))": coefficients,
            "computed U (W/(m² K))": computed,
            "published U (W/(m² K))": pipes.inner_diameter.map(by_diameter),
        },
        index=pipes.index,
    )


def second_week_means(case: Case) -> pd.DataFrame:
    """Return table 4-19: the mean supply temperature at the farthest consumer, for each case and pipe model."""
    programs = (TRNSYS_CONSTANT_SOIL, TRNSYS, TRNSYS_PLUG_FLOW, STANET)
    columns = {}
    for program in reversed(programs):
        computed = []
        for number in CASES:
            setup = replace(setup_of(case, number, THERMAL_PARAMETERS), pipe_model=program.pipe_model)
            run = recorded_run(case, setup)
            computed.append(second_week_mean(run))
            compare_in_case(case, number, [second_week_row(number, f"Case {number}, {program.pipe_model}", run)])
        columns[program] = pd.Series(computed, index=list(CASES))
    seasonal_change = (columns[TRNSYS] - columns[TRNSYS_CONSTANT_SOIL]).abs().max()
    largest_published = max(
        abs(each[TRNSYS.name] - each[TRNSYS_CONSTANT_SOIL.name]) for each in map(published_means, CASES)
    )
    colder = int((columns[TRNSYS] < columns[STANET]).sum())
    order = statement(
        "Cases in which the model with soil is colder than the steady model",
        "all 7",
        f"{colder} of 7",
        colder == len(CASES),
        numbers=[colder],
    )
    case.compare(
        bounded("Largest effect of the seasons", "K", round(largest_published, 1), seasonal_change, high=0.5),
        order.differs(recorded=0, drift=0, remark="The thesis does not give the soil's properties."),
    )
    lines = {}
    for program in programs:
        lines[f"computed: {program.pipe_model}"] = list(columns[program])
        lines[f"published: {program.name}"] = [published_means(number)[program.name] for number in CASES]
    headings = [f"case {number} (°C)" for number in CASES]
    return pd.DataFrame.from_dict(lines, orient="index", columns=headings).rename_axis("pipe model or program")


class _Criterion(NamedTuple):
    """One line of the comparison of the programs."""

    name: str
    unit: str
    column: str  # in the published table, without its unit
    variable: str  # in the result
    size: float = 1.0  # of the unit, in SI units
    # How far a result may lie outside the range of TRNSYS and STANET. None means that `main_rows` compares it.
    margin: tuple[float, float] | None = None  # in percent, and in `unit`
    fitted: str = ""  # which input is calibrated to it


# Each margin is the validation's tolerance for the same kind of quantity. Travel times have none, because the
# programs already differ by up to 30 %.
_CRITERIA = (
    _Criterion(
        "Minimum pressure difference", "bar", "lowest pressure", "lowest_pressure_drop", 1e5, (10, 0), FITTED_LAYOUT
    ),
    _Criterion("Maximum pressure difference", "bar", "highest pressure", "highest_pressure_drop", 1e5),
    _Criterion("Minimum flow", "t/h", "lowest flow", "lowest_mass_flow", 1 / 3.6, (1.5, 0), SCALED_LOAD),
    _Criterion("Maximum flow", "t/h", "peak flow", "highest_mass_flow", 1 / 3.6),
    _Criterion("Total mass", "t", "total mass", "total_mass", 1e3),
    _Criterion(
        "Minimum supply temperature",
        "°C",
        "lowest supply temperature",
        "lowest_supply_temperature",
        1,
        (0, 1),
        FITTED_LAYOUT,
    ),
    _Criterion("Minimum return temperature", "°C", "lowest return temperature", "lowest_return_temperature", 1, (0, 1)),
    _Criterion(
        "Maximum return temperature", "°C", "highest return temperature", "highest_return_temperature", 1, (0, 1)
    ),
    _Criterion("Minimum travel time", "min", "shortest travel time", "shortest_travel_time", 60, (0, 0), FITTED_LAYOUT),
    _Criterion("Maximum travel time", "min", "longest travel time", "longest_travel_time", 60, (0, 0), FITTED_LAYOUT),
    _Criterion("Mean travel time", "min", "mean travel time", "mean_travel_time", 60, (0, 0), FITTED_LAYOUT),
    _Criterion("Heat supplied", "MWh", "heat supplied", "heat_supplied", _MWH, (0.7, 0), SCALED_LOAD),
    _Criterion("Heat delivered", "MWh", "heat delivered", "heat_delivered", _MWH, (0.7, 0), SCALED_LOAD),
    _Criterion("Heat lost", "MWh", "heat lost", "heat_lost", _MWH),
    _Criterion("Relative heat loss", "%", "loss share", "loss_share", 0.01, (5, 0)),
)


def matrix_parameters(number: int) -> tuple[Parameter, ...]:
    """Return the parameters of the comparison of the programs in one case."""
    return (temperature_parameter(number), LOAD, INSULATION, ROUGHNESS, FLUID, pipe_model_parameter("wall"))


def program_matrix(number: int, case: Case) -> pd.DataFrame:
    """Return one of tables 4-21 to 4-27: every criterion of table 4-20, from ghxlab and from each program."""
    run = recorded_run(case, setup_of(case, number, matrix_parameters(number)))
    programs = published_results(number)
    lost, mass, flow, drop = main_rows(number, run)
    rows = [lost, flow, drop, mass]
    lines = {}
    for criterion in _CRITERIA:
        computed = float(run[criterion.variable]) / criterion.size
        values = programs[f"{criterion.column} ({criterion.unit.replace('°', 'deg')})"]
        lines[f"{criterion.name} ({criterion.unit})"] = [computed, *values]
        if criterion.margin:
            rows.append(_within_range(criterion, criterion.margin, computed, values))
    compare_in_case(case, number, rows)
    headings = ["computed: ghxlab", *programs.index]
    lines |= _balance_lines(run, programs)
    return pd.DataFrame.from_dict(lines, orient="index", columns=headings).rename_axis("criterion")


def _within_range(
    criterion: _Criterion, margin: tuple[float, float], computed: float, values: "pd.Series[float]"
) -> Row:
    """Compare with the range of TRNSYS and STANET, the two programs that the thesis examines."""
    examined = values[values.index.str.startswith(("TRNSYS", "STANET"))]
    low, high = examined.min(), examined.max()
    percent, within = margin
    row = bounded(
        criterion.name,
        criterion.unit,
        f"{low:g} to {high:g}",
        computed,
        low=low * (1 - percent / 100) - within,
        high=high * (1 + percent / 100) + within,
    )
    return row.calibrated(criterion.fitted) if criterion.fitted else row


def _balance_lines(run: xr.Dataset, programs: pd.DataFrame) -> dict[str, list[float]]:
    """Return the energy balance as the thesis defines it, which counts heat that stays in the pipes as an error."""
    balance = float(run.heat_supplied - run.heat_delivered - run.heat_lost)
    share = 100 * balance / float(run.heat_supplied)
    return {
        "Balance: supplied - delivered - lost (MWh)": [round(balance / _MWH, 1) + 0, *programs["balance (MWh)"]],
        "Balance, relative to the heat supplied (%)": [round(share, 1) + 0, *programs["balance error (%)"]],
        "Part of the balance that stays in the pipes (MWh)": [
            round(float(run.heat_stored) / _MWH, 1) + 0,
            *[nan] * len(programs),
        ],
    }
