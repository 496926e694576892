"""The base class of all models. It makes them immutable, refuses unknown keys, and words their errors."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import TYPE_CHECKING, Any, ClassVar, Self, get_args, get_origin

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator
from pydantic_core import ErrorDetails

from ghxlab.errors import InputError, prefixed, quoted, suggestion
from ghxlab.model.schema.fields import Batch, Reader

if TYPE_CHECKING:
    from pydantic._internal._model_construction import ModelMetaclass
else:
    ModelMetaclass = type(BaseModel)

# The keys are pydantic's names for these errors.
_WRONG_TYPE_MESSAGES = {
    "tuple_type": "the value must be a list.",
    "model_type": "the value must be a table of keys and values.",
}


@dataclass(frozen=True)
class Slot:
    """What one key of a section contains: either a value or a further section.

    Attributes
    ----------
    attribute
        The name of the Python attribute. It can differ from the key, as `start` does from `from`.
    reader
        The field type, if the key contains a value.
    section
        The class of the section, if the key contains a section.
    is_list
        Whether the key contains a list of such values or sections.
    """

    attribute: str
    reader: Reader | None
    section: "type[Section] | None"
    is_list: bool

    def written(self, value: Any, system: str) -> Any:
        """Return this key's value as a project file stores it, in the unit system "SI" or "US"."""

        def write_item(item: Any) -> Any:
            return self.reader.write(item, system) if self.reader else item.written(system)

        return [write_item(item) for item in value] if self.is_list else write_item(value)


class _RaisesInputError(ModelMetaclass):
    """Makes a call such as `Plant(...)` raise `InputError` instead of pydantic's `ValidationError`."""

    def __call__(cls, **data: Any) -> Any:
        return cls.from_data(data)  # type: ignore[attr-defined]


class Section(BaseModel, metaclass=_RaisesInputError):
    """One table of a project file, as an immutable object whose values are checked and in SI units.

    A subclass declares its keys as fields. It may list `alternatives`, and override `check` and `expanded`.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", arbitrary_types_allowed=True)

    # In each group, at most one option may be given. An option is one key, or several keys joined by "+".
    alternatives: ClassVar[tuple[tuple[str, ...], ...]] = ()

    @classmethod
    def from_data(cls, data: Any, *, from_file: bool = False) -> Self:
        """Return the section that a dictionary describes, or raise an `InputError` that names the key."""
        try:
            return cls.model_validate(data, context=from_file)
        except ValidationError as error:
            problems = error.errors(include_url=False)
        # A misspelt key also makes the correct key look missing. Report the misspelling, which is the cause.
        problem = next((each for each in problems if each["type"] == "extra_forbidden"), problems[0])
        raise _as_input_error(cls, data, problem)

    @classmethod
    def expanded(cls, shorthand: Any) -> Any:
        """Return the table that a short form, such as a fluid's name, stands for. Other input is unchanged."""
        return shorthand

    @classmethod
    def displaced_by(cls, key: str, value: Any) -> set[str]:
        """Return the keys that `replace` removes when this key is set, because they are its alternatives."""
        return set(_alternatives_by_key(cls).get(key, ()))

    def given(self) -> dict[str, Any]:
        """Return the values that the user gave, by key. Defaults are left out."""
        stated, values = _keys(type(self), frozenset(self.__pydantic_fields_set__)), self.__dict__
        return {key: values[name] for key, name in stated if values[name] is not None}

    def written(self, system: str = "SI") -> dict[str, Any]:
        """Return the given values as a project file stores them, in the unit system "SI" or "US"."""
        return {key: slots(type(self))[key].written(value, system) for key, value in self.given().items()}

    def check(self) -> None:
        """Raise `InputError` if values contradict each other. This runs after each value has been checked alone."""

    @model_validator(mode="before")
    @classmethod
    def _drop_none_values(cls, data: Any) -> Any:
        """Expand a short form, and treat a value of None as not given."""
        data = cls.expanded(data)
        if not isinstance(data, Mapping):
            return data
        return {key: value for key, value in data.items() if value is not None or key not in slots(cls)}

    @model_validator(mode="after")
    def _check_section(self) -> Self:
        excluded = _alternatives_by_key(type(self))
        given = [key for key in excluded if slots(type(self))[key].attribute in self.model_fields_set]
        for key in given:
            if clash := [other for other in given if other in excluded[key]]:
                raise InputError(f"give {key} or {clash[0]}, not both.")
        self.check()
        return self

    def __repr_args__(self) -> Iterator[tuple[str, Any]]:
        return iter(self.given().items())


