"""Huber and Ochs (2007): the EWSDruck sheet, on the measured Wehrli plant in Thalwil."""

from collections.abc import Iterator

import ghxlab as gx
from ghxlab.studies.rows import Row, bounded, compare, published, side_by_side

BASIS = """
The reference is the authors' spreadsheet, with the same inputs. The rated losses of the manifold, the flow meter and
"other" come from the measurement at 2700 kg/h. The measured totals are quoted beside the computed ones.
"""

# The columns of tables 4-1 and 4-2; the sheet counts the probe's foot under "other".
PARTS = {
    "manifold": ["manifold"],
    "lead": ["lead"],
    "flow meter": ["flow meter"],
    "probe": ["probe"],
    "evaporator": ["evaporator"],
    "other": ["other", "fittings"],
}
_RATED_FLOW = 2700  # kg/h; the rows of the sheet itself are for this flow
_IMPOSED_PARTS = ("manifold", "flow meter", "other")


def rows() -> Iterator[Row]:
    plant = gx.example("wehrli")
    yield from _sheet(plant)
    yield from _flow_series(plant)
    yield from _frost(plant)
    yield from _either_or(plant)
    yield from _friction_laws(plant)


def _sheet(plant: gx.Plant) -> Iterator[Row]:
    sheet = gx.design(plant).isel(borehole=0)
    yield compare("Reynolds number", "", 5724, sheet.reynolds, percent=0.3)
    yield compare("Friction factor", "", 0.03705, sheet.friction_factor, percent=0.3)
    yield compare("Pressure drop of the U-tubes", "kPa", 29.85, sheet.probe_loss / 1e3, percent=0.3)
    yield compare("Total pressure drop", "kPa", 55.94, sheet.pressure_drop / 1e3, percent=0.3)
    yield compare("Hydraulic power", "W", 42.0, sheet.hydraulic_power, percent=0.3)
    yield compare("Pump power", "W", 171, sheet.pump_power, percent=0.3).calibrated("the efficiency is fitted to it.")
    measured = gx.design(plant.replace({"pump.power": "171 W"}))
    yield compare("Pump share, from the measured 171 W", "%", 5.6, 100 * measured.pump_share, within=0.05)
    yield compare("Nusselt number", "", 50.11, sheet.nusselt, percent=0.1)
    yield compare("Convective heat transfer coefficient", "W/(m² K)", 1151, sheet.film_coefficient, percent=0.1)


def _flow_series(plant: gx.Plant) -> Iterator[Row]:
    measured, by_sheet = (published(f"huber-ochs-2007-table-4-{number}") for number in (1, 2))
    series = gx.sweep(gx.design, plant, {"operation.mass_flow": [f"{flow} kg/h" for flow in by_sheet.index]})
    totals = series.pressure_drop.values / 100
    for number, flow in enumerate(by_sheet.index):
        losses = series.loss.isel({"operation.mass_flow": number}) / 100
        found = {column: float(losses.sel(part=parts).sum()) for column, parts in PARTS.items()}
        for column, loss in (found | {"total": totals[number]}).items():
            row = compare(f"Table 4-2, {flow} kg/h: {column}", "mbar", by_sheet[column][flow], loss, within=1)
            if flow == _RATED_FLOW and column in _IMPOSED_PARTS:
                yield row.imposed("the rated loss at this flow is an input.")
            elif flow != _RATED_FLOW or column not in ("probe", "total"):
                yield row
    for (flow, total), computed in zip(measured["total"].items(), totals, strict=True):
        note = f"ghxlab is {100 * (1 - computed / total):.1f} % below the measurement, as the sheet is (table 4-3)."
        yield side_by_side(f"Table 4-1, {flow} kg/h: measured total", "mbar", float(total), float(computed), note)


def _frost(plant: gx.Plant) -> Iterator[Row]:
    for days, g in ((2, 2.20988), (5, 2.66803), (20, 3.36118)):
        result = gx.design(plant.replace({"operation.peak_duration": f"{days} d"}))
        yield compare(f"g after {days} days", "", g, result.g_function[0], percent=0.1)
    from_air = gx.design(plant.replace({"ground.air_temperature": 9.6, "ground.region": "plateau"}))
    row = compare("Mean ground temperature", "°C", 13.3, from_air.ground_temperature[0], within=0.05)
    yield row.calibrated("the gradient, 0.035 K/m, is fitted to it.")
    result = gx.design(plant)
    yield compare("Return temperature", "°C", 2.55, result.return_temperature, within=0.02).differs(
        recorded=4.14,
        drift=0.01,
        cause="the sheet balances the borehole's heat with the flow of one U-tube of the two; see the next row.",
        remark="ghxlab takes the borehole's whole flow, as the report's own equation 3-12 requires.",
    )
    one_u = {"operation.mass_flow": "1350 kg/h", "borehole.effective_resistance": float(result.borehole_resistance[0])}
    as_in_sheet = gx.design(plant.replace(one_u)).return_temperature
    row = compare("Return temperature, with the flow of one U-tube", "°C", 2.55, as_in_sheet, within=0.02)
    yield row.calibrated("it rests on the fitted gradient. The borehole resistance stays that of the whole flow.")


def _either_or(plant: gx.Plant) -> Iterator[Row]:
    for delta_t, flow in ((5.750, 1500), (4.312, 2000), (3.450, 2500), (3.195, 2700), (2.875, 3000)):
        result = gx.design(plant.replace({"operation.delta_t": delta_t}))
        yield compare(f"Flow at a ΔT of {delta_t} K", "kg/h", flow, 3600 * result.mass_flow, percent=0.3)
    yield compare("Heat drawn at 168 m", "W/m", 30, gx.design(plant).specific_extraction, within=0.5)


def _friction_laws(plant: gx.Plant) -> Iterator[Row]:
    laws = gx.sweep(gx.design, plant, {"hydraulics.friction": ["petukhov", "blasius"]}).probe_loss[:, 0]
    more = 100 * (laws[0] / laws[1] - 1)
    yield bounded("Pressure drop by Petukhov above that by Blasius", "%", "somewhat higher", more, low=0, high=5)
    narrowest = plant.replace(
        {"borehole.pipe_size": "25 mm", "hydraulics.friction": "colebrook", "operation.mass_flow": 1.0}
    )
    pipes = gx.sweep(gx.design, narrowest, {"hydraulics.roughness": ["0 mm", "0.007 mm"]}).isel(borehole=0)
    added = 100 * (pipes.probe_loss[1] / pipes.probe_loss[0] - 1)
    note = f"In the narrowest U-tube, at Re {pipes.reynolds[0].item():.0f}."
    yield bounded("Pressure drop added by the roughness of PE", "%", "negligible", added, high=5, note=note)
