"""The Pongau network with each of the pipe models of section 4.3, with the pipes of the thesis or as it is built."""

from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

import xarray as xr

import ghxlab as gx
from ghxlab.studies.salzmann.measured import PONGAU_POINTS, PongauWeek, pongau_network, read_pongau
from ghxlab.studies.salzmann.pipe_case import BURIED, MODELS, PLUG_FLOW

AS_IN_THESIS = "as in the thesis"
AS_BUILT = "as built"
# The models by their names in tables 4-12 and 4-13.
STANET = "STANET"
TYPE_709 = "TYPE 709"
TYPE_9952 = "TYPE 9952"
TWIN_STANDING = "TYPE 9951 without return flow"
TWIN_FLOWING = "TYPE 9951 with return flow"
COUNTERPARTS = {
    STANET: "steady",
    TYPE_709: "plug flow",
    TYPE_9952: "soil",
    TWIN_STANDING: "twin pipe, return without heat loss",
    TWIN_FLOWING: "twin pipe, return flowing",
}
RETURN_TEMPERATURE = 60  # °C, at the consumers of the twin pipe

_CHANGES: dict[str, dict[str, Any]] = {
    STANET: {"simulation.pipe_model": "steady", "surroundings.temperature": 10},
    TYPE_709: MODELS[PLUG_FLOW],
    TYPE_9952: MODELS[BURIED],
    TWIN_STANDING: MODELS[BURIED],
    TWIN_FLOWING: MODELS[BURIED],
}
# The standard twin pipes of Isoplus, as the IBPSA Modelica library lists them, by the outer diameter of one pipe in
# mm. The gap between the two pipes is 25 mm for DN 80, and 19 mm for DN 25.
_TWINS = {
    88.9: {"twin": True, "casing_diameter": "250 mm", "spacing": "113.9 mm"},
    33.7: {"twin": True, "casing_diameter": "140 mm", "spacing": "52.7 mm"},
}


@dataclass(frozen=True)
class Variant:
    """One simulation of the week."""

    model: str  # a key of COUNTERPARTS
    conductivity: float  # W/(m K), of the insulation
    network: str = AS_IN_THESIS
    flow: float = 1.0  # a share of the measured flows
    return_temperature: float = RETURN_TEMPERATURE  # °C; only a twin pipe with a flowing return uses it


@lru_cache(maxsize=16)
def simulated(path: Path, variant: Variant) -> xr.Dataset:
    """Return the result of a variant, for the file of measurements at `path`."""
    return gx.simulate(network_of(variant, read_pongau(path)))


def network_of(variant: Variant, week: PongauWeek) -> gx.District:
    """Return the network of a variant, with the measured inputs."""
    week = week._replace(flows=variant.flow * week.flows)
    as_built = pongau_network(week)
    main_pipe = as_built.pipes[0]
    is_twin = variant.model in (TWIN_STANDING, TWIN_FLOWING)
    pipes = []
    for route in as_built.pipes:
        sized = main_pipe if route.outer_diameter or variant.network == AS_IN_THESIS else as_built.pipe
        diameters = {key: getattr(sized, key) for key in ("inner_diameter", "outer_diameter", "casing_diameter")}
        twin = _TWINS[round(1000 * diameters["outer_diameter"], 1)] if is_twin else {}
        pipes.append({key: route.written()[key] for key in ("from", "to", "length")} | diameters | twin)
    # The thesis knows only the three consumers, and not the large flow that leaves at the first branch.
    consumers = [each for each in as_built.consumers if each.name in PONGAU_POINTS or variant.network == AS_BUILT]
    insulation = {"insulation_conductivity": variant.conductivity}
    network = as_built.replace({"pipe": insulation, "pipes": pipes, "consumers": consumers})
    network = network.replace(_CHANGES[variant.model])
    if not is_twin:
        return network
    is_flowing = variant.model == TWIN_FLOWING
    returned = variant.return_temperature if is_flowing else standing_return_temperature(network, week)
    return network.replace({"consumer.return_temperature": returned})


def standing_return_temperature(network: gx.District, week: PongauWeek) -> float:
    """Return the temperature in °C at which the return of a twin pipe neither gains nor loses heat in the mean week.

    A return without flow settles at this temperature. In ghxlab the return always carries the flow of the supply, so
    water of this temperature stands in for it.
    """
    consumers = [{"node": point, "mass_flow": week.flows[point].mean()} for point in PONGAU_POINTS]
    outdoor, supply = week.temperatures[["outdoor", "1"]].mean()
    mean_week = network.replace(
        {
            "simulation": {"duration": 900, "step": 900},
            "source.supply_temperature": supply,
            "surroundings.temperature": outdoor,
            "consumers": consumers,
        }
    )
    # The return's warming on its way to the source is linear in its temperature, so two trials find where it is zero.
    low, high = 10.0, 30.0
    at_low, at_high = (
        gx.simulate(mean_week.replace({"consumer.return_temperature": trial})).return_temperature[0].item() - trial
        for trial in (low, high)
    )
    return float(low + (high - low) * at_low / (at_low - at_high))
