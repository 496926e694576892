"""Opening a table of loads or of weather, asking what it leaves unclear, and showing what was read."""

from typing import Any, ClassVar

import ipywidgets as widgets
import numpy as np
import pandas as pd
import xarray as xr

from ghxlab.apps.widgets import markup
from ghxlab.apps.widgets.draft import Draft
from ghxlab.apps.widgets.inputs.column_picker import UNANSWERED, ColumnPicker
from ghxlab.apps.widgets.inputs.key_inputs import Host, set_visible
from ghxlab.arrays import FloatArray
from ghxlab.errors import ColumnQuestion, InputError, prefixed
from ghxlab.files.tables.headings import COOLING, HEATING, LOAD, TEMPERATURE
from ghxlab.files.tables.loads.hourly_series import is_epw, parse_weather, table_of_weather, weather_from
from ghxlab.files.tables.loads.load_columns import choose_columns
from ghxlab.files.tables.loads.load_values import LoadValues
from ghxlab.files.tables.loads.loads import loads_from, table_of_loads
from ghxlab.files.tables.options import LoadOptions, SeriesOptions
from ghxlab.files.tables.previews import UNUSED, load_previews, weather_previews
from ghxlab.model.plant.loads import Loads
from ghxlab.model.schema import units as kinds
from ghxlab.model.schema.hourly_series import HOURS_IN_A_YEAR

TABLE_FILES = ".csv,.txt,.tsv,.xlsx,.dat,.out,.plt,.mos"
_TABLE_OPTIONS = {
    "decimal": ("Decimal mark", "point or comma"),
    "step": ("Rows are apart by", "such as 15 min"),
    "leap_year": ("Leap day in year", "1, 2, 3 or 4"),
    "sheet": ("Sheet", "its name"),
}


class _TableFile:
    """The file is kept, so that an answer to what was unclear reads it again."""

    key: str
    label: str
    _accepted: ClassVar[str]
    _help: ClassVar[str]
    _options: ClassVar[dict[str, tuple[str, str]]]

    def _build_picker(self) -> Any:
        raise NotImplementedError

    def _take(self, content: bytes, options: dict[str, str | None]) -> None:
        """Read the file into the plant, or ask about its columns."""
        raise NotImplementedError

    def build(self, host: Host) -> list[Any]:
        self._host, self._file = host, ("", b"")
        self._marks: dict[str, list[int]] = {}
        self._picker: ColumnPicker
        self._upload = widgets.FileUpload(description=self.label, accept=self._accepted)
        host.on_change(self._upload, self._open)
        self._boxes = {
            key: widgets.Text(description=label, placeholder=hint, continuous_update=False)
            for key, (label, hint) in self._options.items()
        }
        for key, box in self._boxes.items():
            host.on_change(box, self._read_anew if key == "sheet" else self._read)
        help_line = widgets.HTML(markup.help_line("The next boxes are for what the file does not say itself."))
        self._form, self._summary = widgets.VBox([help_line, *self._boxes.values()]), widgets.HTML()
        return [
            self._upload,
            widgets.HTML(markup.help_line(self._help)),
            self._build_picker(),
            self._summary,
            self._form,
        ]

    def show(self, draft: Draft, result: xr.Dataset | None, error: str) -> None:
        set_visible([self._form], bool(self._file[0]))
        set_visible([self._summary], not self._picker.is_asking)
        self._picker.show(draft.units)

    def _open(self) -> None:
        files, self._upload.value = self._upload.value, ()
        for box in self._boxes.values():
            box.value = ""  # what held for another file must not be taken for this one
        for file in files:
            self._file = file["name"], bytes(file["content"])
            self._read_anew()

    def _read_anew(self) -> None:
        self._marks = {}
        self._picker.clear()
        self._read()

    def _confirm(self) -> None:
        self._marks = self._picker.marks()
        self._read()

    def _read(self) -> None:
        name, content = self._file
        try:
            self._take(content, {key: box.value.strip() or None for key, box in self._boxes.items()})
        except InputError as error:
            raise prefixed(error, f"{name} was not opened{self._what_is_kept()}: ") from None

    def _ask(self, question: str) -> None:
        self._picker.ask(f"{self._file[0]} is not opened yet{self._what_is_kept()}. {question}")

    def _what_is_kept(self) -> str:
        has_earlier = getattr(self._host.draft.plant, self.key) is not None
        return f", and the results are still those of the earlier {self.key}" * has_earlier

    def _put_in(self, values: "pd.DataFrame | pd.Series[Any]", lead: str) -> None:
        values.attrs["note"] = f"{lead} {self._file[0][:100]}. {values.attrs['note']}"
        self._host.draft.remember()
        self._host.draft.set_now(self.key, values)
        self._picker.ask("")


