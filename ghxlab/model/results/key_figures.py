"""The few numbers that matter most in each kind of result. Tables, reports and summaries show them first."""

from typing import NamedTuple

import xarray as xr


class KindOfResult(NamedTuple):
    """How to recognize one kind of result, and what to show first of it."""

    marker: str  # a variable that this kind has, and that no kind further down in the table has
    key_figures: tuple[str, ...]  # the most important first; a result need not have them all


KINDS_OF_RESULT = {
    "response test": KindOfResult(
        "fitted_conductivity",
        (
            "conductivity",
            "conductivity_uncertainty",
            "effective_resistance",
            "resistance_uncertainty",
            "ground_temperature",
            "method",
        ),
    ),
    "optimum": KindOfResult(
        "binding",
        ("depth", "life_cycle_cost", "cost_saving", "total_energy", "saving", "saving_share", "binding"),
    ),
    "layout": KindOfResult(
        "borehole_count",
        ("borehole_count", "depth", "total_length", "smallest_spacing", "critical_pressure_drop", "pump_energy"),
    ),
    "hybrid sizing": KindOfResult(
        "heating_limit",
        (
            "heating_limit",
            "cooling_limit",
            "heating_coverage",
            "cooling_coverage",
            "backup_heating_peak",
            "backup_cooling_peak",
            "backup_heating_energy",
            "backup_cooling_energy",
        ),
    ),
    "sizing": KindOfResult(
        "ashrae_depth",
        ("depth", "total_length", "binding_limit", "binding_date", "critical_pressure_drop", "pump_energy"),
    ),
    "ground map": KindOfResult("boundary_cooling", ("boundary_cooling", "boundary_warming")),
    "cold network": KindOfResult(
        "pipe_heat_share",
        (
            "depth",
            "total_length",
            "binding_limit",
            "binding_date",
            "lowest_supply_temperature",
            "highest_supply_temperature",
            "pipe_heat_share",
            "seasonal_performance",
            "total_energy",
            "pump_share",
            "circulator_pressure_drop",
        ),
    ),
    "cooling network": KindOfResult(
        "highest_supply_temperature",
        (
            "heat_supplied",
            "heat_lost",
            "loss_share",
            "highest_supply_temperature",
            "highest_pressure_drop",
            "worst_consumer",
            "pump_electricity",
        ),
    ),
    "district": KindOfResult(
        "heat_supplied",
        (
            "heat_supplied",
            "heat_lost",
            "loss_share",
            "lowest_supply_temperature",
            "highest_pressure_drop",
            "worst_consumer",
            "pump_electricity",
        ),
    ),
    "simulation": KindOfResult(
        "lowest_temperature",
        (
            "lowest_temperature",
            "highest_temperature",
            "frost_margin",
            "critical_pressure_drop",
            "pump_energy",
            "total_energy",
            "pump_share",
            "hot_water_performance",
            "passive_cooling_share",
            "regenerated_heat",
            "rejected_heat",
        ),
    ),
    "balancing": KindOfResult(
        "wanted_flow",
        ("pressure_drop", "field_pressure_drop", "index_borehole", "total_volume_flow", "pump_power"),
    ),
    "steady design": KindOfResult(
        "pressure_drop",
        ("pressure_drop", "total_volume_flow", "pump_head", "pump_power", "pump_share", "frost_margin"),
    ),
}


def kind_of_result(result: xr.Dataset) -> str | None:
    """Return the result's key in `KINDS_OF_RESULT`, or None if it has none of their markers."""
    return next((kind for kind, (marker, _) in KINDS_OF_RESULT.items() if marker in result), None)


def key_figures(result: xr.Dataset) -> list[str]:
    """Return the names of the result's key figures, in order. Those of an optimum start with its choices."""
    if (kind := kind_of_result(result)) is None:
        return []
    choices = _choices(result) if kind == "optimum" else []
    return choices + [name for name in KINDS_OF_RESULT[kind].key_figures if name in result.data_vars]


def _choices(result: xr.Dataset) -> list[str]:
    """Return the keys that `optimize` chose. They are dotted, or else they are options, which have no units."""
    return [str(name) for name, values in result.data_vars.items() if "." in str(name) or "units" not in values.attrs]
