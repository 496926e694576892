"""Reads notebooks, and runs one in a fresh kernel, followed by the answers to its exercises."""

import re

import nbformat
from nbclient import NotebookClient

from ghxlab.resources import shipped

NOTEBOOKS = shipped("notebooks")


def notebook_paths(folder=""):
    return sorted(path for path in (NOTEBOOKS / folder).rglob("*.ipynb") if ".ipynb_checkpoints" not in path.parts)


def read(path):
    return nbformat.read(path, as_version=4)


def prose(notebook):
    return "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")


def tagged(notebook, tag):
    return [cell for cell in notebook.cells if tag in cell.metadata.get("tags", ())]


def answers(notebook):
    """The code of the model answers."""
    cells = tagged(notebook, "answer")
    return [code for cell in cells for code in re.findall(r"```python\n(.*?)```", cell.source, re.DOTALL)]


def executed(path, folder, before_answers=()):
    notebook = read(path)
    notebook.cells += [nbformat.v4.new_code_cell(code) for code in (*before_answers, *answers(notebook))]
    return NotebookClient(notebook, timeout=300, resources={"metadata": {"path": str(folder)}}).execute()
