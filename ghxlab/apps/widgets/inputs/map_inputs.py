"""The inputs that read a heat network from GeoJSON files, and that place its nodes on the map."""

from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Any

import ipywidgets as widgets
import xarray as xr

from ghxlab.apps.widgets import markup
from ghxlab.apps.widgets.draft import Draft, with_default_unit
from ghxlab.apps.widgets.inputs import notes
from ghxlab.apps.widgets.inputs.app_inputs import ActionButton, text_box
from ghxlab.apps.widgets.inputs.entry_tables import EntryTable
from ghxlab.apps.widgets.inputs.key_inputs import (
    Group,
    Host,
    Input,
    Remark,
    TextBox,
    set_visible,
    take_files,
    with_help,
)
from ghxlab.apps.widgets.inputs.land_inputs import Corners
from ghxlab.errors import InputError, error_prefix
from ghxlab.files.maps.network_file import parse_network
from ghxlab.files.maps.options import MapOptions, listed
from ghxlab.files.maps.summary import loose_table, network_in_words
from ghxlab.model.district.district import District, sources_of
from ghxlab.model.district.positions import map_frame, nodes_without_position
from ghxlab.model.geometry.outlines import PointReader
from ghxlab.model.schema.units import LENGTH

if TYPE_CHECKING:
    from ghxlab.apps.widgets.view import View

_FROM_THE_MAP = frozenset({"name", "pipes", "consumers", "source", "sources", "nodes", "map"})
_OF_ONE_SOURCE = ("name", "node", "height", "mass_flow")  # these do not pass on to the source of another network


def map_groups(view: "View") -> list[Group]:
    """Return the groups for reading a map, for what stayed loose on it, and for the positions of the nodes."""
    files = _MapFiles(view)
    again = ActionButton(
        "Read the map again",
        files.read,
        "This applies changed options, and replaces the pipes and consumers again.",
        lambda _: files.are_there,
    )
    nodes = EntryTable(
        "nodes",
        "node",
        {"name": "Node", "x": "x", "y": "y"},
        {"x": 0.0, "y": 0.0},
        "The positions serve only the drawings and the GeoJSON files. They do not change the lengths of the pipes.",
        accepts_upload=True,
    )
    place: list[Input] = [
        Remark(_remark_on_the_positions),
        nodes,
        TextBox("map.crs", "Coordinate system", "A code such as EPSG:25832, or EPSG:4326 for longitude and latitude."),
        Corners("map.origin", "Origin", "The map coordinates of x = 0, y = 0, with east before north.", 1, False),
    ]
    return [
        Group("Map", [files, *files.options.values(), again]),
        Group(
            "How the map was read",
            [_LooseParts(), _ReadingNote(), _MapWarning()],
            is_open=True,
            is_wide=True,
            when=lambda draft: bool(draft.plant.map.note or draft.plant.map.warning or draft.plant.map.loose),
        ),
        Group("Positions of the nodes", place),
    ]


def _remark_on_the_positions(draft: Draft) -> str:
    if draft.plant.nodes and (missing := nodes_without_position(draft.plant)):
        return f"The network is drawn at its true coordinates once these nodes have a position too: {listed(missing)}."
    frame = map_frame(draft.plant)
    return f"The network has its place on the map, in {frame.name}." if frame else ""


