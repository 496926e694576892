"""The cache of compiled kernels, tried on a copy of the package with one small kernel added."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import ghxlab

KERNEL = """
from ghxlab.physics import trial_helper
from ghxlab.physics.numerics.compiled import kernel

@kernel
def run(x):
    return trial_helper.scaled(x)
"""
HELPER = """
from ghxlab.physics.numerics.compiled import inlined
from ghxlab.physics.trial_constant import FACTOR

@inlined
def scaled(x):
    return FACTOR * x
"""
CALL = "from ghxlab.physics.trial_kernel import run; print(run(10), sum(run.stats.cache_hits.values()))"


def test_a_cached_kernel_follows_its_helpers_and_their_constants(tmp_path):
    physics = tmp_path / "ghxlab" / "physics"
    shutil.copytree(Path(ghxlab.__file__).parent / "physics", physics, ignore=shutil.ignore_patterns("__pycache__"))
    (tmp_path / "ghxlab" / "__init__.py").touch()
    (physics / "trial_kernel.py").write_text(KERNEL)
    (physics / "trial_helper.py").write_text(HELPER)
    (physics / "trial_constant.py").write_text("FACTOR = 2")

    def result_and_cache_hits():
        environment = os.environ | {"PYTHONPATH": str(tmp_path), "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        printed = subprocess.check_output([sys.executable, "-B", "-c", CALL], cwd=tmp_path, env=environment)
        return tuple(map(int, printed.split()))

    assert result_and_cache_hits() == (20, 0)
    (physics / "fluids" / "water.py").write_text("# The kernel does not use this file.")
    assert result_and_cache_hits() == (20, 1)
    (physics / "trial_helper.py").write_text(HELPER.replace("FACTOR * x", "FACTOR + x"))
    assert result_and_cache_hits() == (12, 0)
    (physics / "trial_constant.py").write_text("FACTOR = 3")
    assert result_and_cache_hits() == (13, 0)
