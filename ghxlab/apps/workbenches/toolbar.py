"""The bar at the top of a workbench, from which a project is started, opened and saved."""

from typing import TYPE_CHECKING

import ipywidgets as widgets

from ghxlab.apps.widgets import markup
from ghxlab.apps.widgets.inputs.key_inputs import take_files
from ghxlab.apps.widgets.inputs.load_inputs import TABLE_FILES
from ghxlab.apps.workbenches.example_list import example_choices
from ghxlab.errors import error_prefix
from ghxlab.files.project import project_file, uploaded_model

if TYPE_CHECKING:
    from ghxlab.apps.workbenches.workbench import Workbench

_CHOOSE_EXAMPLE = "Open an example …"


class Toolbar:
    """The buttons for projects, undo and redo, and the switch for the units. `name` shows the project's name."""

    def __init__(self, workbench: "Workbench") -> None:
        self._workbench = workbench
        draft = workbench.draft
        new = widgets.Button(description="New project", tooltip="Clear this project, and start with empty inputs")
        choices = [(_CHOOSE_EXAMPLE, ""), *example_choices(draft.model)]
        self._examples = widgets.Dropdown(options=choices, description="Example").add_class("gx-examples")
        upload = widgets.FileUpload(
            description="Open project", accept=f".toml,.epw,.geojson,{TABLE_FILES}", multiple=True
        )
        upload.tooltip = "Select a project file together with any tables that it refers to"
        save = widgets.Button(description="Save project", tooltip="Download the project as a file")
        self._undo = widgets.Button(description="Undo", tooltip="Take back the last change (Ctrl+Z)")
        self._redo = widgets.Button(description="Redo", tooltip="Repeat the change that was taken back (Ctrl+Y)")
        self._units = widgets.ToggleButtons(options=["SI", "US"], tooltips=["SI units", "US customary units"])
        workbench.on_click(new, workbench.new_project)
        workbench.on_change(self._examples, self._open_example)
        workbench.on_change(
            upload, lambda: workbench.open(uploaded_model(take_files(upload), "your plant is unchanged"))
        )
        workbench.on_click(save, self._save)
        workbench.on_click(self._undo, workbench.history.undo)
        workbench.on_click(self._redo, workbench.history.redo)
        workbench.on_change(self._units, lambda: setattr(draft, "units", self._units.value))
        self.name = widgets.HTML().add_class("gx-project-name")
        parts = [new, self._examples.add_class("gx-unlabelled"), upload, save, self._undo, self._redo, self._units]
        self._undo.add_class("gx-undo")
        self._redo.add_class("gx-redo")
        self.widget = widgets.HBox([*parts, workbench.storage.widget]).add_class("gx-toolbar")

    def show(self) -> None:
        """Update the widgets after a change."""
        workbench = self._workbench
        self.name.value = markup.text(workbench.draft.plant.name)
        self._undo.disabled = not workbench.history.can_undo
        self._redo.disabled = not workbench.history.can_redo
        self._units.value = workbench.draft.units

    def _open_example(self) -> None:
        name = self._examples.value
        self._examples.index = 0
        self._workbench.open_example(name)

    def _save(self) -> None:
        draft = self._workbench.draft
        with error_prefix("To save the project, first correct this: "):
            self._workbench.download(".toml", project_file(draft.checked()))