class _MapFiles:
    """The button that replaces the network's pipes, consumers and sources by those of a map, and its options."""

    label = "Open GeoJSON files"

    def __init__(self, view: "View") -> None:
        self._view = view
        self._contents: dict[str, bytes] = {}
        self.options = {
            "join": text_box("Joining distance", "0.5 m", "Ends and points within this distance are joined."),
            "service_length": text_box(
                "Longest service pipe to add",
                help_text="A consumer that no line reaches gets a straight pipe of up to this length.",
            ),
            "crs": text_box(
                "Coordinate system or unit of the files",
                help_text="This is needed only if the files do not say it. Type a code such as EPSG:25832, or m or ft.",
            ),
            "source": text_box(
                "Source on the map",
                help_text="This is needed only if the files do not mark it. Type a point's name, or its coordinates.",
            ),
            "properties": text_box(
                "Properties of other names", help_text="For example: P_max = load (kW); Nutzung = role"
            ),
        }

    @property
    def are_there(self) -> bool:
        return bool(self._contents)

    def build(self, host: Host) -> list[Any]:
        upload = widgets.FileUpload(description=self.label, accept=".geojson,.json", multiple=True)
        host.on_change(upload, partial(self._take, upload))
        return with_help(upload, "Select all files at once. Lines become pipes, and points consumers or sources.")

    def show(self, draft: Draft, result: xr.Dataset | None, error: str) -> None:
        """The button does not change."""

    def read(self) -> None:
        """Read the files that were uploaded last. Loose parts are left out, so that the page can show them."""
        draft, workbench = self._view.draft, self._view.workbench
        with error_prefix("The map was not opened, and your network is unchanged: "):
            network = parse_network(self._contents, self._chosen_options(draft.units))
            is_complete = bool(network.given().keys() - _FROM_THE_MAP)  # as a file is that ghxlab has written
            draft.open(network if is_complete else _with_other_inputs(network, draft.plant))
        kept = "" if is_complete else " Your other inputs, such as the temperatures, have stayed. Check them."
        workbench.tell(f"{network_in_words(network, draft.units)}{kept} “Undo” brings the previous network back.")

    def _take(self, upload: Any) -> None:
        if contents := take_files(upload):
            self._contents = contents
            self.read()

    def _chosen_options(self, units: str) -> MapOptions:
        given: dict[str, Any] = {key: box.value.strip() for key, box in self.options.items() if box.value.strip()}
        for key in given.keys() & {"join", "service_length"}:
            given[key] = with_default_unit(given[key], LENGTH, units)
        if "crs" in given and not any(map(str.isdigit, given["crs"])):
            given["unit"] = given.pop("crs")
        with suppress(InputError):  # anything but a position is a name
            given["source"] = PointReader().read(given.get("source"), False)
        return MapOptions.from_data(given | {"leave_out_loose": True})


def _with_other_inputs(network: District, present: District) -> District:
    """Return a map's network with the present inputs that a map does not give, also those of the first source."""
    data = {key: value for key, value in present.given().items() if key not in _FROM_THE_MAP} | network.given()
    own = (network.sources[0] if network.sources else network.source).given()
    left_behind = {*_OF_ONE_SOURCE, *(other for key in own for other in network.source.displaced_by(key, own[key]))}
    if present.consumer.share is None and all(each.share is None for each in network.consumers):
        left_behind.add("load")
    source = {key: value for key, value in sources_of(present)[0].given().items() if key not in left_behind} | own
    return District.from_data(
        data | ({"sources": [source, *network.sources[1:]]} if network.sources else {"source": source})
    )


class _ReadingNote:
    """The note on how the map was read."""

    key = "map.note"

    def build(self, host: Host) -> list[Any]:
        self._text = widgets.HTML()
        return [self._text]

    def show(self, draft: Draft, result: xr.Dataset | None, error: str) -> None:
        self._text.value = markup.text(draft.plant.map.note)


class _MapWarning:
    """The warning from the reading of the map, with a button that removes it."""

    key = "map.warning"
    label = "Warning on the map"

    def build(self, host: Host) -> list[Any]:
        self._text, self._button = widgets.HTML(), widgets.Button(description="Remove the warning")
        self._button.tooltip = "The network is as I mean it"
        host.on_click(self._button, lambda: host.draft.set_valid(self.key, None))
        return [self._button, self._text]

    def show(self, draft: Draft, result: xr.Dataset | None, error: str) -> None:
        # With a result, the warning stands among its findings.
        self._text.value = notes.remark(draft.plant.map.warning if result is None else "")
        set_visible([self._button], bool(draft.plant.map.warning))


class _LooseParts:
    """The table of what could not be joined."""

    key = "map.loose"

    def build(self, host: Host) -> list[Any]:
        self._table = widgets.HTML()
        self._shown: object = None
        return [self._table]

    def show(self, draft: Draft, result: xr.Dataset | None, error: str) -> None:
        network_map = draft.plant.map
        if self._shown != (shown := (network_map, draft.units)):
            self._shown = shown
            is_urgent = any(part.left_out for part in network_map.loose)
            table = markup.folded_table("What stayed loose", loose_table(draft.plant, draft.units), is_urgent)
            self._table.value = table if network_map.loose else ""
