"""The findings and assumptions about the flow in a ground loop."""

import numpy as np
from numpy.typing import NDArray

from ghxlab.analysis.hydraulics.channel_checks import check_channel_ranges, note_channels
from ghxlab.analysis.hydraulics.loop_losses import LoopFlow
from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.steady.operating_point import OperatingPoint
from ghxlab.arrays import BoolArray, ratio
from ghxlab.errors import named_items, quoted
from ghxlab.physics.hydraulics.friction import CRITICAL_REYNOLDS, LAWS, TRANSITION_ENDS, TURBULENT_REYNOLDS, colebrook

_IMPLAUSIBLE_PRESSURE_DROP = 6e5  # Pa
_NOTABLE_ROUGHNESS_EFFECT = 0.02  # relative rise of the friction factor
_NEGLIGIBLE_FLOW = 1e-9  # as a share of the total flow


def check_flow(loop_flow: LoopFlow, results: Results) -> None:
    """Add all hydraulic findings and assumptions of a steady analysis."""
    note_defaults(loop_flow.loop.operating_point, results)
    results.assume("The whole loop is at operation.temperature. Parts that are not entered have no pressure drop.")
    _check_flow_regimes(loop_flow, results)
    check_network(loop_flow, results)


def check_network(loop_flow: LoopFlow, results: Results) -> None:
    """Add the findings that simulations share with steady analyses: ranges, reversed flow and high pressure."""
    loop = loop_flow.loop
    _check_friction_law(loop_flow, results)
    check_channel_ranges(loop.operating_point.field, loop.channels, loop_flow.reynolds[loop.u_tubes], results)
    results.flag(
        "reversed_flow",
        loop_flow.flows[loop_flow.loop.u_tubes] < -_NEGLIGIBLE_FLOW * loop_flow.total,
        "The fluid flows backwards through borehole {name}{others}, because the supply and return pipes of the header "
        "do not match. Check their inner_diameter and return_inner_diameter.",
        name=loop_flow.loop.operating_point.field.labels,
    )
    results.flag(
        "high_pressure",
        loop_flow.pressure_drop > _IMPLAUSIBLE_PRESSURE_DROP,
        "The pressure drop of the loop is {bar:,.1f} bar, far more than is usual in a ground loop. "
        "Check the flow and the pipe diameters. A plain number is in SI units, such as m³/s or m.",
        bar=loop_flow.pressure_drop / 1e5,
        worst=loop_flow.pressure_drop,
    )


def note_defaults(operating_point: OperatingPoint, results: Results) -> None:
    """Add an assumption for each hydraulic default that the plant relies on."""
    plant = operating_point.plant
    field = operating_point.field
    given = plant.hydraulics.given()
    law = LAWS[plant.hydraulics.friction]
    if "friction" not in given:
        results.assume("The friction factor of turbulent flow follows the Colebrook equation.")
    if "transition" not in given and law.needs_transition:
        results.assume("From Re 2300 to 4000, the flow changes gradually from laminar to turbulent.")
    if "roughness" not in given and not law.smooth_only:
        results.assume("The pipe roughness is 0.007 mm, which is that of new PE pipe.")
    has_connecting_pipes = (field.column("lead_length") > 0) | (field.column("lead_zeta") > 0)
    if np.count_nonzero(has_connecting_pipes & np.isnan(field.column("lead_inner_diameter"))):
        pipe = "U-tube or centre pipe" if field.is_coaxial.any() else "U-tube"
        results.assume(f"Connecting pipes without a lead_inner_diameter have the inner diameter of their {pipe}.")
    if closing := [quoted(field.pipes[number].label) for number in field.topology.ring_pipes]:
        results.assume(
            f"The main pipes form a ring through {named_items('pipe', closing)}, in the supply and in the return."
        )
    note_channels(field, results)
    if not plant.boreholes and plant.field is None:
        results.assume("The plant has one borehole.")


