"""The view with which the design of a plant starts: its ground and its loads."""

import re
from functools import partial
from typing import Any

import ipywidgets as widgets
import pandas as pd

import ghxlab as gx
from ghxlab.analysis.heat_pumps.backup import LOADS
from ghxlab.analysis.heat_pumps.zones import has_building_zone
from ghxlab.analysis.typical.demand import has_demand
from ghxlab.analysis.typical.overview import overview
from ghxlab.apps.widgets import markup
from ghxlab.apps.widgets.answer import Answer
from ghxlab.apps.widgets.answer_panel import AnswerPanel
from ghxlab.apps.widgets.draft import Draft
from ghxlab.apps.widgets.inputs import added_load_groups, first_day_inputs, groups, simulation_groups
from ghxlab.apps.widgets.inputs.first_day_inputs import SIDE_LABEL, YEARLY_LABELS, PrimaryButton
from ghxlab.apps.widgets.inputs.key_inputs import Group, Input, TextBox, set_visible
from ghxlab.apps.widgets.inputs.layer_inputs import layer_table
from ghxlab.apps.widgets.typical_values import FILL_IN, fill_in
from ghxlab.apps.widgets.view import View
from ghxlab.model.plant.loads import GROUND, YEARLY_KEYS
from ghxlab.model.plant.typical_values import conductivity_range, was_completed
from ghxlab.model.results.finding_codes import NOTE, WARNING
from ghxlab.model.results.findings import MODEL
from ghxlab.model.results.terms import capitalized, key_in_words
from ghxlab.model.schema.assumed import assumed_value
from ghxlab.model.schema.units import with_shown_units
from ghxlab.plots.loads import draw_loads
from ghxlab.reports import html

_HEADLINES = [
    *(figure.format(name) for name in LOADS for figure in ("yearly_{}", "peak_{}", "{}_full_load_time")),
    *("yearly_hot_water", "peak_hot_water", "yearly_regeneration"),
    *("ground_temperature", "mean_ground_conductivity", "boreholes", "total_length"),
]
_NO_LOADS = "This project has no loads yet."
_STEPS = [
    "Enter the heat that the building needs in a year, and its peak load. Hot water and cooling are optional. "
    "Or open a table of the building's loads.",
    "Choose the kind of ground, its temperature and the fluid, as far as you know them.",
    f"Press “{FILL_IN}”. You get a first borefield, which the next views size and check.",
]
# The assumed values are listed in this order, in which those that matter most come first.
_ORDER = (
    *("loads", "ground", "field", "borehole.depth", "operation", "fluid", "limits", "borehole"),
    *("heat_pump", "hot_water", "pump"),
)
_KEY_OF_LOADS = re.compile(rf"\b({'|'.join(YEARLY_KEYS)})\b")


class GroundAndLoads(View):
    """Asks for what is known on the first day, fills in the rest, and shows the loads and all that is assumed."""

    title = "Ground and loads"
    purpose = "Enter what the building needs and what the ground is like. Typical values are offered for the rest."
    figure_description = "The energy of the loads in each month, and their duration curve"
    first_example = "school"
    is_steady = True
    figure_size = (9.6, 3.7)

    def groups(self) -> list[Group]:
        form: list[Input] = [
            TextBox("name", "Project name"),
            *first_day_inputs.load_inputs(self.draft),
            *first_day_inputs.ground_and_fluid_inputs(),
            PrimaryButton(FILL_IN, partial(fill_in, self.workbench), is_due=_lacks_a_design),
        ]
        properties = groups.ground(with_frost_check=False).inputs
        others = [each for each in properties if getattr(each, "key", "") != "ground.surface_temperature"]
        return [
            Group("What you know", form, is_open=True),
            Group("Properties of the ground", others),
            *added_load_groups.groups(),
            simulation_groups.weather(),
            layer_table(),
        ]

    def answer(self, plant: gx.Plant, units: str) -> Answer:
        if not (has_demand(plant) or plant.heat_pumps or has_building_zone(plant)):
            raise gx.InputError(_NO_LOADS)
        result = overview(plant)
        headlines = {
            capitalized(result[name].attrs["long_name"]): result[name] for name in _HEADLINES if name in result
        }
        findings = [*_about_the_design(plant), *_about_the_loads(plant), *_about_the_ground(plant)]
        findings += [each for each in gx.findings(result) if each.code == "below_layers"]
        return Answer(result, findings, lambda figure: draw_loads(figure, result, units), headlines)

    def answer_panel(self) -> AnswerPanel:
        return _OverviewPanel(self)

    def update(self, input_error: str, may_wait: bool = False) -> None:
        # With its whole keys, a message about two of the yearly values leads to their boxes.
        if input_error.startswith("loads: ") and _KEY_OF_LOADS.search(input_error):
            input_error = _KEY_OF_LOADS.sub(r"loads.\1", input_error.removeprefix("loads: "))
        super().update(input_error, may_wait)

    def explanation(self, error: str) -> str:
        """Show a form that is not filled in yet as the next thing to do, and not as a mistake."""
        if error.startswith(_NO_LOADS):
            return markup.invitation("Start with what you know today", _STEPS)
        key = error.partition(" is missing")[0]
        if key in YEARLY_LABELS:
            return markup.notice(f"Now enter “{YEARLY_LABELS[key]}” too.")
        if key.startswith(tuple(YEARLY_LABELS)) and " See “" in error:
            error = error.partition(" See “")[0]
            for key, label in YEARLY_LABELS.items():
                error = error.replace(key, f"“{label}”")
        return super().explanation(error)


