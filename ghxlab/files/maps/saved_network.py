"""What a network's GeoJSON file keeps beside its features, so that it reads back as the same network."""

import json
from collections.abc import Iterable, Mapping
from hashlib import sha256
from typing import Any, NamedTuple

from ghxlab.errors import error_prefix
from ghxlab.files.geojson import OWN_MEMBER, MapFile, Shape
from ghxlab.model.district.district import District, consumer_names, sources_of
from ghxlab.model.schema.section import Section

NOT_SHOWN = "values_not_shown"  # the property that names a feature's series and other values that are no plain ones

_ON_THE_MAP = ("pipes", "consumers", "source", "sources", "nodes", "map")


class SavedNetwork(NamedTuple):
    """The network from which a file was written."""

    district: District
    is_unchanged: bool  # whether the features are still as they were written

    def sections(self) -> dict[str, Any]:
        """Return the sections that the features do not hold. Each feature has its own copy of a plain shared value."""
        sections = {key: value for key, value in self.district.given().items() if key not in (*_ON_THE_MAP, "pipe")}
        if "consumer" in sections:
            sections["consumer"] = _not_plain(self.district.consumer)
        return sections

    def values_not_shown(self) -> dict[tuple[str, str], dict[str, Any]]:
        """Return the series and the like of each consumer and source, by the key of its list and its name."""
        consumers = zip(consumer_names(self.district), self.district.consumers, strict=True)
        return {("consumers", name): _not_plain(each) for name, each in consumers} | {
            ("sources", str(each.name)): _not_plain(each) for each in sources_of(self.district)
        }


def is_plain(value: Any) -> bool:
    """Tell whether a value fits into a feature's property, as a series or a section does not."""
    return isinstance(value, str | int | float)


def own_member(district: District, shapes: Iterable[Shape]) -> dict[str, Any]:
    """Return what `saved_network` reads. The shapes have the coordinates that the file will have."""
    return {"checksum": _checksum(shapes), "district": district.written()}


def saved_network(file: MapFile) -> SavedNetwork | None:
    """Return the network that ghxlab has kept in a file, or None if there is none."""
    member = file.members.get(OWN_MEMBER)
    if not isinstance(member, Mapping) or "district" not in member:
        return None
    with error_prefix(f'the member "{OWN_MEMBER}": '):
        district = District.from_data(member["district"], from_file=True)
    return SavedNetwork(district, member.get("checksum") == _checksum(file.shapes) and not file.without_geometry)


def _not_plain(section: Section) -> dict[str, Any]:
    written = section.written()
    return {key: written[key] for key, value in section.given().items() if not is_plain(value) and value != ()}


def _checksum(shapes: Iterable[Shape]) -> str:
    """Return a text that changes with any shape or property, but not with their order or with the file's layout."""
    texts = (
        json.dumps([each.kind, [part.tolist() for part in each.parts], each.properties], sort_keys=True)
        for each in shapes
    )
    return sha256("".join(sorted(texts)).encode()).hexdigest()
