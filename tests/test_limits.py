"""The limits of size that the manual states are enforced."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import ghxlab as gx

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a cap on memory")


@pytest.mark.slow
def test_exceeding_a_limit_gives_an_error_that_states_it_without_exhausting_memory(tmp_path, monkeypatch):
    program = Path(__file__).with_name("past_the_limits.py")
    monkeypatch.syspath_prepend(program.parent)
    monkeypatch.setenv("PYTHONPATH", str(program.parent / "support"), prepend=os.pathsep)
    from past_the_limits import stated_limits

    refusals = json.loads(subprocess.run([sys.executable, program], cwd=tmp_path, stdout=subprocess.PIPE).stdout)
    for what, maximum in stated_limits().items():
        for message in refusals[what]:
            assert re.match(rf"InputError: .*\b({maximum}|{maximum:,})\b", message), what


def test_a_project_too_large_to_open_again_is_not_saved_over_the_old_one(house, tmp_path, monkeypatch):
    gx.save(house, tmp_path / "mine.toml")
    monkeypatch.setattr("ghxlab.files.project.LARGEST_FILE", (tmp_path / "mine.toml").stat().st_size)
    longer = house.replace(
        {"loads.heating": {"unit": "W", "values": np.tile(house.loads.heating, 2)}, "loads.cooling": None}
    )
    with pytest.raises(gx.InputError, match="could not be opened again"):
        gx.save(longer, tmp_path / "mine.toml")
    assert gx.load(tmp_path / "mine.toml") == house