def _check_flow_regimes(loop_flow: LoopFlow, results: Results) -> None:
    """Add findings for no flow, for laminar flow, and for flow between laminar and turbulent."""
    loop = loop_flow.loop
    network = loop.unthrottled
    reynolds = loop_flow.reynolds[loop.u_tubes]
    if not loop.channels.tables and (loop_flow.reynolds >= TURBULENT_REYNOLDS).all():
        return
    critical, turbulent = loop.channels.regime_limits()
    values = {"name": loop.operating_point.field.labels, "reynolds": reynolds}
    results.flag(
        "no_flow", loop_flow.total == 0, "The flow is zero, so the ground supplies no heat. Give a flow in [operation]."
    )
    results.flag(
        "laminar",
        (reynolds > 0) & (reynolds < critical),
        "The flow is laminar in borehole {name} (Re {reynolds:.0f}){others}, so the heat transfer in the {channel} is "
        "poor. To reach Re {critical:.0f}, {change} to about {value:.3g} {unit}, or use a less viscous fluid.",
        channel=np.where(loop.operating_point.field.is_coaxial, "annulus", "U-tube"),
        critical=critical,
        worst=-reynolds / critical,
        **loop.operating_point.advice_for_flow(loop_flow.total, loop_flow.total * ratio(critical, reynolds)),
        **values,
    )
    has_step = network.transition == "step" and LAWS[network.law].needs_transition
    is_on_step = has_step & (loop_flow.reynolds >= CRITICAL_REYNOLDS) & (loop_flow.reynolds <= TRANSITION_ENDS["step"])
    is_stuck = is_on_step & (network.friction > 0)
    results.flag(
        "transition",
        is_stuck,
        "The flow stays at Re 2300 in {label}{other_pipes}. Neither the laminar nor the turbulent friction law "
        'balances the network, so the pressure drop there lies between the two. hydraulics.transition = "blend" '
        "avoids this.",
        label=loop.labels,
        other_pipes=_in_other_pipes(is_stuck),
    )
    results.flag(
        "transition",
        (reynolds >= critical) & (reynolds < turbulent) & ~is_on_step[loop.u_tubes],
        "The flow is between laminar and turbulent in borehole {name} (Re {reynolds:.0f}){others}, so the pressure "
        "drop is uncertain. For turbulent flow, {raise_flow} until Re is above 4000.",
        raise_flow=loop.operating_point.how_to_raise_flow,
        **values,
    )


def _check_friction_law(loop_flow: LoopFlow, results: Results) -> None:
    """Add findings where the friction law is used outside its range of Reynolds numbers, or ignores the roughness."""
    network = loop_flow.loop.unthrottled
    law = LAWS[network.law]
    is_turbulent = (loop_flow.reynolds > CRITICAL_REYNOLDS) & (network.friction > 0)
    # Within the transition, the turbulent law is evaluated at the transition's upper end.
    law_reynolds = np.maximum(loop_flow.reynolds, TRANSITION_ENDS[network.transition])
    is_outside = is_turbulent & ((law_reynolds < law.lowest_reynolds) | (law_reynolds > law.highest_reynolds))
    turbulent_range = f"from Re {law.lowest_reynolds:.0f} to {law.highest_reynolds:.0f}"
    results.flag(
        "friction_range",
        is_outside,
        'The friction law "{law}" is valid only {valid_range}, but it is used in {label} (Re {reynolds:.0f})'
        "{other_pipes}. Choose another law for hydraulics.friction.",
        law=network.law,
        valid_range="below Re 2300" if network.law == "laminar" else turbulent_range,
        label=loop_flow.loop.labels,
        reynolds=loop_flow.reynolds,
        other_pipes=_in_other_pipes(is_outside),
    )
    if law.smooth_only and network.relative_roughness.any():
        effect = ratio(colebrook(law_reynolds, network.relative_roughness), colebrook(law_reynolds, 0.0)) - 1
        is_notable = is_turbulent & (effect > _NOTABLE_ROUGHNESS_EFFECT)
        results.flag(
            "roughness_ignored",
            is_notable,
            'The friction law "{law}" is for smooth pipes, but the roughness would add up to {percent:.0f} % to the '
            'friction in {label}{other_pipes}. To include it, use Colebrook: hydraulics.friction = "colebrook".',
            law=network.law,
            label=loop_flow.loop.labels,
            other_pipes=_in_other_pipes(is_notable),
            percent=100 * effect,
            worst=effect,
        )


def _in_other_pipes(applies: BoolArray) -> NDArray[np.object_]:
    """Return, for each point, the words that count the pipes to which a finding applies besides the one it names."""
    if not np.count_nonzero(applies):
        return np.array([""], dtype=object)
    counts = applies.sum(axis=0)
    phrases = ["", "", " and in one other pipe", *(f" and in {n} other pipes" for n in range(2, counts.max()))]
    return np.asarray(np.array(phrases, dtype=object)[counts])
