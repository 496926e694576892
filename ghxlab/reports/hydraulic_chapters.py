"""The chapters on a plant's pressure drop, its pump and its balancing valves. All are for one operating point."""

from math import isnan

import pandas as pd
import xarray as xr

from ghxlab.analysis.review.design_point import DesignPoint, flow_curves, flow_shares_of_target
from ghxlab.analysis.review.plant_review import BALANCING, HYDRAULICS, STATED_POINT, PlantReview
from ghxlab.errors import InputError, SolverError
from ghxlab.files.result_tables import commissioning_sheet, has_valve_sheet
from ghxlab.files.result_tables import table as result_table
from ghxlab.model.plant.building_loop import GRADIENT
from ghxlab.model.plant.plant import borefield_of
from ghxlab.model.plant.pump import BYPASS, CONSTANT_PRESSURE, PROPORTIONAL_PRESSURE, SPEED, THROTTLE
from ghxlab.model.results.findings import all_findings
from ghxlab.model.results.terms import capitalized
from ghxlab.model.schema.units import PRESSURE, SHARE, TEMPERATURE, VOLUME_FLOW
from ghxlab.plots.plant_review import MAX_BARS, parts_figure, pump_figure
from ghxlab.reports import blocks, html
from ghxlab.reports.blocks import IN_PART, Chapter, Writer

PRESSURE_DROP = "Pressure drop"
PUMP = "Pump"
VALVE_SHEET = "Valve sheet"

_BOREHOLE_COLUMNS = (
    "depth", "volume_flow", "velocity", "reynolds", "centre_pipe_reynolds", "probe_loss", "borehole_resistance",
)  # fmt: skip
_PIPE_COLUMNS = ("near_node", "far_node", "pipe_flow", "pipe_velocity", "pipe_reynolds", "pipe_loss")
_PUMP_AT_THE_POINT = (
    "total_volume_flow", "pressure_drop", "pump_head", "available_pressure", "pump_pressure", "pump_speed",
    "hydraulic_power", "pump_power", "pump_efficiency",
)  # fmt: skip
_PUMP_OVER_THE_YEARS = (
    "critical_pressure_drop", "pump_reserve", "circulator_pressure_drop", "highest_pump_power", "running_time",
    "pump_energy", "pump_share",
)  # fmt: skip
_CONTROLS = {
    SPEED: "The pump's speed is lowered until it delivers just the required flow.",
    THROTTLE: "The pump runs at a fixed speed, and a throttle takes the pressure that the loop does not need.",
    BYPASS: "The pump runs at a fixed speed, and a bypass takes the flow that the loop does not need.",
    CONSTANT_PRESSURE: "The pump holds a constant pressure rise.",
    PROPORTIONAL_PRESSURE: "The pump holds a pressure rise that grows with the flow.",
}
_MAX_LISTED = 40  # rows
_NOTABLY_HIGHER = 1.01
_SHEET_DECIMALS = (2, 3, 3, 2)  # of the setting, the Kv, the flow and the pressure drop
_BALANCED_WITHIN = 0.02  # of the target flow


def point_in_words(review: PlantReview, write: Writer) -> str:
    """Return the flow, the temperature and the state of the valves, as the end of a sentence."""
    point = review.point
    assert point is not None
    words = f"a flow of {write.amount(point.flow, VOLUME_FLOW)}"
    if point.temperature is not None:
        words += f" and a fluid temperature of {write.amount(point.temperature, TEMPERATURE)}"
    if not borefield_of(review.plant).has_valve.any():
        return words
    state = "set as on the valve sheet" if point.result is review.balanced else "as set in the project"
    return f"{words}, with the valves {state}"


def origin_of_the_point(review: PlantReview) -> str:
    """Return the sentence that says why this operating point was chosen."""
    point = review.point
    assert point is not None
    if not point.date:
        return "This is the operating point that the project states."
    operation = review.plant.operation
    if STATED_POINT in review.missing:
        reason = "the operating point that the project states cannot be computed"
    elif review.plant.heat_pumps:
        reason = "the flow of a building loop changes with its load"
    elif operation.delta_t is not None:
        reason = "the flow follows the load at a constant temperature difference ΔT"
    elif operation.mass_flow_series is not None or operation.volume_flow_series is not None:
        reason = "the flow changes from hour to hour"
    else:
        reason = "the project states no fluid temperature"
    return (
        f"This is the simulation's critical point, at which the pressure drop is highest ({point.date}). "
        f"It is used because {reason}."
    )


