"""Huber and Ochs (2007): the EWSDruck sheet, on the measured Wehrli plant in Thalwil."""

from collections.abc import Iterator

import numpy as np

import ghxlab as gx
from ghxlab.studies.rows import Row, compare, published, statement

# The columns of tables 4-1 and 4-2; the sheet counts the probe's foot under "other".
PARTS = {
    "manifold": ["manifold"],
    "lead": ["lead"],
    "flow meter": ["flow meter"],
    "probe": ["probe"],
    "evaporator": ["evaporator"],
    "other": ["other", "fittings"],
}


def rows() -> Iterator[Row]:
    plant = gx.example("wehrli")
    yield from _sheet(plant)
    yield from _flow_series(plant)
    yield from _frost(plant)
    yield from _either_or(plant)
    yield from _limits(plant)


def _sheet(plant: gx.Plant) -> Iterator[Row]:
    sheet = gx.design(plant).isel(borehole=0)
    yield compare("Reynolds number", "", 5724, sheet.reynolds, percent=0.3)
    yield compare("Friction factor", "", 0.03705, sheet.friction_factor, percent=0.3)
    yield compare("Probe loss", "kPa", 29.85, sheet.probe_loss / 1e3, percent=0.3)
    yield compare("Total pressure drop", "kPa", 55.94, sheet.pressure_drop / 1e3, percent=0.3)
    as_entered = gx.design(plant.replace({"operation.delta_t": 3.195})).pressure_drop / 1e3
    note = "The sheet is given this spread, which makes 2699.7 kg/h."
    yield compare("Total pressure drop at 3.195 K", "kPa", 55.94, as_entered, within=0.005, note=note)
    yield compare("Head", "m", 5.70, sheet.pump_head, percent=0.3)
    yield compare("Hydraulic power", "W", 42.0, sheet.hydraulic_power, percent=0.3)
    yield compare("Pump power", "W", 171, sheet.pump_power, percent=0.3).calibrated("The efficiency is fitted to it.")
    measured = gx.design(plant.replace({"pump.power": "171 W"}))
    yield compare("Pump share, from the measured 171 W", "%", 5.6, 100 * measured.pump_share, within=0.05)
    yield compare("Nusselt number", "", 50.11, sheet.nusselt, percent=0.1)
    yield compare("Film coefficient", "W/(m² K)", 1151, sheet.film_coefficient, percent=0.1)


def _flow_series(plant: gx.Plant) -> Iterator[Row]:
    measured, computed, differences = (published(f"huber-ochs-2007-table-4-{n}") for n in (1, 2, 3))
    series = gx.sweep(gx.design, plant, {"operation.mass_flow": [f"{flow} kg/h" for flow in computed.index]})
    for number, flow in enumerate(computed.index):
        point = series.isel({"operation.mass_flow": number})
        for column, parts in PARTS.items():
            loss = point.loss.sel(part=parts).sum() / 100
            yield compare(f"Table 4-2, {flow} kg/h: {column}", "mbar", computed[column][flow], loss, within=1)
        total = point.pressure_drop / 100
        yield compare(f"Table 4-2, {flow} kg/h: total", "mbar", computed["total"][flow], total, within=1)
        for column, loss in (("probe", point.loss.sel(part="probe") / 100), ("total", total)):
            quantity = f"Table 4-3, {flow} kg/h: measured {column} of {measured[column][flow]}, less computed"
            yield compare(quantity, "mbar", differences[column][flow], measured[column][flow] - loss, within=1)


def _frost(plant: gx.Plant) -> Iterator[Row]:
    for days, g in ((2, 2.20988), (5, 2.66803), (20, 3.36118)):
        result = gx.design(plant.replace({"operation.peak_duration": f"{days} d"}))
        yield compare(f"g after {days} days", "", g, result.g_function[0], percent=0.1)
    result = gx.design(plant)
    from_air = gx.design(plant.replace({"ground.air_temperature": 9.6, "ground.region": "plateau"}))
    row = compare("Mean ground temperature", "°C", 13.3, from_air.ground_temperature[0], within=0.05)
    yield row.calibrated("The gradient, 0.035 K/m, is fitted to it.")
    # The inlet lies half the spread below the mean; with the flow of one U of two, the sheet gets a whole spread.
    as_in_sheet = result.return_temperature - result.delta_t / 2
    note = "The sheet puts the flow of one U into H / (2 ṁ cp)."
    yield compare("Return temperature, by the sheet's method", "°C", 2.55, as_in_sheet, within=0.02, note=note)
    row = compare("Return temperature, by `design`", "°C", 2.55, result.return_temperature, within=0.02)
    yield row.explained("`design` takes the borehole's whole flow, as the energy balance 3-12 requires.")


def _either_or(plant: gx.Plant) -> Iterator[Row]:
    for spread, flow in ((5.750, 1500), (4.312, 2000), (3.450, 2500), (3.195, 2700), (2.875, 3000)):
        result = gx.design(plant.replace({"operation.delta_t": spread}))
        yield compare(f"Flow at a spread of {spread} K", "kg/h", flow, 3600 * result.mass_flow, percent=0.3)
    yield compare("Heat drawn at 168 m", "W/m", 30, gx.design(plant).specific_extraction, within=0.5)
    depth = gx.design(plant.replace({"borehole.specific_extraction": 30})).depth[0]
    yield compare("Depth at 30 W/m", "m", 168, depth, within=1)
    own_water = gx.design(plant.replace({"fluid": "EWSDruck water", "borehole.pipe_size": "32 mm"}))
    yield compare("Total with the catalogue's water and pipe", "kPa", 55.94, own_water.pressure_drop / 1e3, percent=0.3)


def _limits(plant: gx.Plant) -> Iterator[Row]:
    loads = np.arange(30.0, 91.0)
    limits = {1.5: 40, 2.0: 50, 3.0: 55, 3.5: 80}
    grid = gx.sweep(gx.design, plant, {"ground.conductivity": list(limits), "borehole.specific_extraction": loads})
    for flagged, (conductivity, limit) in zip(grid.flagged.sel(finding="ground_overload"), limits.items(), strict=True):
        yield compare(f"Highest load without warning at {conductivity} W/(m K)", "W/m", limit, loads[~flagged].max())
    short = gx.design(plant.replace({"borehole.depth": 100}))
    is_warned = bool(short.flagged.sel(finding="frost")) and not gx.design(plant).flagged.sel(finding="frost")
    computed = f"{short.return_temperature.item():.1f} °C at 100 m: {'warned' if is_warned else 'no warning'}"
    yield statement("Frost warning", "below freezing only", computed, is_warned)
    laws = gx.sweep(gx.design, plant, {"hydraulics.friction": ["petukhov", "blasius"]}).probe_loss[:, 0]
    gap = 100 * (laws[0] / laws[1] - 1).item()
    yield statement("Petukhov against Blasius", "somewhat higher", f"{gap:+.1f} %", 0 < gap < 5, "Taken as under 5 %.")
    worst = plant.replace(
        {"borehole.pipe_size": "25 mm", "hydraulics.friction": "colebrook", "operation.mass_flow": 1.0}
    )
    pipes = gx.sweep(gx.design, worst, {"hydraulics.roughness": ["0 mm", "0.007 mm"]}).isel(borehole=0)
    added = 100 * (pipes.probe_loss[1] / pipes.probe_loss[0] - 1).item()
    computed = f"adds {added:.1f} % at Re {pipes.reynolds[0].item():.0f}"
    yield statement("Roughness of PE in the narrowest probe", "negligible", computed, added < 5, "Taken as under 5 %.")
