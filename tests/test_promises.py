"""What a release promises: its programs keep working, and its files keep opening."""

import inspect
import re
import tomllib
from pathlib import Path

import pytest

import ghxlab as gx
from ghxlab import apps, cli
from ghxlab.analysis.results.variables import VARIABLES
from ghxlab.model.results.finding_codes import SEVERITIES
from ghxlab.model.schema.numbers import split_number
from ghxlab.model.schema.section import slots
from ghxlab.model.schema.unit_spelling import unit_factor
from ghxlab.resources import shipped

HERE = Path(__file__).parent
SAVED = sorted((HERE / "saved").glob("format-*/*.toml"))
METHODS = {
    gx.Plant: ["replace"],
    gx.District: ["replace"],
    gx.Fluid: ["density", "viscosity", "kinematic_viscosity", "heat_capacity", "conductivity"],
}


def call(name, function):
    parameters = [each.replace(annotation=each.empty) for each in inspect.signature(function).parameters.values()]
    return f"{name}{inspect.Signature(parameters)}"


def project_keys(section, prefix):
    yield f"{prefix}: {' '.join(sorted(slots(section)))}"
    for key, slot in sorted(slots(section).items()):
        if slot.section:
            yield from project_keys(slot.section, f"{prefix}.{key}")


def public_interface():
    for name in gx.__all__:
        thing = getattr(gx, name)
        if thing in METHODS:
            yield from (call(f"gx.{name}.{method}", getattr(thing, method)) for method in METHODS[thing])
        elif inspect.isclass(thing) and issubclass(thing, Exception):
            yield f"gx.{name} is a {thing.__base__.__name__}"
        else:
            yield call(f"gx.{name}", thing)
    yield from (call(f"apps.{name}", getattr(apps, name)) for name in apps.__all__)
    for name, command in cli._parser()._subparsers._group_actions[0].choices.items():
        flags = (" ".join(each.option_strings) or each.metavar for each in command._actions[1:])
        yield f"ghxlab {name} {' '.join(flags)}"
    notebooks = shipped("notebooks")
    pages = (path.relative_to(notebooks).as_posix() for path in notebooks.rglob("*.ipynb"))
    yield from sorted(f"/voila/render/{page}" for page in pages if "checkpoints" not in page)
    yield from project_keys(gx.Plant, "plant")
    yield from project_keys(gx.District, "district")
    yield f"variables: {' '.join(sorted(VARIABLES))}"
    yield f"findings: {' '.join(sorted(SEVERITIES))}"


def assert_same(new, old):
    """But for the unit in which a value is written."""
    if isinstance(old, dict):
        assert new.keys() == old.keys()
        new, old = [new[key] for key in old], list(old.values())
    if isinstance(old, list):
        for pair in zip(new, old, strict=True):
            assert_same(*pair)
    elif new != old:
        (number, unit), (old_number, old_unit) = split_number(new), split_number(old)
        assert number * unit_factor(unit, old_unit) == pytest.approx(old_number, rel=1e-12)


def test_the_public_interface_is_as_pinned():
    """The file may gain names, and keywords with defaults. To drop or change anything breaks users' programs."""
    assert list(public_interface()) == (HERE / "public_interface.txt").read_text(encoding="utf-8").splitlines()


@pytest.mark.parametrize("path", SAVED, ids=lambda path: path.stem)
def test_a_project_saved_by_a_release_opens_whole_and_runs(path, tmp_path):
    model = gx.load(path)
    gx.save(model, tmp_path / "again.toml")
    again, saved = (tomllib.loads(each.read_text(encoding="utf-8")) for each in (tmp_path / "again.toml", path))
    assert_same(again, saved)
    is_steady = isinstance(model, gx.Plant) and model.operation.temperature is not None
    assert (gx.design if is_steady else gx.simulate)(model).pressure_drop.max() > 0


@pytest.mark.parametrize("path", SAVED, ids=lambda path: path.stem)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252", "utf-16"])
def test_it_opens_the_same_after_a_german_windows_editor(path, encoding, tmp_path):
    def respelled(value):
        number = value[1].replace(".", ",")
        is_ambiguous = re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", number)
        unit = {"degC": "°C", "degF": "°F", "l/s": "L/s", "m3/h": "m³/h", "gpm": "GPM", "ft": "feet"}.get(
            value[2], value[2]
        )
        return f'"{number}{"0" if is_ambiguous else ""}{unit}"'

    text = re.sub(r'(?<!name = )(?<!size = )"(-?[\d.]+) ([^"]+)"', respelled, path.read_text(encoding="utf-8"))
    (tmp_path / "edited.toml").write_text(text, encoding=encoding, newline="\r\n")
    assert gx.load(tmp_path / "edited.toml") == gx.load(path)
