"""Workers, `keep` and the store change nothing in a sweep's result."""

import json
import multiprocessing
import os
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest
import xarray as xr
from distributed import Client, LocalCluster

import ghxlab as gx

DESIGNS = {
    "fluid": ["water", "MEG 25 %"],
    "field.columns": [2, 3],
    "operation.temperature": [-3, 4],
    "operation.mass_flow": np.linspace(0.3, 1, 5),
}
YEARS = {"operation.mass_flow": [0.5, 0.8, 1.2], "borehole.depth": [80, 120]}
SPAWN = multiprocessing.get_context("spawn")


def dying_once(marker):
    """An analysis whose process ends without a word at the first deep field with a middling flow."""

    def analysis(plant):
        if (plant.operation.mass_flow, plant.borehole.depth) == (0.8, 120) and not os.path.lexists(marker):
            marker.touch()
            os._exit(1)
        return gx.simulate(plant)

    return analysis


def test_a_dask_cluster_gives_the_serial_result_though_a_worker_dies_midway(house, wehrli, tmp_path):
    where = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "local_directory": tmp_path}
    with LocalCluster(n_workers=2, threads_per_worker=1, **where) as cluster, Client(cluster) as client:
        years = gx.sweep(dying_once(tmp_path / "died"), house, YEARS, executor=client)
        designs = gx.sweep(gx.design, wehrli, DESIGNS, executor=client)
    assert (tmp_path / "died").exists()
    xr.testing.assert_identical(years, gx.sweep(gx.simulate, house, YEARS))
    xr.testing.assert_identical(designs, gx.sweep(gx.design, wehrli, DESIGNS))


def test_a_broken_pool_says_so_and_the_store_goes_on_from_there(house, tmp_path):
    analysis, options = dying_once(tmp_path / "died"), {"store": tmp_path / "store", "keep": "pump_energy"}
    with ProcessPoolExecutor(1, SPAWN) as pool, pytest.raises(gx.SolverError, match="a worker died"):
        gx.sweep(analysis, house, YEARS, executor=pool, **options)
    shares = []
    with SPAWN.Pool(1) as pool:
        resumed = gx.sweep(analysis, house, YEARS, executor=pool, progress=shares.append, **options)
    assert shares == [4 / 6, 5 / 6, 1]
    xr.testing.assert_identical(resumed, gx.sweep(gx.simulate, house, YEARS, keep="pump_energy"))


def test_an_interrupted_sweep_resumes_with_its_impossible_points_and_replaces_a_damaged_file(wehrli, tmp_path):
    def interrupt(share):
        if share >= 0.75:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        gx.sweep(gx.design, wehrli, DESIGNS, store=tmp_path, progress=interrupt)
    last = sorted(tmp_path.glob("*.npz"))[-1]
    last.write_bytes(last.read_bytes()[:500])
    shares = []
    resumed = gx.sweep(gx.design, wehrli, DESIGNS, store=tmp_path, progress=shares.append)
    assert shares == [0.75, 1]
    xr.testing.assert_identical(resumed, gx.sweep(gx.design, wehrli, DESIGNS))


def test_a_store_never_mixes_two_sweeps(wehrli, tmp_path):
    def scaled(factor):
        return lambda plant: factor * gx.design(plant).pressure_drop.item()

    values = {"operation.mass_flow": [0.5, 1]}
    gx.sweep(scaled(1), wehrli, values, store=tmp_path)
    for analysis, plant, others, words in (
        (scaled(2), wehrli, values, "analysis"),
        (scaled(1), wehrli.replace({"borehole.depth": 100}), values, "model"),
        (scaled(1), wehrli, {"operation.mass_flow": [0.5, 1.1]}, "values"),
    ):
        with pytest.raises(gx.InputError, match=rf"differs in its {words}\."):
            gx.sweep(analysis, plant, others, store=tmp_path)


def test_a_store_tells_two_districts_apart_by_the_values_of_a_series(tmp_path):
    def sweep_at(supply):
        series = {"times": [0, 1e6], "values": [supply, supply]}
        district = gx.example("single-pipe").replace({"source.supply_temperature": series})
        return gx.sweep(gx.simulate, district, {"simulation.pipe_model": ["steady"]}, store=tmp_path)

    first = sweep_at(70)
    with pytest.raises(gx.InputError, match="differs in its time series"):
        sweep_at(90)

    # A store may have been saved without the hash of the series.
    manifest = json.loads((tmp_path / "sweep.json").read_text())
    del manifest["time series"]
    (tmp_path / "sweep.json").write_text(json.dumps(manifest))
    assert sweep_at(70).heat_lost.item() == first.heat_lost.item()


def test_keep_leaves_those_variables_and_the_findings(wehrli):
    kept, whole = (gx.sweep(gx.design, wehrli, DESIGNS, keep=keep) for keep in (["pump_power"], None))
    assert set(kept.data_vars) == {"pump_power", "findings", "flagged", "error"}
    xr.testing.assert_identical(kept, whole[list(kept.data_vars)])


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"keep": "pump_pwer"}, 'did you mean "pump_power"'),
        ({"keep": "pump_energy"}, "does not give it for this model"),
        ({"executor": ProcessPoolExecutor}, "must be a running process pool"),
        ({"store": __file__}, "cannot be used as a folder"),
    ],
)
def test_a_wrong_option_is_named(wehrli, options, words):
    with pytest.raises(gx.InputError, match=words):
        gx.sweep(gx.design, wehrli, DESIGNS, **options)
