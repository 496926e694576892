"""Findings and assumptions about the flow in a loop."""

import numpy as np

from ghxlab.analysis.hydraulics.loop_losses import LoopFlow
from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.steady.operating_point import OperatingPoint
from ghxlab.arrays import ratio
from ghxlab.physics.hydraulics.friction import CRITICAL_REYNOLDS, LAWS, TRANSITION_ENDS, TURBULENT_REYNOLDS, colebrook

HIGH_PRESSURE = 6e5
_NOTABLE_ROUGHNESS_EFFECT = 0.02


def check_flow(flowing: LoopFlow, results: Results) -> None:
    note_defaults(flowing.loop.operating_point, results)
    results.assume("The whole loop is at operation.temperature, and what is not entered loses nothing.")
    _check_regimes(flowing, results)
    check_network(flowing, results)


def check_network(flowing: LoopFlow, results: Results) -> None:
    _check_law(flowing, results)
    results.flag(
        "reversed_flow",
        flowing.flows[flowing.loop.u_tubes] < -1e-9 * flowing.total,
        "The flow runs backwards through {name}{others}: the header's supply and return do not match.",
        name=flowing.loop.operating_point.field.labels,
    )
    results.flag(
        "high_pressure",
        flowing.pressure_drop > HIGH_PRESSURE,
        "The loop loses {bar:.3g} bar, far more than ground loops do. Check the flow and the diameters.",
        bar=flowing.pressure_drop / 1e5,
        worst=flowing.pressure_drop,
    )


def note_defaults(operating_point: OperatingPoint, results: Results) -> None:
    hydraulics, field = operating_point.plant.hydraulics, operating_point.field
    stated, law = hydraulics.given(), LAWS[hydraulics.friction]
    if "friction" not in stated:
        results.assume("Friction follows Colebrook.")
    if "transition" not in stated and law.needs_transition:
        results.assume("Laminar and turbulent flow are blended from Re 2300 to 4000.")
    if "roughness" not in stated and not law.smooth_only:
        results.assume("Roughness is 0.007 mm, that of new PE pipe.")
    has_lead = (field.column("lead_length", 0.0) > 0) | (field.column("lead_zeta", 0.0) > 0)
    if (has_lead & np.isnan(field.column("lead_inner_diameter"))).any():
        results.assume("Leads without a diameter have that of their probe's pipe.")
    if not operating_point.plant.boreholes and operating_point.plant.field is None:
        results.assume("There is one borehole.")


def _check_regimes(flowing: LoopFlow, results: Results) -> None:
    loop = flowing.loop
    names, reynolds = loop.operating_point.field.labels, flowing.reynolds[loop.u_tubes]
    results.flag("no_flow", flowing.total == 0, "Nothing flows, so the ground gives no heat.")
    results.flag(
        "laminar",
        (reynolds > 0) & (reynolds < CRITICAL_REYNOLDS),
        "The flow is laminar in {name} (Re {re:.0f}){others}: the probe transfers heat poorly.",
        name=names,
        re=reynolds,
        worst=-reynolds,
    )
    is_stuck = (flowing.reynolds >= CRITICAL_REYNOLDS) & (flowing.reynolds <= TRANSITION_ENDS["step"])
    if loop.unthrottled.transition != "step" or not LAWS[loop.unthrottled.law].needs_transition:
        is_stuck[:] = False
    results.flag(
        "transition",
        is_stuck & (loop.unthrottled.friction > 0),
        "The flow in {label}{others} stays at Re 2300: neither law balances the network, "
        "so its loss lies between the two.",
        label=loop.labels,
    )
    results.flag(
        "transition",
        (reynolds >= CRITICAL_REYNOLDS) & (reynolds < TURBULENT_REYNOLDS) & ~is_stuck[loop.u_tubes],
        "The flow in {name} (Re {re:.0f}){others} is between laminar and turbulent: its loss is uncertain.",
        name=names,
        re=reynolds,
    )


def _check_law(flowing: LoopFlow, results: Results) -> None:
    network, labels = flowing.loop.unthrottled, flowing.loop.labels
    law, name, reynolds = LAWS[network.law], network.law.capitalize(), flowing.reynolds
    is_turbulent = (reynolds > CRITICAL_REYNOLDS) & (network.friction > 0)
    used_at = np.maximum(reynolds, TRANSITION_ENDS[network.transition])
    limits = f"from Re {law.lowest_reynolds:.0f} to {law.highest_reynolds:.0f}"
    holds = "64/Re holds below Re 2300" if network.law == "laminar" else f"{name}'s law holds {limits}"
    results.flag(
        "friction_range",
        is_turbulent & ((used_at < law.lowest_reynolds) | (used_at > law.highest_reynolds)),
        holds + ", but {label}{others} is at Re {re:.0f}.",
        label=labels,
        re=reynolds,
    )
    if law.smooth_only and network.relative_roughness.any():
        effect = ratio(colebrook(used_at, network.relative_roughness), colebrook(used_at, 0.0)) - 1
        results.flag(
            "roughness_ignored",
            is_turbulent & (effect > _NOTABLE_ROUGHNESS_EFFECT),
            name
            + "'s law is for smooth pipe. The roughness would add {percent:.0f} % in {label}{others}; use Colebrook.",
            label=labels,
            percent=100 * effect,
            worst=effect,
        )
