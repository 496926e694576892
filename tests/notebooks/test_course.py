"""The lessons read as one course. Nothing here runs a notebook."""

import re

import matplotlib.style
import pytest
from matplotlib.colors import to_hex
from notebook_runner import NOTEBOOKS, notebook_paths, prose, read, tagged

import ghxlab as gx
from ghxlab.exercises import find_exercise
from ghxlab.exercises.kinds import Calculate, Design, Explain
from ghxlab.model.fluids.fluid_names import fluid_names
from ghxlab.physics.fluids.antifreeze import ANTIFREEZES
from ghxlab.plots.style import FONT_SIZE, PALETTE
from ghxlab.reports.notebook import fluid_html, optimum_html

LESSONS = notebook_paths("lessons")
OPENING = re.compile(
    r"# (?P<title>(?P<number>\d+)\. [^\n]+)\n\n"
    r"\*[^*]+\?\*\n\n"
    r"After this lesson you can (?:[^\n]+\n)+\n"
    r"\*\*Builds on:\*\* (?P<earlier>[^\n]+) · \*\*Time:\*\* (?P<minutes>\d+) minutes(?:\n|$)"
)

KINDS = {"explain why": Explain, "calculate by hand": Calculate, "design under constraints": Design}
EXERCISE_HEADING = re.compile(rf"### Exercise (?P<name>\d+\.\d+): (?P<kind>{'|'.join(KINDS)})\n")

every_lesson = pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)


def opening(path):
    found = OPENING.match(read(path).cells[0].source)
    assert found, f"{path.name} must open with its title, question, aim, prerequisites and minutes"
    return found


def link(path):
    return f"[{opening(path)['title']}]({path.name})"


def code(path):
    return "\n".join(cell.source for cell in read(path).cells if cell.cell_type == "code")


def test_titles_and_file_names_count_from_one():
    numbers = list(range(1, len(LESSONS) + 1))
    assert numbers
    assert [int(path.name[:2]) for path in LESSONS] == numbers
    assert [int(opening(path)["number"]) for path in LESSONS] == numbers


@every_lesson
def test_a_lesson_builds_only_on_earlier_ones(path):
    named = opening(path)["earlier"]
    earlier = [link(each) for each in LESSONS[: LESSONS.index(path)]]
    assert named == (", ".join(each for each in earlier if each in named) if earlier else "nothing")


@every_lesson
def test_the_syllabus_gives_a_lessons_title_prerequisites_and_minutes(path):
    lesson = opening(path)
    earlier = ", ".join(re.findall(r"\[(\d+)\.", lesson["earlier"])) or "–"
    row = next(line for line in prose(read(NOTEBOOKS / "syllabus.ipynb")).splitlines() if path.name in line)
    assert row.startswith(f"| [{lesson['title']}]")
    assert row.endswith(f"| {earlier} | {lesson['minutes']} |")


@every_lesson
def test_a_lesson_ends_with_a_link_to_the_next(path):
    last, later = read(path).cells[-1].source, LESSONS[LESSONS.index(path) + 1 :]
    assert last.startswith("**Next:** ")
    assert (link(later[0]) if later else "](../index.ipynb)") in last


@every_lesson
def test_a_link_that_names_a_lesson_leads_to_it(path):
    for named, target in re.findall(r"\[[Ll]esson (\d+)\]\(([^)]+)\)", prose(read(path))):
        assert target == LESSONS[int(named) - 1].name


@every_lesson
def test_a_lesson_takes_its_colours_from_the_course_style(path):
    assert 'plt.style.use("ghxlab.course")' in code(path)
    assert not re.findall(r"""["']#[0-9a-fA-F]{3,8}["']""", code(path))


@every_lesson
def test_a_lesson_has_its_parts_in_order(path):
    cells = read(path).cells
    first = {
        tag: min(map(cells.index, tagged(read(path), tag))) for tag in ("drawing", "hand-calculation", "hand-check")
    }
    assert list(first.values()) == sorted(first.values())
    text = prose(read(path))
    places = [
        text.index(part) for part in ("$$", "**Predict.**", "What happens, and why", "## Summary", "## Exercises")
    ]
    assert places == sorted(places)
    assert "gx.reproduce(" in code(path)
    assert "](../apps/" in text
    assert "](../studies/" in text


@every_lesson
def test_a_lesson_has_a_widget_and_holds_its_hand_calculation_to_ghxlab(path):
    notebook = read(path)
    assert any("gx.explore(" in cell.source for cell in tagged(notebook, "widget"))
    assert not any("gx." in cell.source for cell in tagged(notebook, "hand-calculation"))
    assert all("np.testing.assert_allclose(" in cell.source for cell in tagged(notebook, "hand-check"))


@every_lesson
def test_a_lesson_has_each_kind_of_exercise_with_a_check_and_a_model_answer(path):
    notebook = read(path)
    kinds = set()
    for number, question in enumerate(tagged(notebook, "exercise"), 1):
        heading = EXERCISE_HEADING.match(question.source)
        assert heading["name"] == f"{int(path.name[:2])}.{number}"
        assert isinstance(find_exercise(heading["name"]), KINDS[heading["kind"]])
        kinds.add(heading["kind"])
        position = notebook.cells.index(question)
        attempt, answer = notebook.cells[position + 1 : position + 3]
        assert attempt.metadata.tags == ["your-answer"]
        assert " = None" in attempt.source
        assert f'gx.check_answer("{heading["name"]}"' in attempt.source
        assert answer.metadata.tags == ["answer"]
        assert answer.source.startswith("<details><summary>Answer</summary>")
        assert f'assert gx.check_answer("{heading["name"]}"' in answer.source
    assert kinds == set(KINDS)


def test_the_course_style_is_that_of_the_package_plots():
    with matplotlib.style.context("ghxlab.course"):
        colours = matplotlib.rcParams["axes.prop_cycle"].by_key()["color"]
        assert [to_hex(each) for each in colours] == [to_hex(each) for each in PALETTE]
        assert matplotlib.rcParams["font.size"] == FONT_SIZE


@pytest.mark.parametrize("name", fluid_names())
def test_a_named_fluid_shows_its_properties(name):
    assert "viscosity (mPa s)" in fluid_html(gx.fluid(f"{name} 25 %" if name in ANTIFREEZES else name))


def test_an_optimum_shows_its_choices_and_saving_first():
    plant = gx.example("oslo-year").replace({"simulation.years": 1})
    best = gx.optimize(plant, {"valve_strategy": ["balanced", "open"]}, progress=False)
    first = optimum_html(best).split("</details>")[0]
    assert "<td>open</td>" in first
    assert "electricity saved per year" in first
