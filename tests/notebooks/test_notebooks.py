import re

import pytest
from notebook_runner import NOTEBOOKS, executed, notebook_paths, prose, read

every_notebook = pytest.mark.parametrize("path", notebook_paths(), ids=lambda path: path.stem)


@pytest.mark.slow
@every_notebook
def test_the_notebook_and_its_answers_run_cleanly(path, tmp_path):
    outputs = [output for cell in executed(path, tmp_path).cells for output in cell.get("outputs", [])]
    assert not [output.text for output in outputs if output.get("name") == "stderr"]
    assert not [output for output in outputs if 'class="gx-banner"' in output.get("data", {}).get("text/html", "")]
    assert not list(tmp_path.iterdir())


@every_notebook
def test_the_notebook_has_no_outputs_and_no_dead_link(path):
    notebook = read(path)
    assert not any(cell.get("outputs") for cell in notebook.cells)
    for link in re.findall(r"\]\((?!https:)([^)]+)\)", prose(notebook)):
        assert (path.parent / link).is_file()


def test_the_gallery_links_every_notebook():
    gallery = prose(read(NOTEBOOKS / "index.ipynb"))
    for path in set(notebook_paths()) - {NOTEBOOKS / "index.ipynb"}:
        assert f"]({path.relative_to(NOTEBOOKS).as_posix()})" in gallery
    assert all(f"(pictures/{path.stem}.png)" in gallery for path in notebook_paths("apps") + notebook_paths("studies"))
