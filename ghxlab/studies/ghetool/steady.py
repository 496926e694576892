"""The pressure drop of the cold and of the warm fluid over the flow: the chapter's first graph and first question."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import ghxlab as gx
from ghxlab.model.schema import units
from ghxlab.plots.style import BLACK, BLUE, GREY, VERMILLION
from ghxlab.studies.ghetool import cases, comparisons
from ghxlab.studies.ghetool.cases import CRITICAL_REYNOLDS
from ghxlab.studies.reproduction.case import Case
from ghxlab.studies.reproduction.drawing import legend_below, mark_published, panels
from ghxlab.studies.reproduction.parameters import Number, Parameter
from ghxlab.studies.rows import statement

_SHARED = (cases.FLUID, cases.ROUGHNESS, cases.EXTRACTION_TEMPERATURE, cases.INJECTION_TEMPERATURE, cases.U_TUBE)
CURVE_PARAMETERS = (*_SHARED, cases.TRANSITION)
QUESTION_PARAMETERS = (Number("flow", "total flow", 0.55, 0.2, 1.2, 0.01, units.VOLUME_FLOW, "l/s"), *_SHARED)

_FLOWS = np.linspace(0.05, 1.25, 481)  # l/s
_COLOURS = {"extraction": BLUE, "injection": VERMILLION}


def pressure_drop_curves(case: Case) -> Figure:
    """Draw the pressure drop over the flow, during heat extraction and during heat injection."""
    plants = _plants(case, CURVE_PARAMETERS)
    high = _designs(case, plants, comparisons.INJECTION_POINT[0] / 1e3)
    low = _designs(case, plants, comparisons.EXTRACTION_POINT[0] / 1e3)
    # At one temperature, the Reynolds number is proportional to the flow.
    transition = {
        mode: float(result.total_volume_flow * CRITICAL_REYNOLDS / result.reynolds[0]) for mode, result in low.items()
    }
    case.compare(
        comparisons.injection_row("Injection at 1 l/s", high["injection"]),
        comparisons.extraction_row("Extraction at 0.5 l/s", low["extraction"]),
        comparisons.transition_row("Transition, injection", transition["injection"]),
    )
    case.state("Transition, extraction", "l/s", 1e3 * transition["extraction"])
    case.state("Injection at 0.5 l/s", "kPa", low["injection"].pressure_drop / 1e3)
    first = min(transition, key=transition.__getitem__)
    case.compare(statement("Turbulent at the lower flow", "injection", first, first == "injection"))
    for flow, results, expected in (("1 l/s", high, "injection"), ("0.5 l/s", low, "extraction")):
        drops = {mode: float(result.pressure_drop) for mode, result in results.items()}
        critical = max(drops, key=drops.__getitem__)
        case.compare(statement(f"Higher pressure drop at {flow}", expected, critical, critical == expected))

    figure, (ax,) = panels()
    _draw_curves(case, ax, plants)
    mark_published(ax, *comparisons.EXTRACTION_POINT, _COLOURS["extraction"])
    mark_published(ax, *comparisons.INJECTION_POINT, _COLOURS["injection"])
    mark_published(ax, [], [], label="published")
    legend_below(figure)
    return figure


def friction_factors(case: Case) -> Figure:
    """Draw both pressure drops at one flow, and the friction factors that explain their order."""
    plants = _plants(case, QUESTION_PARAMETERS)
    results = _designs(case, plants, case["flow"])
    for mode, result in results.items():
        case.state(f"Friction factor, {mode}", "", result.friction_factor[0])
    for mode, result in results.items():
        case.state(f"Reynolds number, {mode}", "", result.reynolds[0])
    quantity = "Turbulent injection against laminar extraction"
    case.compare(comparisons.turbulent_below_laminar_row(quantity, results["injection"], results["extraction"]))

    figure, (drops, factors) = panels(1, 2)
    curves = _draw_curves(case, drops, plants)
    drops.axvline(1e3 * case["flow"], color=BLACK, linestyle=":", label="chosen flow")
    # Both fluids lie on one curve of the friction factor, so their points are joined in the order of Re.
    reynolds = np.concatenate([curve.reynolds.isel(borehole=0) for curve in curves])
    friction = np.concatenate([curve.friction_factor.isel(borehole=0) for curve in curves])
    highest = 1.6 * max(0.05, *(float(result.friction_factor[0]) for result in results.values()))
    order = reynolds.argsort()
    factors.plot(reynolds[order], friction[order], color=GREY, linewidth=2, label="friction factor of the pipe")
    for mode, result in results.items():
        drops.plot(1e3 * case["flow"], result.pressure_drop / 1e3, "D", markersize=8, color=_COLOURS[mode])
        factors.plot(result.reynolds[0], result.friction_factor[0], "D", markersize=8, color=_COLOURS[mode])
    factors.plot([], [], "D", color=BLACK, label="computed at the chosen flow")
    factors.set(xlabel="Reynolds number", ylabel="Friction factor", xlim=(0, None), ylim=(0, highest))
    legend_below(figure)
    return figure


def _plants(case: Case, parameters: tuple[Parameter, ...]) -> dict[str, gx.Plant]:
    plant = cases.plant_of(case, parameters)
    return {
        "extraction": plant.replace({"operation.temperature": case["temperature"]}),
        "injection": plant.replace({"operation.temperature": case["injection_temperature"]}),
    }


def _designs(case: Case, plants: dict[str, gx.Plant], volume_flow: float) -> dict[str, xr.Dataset]:
    return {
        mode: case.record(
            gx.design(plant.replace({"operation.volume_flow": volume_flow})),
            f"Heat {mode} at {1e3 * volume_flow:g} l/s",
        )
        for mode, plant in plants.items()
    }


def _draw_curves(case: Case, ax: Axes, plants: dict[str, gx.Plant]) -> list[xr.Dataset]:
    curves = []
    for mode, plant in plants.items():
        label = f"heat {mode}, {plant.operation.temperature:g} °C"
        curve = gx.sweep(gx.design, plant, {"operation.volume_flow": _FLOWS / 1e3}, progress=False)
        curves.append(case.record(curve, f"Along the curve of heat {mode}"))
        ax.plot(_FLOWS, curve.pressure_drop / 1e3, color=_COLOURS[mode], linewidth=2, label=label)
    ax.set(xlabel="Total flow (l/s)", ylabel="Pressure drop (kPa)", xlim=(0, _FLOWS[-1]))
    return curves
