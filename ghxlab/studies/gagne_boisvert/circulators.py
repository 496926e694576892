"""Gagné-Boisvert (2017), chapters 2 and 4: circulators."""

from collections.abc import Iterator

import ghxlab as gx
from ghxlab.studies.rows import Row, bounded, compare, listed, published, statement

BASIS = """
The references are the worked examples and statements of the thesis. ghxlab uses the same equations, so these rows
show only that it implements them correctly.

"Best" and "high" are efficiency classes of circulators, and "COSTIC" is an older correlation for their efficiency. A
grade rates the pump power per unit of heat pump capacity, and A is the best grade.
"""


def rows() -> Iterator[Row]:
    """Yield the comparisons of this study."""
    yield from _catalogue_pumps()
    yield from _efficiencies()
    yield from _grades()
    yield from _controls()


def _hydraulic_power(flow: str, head: str) -> float:
    """Return the hydraulic power in W of a loop with this flow, whose pressure drop is this head of water."""
    plant = gx.Plant.from_data(
        {
            "fluid": {"density": 1000, "viscosity": 1e-3},
            "operation": {"volume_flow": flow},
            "borehole": {"depth": 1, "probe": "single U", "pipe_inner_diameter": 1},
            "components": [{"name": "loop", "pressure_drop": f"{head} H2O", "volume_flow": flow}],
        }
    )
    return float(gx.design(plant).hydraulic_power)


def _catalogue_pumps() -> Iterator[Row]:
    for flow, (head, power, _, efficiency) in published("gagne-boisvert-2017-table-4-2").iterrows():
        computed = _hydraulic_power(f"{flow} m3/h", f"{head} m")
        yield compare(f"Table 4.2, {flow} m³/h: hydraulic power", "W", power, computed, percent=0.5)
        best = 100 * gx.circulator_efficiency(computed, "best")
        row = compare(f"Table 4.2, {flow} m³/h: efficiency by class best", "%", efficiency, best, percent=10)
        yield row.calibrated("the author fitted the equation of this class to pumps of this kind.")
    yield compare("30 gpm against 50 ft", "W", 283, _hydraulic_power("30 gpm", "50 ft"), percent=0.5)


def _efficiencies() -> Iterator[Row]:
    yield compare("COSTIC at 50 W hydraulic", "%", 25, 100 * gx.circulator_efficiency(50, "COSTIC"), within=0.5)
    yield compare(
        "COSTIC at 200 W electric", "%", 25, 100 * gx.circulator_efficiency(200, "COSTIC electric"), within=0.5
    )
    high = 100 * gx.circulator_efficiency(200, "high")
    reference = 100 * gx.circulator_efficiency(200, "reference")
    yield statement(
        "Class high against the reference, 200 W",
        "mostly above",
        f"{high:.0f} and {reference:.0f} %",
        bool(high > reference),
    )
    for ratio, (minimum, maximum) in {0.75: (4, 9), 1.25: (1, 8)}.items():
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


def _grades() -> Iterator[Row]:
    plant = gx.example("wehrli").replace({"heat_pump.capacity": "10 kW"})
    expected = {130: "A", 260: "D"}  # the example of section 4.2
    grades = gx.sweep(gx.design, plant, {"pump.power": list(expected)}).pump_grade.values
    for (power, letter), found in zip(expected.items(), grades, strict=True):
        yield statement(f"Grade of {power} W on 10 kW", letter, found, found == letter)


def _controls() -> Iterator[Row]:
    modes = ["throttle", "constant pressure", "proportional pressure", "speed"]
    plant = gx.example("wehrli-pump").replace({"operation.mass_flow": "1500 kg/h"})
    powers = gx.sweep(gx.design, plant, {"pump.control": modes}).pump_power.values
    computed = listed(powers, ".0f") + " W"
    holds = bool((powers[1:] < powers[0]).all())
    note = (
        "The pump powers are for fixed speed, constant pressure, proportional pressure, and speed control on a fixed "
        "system curve. The pump curve is assumed."
    )
    yield statement("The four control modes at part flow", "variable speed takes less", computed, holds, note)
