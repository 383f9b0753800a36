"""Every test runs in an empty folder of its own. Compiled kernels are shared among them."""

import os

import pytest
from support import BUILD


def pytest_addoption(parser):
    parser.addoption("--drivers", metavar="FOLDER", help="where scripts/fetch-drivers.sh has put other OpenCL drivers")
    parser.addoption("--every-case", action="store_true", help="run every pinned case on those drivers, and not a few")


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", os.environ.get("CHAOSWALK_TEST_CACHE", str(BUILD / "test-cache")))
