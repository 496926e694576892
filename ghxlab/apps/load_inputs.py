"""Opening a table of loads, and showing what was read."""

from typing import Any

import ipywidgets as widgets
import numpy as np
import pandas as pd
import xarray as xr

from ghxlab.apps import markup
from ghxlab.apps.draft import Draft
from ghxlab.apps.inputs import Host, set_visible
from ghxlab.errors import InputError, prefixed
from ghxlab.files.series.loads import LoadOptions, parse_loads
from ghxlab.model.loads import Loads
from ghxlab.model.series import HOURS_IN_A_YEAR
from ghxlab.model.units import ENERGY, HEAT_FLOW

_OPTIONS = {
    "unit": ("Unit", "if the headings have none"),
    "heating": ("Heating column", "heading or number; …"),
    "cooling": ("Cooling column", "heading or number; …"),
    "signed": ("or signed column", "heading or number"),
    "positive": ("in which + is", "heating or cooling"),
    "decimal": ("Decimal mark", "point or comma"),
    "step": ("Rows are apart by", "such as 15 min"),
    "sheet": ("Sheet", "its name"),
}
_HELP = "CSV, TXT or XLSX: a year or more of hours or quarter hours, or twelve months with their peaks."
_OPTIONS_HELP = "For what the file leaves unclear. Columns that are parted by semicolons are added."


class LoadTable:
    """The file is kept, so that an answer to what was unclear reads it again."""

    key, label = "loads", "Open loads"

    def build(self, host: Host) -> list[Any]:
        self._host, self._file = host, ("", b"")
        self._upload = widgets.FileUpload(description=self.label, accept=".csv,.txt,.tsv,.xlsx")
        host.on_change(self._upload, self._open)
        self._boxes = {
            key: widgets.Text(description=label, placeholder=hint, continuous_update=False)
            for key, (label, hint) in _OPTIONS.items()
        }
        for box in self._boxes.values():
            host.on_change(box, self._read)
        self._options, self._summary = (
            widgets.VBox([widgets.HTML(markup.help_line(_OPTIONS_HELP)), *self._boxes.values()]),
            widgets.HTML(),
        )
        return [self._upload, widgets.HTML(markup.help_line(_HELP)), self._summary, self._options]

    def show(self, draft: Draft, result: xr.Dataset | None, error: str) -> None:
        set_visible([self._options], bool(self._file[0]))
        loads = draft.plant.loads or Loads()
        table = markup.folded_table("What was read", _overview(loads, draft.units), is_open=True)
        self._summary.value = table + markup.help_line(loads.note) if loads.heating or loads.cooling else ""

    def _open(self) -> None:
        files, self._upload.value = self._upload.value, ()
        for box in self._boxes.values():
            box.value = ""  # what held for another file must not be taken for this one
        for file in files:
            self._file = file["name"], bytes(file["content"])
            self._read()

    def _read(self) -> None:
        name, content = self._file
        try:
            loads = parse_loads(
                content, LoadOptions.from_data({k: _option(k, b.value) for k, b in self._boxes.items()})
            )
        except InputError as error:
            kept = ", and the results are still those of the earlier loads" * (self._host.draft.plant.loads is not None)
            raise prefixed(error, f"{name} was not opened{kept}: ") from None
        loads.attrs["note"] = f"The loads are from {name[:100]}. {loads.attrs['note']}"
        self._host.draft.remember()
        self._host.draft.set_now("loads", loads)
        plant = self._host.draft.plant
        if plant.building is not None and plant.building.heat_loss is not None:
            # They take the room's place, and so pass through the heat pump as its loads did.
            self._host.draft.set_now("building.heat_loss", None)
            self._host.draft.set_now("loads.side", "building")


def _option(key: str, text: str) -> str | list[str] | None:
    parts = [each.strip() for each in text.split(";") if each.strip()]
    return (parts if key in ("heating", "cooling", "signed") else text.strip()) or None


def _overview(loads: Loads, units: str) -> pd.DataFrame:
    rows = []
    for name, series in (("heating", loads.heating), ("cooling", loads.cooling)):
        if series is not None:
            watts, years = np.asarray(series), len(series) // HOURS_IN_A_YEAR
            energy, peak = ENERGY.shown(watts.sum() * 3600 / years, units), HEAT_FLOW.shown(watts.max(), units)
            rows.append((name, years, energy, peak, round(np.count_nonzero(watts) / years)))
    return pd.DataFrame(rows, columns=["", "Years", "kWh a year", f"Peak ({HEAT_FLOW.label(units)})", "Hours a year"])
