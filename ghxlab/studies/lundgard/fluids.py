"""How the fluid, its temperature and the roughness change the pressure drop at the commissioned flows."""

from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

import ghxlab as gx
from ghxlab.plots.style import BLACK, FONT_SIZE, SKY, line_styles, style_axes
from ghxlab.studies.lundgard.cases import COMMISSIONED, ROUGHNESS, STUDIED_FLUIDS, WATER_TEMPERATURE, plant_of
from ghxlab.studies.lundgard.comparisons import FIELD_PRESSURE_DROPS, pressure_row
from ghxlab.studies.lundgard.flows import TURBULENT_REYNOLDS
from ghxlab.studies.reproduction.case import Case
from ghxlab.studies.reproduction.drawing import legend_below, mark_published, panels
from ghxlab.studies.rows import Row, bounded, compare, published, statement

_PUMP_SHEET = "HX35, pump data sheet, 3 °C"
_PUMP_SHEET_FLUID = {"density": "963.7 kg/m3", "kinematic_viscosity": "5.47 mm2/s"}  # appendix G


class Variation(NamedTuple):
    """One of the two parameter studies of section 4.4."""

    key: str
    table: str
    quantity: str
    unit: str
    values: tuple[float, ...]  # in `unit`; they include those of the published table


BY_TEMPERATURE = Variation("operation.temperature", "lundgard-2022-table-4-4", "temperature", "°C", tuple(range(-3, 5)))
BY_ROUGHNESS = Variation(
    "hydraulics.roughness", "lundgard-2022-table-4-5", "roughness", "mm", tuple(n / 20 for n in range(15))
)


def _pressure_drops(case: Case, variation: Variation) -> pd.DataFrame:
    """Return the field's pressure drop in Pa, with a row for each value and a column for each fluid."""
    plant = plant_of(case)
    columns = {}
    for fluid in dict.fromkeys((*STUDIED_FLUIDS, case["fluid"])):
        changes = {"fluid": fluid}
        values = list(variation.values)
        if fluid == "water":
            changes["operation.temperature"] = max(plant.operation.temperature or 0, WATER_TEMPERATURE)
            if variation is BY_TEMPERATURE:
                values = [value for value in values if value >= WATER_TEMPERATURE]
        labels = [f"{value} {variation.unit}" for value in values]
        swept = gx.sweep(gx.balance, plant.replace(changes), {variation.key: labels}, progress=False)
        columns[fluid] = pd.Series(case.record(swept, fluid).field_pressure_drop.values, index=values)
    return pd.DataFrame(columns)


def _compare(case: Case, variation: Variation, drops: pd.DataFrame) -> None:
    printed = published(variation.table)
    chosen = drops[case["fluid"]].dropna()
    for value in (chosen.index[0], chosen.index[-1]):
        case.state(f"{case['fluid']} at {value:g} {variation.unit}", "kPa", chosen[value] / 1000)
    case.compare(*(_temperature_trends(drops) if variation is BY_TEMPERATURE else _roughness_trends(drops)))
    for fluid in STUDIED_FLUIDS:
        known = printed[fluid].dropna()
        for value, drop in zip(known.index, known, strict=True):
            case.compare(pressure_row(f"Pressure drop, {fluid}, {value} {variation.unit}", drop, drops[fluid][value]))


def _temperature_trends(drops: pd.DataFrame) -> Iterator[Row]:
    falls = all(drops[fluid].dropna().is_monotonic_decreasing for fluid in STUDIED_FLUIDS)
    yield statement("With a warmer fluid", "it falls", "it falls" if falls else "it does not always fall", falls)


def _roughness_trends(drops: pd.DataFrame) -> Iterator[Row]:
    water, hx35 = (drops[fluid][ROUGHNESS.published] for fluid in ("water", "HX35"))
    yield compare("Saving with water", "%", 9, 100 * (1 - water / hx35), within=0.5)
    studied = drops[list(STUDIED_FLUIDS)]
    steepest = str((studied.iloc[-1] - studied.iloc[0]).idxmax())
    yield statement("Most affected by roughness", "water", steepest, steepest == "water")
    largest_gap = 100 * (studied.iloc[-1].max() / studied.iloc[-1].min() - 1)
    yield bounded("Gap between the fluids at 0.7 mm", "%", "about none", largest_gap, high=2)


