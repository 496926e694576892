"""Each lesson with its answers, from the start of its kernel, against a minute."""

import tempfile
import time
from collections.abc import Iterator

from benchmarks.timing import Ratio
from tests.support.notebook_runner import executed, notebook_paths


def measure() -> Iterator[Ratio]:
    for path in notebook_paths("lessons"):
        with tempfile.TemporaryDirectory() as folder:
            start = time.perf_counter()
            executed(path, folder)
            yield Ratio(f"Lesson {path.stem}, against a minute", time.perf_counter() - start, 60, 1)
