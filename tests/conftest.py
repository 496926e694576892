import asyncio
import importlib
import os
import pkgutil
import platform
import sys

import pytest
from hypothesis import HealthCheck, settings

import ghxlab as gx

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
# Hypothesis also draws on the constants of all modules that have been imported. To import the whole package first
# makes its cases independent of which tests have run before.
for module in pkgutil.walk_packages(gx.__path__, "ghxlab."):
    if module.name != "ghxlab.__main__":
        importlib.import_module(module.name)
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# This is the marker of wntr in pyproject.toml.
HAS_WNTR = sys.version_info < (3, 14) and platform.machine() == "x86_64"
collect_ignore = [] if HAS_WNTR else ["analysis/district/test_epanet.py"]


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    report = yield
    if report.skipped and os.environ.get("GHXLAB_NO_SKIPS"):
        report.outcome, report.longrepr = "failed", f"nothing may skip here: {report.longrepr}"
    return report


@pytest.fixture(scope="session")
def wehrli():
    return gx.example("wehrli")


@pytest.fixture(scope="session")
def oslo():
    return gx.example("oslo")


@pytest.fixture(scope="session")
def house():
    """For one year, to be quick."""
    return gx.example("house").replace({"simulation.years": 1})


@pytest.fixture(autouse=True)
def _without_the_browsers_event_loop(request):
    """Playwright leaves an event loop in this thread. An app would take it for a kernel's, and answer only later."""
    loop = None if "browser" in request.fixturenames else asyncio._get_running_loop()
    if loop:
        asyncio._set_running_loop(None)
    yield
    if loop:
        asyncio._set_running_loop(loop)