class LoadTable(_TableFile):
    key, label = "loads", "Open loads"
    _accepted = TABLE_FILES
    _help = (
        "A year or more of hours or shorter steps, or twelve months with their peaks: a table of your own, "
        "or an export of EnergyPlus, TRNSYS, Modelica, IES-VE or nPro."
    )
    _options: ClassVar[dict[str, tuple[str, str]]] = {
        "unit": ("Unit", "if the headings have none"),
        "peak_duration": ("Monthly peaks last", "such as 8 h"),
        **_TABLE_OPTIONS,
    }

    def _build_picker(self) -> Any:
        self._picker = ColumnPicker({"heating": HEATING, "cooling": COOLING, "both, by sign": LOAD}, _load_in_words)
        self._positive = widgets.Dropdown(description="Positive values are", options=[UNANSWERED, HEATING, COOLING])
        self._picker.on_mark = lambda: set_visible([self._positive], self._picker.has(LOAD))
        return self._picker.build(
            self._host, "Columns of the loads", "Use these columns", self._confirm, [self._positive]
        )

    def show(self, draft: Draft, result: xr.Dataset | None, error: str) -> None:
        super().show(draft, result, error)
        loads = draft.plant.loads or Loads()
        table = markup.folded_table("What was read", _overview(loads, draft.units), is_open=True)
        self._summary.value = table + markup.help_line(loads.note) if loads.heating or loads.cooling else ""

    def _read_anew(self) -> None:
        self._positive.value = UNANSWERED
        super()._read_anew()

    def _confirm(self) -> None:
        if self._picker.has(LOAD) and self._positive.value == UNANSWERED:
            raise InputError("Choose whether the positive values are heating or cooling.")
        super()._confirm()

    def _take(self, content: bytes, options: dict[str, str | None]) -> None:
        keys = {HEATING: "heating", COOLING: "cooling", LOAD: "signed", UNUSED: "ignore"}
        chosen: dict[str, Any] = {keys[role]: columns for role, columns in self._marks.items() if columns}
        if "signed" in chosen:
            chosen["positive"] = self._positive.value
        if (duration := options["peak_duration"]) and duration[-1].isdigit():
            chosen["peak_duration"] = f"{duration} h"
        checked = LoadOptions.from_data(options | chosen)
        values = LoadValues(table_of_loads(content, checked), checked)
        columns = choose_columns(values)
        previews = load_previews(values, columns)
        self._picker.offer(previews)
        if columns.questions and previews and not self._marks:
            self._ask(
                "Say what each column holds; columns of the same kind are added."
                if columns.unclear
                else "Say whether the positive values are heating or cooling."
            )
            return
        self._put_in(loads_from(values, columns), "The loads are from")
        plant = self._host.draft.plant
        if plant.building is not None and plant.building.heat_loss is not None:
            # They take the room's place, and so pass through the heat pump as its loads did.
            self._host.draft.set_now("building.heat_loss", None)
            self._host.draft.set_now("loads.side", "building")


class WeatherFile(_TableFile):
    key, label = "weather", "Open weather"
    _accepted = f".epw,{TABLE_FILES}"
    _help = "An EPW, TMY3, PVGIS or DWD file, or a table of hourly outdoor temperatures."
    _options: ClassVar[dict[str, tuple[str, str]]] = {"unit": ("Temperature unit", "°C or °F"), **_TABLE_OPTIONS}

    def _build_picker(self) -> Any:
        self._picker = ColumnPicker({"outdoor air": TEMPERATURE}, _temperature_in_words, takes_one=True)
        return self._picker.build(self._host, "Columns of the weather", "Use this column", self._confirm)

    def show(self, draft: Draft, result: xr.Dataset | None, error: str) -> None:
        super().show(draft, result, error)
        plant = draft.plant
        is_idle = plant.weather is not None and plant.loads is not None and not plant.heat_pumps
        words = "This plant has hourly loads, so the weather does not change its results. A room would use it."
        self._summary.value = markup.help_line(words) if is_idle else ""

    def _take(self, content: bytes, options: dict[str, str | None]) -> None:
        checked = SeriesOptions.from_data(options | {"column": self._marks.get(TEMPERATURE)})
        if is_epw(content):
            self._put_in(parse_weather(content, checked), "The weather is from")
            return
        table = table_of_weather(content, checked)
        try:
            weather, column = weather_from(table, checked)
        except InputError as error:
            marked = self._marks[TEMPERATURE][0] - 1 if self._marks else None
            previews = weather_previews(table, marked, checked.unit)
            self._picker.offer(previews)
            if not (isinstance(error, ColumnQuestion) and previews):
                raise
            self._ask("Which column is the outdoor air? If the file has only room temperatures, open another.")
            return
        self._picker.offer(weather_previews(table, column, checked.unit))
        self._put_in(weather, "The weather is from")


def _load_in_words(watts: FloatArray, units: str) -> str:
    energy = float(kinds.ENERGY.shown(watts.mean() * HOURS_IN_A_YEAR * 3600, units))
    return f"{energy:,.0f} kWh a year, {_range(watts, kinds.HEAT_FLOW, units)}"


def _temperature_in_words(celsius: FloatArray, units: str) -> str:
    mean = f"{float(kinds.TEMPERATURE.shown(celsius.mean(), units)):.1f} {kinds.TEMPERATURE.label(units)}"
    return f"The mean is {mean}, {_range(celsius, kinds.TEMPERATURE, units)}"


def _range(values: FloatArray, kind: kinds.Kind, units: str) -> str:
    lowest, highest = (float(f"{float(kind.shown(each, units)):.3g}") + 0.0 for each in (values.min(), values.max()))
    return f"from {lowest:g} to {highest:g} {kind.label(units)}"


def _overview(loads: Loads, units: str) -> pd.DataFrame:
    rows = []
    for name, series in (("heating", loads.heating), ("cooling", loads.cooling)):
        if series is not None:
            watts, years = np.asarray(series), len(series) // HOURS_IN_A_YEAR
            energy = kinds.ENERGY.shown(watts.sum() * 3600 / years, units)
            peak = kinds.HEAT_FLOW.shown(watts.max(), units)
            rows.append((name, years, energy, peak, round(np.count_nonzero(watts) / years)))
    peak_label = f"Peak ({kinds.HEAT_FLOW.label(units)})"
    return pd.DataFrame(rows, columns=["", "Years", "kWh a year", peak_label, "Hours a year"])
