"""The electricity of a year with each fluid: tables 6.3 to 6.5."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

import ghxlab as gx
from ghxlab.studies.gagne_boisvert import antifreeze
from ghxlab.studies.gagne_boisvert.antifreeze_years import Year, year_of
from ghxlab.studies.gagne_boisvert.circulators import bare_loop
from ghxlab.studies.reproduction.case import Case
from ghxlab.studies.rows import Row, compare, published, statement

_TOTAL = "total (kWh)"
_PEAK_LOAD = 8e3  # W, on which section 6.7.1 bases its grades
_BEST = "methanol 15 % at 4.5 gpm"


def _label(name: str) -> str:
    """Return the name of a published case without its flow, which a reader may have changed."""
    return name.replace(" at 4.5 gpm", "").replace(" at 9 gpm", "")


def _years(case: Case, published_gpm: float, flow: float, remark: str = "") -> dict[str, Year]:
    """Return the year of each case that is published for one flow, simulated at `flow` in m³/s."""
    table = published(antifreeze.YEARS)
    return {
        str(name): year_of(case, f"With {_label(str(name))}{remark}", row["fluid"], flow, row["boreholes"])
        for name, row in table[table["flow (gpm)"] == published_gpm].iterrows()
    }


def _table(case: Case, years: Mapping[str, Year]) -> pd.DataFrame:
    """Compare every value of these years, and return a computed and a published row for each."""
    by_thesis = published(antifreeze.YEARS)[list(antifreeze.COLUMNS)]
    table = {}
    for name, year in years.items():
        case.compare(*antifreeze.annual_rows(name, year.values, antifreeze.COLUMNS, _label(name)))
        table[_label(name), "computed"] = year.values
        table[_label(name), "published"] = {heading: by_thesis[heading][name] for heading in by_thesis.columns}
    frame = pd.DataFrame.from_dict(table, orient="index").rename_axis(["fluid", "values"])
    return frame.rename(columns={"lowest inlet (degC)": "minimum inlet (°C)"})


def _state_best(case: Case, years: Mapping[str, Year]) -> str:
    """State the electricity of the best antifreeze in one borehole, and return the name of its case."""
    best = antifreeze.best_antifreeze({name: year.values[_TOTAL] for name, year in years.items()})
    case.state("Best antifreeze", "", _label(best))
    case.state("Its electricity", "kWh", years[best].values[_TOTAL])
    case.state("Its SPF", "", years[best].values["SPF"])
    case.state("Its pump's share", "%", years[best].values["pump share (%)"])
    return best


def _shared_statements(years: Mapping[str, Year], grade: str) -> Iterator[Row]:
    """Yield what section 6.7.1 says of both flows: stronger mixtures need more electricity, and the pumps' grade."""
    single = {name: year.values for name, year in years.items() if "parallel" not in name}
    increases = [
        values[_TOTAL] - single[name.replace("30 %", "15 %")][_TOTAL]
        for name, values in single.items()
        if "30 %" in name
    ]
    yield statement("30 % against 15 %", "more electricity", f"{min(increases):+.0f} kWh or more", min(increases) > 0)
    powers = sorted({values["peak pump power (W)"] for values in single.values()})
    plant = bare_loop("9 gpm", 1.0).replace({"heat_pump": {"capacity": _PEAK_LOAD, "cop": 4}})
    letters = list(dict.fromkeys(gx.sweep(gx.design, plant, {"pump.power": powers}).pump_grade.values))
    yield statement("Grades of the pumps", grade, " to ".join(letters), letters == [grade], numbers=powers[:1])


def low_flow(case: Case) -> pd.DataFrame:
    """Compute table 6.3: a year with each fluid at the low flow."""
    years = _years(case, 4.5, case["flow"])
    best = _state_best(case, years)
    case.compare(statement("The best antifreeze", _label(_BEST), _label(best), best == _BEST))
    case.compare(*_shared_statements(years, "A"))
    for fluid, recorded in (("PG", 80), ("ethanol", 79)):
        weak, strong = (years[f"{fluid} {percent} % at 4.5 gpm"] for percent in (15, 30))
        change = strong.values["pump (kWh)"] - weak.values["pump (kWh)"]
        case.compare(statement(f"Pump, {fluid} 30 % against 15 %", "less", f"{change:+.1f} kWh", change < 0))
        share = compare(
            f"{fluid} 30 %: laminar share of the running time", "%", 90, 100 * strong.laminar_share, within=10
        )
        case.compare(share.differs(recorded=recorded, drift=2, remark="The weather of the thesis is not published."))
    always = years["PG 40 % at 4.5 gpm"].laminar_share
    case.compare(compare("PG 40 %: laminar share of the running time", "%", 100, 100 * always))
    return _table(case, years)