def variation_figure(case: Case, variation: Variation) -> Figure:
    """Draw the pressure drop against the temperature (figure 4.12) or against the roughness (figure 4.13)."""
    drops = _pressure_drops(case, variation)
    printed = published(variation.table)
    figure, (ax,) = panels()
    markers = dict(zip(STUDIED_FLUIDS, "so^", strict=True))
    for fluid, style in zip(drops.columns, line_styles("fluid", list(drops.columns)), strict=True):
        ax.plot(drops.index, drops[fluid] / 1000, label=f"{fluid}, computed", **style)
        if fluid in markers:
            mark_published(
                ax, printed.index, printed[fluid] / 1000, style["color"], f"{fluid}, published", markers[fluid]
            )
    ax.set(
        xlabel=f"{variation.quantity.capitalize()} ({variation.unit})",
        ylabel="Pressure drop of the field (kPa)",
    )
    legend_below(figure, columns=drops.shape[1])
    _compare(case, variation, drops)
    return figure


def variation_table(case: Case, variation: Variation) -> pd.DataFrame:
    """Tabulate the pressure drop by the temperature (table 4.4) or by the roughness (table 4.5)."""
    drops = _pressure_drops(case, variation)
    printed = published(variation.table)
    columns = {}
    for fluid in drops.columns:
        columns[f"{fluid}, computed (kPa)"] = (drops[fluid].loc[printed.index] / 1000).round(1)
        if fluid in printed:
            columns[f"{fluid}, published (kPa)"] = (printed[fluid] / 1000).round(1)
    _compare(case, variation, drops)
    return pd.DataFrame(columns).rename_axis(f"{variation.quantity} ({variation.unit})")


def viscosity(case: Case) -> Figure:
    """Draw the pressure drop and the minimum Reynolds number for each source of the fluid's properties."""
    plant = plant_of(case)
    fluids = {
        "HX24, thesis": gx.fluid("HX24"),
        "ethanol 24 vol%, Melinder": gx.fluid("ethanol 24 vol%"),
        "HX35, thesis": gx.fluid("HX35"),
        _PUMP_SHEET: gx.fluid(**_PUMP_SHEET_FLUID),
        "ethanol 35 vol%, Melinder": gx.fluid("ethanol 35 vol%"),
    }
    results: dict[str, xr.Dataset] = {
        label: case.record(gx.balance(plant.replace({"fluid": fluid})), label) for label, fluid in fluids.items()
    }
    drops = {label: result.field_pressure_drop.item() / 1000 for label, result in results.items()}
    reynolds = {label: result.reynolds.min().item() for label, result in results.items()}
    viscosities = [1e6 * float(fluid.kinematic_viscosity(case["temperature"])) for fluid in fluids.values()]
    figure, axes = panels(1, 3, height=4, sharey=True)
    columns = (
        (viscosities, "Kinematic\nviscosity (mm²/s)", "%.2f"),
        (list(drops.values()), "Pressure drop\nof the field (kPa)", "%.0f"),
        (list(reynolds.values()), "Minimum Reynolds\nnumber in a U-tube (–)", "%.0f"),
    )
    for ax, (values, label, number_format) in zip(axes, columns, strict=True):
        bars = ax.barh(list(fluids), values, color=SKY, label="computed")
        ax.bar_label(bars, fmt=number_format, label_type="center", fontsize=FONT_SIZE - 1)
        ax.set_xlabel(label)
        style_axes(ax, grid="x")
    axes[0].invert_yaxis()
    at_zero = published(BY_TEMPERATURE.table).loc[0] / 1000
    mark_published(axes[1], [at_zero["HX24"], at_zero["HX35"]], [0, 2], label="published, at 0 °C")
    axes[2].axvline(TURBULENT_REYNOLDS, color=BLACK, linestyle="--", linewidth=1, label="required: 4000")
    legend_below(figure)

    case.compare(
        pressure_row("With the thesis's HX35", FIELD_PRESSURE_DROPS[COMMISSIONED], 1000 * drops["HX35, thesis"])
    )
    case.state("With the pump data sheet", "kPa", drops[_PUMP_SHEET])
    case.state("With Melinder's ethanol", "kPa", drops["ethanol 35 vol%, Melinder"])
    case.state("Minimum Re with Melinder's ethanol", "", reynolds["ethanol 35 vol%, Melinder"])
    return figure
