"""`ghxlab lab`: the user's own copy of the lessons, in JupyterLab."""

import os
import shutil
from pathlib import Path
from typing import Any

from ghxlab.errors import InputError
from ghxlab.resources import shipped

# A larger message kills its widget in silence, so this is far above the largest file that an app accepts.
LARGEST_MESSAGE = 256 * 2**20
# How Voilà shows a notebook. The apps' two cells are no reading matter; the lessons' code is.
PAGE_SETTINGS: dict[str, dict[str, Any]] = {
    "VoilaConfiguration": {"template": "ghxlab", "show_margins": False, "strip_sources": False},
    "TagRemovePreprocessor": {"enabled": True, "remove_input_tags": ["hide-input"]},
    "TemplateExporter": {"exclude_input_prompt": True, "exclude_output_prompt": True},
}
PAGE_SETTINGS_IN_JUPYTER = PAGE_SETTINGS | {
    "VoilaExporter": {"markdown_renderer_class": "ghxlab.apps.server.pictures.LinkingRenderer"}
}


def use_own_jupyter_files() -> None:
    """Our template, and a kernel that runs this very Python whatever other kernels are installed."""
    paths = [str(shipped("data") / "jupyter"), os.environ.get("JUPYTER_PATH")]
    os.environ["JUPYTER_PATH"] = os.pathsep.join(filter(None, paths))


def copy_lessons(folder: Path) -> int:
    """Copy what is not there yet, and count it."""
    copied = 0
    try:
        for source, target in (
            (shipped("notebooks"), folder),
            (shipped("data") / "examples", folder / "examples"),
        ):
            for file in sorted(source.rglob("*.*")):
                copy = target / file.relative_to(source)
                if ".ipynb_checkpoints" not in file.parts and not os.path.lexists(copy):
                    copy.parent.mkdir(parents=True, exist_ok=True)
                    shutil.copyfile(file, copy)
                    copied += 1
    except OSError as error:
        raise InputError(f"{folder}: the lessons cannot be copied there: {error.strerror}") from None
    return copied


def open_lab(folder: Path, port: int | None, *, open_browser: bool) -> None:
    from jupyterlab.labapp import LabApp

    use_own_jupyter_files()
    arguments = [
        f"--ServerApp.root_dir={folder}",
        "--ServerApp.ip=127.0.0.1",
        "--ServerApp.allow_root=True",
        f"--ServerApp.tornado_settings={{'websocket_max_message_size': {LARGEST_MESSAGE}}}",
        f"--ServerApp.open_browser={open_browser}",
        "--LabApp.default_url=/lab/tree/index.ipynb",
        "--LabApp.news_url=None",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
    ]
    for owner, settings in PAGE_SETTINGS_IN_JUPYTER.items():
        for key, value in settings.items():
            arguments += [f"--{owner}.{key}={each}" for each in (value if isinstance(value, list) else [value])]
    arguments += [f"--ServerApp.port={port}"] if port else []
    LabApp.launch_instance(argv=arguments)  # type: ignore[no-untyped-call]
