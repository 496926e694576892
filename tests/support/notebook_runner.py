"""Runs a notebook in a fresh kernel, and then the answers to its exercises."""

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


def answers(notebook):
    return re.findall(r"<details>.*?```python\n(.*?)```", prose(notebook), re.DOTALL)


def executed(path, folder):
    notebook = read(path)
    notebook.cells += [nbformat.v4.new_code_cell(code) for code in answers(notebook)]
    return NotebookClient(notebook, timeout=300, resources={"metadata": {"path": str(folder)}}).execute()
