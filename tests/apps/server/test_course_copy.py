"""The student edition of the course."""

import re

import nbformat
import pytest
from notebook_runner import NOTEBOOKS, notebook_paths, prose, read, tagged

from ghxlab.cli import main


@pytest.fixture(scope="module")
def edition(tmp_path_factory):
    folder = tmp_path_factory.mktemp("students")
    assert main(["lab", str(folder), "--copy-only", "--without-answers"]) == 0
    return folder


@pytest.mark.parametrize("path", notebook_paths("lessons") + notebook_paths("assignments"), ids=lambda path: path.stem)
def test_it_lacks_the_answers_and_nothing_else(edition, path):
    whole, copy = read(path), read(edition / path.relative_to(NOTEBOOKS))
    nbformat.validate(copy)
    assert tagged(whole, "answer")
    assert copy.cells == [cell for cell in whole.cells if cell not in tagged(whole, "answer")]
    assert "gx.check_answer(" in tagged(copy, "your-answer")[0].source


def test_it_has_no_solution_and_no_dead_link(edition):
    assert notebook_paths("solutions")
    assert not (edition / "solutions").exists()
    for path in edition.rglob("*.ipynb"):
        assert not re.search("assert gx.check_answer|<summary>Answer", path.read_text(encoding="utf-8"))
        for link in re.findall(r"\]\((?!https:)([^)]+)\)", prose(read(path))):
            assert (path.parent / link).is_file(), f"{path.name} links to {link}"


def test_a_second_copy_keeps_the_students_work(tmp_path):
    arguments = ["lab", str(tmp_path), "--copy-only", "--without-answers"]
    main(arguments)
    lesson = tmp_path / "lessons" / "01-tour.ipynb"
    work = lesson.read_bytes().replace(b"my_power = None", b"my_power = 100")
    lesson.write_bytes(work)
    assert main(arguments) == 0
    assert lesson.read_bytes() == work


def test_a_folder_that_has_the_answers_is_refused_and_left_as_it_is(tmp_path, capsys):
    main(["lab", str(tmp_path), "--copy-only"])
    assert main(["lab", str(tmp_path), "--copy-only", "--without-answers"]) == 2
    assert "already has answers" in capsys.readouterr().err
    assert tagged(read(tmp_path / "lessons" / "01-tour.ipynb"), "answer")
