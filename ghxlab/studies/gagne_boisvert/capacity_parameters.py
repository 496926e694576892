"""What a reader may change in the figures of chapter 5 of Gagné-Boisvert (2017), and the plant that results."""

import ghxlab as gx
from ghxlab.model.schema import units
from ghxlab.studies.gagne_boisvert.capacity_cases import SINGLE_BOREHOLES
from ghxlab.studies.reproduction.case import Case
from ghxlab.studies.reproduction.parameters import Number, Options, Parameter

FLUID = Options(
    "fluid",
    "Fluid",
    "propylene glycol 20 %",
    (
        "propylene glycol 12 %",
        "propylene glycol 20 %",
        "propylene glycol 30 %",
        "ethylene glycol 25 %",
        "ethanol 20 %",
        "methanol 15 %",
    ),
    "The assumed fluid has the thesis's specific heat capacity. Each other fluid has its own.",
)
FLOW = Number("flow", "Flow", 9, 3, 12, 0.5, units.VOLUME_FLOW, "gpm", "9 gpm is 0.57 l/s.")
TEMPERATURE = Number("temperature", "Ground temperature", 10, 6, 14, 0.5, units.TEMPERATURE, "degC")
GROUT = Number(
    "grout_heat_capacity", "Heat capacity of the grout", 3, 1, 4.5, 0.25, units.VOLUMETRIC_HEAT_CAPACITY, "MJ/(m3 K)"
)
DEPTH = Number("depth", "Borehole depth", 180, 100, 300, 10, units.LENGTH, "m")
DEAD_BAND = Number(
    "dead_band",
    "Dead band of the thermostat",
    1,
    0.5,
    3,
    0.25,
    units.TEMPERATURE_DIFFERENCE,
    "K",
    "A wider dead band gives longer cycles. Below 1 K, the time step is 3 min instead of 6 min.",
)
MEAN_OUTDOOR = Number(
    "mean_outdoor_temperature",
    "Annual mean outdoor temperature",
    6.8,
    2.8,
    14.8,
    0.5,
    units.TEMPERATURE,
    "degC",
    "The coldest hour stays at −27 °C, so the peak load does not change.",
)
COVERAGE = Number(
    "coverage", "Coverage", 50, 50, 150, 5, units.SHARE, "%", "The heat pump's capacity divided by the peak load."
)
BOREHOLE = Options(
    "borehole",
    "Borehole",
    "B",
    SINGLE_BOREHOLES,
    "A is narrower than B and has more conductive grout and ground. B′ has wider pipes.",
)

# The key of the plant that each parameter sets. The functions of the figures apply the other parameters.
_KEYS: dict[Parameter, str] = {
    FLUID: "fluid",
    FLOW: "operation.volume_flow",
    TEMPERATURE: "ground.surface_temperature",
    GROUT: "borehole.grout_volumetric_heat_capacity",
    DEPTH: "borehole.depth",
    DEAD_BAND: "building.dead_band",
    MEAN_OUTDOOR: "weather.mean",
}


def changed(plant: gx.Plant, case: Case, parameters: tuple[Parameter, ...]) -> gx.Plant:
    """Return the plant with the reader's changes. Without any, it equals the validation's plant and shares its runs."""
    moved = [each for each in parameters if each in _KEYS and case.is_changed(each.name)]
    changes = {_KEYS[each]: case[each.name] for each in moved}
    if DEAD_BAND in moved and case["dead_band"] < DEAD_BAND.default:
        changes["simulation.step"] = "3 min"  # a step must not carry the room across the whole dead band
    return plant.replace(changes)
