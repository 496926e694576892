"""The parameters that several figures and tables of chapters 2, 4 and 6 share."""

from ghxlab.model.schema import units
from ghxlab.studies.reproduction.parameters import Number, Options

# The fluids of chapter 6. The percentages are by mass.
FLUIDS = (
    "water",
    "propylene glycol 15 %",
    "propylene glycol 30 %",
    "propylene glycol 40 %",
    "ethanol 15 %",
    "ethanol 30 %",
    "methanol 15 %",
    "methanol 30 %",
)
CLASSES = ("best", "high", "low")  # the efficiency classes of the circulators of 2016

FLOW_RATIO = Number(
    "flow_ratio", "flow, as a share of the nominal flow", 100, 75, 125, 5, units.SHARE, "%",
    "The nominal flow is that of the circulator's best efficiency.",
)  # fmt: skip
ROUGHNESS = Number(
    "roughness", "pipe roughness", 0.0015, 0, 0.3, 0.0015, units.DIAMETER, "mm",
    "The thesis gives no roughness. Smooth plastic pipe is assumed.",
)  # fmt: skip


def fluid(published: str) -> Options:
    """Return the choice of the fluid."""
    return Options("fluid", "fluid", published, FLUIDS, "The share of antifreeze is by mass.")


def temperature(published: float, minimum: float = 0) -> Number:
    """Return the slider for the fluid's temperature in °C."""
    return Number("temperature", "fluid temperature", published, minimum, 30, 0.5, units.TEMPERATURE, "degC")


def efficiency_class(published: str) -> Options:
    """Return the choice of the circulator's class."""
    help_text = "Best, high and low are circulators of 2016. COSTIC is the average of 2003."
    return Options("efficiency_class", "class of the circulator", published, (*CLASSES, "COSTIC"), help_text)


def hydraulic_power(published: float) -> Number:
    """Return the slider for the hydraulic power in W at which the efficiency curves are read."""
    help_text = "The key numbers are read from the curves at this power."
    return Number("hydraulic_power", "hydraulic power", published, 5, 300, 5, units.POWER, "W", help_text)
