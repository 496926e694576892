"""The bar at the top of every app, from which a project is started, opened and saved."""

from collections.abc import Callable, Mapping
from typing import Any

import ipywidgets as widgets
import xarray as xr

from ghxlab.apps.widgets import markup
from ghxlab.apps.widgets.draft import Draft
from ghxlab.apps.widgets.inputs.key_inputs import Host, set_class, set_visible, take_files
from ghxlab.apps.widgets.inputs.load_inputs import TABLE_FILES
from ghxlab.errors import InputError, error_prefix
from ghxlab.files.project import example, example_names, parse_upload, project_file
from ghxlab.model.schema.section import Section

_CHOOSE_EXAMPLE = "Open an example …"


class Toolbar:
    """The buttons for projects, the switch for the units and the project's name. `blank` gives a new project."""

    def __init__(self, blank: Callable[[], Section]) -> None:
        self._blank = blank

    def build(self, host: Host) -> list[Any]:
        self._draft = draft = host.draft
        new = widgets.Button(description="New project", tooltip="Start with empty inputs")
        examples = widgets.Dropdown(options=[_CHOOSE_EXAMPLE, *example_names(draft.model)], description="Example")
        upload = widgets.FileUpload(description="Open project", accept=f".toml,.epw,{TABLE_FILES}", multiple=True)
        upload.tooltip = "Select a project file together with any tables that it refers to"
        self._undo = widgets.Button(
            description="Previous plant",
            tooltip="Go back to the plant that was last replaced. Further clicks bring back any unsaved plant",
        )
        units = widgets.ToggleButtons(options=["SI", "US"], tooltips=["SI units", "US customary units"])

        def open_example() -> None:
            name = examples.value
            examples.value = _CHOOSE_EXAMPLE
            self._open(example(name))

        host.on_click(new, lambda: self._open(self._blank()))
        host.on_change(examples, open_example)
        host.on_change(upload, lambda: self._open(_uploaded_plant(take_files(upload))))
        host.on_click(self._undo, draft.go_back)
        host.on_change(units, lambda: setattr(draft, "units", units.value))
        save = host.download_button("Save project", ".toml", self._project_file)
        self._name = widgets.HTML()
        parts = [new, examples.add_class("gx-unlabelled"), upload, save, self._undo, units, self._name]
        return [widgets.HBox(parts).add_class("gx-toolbar")]

    def show(self, draft: Draft, result: xr.Dataset | None, error: str) -> None:
        self._name.value = markup.text(draft.plant.name)
        set_class(self._name, "gx-unsaved", draft.is_unsaved)
        set_visible([self._undo], bool(draft.earlier))

    def _open(self, plant: Any) -> None:
        opened = checked_model(self._draft.model, plant)
        self._draft.remember()
        self._draft.open(opened)
        self._draft.mark_saved()

    def _project_file(self) -> bytes:
        with error_prefix("To save the project, first correct this: "):
            content = project_file(self._draft.checked())
        self._draft.mark_saved()
        self.show(self._draft, None, "")
        return content


def checked_model(model: type[Section], plant: Any) -> Any:
    """Return the plant or district, after checking that it is of the class that the app works with."""
    if not isinstance(plant, model):
        raise InputError(
            f"This app takes a {model.__name__}, not a {type(plant).__name__}. Choose another app from the gallery."
        )
    return plant


def _uploaded_plant(files: Mapping[str, bytes]) -> Any:
    """Return the plant or district in the uploaded files, which are one project file and its tables."""
    projects = [name for name in files if ".toml" in name.lower() or len(files) == 1]
    if len(projects) != 1:
        raise InputError("Select one project file, ending in .toml, together with any tables that it refers to.")
    with error_prefix(f"{projects[0]} was not opened, and your plant is unchanged: "):
        return parse_upload(files[projects[0]], files)
