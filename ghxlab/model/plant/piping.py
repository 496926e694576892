"""The main pipes between the plant room and the boreholes, and the components in the plant room."""

from typing import Annotated

from ghxlab.errors import InputError
from ghxlab.model.pipes.tree import Route
from ghxlab.model.schema import units
from ghxlab.model.schema.fields import Cv, Diameter, Name, Pressure, Quantity, Switch, Zeta
from ghxlab.model.schema.section import Section

ROOT = "plant"  # the node at which the main pipes start


class Pipe(Route):
    """One entry of `[[pipes]]`: a supply pipe and a return pipe along the same route.

    It has all keys of `Route`, and these in addition.

    Attributes
    ----------
    inner_diameter
        The inner diameter, in m.
    zeta
        The loss coefficient ζ of the fittings, as the sum for supply and return.
    reverse_return
        Whether the pipe is part of a reverse-return (Tichelmann) header.
    return_inner_diameter
        The inner diameter of the return pipe, in m, if it differs. On the first pipe of a reverse-return header,
        it also applies to the pipe that leads back from the far end.
    """

    inner_diameter: Diameter
    zeta: Zeta = 0.0
    reverse_return: Switch = False
    return_inner_diameter: Diameter | None = None


class Component(Section):
    """One entry of `[[components]]`: a part through which the whole flow passes, such as a filter or a flow meter.

    Give its pressure drop at one flow, or a flow coefficient. The pressure drop rises with the square of the flow.

    Attributes
    ----------
    name
        The component's name.
    pressure_drop
        The pressure drop at `mass_flow` or `volume_flow`, in Pa.
    kv
        The flow coefficient Kv: the flow of water in m³/h at a pressure drop of 1 bar.
    cv
        The flow coefficient Cv: the flow of water in gpm at a pressure drop of 1 psi.
    mass_flow
        The mass flow at which `pressure_drop` applies, in kg/s.
    volume_flow
        The volume flow at which `pressure_drop` applies, in m³/s.
    """

    alternatives = (("mass_flow", "volume_flow"), ("pressure_drop+mass_flow+volume_flow", "kv", "cv"))

    name: Name
    pressure_drop: Pressure | None = None
    kv: Annotated[float, Quantity(units.KV, 0.01, 1e6)] | None = None
    cv: Cv | None = None
    mass_flow: Annotated[float, Quantity(units.MASS_FLOW, 1e-4, 2e4)] | None = None
    volume_flow: Annotated[float, Quantity(units.VOLUME_FLOW, 1e-7, 20)] | None = None

    def check(self) -> None:
        if self.kv is not None or self.cv is not None:
            return
        if self.pressure_drop is None:
            raise InputError("give the pressure_drop at a flow, or a flow coefficient as kv or cv.")
        if self.mass_flow is None and self.volume_flow is None:
            raise InputError("give the mass_flow or volume_flow at which the pressure_drop applies.")
