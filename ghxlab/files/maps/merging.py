"""Completes the consumers and sources of a map with the values that a project file gives for them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ghxlab.errors import InputError, error_prefix, quoted, suggestion
from ghxlab.files.maps.options import Remarks, listed
from ghxlab.files.maps.topology import Topology
from ghxlab.model.district.consumers import Consumer
from ghxlab.model.district.insulated_pipe import InsulatedPipe
from ghxlab.model.district.sources import ListedSource
from ghxlab.model.schema.section import Section

_SECTIONS: dict[str, type[Section]] = {"pipes": InsulatedPipe, "consumers": Consumer, "sources": ListedSource}
_FEEDS = ("load", "mass_flow", "borefield")  # a source that has none of these holds the pressure

_Entry = dict[str, Any]  # as a project file has it


def source_names_in(project: Mapping[str, Any]) -> list[str]:
    """Return the names and the nodes of a project's `[[sources]]`. Points of these names are sources."""
    return [str(entry[key]) for entry in _entries(project, "sources") for key in ("name", "node") if key in entry]


def stated_source_node(project: Mapping[str, Any]) -> str | None:
    """Return the node at which a project puts the source that holds the pressure, if it does."""
    free = [entry for entry in _entries(project, "sources") if not entry.keys() & _FEEDS]
    source = project.get("source", free[0] if free else {})
    return str(source["node"]) if isinstance(source, Mapping) and "node" in source else None


@dataclass
class MapEntries:
    """The entries that a map gives, with what is added to them.

    Attributes
    ----------
    network
        The entries from the map.
    not_shown
        The series and the like that a file keeps beside its features, by the key of the list and the entry's name.
    project
        The keys of a project file. An entry there completes the entry of the same name.
    """

    network: Topology
    not_shown: Mapping[tuple[str, str], _Entry]
    project: Mapping[str, Any]
    remarks: Remarks

    def keys(self, *, is_holder_stated: bool) -> dict[str, Any]:
        """Return the pipes, the consumers, and the key `source` or `sources`."""
        consumers: list[Any] = [_checked("consumers", each) for each in self.network.consumers]
        if self.not_shown or "consumers" in self.project:
            consumers = self._merged("consumers", self.network.consumers)
        sources = self._merged("sources", self.network.sources)
        shared = self.project.get("consumer", {})
        has_shares = any(
            "share" in each for each in [*self.network.consumers, *consumers, shared] if isinstance(each, Mapping)
        )
        holder = sources[0] if is_holder_stated else _holder(sources, has_shares)
        if isinstance(own := self.project.get("source", {}), Mapping):
            merged = self.overridden("sources", holder, own)
            holder.clear()
            holder.update(merged)
        else:
            raise InputError("source: the value must be a table of keys and values.")
        self._settle_feeds(holder, sources, keeps_its_load=has_shares or "load" in own)
        keys = {"pipes": [_checked("pipes", pipe) for pipe in self.network.pipes], "consumers": consumers}
        if len(sources) == 1 and "sources" not in self.project:
            return keys | {"source": {key: value for key, value in holder.items() if key != "name"}}
        return keys | {"sources": [holder, *(each for each in sources if each is not holder)]}

    @staticmethod
    def overridden(key: str, entry: Mapping[str, Any], changes: Mapping[str, Any]) -> _Entry:
        """Return an entry of this list with changes, and without the values to which these are alternatives."""
        displaced = {other for name, value in changes.items() for other in _SECTIONS[key].displaced_by(name, value)}
        return {name: value for name, value in entry.items() if name not in displaced} | dict(changes)

    def _merged(self, key: str, on_the_map: list[dict[str, Any]]) -> list[_Entry]:
        entries = {}
        for entry in on_the_map:
            kept = self.not_shown.get((key, entry["name"]), {})
            entries[entry["name"]] = self.overridden(key, kept, _checked(key, entry).written())
        at_node = {entry["node"]: name for name, entry in entries.items()} if key == "sources" else {}
        added = []
        for own in _entries(self.project, key):
            name = str(own.get("name")) if str(own.get("name")) in entries else at_node.get(str(own.get("node")))
            if name is not None:
                entries[name] = self.overridden(key, entries[name], own)
            elif "node" in own:
                added.append(own)
            else:
                hint = suggestion(str(own.get("name")), entries)
                raise InputError(f"{key}: the map has none that is called {quoted(own.get('name', ''))}; {hint}")
        return [*entries.values(), *added]

    def _settle_feeds(self, holder: _Entry, sources: list[_Entry], *, keeps_its_load: bool) -> None:
        """Make sure that one source holds the pressure, and that each other one has something to feed."""
        name = quoted(holder.get("name"))
        for key in ("mass_flow", *["load"] * (not keeps_its_load)):
            if holder.pop(key, None) is not None:
                self.remarks.notes.append(f"The source {name} feeds what the network needs, so its {key} is not used.")
        idle = [each for each in sources if each is not holder and not each.keys() & _FEEDS]
        for source in idle:
            source["mass_flow"] = "0 kg/s"
        if idle:
            self.remarks.warnings.append(
                f"The source {name} holds the pressure. The map does not say what is fed at "
                f"{listed(each.get('name') for each in idle)}, so the mass_flow there was set to 0."
            )


def _holder(sources: list[_Entry], has_shares: bool) -> _Entry:
    """Return the source that most likely holds the pressure."""

    def rank(source: _Entry) -> tuple[bool, bool, bool, bool, str]:
        has_load = "load" in source and not has_shares
        return (
            "return_pressure" not in source,
            "mass_flow" in source,
            has_load,
            "load" in source,
            str(source.get("name")),
        )

    return min(sources, key=rank)


def _checked(key: str, entry: dict[str, Any]) -> Section:
    with error_prefix(f"{key}.{entry['name']}: "):
        return _SECTIONS[key].from_data(entry)


def _entries(project: Mapping[str, Any], key: str) -> list[_Entry]:
    """Return a project's entries as dictionaries. Those from a table have already become sections."""
    entries = project.get(key, [])
    if not isinstance(entries, list) or not all(isinstance(each, Mapping | Section) for each in entries):
        raise InputError(f"{key}: the value must be a list of tables.")
    return [each.written() if isinstance(each, Section) else dict(each) for each in entries]
