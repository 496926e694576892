import re
from pathlib import Path

import pytest

import ghxlab as gx
from ghxlab.analysis.results.variables import VARIABLES
from ghxlab.files.project import parse_project
from ghxlab.model.results.findings import SEVERITIES
from ghxlab.model.schema.section import slots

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
        ("reference.md", [*gx.__all__, *VARIABLES, *SEVERITIES]),
        ("project-file.md", [*keys(gx.Plant), *keys(gx.District)]),
    ],
)
def test_the_manual_names_everything(page, names):
    code = " ".join(re.findall(r"```.*?```|`[^`]+`", text(page) + text("district.md"), re.DOTALL))
    assert set(names) - set(re.findall(r"\w+", code)) == set()
