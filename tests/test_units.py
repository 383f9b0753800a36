"""The cmocka programs of tests/unit."""

import os
import subprocess

import pytest
from support import BUILD, ROOT


@pytest.mark.parametrize("name", sorted(path.stem for path in (ROOT / "tests/unit").glob("test_*.c")))
def test_unit(name):
    env = {**os.environ, "POCL_WORK_GROUP_SPECIALIZATION": "0"}  # as the program sets it
    done = subprocess.run([BUILD / "tests/unit" / name], capture_output=True, text=True, env=env)
    assert done.returncode == 0, done.stdout + done.stderr
