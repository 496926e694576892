"""The sources of a heat network, and which of them holds the pressure."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any, ClassVar

from pydantic import Field

from ghxlab.errors import InputError, quoted
from ghxlab.model.district.shared_fields import Height, SectionWithSeries, VaryingSourceLoad, VaryingTemperature
from ghxlab.model.district.signals import Signal, Varying
from ghxlab.model.pipes.tree import check_unique, quoted_names
from ghxlab.model.plant.piping import ROOT
from ghxlab.model.plant.plant import Plant
from ghxlab.model.schema import units
from ghxlab.model.schema.fields import (
    Name,
    Quantity,
    Temperature,
)
from ghxlab.model.schema.section import Section
from ghxlab.size_limits import MAX_SUPPLY_CURVE_ROWS


class SupplyCurvePoint(Section):
    """One point of the heating curve, by which the supply temperature follows the weather.

    Attributes
    ----------
    outdoor_temperature
        The outdoor temperature, in °C.
    supply_temperature
        The supply temperature at that outdoor temperature, in °C.
    """

    outdoor_temperature: Temperature
    supply_temperature: Temperature


class Source(SectionWithSeries):
    """The section `[source]`: the plant that heats the water and pumps it through the network.

    Attributes
    ----------
    node
        The node at which the source is connected.
    supply_temperature
        The supply temperature, in °C; a constant or a series.
    supply_curve
        The points of a heating curve, instead of `supply_temperature`.
    outdoor_temperature
        The outdoor temperature for that curve, in °C; a constant or a series.
    load
        The heat load that is divided among the consumers with a `share`, in W; a constant or a series. In a
        cooling network, it is the cooling load.
    height
        The elevation of the source, in m.
    return_pressure
        The gauge pressure that is held in the return pipe at the source, in Pa. If it is given, the pressures in
        the network are checked, for example against boiling.
    pump_efficiency
        The hydraulic power of the pump divided by its electric power.
    borefield
        In a cold network, the plant whose ground, boreholes, pipes and limits are this source.
    """

    alternatives: ClassVar[tuple[tuple[str, ...], ...]] = (("supply_temperature", "supply_curve", "borefield"),)

    node: Name = ROOT
    supply_temperature: VaryingTemperature | None = None
    supply_curve: tuple[SupplyCurvePoint, ...] = Field((), max_length=MAX_SUPPLY_CURVE_ROWS)
    outdoor_temperature: VaryingTemperature | None = None
    load: VaryingSourceLoad | None = None
    height: Height = 0.0
    return_pressure: Annotated[float, Quantity(units.LARGE_PRESSURE, 0, 1e7)] | None = None
    pump_efficiency: Annotated[float, Quantity(units.SHARE, 0.01, 1)] | None = None
    borefield: Plant | None = None

    @classmethod
    def expanded(cls, shorthand: Any) -> Any:
        """Refuse a borefield that is given by the name of a file, which only a project file can do."""
        borefield = shorthand.get("borefield") if isinstance(shorthand, Mapping) else None
        if isinstance(borefield, str) or (isinstance(borefield, Mapping) and "file" in borefield):
            raise InputError(
                'in a project file, write borefield = { file = "field.toml" }. In Python, give the plant itself, '
                'as in gx.load("field.toml").'
            )
        return super().expanded(shorthand)


class ListedSource(Source):
    """One entry of `[[sources]]`. It has all keys of `Source`, and these in addition.

    One source holds the pressure. Each other one feeds its `mass_flow`, or the flow that delivers its `load`.

    Attributes
    ----------
    name
        The source's name. The default is S1, S2 and so on, by its place in the list.
    mass_flow
        The flow that the source feeds, in kg/s, instead of `load`; a constant or a series.
    """

    alternatives = (*Source.alternatives, ("load", "mass_flow"))

    name: Name | None = None
    mass_flow: Annotated[float | Signal, Varying(units.MASS_FLOW, 0, 2e4)] | None = None


def in_working_order(sources: Sequence[ListedSource], *, has_shares: bool) -> list[ListedSource]:
    """Return the sources, each with its name, and with the one that holds the pressure first.

    `has_shares` says whether any consumer has a `share`. The load that they share belongs to that first source.
    """
    named = [each.model_copy(update={"name": each.name or f"S{number + 1}"}) for number, each in enumerate(sources)]
    check_unique((str(each.name) for each in named), "sources")
    holder = _pressure_holder(named, has_shares)
    others = [each for each in named if each is not holder]
    for other in others:
        if other.return_pressure is not None:
            raise InputError(
                f"sources.{other.name}.return_pressure is given, but the source {quoted(holder.name)} holds the "
                "pressure. Give the return_pressure there."
            )
    return [holder, *others]


def _pressure_holder(sources: Sequence[ListedSource], has_shares: bool) -> ListedSource:
    """Return the source that holds the pressure, and so feeds whatever the others do not."""
    free = [each for each in sources if each.mass_flow is None and each.load is None]
    if free and all(each.borefield is not None for each in free):  # borefields share the flow by their resistances
        return next((each for each in free if each.return_pressure is not None), free[0])
    free = [each for each in free if each.borefield is None]
    if len(free) > 1:
        raise InputError(
            f"sources: {quoted_names([str(each.name) for each in free])} have neither a mass_flow nor a load, but only "
            "one source can hold the pressure. Give each of the others a mass_flow or a load."
        )
    if free:
        return free[0]
    with_load = [each for each in sources if each.load is not None]
    if with_load and (has_shares or len(sources) == 1):
        return next((each for each in with_load if each.return_pressure is not None), with_load[0])
    raise InputError(
        "sources: every source has a mass_flow or a load, so none is left to hold the pressure and to feed the rest of "
        "the demand. Remove that value from one source."
    )
