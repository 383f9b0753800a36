"""A compiler that miscompiles, refuses or crashes costs speed, and never a count."""

import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from support import BUILD, PROGRAM, ROOT, SMALL, counts, fault, refusal, report, run

# Texts that only the sources of those kernels have, when they draw the fern.
ANY_KERNEL, CPU_KERNELS, PATCHED_KERNELS = "walk_packets", "kernels/splats/patch.cl", "#define PATCHED 1"
RENDER = ["render", "fern", *SMALL, "-o", "a.npy"]


@pytest.fixture(autouse=True)
def own_cache(in_scratch, monkeypatch):
    """What a faulty compiler has made must not reach other tests. PoCL's own cache goes by the source, so it is shared."""
    monkeypatch.setenv("POCL_CACHE_DIR", os.environ["XDG_CACHE_HOME"] + "/pocl")
    monkeypatch.setenv("XDG_CACHE_HOME", os.path.abspath("cache"))


def faulty(name, source):
    return fault(name, 1, FAULT_SOURCE=source)


def right_counts():
    return counts("fern", env={"XDG_CACHE_HOME": os.path.abspath("other cache")})


@pytest.mark.parametrize("name, words", [("miscompile", "wrong counts"), ("reject", "cannot compile"),
                                         ("abort", "last words"), ("wild", "compiled and tried")])
def test_the_next_kernel_takes_over(name, words):
    said = run(*RENDER, env=faulty(name, PATCHED_KERNELS)).stderr
    assert words in said and "simplified portable kernel in its place" in said
    assert np.array_equal(np.load("a.npy"), right_counts())


def test_both_outcomes_are_remembered():
    assert report(*RENDER, env=faulty("abort", CPU_KERNELS))["kernel"] == "portable"
    assert "Using the portable kernel" in run(*RENDER, env=fault("compile", 1)).stderr
    assert np.array_equal(np.load("a.npy"), right_counts())
    said = run("sweep", "fern", "--vary", "lean=0:0.1:3", *SMALL, "-o", "grid").stderr
    assert said.count("in its place") == 1


def test_a_kernel_that_is_named_is_not_replaced_by_the_other():
    assert "another --kernel" in refusal(*RENDER, "--kernel", "cpu", status=3, env=faulty("abort", CPU_KERNELS))


def test_if_no_kernel_passes_nothing_is_written_or_remembered():
    assert "wrong counts" in refusal(*RENDER, "--kernel", "portable", status=3, env=faulty("miscompile", ANY_KERNEL))
    assert not os.path.exists("a.npy")
    assert "warning" not in run(*RENDER, "--kernel", "portable").stderr


@pytest.mark.parametrize("stop, source", [(signal.SIGINT, ANY_KERNEL), (signal.SIGTERM, "kernels/probe.cl"),
                                          (signal.SIGUSR1, ANY_KERNEL)])
def test_a_signal_does_not_wait_for_the_compiler(stop, source):
    command = [*RENDER, "--checkpoint", "c.cwh"]
    process = subprocess.Popen([PROGRAM, *command], env={**os.environ, **faulty("hang", source)},
                               stderr=subprocess.PIPE, text=True)
    try:
        while process.poll() is None and not os.path.exists("hanging"):
            time.sleep(0.02)
        process.send_signal(stop)
        said = process.communicate(timeout=120)[1]
    finally:
        process.kill()
    assert process.returncode == 75 and "stopped while compiling" in said and "warning" not in said
    assert "warning" not in run(*command).stderr


def test_an_empty_view_hides_no_fault():
    assert "wrong counts" in run(*RENDER, "--view", "100:101,100:101", env=faulty("miscompile", PATCHED_KERNELS)).stderr


def test_a_kernel_that_loses_carries_fails():
    """Only a long render would overflow a sum of colours, and no total shows that."""
    env = fault("miscarry", 1, FAULT_SOURCE=PATCHED_KERNELS)
    assert "wrong counts" in run(*RENDER, env=env).stderr


def test_a_compiler_that_survives_nothing():
    assert "last words" in refusal(*RENDER, status=3, env=faulty("abort", "philox"))


def test_the_self_test_does_not_fall_back():
    assert "wrong counts" in run("devices", "--test", status=3, env=faulty("miscompile", PATCHED_KERNELS)).stdout


@pytest.mark.skipif("sanitize" in BUILD.name, reason="Python is not built with ASan")
def test_python_survives_the_compiler():
    package = Path(shutil.copytree(ROOT / "python/chaoswalk", "chaoswalk"))
    shutil.copy(BUILD / "libchaoswalk.so.1", package / "libchaoswalk.so")
    shutil.copy(BUILD / "chaoswalk", package)
    script = "import chaoswalk; chaoswalk.render('fern', size=(300, 260), samples=1000003).save('a.npy')"
    env = {**os.environ, **faulty("abort", CPU_KERNELS)}
    env["LD_PRELOAD"] += " libOpenCL.so.1"  # Python loads it where the faults could not find it
    done = subprocess.run([sys.executable, "-c", script], env=env, capture_output=True, text=True)
    assert done.returncode == 0 and "in its place" in done.stderr
    assert np.array_equal(np.load("a.npy"), right_counts())
