"""The Wehrli plant, and the inputs of the spreadsheet EWSDruck that a reader may change."""

import ghxlab as gx
from ghxlab.model.schema import units
from ghxlab.studies.reproduction.case import Case
from ghxlab.studies.reproduction.parameters import Number, Options

RATED_FLOW = 2700  # kg/h; the flow of the worked example in the spreadsheet
SECONDS_IN_AN_HOUR = 3600
FLUIDS = ("EWSDruck water", "Antifrogen N 25", "Antifrogen N 33", "Antifrogen L 25", "Antifrogen L 33")

FLUID = Options(
    "fluid",
    "fluid",
    FLUIDS[0],
    FLUIDS,
    "Antifrogen N is ethylene glycol and Antifrogen L is propylene glycol, each at 25 or 33 %.",
)
TEMPERATURE = Number("temperature", "mean fluid temperature", 4, 0, 10, 0.5, units.TEMPERATURE, "degC")
FLOW = Number("flow", "total flow", RATED_FLOW, 1000, 5000, 50, units.MASS_FLOW, "kg/h")
ROUGHNESS = Number(
    "roughness",
    "pipe roughness",
    0,
    0,
    0.5,
    0.001,
    units.DIAMETER,
    "mm",
    "Above 0, the Colebrook equation is used, which starts slightly below Petukhov's law for smooth pipes.",
)
FRICTION = Options("friction", "friction law for a roughness of 0", "petukhov", ("petukhov", "blasius"))
BENDS = Number("bends", "bends in each U-tube circuit", 0, 0, 40, 1, help="Each bend has a loss coefficient of 2.")
CONNECTING_LENGTH = Number("connecting_length", "length of the connecting pipes", 20, 5, 60, 1, units.LENGTH, "m")
DEPTH = Number("depth", "borehole depth", 168, 100, 250, 1, units.LENGTH, "m")
PIPE_SIZE = Options(
    "pipe_size",
    "U-tube pipe",
    "32 x 3.0",
    ("25 x 2.3", "32 x 3.0", "40 x 3.7"),
    "These are the outer diameter and the wall thickness in mm.",
)
CONDUCTIVITY = Number("conductivity", "conductivity of the ground", 2.5, 1, 4, 0.1, units.CONDUCTIVITY, "W/(m K)")
PEAK_DURATION = Number("peak_duration", "time at full load", 5, 2, 20, 1, units.DURATION, "d")

_KEYS = {
    FLUID: "fluid",
    TEMPERATURE: "operation.temperature",
    FLOW: "operation.mass_flow",
    ROUGHNESS: "hydraulics.roughness",
    FRICTION: "hydraulics.friction",
    BENDS: "borehole.bends",
    CONNECTING_LENGTH: "borehole.lead_length",
    DEPTH: "borehole.depth",
    PIPE_SIZE: "borehole.pipe_size",
    CONDUCTIVITY: "ground.conductivity",
    PEAK_DURATION: "operation.peak_duration",
}


def plant_of(case: Case, parameters: tuple[Number | Options, ...]) -> gx.Plant:
    """Return the Wehrli plant with the case's values of these parameters."""
    changes = {_KEYS[parameter]: case[parameter.name] for parameter in parameters}
    if BENDS in parameters:
        changes["borehole.bends"] = round(case["bends"])
    if changes.get("hydraulics.roughness", 0) > 0:
        changes["hydraulics.friction"] = "colebrook"  # the spreadsheet's two laws hold only for smooth pipes
    plant: gx.Plant = gx.example("wehrli")
    return plant.replace(changes)
