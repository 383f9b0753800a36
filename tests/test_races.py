"""Oclgrind finds no data race, stray access or misuse of OpenCL in any driver, walk or splat."""

import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from observer import PARTS_OF, observed, parts_compiled, report_without_warning
from support import BUILD, PROGRAM, ROOT, counts, write

# The `oclgrind` command would preload its own library in front of the observer.
OCLGRIND = Path(shutil.which("oclgrind") or "/").parent.parent / "lib/oclgrind/liboclgrind-rt-icd.so"
SETTINGS = {"OCL_ICD_VENDORS": str(OCLGRIND), "OCLGRIND_DATA_RACES": "1", "OCLGRIND_CHECK_API": "1",
            "OCLGRIND_LOCAL_MEM_SIZE": str(512 << 10), "OCLGRIND_COMPUTE_UNITS": "2",
            "OCLGRIND_BUILD_OPTIONS": "-D__builtin_prefetch(address)=(void)0"}  # which it cannot run

# A picture of 40x40 fits in a patch, and one of 200x200 does not.
CASES = [("nordic-leaf", "focused", "8x8"), ("disc-chain", "plain", "40x40"), ("graph-joint", "plain", "200x200"),
         (ROOT / "bench/suite/flame.yaml", "plain", "200x200"), ("julia", "guided", "40x40")]

pytestmark = pytest.mark.skipif(not OCLGRIND.exists() or "sanitize" in BUILD.name, reason="needs Oclgrind, without ASan")


@pytest.mark.parametrize("device, kernel", [("cpu", "cpu"), ("gpu", "portable")])
def test_oclgrind_finds_nothing_in_any_part(device, kernel):
    for scene, sampling, size in CASES:
        # A population takes a step of all its walkers for each of its first samples.
        options = ["--sampling", sampling, "--size", size, "--samples", 4 if sampling == "guided" else 500]
        result = report_without_warning("render", scene, *options, "--kernel", kernel, "-o", "a.npy",
                                        env={**SETTINGS, **observed(device)})
        assert result["kernel"] == kernel
        assert np.array_equal(np.load("a.npy"), counts(scene, *options)), scene
    assert parts_compiled() == PARTS_OF[device]


def test_a_missing_barrier_is_found():
    """The program is copied, with the barriers blanked in the text of its kernels."""
    barrier = b"barrier(CLK_LOCAL_MEM_FENCE);"
    Path(write("racy", Path(PROGRAM).read_bytes().replace(barrier, b" " * len(barrier)))).chmod(0o755)
    subprocess.run(["./racy", "render", "fern", "--sampling", "plain", "--size", "8x8", "--samples", "100", "-o", "a.npy"],
                   env={**os.environ, **SETTINGS, **observed(), "OCLGRIND_LOG": "found.log"}, capture_output=True)
    assert b"data race" in Path("found.log").read_bytes()
