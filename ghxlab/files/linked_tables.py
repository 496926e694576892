"""This module reads the tables that a project file refers to, as in `loads = { file = "loads.csv" }`."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from typing import Any

from ghxlab.errors import InputError, error_prefix, quoted
from ghxlab.files.land_file import parse_land
from ghxlab.files.maps.network_file import check_file_count, is_map_file, with_map
from ghxlab.files.maps.options import MapOptions
from ghxlab.files.tables.entries import KINDS, parse_entries
from ghxlab.files.tables.loads.hourly_series import parse_flows, parse_weather
from ghxlab.files.tables.loads.loads import parse_heat_flow, parse_loads
from ghxlab.files.tables.logger.columns import LoggerOptions
from ghxlab.files.tables.logger.readings import logger_table, read_readings
from ghxlab.files.tables.options import LoadOptions, SeriesOptions
from ghxlab.files.tables.times.timed_series import TimedOptions, TimedTables
from ghxlab.model.district.district import District
from ghxlab.model.district.signals import Varying
from ghxlab.model.plant.borehole import Borehole
from ghxlab.model.plant.loads import KEYS_BESIDE_A_TABLE
from ghxlab.model.plant.measured_response import ResponseTest
from ghxlab.model.plant.plant import Plant
from ghxlab.model.schema import units
from ghxlab.model.schema.fields import Name
from ghxlab.model.schema.section import Section, slots

_FLOW_SERIES = {"mass_flow_series": units.MASS_FLOW, "volume_flow_series": units.VOLUME_FLOW}
_HEAT_SERIES = {"hot_water": "load", "regeneration": "heat"}  # each section's key of an hourly heat flow


class _EntryOptions(Section):
    sheet: Name | None = None


def with_tables(
    data: dict[str, Any], model: type[Section], read_table: Callable[[str], bytes], read_plant: Callable[[str], Plant]
) -> dict[str, Any]:
    """Replace each reference to a file in a project's `data` with the values in that file, and return the data.

    `model` is `Plant` or `District`. `read_table` returns the content of a file for its name, and `read_plant` the
    plant in a project file. The data have not been checked yet, so anything of an unexpected type is left for the
    model to refuse.
    """
    read_table = cache(read_table)

    def resolve(owner: Any, key: str, dotted_key: str, parse: Callable[[bytes, dict[str, Any]], Any]) -> None:
        """If `owner[key]` refers to a file, replace it with what `parse` makes of the file and the other options."""
        if not isinstance(owner, dict) or not isinstance(owner.get(key), dict) or "file" not in owner[key]:
            return
        options = dict(owner[key])
        name = options.pop("file")
        with error_prefix(f"{dotted_key}.file = {quoted(name)}: "):
            owner[key] = parse(read_table(_file_name(name)), options)

    def resolve_loads(owners: dict[str, Any]) -> None:
        """Read the `loads` of each owner. The keys of `owners` are the dotted keys of these loads."""
        sources = {dotted_key: owner.get("loads") for dotted_key, owner in owners.items() if isinstance(owner, dict)}
        from_files = [source for source in sources.values() if isinstance(source, dict) and "file" in source]
        for dotted_key, source in sources.items():
            if isinstance(source, dict) and "file" in source:
                named_by_others = _columns_named_by_others(source, from_files)
                resolve(owners[dotted_key], "loads", dotted_key, partial(_read_loads, named_by_others))
                if "hot_water" in source:
                    _move_hot_water(data, dotted_key)

    def resolve_borefield(source: Any, dotted_key: str) -> None:
        """Read a source's borefield from its own project file, or else the tables that it refers to."""
        if not isinstance(source, dict) or not isinstance(borefield := source.get("borefield"), dict):
            return
        if "file" not in borefield:
            with error_prefix(f"{dotted_key}: "):
                with_tables(borefield, Plant, read_table, read_plant)
            return
        with error_prefix(f"{dotted_key}.file = {quoted(borefield['file'])}: "):
            if others := sorted(borefield.keys() - {"file"}):
                raise InputError(f"the file holds the whole borefield, so move {quoted(others[0])} into it.")
            source["borefield"] = read_plant(_file_name(borefield["file"]))

    maps, map_options = _take_maps(data, read_table) if model is District else ({}, {})
    for kind, table_kind in KINDS.items():
        if table_kind.model is model:
            resolve(data, table_kind.key, table_kind.key, partial(_read_entries, kind))

    if model is District:
        tables = TimedTables()
        for key, slot in slots(District).items():
            entries = data[key] if isinstance(data.get(key), list) else [data.get(key)]
            for number, entry in enumerate(entries):
                entry_key = f"{key}.{number}" if slot.is_list else key
                for name, inner in slots(slot.section or Section).items():
                    if isinstance(inner.reader, Varying):
                        parse = partial(_read_timed_series, tables, inner.reader.kind)
                        resolve(entry, name, f"{entry_key}.{name}", parse)
                if key in ("source", "sources"):
                    resolve_borefield(entry, f"{entry_key}.borefield")
        resolve_loads({"consumer.loads": data.get("consumer")} | _owners_of_loads(data, "consumers"))
        if not maps:
            return data
        with error_prefix("pipes: "):
            options = MapOptions.from_data(map_options, from_file=True)
        return with_map(data, maps, options)

    for key, flow_kind in _FLOW_SERIES.items():
        resolve(data.get("operation"), key, f"operation.{key}", partial(_read_flows, flow_kind))
    resolve(data, "land", "land", partial(_read_land, data.get("boreholes")))
    resolve(data, "response_test", "response_test", _read_response_test)
    resolve(data, "weather", "weather", _read_weather)
    for name, key in _HEAT_SERIES.items():
        if isinstance(section := data.get(name), dict):
            _keep_out_of_the_loads(section, key, data.get("loads"))
            resolve(section, key, f"{name}.{key}", partial(_read_heat_flow, section))
    resolve_loads({"loads": data} | _owners_of_loads(data, "heat_pumps"))
    return data


