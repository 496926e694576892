"""Huber and Ochs (2007): the spreadsheet EWSDruck, applied to the measured Wehrli plant in Thalwil."""

from collections.abc import Iterator

import ghxlab as gx
from ghxlab.studies.rows import Row, bounded, compare, published, side_by_side

BASIS = """
The reference is the authors' spreadsheet EWSDruck for the Wehrli plant, and ghxlab uses the same inputs. The rated
pressure drops of the manifold, the flow meter and the other components ("other") come from the measurement at 2700
kg/h. The measured total pressure drops are shown beside the computed ones, without a tolerance.

In the rows of table 4-2, "probe" means the U-tubes and "lead" means the connecting pipes. The symbol g is the
g-function, the dimensionless temperature response of the ground.
"""

# ghxlab's parts in each column of tables 4-1 and 4-2. The spreadsheet counts the U-bend under "other".
_PARTS_OF_COLUMN = {
    "manifold": ["manifold"],
    "lead": ["lead"],
    "flow meter": ["flow meter"],
    "probe": ["probe"],
    "evaporator": ["evaporator"],
    "other": ["other", "fittings"],
}
_RATED_FLOW = 2700  # kg/h; the flow of the worked example in the spreadsheet
_IMPOSED_PARTS = ("manifold", "flow meter", "other")


def rows() -> Iterator[Row]:
    """Yield the comparisons of this study."""
    plant = gx.example("wehrli")
    yield from _worked_example(plant)
    yield from _flow_series(plant)
    yield from _temperatures(plant)
    yield from _derived_inputs(plant)
    yield from _friction_laws(plant)


def _worked_example(plant: gx.Plant) -> Iterator[Row]:
    result = gx.design(plant).isel(borehole=0)
    yield compare("Reynolds number", "", 5724, result.reynolds, percent=0.3)
    yield compare("Friction factor", "", 0.03705, result.friction_factor, percent=0.3)
    yield compare("Pressure drop of the U-tubes", "kPa", 29.85, result.probe_loss / 1e3, percent=0.3)
    yield compare("Total pressure drop", "kPa", 55.94, result.pressure_drop / 1e3, percent=0.3)
    yield compare("Hydraulic power", "W", 42.0, result.hydraulic_power, percent=0.3)
    row = compare("Pump power", "W", 171, result.pump_power, percent=0.3)
    yield row.calibrated("the pump efficiency is fitted to this value.")
    measured = gx.design(plant.replace({"pump.power": "171 W"}))
    yield compare("Pump share, from the measured 171 W", "%", 5.6, 100 * measured.pump_share, within=0.05)
    yield compare("Nusselt number", "", 50.11, result.nusselt, percent=0.1)
    yield compare("Convective heat transfer coefficient", "W/(m² K)", 1151, result.film_coefficient, percent=0.1)


def _flow_series(plant: gx.Plant) -> Iterator[Row]:
    measured = published("huber-ochs-2007-table-4-1")
    by_spreadsheet = published("huber-ochs-2007-table-4-2")
    series = gx.sweep(gx.design, plant, {"operation.mass_flow": [f"{flow} kg/h" for flow in by_spreadsheet.index]})
    totals = series.pressure_drop.values / 100
    for number, flow in enumerate(by_spreadsheet.index):
        losses = series.loss.isel({"operation.mass_flow": number}) / 100
        found = {column: float(losses.sel(part=parts).sum()) for column, parts in _PARTS_OF_COLUMN.items()}
        for column, loss in (found | {"total": totals[number]}).items():
            row = compare(f"Table 4-2, {flow} kg/h: {column}", "mbar", by_spreadsheet[column][flow], loss, within=1)
            if flow == _RATED_FLOW and column in _IMPOSED_PARTS:
                yield row.imposed("the rated pressure drop at this flow is an input.")
            elif flow != _RATED_FLOW or column not in ("probe", "total"):  # `_worked_example` has these two
                yield row
    for (flow, total), computed in zip(measured["total"].items(), totals, strict=True):
        shortfall = 100 * (1 - computed / total)
        note = f"ghxlab's result is {shortfall:.1f} % below the measurement, like the spreadsheet's (table 4-3)."
        yield side_by_side(f"Table 4-1, {flow} kg/h: measured total", "mbar", float(total), float(computed), note)


def _temperatures(plant: gx.Plant) -> Iterator[Row]:
    for days, g in ((2, 2.20988), (5, 2.66803), (20, 3.36118)):
        result = gx.design(plant.replace({"operation.peak_duration": f"{days} d"}))
        yield compare(f"g after {days} days", "", g, result.g_function[0], percent=0.1)
    from_air = gx.design(plant.replace({"ground.air_temperature": 9.6, "ground.region": "plateau"}))
    row = compare("Mean ground temperature", "°C", 13.3, from_air.ground_temperature[0], within=0.05)
    yield row.calibrated("the geothermal gradient of 0.035 K/m is fitted to this value.")
    result = gx.design(plant)
    yield compare("Return temperature", "°C", 2.55, result.return_temperature, within=0.02).differs(
        recorded=4.14,
        drift=0.01,
        cause="the spreadsheet's heat balance uses the flow of only one of the borehole's two U-tubes (see next row).",
        remark="ghxlab uses the total flow of the borehole, as equation 3-12 of the report requires.",
    )
    one_u_tube = {
        "operation.mass_flow": "1350 kg/h",
        "borehole.effective_resistance": float(result.borehole_resistance[0]),
    }
    as_in_spreadsheet = gx.design(plant.replace(one_u_tube)).return_temperature
    row = compare("Return temperature, with the flow of one U-tube", "°C", 2.55, as_in_spreadsheet, within=0.02)
    yield row.calibrated("this value depends on the fitted geothermal gradient. Rb keeps its value for the total flow.")


def _derived_inputs(plant: gx.Plant) -> Iterator[Row]:
    """Compare the flow that follows from ΔT, and the heat extraction per metre that follows from the depth."""
    for delta_t, flow in ((5.750, 1500), (4.312, 2000), (3.450, 2500), (3.195, 2700), (2.875, 3000)):
        result = gx.design(plant.replace({"operation.delta_t": delta_t}))
        yield compare(f"Flow at a ΔT of {delta_t} K", "kg/h", flow, 3600 * result.mass_flow, percent=0.3)
    yield compare("Heat drawn at 168 m", "W/m", 30, gx.design(plant).specific_extraction, within=0.5)


def _friction_laws(plant: gx.Plant) -> Iterator[Row]:
    laws = gx.sweep(gx.design, plant, {"hydraulics.friction": ["petukhov", "blasius"]}).probe_loss[:, 0]
    increase = 100 * (laws[0] / laws[1] - 1)
    yield bounded("Pressure drop by Petukhov above that by Blasius", "%", "somewhat higher", increase, low=0, high=5)
    narrowest = plant.replace(
        {"borehole.pipe_size": "25 mm", "hydraulics.friction": "colebrook", "operation.mass_flow": 1.0}
    )
    pipes = gx.sweep(gx.design, narrowest, {"hydraulics.roughness": ["0 mm", "0.007 mm"]}).isel(borehole=0)
    added = 100 * (pipes.probe_loss[1] / pipes.probe_loss[0] - 1)
    note = f"This is for the narrowest U-tube, at a Reynolds number of {pipes.reynolds[0].item():.0f}."
    yield bounded("Pressure drop added by the roughness of PE", "%", "negligible", added, high=5, note=note)