@cache
def slots(section: type[Section]) -> dict[str, Slot]:
    """Return the slot of each key of a section."""
    found = {}
    for attribute, info in section.model_fields.items():
        parts = [*info.metadata, *_annotation_parts(info.annotation)]
        found[info.alias or attribute] = Slot(
            attribute,
            reader=next((part for part in parts if isinstance(part, Reader)), None),
            section=next((part for part in parts if _is_section(part)), None),
            is_list=any(get_origin(part) is tuple for part in parts),
        )
    return found


@lru_cache(maxsize=1000)
def _keys(section: type[Section], attributes: frozenset[str]) -> tuple[tuple[str, str], ...]:
    """Return the key of each of these attributes together with its name, in the order of the section."""
    return tuple((key, slot.attribute) for key, slot in slots(section).items() if slot.attribute in attributes)


def _is_section(part: Any) -> bool:
    return isinstance(part, type) and issubclass(part, Section)


def _annotation_parts(annotation: Any) -> Iterator[Any]:
    """Yield a type annotation and everything that is nested in it."""
    yield annotation
    for argument in get_args(annotation):
        yield from _annotation_parts(argument)


@cache
def _alternatives_by_key(section: type[Section]) -> dict[str, set[str]]:
    """Return, for each key that has alternatives, the keys that cannot be given together with it."""
    excluded: dict[str, set[str]] = {}
    for group in section.alternatives:
        for option in group:
            others = {key for other in group if other != option for key in other.split("+")}
            for key in option.split("+"):
                excluded.setdefault(key, set()).update(others)
    return excluded


def _as_input_error(root: type[Section], data: Any, problem: ErrorDetails) -> InputError:
    """Return one of pydantic's errors as an `InputError` that starts with the dotted key."""
    key, owner = _locate(root, data, problem["loc"])
    cause = problem.get("ctx", {}).get("error")
    value = problem["input"]
    if problem["type"] in ("extra_forbidden", "invalid_key"):
        return InputError(f"{quoted(key)} is not a known key; {suggestion(str(problem['loc'][-1]), slots(owner))}")
    if problem["type"] == "missing":
        return InputError(f"{key} is missing.")
    if not isinstance(cause, InputError):
        if problem["type"] == "too_long":
            return InputError(f"{key} has more than the {problem['ctx']['max_length']} entries that are allowed.")
        cause = InputError(_WRONG_TYPE_MESSAGES.get(problem["type"], f"{problem['msg']}."))
    if not key:
        return cause
    return prefixed(cause, f"{key}: " if isinstance(value, Mapping | Section | Batch) else f"{key} = {quoted(value)}: ")


def _locate(root: type[Section], data: Any, place: Sequence[str | int]) -> tuple[str, type[Section]]:
    """Return the dotted key of an error's place, with entries by name, and the section that has its last key."""
    words = []
    owner = section = root
    for step in place:
        if isinstance(step, int):
            data = data[step] if isinstance(data, Sequence) else None
            name = data.get("name") if isinstance(data, Mapping) else None
            words.append(name[:80] if isinstance(name, str) and name.strip() else str(step))
        else:
            owner = section
            slot = slots(section).get(step)
            section = slot.section if slot and slot.section else section
            data = data.get(step) if isinstance(data, Mapping) else None
            words.append(step)
    return ".".join(words), owner
