"""Lundgård (2022): balancing the 18 unequal boreholes of Oslo Kristne Senter."""

from collections.abc import Iterator

import xarray as xr

import ghxlab as gx
from ghxlab.studies.rows import Row, compare, published, statement

BASIS = """
The reference is the thesis's own calculation, with the same inputs; nothing was measured. The pressures are the
field's, without the evaporator. The pump's efficiency is calibrated on the first row of table 4.3.
"""

_BAND = 0.02e-3


def rows() -> Iterator[Row]:
    plant = gx.example("oslo")
    cases = scenarios(plant)
    yield from _pressures(cases)
    for name, kv in published("lundgard-2022-table-4-2")["kv"].items():
        row = compare(f"Table 4.2, Kv of {name}", "m³/h", kv, cases["scenario 3"].kv.sel(borehole=name), percent=3)
        yield row.imposed("this valve is fully open, so its Kv is the catalogue's.") if name == "EBC1" else row
    yield from _pump(cases)
    yield from _fluids(plant)


def scenarios(plant: gx.Plant) -> dict[str, xr.Dataset]:
    """The field at its commissioned flows, and the optimum of each of the thesis's scenarios."""
    commissioned = gx.balance(plant)
    wanted = commissioned.wanted_flow

    def eased(flow: float) -> xr.Dataset:
        start = wanted.where(wanted.borehole != "EBC1", flow)
        return gx.optimize_flows(plant, lower=start - _BAND, upper=start + _BAND)

    return {
        "commissioned": commissioned,
        "scenario 1": gx.optimize_flows(plant, lower=wanted - _BAND, upper=wanted + _BAND),
        "scenario 2": gx.optimize_flows(plant, lower=0.95 * wanted, upper=1.15 * wanted),
        "scenario 3": eased(0.63e-3),
        "discarded": eased(0.62e-3),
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
        cause="the printed figure does not fit the thesis's own flows of table 4.1, which save 8.63 %.",
    )
    yield compare("Scenario 3", "Pa", 138_745, pressure["scenario 3"], percent=0.3)
    yield compare("Scenario 3 from 0.62 l/s", "Pa", 135_310, pressure["discarded"], percent=0.3)


def _pump(cases: dict[str, xr.Dataset]) -> Iterator[Row]:
    for case, power in published("lundgard-2022-table-4-3")["power (kW)"].items():
        row = compare(f"Table 4.3, {case}: pump power", "kW", power, cases[str(case)].pump_power / 1000, percent=2)
        yield row.calibrated("the efficiency is fitted to it.") if case == "commissioned" else row


def _fluids(plant: gx.Plant) -> Iterator[Row]:
    by_temperature, by_roughness = published("lundgard-2022-table-4-4"), published("lundgard-2022-table-4-5")
    # Each table repeats one case that has a row already: the commissioned field, and the roughness of 0.1 mm.
    by_temperature.loc[0, "HX35"] = None
    by_roughness = by_roughness.drop(index=0.1)
    for fluid in by_temperature.columns:
        filled = plant.replace({"fluid": fluid, "operation.temperature": 1 if fluid == "water" else 0})
        for title, key, unit, values in (
            ("Table 4.4", "operation.temperature", "°C", by_temperature[fluid].dropna()),
            ("Table 4.5", "hydraulics.roughness", "mm", by_roughness[fluid]),
        ):
            labels = [f"{value} {unit}" for value in values.index]
            computed = gx.sweep(gx.balance, filled, {key: labels}).field_pressure_drop
            for label, expected, found in zip(labels, values, computed, strict=True):
                yield compare(f"{title}, {fluid} at {label}", "Pa", expected, found, percent=0.3)
