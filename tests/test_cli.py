import socket
import subprocess
import sys

import pandas as pd
import pytest
from exports import COOLING, HEATING, OUTDOOR, eplusout, pvgis

import ghxlab as gx
from ghxlab.apps.server.course_copy import copy_lessons
from ghxlab.cli import main
from ghxlab.files.project import project_text


def test_run_prints_and_writes_the_design(wehrli, tmp_path, capsys):
    gx.save(wehrli.replace({"operation.delta_t": 3.195}), tmp_path / "mine.toml")
    assert main(["run", str(tmp_path / "mine.toml"), "-o", str(tmp_path / "out.xlsx")]) == 0
    assert "55.9 kPa" in capsys.readouterr().out
    rows = pd.read_excel(tmp_path / "out.xlsx", index_col=0)
    assert rows["value"]["pressure_drop"] == pytest.approx(55.94, abs=0.005)


@pytest.mark.parametrize("source", ["loads", "room"])
def test_energyplus_loads_and_pvgis_weather_go_as_they_are_to_a_depth_and_a_report(source, house, tmp_path, capsys):
    (tmp_path / "eplusout.csv").write_text(eplusout())
    (tmp_path / "tmy.csv").write_text(pvgis())
    plant = house.replace(
        {"loads": None, "simulation.years": 2, "heat_pump": {"capacity": 9000, "cop": 4, "cooling_cop": 5}}
    )
    tables = '[weather]\nfile = "tmy.csv"\n'
    if source == "loads":
        tables += '[loads]\nfile = "eplusout.csv"\nside = "building"\n'
        meant = plant.replace({"loads": {"heating": 1000 * HEATING, "cooling": 1000 * COOLING, "side": "building"}})
    else:
        plant = plant.replace({"building": {"heat_loss": 250, "thermal_mass": 1e8, "set_point": 20}})
        meant = plant.replace({"weather": {"temperature": OUTDOOR}})
    (tmp_path / "mine.toml").write_text(project_text(plant) + tables)
    assert main(["run", str(tmp_path / "mine.toml"), "--analysis", "size", "--report", str(tmp_path / "r.html")]) == 0
    depth, report = f"{gx.size(meant).depth.item():.1f}", (tmp_path / "r.html").read_text(encoding="utf-8")
    assert f"{depth} m" in capsys.readouterr().out
    assert depth in report
    assert ("design days were left out" if source == "loads" else "one typical year") in report


def test_bad_input_is_one_line_with_the_file(wehrli, tmp_path, capsys):
    gx.save(wehrli.replace({"operation.temperature": -3}), tmp_path / "cold.toml")
    assert main(["run", str(tmp_path / "cold.toml")]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert "cold.toml: operation.temperature" in line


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
    assert " 135 kPa" in capsys.readouterr().out
