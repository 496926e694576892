"""The base of every model: frozen, strict about keys, and clear about what is wrong."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any, ClassVar, Self, get_args, get_origin

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator
from pydantic_core import ErrorDetails

from ghxlab.errors import InputError, prefixed, quoted, suggestion
from ghxlab.model.schema.fields import Batch, Reader

if TYPE_CHECKING:
    from pydantic._internal._model_construction import ModelMetaclass
else:
    ModelMetaclass = type(BaseModel)


@dataclass(frozen=True)
class Slot:
    """What one key of a section holds: a value with its reader, or further sections."""

    attribute: str
    reader: Reader | None
    section: "type[Section] | None"
    is_list: bool


class _ClearErrors(ModelMetaclass):
    """Makes `Plant(...)` raise `InputError`, while pydantic still builds nested sections its own way."""

    def __call__(cls, **data: Any) -> Any:
        return cls.from_data(data)  # type: ignore[attr-defined]


class Section(BaseModel, metaclass=_ClearErrors):
    """One table of a project file."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    # Each group lists options of which one at most may be given; an option is keys joined by "+".
    alternatives: ClassVar[tuple[tuple[str, ...], ...]] = ()

    @classmethod
    def from_data(cls, data: Any, *, from_file: bool = False) -> Self:
        try:
            return cls.model_validate(data, context=from_file)
        except ValidationError as error:
            problems = error.errors(include_url=False)
        # A misspelt key also makes the right one look missing: name the misspelling.
        problem = next((each for each in problems if each["type"] == "extra_forbidden"), problems[0])
        raise _explained(cls, data, problem)

    @classmethod
    def expanded(cls, shorthand: Any) -> Any:
        """The table that a short form, such as a fluid's name, stands for."""
        return shorthand

    @classmethod
    def displaced_by(cls, key: str, value: Any) -> set[str]:
        """The keys that lose their meaning when this one is given."""
        return set(_rivals(cls).get(key, ()))

    def given(self) -> dict[str, Any]:
        """The values that were stated, under their keys."""
        stated = self.model_fields_set
        pairs = ((key, slot.attribute) for key, slot in slots(type(self)).items() if slot.attribute in stated)
        return {key: value for key, name in pairs if (value := self.__dict__[name]) is not None}

    def written(self, system: str = "SI") -> dict[str, Any]:
        """The stated values as a project file holds them."""
        return {key: _written(slots(type(self))[key], value, system) for key, value in self.given().items()}

    def check(self) -> None:
        """Refuse values that contradict each other."""

    @model_validator(mode="before")
    @classmethod
    def _without_blanks(cls, data: Any) -> Any:
        data = cls.expanded(data)
        if not isinstance(data, Mapping):
            return data
        return {key: value for key, value in data.items() if value is not None or key not in slots(cls)}

    @model_validator(mode="after")
    def _checked(self) -> Self:
        rivals = _rivals(type(self))
        given = [key for key in rivals if slots(type(self))[key].attribute in self.model_fields_set]
        for key in given:
            if clash := [other for other in given if other in rivals[key]]:
                raise InputError(f"give {key} or {clash[0]}, not both")
        self.check()
        return self

    def __repr_args__(self) -> Iterator[tuple[str, Any]]:
        return iter(self.given().items())


@cache
def slots(section: type[Section]) -> dict[str, Slot]:
    found = {}
    for attribute, info in section.model_fields.items():
        parts = [*info.metadata, *_parts(info.annotation)]
        found[info.alias or attribute] = Slot(
            attribute,
            reader=next((part for part in parts if isinstance(part, Reader)), None),
            section=next((p for p in parts if get_origin(p) is None and _is_section(p)), None),
            is_list=any(get_origin(part) is tuple for part in parts),
        )
    return found


def _is_section(part: Any) -> bool:
    return isinstance(part, type) and issubclass(part, Section)


def _parts(annotation: Any) -> Iterator[Any]:
    yield annotation
    for argument in get_args(annotation):
        yield from _parts(argument)


@cache
def _rivals(section: type[Section]) -> dict[str, set[str]]:
    rivals: dict[str, set[str]] = {}
    for group in section.alternatives:
        for option in group:
            others = {key for other in group if other != option for key in other.split("+")}
            for key in option.split("+"):
                rivals.setdefault(key, set()).update(others)
    return rivals


def _written(slot: Slot, value: Any, system: str) -> Any:
    def one(item: Any) -> Any:
        return slot.reader.write(item, system) if slot.reader else item.written(system)

    return [one(item) for item in value] if slot.is_list else one(value)


def _explained(root: type[Section], data: Any, problem: ErrorDetails) -> InputError:
    key, owner = _located(root, data, problem["loc"])
    cause, value = problem.get("ctx", {}).get("error"), problem["input"]
    if problem["type"] in ("extra_forbidden", "invalid_key"):
        return InputError(f"{quoted(key)} is not a known key; {suggestion(str(problem['loc'][-1]), slots(owner))}")
    if problem["type"] == "missing":
        return InputError(f"{key} is missing")
    if not isinstance(cause, InputError):
        shapes = {"tuple_type": "must be a list", "model_type": "must be a table of keys and values"}
        if problem["type"] == "too_long":
            return InputError(f"{key} has more than the {problem['ctx']['max_length']} entries that are allowed")
        cause = InputError(shapes.get(problem["type"], problem["msg"]))
    if not key:
        return cause
    return prefixed(cause, f"{key}: " if isinstance(value, Mapping | Section | Batch) else f"{key} = {quoted(value)}: ")


def _located(root: type[Section], data: Any, place: Sequence[str | int]) -> tuple[str, type[Section]]:
    """The dotted key, with entries called by their names, and the section that owns its last part."""
    words, owner, section = [], root, root
    for step in place:
        if isinstance(step, int):
            data = data[step] if isinstance(data, Sequence) else None
            name = data.get("name") if isinstance(data, Mapping) else None
            words.append(name[:80] if isinstance(name, str) and name.strip() else str(step))
        else:
            owner, slot = section, slots(section).get(step)
            section = slot.section if slot and slot.section else section
            data = data.get(step) if isinstance(data, Mapping) else None
            words.append(step)
    return ".".join(words), owner
