"""Timing, and the rows that the benchmarks print."""

import json
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import psutil


def seconds(action: Callable[[], object], repeats: int = 5) -> float:
    """The median of several runs, after one that warms the caches."""
    times = []
    for _ in range(repeats + 1):
        start = time.perf_counter()
        action()
        times.append(time.perf_counter() - start)
    return median(times[1:])


def peak_megabytes(code: str) -> float:
    """Of a new process that imports ghxlab as gx and runs the code. Linux only."""
    script = f"import ghxlab as gx\n{code}\nprint(open('/proc/self/status').read())"
    status = subprocess.run([sys.executable, "-c", script], stdout=subprocess.PIPE, text=True, check=True).stdout
    return int(status.partition("VmHWM:")[2].split()[0]) / 1024


def wait_until_quiet(server: psutil.Process) -> None:
    """Until it has preheated its kernels."""

    def used() -> float:
        total = 0.0
        for process in (server, *server.children(recursive=True)):
            with suppress(psutil.NoSuchProcess):
                total += process.cpu_times().user
        return total

    before = -1.0
    while abs((now := used()) - before) > 0.3:
        before = now
        time.sleep(3)


def isolated(*packages: str) -> list[str]:
    """The command for a Python that has these peers, outside the project's environment."""
    return ["uv", "run", "-q", "--isolated", "--no-project", *(f"--with={each}" for each in packages), "python"]


@contextmanager
def pandapipes(script: str) -> Iterator[Callable[[dict], dict]]:
    """Start a script of this folder that answers each line of JSON with one, and give the function that asks it."""
    command = [*isolated("pandapipes==0.18.0", "numba"), str(Path(__file__).with_name(script))]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as peer:

        def ask(case: dict) -> dict:
            print(json.dumps(case), file=peer.stdin, flush=True)
            return json.loads(peer.stdout.readline())

        yield ask


def in_turns(ours: Callable[[], float], peer: Callable[[], float], rounds: int) -> tuple[float, float]:
    """The medians of two times that are measured in turns, because a shared machine is slower in some seconds."""
    of_ours, of_peer = zip(*((ours(), peer()) for _ in range(rounds)), strict=True)
    return median(of_ours), median(of_peer)


@dataclass(frozen=True)
class Ratio:
    """The peer's figure over ours: larger is better."""

    name: str
    ours: float
    peer: float
    aim: float
    unit: str = "s"

    @property
    def is_met(self) -> bool:
        return self.peer / self.ours >= self.aim

    def __str__(self) -> str:
        figures = f"{self.ours:.3g} against {self.peer:.3g} {self.unit}"
        verdict = "met   " if self.is_met else "MISSED"
        return f"{verdict} {self.name}: {figures}, ratio {self.peer / self.ours:.3g} (aim {self.aim:g})"
