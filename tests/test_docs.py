import dataclasses
import inspect
import re
import runpy
from pathlib import Path

import pytest

import ghxlab as gx
from ghxlab.analysis.results.variables import VARIABLES
from ghxlab.files.project import parse_project
from ghxlab.model.results.finding_codes import SEVERITIES
from ghxlab.model.results.key_figures import KINDS_OF_RESULT
from ghxlab.model.schema.section import Section, slots
from ghxlab.studies.reproduction.item import STATUSES

ROOT = Path(__file__).parents[1]
PAGES = {path.name: path for path in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]}


def text(page):
    return PAGES[page].read_text(encoding="utf-8")


def keys(section):
    for key, slot in slots(section).items():
        yield from [key, *(keys(slot.section) if slot.section else ())]


@pytest.mark.parametrize("page", PAGES)
def test_examples_run_and_links_lead_somewhere(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for code in re.findall(r"```python\n(.*?)```", text(page), re.DOTALL):
        exec(code, {"__name__": "__main__"})
    for project in re.findall(r"```toml\n(format.*?)```", text(page), re.DOTALL):
        assert gx.design(parse_project(project.encode())).pressure_drop > 0
    for link in re.findall(r"\]\((?!https:)([^)#]+)", text(page)):
        assert (PAGES[page].parent / link).exists(), link


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("reference.md", [*gx.__all__, *VARIABLES]),
        ("variables.md", [*VARIABLES]),
        ("findings.md", [*SEVERITIES, "impossible"]),
        ("project-file.md", [*keys(gx.Plant), *keys(gx.District)]),
    ],
)
def test_the_manual_names_everything(page, names):
    code = " ".join(re.findall(r"```.*?```|`[^`]+`", text(page) + text("district.md"), re.DOTALL))
    assert set(names) - set(re.findall(r"\w+", code)) == set()


def test_the_generated_pages_are_up_to_date():
    for page, expected in runpy.run_path(str(ROOT / "docs" / "write_tables.py"))["pages"]().items():
        assert text(page) == expected, "run python docs/write_tables.py"


@pytest.mark.parametrize("kind", KINDS_OF_RESULT)
def test_the_reference_lists_the_key_figures(kind):
    row = next(line for line in text("reference.md").splitlines() if line.startswith(f"| {kind.capitalize()} |"))
    assert tuple(re.findall(r"`(\w+)`", row)) == KINDS_OF_RESULT[kind].key_figures


def dotted_keys(section, prefix=""):
    for key, slot in slots(section).items():
        yield prefix + key
        if slot.section:
            yield from dotted_keys(slot.section, f"{prefix}{key}.*." if slot.is_list else f"{prefix}{key}.")


def test_every_name_in_the_glossary_is_a_key_a_variable_or_a_function():
    named = set(re.findall(r"`([^`]+)`", text("glossary.md")))
    assert len(named) > 100
    assert named - {*dotted_keys(gx.Plant), *dotted_keys(gx.District), *VARIABLES, *gx.__all__} == set()


def docstring_sections(thing):
    """The text under each numpydoc heading, and under "Summary" that before the first."""
    parts = re.split(r"^([A-Z][\w ]+)\n-{3,}$", inspect.cleandoc(thing.__doc__ or ""), flags=re.MULTILINE)
    return dict(zip(["Summary", *parts[1::2]], parts[::2], strict=True))


def described_names(section):
    """The names that start the entries of a section, as in "lower, upper : float" or "**keys"."""
    entries = (line.partition(":")[0] for line in section.splitlines() if line and not line[0].isspace())
    return {name for entry in entries for name in re.findall(r"\w+", entry)}


@pytest.mark.parametrize("name", gx.__all__)
def test_a_public_docstring_has_a_summary_its_parameters_what_it_returns_and_an_example(name):
    thing = getattr(gx, name)
    sections = docstring_sections(thing)
    assert sections["Summary"].strip()
    assert ">>>" in sections.get("Examples", "")
    described = described_names(sections.get("Parameters", ""))
    if not inspect.isclass(thing):
        signature = inspect.signature(thing)
        assert set(signature.parameters) - described == set()
        assert signature.return_annotation in (None, "None") or sections.get("Returns", "").strip()
    elif not issubclass(thing, Exception):
        fields = slots(thing) if issubclass(thing, Section) else [each.name for each in dataclasses.fields(thing)]
        assert set(fields) - described - described_names(sections.get("Attributes", "")) == set()


def test_the_manual_counts_the_reproduced_items():
    for source, items in gx.reproduce().groupby("source"):
        counts = " | ".join(str((items.status == status).sum()) for status in STATUSES)
        assert f"| {source} | {counts} |" in text("exploring.md")
