"""Several heat pumps in a building, and the pipes that join them."""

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


class Unit(Section):
    """`size` times the plant's `heat_pump`. It serves its own loads or room, or else its share of the plant's."""

    alternatives = (("loads", "building"),)

    name: Name | None = None
    x: Coordinate
    y: Coordinate
    size: Annotated[float, Quantity(units.NUMBER, 0.01, 1000)] = 1.0
    loads: Loads | None = None
    building: Building | None = None


class BuildingLoop(Section):
    """Flows and Cv are those of a unit of size 1. The default Cv are Gagné-Boisvert's, for 3 tons at 9 gpm."""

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