def pressure_drop_chapter(review: PlantReview, lists_all: bool, write: Writer) -> Chapter:
    """Return the pressure drop by part, and the flows in the boreholes and the main pipes.

    Without `lists_all`, a table that would fill more than a page gives only its extremes.
    """
    point = review.point
    if point is None:
        return write.left_out(PRESSURE_DROP, "the pressure drop", review.missing[HYDRAULICS])
    result = point.result
    body = write.paragraph(
        f"The loop has a pressure drop of {write.amount(point.pressure_drop, PRESSURE)} at "
        f"{point_in_words(review, write)}.",
        origin_of_the_point(review),
        f"As in the simulation, the properties are those of {point.plant.fluid}."
        if point.plant.fluid != review.plant.fluid
        else "",
    )
    if STATED_POINT in review.missing:
        body += write.missing("the stated operating point", review.missing[STATED_POINT])
    figure = ""
    if point.pressure_drop > 0:
        caption = "The pressure drop of each part, and its share of the whole."
        if borefield_of(review.plant).topology.circuit.max() > 0 and not _is_field_estimated(review):
            caption += (
                " All parallel circuits have the same pressure drop. The borefield's parts are those of the circuit "
                f"with borehole {result['index_borehole'].item()}."
            )
        body += (figure := blocks.figure(parts_figure(point, write.units), caption))
    parts = {
        "part": [*point.parts, "whole loop"],
        **write.column("pressure drop", [*point.parts.values(), point.pressure_drop], PRESSURE),
    }
    if len(point.parts) > MAX_BARS or point.pressure_drop <= 0:  # otherwise the figure has all the numbers
        body += blocks.table(parts, css_class="total")
    for dim, title, columns in (("borehole", "Boreholes", _BOREHOLE_COLUMNS), ("pipe", "Main pipes", _PIPE_COLUMNS)):
        if names := [name for name in columns if name in result and result[name].dims == (dim,)]:
            frame = result_table(result, names, units=write.units).reset_index()
            rows = blocks.with_equal_rows_joined(frame)
            if len(rows) > _MAX_LISTED and not lists_all:
                rows, title = blocks.extremes(frame), f"{title}: the extremes of all {len(frame):,}"
            body += blocks.table(rows, title, "wide")
    if borefield_of(review.plant).topology.ring_pipes:
        body += write.paragraph(
            "The main pipes close a ring. A minus sign means that the flow runs from a pipe's second node to its first."
        )
    if _is_field_estimated(review):
        body += write.paragraph(
            "The tables give the pressure drops of the borefield's own pipes. The total does not use them, because "
            "this project estimates the borefield from a pressure gradient."
        )
    return Chapter(PRESSURE_DROP, body, main_figure=figure)


def _is_field_estimated(review: PlantReview) -> bool:
    loop = review.plant.building_loop
    has_building_loop = review.point is not None and bool(review.point.building_loop_parts)
    return has_building_loop and loop is not None and loop.field_loss == GRADIENT


def pump_chapter(review: PlantReview, write: Writer) -> Chapter:
    """Return the pump's operating point on the pump curve and the system curve."""
    point, simulation, pump = review.point, review.simulation, review.plant.pump
    if point is None:
        return write.left_out(PUMP, "the pump's operating point", review.missing[HYDRAULICS])
    has_curve = pump is not None and bool(pump.curve)
    duty = f"{write.amount(point.pressure_drop, PRESSURE)} at {point_in_words(review, write)}"
    is_too_small = is_pump_too_small(review)
    body = write.paragraph(
        f"The pump must give {duty}.",
        maximum_sentence(review, write),
        "The pump of this project cannot do that; see the findings." * is_too_small,
        _CONTROLS[pump.control] if pump is not None and has_curve and not is_too_small else "",
    )
    if not has_curve:
        body += write.missing("the pump curve", "pump.curve is missing; give a few points from the pump's datasheet.")
    try:
        body += _pump_figure(point, simulation, has_curve, write)
    except (InputError, SolverError) as error:
        body += write.missing("the system curve", str(error))
    at_the_point = write.variables(point.result, *_PUMP_AT_THE_POINT, *(["pump_share"] * (simulation is None)))
    if point.building_loop_parts:  # the steady result covers only the borefield
        at_the_point = write.variables(point.result, "total_volume_flow")
        at_the_point.append(write.value("pressure drop of the whole loop", point.pressure_drop, PRESSURE))
    body += blocks.side_by_side(
        blocks.value_table(at_the_point, "At the operating point"),
        blocks.value_table(write.variables(simulation, *_PUMP_OVER_THE_YEARS), "In the simulation"),
    )
    return Chapter(PUMP, body, "" if has_curve else IN_PART)


