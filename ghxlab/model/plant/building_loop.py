"""Several heat pumps in one building, and the loop of pipes that connects them."""

from typing import Annotated

from ghxlab.model.plant.borehole import Coordinate
from ghxlab.model.plant.building import Building
from ghxlab.model.plant.loads import Loads
from ghxlab.model.schema import units
from ghxlab.model.schema.fields import Choice, Cv, Length, Name, Quantity, Switch
from ghxlab.model.schema.section import Section
from ghxlab.physics.pumps.circulators import CLASS_RANGES

ONE_PIPE, DIRECT, REVERSE = LAYOUTS = ("one pipe", "direct return", "reverse return")
NETWORK, GRADIENT = FIELD_LOSSES = ("network", "gradient")


class HeatPumpUnit(Section):
    """One entry of `[[heat_pumps]]`: a heat pump in the building loop.

    It serves its own `loads` or its own `building`. With neither, it takes a share of the plant's, by its size.

    Attributes
    ----------
    name
        The heat pump's name. The default is HP1, HP2 and so on.
    x, y
        The position relative to the plant room, in m.
    size
        The factor by which this unit is larger than the plant's `[heat_pump]`.
    loads
        The hourly loads that this unit alone serves.
    building
        The building zone that this unit alone serves.
    """

    alternatives = (("loads", "building"),)

    name: Name | None = None
    x: Coordinate
    y: Coordinate
    size: Annotated[float, Quantity(units.NUMBER, 0.01, 1000)] = 1.0
    loads: Loads | None = None
    building: Building | None = None


class BuildingLoop(Section):
    """The section `[building_loop]`: the pipes, valves and flow control between the heat pumps.

    The flow and the flow coefficients Cv are those of a unit of size 1. Cv is the flow in gpm at a pressure drop of
    1 psi. Its defaults are those of Gagné-Boisvert (2017) for a heat pump of 3 tons at 9 gpm.

    Attributes
    ----------
    layout
        "one pipe", "direct return" or "reverse return".
    unit_flow
        The flow through one heat pump, in m³/s.
    pressure_gradient
        The pressure drop per metre of each pipe at its design flow, in Pa/m.
    minimum_flow
        The main pump's minimum flow, as a fraction of the design flow.
    control_band
        In a one-pipe loop, the flow rises to the design flow as the fluid comes within this temperature
        difference of a limit in `[limits]`, in K.
    field_loss
        How the borefield's pressure drop is found: "network" computes it from the field's pipes, and "gradient"
        takes `pressure_gradient` times twice the depth.
    distance_to_field
        The one-way length of the pipes from the building to the borefield, in m.
    circulator_class
        The efficiency class of each heat pump's circulator in a one-pipe loop.
    part_load_losses
        Whether to include the efficiency that a heat pump loses by cycling within a time step.
    drive_losses
        Whether to include the losses of the main pump's motor and drive at low speed.
    hose_cv
        The Cv of a unit's hoses.
    control_valve_cv
        The Cv of its control valve, in direct and reverse return.
    ball_valve_cv
        The Cv of each of its ball valves.
    check_valve_cv
        The Cv of its check valve, in a one-pipe loop.
    balancing_valve_cv
        The Cv of its balancing valve, in direct return.
    """

    layout: Annotated[str, Choice(LAYOUTS, {"direct": DIRECT, "reverse": REVERSE, "1pipe": ONE_PIPE})] = REVERSE
    unit_flow: Annotated[float, Quantity(units.VOLUME_FLOW, 1e-6, 1)] | None = None
    pressure_gradient: Annotated[float, Quantity(units.PRESSURE_GRADIENT, 0, 1e4)] = 196.0
    minimum_flow: Annotated[float, Quantity(units.SHARE, 0.01, 1)] = 0.3
    control_band: Annotated[float, Quantity(units.TEMPERATURE_DIFFERENCE, 0.1, 50)] = 6.0
    field_loss: Annotated[str, Choice(FIELD_LOSSES)] = NETWORK
    distance_to_field: Length = 0.0
    circulator_class: Annotated[str, Choice(CLASS_RANGES)] = "high"
    part_load_losses: Switch = True
    drive_losses: Switch = True
    hose_cv: Cv = 8.0
    control_valve_cv: Cv = 25.0
    ball_valve_cv: Cv = 23.5
    check_valve_cv: Cv = 21.0
    balancing_valve_cv: Cv = 5.2
