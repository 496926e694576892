"""The wire-to-water efficiency of circulators: figures 2.1 and 4.3 to 4.6."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

import ghxlab as gx
from ghxlab.arrays import FloatArray
from ghxlab.plots.style import BLACK, BLUE, GREEN, GREY, ORANGE, PURPLE, VERMILLION
from ghxlab.studies.gagne_boisvert import circulators
from ghxlab.studies.gagne_boisvert.circulator_parameters import CLASSES
from ghxlab.studies.reproduction.case import Case
from ghxlab.studies.reproduction.drawing import legend_below, mark_published, panels
from ghxlab.studies.rows import compare, published, statement

_POWERS = np.geomspace(2, 300, 120)  # W, hydraulic; closer together where the curves are steep
_ELECTRIC_POWERS = np.geomspace(10, 1000, 120)  # W
# The label, colour and dashes of each class.
_CURVES = {
    "best": ("class best", BLUE, "-"),
    "high": ("class high", GREEN, "-"),
    "low": ("class low", VERMILLION, "-"),
    "reference": ("European reference circulator", PURPLE, "--"),
    "COSTIC": ("COSTIC, circulators of 2003", GREY, "--"),
}
_FLOW_COLOURS = {0.75: ORANGE, 1.25: PURPLE}
_EFFICIENCY_LABEL = "Wire-to-water efficiency (%)"
_POWER_LABEL = "Hydraulic power (W)"


def older_correlations(case: Case) -> Figure:
    """Draw figure 2.1: the two correlations of COSTIC, and the reference circulator of the European regulation."""
    figure, (left, right) = panels(1, 2, sharey=True)
    flow_ratio = case["flow_ratio"]
    readings = _draw_classes(left, ["COSTIC", "reference"], case)
    case.state("COSTIC", "%", readings["COSTIC"])
    case.state("European reference", "%", readings["reference"])
    mark_published(left, 50, 25, label="published")
    left.set(xlabel=_POWER_LABEL, ylabel=_EFFICIENCY_LABEL, xlim=(0, 305), ylim=(0, 62))

    label, colour, dashes = _CURVES["COSTIC"]
    curve = 100 * gx.circulator_efficiency(_ELECTRIC_POWERS, "COSTIC electric", flow_ratio=flow_ratio)
    right.plot(_ELECTRIC_POWERS, curve, dashes, color=colour, linewidth=2, label=label)
    reading = 100 * float(gx.circulator_efficiency(case["electric_power"], "COSTIC electric", flow_ratio=flow_ratio))
    _mark_reading(right, case["electric_power"], reading)
    mark_published(right, 200, 25, label="published")
    right.set(xlabel="Electric power (W)", xlim=(0, 1015))
    case.state("COSTIC, from the electric power", "%", reading)
    case.compare(*circulators.costic_rows())
    legend_below(figure, columns=2)
    return figure


def efficiency_classes(case: Case) -> Figure:
    """Draw the efficiency of the three classes of circulators, which is figure 4.3, 6.2 and 7.2.

    The case needs the parameters "hydraulic_power" and "flow_ratio".
    """
    figure, (ax,) = panels(height=5.2)
    readings = _draw_classes(ax, list(_CURVES), case)
    for name in CLASSES:
        case.state(f"Class {name}", "%", readings[name])
    case.state("COSTIC", "%", readings["COSTIC"])
    pumps = published("gagne-boisvert-2017-table-4-2")
    mark_published(ax, pumps["hydraulic power (W)"], pumps["efficiency (%)"], label="published, table 4.2")
    ax.set(xlabel=_POWER_LABEL, ylabel=_EFFICIENCY_LABEL, xlim=(0, 305), ylim=(0, 75))
    legend_below(figure)

    case.compare(*(row for row in circulators.catalogue_pump_rows() if row.unit == "%"))
    case.compare(circulators.high_against_reference())
    lead = 100 * float(np.min(gx.circulator_efficiency(_POWERS, "low") - gx.circulator_efficiency(_POWERS, "COSTIC")))
    case.compare(statement("Class low against COSTIC", "never below", f"{lead:.1f} points above, or more", lead > 0))
    return figure


def off_nominal_efficiency(case: Case, efficiency_class: str) -> Figure:
    """Draw figure 4.4 or 4.5: the efficiency of one class at its nominal flow, and at 25 % less and more."""
    figure, (ax,) = panels(height=5.2)
    nominal = 100 * gx.circulator_efficiency(_POWERS, efficiency_class)
    ax.plot(_POWERS, nominal, color=_CURVES[efficiency_class][1], linewidth=2, label="nominal flow")
    for ratio, (minimum, maximum) in circulators.OFF_NOMINAL_LOSSES.items():
        colour = _FLOW_COLOURS[ratio]
        curve = 100 * gx.circulator_efficiency(_POWERS, efficiency_class, flow_ratio=ratio)
        ax.plot(_POWERS, curve, "--", color=colour, linewidth=2, label=_flow_label(ratio))
        band = nominal * (1 - maximum / 100), nominal * (1 - minimum / 100)
        ax.fill_between(_POWERS, *band, color=colour, alpha=0.15, linewidth=0, label=_range_label(ratio))
    reading = _state_loss(case, efficiency_class)
    _mark_reading(ax, case["hydraulic_power"], reading)
    if efficiency_class == "best":
        mark_published(ax, 150, 59, label="published example")
        example = 100 * gx.circulator_efficiency(150, "best", flow_ratio=0.75)
        case.compare(compare("Efficiency at 150 W and 75 % flow", "%", 59, example, within=0.5))
    case.compare(*circulators.off_nominal_rows())
    ax.set(xlabel=_POWER_LABEL, ylabel=_EFFICIENCY_LABEL, xlim=(0, 305))
    legend_below(figure)
    return figure


def efficiency_loss(case: Case) -> Figure:
    """Draw figure 4.6: the share of the efficiency that is lost away from the nominal flow."""
    figure, (left, right) = panels(1, 2, height=5.0, sharey=True)
    name = case["efficiency_class"]
    power = case["hydraulic_power"]
    for ratio, limits in circulators.OFF_NOMINAL_LOSSES.items():
        colour = _FLOW_COLOURS[ratio]
        left.plot(_POWERS, _percent_lost(_POWERS, name, ratio), color=colour, linewidth=2, label=_flow_label(ratio))
        left.axhspan(*limits, color=colour, alpha=0.15, linewidth=0, label=_range_label(ratio))
        right.plot([100 * ratio] * 2, limits, color=colour, alpha=0.3, linewidth=10, solid_capstyle="butt")
        mark_published(right, [100 * ratio] * 2, limits, label="published limits")
    ratios = np.linspace(0.75, 1.25, 51)
    right.plot(100 * ratios, _percent_lost(power, name, ratios), color=BLUE, linewidth=2, label="flows in between")
    _mark_reading(right, 100 * case["flow_ratio"], float(_percent_lost(power, name, case["flow_ratio"])))
    left.set(xlabel=_POWER_LABEL, ylabel="Share of the efficiency that is lost (%)", xlim=(0, 300), ylim=(-0.3, 10))
    right.set(xlabel="Flow (% of the nominal flow)")
    _state_loss(case, name)
    case.compare(*circulators.off_nominal_rows())
    legend_below(figure)
    return figure


def _draw_classes(ax: Axes, names: list[str], case: Case) -> dict[str, float]:
    """Draw the curve of each class, and return its efficiency in % at the case's hydraulic power."""
    power = case["hydraulic_power"]
    readings = {}
    for name in names:
        label, colour, dashes = _CURVES[name]
        curve = 100 * gx.circulator_efficiency(_POWERS, name, flow_ratio=case["flow_ratio"])
        ax.plot(_POWERS, curve, dashes, color=colour, linewidth=2, label=label)
        readings[name] = 100 * float(gx.circulator_efficiency(power, name, flow_ratio=case["flow_ratio"]))
    for reading in readings.values():
        _mark_reading(ax, power, reading)
    return readings


def _state_loss(case: Case, name: str) -> float:
    """State the efficiency at the case's power and flow, and its loss. Return that efficiency in %."""
    power = case["hydraulic_power"]
    reading = 100 * float(gx.circulator_efficiency(power, name, flow_ratio=case["flow_ratio"]))
    case.state("Efficiency at this flow", "%", reading)
    case.state("Efficiency at the nominal flow", "%", 100 * gx.circulator_efficiency(power, name))
    case.state("Share that is lost", "%", _percent_lost(power, name, case["flow_ratio"]))
    return reading


def _percent_lost(power: ArrayLike, name: str, flow_ratio: ArrayLike) -> FloatArray:
    off_nominal = gx.circulator_efficiency(power, name, flow_ratio=flow_ratio)
    return 100 * (1 - off_nominal / gx.circulator_efficiency(power, name))


def _mark_reading(ax: Axes, x: float, y: float) -> None:
    ax.plot(x, y, "x", color=BLACK, markersize=7, markeredgewidth=1.5, label="key number, computed", zorder=6)


def _flow_label(ratio: float) -> str:
    return f"{100 * ratio:g} % of the nominal flow"


def _range_label(ratio: float) -> str:
    return f"published range at {100 * ratio:g} %"
