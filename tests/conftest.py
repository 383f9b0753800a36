"""Every test runs in an empty folder of its own. Compiled kernels are shared among them."""

import os

import pytest
from support import BUILD


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", os.environ.get("CHAOSWALK_TEST_CACHE", str(BUILD / "test-cache")))