class _OverviewPanel(AnswerPanel):
    """Also shows the way on to the next view, and the open list of all that is assumed."""

    def __init__(self, view: View) -> None:
        super().__init__(view)
        self._next = widgets.Button(description="Next: size the boreholes", button_style="primary")
        view.on_click(self._next, lambda: view.workbench.show_view("simulation"))
        self._assumed = widgets.HTML().add_class("gx-assumed-values")
        self.summary.children = [*self.summary.children, widgets.HBox([self._next]).add_class("gx-toolbar")]
        self.details.children = [self._assumed, *self.details.children]

    def show(self, answer: Answer) -> None:
        super().show(answer)
        plant = answer.result.encoding[MODEL]
        units = self._view.draft.units
        set_visible([self._next], not _is_incomplete(plant))
        keys = sorted(plant.assumed, key=_place_in_the_list)
        rows = [
            (key_in_words(key), assumed_value(plant, key, units), with_shown_units(plant.assumed[key], units))
            for key in keys
        ]
        table = html.table(pd.DataFrame(rows, columns=["Input", "Assumed", "Source"], dtype=object))
        self._assumed.value = html.folded(f"Assumed values ({len(rows)})", table, is_open=True) if rows else ""

    def _download_buttons(self) -> Any:
        button = self._view.download_button("Plot as PNG", ".png", lambda: self.plot.png(200))
        return widgets.HBox([button]).add_class("gx-toolbar")


def _place_in_the_list(key: str) -> int:
    return next((place for place, start in enumerate(_ORDER) if key.startswith(start)), len(_ORDER))


def _is_incomplete(plant: gx.Plant) -> bool:
    """Tell whether the plant lacks one of the main things that a design has."""
    has_ground = plant.ground is not None and plant.ground.has_conductivity
    return plant.fluid is None or not has_ground or not (plant.borehole.given() or plant.boreholes)


def _lacks_a_design(draft: Draft) -> bool:
    return _is_incomplete(draft.plant)


def _about_the_design(plant: gx.Plant) -> list[gx.Finding]:
    """Return a finding if the design is still to be filled in, or if its typical values no longer suit it."""
    if _is_incomplete(plant):
        return [gx.Finding("incomplete", NOTE, f"Press “{FILL_IN}” to get a first borefield for these loads.")]
    if not was_completed(plant):
        return []
    try:
        is_current = gx.complete(plant) == plant
    except gx.InputError as error:
        return [gx.Finding("outdated", WARNING, f"The assumed values do not suit this project. {error}")]
    message = f"Some assumed values were estimated before your later changes. “{FILL_IN}” renews them."
    return [] if is_current else [gx.Finding("outdated", NOTE, message)]


def _about_the_loads(plant: gx.Plant) -> list[gx.Finding]:
    """Return a note that says how the loads are understood."""
    loads = plant.loads
    if loads is None or plant.heat_pumps:
        return []
    if loads.side == GROUND:
        message = (
            "The loads are taken as heat extraction from the ground and heat injection into it, with no heat pump in "
            f"between. If they are the building's demand, change “{SIDE_LABEL}”."
        )
    elif loads.is_synthetic:
        message = "The hourly loads have your yearly energies and peaks, but their shape through the year is assumed."
        return [gx.Finding("load_shape", NOTE, message)]
    else:
        message = (
            "The loads are taken as the building's demand, which the heat pump meets. If they are the heat that the "
            f"ground gives and takes, change “{SIDE_LABEL}”."
        )
    return [gx.Finding("load_side", NOTE, message)]


def _about_the_ground(plant: gx.Plant) -> list[gx.Finding]:
    """Return a note if the user's own conductivity is unusual for the kind of ground."""
    ground = plant.ground
    if ground is None or ground.kind is None or ground.conductivity is None:
        return []
    lowest, highest = conductivity_range(ground.kind)
    message = f"ground.conductivity is outside the usual range of {ground.kind}. Your value is used."
    return [] if lowest <= ground.conductivity <= highest else [gx.Finding("conductivity", NOTE, message)]
