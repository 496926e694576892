"""The inputs for the sources of a network: their table, and the choice of the one that the boxes change."""

from typing import Any

import ipywidgets as widgets
import xarray as xr

from ghxlab.apps.widgets.draft import CHOSEN_SOURCE, Draft
from ghxlab.apps.widgets.inputs.app_inputs import ActionButton
from ghxlab.apps.widgets.inputs.entry_tables import EntryTable
from ghxlab.apps.widgets.inputs.key_inputs import Group, Host, set_options, set_visible
from ghxlab.model.district.district import District, links_of

_COLUMNS = {
    "name": "Name",
    "node": "Connected to node",
    "supply_temperature": "Supply temperature",
    "load": "Load",
    "mass_flow": "Mass flow",
    "height": "Elevation",
    "return_pressure": "Return pressure",
    "pump_efficiency": "Pump efficiency",
}
_HELP = (
    "One source has neither a load nor a mass flow. It holds the pressure, and feeds whatever the others do not. "
    "Borefields need neither, because they share the flow by their pressure drops. If consumers have a share, the "
    "load of the source that holds the pressure is the total that they divide."
)


def source_table() -> Group:
    """Return the table of the sources, and the button that turns a single source into that table."""
    new_source = {"node": "plant", "mass_flow": 0.0}
    table = EntryTable("sources", "source", _COLUMNS, new_source, _HELP, when=_is_listed, accepts_upload=True)
    return Group("Table of sources", [_SecondSource(), table], is_wide=True)


def _is_listed(draft: Draft) -> bool:
    return bool(draft.value("sources"))


class _SecondSource(ActionButton):
    """The button that turns the section `source` into a list of two sources."""

    def __init__(self) -> None:
        help_text = "This turns the source into a table. The second source stands at the last node, until you move it."
        super().__init__("Add a second source", self._add, help_text, when=lambda draft: not _is_listed(draft))

    def build(self, host: Host) -> list[Any]:
        self._draft = host.draft
        return super().build(host)

    def _add(self) -> None:
        self._draft.open(_with_second_source(self._draft.checked()))


def _with_second_source(district: District) -> District:
    """Return the network with a list of two sources. The second is a copy of the borefield, or else feeds nothing."""
    first = district.source
    links = links_of(district)
    feed = {"mass_flow": 0.0} if first.borefield is None else {"borefield": first.borefield}
    second = {"name": "source 2", "node": links[-1].far if links else first.node, **feed}
    return district.replace({"sources": [{"name": "source 1", **first.given()}, second]})


class SourceChoice:
    """The list that says which of several sources the boxes for a source show and change."""

    def is_shown(self, draft: Draft) -> bool:
        return len(draft.plant.sources) > 1

    def build(self, host: Host) -> list[Any]:
        self._list = widgets.Dropdown(description="Source whose values are shown")
        host.on_change(self._list, lambda: host.draft.set_option(CHOSEN_SOURCE, self._list.value))
        return [self._list]

    def show(self, draft: Draft, result: xr.Dataset | None, error: str) -> None:
        set_visible([self._list], self.is_shown(draft))
        if self.is_shown(draft):
            set_options(self._list, list(draft.source_entries()), draft.chosen_source())
