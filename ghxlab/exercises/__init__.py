"""The checks of the course's exercises. Each lesson has a module with a dictionary `EXERCISES`, by their numbers."""

import re
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from ghxlab.errors import InputError, quoted
from ghxlab.exercises.kinds import Exercise, Verdict


def check_answer(exercise: str, answer: Any) -> Verdict:
    """Check your answer to an exercise of the course, without showing the solution.

    Parameters
    ----------
    exercise : str
        The number of the lesson and of the exercise, such as "2.3". The design assignments are "A.1", "B.1" and so on.
    answer : str, float, Plant or District
        If the exercise asks why, the letter of the statement that you have picked. If it asks for a calculation, a
        number in the unit that it names, or a text with any unit such as "0.56 bar". If it asks for a design, your
        plant or district. None means that you have no answer yet.

    Returns
    -------
    Verdict
        A message that says whether the answer is right, and gives a hint if it is not. For a design, it lists each
        constraint. In an `if` or an `assert`, it counts as true if the answer is right.

    Examples
    --------
    >>> import ghxlab as gx
    >>> gx.check_answer("1.1", None)
    There is no answer yet. Put your answer in the place of None, and run this cell again.
    """
    found = find_exercise(exercise)
    if answer is None:
        return Verdict(False, "There is no answer yet. Put your answer in the place of None, and run this cell again.")
    return found.check(answer)


def find_exercise(name: str) -> Exercise:
    """Return the exercise of a name such as "2.3"."""
    parts = (
        re.fullmatch(r"(\d{1,2}|[a-z])\.(\d{1,2})", name.strip().lower(), re.ASCII) if isinstance(name, str) else None
    )
    if not parts:
        raise InputError(f'{quoted(name)} is not the name of an exercise. Give it as a text, such as "2.3".')
    lesson, number = parts[1], int(parts[2])
    module = f"{__name__}.lesson_{int(lesson):02}" if lesson.isdigit() else f"{__name__}.assignment_{lesson}"
    exercises: dict[int, Exercise] = import_module(module).EXERCISES if find_spec(module) else {}
    if number not in exercises:
        raise InputError(f"There is no exercise {quoted(name)}. Its name stands in the heading of the exercise.")
    return exercises[number]
