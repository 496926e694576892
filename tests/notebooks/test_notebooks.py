import re

import pytest
from notebook_runner import NOTEBOOKS, executed, notebook_paths, prose, read

# Under Voilà, a slider is first moved after the last cell has run. So no later cell may change what a widget uses.
MOVE_THE_SLIDERS = """
def move_the_sliders():
    import gc
    from ghxlab.apps.exploring.explorer import Explorer
    from ghxlab.apps.exploring.pictures import View

    for widget in [each for each in gc.get_objects() if type(each) is Explorer]:
        start, picture, exploration = widget._start, widget._picture, widget._exploration
        again = exploration.outcome(start.positions)
        assert again.result is None or again.result.equals(start.result)
        if widget._draw:
            widget._view_html(View(again))
            assert widget._picture == picture
        first = exploration.controls[0].widget
        if hasattr(first, "options"):
            position = (first.index + 1) % len(first.options)
        else:
            position = first.value + first.step * (1 if first.value < first.max else -1)
        moved = exploration.outcome((position, *start.positions[1:]))
        assert "gx-banner" not in widget._view_html(View(moved, position)), moved.error
        assert widget._picture is None or widget._picture != picture

move_the_sliders()
"""

every_notebook = pytest.mark.parametrize("path", notebook_paths(), ids=lambda path: path.stem)


@pytest.mark.slow
@every_notebook
def test_the_notebook_and_its_answers_run_cleanly(path, tmp_path):
    outputs = [
        output for cell in executed(path, tmp_path, [MOVE_THE_SLIDERS]).cells for output in cell.get("outputs", [])
    ]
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
