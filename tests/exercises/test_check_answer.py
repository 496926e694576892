"""How answers are checked. The model answers themselves are checked when the notebooks are run."""

import pkgutil
from collections import Counter
from importlib import import_module

import pytest

import ghxlab as gx
from ghxlab import exercises
from ghxlab.exercises.kinds import Design, Explain

WEHRLI = gx.example("wehrli")
POWER = 80_700 * 3300 / 3600 / 1000 / 0.45  # W; exercise 1.2, by hand
ALL = {
    f"{module.name}-{number}": exercise
    for module in pkgutil.iter_modules(exercises.__path__)
    for number, exercise in getattr(import_module(f"ghxlab.exercises.{module.name}"), "EXERCISES", {}).items()
}


def of_kind(kind):
    return {name: exercise for name, exercise in ALL.items() if isinstance(exercise, kind)}


@pytest.mark.parametrize("answer", [POWER, round(POWER), f"{POWER:.0f}", f"{POWER:.1f} W", f"{POWER / 1000:.4f} kW"])
def test_a_number_is_right_in_any_usual_spelling(answer):
    assert gx.check_answer("1.2", answer)


@pytest.mark.parametrize(
    ("answer", "remark"),
    [
        (POWER * 0.45, "is too low"),
        (POWER * 1.04, "is close, but too high"),
        (POWER / 1000, "a power of ten"),
        (-POWER, "wrong sign"),
        (0, "is too low"),
    ],
)
def test_a_wrong_number_gets_a_hint_that_does_not_give_the_right_one(answer, remark):
    verdict = gx.check_answer("1.2", answer)
    assert not verdict
    assert remark in repr(verdict)
    assert " 164" not in repr(verdict) + verdict._repr_html_()


def test_a_statement_is_picked_by_its_letter():
    assert all(gx.check_answer("1.1", letter) for letter in ("c", "C", " (c) ", "c."))
    assert not gx.check_answer("1.1", "a")


def test_a_design_lists_each_constraint():
    verdict = gx.check_answer("1.3", WEHRLI)
    assert [line.partition(":")[0] for line in verdict.details] == ["NOT met", "NOT met", "Met"]
    assert "168 m" in verdict.details[0]
    assert gx.check_answer("1.3", WEHRLI.replace({"operation.volume_flow": "0.6 l/s", "borehole.depth": 150}))


def test_a_design_that_cannot_be_computed_is_not_right_yet():
    exercise = Design(start=lambda: WEHRLI, free=("fluid", "operation.temperature"), constraints=gx.design)
    verdict = exercise.check(WEHRLI.replace({"fluid": "water", "operation.temperature": -5}))
    assert not verdict
    assert "cannot compute" in verdict.message


def test_a_design_may_not_change_what_is_given():
    verdict = gx.check_answer("1.3", WEHRLI.replace({"borehole.depth": 150, "pump.efficiency": 0.9}))
    assert not verdict
    assert "pump.efficiency" in verdict.message


def test_a_design_that_was_saved_and_opened_again_is_the_same(tmp_path):
    gx.save(WEHRLI.replace({"operation.mass_flow": "2150 kg/h", "borehole.depth": "492 ft"}), tmp_path / "mine.toml")
    assert gx.check_answer("1.3", gx.load(tmp_path / "mine.toml"))


@pytest.mark.parametrize(
    ("exercise", "answer", "message"),
    [
        ("1.9", 1, "no exercise"),
        ("99.1", 1, "no exercise"),
        (1.2, 1, "as a text"),
        ("1.1", "because", "one of the letters"),
        ("1.2", "164 kg", "one number in W"),
        ("1.2", [1, 2], "one number in W"),
        ("1.2", float("nan"), "one number in W"),
        ("1.3", {"borehole.depth": 150}, "must be the plant"),
    ],
)
def test_an_answer_of_the_wrong_kind_is_an_error(exercise, answer, message):
    with pytest.raises(gx.InputError, match=message):
        gx.check_answer(exercise, answer)


def test_no_letter_is_right_so_often_that_guessing_it_pays():
    letters = Counter(exercise.right for exercise in of_kind(Explain).values())
    assert max(letters.values()) <= letters.total() / 2


@pytest.mark.slow
@pytest.mark.parametrize("name", of_kind(Design))
def test_the_start_of_a_design_exercise_is_not_its_solution(name):
    verdict = ALL[name].check(ALL[name].start())
    assert verdict.details
    assert not verdict
