"""The cells of the spreadsheet EWSDruck for the Wehrli plant (figures 4-2, 5-2 and 5-3), and its five fluids."""

from collections.abc import Iterator

import pandas as pd
import xarray as xr

import ghxlab as gx
from ghxlab.studies.huber_ochs import cases
from ghxlab.studies.reproduction.case import Case
from ghxlab.studies.rows import Row, compare

PARAMETERS = (cases.FLUID, cases.TEMPERATURE, cases.ROUGHNESS, cases.FLOW, cases.DEPTH, cases.PIPE_SIZE)
FLUID_PARAMETERS = (
    cases.TEMPERATURE,
    cases.ROUGHNESS,
    cases.FLOW,
    cases.PIPE_SIZE,
    cases.CONDUCTIVITY,
    cases.PEAK_DURATION,
)
G_BY_DAYS = {2: 2.20988, 5: 2.66803, 20: 3.36118}

_TOTAL_PRESSURE_DROP = 55.94  # kPa
_RETURN_TEMPERATURE = 2.55  # °C
_FLOW_TERM = 0.1062  # m K/W
_ONE_U_TUBE = "the spreadsheet's heat balance uses the flow of only one of the borehole's two U-tubes (see next row)."
_HEADLINES = ("Total pressure drop", "Pump share", "Return temperature", "Reynolds number")


def hydraulic_rows(result: xr.Dataset) -> Iterator[Row]:
    """Compare the flow in a U-tube, the pressure drop and the pump's power."""
    result = result.isel(borehole=0)
    yield compare("Reynolds number", "", 5724, result.reynolds, percent=0.3)
    yield compare("Friction factor", "", 0.03705, result.friction_factor, percent=0.3)
    yield compare("Pressure drop of the U-tubes", "kPa", 29.85, result.probe_loss / 1e3, percent=0.3)
    yield compare("Total pressure drop", "kPa", _TOTAL_PRESSURE_DROP, result.pressure_drop / 1e3, percent=0.3)
    yield compare("Hydraulic power", "W", 42.0, result.hydraulic_power, percent=0.3)
    row = compare("Pump power", "W", 171, result.pump_power, percent=0.3)
    yield row.calibrated("the pump efficiency is fitted to this value.")


def pump_share_row(quantity: str, result: xr.Dataset) -> Row:
    """Compare the pump's share of the plant's electricity."""
    return compare(quantity, "%", 5.6, 100 * result.pump_share, within=0.05)


def convection_rows(result: xr.Dataset) -> Iterator[Row]:
    """Compare the heat transfer between the fluid and the pipe."""
    yield compare("Nusselt number", "", 50.11, result.nusselt[0], percent=0.1)
    yield compare("Convective heat transfer coefficient", "W/(m² K)", 1151, result.film_coefficient[0], percent=0.1)


def ground_temperature_row(result: xr.Dataset) -> Row:
    """Compare the undisturbed ground temperature at half the borehole's depth."""
    row = compare("Mean ground temperature", "°C", 13.3, result.ground_temperature[0], within=0.05)
    return row.calibrated("the geothermal gradient of 0.035 K/m is fitted to this value.")


def extraction_row(quantity: str, result: xr.Dataset) -> Row:
    """Compare the heat extraction per metre of borehole."""
    return compare(quantity, "W/m", 30, result.specific_extraction, within=0.5)


def with_one_u_tube(plant: gx.Plant, result: xr.Dataset) -> xr.Dataset:
    """Return the design with the spreadsheet's heat balance: half the flow, but the Rb of the whole flow."""
    changes = {
        "operation.mass_flow": float(result.mass_flow) / 2,
        "borehole.effective_resistance": float(result.borehole_resistance[0]),
    }
    return gx.design(plant.replace(changes))


def return_temperature_rows(result: xr.Dataset, as_in_spreadsheet: xr.Dataset) -> Iterator[Row]:
    """Compare the temperature at which the fluid returns to the ground, and show how the published one arises."""
    yield compare("Return temperature", "°C", _RETURN_TEMPERATURE, result.return_temperature, within=0.02).differs(
        recorded=4.14,
        drift=0.01,
        cause=_ONE_U_TUBE,
        remark="ghxlab uses the total flow of the borehole, as equation 3-12 of the report requires.",
    )
    quantity = "Return temperature, with the flow of one U-tube"
    row = compare(quantity, "°C", _RETURN_TEMPERATURE, as_in_spreadsheet.return_temperature, within=0.02)
    yield row.calibrated("this value depends on the fitted geothermal gradient. Rb keeps its value for the total flow.")


def sheet_table(case: Case) -> pd.DataFrame:
    """Compute the spreadsheet's results, from the heat pump's load to the return temperature."""
    plant = cases.plant_of(case, PARAMETERS)
    result = case.record(gx.design(plant))
    as_in_spreadsheet = case.record(with_one_u_tube(plant, result), "With the flow of one U-tube in the heat balance")
    reynolds, friction_factor, u_tubes, total, hydraulic_power, pump_power = hydraulic_rows(result)
    rows = [
        *_load_rows(result),
        compare("Velocity in the U-tubes", "m/s", 0.353, result.velocity[0], percent=0.3),
        reynolds,
        friction_factor,
        compare("Pressure gradient in the U-tubes", "Pa/m", 88.8, result.pressure_gradient[0], percent=0.3),
        u_tubes,
        *_part_rows(result),
        total,
        compare("Pump head", "m", 5.70, result.pump_head, percent=0.3),
        hydraulic_power,
        pump_power,
        pump_share_row("Pump share", result).calibrated("the pump efficiency is fitted to the measured 171 W."),
        ground_temperature_row(result),
        *convection_rows(result),
        *_resistance_rows(result, as_in_spreadsheet),
        *return_temperature_rows(result, as_in_spreadsheet),
    ]
    by_quantity = {row.quantity: row for row in rows}
    case.compare(*(by_quantity.pop(quantity) for quantity in _HEADLINES), *by_quantity.values())
    # Numbers of up to six digits are displayed with four, so the published 2.55 °C is not rounded to one decimal.
    table = pd.DataFrame(
        [(row.quantity, row.unit, row.published, float(f"{row.computed:.6g}")) for row in rows],
        columns=["quantity", "unit", "published", "computed"],
    )
    return table.set_index("quantity")


