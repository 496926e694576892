"""Huber and Ochs (2007): the spreadsheet EWSDruck, applied to the measured Wehrli plant in Thalwil."""

from collections.abc import Iterator

import ghxlab as gx
from ghxlab.studies.huber_ochs import flow_series, sheet
from ghxlab.studies.huber_ochs.cases import RATED_FLOW
from ghxlab.studies.rows import Row, bounded, compare, side_by_side

BASIS = """
The reference is the authors' spreadsheet EWSDruck for the Wehrli plant, and ghxlab uses the same inputs. The rated
pressure drops of the manifold, the flow meter and the other components ("other") come from the measurement at 2700
kg/h. The measured total pressure drops are shown beside the computed ones, without a tolerance.

In the rows of table 4-2, "probe" means the U-tubes and "lead" means the connecting pipes. The symbol g is the
g-function, the dimensionless temperature response of the ground.
"""


def rows() -> Iterator[Row]:
    """Yield the comparisons of this study."""
    plant = gx.example("wehrli")
    yield from _worked_example(plant)
    yield from _flow_series(plant)
    yield from _temperatures(plant)
    yield from _derived_inputs(plant)
    yield from _friction_laws(plant)


def _worked_example(plant: gx.Plant) -> Iterator[Row]:
    result = gx.design(plant)
    yield from sheet.hydraulic_rows(result)
    measured = gx.design(plant.replace({"pump.power": "171 W"}))
    yield sheet.pump_share_row("Pump share, from the measured 171 W", measured)
    yield from sheet.convection_rows(result)


def _flow_series(plant: gx.Plant) -> Iterator[Row]:
    expected = flow_series.by_spreadsheet()
    computed = flow_series.in_columns(flow_series.over_flows(plant, expected.index), expected.index)
    for flow in expected.index:
        for column in computed.columns:
            if flow != RATED_FLOW or column not in ("probe", "total"):  # `_worked_example` has these two
                quantity = f"Table 4-2, {flow} kg/h: {column}"
                yield flow_series.spreadsheet_row(quantity, computed, column, flow, expected[column][flow])
    for (flow, total), found in zip(flow_series.measured()["total"].items(), computed["total"], strict=True):
        shortfall = 100 * (1 - found / total)
        note = f"ghxlab's result is {shortfall:.1f} % below the measurement, like the spreadsheet's (table 4-3)."
        yield side_by_side(f"Table 4-1, {flow} kg/h: measured total", "mbar", float(total), float(found), note)


def _temperatures(plant: gx.Plant) -> Iterator[Row]:
    for days, g in sheet.G_BY_DAYS.items():
        result = gx.design(plant.replace({"operation.peak_duration": f"{days} d"}))
        yield compare(f"g after {days} days", "", g, result.g_function[0], percent=0.1)
    from_air = gx.design(plant.replace({"ground.air_temperature": 9.6, "ground.region": "plateau"}))
    yield sheet.ground_temperature_row(from_air)
    result = gx.design(plant)
    yield from sheet.return_temperature_rows(result, sheet.with_one_u_tube(plant, result))


def _derived_inputs(plant: gx.Plant) -> Iterator[Row]:
    """Compare the flow that follows from ΔT, and the heat extraction per metre that follows from the depth."""
    for delta_t, flow in ((5.750, 1500), (4.312, 2000), (3.450, 2500), (3.195, 2700), (2.875, 3000)):
        result = gx.design(plant.replace({"operation.delta_t": delta_t}))
        yield compare(f"Flow at a ΔT of {delta_t} K", "kg/h", flow, 3600 * result.mass_flow, percent=0.3)
    yield sheet.extraction_row("Heat drawn at 168 m", gx.design(plant))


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
