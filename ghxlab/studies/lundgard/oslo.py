"""Lundgård (2022): balancing the 18 unequal boreholes of Oslo Kristne Senter."""

from collections.abc import Iterator

import xarray as xr

import ghxlab as gx
from ghxlab.studies.rows import Row, compare, published, statement

BASIS = """
The reference is the calculation in the thesis, and ghxlab uses the same inputs. Nothing was measured. The pressure
drops are those of the borefield, without the evaporator. The pump efficiency is calibrated to the first row of table
4.3.

The index borehole is the one whose circuit has the highest pressure drop. Each scenario redistributes the flows to
lower that pressure drop, and its saving is the reduction from the commissioned flows. Kv is the flow coefficient of a
balancing valve. Table 4.4 varies the fluid temperature, and table 4.5 varies the pipe roughness.
"""

_FLOW_BAND = 0.02e-3  # m³/s; the allowed change of each flow in scenarios 1 and 3


def rows() -> Iterator[Row]:
    """Yield the comparisons of this study."""
    plant = gx.example("oslo")
    cases = scenarios(plant)
    yield from _pressures(cases)
    for name, kv in published("lundgard-2022-table-4-2")["kv"].items():
        row = compare(f"Table 4.2, Kv of {name}", "m³/h", kv, cases["scenario 3"].kv.sel(borehole=name), percent=3)
        yield row.imposed("this valve is fully open, so it has its catalogue Kv.") if name == "EBC1" else row
    yield from _pump(cases)
    yield from _fluids(plant)


def scenarios(plant: gx.Plant) -> dict[str, xr.Dataset]:
    """Return the field balanced to its commissioned flows, and the optimum of each scenario of the thesis."""
    commissioned = gx.balance(plant)
    design_flows = commissioned.wanted_flow

    def with_index_flow(flow: float) -> xr.Dataset:
        start = design_flows.where(design_flows.borehole != "EBC1", flow)
        return gx.optimize_flows(plant, lower=start - _FLOW_BAND, upper=start + _FLOW_BAND)

    return {
        "commissioned": commissioned,
        "scenario 1": gx.optimize_flows(plant, lower=design_flows - _FLOW_BAND, upper=design_flows + _FLOW_BAND),
        "scenario 2": gx.optimize_flows(plant, lower=0.95 * design_flows, upper=1.15 * design_flows),
        "scenario 3": with_index_flow(0.63e-3),
        "discarded": with_index_flow(0.62e-3),  # a variant that the thesis computes but does not adopt
    }


def _pressures(cases: dict[str, xr.Dataset]) -> Iterator[Row]:
    pressure = {name: result.field_pressure_drop.item() for name, result in cases.items()}
    saving = {name: 100 * (1 - value / pressure["commissioned"]) for name, value in pressure.items()}
    yield compare("Field at the commissioned flows", "Pa", 180_985, pressure["commissioned"], percent=0.3)
    index = cases["commissioned"].index_borehole.item()
    yield statement("Index borehole", "EBC1", index, index == "EBC1")
    yield compare("Scenario 1, saving", "%", 4.75, saving["scenario 1"], within=0.05)
    yield compare("Scenario 2, saving", "%", 8.3, saving["scenario 2"], within=0.05).differs(
        recorded=8.63,
        drift=0.05,
        cause="the published value does not match the flows in table 4.1 of the thesis, which save 8.63 %.",
    )
    yield compare("Scenario 3", "Pa", 138_745, pressure["scenario 3"], percent=0.3)
    yield compare("Scenario 3 from 0.62 l/s", "Pa", 135_310, pressure["discarded"], percent=0.3)


def _pump(cases: dict[str, xr.Dataset]) -> Iterator[Row]:
    for case, power in published("lundgard-2022-table-4-3")["power (kW)"].items():
        row = compare(f"Table 4.3, {case}: pump power", "kW", power, cases[str(case)].pump_power / 1000, percent=2)
        yield row.calibrated("the pump efficiency is fitted to this value.") if case == "commissioned" else row


def _fluids(plant: gx.Plant) -> Iterator[Row]:
    by_temperature = published("lundgard-2022-table-4-4")
    by_roughness = published("lundgard-2022-table-4-5")
    # Each table repeats one case that has a row already: the commissioned field, and the roughness of 0.1 mm.
    by_temperature.loc[0, "HX35"] = None
    by_roughness = by_roughness.drop(index=0.1)
    for fluid in by_temperature.columns:
        with_fluid = plant.replace({"fluid": fluid, "operation.temperature": 1 if fluid == "water" else 0})
        for title, key, unit, values in (
            ("Table 4.4", "operation.temperature", "°C", by_temperature[fluid].dropna()),
            ("Table 4.5", "hydraulics.roughness", "mm", by_roughness[fluid]),
        ):
            labels = [f"{value} {unit}" for value in values.index]
            computed = gx.sweep(gx.balance, with_fluid, {key: labels}).field_pressure_drop
            for label, expected, found in zip(labels, values, computed, strict=True):
                yield compare(f"{title}, {fluid} at {label}", "Pa", expected, found, percent=0.3)
