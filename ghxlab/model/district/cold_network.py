"""The rules for the keys of a cold network, whose consumers are heat pumps and whose sources are borefields."""

from collections.abc import Iterator, Mapping
from typing import Any

from ghxlab.errors import InputError
from ghxlab.model.district.consumers import Consumer
from ghxlab.model.district.district import District, consumer_names, source_key, sources_of
from ghxlab.model.district.sources import ListedSource
from ghxlab.model.plant.added_loads import ADDED_LOADS
from ghxlab.model.plant.loads import GROUND
from ghxlab.model.plant.plant import Plant
from ghxlab.model.schema.keys import value_at
from ghxlab.model.schema.section import Section

_OWN_CIRCULATOR = "each consumer's circulator sets its flow from delta_t or mass_flow"
# The keys that a cold network does not use, each with the reason.
_REFUSED_OF_CONSUMERS = {
    "return_temperature": _OWN_CIRCULATOR,
    "temperature_rise": "delta_t holds for both heating and cooling",
    "bypass_flow": _OWN_CIRCULATOR,
    "maximum_flow": _OWN_CIRCULATOR,
}
_LOAD_KEYS = ("loads", "load", "cooling_load", "share")
_ONLY_OF_HEAT_PUMPS = ("loads", "load_factor", "pump_efficiency")
# The network's consumers take the place of these parts of a plant.
_UNUSED_OF_BOREFIELDS = (
    "loads", *ADDED_LOADS, "weather", "building", "heat_pump", "heat_pumps", "building_loop", "operation", "pump",
)  # fmt: skip
_UNUSED_TIMES = ("years", "warm_up_years", "step")


def is_cold_network(district: District) -> bool:
    """Tell whether a source of the network has a borefield, or a consumer has a heat pump."""
    has_borefield = any(source.borefield is not None for source in sources_of(district))
    return has_borefield or any(each.heat_pump is not None for each in (district.consumer, *district.consumers))


def borefields_of(district: District) -> list[Plant | None]:
    """Return the borefield of each source or None, in the order of `sources_of`, with the network's fluid in it."""
    fluid = {"fluid": district.fluid}
    return [None if each.borefield is None else each.borefield.replace(fluid) for each in sources_of(district)]


def unused_borefield_keys(district: District) -> list[str]:
    """Return the dotted keys that the borefields bring along from a plant, and that a network does not use."""
    keys = []
    for number, source in enumerate(sources_of(district)):
        if (plant := source.borefield) is not None:
            unused = [key for key in _UNUSED_OF_BOREFIELDS if _has_values(value_at(plant, key))]
            unused += [f"simulation.{key}" for key in _UNUSED_TIMES if key in plant.simulation.given()]
            keys += [f"{source_key(district, number)}.borefield.{key}" for key in unused]
    return keys


def check_cold_network(district: District) -> None:
    """Raise `InputError` if a cold network has a key that it cannot use, or a consumer lacks one that it needs."""
    for number, source in enumerate(sources_of(district)):
        _check_source(source_key(district, number), source)
    for key, section in _consumer_sections(district):
        _refuse(key, section, _REFUSED_OF_CONSUMERS)
    for name, consumer in zip(consumer_names(district), district.consumers, strict=True):
        _check_consumer(f"consumers.{name}", consumer, district)


def check_no_cold_keys(district: District) -> None:
    """Raise `InputError` if a heating or cooling network has a key that only a cold network uses."""
    only_cold = "is only for a cold network, which has a source with a borefield and consumers with a heat_pump."
    if district.simulation.years is not None:
        raise InputError(f"simulation.years {only_cold} Give simulation.duration instead.")
    for key, section in _consumer_sections(district):
        for name in _ONLY_OF_HEAT_PUMPS:
            if getattr(section, name) is not None:
                raise InputError(f"{key}.{name} {only_cold} Remove it.")


def _has_values(value: Any) -> bool:
    return bool(value.given() if isinstance(value, Section) else value)


def _consumer_sections(district: District) -> Iterator[tuple[str, Section]]:
    """Yield the shared section and each consumer, with their dotted keys."""
    yield "consumer", district.consumer
    for name, consumer in zip(consumer_names(district), district.consumers, strict=True):
        yield f"consumers.{name}", consumer


def _refuse(key: str, section: Section, reasons: Mapping[str, str]) -> None:
    given = section.given()
    if name := next((name for name in reasons if given.get(name, ()) != ()), None):
        raise InputError(f"{key}.{name} is not used in a cold network, where {reasons[name]}. Remove it.")


def _check_source(key: str, source: ListedSource) -> None:
    if source.borefield is None and source.supply_temperature is None and not source.supply_curve:
        raise InputError(
            f"{key}.borefield is missing. In a cold network, each source is a borefield or has a supply_temperature."
        )
    reasons = {}
    if source.borefield is not None:
        reasons["outdoor_temperature"] = "the temperature follows from the borefield"
    if source.mass_flow is None:
        reasons["pump_efficiency"] = "the consumers' circulators move the fluid, with consumer.pump_efficiency"
    _refuse(key, source, reasons)


def _check_consumer(key: str, consumer: Consumer, district: District) -> None:
    values = consumer.with_defaults(district.consumer)
    if not values.keys() & _LOAD_KEYS:
        raise InputError(
            f"{key}.loads is missing. In a cold network, each consumer needs loads, a load or a cooling_load. "
            "A fixed mass_flow goes together with loads."
        )
    if values.keys() >= {"delta_t", "mass_flow"}:
        raise InputError(f"{key}: in a cold network, give delta_t or mass_flow, not both.")
    if "heat_pump" not in values and ("loads" not in values or values["loads"].side != GROUND):
        raise InputError(
            f"{key}.heat_pump is missing. Give the consumer or the section [consumer] a heat pump with its cop, "
            "or give loads of the ground side."
        )