def valve_chapter(review: PlantReview, write: Writer) -> Chapter:
    """Return the settings that balance the boreholes, on a sheet to fill in on site."""
    point, balanced = review.point, review.balanced
    if point is not None and balanced is not None:
        introduction = write.paragraph(
            balancing_sentence(review, write),
            f"The sheet is for a total flow of {write.amount(balanced['total_volume_flow'].item(), VOLUME_FLOW)}"
            + ("." if point.temperature is None else f" at {write.amount(point.temperature, TEMPERATURE)}."),
        )
        comparison = "" if is_balanced(review) else _comparison(point, balanced, write)
        return Chapter(VALVE_SHEET, introduction + valve_sheet(balanced, write) + comparison)
    if point is None or not (sheet := valve_sheet(point.result, write)):
        return write.left_out(VALVE_SHEET, "the valve sheet", review.missing.get(BALANCING, ""))
    body = write.paragraph(f"The sheet gives the flows at {point_in_words(review, write)}.") + sheet
    if BALANCING not in review.missing:
        return Chapter(VALVE_SHEET, body)
    return Chapter(VALVE_SHEET, write.missing("the balanced settings", review.missing[BALANCING]) + body, IN_PART)


def valve_sheet(result: xr.Dataset, write: Writer) -> str:
    """Return the sheet of a result with valves, or else nothing. It is never cut short."""
    if not has_valve_sheet(result) or not any(result["valve"].values):
        return ""
    legend = write.paragraph(
        "Kv is the flow of water through the valve at a pressure drop of 1 bar.",
        "The index valve is that of the circuit that needs the most pressure.",
        "The last three columns are for the commissioning on site.",
    )
    rows = commissioning_sheet(result, write.units).fillna({"index valve": ""})
    for heading, decimals in zip(rows.columns[3:7], _SHEET_DECIMALS, strict=True):
        rows[heading] = ["–" if isnan(each) else f"{each:z.{decimals}f}" for each in rows[heading]]
    sheet = html.table(rows, is_printed=True)
    return f'{legend}<div class="sheet">{sheet}</div>'


def maximum_sentence(review: PlantReview, write: Writer) -> str:
    """Return a sentence on the simulation's highest pressure drop, if that is above the one at the operating point."""
    if review.point is None or review.simulation is None:
        return ""
    highest = review.simulation["pressure_drop"].max().item()
    if highest <= _NOTABLY_HIGHER * review.point.pressure_drop:
        return ""
    return f"In the simulation, the pressure drop rises to {write.amount(highest, PRESSURE)}."


def is_pump_too_small(review: PlantReview) -> bool:
    """Tell whether the pump fails to reach the operating point."""
    point = review.point
    assert point is not None
    result = review.simulation if point.building_loop_parts and review.simulation is not None else point.result
    return any(each.code == "pump_too_small" for each in all_findings(result) or ())


def is_balanced(review: PlantReview) -> bool:
    """Tell whether the valves as they are set give every borehole its target flow."""
    assert review.point is not None
    assert review.balanced is not None
    return all(
        abs(share - 1) < _BALANCED_WITHIN for share in flow_shares_of_target(review.point.result, review.balanced)
    )


def balancing_sentence(review: PlantReview, write: Writer) -> str:
    """Return how well the valves are set in the project, and what the settings of the valve sheet change."""
    point, balanced = review.point, review.balanced
    if point is None or balanced is None or not borefield_of(review.plant).has_valve.any():
        return ""
    if point.result is balanced:
        return "The valve sheet gives the setting of each valve."
    if is_balanced(review):
        return f"The valves as set give each borehole its target flow within {100 * _BALANCED_WITHIN:g} %."
    low, high = (write.amount(share, SHARE) for share in flow_shares_of_target(point.result, balanced))
    return (
        f"With the valves as set, the boreholes get {low} to {high} of their target flows. The valve sheet gives the "
        "settings that balance them; all other chapters describe the valves as set."
    )


def _comparison(point: DesignPoint, balanced: xr.Dataset, write: Writer) -> str:
    names = ["total_volume_flow", "field_pressure_drop"]
    if not point.building_loop_parts:
        names += ["pressure_drop", "pump_speed", "pump_power"]
    states = [{each.label: each for each in write.variables(state, *names)} for state in (point.result, balanced)]
    rows = [
        (
            capitalized(label),
            *(f"{state[label].text} {state[label].unit}" if label in state else "–" for state in states),
        )
        for label in states[0] | states[1]
    ]
    return blocks.table(
        pd.DataFrame(rows, columns=["quantity", "valves as set", "valves balanced"]), "Effect of balancing"
    )


def _pump_figure(point: DesignPoint, simulation: xr.Dataset | None, has_curve: bool, write: Writer) -> str:
    highest_flow = max(point.flow, 0.0 if simulation is None else simulation["total_volume_flow"].max().item())
    if highest_flow <= 0:
        raise InputError("Nothing flows. Give a flow above 0 in [operation].")
    drawn = pump_figure(point, *flow_curves(point, highest_flow), simulation, write.units)
    if point.building_loop_parts:
        caption = (
            "The operating points of the main pump. A building loop has no single system curve, because its pressure "
            "drop depends on which heat pumps run."
        )
    else:
        caption = "The system curve gives the loop's pressure drop at each flow, at the same fluid temperature."
        caption += " Without control, the pump would run where its curve meets the system curve." * has_curve
    return blocks.figure(drawn, caption)
