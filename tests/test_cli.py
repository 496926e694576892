import json
import socket
import subprocess
import sys

import pandas as pd
import pytest

import ghxlab as gx
from ghxlab.apps.lab import copy_lessons
from ghxlab.cli import main


def test_run_prints_and_writes_the_design(wehrli, tmp_path, capsys):
    gx.save(wehrli.replace({"operation.delta_t": 3.195}), tmp_path / "mine.toml")
    assert main(["run", str(tmp_path / "mine.toml"), "-o", str(tmp_path / "out.xlsx")]) == 0
    assert "55.94 kPa" in capsys.readouterr().out
    rows = pd.read_excel(tmp_path / "out.xlsx", index_col=0)
    assert rows["value"]["pressure_drop"] == pytest.approx(55.94, abs=0.005)


def test_bad_input_is_one_line_with_the_file(wehrli, tmp_path, capsys):
    gx.save(wehrli.replace({"operation.temperature": -3}), tmp_path / "cold.toml")
    assert main(["run", str(tmp_path / "cold.toml")]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert "cold.toml: operation.temperature" in line


def test_validate_prints_json(capsys):
    assert main(["validate", "--json"]) == 0
    rows = json.loads(capsys.readouterr().out)
    assert {"study", "quantity", "published", "computed", "status", "note"} <= rows[0].keys()
    assert rows[0]["study"].startswith("Huber")


def test_serve_names_a_port_that_is_taken(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert main(["serve", "--no-browser", "--port", str(taken.getsockname()[1])]) == 2
    assert "cannot be used" in capsys.readouterr().err


def test_copying_the_lessons_keeps_the_users_work(tmp_path):
    assert copy_lessons(tmp_path) > 5
    (tmp_path / "lessons" / "01-tour.ipynb").write_text("my notes")
    (tmp_path / "examples" / "wehrli.toml").unlink()
    assert copy_lessons(tmp_path) == 1
    assert (tmp_path / "lessons" / "01-tour.ipynb").read_text() == "my notes"


def test_a_design_loads_no_heavy_library():
    code = "import sys, ghxlab as gx; gx.design(gx.example('wehrli')); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert "xarray" in loaded
    assert not {"matplotlib", "numba", "ipywidgets", "voila"} & set(loaded)


def test_run_optimizes_within_bounds(capsys):
    assert main(["run", "oslo", "--analysis", "optimize-flows", "--lower", "0.6 l/s", "--upper", "0.74 l/s"]) == 0
    assert "135.1 kPa" in capsys.readouterr().out