def _take_maps(data: dict[str, Any], read_table: Callable[[str], bytes]) -> tuple[dict[str, bytes], dict[str, Any]]:
    """Remove the references to GeoJSON files from a district's data. Return these files by name, and the options."""
    contents: dict[str, bytes] = {}
    options: dict[str, Any] = {}
    for key in ("pipes", "consumers", "sources"):
        given = data[key].get("file") if isinstance(data.get(key), dict) else None
        names = given if isinstance(given, list) else [given]
        if not any(map(is_map_file, names)):
            continue
        if key != "pipes" and (not contents or data[key].keys() != {"file"}):
            raise InputError(f"{key}.file: a map's points need its lines. Name these, and any options, in [pipes].")
        options |= {option: value for option, value in data.pop(key).items() if option != "file"}
        check_file_count(len(names))
        for name in names:
            with error_prefix(f"{key}.file = {quoted(name)}: "):
                contents[_file_name(name)] = read_table(_file_name(name))
    return contents, options


def _file_name(name: Any) -> str:
    if not isinstance(name, str):
        raise InputError("the value must be the name of a file, in quotes.")
    return name


def _owners_of_loads(data: dict[str, Any], key: str) -> dict[str, Any]:
    """Return the entries of a list by the dotted keys of their loads."""
    entries = data[key] if isinstance(data.get(key), list) else []
    return {f"{key}.{number}.loads": entry for number, entry in enumerate(entries)}


def _read_entries(kind: str, content: bytes, options: dict[str, Any]) -> list[Section]:
    entries = parse_entries(content, kind, _EntryOptions.from_data(options).sheet)
    section = slots(KINDS[kind].model)[KINDS[kind].key].section or Section
    return [section.from_data(entry) for entry in entries]


def _read_land(boreholes: Any, content: bytes, options: dict[str, Any]) -> Section:
    position = None
    with suppress(InputError):  # the plant refuses a wrong borehole with a better message
        first = Borehole.from_data(boreholes[0] if isinstance(boreholes, list) and boreholes else {})
        position = None if first.x is None or first.y is None else (first.x, first.y)
    return parse_land(content, options, position, from_file=True)


def _read_timed_series(
    tables: TimedTables, kind: units.Kind, content: bytes, options: dict[str, Any]
) -> dict[str, Any]:
    return tables.series(content, TimedOptions.from_data(options, from_file=True), kind)