def high_flow(case: Case) -> pd.DataFrame:
    """Compute table 6.4: a year with each fluid at the high flow, in one borehole and in two parallel ones."""
    years = _years(case, 9, case["flow"])
    both = years | _years(case, 4.5, case["flow"] / 2, " at half the flow")
    totals = {name: year.values[_TOTAL] for name, year in both.items()}
    _state_best(case, years)
    case.compare(*antifreeze.conclusion_rows(totals))

    ethanol = "ethanol 30 % at 9 gpm"
    worst = max(years, key=totals.__getitem__)
    behind = totals[worst] - totals[ethanol]
    row = statement("The worst fluid", _label(ethanol), _label(worst), worst == ethanol, numbers=[behind])
    remark = "The two are nearly equal. The thesis corrects the heat pump for ethanol with constants that it omits."
    case.compare(row.differs(recorded=21, drift=15, remark=remark))
    # These have the tolerances of the values that they follow from.
    more_energy, more_power = (
        100 * (years[ethanol].values[heading] / both[_BEST].values[heading] - 1)
        for heading in (_TOTAL, "peak pump power (W)")
    )
    case.compare(
        compare("Ethanol 30 % against the best case: electricity", "%", 16, more_energy, within=4),
        compare("Ethanol 30 % against the best case: pump power", "%", 525, more_power, percent=12),
    )
    for fluid in ("PG 30 %", "ethanol 30 %"):
        change = 100 * (totals[f"{fluid} at 4.5 gpm"] / totals[f"{fluid} at 9 gpm"] - 1)
        case.compare(compare(f"{fluid}: electricity at half the flow", "%", -10, change, within=4))
    stronger, grades = _shared_statements(years, "F")
    remark = "By table 4.1, the thesis's own pump powers for water and for methanol have the grade D too."
    case.compare(stronger, grades.differs(recorded=242, drift=5, remark=remark))
    return _table(case, years)


def without_corrections(case: Case) -> pd.DataFrame:
    """Compute table 6.5: the electricity that a simulation finds if it leaves out antifreeze corrections."""
    by_thesis = published("gagne-boisvert-2017-table-6-5")
    table = {}
    rows = []
    for fluid in by_thesis.index.unique():
        corrected = year_of(case, f"With {fluid}", fluid, case["flow"]).values
        full_case = published(antifreeze.YEARS).loc[f"{fluid} at 9 gpm"].to_dict()
        table[fluid, "none"] = _energies(corrected, corrected, full_case | {"pump (%)": 0, "total (%)": 0})
        for _, row in by_thesis.loc[[fluid]].iterrows():
            without = row["without"]
            label = f"{fluid} without {without}"
            values = year_of(case, label, fluid, case["flow"], without=antifreeze.CORRECTIONS[without]).values
            table[fluid, without] = _energies(values, corrected, row.to_dict())
            changes = antifreeze.changes_without(values, corrected)
            rows.append(antifreeze.correction_row(label, row["pump (%)"], row["total (%)"], changes))
    for fluid in reversed(by_thesis.index.unique()):
        for part in ("total", "pump"):
            change = table[fluid, "all three"][f"computed {part} change (%)"]
            case.state(f"{fluid}, no corrections: {part}", "%", change)
    case.compare(*rows)
    return pd.DataFrame.from_dict(table, orient="index").rename_axis(["fluid", "corrections left out"])


def _energies(
    values: Mapping[str, float], corrected: Mapping[str, float], by_thesis: Mapping[Any, float]
) -> dict[str, float]:
    """Return one row of table 6.5."""
    row = {}
    for part, change in zip(("pump", "total"), antifreeze.changes_without(values, corrected), strict=True):
        row[f"computed {part} (kWh)"] = values[f"{part} (kWh)"]
        row[f"published {part} (kWh)"] = by_thesis[f"{part} (kWh)"]
        row[f"computed {part} change (%)"] = change
        row[f"published {part} change (%)"] = by_thesis[f"{part} (%)"]
    return row
