"""Gagné-Boisvert (2017), chapters 2 and 4: circulators."""

from collections.abc import Iterator, Sequence
from typing import Any

import ghxlab as gx
from ghxlab.studies.rows import Row, bounded, compare, listed, published, statement

BASIS = """
The references are the worked examples and statements of the thesis. ghxlab uses the same equations, so these rows
show only that it implements them correctly.

"Best" and "high" are efficiency classes of circulators, and "COSTIC" is an older correlation for their efficiency. A
grade rates the pump power per unit of heat pump capacity, and A is the best grade.
"""

# The control modes of section 4.1, in its order, as values of `pump.control`.
CONTROLS = ("throttle", "constant pressure", "proportional pressure", "speed")
# Section 4.4.2: at a share of the nominal flow, the minimum and maximum loss in % of the nominal efficiency.
OFF_NOMINAL_LOSSES = {0.75: (4, 9), 1.25: (1, 8)}
# The example of section 4.2: the grade of each electric power in W, with a heat pump of 10 kW.
GRADE_EXAMPLE = {130: "A", 260: "D"}
_WATER = {"density": 1000, "viscosity": 1e-3}  # as in equation 4.2


def rows() -> Iterator[Row]:
    """Yield the comparisons of this study."""
    yield from catalogue_pump_rows()
    yield hydraulic_power_example()
    yield from costic_rows()
    yield high_against_reference()
    yield from off_nominal_rows()
    yield from grade_rows()
    yield _controls()


def bare_loop(flow: float | str, pressure_drop: float | str, fluid: Any = _WATER) -> gx.Plant:
    """Return a plant whose whole pressure drop, at this flow, is that of one component named "loop"."""
    return gx.Plant.from_data(
        {
            "fluid": fluid,
            "operation": {"volume_flow": flow},
            "borehole": {"depth": 1, "probe": "single U", "pipe_inner_diameter": 1},
            "components": [{"name": "loop", "pressure_drop": pressure_drop, "volume_flow": flow}],
        }
    )


def _hydraulic_power(flow: str, head: str) -> float:
    """Return the hydraulic power in W of a loop with this flow, whose pressure drop is this head of water."""
    return float(gx.design(bare_loop(flow, f"{head} H2O")).hydraulic_power)


def catalogue_pump_rows() -> Iterator[Row]:
    """Yield the hydraulic power and the efficiency of each circulator of table 4.2."""
    for flow, (head, power, _, efficiency) in published("gagne-boisvert-2017-table-4-2").iterrows():
        computed = _hydraulic_power(f"{flow} m3/h", f"{head} m")
        yield catalogue_power_row(f"Table 4.2, {flow} m³/h: hydraulic power", power, computed)
        best = gx.circulator_efficiency(computed, "best")
        yield catalogue_efficiency_row(f"Table 4.2, {flow} m³/h: efficiency by class best", efficiency, float(best))


def catalogue_power_row(quantity: str, published_power: float, power: float) -> Row:
    """Compare a hydraulic power in W with that of table 4.2."""
    return compare(quantity, "W", published_power, power, percent=0.5)


def catalogue_efficiency_row(quantity: str, published_percent: float, efficiency: float) -> Row:
    """Compare the efficiency of a class, from 0 to 1, with that of a circulator of table 4.2."""
    row = compare(quantity, "%", published_percent, 100 * efficiency, percent=10)
    return row.calibrated("the author fitted the equation of this class to pumps of this kind.")


def hydraulic_power_example() -> Row:
    """Return the row of the example in section 2.1.1."""
    return compare("30 gpm against 50 ft", "W", 283, _hydraulic_power("30 gpm", "50 ft"), percent=0.5)


def costic_rows() -> Iterator[Row]:
    """Yield the two values that section 2.1.2 reads from the correlations of COSTIC."""
    yield compare("COSTIC at 50 W hydraulic", "%", 25, 100 * gx.circulator_efficiency(50, "COSTIC"), within=0.5)
    yield compare(
        "COSTIC at 200 W electric", "%", 25, 100 * gx.circulator_efficiency(200, "COSTIC electric"), within=0.5
    )


def high_against_reference() -> Row:
    """Return the row for the statement that the class "high" beats the European reference circulator."""
    high = 100 * gx.circulator_efficiency(200, "high")
    reference = 100 * gx.circulator_efficiency(200, "reference")
    return statement(
        "Class high against the reference, 200 W",
        "mostly above",
        f"{high:.0f} and {reference:.0f} %",
        bool(high > reference),
    )


def off_nominal_rows() -> Iterator[Row]:
    """Yield the share of the efficiency that is lost below and above the nominal flow."""
    for ratio, (minimum, maximum) in OFF_NOMINAL_LOSSES.items():
        lost = 100 * float(1 - gx.circulator_efficiency(50, flow_ratio=ratio) / gx.circulator_efficiency(50))
        row = bounded(
            f"Efficiency lost at {100 * ratio:g} % flow",
            "%",
            f"{minimum} to {maximum}",
            lost,
            low=minimum,
            high=maximum,
        )
        yield row.imposed("ghxlab uses the middle of this range.")


def grade_rows() -> Iterator[Row]:
    """Yield the two grades of the example in section 4.2."""
    plant = gx.example("wehrli").replace({"heat_pump.capacity": "10 kW"})
    grades = gx.sweep(gx.design, plant, {"pump.power": list(GRADE_EXAMPLE)}).pump_grade.values
    for (power, letter), found in zip(GRADE_EXAMPLE.items(), grades, strict=True):
        yield statement(f"Grade of {power} W on 10 kW", letter, found, found == letter)


def _controls() -> Row:
    plant = gx.example("wehrli-pump").replace({"operation.mass_flow": "1500 kg/h"})
    return control_row(gx.sweep(gx.design, plant, {"pump.control": list(CONTROLS)}).pump_power.values.tolist())


def control_row(powers: Sequence[float]) -> Row:
    """Return the row that compares the electric powers, in W, of the four `CONTROLS` at a reduced flow."""
    holds = all(power < powers[0] for power in powers[1:])
    note = (
        "The pump powers are for fixed speed, constant pressure, proportional pressure, and speed control on a fixed "
        "system curve. The pump curve is assumed."
    )
    computed = listed(powers, ".0f") + " W"
    return statement("The four control modes at part flow", "variable speed takes less", computed, holds, note)