def _read_flows(kind: units.Kind, content: bytes, options: dict[str, Any]) -> dict[str, Any]:
    return {"unit": kind.unit, "values": parse_flows(content, SeriesOptions.from_data(options, from_file=True), kind)}


def _read_heat_flow(section: dict[str, Any], content: bytes, options: dict[str, Any]) -> dict[str, Any]:
    heat = parse_heat_flow(content, SeriesOptions.from_data(options, from_file=True))
    if heat.attrs["note"]:
        section["note"] = f"{section.get('note', '')} {heat.attrs['note']}".strip()
    return {"unit": "W", "values": heat.to_numpy()}


def _keep_out_of_the_loads(section: dict[str, Any], key: str, loads: Any) -> None:
    """Tell `loads` of the columns that a section takes from the same table, so that they do not count twice."""
    source = section.get(key)
    if not (isinstance(source, dict) and isinstance(loads, dict) and {"file", "column"} <= source.keys()):
        return
    if any(source.get(option) != loads.get(option) for option in ("file", "sheet")):
        return
    if (
        key == "load"
        and "hot_water" not in loads
        and all(loads.get(k) == v for k, v in source.items() if k != "column")
    ):
        loads["hot_water"] = section.pop(key)["column"]  # so that the reader also asks about a total that includes it
    else:
        both = loads.get("ignore", []), source["column"]
        loads["ignore"] = [name for names in both for name in (names if isinstance(names, list) else [names])]


def _move_hot_water(data: dict[str, Any], dotted_key: str) -> None:
    """Move the hot water that was read together with the loads to its own section."""
    if dotted_key.startswith("consumer"):
        raise InputError(f"{dotted_key}.hot_water: a consumer has no separate hot water. List it under heating.")
    if dotted_key != "loads":
        raise InputError(f"{dotted_key}.hot_water: the heat pumps of a building loop have no hot water of their own.")
    section = data.setdefault("hot_water", {})
    if not isinstance(section, dict) or section.keys() & {"load", "yearly_energy"}:
        raise InputError("give loads.hot_water, hot_water.load or hot_water.yearly_energy, but only one of them.")
    section["load"] = data["loads"].pop("hot_water")


def _columns_named_by_others(source: Any, sources: list[Any]) -> list[str | int]:
    """Return the columns that the other `sources` of loads take from the same table as `source`.

    Several heat pumps may share one table. The reader must not ask one of them about the columns of the others.
    """
    names: list[Any] = []
    for other in sources:
        if other is source or not isinstance(other, dict) or not isinstance(source, dict):
            continue
        if all(other.get(key) == source.get(key) for key in ("file", "sheet")):
            for chosen in (other.get(key) for key in ("heating", "cooling", "signed")):
                names += chosen if isinstance(chosen, list) else [chosen]
    return [name for name in names if isinstance(name, str | int)]


def _read_loads(named_by_others: list[str | int], content: bytes, options: dict[str, Any]) -> dict[str, Any]:
    kept = {key: options.pop(key, None) for key in KEYS_BESIDE_A_TABLE}
    note = options.pop("note", "")
    loads = parse_loads(content, LoadOptions.from_data(options, from_file=True), named_by_others)
    series = {str(name): {"unit": "W", "values": column.to_numpy()} for name, column in loads.items()}
    return series | kept | {"note": f"{note} {loads.attrs['note']}".strip() or None}


def _read_response_test(content: bytes, keys: dict[str, Any]) -> dict[str, Any]:
    options = LoggerOptions.from_data({key: keys.pop(key, None) for key in slots(LoggerOptions)}, from_file=True)
    read = read_readings(logger_table(content, options), options, ResponseTest.from_data(keys, from_file=True))
    return keys | read | {"note": f"{keys.get('note', '')} {read['note']}"}


def _read_weather(content: bytes, options: dict[str, Any]) -> dict[str, Any]:
    weather = parse_weather(content, SeriesOptions.from_data(options, from_file=True))
    return {"temperature": {"unit": "degC", "values": weather.to_numpy()}, "note": weather.attrs["note"] or None}