def _load_rows(result: xr.Dataset) -> Iterator[Row]:
    yield compare("Electric power of the heat pump", "kW", 2.9, result.heat_pump_power / 1e3, within=0.05)
    yield compare("Heat extraction", "kW", 10.11, result.ground_load / 1e3, percent=0.3)
    yield extraction_row("Heat extraction per metre", result)
    yield compare("Temperature difference ΔT", "K", 3.195, result.delta_t, percent=0.3)
    yield compare("Total volume flow", "l/s", 0.75, 1e3 * result.total_volume_flow, percent=0.3)


def _part_rows(result: xr.Dataset) -> Iterator[Row]:
    for part, label, expected, is_input in (
        ("lead", "connecting pipes", 3.55, False),
        ("fittings", "U-bend", 0.25, False),
        ("evaporator", "evaporator", 12.14, False),
        ("manifold", "manifold", 3.90, True),
        ("flow meter", "flow meter", 4.50, True),
        ("other", "other parts", 1.75, True),
    ):
        found = result.loss.sel(part=part) / 1e3
        row = compare(f"Pressure drop of the {label}", "kPa", expected, found, percent=0.3, within=0.005)
        yield row.imposed("the rated pressure drop at the published flow is an input.") if is_input else row


def _resistance_rows(result: xr.Dataset, as_in_spreadsheet: xr.Dataset) -> Iterator[Row]:
    """Compare the three terms of equation 3-14. Each is a temperature difference divided by the heat per metre."""
    borehole = result.borehole_resistance[0]
    flow_term = result.delta_t / 2 / result.specific_extraction
    all_terms = (result.ground_temperature[0] - result.return_temperature) / result.specific_extraction
    yield compare("g-function after 5 days", "", G_BY_DAYS[5], result.g_function[0], percent=0.1)
    yield compare("Ground resistance Rg", "m K/W", 0.1699, all_terms - borehole - flow_term, percent=0.3)
    yield compare("Borehole resistance Rb", "m K/W", 0.083, borehole, within=0.0005)
    row = compare("Flow term Rm", "m K/W", _FLOW_TERM, flow_term, percent=0.3)
    yield row.differs(recorded=0.0531, drift=0.0001, cause=_ONE_U_TUBE)
    doubled = as_in_spreadsheet.delta_t / 2 / as_in_spreadsheet.specific_extraction
    yield compare("Flow term Rm, with the flow of one U-tube", "m K/W", _FLOW_TERM, doubled, percent=0.3)


def fluid_table(case: Case) -> pd.DataFrame:
    """Compute the Wehrli plant with each of the spreadsheet's five fluids."""
    plant = cases.plant_of(case, FLUID_PARAMETERS)
    temperature = case["temperature"]
    columns = {}
    for name in cases.FLUIDS:
        fluid = gx.fluid(name)
        result = case.record(gx.design(plant.replace({"fluid": name})), name).isel(borehole=0)
        columns[name] = {
            ("density", "kg/m³"): fluid.density(temperature),
            ("kinematic viscosity", "mm²/s"): 1e6 * fluid.kinematic_viscosity(temperature),
            ("specific heat capacity", "kJ/(kg K)"): fluid.heat_capacity(temperature) / 1e3,
            ("thermal conductivity, assumed", "W/(m K)"): fluid.conductivity(temperature),
            ("freezing point", "°C"): fluid.freezing_point,
            ("temperature difference ΔT", "K"): result.delta_t,
            ("Reynolds number", ""): result.reynolds,
            ("friction factor", ""): result.friction_factor,
            ("pressure drop of the U-tubes", "kPa"): result.probe_loss / 1e3,
            ("total pressure drop", "kPa"): result.pressure_drop / 1e3,
            ("pump power", "W"): result.pump_power,
            ("pump share", "%"): 100 * result.pump_share,
            ("convective heat transfer coefficient", "W/(m² K)"): result.film_coefficient,
            ("borehole resistance Rb", "m K/W"): result.borehole_resistance,
            ("return temperature", "°C"): result.return_temperature,
            ("frost margin", "K"): result.frost_margin,
        }
    table = pd.DataFrame({name: {key: float(value) for key, value in cells.items()} for name, cells in columns.items()})
    table = table.rename_axis(["quantity", "unit"]).reset_index("unit")
    water, *glycols = (table[name] for name in cases.FLUIDS)
    case.compare(
        compare("Pressure drop, water", "kPa", _TOTAL_PRESSURE_DROP, water["total pressure drop"], percent=0.3)
    )
    case.state("Highest pressure drop of a glycol", "kPa", max(glycol["total pressure drop"] for glycol in glycols))
    case.state("Lowest Reynolds number", "", min(glycol["Reynolds number"] for glycol in glycols))
    case.state("Frost margin, water", "K", water["frost margin"])
    case.compare(compare("Kinematic viscosity, water", "mm²/s", 1.604, water["kinematic viscosity"], percent=0.3))
    return table
